"""What is known of the hidden state of a part with Markov wear."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats, Ints
from windsim.health.knowledge import Knowledge
from windsim.health.markov import Markov, MarkovLife
from windsim.health.monitors import InspectionLuck, Monitor
from windsim.health.prognosis import Prognosis
from windsim.health.wear import Life, Wear

# A branch of a life's key that no wear model and no other monitor uses.
_STATE_STREAM = -10
# Sound findings before these last few are forgotten. They matter only if all of these missed.
_SOUND_KEPT = 12


@dataclass(frozen=True)
class StateBelief:
    """A prognosis of Markov parts that were last seen in `state`, `since` days of wear ago.

    Where inspections can miss, a finding of the first state proves nothing. Then `state` is the
    last that was certain, and `sound` has each such finding since, by the part's row, as the days
    from that moment. `since` counts from the last of them.
    """

    wear: Markov
    state: Ints
    since: Floats
    misses: float
    sound: Mapping[int, tuple[float, ...]]

    def log_survival(self, days: Floats) -> Floats:
        if not self.sound:
            return self.wear.log_survival_from(self.state[:, None], self.since[:, None], days)
        states, since = np.arange(len(self.wear.states))[:, None, None], self.since[:, None]
        each = self.log_weights.T[..., None] + self.wear.log_survival_from(states, since, days)
        return np.where(days > 0, np.minimum(np.logaddexp.reduce(each), 0.0), 0.0)

    def belief(self) -> Floats:
        if not self.sound:
            return self.wear.belief(self.state, self.since)
        each = [
            self.wear.belief(np.full(len(self.since), state), self.since)
            for state in range(len(self.wear.states))
        ]
        return np.asarray(np.einsum("ps,spt->pt", np.exp(self.log_weights), each))

    @cached_property
    def log_weights(self) -> Floats:
        """(parts, states): the chance of each state when last seen, given survival since."""
        states = np.arange(len(self.wear.states))
        then = np.eye(len(states))[self.state]
        for row, days in self.sound.items():
            then[row] = belief_when_found_sound(self.wear, self.misses, int(self.state[row]), days)
        with np.errstate(divide="ignore"):
            weights = np.log(then) + self.wear.log_alive(states, self.since[:, None])
        return np.asarray(weights - np.logaddexp.reduce(weights, axis=1, keepdims=True))


@lru_cache(maxsize=2**14)
def belief_when_found_sound(
    wear: Markov, misses: float, state: int, days: tuple[float, ...]
) -> Floats:
    """The belief in a part that was in `state`, and was then found sound after each of `days`.

    By Bayes' rule, each finding multiplies the chance of every state but the first by `misses`.
    """
    states = np.arange(len(wear.states))
    if not days:
        return np.asarray(states == state, dtype=np.float64)
    gap = np.full(len(states), days[-1] - (days[-2] if len(days) > 1 else 0.0))
    before = belief_when_found_sound(wear, misses, state, days[:-1])
    alive = (before * np.exp(wear.log_alive(states, gap))) @ wear.belief(states, gap)
    found = alive * np.where(states, misses, 1.0)
    # A finding that the model rules out is taken at its word.
    return np.asarray(found / found.sum() if found.any() else states == 0, dtype=np.float64)


class StateTracker(Monitor):
    """The monitors `none` and `inspection` on Markov wear.

    It knows a part's state after work on it or an inspection. In between, the belief is updated by
    the part's survival alone.
    """

    def __init__(self, wear: Markov, misses: float, size: int) -> None:
        self._wear, self._misses, self._luck = wear, misses, InspectionLuck(misses)
        self._lives: dict[int, MarkovLife] = {}
        self._state = np.zeros(size, dtype=np.int64)
        self._known_at, self._seen_at = np.zeros((2, size))
        self._sound: dict[int, tuple[float, ...]] = {}

    def install(self, slot: int, life: Life) -> None:
        assert isinstance(life, MarkovLife)
        self._lives[slot] = life
        self._luck.install(slot, life)
        self._know(slot, 0.0, life.start)

    def inspect(self, slot: int, age: float) -> None:
        is_missed = self._luck.is_next_missed(slot)
        self._record(slot, age, 0 if is_missed else self._lives[slot].state_at(age))

    def read(self, age: Floats) -> StateBelief:
        since = age - self._seen_at
        return StateBelief(self._wear, self._state.copy(), since, self._misses, dict(self._sound))

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        last = float(self._known_at[slot]), int(self._state[slot])
        sound = [(last[0] + days, 0) for days in self._sound.get(slot, ())]
        return Knowledge(float(age[slot]), None, (*[last] * any(last), *sound))

    def can_show(self, known: Knowledge) -> bool:
        return bool(known.inspections)

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        """The chain has no memory, so the state at the last inspection is all that counts."""
        then, state = known.inspections[-1]
        if self._misses and not state:
            state = self._draw_state_when_seen(key, known)
        life = self._wear.draw(key, known.age - then, state)
        return replace(life, span=life.span + then, leaves=[t + then for t in life.leaves], start=0)

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        for age, state in known.inspections:
            self._record(slot, age, state)

    def _draw_state_when_seen(self, key: int, known: Knowledge) -> int:
        alone = StateTracker(self._wear, self._misses, 1)
        for age, state in known.inspections:
            alone._record(0, age, state)
        chances = np.exp(alone.read(np.array([known.age])).log_weights[0])
        drawn = random_streams.uniform(random_streams.branch(key, _STATE_STREAM))
        return int(np.searchsorted(np.cumsum(chances)[:-1], drawn))

    def _record(self, slot: int, age: float, state: int) -> None:
        if state or not self._misses:
            self._know(slot, age, state)
            return
        days = (*self._sound.get(slot, ()), age - float(self._known_at[slot]))
        self._sound[slot], self._seen_at[slot] = days[-_SOUND_KEPT:], age

    def _know(self, slot: int, age: float, state: int) -> None:
        self._state[slot], self._known_at[slot], self._seen_at[slot] = state, age, age
        self._sound.pop(slot, None)
