"""The base class of wear models, and the life that one draws for a part."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace

import numpy as np

from windsim.arrays import Floats


@dataclass(frozen=True, slots=True)
class Life:
    """The truth about one installed part: when and how it will fail. No policy sees it.

    A wear model with more to record, such as the states passed through, subclasses this.
    """

    span: float
    """The part's age at failure, in days. Infinite if it never fails."""
    key: int
    """The random key that it was drawn from. Monitors draw their errors from the same key."""
    mode: int = field(default=0, kw_only=True)
    """Which of the component's failure modes ends it, counted from 0."""


class Wear(ABC):
    """A wear model: the distribution of the lives of one kind of part, in days.

    It describes the population and no single part, so policies may see it.

    A wear model has to provide four things, which must describe the same distribution. With T the
    life of a new part and S(t) = P(T > t) its survival function:

    - `mean_life`: the mean of T.
    - `log_survival(age, days)`: ln S(age + days) − ln S(age).
    - `draw(key, age)`: one random T, given that T > age.
    - `stretched(factor)`: the model of factor · T, which a policy may learn in its place.

    Make it a frozen dataclass of plain numbers, since models are hashed as the keys of caches.
    `mode_chances` and `ending_at` need overriding only for several failure modes or hidden states.
    Every policy, and every monitor but `signal`, then works with it unchanged. `weibull.py` is the
    shortest example to copy.

    For a scenario to name the model, give it a block of keys in `scenario/wear.py`, build it from
    those in `health/catalogue.py`, and list the block in `docs/generate.py`.
    """

    @property
    @abstractmethod
    def mean_life(self) -> float:
        """The mean life of a new part in days: its MTTF, or MTBF. Infinite if it never fails."""

    @property
    def mode_chances(self) -> Floats:
        """The chance that a new part, left alone, fails by each failure mode. They sum to 1."""
        return np.ones(1)

    @abstractmethod
    def draw(self, key: int, age: float = 0.0, start: int = 0) -> Life:
        """Draws the life of one part that has already lasted to `age`.

        Args:
            key: The only source of randomness, so that all policies meet the same lives (common
                random numbers). For one draw use `random_streams.uniform(key)`. For several use
                `random_streams.branch(key, n)` with n from 0 up; negative n are the monitors'.
            age: The days that the part has survived; 0 for a new one. It may lie far in the tail.
            start: The state that the part began in. A model without states ignores it.

        Returns:
            `Life(span, key)`, where `span` is the whole age at failure and not the days left.
            For a uniform draw u, the span that solves S(span) = u · S(age) will do.
        """

    @abstractmethod
    def stretched(self, factor: float) -> "Wear":
        """The same model with every life so many times as long."""

    def ending_at(self, life: Life, age: float, span: float) -> Life:
        """A copy of `life`, which has reached `age`, changed to fail at the age `span`."""
        return replace(life, span=span)

    @abstractmethod
    def log_survival(self, age: Floats, days: Floats) -> Floats:
        """The log of the chance that a part of this `age` lasts `days` more.

        Args:
            age: Days survived so far, from 0 to far beyond any likely life.
            days: Horizons in days, from 0 to 1e30. The two arrays broadcast.

        Returns:
            ln S(age + days) − ln S(age), in the broadcast shape. It is 0 where `days` is 0, and
            may be −inf but never NaN. S underflows in the tail, so work in logs throughout.
        """
