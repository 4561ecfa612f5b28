"""Markov wear: hidden operating states, and several failure modes.

The matrix takes one step each period, but each part's steps fall at its own random phase. Any
whole period then holds exactly one step, whenever it begins, and a fleet that starts together does
not fail on the same weekday. Between whole periods, chances change in a straight line.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats, Ints, frozen
from windsim.health.chain import Chain
from windsim.health.wear import Life, Wear

_MOST_STEPS = 20_000
_NEGLIGIBLE = -30.0
_TINY = 1e-300


@dataclass(frozen=True, slots=True)
class MarkovLife(Life):
    """A life through hidden states from `start`: in `states[n]` until the age `leaves[n]`."""

    start: int
    states: Sequence[int]
    leaves: Sequence[float]

    def state_at(self, age: float) -> int:
        return self.states[bisect_right(self.leaves, age, hi=len(self.states) - 1)]


class _StepTables(NamedTuple):
    """A chain's course, indexed by the state that a part began in and the steps since."""

    belief: Floats
    log_survival: Floats
    hazard: Floats


class Markov(Wear):
    """Markov wear, as in Byon (2013): a part moves between hidden states until it fails.

    `matrix` = [Q R] holds the chances of one step of `period` days, with a row for each working
    state. Q has a column for each working state, and R one for each failure mode. A part that began
    in the state i survives n steps with the chance Σⱼ (Qⁿ)ᵢⱼ. N = (I − Q)⁻¹ is the textbook
    fundamental matrix of an absorbing chain: the mean number of steps begun in each state.
    """

    def __init__(self, states: Sequence[str], matrix: Floats, period: float) -> None:
        self.states = tuple(states)
        self.period = period
        matrix = frozen(matrix / matrix.sum(axis=1, keepdims=True))
        self._stay, self._fail = matrix[:, : len(states)], matrix[:, len(states) :]
        self._visits = np.linalg.inv(np.eye(len(states)) - self._stay)[0]
        self._remain: list[float] = np.diag(self._stay).tolist()
        onward = np.cumsum(matrix * (1 - np.eye(*matrix.shape)), axis=1)
        self._onward: list[list[float]] = (onward / onward[:, -1:]).tolist()

    @property
    def mean_life(self) -> float:
        """period · (Σⱼ N₀ⱼ − ½) days. On average the first step comes after half a period."""
        return self.period * (float(self._visits.sum()) - 0.5)

    @property
    def mode_chances(self) -> Floats:
        """The first row of N · R."""
        return np.asarray(self._visits @ self._fail)

    def stretched(self, factor: float) -> "Markov":
        return Markov(self.states, np.hstack((self._stay, self._fail)), self.period * factor)

    def draw(self, key: int, age: float = 0.0, start: int = 0) -> MarkovLife:
        """Draws the steps spent in each state, which are geometric, and then the next state."""
        draws = (random_streams.uniform(random_streams.branch(key, n)) for n in count())
        state, time = start, age - next(draws) * self.period
        if age:
            belief = self.belief(np.array([start]), np.array([age]))[0]
            state = int(np.searchsorted(np.cumsum(belief)[:-1], next(draws)))
        states, leaves = [], []
        while state < len(self.states):
            remain, chance = self._remain[state], next(draws)
            time += self.period * (math.ceil(math.log(chance) / math.log(remain)) if remain else 1)
            states.append(state)
            leaves.append(time)
            state = bisect_left(self._onward[state], next(draws))
        return MarkovLife(time, key, start, states, leaves, mode=state - len(self.states))

    def ending_at(self, life: Life, age: float, span: float) -> MarkovLife:
        assert isinstance(life, MarkovLife)
        stretch = (span - age) / (life.span - age)
        return replace(life, span=span, leaves=[age + (t - age) * stretch for t in life.leaves])

    def log_survival(self, age: Floats, days: Floats) -> Floats:
        return self.log_survival_from(np.zeros((), np.int64), age, days)

    def log_survival_from(self, state: Ints, since: Floats, days: Floats) -> Floats:
        """`log_survival`, for parts that were known to be in `state`, `since` days ago."""
        return self.log_alive(state, since + days) - self.log_alive(state, since)

    def belief(self, state: Ints, since: Floats) -> Floats:
        """The chance of each state, `since` days after a part that still works was in `state`.

        Each step turns the belief π into π · Q / Σ(π · Q): equation 2 of Byon (2013).
        """
        beliefs, _, hazards = self._tables
        step, share = self._locate(since)
        onward = (share * (1 - hazards[state, step]))[:, None]
        rest = (1 - share)[:, None]
        return np.asarray(
            (rest * beliefs[state, step] + onward * beliefs[state, step + 1])
            / np.maximum(rest + onward, _TINY)
        )

    def chain(self, period: float) -> Chain:
        """The same wear, seen every `period` days.

        If those hold k + s steps of the matrix P, with k whole, their matrix is Pᵏ · ((1 − s) I + s
        P).
        """
        size, modes = self._fail.shape
        whole = np.block([[self._stay, self._fail], [np.zeros((modes, size)), np.eye(modes)]])
        steps, share = divmod(period / self.period, 1)
        part = (1 - share) * np.eye(size + modes) + share * whole
        seen = (np.linalg.matrix_power(whole, int(steps)) @ part)[:size]
        return Chain(self.states, seen[:, :size], seen[:, size:], np.eye(size)[0])

    def _locate(self, days: Floats) -> tuple[Ints, Floats]:
        """The whole steps in so many days, and the share of a step that is left over."""
        steps = np.minimum(days / self.period, self._tables.hazard.shape[1] - 1)
        step = steps.astype(np.int64)
        return step, steps - step

    def log_alive(self, state: Ints, days: Floats) -> Floats:
        """The log of the chance that a part in `state` lasts so many days."""
        _, log_alive, hazards = self._tables
        step, share = self._locate(days)
        hazard = np.minimum(hazards[state, step], 1 - 1e-15)
        # Past the table the belief has settled, and the hazard with it.
        beyond = np.maximum(days / self.period - (hazards.shape[1] - 1), 0)
        tail = beyond * np.log1p(-np.clip(hazard, _TINY, None))
        return np.asarray(log_alive[state, step] + np.log1p(-share * hazard) + tail)

    @cached_property
    def _tables(self) -> _StepTables:
        """Tabulates steps until survival from every state is negligible."""
        size = len(self.states)
        beliefs, log_alive = [np.eye(size)], [np.zeros(size)]
        hazards: list[Floats] = []
        while len(hazards) < _MOST_STEPS and (
            len(hazards) < 2 or log_alive[-2].max() > _NEGLIGIBLE
        ):
            alive = beliefs[-1] @ self._stay
            mass = alive.sum(axis=1, keepdims=True)
            hazards.append(beliefs[-1] @ self._fail.sum(axis=1))
            beliefs.append(np.where(mass > 0, alive / np.maximum(mass, _TINY), beliefs[-1]))
            log_alive.append(log_alive[-1] + np.log(np.maximum(mass[:, 0], 1e-15)))
        return _StepTables(*(np.stack(steps, axis=1) for steps in (beliefs, log_alive, hazards)))
