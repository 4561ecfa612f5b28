"""What every monitor provides, and the two extremes: age alone, and the whole truth."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from windsim.arrays import Floats
from windsim.health.knowledge import Knowledge
from windsim.health.prognosis import Prognosis
from windsim.health.wear import Life, Wear


class Monitor(ABC):
    """Watches some parts, each in its own slot. The monitor knows the truth; its prognosis not."""

    is_continuous: ClassVar[bool] = False
    """Whether it learns of a part without being sent to inspect it."""

    @abstractmethod
    def install(self, slot: int, life: Life) -> None:
        """A part begins a new life."""

    def inspect(self, slot: int, age: float) -> None:
        """A part has been inspected, which only an `inspection` monitor allows."""
        raise NotImplementedError

    @abstractmethod
    def read(self, age: Floats) -> Prognosis:
        """What can be known when the parts have these ages."""

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        """What an operator could write down of one part, having just read `prognosis`."""
        return Knowledge(float(age[slot]))

    def can_show(self, known: Knowledge) -> bool:
        """Whether `known` holds what this kind of monitor shows."""
        return False

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        """A life of which the monitor could have shown `known`."""
        raise NotImplementedError

    def show(self, slot: int, life: Life, known: Knowledge) -> None:  # noqa: B027
        """Makes a life that has just been installed show `known`, until there is more to see."""


@dataclass(frozen=True)
class ByAge:
    wear: Wear
    age: Floats

    def log_survival(self, days: Floats) -> Floats:
        return self.wear.log_survival(self.age[:, None], days)


class AgeAlone(Monitor):
    def __init__(self, wear: Wear) -> None:
        self._wear = wear

    def install(self, slot: int, life: Life) -> None:
        """Nothing is learnt of the new part."""

    def read(self, age: Floats) -> Prognosis:
        return ByAge(self._wear, age)


@dataclass(frozen=True)
class Certain:
    remaining: Floats

    def log_survival(self, days: Floats) -> Floats:
        return np.where(days < self.remaining[:, None], 0.0, -np.inf)


class Perfect(Monitor):
    is_continuous = True

    def __init__(self, size: int) -> None:
        self._span = np.zeros(size)

    def install(self, slot: int, life: Life) -> None:
        self._span[slot] = life.span

    def read(self, age: Floats) -> Prognosis:
        return Certain(self._span - age)

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        return Knowledge(float(age[slot]), float(self._span[slot]))

    def can_show(self, known: Knowledge) -> bool:
        return known.remaining < math.inf

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        span = known.age + max(known.remaining, 0.0)
        return wear.ending_at(wear.draw(key, known.age), known.age, span)
