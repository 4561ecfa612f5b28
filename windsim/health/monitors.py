"""The monitors that work with every wear model."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import log_ndtr

from windsim import luck
from windsim.arrays import Floats
from windsim.health.knowledge import Knowledge, life_given
from windsim.health.prognosis import Prognosis
from windsim.health.wear import Life, Wear
from windsim.scenario.monitors import LifePrediction

# Branches of a life's key that belong to its monitor. Wear models use those from 0 up.
BIAS, NOISE = -2, -3
# A normal error can be below −100%, but no one predicts a negative life.
_LEAST_PREDICTION = 0.01
_LONGEST_LIFE = 1e30
# A normal error is taken to lie within this many deviations.
REACH = 6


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

    def knowledge(self, slot: int, age: Floats) -> Knowledge:
        """What an operator could write down of one part, when the parts have these ages."""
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

    def knowledge(self, slot: int, age: Floats) -> Knowledge:
        return Knowledge(float(age[slot]), float(self._span[slot]))

    def can_show(self, known: Knowledge) -> bool:
        return known.remaining < math.inf

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        span = known.age + max(known.remaining, 0.0)
        return wear.ending_at(wear.draw(key, known.age), known.age, span)


@dataclass(frozen=True)
class NormalLife:
    """A normal remaining life, cut off at zero: equation 6 of Tian et al. (2011)."""

    remaining: Floats
    spread: Floats

    def log_survival(self, days: Floats) -> Floats:
        remaining, spread = self.remaining[:, None], self.spread[:, None]
        return np.asarray(log_ndtr((remaining - days) / spread) - log_ndtr(remaining / spread))


class Given:
    """Predictions that were made before the run. Each stands until its part's next one."""

    def __init__(self, interval: Floats) -> None:
        self._interval = interval
        self._standing: dict[int, tuple[float, float]] = {}

    def add(self, slot: int, age: float, value: float) -> None:
        self._standing[slot] = (age // self._interval[slot] + 1) * self._interval[slot], value

    def drop(self, slot: int) -> None:
        self._standing.pop(slot, None)

    def over(self, values: Floats, age: Floats) -> Floats:
        for slot, (until, value) in list(self._standing.items()):
            if age[slot] < until:
                values[slot] = value
            else:
                self.drop(slot)
        return values


class Predictor(Monitor):
    """Predicts the age at failure as life × (1 + error × z), where z is part bias, part noise."""

    is_continuous = True

    def __init__(self, specs: Sequence[LifePrediction]) -> None:
        self._error = np.array([spec.error for spec in specs])
        self._interval = np.array([spec.interval for spec in specs], dtype=np.float64)
        persistence = np.array([spec.persistence for spec in specs])
        self._lasting = self._error * np.sqrt(persistence)
        self._fresh = self._error * np.sqrt(1 - persistence)
        self._span = np.zeros(len(specs))
        self._biased = np.ones(len(specs))
        self._keys = np.zeros(len(specs), dtype=np.uint64)
        self._given = Given(self._interval)

    def install(self, slot: int, life: Life) -> None:
        self._span[slot] = min(life.span, _LONGEST_LIFE)
        self._biased[slot] = 1 + self._lasting[slot] * luck.normal(luck.branch(life.key, BIAS))
        self._keys[slot] = luck.branch(life.key, NOISE)
        self._given.drop(slot)

    def read(self, age: Floats) -> Prognosis:
        life = self._predicted(age)
        return NormalLife(life - age, self._error * life)

    def knowledge(self, slot: int, age: Floats) -> Knowledge:
        return Knowledge(float(age[slot]), float(self._predicted(age)[slot]))

    def can_show(self, known: Knowledge) -> bool:
        return known.remaining < math.inf

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        age, predicted, error = known.age, known.age + known.remaining, self._error[slot]

        def fit(remaining: Floats) -> Floats:
            span = age + remaining
            return np.asarray(-(((predicted / span - 1) / error) ** 2) / 2 - np.log(span))

        shortest, longest = predicted / (1 + REACH * error), predicted / max(1 - REACH * error, 0.3)
        return life_given(wear, key, age, (shortest - age, max(longest - age, error * age)), fit)

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        """The error that the prediction turns out to have says something of the lasting bias."""
        predicted = known.age + known.remaining
        persistence = (self._lasting[slot] / self._error[slot]) ** 2
        unexplained = (self._biased[slot] - 1) * math.sqrt(max(1 - persistence, 0))
        self._biased[slot] = 1 + persistence * (predicted / life.span - 1) + unexplained
        self._given.add(slot, known.age, predicted)

    def _predicted(self, age: Floats) -> Floats:
        reading = (age / self._interval).astype(np.uint64)
        noise = luck.normals(luck.branches(self._keys, reading))
        life = self._span * np.maximum(self._biased + self._fresh * noise, _LEAST_PREDICTION)
        return self._given.over(life, age)
