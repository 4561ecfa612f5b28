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
from windsim.health.knowledge import Knowledge
from windsim.health.monitors import Monitor
from windsim.health.prognosis import Prognosis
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
        return self._log_alive(state, since + days) - self._log_alive(state, since)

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

    def _log_alive(self, state: Ints, days: Floats) -> Floats:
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


@dataclass(frozen=True)
class StateBelief:
    """A prognosis of Markov parts that were last known in `state`, `since` days of wear ago."""

    wear: Markov
    state: Ints
    since: Floats

    def log_survival(self, days: Floats) -> Floats:
        return self.wear.log_survival_from(self.state[:, None], self.since[:, None], days)

    def belief(self) -> Floats:
        return self.wear.belief(self.state, self.since)


class StateTracker(Monitor):
    """The monitors `none` and `inspection` on Markov wear.

    It knows a part's state after work on it or an inspection. In between, the belief is updated by
    the part's survival alone.
    """

    def __init__(self, wear: Markov, size: int) -> None:
        self._wear = wear
        self._lives: dict[int, MarkovLife] = {}
        self._state = np.zeros(size, dtype=np.int64)
        self._known_at = np.zeros(size)

    def install(self, slot: int, life: Life) -> None:
        assert isinstance(life, MarkovLife)
        self._lives[slot] = life
        self._state[slot], self._known_at[slot] = life.start, 0.0

    def inspect(self, slot: int, age: float) -> None:
        life = self._lives[slot]
        self._state[slot] = life.states[bisect_right(life.leaves, age, hi=len(life.states) - 1)]
        self._known_at[slot] = age

    def read(self, age: Floats) -> StateBelief:
        return StateBelief(self._wear, self._state.copy(), age - self._known_at)

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        last = float(self._known_at[slot]), int(self._state[slot])
        return Knowledge(float(age[slot]), None, (last,) if any(last) else ())

    def can_show(self, known: Knowledge) -> bool:
        return bool(known.inspections)

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        """The chain has no memory, so the last inspection is all that counts."""
        then, state = known.inspections[-1]
        life = self._wear.draw(key, known.age - then, state)
        return replace(life, span=life.span + then, leaves=[t + then for t in life.leaves], start=0)

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        self._known_at[slot], self._state[slot] = known.inspections[-1]
