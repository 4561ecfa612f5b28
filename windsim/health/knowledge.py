"""What an operator knows of a part in service, and lives that agree with it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats
from windsim.health.wear import Life, Wear
from windsim.scenario.units import DAY

# A branch of a life's key that no wear model and no monitor uses.
_EVIDENCE_STREAM = -4
_CELLS = 400


class Alarm(NamedTuple):
    """A standing alarm: the part's age in days when it came, and whether a check found it true."""

    age: float
    is_confirmed: bool = False


@dataclass(frozen=True)
class Knowledge:
    """What an operator has on record of one part in service, as a fleet state holds it.

    All times are the part's ages in days, and inspections and readings are in order of age.
    """

    age: float
    predicted: float | None = None
    """The predicted age at failure. It is infinite if a monitor has raised no alarm."""
    inspections: tuple[tuple[float, int], ...] = ()
    """Pairs of an age, and the state or band found then."""
    readings: tuple[tuple[float, float], ...] = ()
    """Pairs of an age, and the log signal read then."""
    pooled: tuple[float, int] | None = None
    """The mean of all its predicted ages at failure so far, and their number."""
    alarms: tuple[Alarm, ...] | None = None
    """The standing alarms of an `alarm` monitor. None if the record does not say."""

    @property
    def remaining(self) -> float:
        """The predicted life left; infinite with no prediction."""
        return math.inf if self.predicted is None else self.predicted - self.age


class InitialReadings:
    """Values that a monitor showed before the run began. Each holds until its part's next reading.

    `interval` is the days between readings, for each slot.
    """

    def __init__(self, interval: Floats) -> None:
        self._interval = interval
        self._standing: dict[int, tuple[float, float]] = {}

    def add(self, slot: int, age: float, value: float) -> None:
        # The engine rounds the age to a second, which must not carry it past the next one.
        interval = self._interval[slot]
        self._standing[slot] = ((age + 1 / DAY) // interval + 1) * interval, value

    def drop(self, slot: int) -> None:
        self._standing.pop(slot, None)

    def applied_to(self, values: Floats, age: Floats) -> Floats:
        """Overwrites `values` with those that still hold at these ages, and returns it."""
        for slot, (until, value) in list(self._standing.items()):
            if age[slot] < until:
                values[slot] = value
            else:
                self.drop(slot)
        return values


def draw_life_given_evidence(
    wear: Wear,
    key: int,
    age: float,
    likely: tuple[float, float],
    log_likelihood: Callable[[Floats], Floats],
) -> Life:
    """Draws the life of a part of this age by Bayes' rule, from its wear model and some evidence.

        p(r | evidence) ∝ f(age + r) · exp(log_likelihood(r))

    Here r is the remaining life in days and f the wear model's density of lives. The posterior is
    taken on a grid, which is finest between the two remaining lives in `likely`.
    """
    scale = min(wear.mean_life, max(likely[1], 1.0) * 1e3)
    near = np.linspace(max(likely[0], 0.0), max(likely[1], 1e-3), _CELLS)
    edges = np.union1d(near, np.append(np.geomspace(1e-4, 50, _CELLS) * scale, 0.0))
    remaining = draw_remaining_days(
        edges, wear.log_survival(np.array(age), edges), key, log_likelihood
    )
    return wear.ending_at(wear.draw(key, age), age, age + remaining)


def draw_remaining_days(
    edges: Floats,
    log_survival: Floats,
    key: int,
    log_likelihood: Callable[[Floats], Floats] = np.zeros_like,
) -> float:
    """Draws a remaining life from a survival curve S that is known at `edges`, in days.

    The cell from a to b has the weight (S(a) − S(b)) × the likelihood at its middle, and the draw
    is uniform within its cell.
    """
    evidence = log_likelihood((edges[1:] + edges[:-1]) / 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        prior = log_survival[:-1] + np.log(-np.expm1(np.diff(log_survival)))
    weights = np.where(np.isnan(prior), -np.inf, prior) + evidence
    if not np.isfinite(weights.max()):  # the wear model rules out the evidence: trust the evidence
        weights = evidence + np.log(np.diff(edges))
    total = np.cumsum(np.append(0.0, np.exp(weights - weights.max())))
    chance = random_streams.uniform(random_streams.branch(key, _EVIDENCE_STREAM))
    return float(np.interp(chance * total[-1], total, edges))
