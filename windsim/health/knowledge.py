"""What an operator knows of a part in service, and lives that agree with it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats
from windsim.health.wear import Life, Wear
from windsim.scenario.units import DAY

# A branch of a life's key that no wear model and no monitor uses.
_GIVEN = -4
_CELLS = 400


@dataclass(frozen=True)
class Knowledge:
    """Of one part. All times are its ages, and its checks are in order."""

    age: float
    predicted: float | None = None
    """The predicted age at failure. It is infinite if a monitor has raised no alarm."""
    inspections: tuple[tuple[float, int], ...] = ()
    """Each with the state or the band that it found."""
    readings: tuple[tuple[float, float], ...] = ()
    """Each with the log signal that it showed."""
    pooled: tuple[float, int] | None = None
    """The mean of all its predictions so far, and how many they were."""

    @property
    def remaining(self) -> float:
        """The predicted life left; infinite with no prediction."""
        return math.inf if self.predicted is None else self.predicted - self.age


class Given:
    """What a monitor showed before the run. Each value stands until its part's next one."""

    def __init__(self, interval: Floats) -> None:
        self._interval = interval
        self._standing: dict[int, tuple[float, float]] = {}

    def add(self, slot: int, age: float, value: float) -> None:
        # The engine rounds the age to a second, which must not carry it past the next one.
        interval = self._interval[slot]
        self._standing[slot] = ((age + 1 / DAY) // interval + 1) * interval, value

    def drop(self, slot: int) -> None:
        self._standing.pop(slot, None)

    def over(self, values: Floats, age: Floats) -> Floats:
        for slot, (until, value) in list(self._standing.items()):
            if age[slot] < until:
                values[slot] = value
            else:
                self.drop(slot)
        return values


def life_given(
    wear: Wear, key: int, age: float, likely: tuple[float, float], fit: Callable[[Floats], Floats]
) -> Life:
    """A life drawn by Bayes' rule, from the wear's own chances and from evidence.

    `fit` is the evidence's log likelihood for each remaining life. It varies most within `likely`.
    """
    scale = min(wear.mean_life, max(likely[1], 1.0) * 1e3)
    near = np.linspace(max(likely[0], 0.0), max(likely[1], 1e-3), _CELLS)
    edges = np.union1d(near, np.append(np.geomspace(1e-4, 50, _CELLS) * scale, 0.0))
    remaining = draw_between(edges, wear.log_survival(np.array(age), edges), key, fit)
    return wear.ending_at(wear.draw(key, age), age, age + remaining)


def draw_between(
    edges: Floats, log_survival: Floats, key: int, fit: Callable[[Floats], Floats] = np.zeros_like
) -> float:
    """Draws from a survival curve that is known at `edges`, with each cell weighted by `fit`."""
    evidence = fit((edges[1:] + edges[:-1]) / 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        prior = log_survival[:-1] + np.log(-np.expm1(np.diff(log_survival)))
    weights = np.where(np.isnan(prior), -np.inf, prior) + evidence
    if not np.isfinite(weights.max()):  # the wear rules out what was seen, and what was seen wins
        weights = evidence + np.log(np.diff(edges))
    total = np.cumsum(np.append(0.0, np.exp(weights - weights.max())))
    return float(
        np.interp(
            random_streams.uniform(random_streams.branch(key, _GIVEN)) * total[-1], total, edges
        )
    )
