"""The base class of monitors, and the two extremes: age alone, and perfect foresight."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats
from windsim.health.knowledge import Knowledge
from windsim.health.prognosis import Prognosis
from windsim.health.wear import Life, Wear

# A branch of a life's key that no wear model and no other monitor uses.
_MISS_STREAM = -9


class Monitor(ABC):
    """A monitor: what turns the true lives of some parts into what an operator could know.

    It stands for a condition monitoring system (CMS), for inspections, or for nothing but a record
    of ages. Each part that it covers has a `slot`, its index in the monitor's arrays. Ages are days
    of wear. The monitor holds the truth, so the prognosis that it gives must not refer back to it.

    A monitor has to provide `install` and `read`. The methods from `knowledge` on let a fleet state
    be saved and a run begin from one. Without them, a state carries the part's age alone.
    """

    is_continuous: ClassVar[bool] = False
    """Whether it learns of a part without being sent to inspect it."""
    raises_alarms: ClassVar[bool] = False
    """Whether it has events of its own, and so provides `next_alarm` and `raise_alarm`."""

    @abstractmethod
    def install(self, slot: int, life: Life) -> None:
        """Takes note that the part in `slot` is new, with this true life."""

    def inspect(self, slot: int, age: float) -> None:
        """A part has been inspected, which an `inspection` monitor or an alarm's check allows."""
        raise NotImplementedError

    def next_alarm(self, slot: int) -> float:
        """The part's age at its next alarm. The engine calls `raise_alarm` when it gets there."""
        return math.inf

    def raise_alarm(self, slot: int) -> bool:
        """Raises the part's next alarm, and returns whether it is a true one."""
        raise NotImplementedError

    @abstractmethod
    def read(self, age: Floats) -> Prognosis:
        """The prognosis of all its parts, given the age of the part in each slot."""

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        """What a fleet state records of one part, just after `read` gave `prognosis`."""
        return Knowledge(float(age[slot]))

    def can_show(self, known: Knowledge) -> bool:
        """Whether `known` holds this monitor's kind of evidence. If so, the next two are called."""
        return False

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        """Draws a true life that agrees with the evidence in `known`."""
        raise NotImplementedError

    def show(self, slot: int, life: Life, known: Knowledge) -> None:  # noqa: B027
        """Makes the part just installed in `slot` read as `known`, until its next reading."""


class InspectionLuck:
    """Which inspections of each part would miss its wear. Each does so by its own chance."""

    def __init__(self, misses: float) -> None:
        self._misses = misses
        self._next_keys: dict[int, int] = {}

    def install(self, slot: int, life: Life) -> None:
        if self._misses:
            self._next_keys[slot] = random_streams.branch(life.key, _MISS_STREAM)

    def is_next_missed(self, slot: int) -> bool:
        if not self._misses:
            return False
        key = self._next_keys[slot] = random_streams.branch(self._next_keys[slot], 0)
        return random_streams.uniform(key) <= self._misses


@dataclass(frozen=True)
class AgePrognosis:
    """A prognosis from age alone: the wear model's S(age + days) / S(age)."""

    wear: Wear
    age: Floats

    def log_survival(self, days: Floats) -> Floats:
        return self.wear.log_survival(self.age[:, None], days)


class AgeAlone(Monitor):
    """The monitor `none`, which knows nothing of a part but its age."""

    def __init__(self, wear: Wear) -> None:
        self._wear = wear

    def install(self, slot: int, life: Life) -> None:
        """Nothing is learnt of the new part."""

    def read(self, age: Floats) -> Prognosis:
        return AgePrognosis(self._wear, age)


@dataclass(frozen=True)
class ExactPrognosis:
    """A prognosis without doubt: each part fails in exactly `remaining` days."""

    remaining: Floats

    def log_survival(self, days: Floats) -> Floats:
        return np.where(days < self.remaining[:, None], 0.0, -np.inf)


class PerfectForesight(Monitor):
    """The monitor `perfect`, which knows each part's true age at failure."""

    is_continuous = True

    def __init__(self, size: int) -> None:
        self._span = np.zeros(size)

    def install(self, slot: int, life: Life) -> None:
        self._span[slot] = life.span

    def read(self, age: Floats) -> Prognosis:
        return ExactPrognosis(self._span - age)

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        return Knowledge(float(age[slot]), float(self._span[slot]))

    def can_show(self, known: Knowledge) -> bool:
        return known.remaining < math.inf

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        span = known.age + max(known.remaining, 0.0)
        return wear.ending_at(wear.draw(key, known.age), known.age, span)
