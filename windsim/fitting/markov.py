"""Maximum likelihood for a transition matrix, from inspections at uneven intervals."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, brentq, minimize

from windsim.arrays import Flags, Floats
from windsim.errors import InputError, shown
from windsim.fitting.estimate import LEAST_FAILURES, PROFILE_DROP, FittedValue, require
from windsim.fitting.transitions import Likelihood, Moves
from windsim.health.markov import Markov

# A function of the matrix, with its slope in each entry.
_Measure = Callable[[Floats], tuple[float, Floats]]
_EM_ROUNDS = 60
_ATTEMPTS = 4
_NEGLIGIBLE = 1e-9
_LEAST_ODDS, _MOST_ODDS = 1e-11, 1e4


@dataclass(frozen=True)
class MarkovFit:
    """A fitted transition matrix, with each entry's 95% interval from `low` to `high`.

    All three have a row for each working state. `mean_life` is in periods.
    """

    moves: Moves
    matrix: Floats
    low: Floats
    high: Floats
    mean_life: FittedValue

    def chances(self, periods: float) -> Floats:
        """The matrix over so many periods."""
        chain = Markov(self.moves.states, self.matrix, 1.0).chain(periods)
        return np.hstack((chain.stay, chain.fail))


def fit_markov(moves: Moves) -> MarkovFit:
    """The transition matrix under which the moves are most likely; see `transitions.Likelihood`.

    A part may move to any later state or mode, and back only as some part was seen to. Intervals
    are by profile likelihood, so a move that was never seen still gets an upper bound.
    """
    require(moves.failures, LEAST_FAILURES, "failures")
    _check_each_is_left(moves)
    allowed = np.triu(np.ones((len(moves.states), len(moves.states) + len(moves.modes)), bool))
    allowed[moves.before, moves.after] = True
    surface = _LikelihoodSurface(moves, allowed)
    matrix = surface.matrix(surface.best)
    low, high = np.zeros_like(matrix), np.zeros_like(matrix)
    for row, column in np.argwhere(allowed):
        _, low[row, column], high[row, column] = surface.range_of(partial(_entry, row, column))
    steps = surface.range_of(_failure_rate)
    life = FittedValue(*(1 / pace - 0.5 for pace in (steps.value, steps.high, steps.low)))
    matrix, low = (np.where(each < _NEGLIGIBLE, 0, each) for each in (matrix, low))
    return MarkovFit(moves, matrix, low, high, life)


def _check_each_is_left(moves: Moves) -> None:
    can_fail = np.arange(len(moves.states) + len(moves.modes)) >= len(moves.states)
    for _ in moves.states:
        can_fail[moves.before[can_fail[moves.after]]] = True
    if not can_fail.all():
        state = shown(moves.states[np.flatnonzero(~can_fail)[-1]])
        raise InputError(
            f"too few records to fit: no part is seen to go on from {state} to a failure. "
            "If that state is itself a failure, name every failed state with --failed"
        )


def _entry(row: int, column: int, matrix: Floats) -> tuple[float, Floats]:
    slope = np.zeros_like(matrix)
    slope[row, column] = 1
    return float(matrix[row, column]), slope


def _failure_rate(matrix: Floats) -> tuple[float, Floats]:
    """One over a new part's mean steps to failure, 1 / Σⱼ ((I − Q)⁻¹)₀ⱼ, and its slope.

    Q is the matrix among working states. Unlike the life, this is bounded.
    """
    size = len(matrix)
    visits = np.linalg.inv(np.eye(size) - matrix[:, :size])
    steps = visits.sum(axis=1)
    slope = np.zeros_like(matrix)
    slope[:, :size] = -np.outer(visits[0], steps) / steps[0] ** 2
    return 1 / float(steps[0]), slope


class _LikelihoodSurface:
    """The log likelihood as a function to optimise, with its maximum at `best`.

    A point holds each move's odds against staying, scaled to about a standard error.
    """

    def __init__(self, moves: Moves, allowed: Flags) -> None:
        self._likelihood = Likelihood(moves)
        self._free = allowed & (np.eye(*allowed.shape) == 0)
        counts = self._expected_counts(allowed, float(moves.periods.mean()))
        stays = np.maximum(counts.diagonal(), 1)[:, None]
        self._scale = (np.sqrt((counts + 1) * (1 + counts / stays)) / stays)[self._free]
        self._bounds = Bounds(_LEAST_ODDS / self._scale, _MOST_ODDS / self._scale)
        start = (counts / stays)[self._free] / self._scale
        found = minimize(
            partial(self._at, self._likelihood, -1.0),
            start.clip(self._bounds.lb, self._bounds.ub),
            jac=True,
            method="L-BFGS-B",
            bounds=self._bounds,
            options={"ftol": 1e-14, "gtol": 1e-7},
        )
        self.best: Floats = found.x
        self._floor = -float(found.fun) - PROFILE_DROP

    def matrix(self, point: Floats) -> Floats:
        odds = np.eye(*self._free.shape)
        odds[self._free] = point * self._scale
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))

    def range_of(self, measure: _Measure) -> FittedValue:
        """The profile interval of a measure: its range among matrices that are likely enough."""
        value, slope = self._at(measure, 1.0, self.best)
        size = math.sqrt(slope @ slope) or 1.0
        low, high = (measure(self.matrix(self._least(measure, s / size)))[0] for s in (1, -1))
        return FittedValue(value, min(low, value), max(high, value))

    def _least(self, measure: _Measure, factor: float) -> Floats:
        seen: dict[bytes, tuple[float, Floats]] = {}

        def height(point: Floats) -> tuple[float, Floats]:
            if (key := point.tobytes()) not in seen:
                seen[key] = self._at(self._likelihood, 1.0, point)
            return seen[key]

        likely: Any = {
            "type": "ineq",
            "fun": lambda point: height(point)[0] - self._floor,
            "jac": lambda point: height(point)[1],
        }
        point, edges = self.best, []
        for _ in range(_ATTEMPTS):
            with warnings.catch_warnings():
                # SLSQP can step a rounding error past a bound, and says so as it steps back.
                warnings.filterwarnings("ignore", "Values in x were outside bounds")
                found = minimize(
                    partial(self._at, measure, factor),
                    point,
                    jac=True,
                    method="SLSQP",
                    bounds=self._bounds,
                    constraints=likely,
                    options={"ftol": 1e-5, "maxiter": 200},
                )
            if height(found.x)[0] > self._floor - 1e-3:
                return np.asarray(found.x)
            # Where few records leave the surface flat, a search can stray and not come back.
            edges.append(self._edge_towards(found.x))
            point = (self.best + edges[-1]) / 2
        return min(edges, key=lambda edge: self._at(measure, factor, edge)[0])

    def _edge_towards(self, outside: Floats) -> Floats:
        def margin(share: float) -> float:
            point = self.best + share * (outside - self.best)
            return self._likelihood(self.matrix(point))[0] - self._floor

        return np.asarray(self.best + brentq(margin, 0, 1) * (outside - self.best))

    def _at(self, measure: _Measure, factor: float, point: Floats) -> tuple[float, Floats]:
        matrix = self.matrix(point)
        value, slope = measure(matrix)
        by_odds = (slope - (slope * matrix).sum(axis=1, keepdims=True)) * matrix.diagonal()[:, None]
        return factor * value, factor * by_odds[self._free] * self._scale

    def _expected_counts(self, allowed: Flags, usual_gap: float) -> Floats:
        """Some rounds of expectation–maximisation, which is slow to finish but sure to start."""
        counts = np.eye(*allowed.shape) + self._free / (allowed.shape[1] * (1 + usual_gap))
        for _ in range(_EM_ROUNDS):
            matrix = counts / counts.sum(axis=1, keepdims=True)
            counts = np.maximum(matrix * self._likelihood(matrix)[1], 1e-9 * allowed)
        return np.asarray(counts)
