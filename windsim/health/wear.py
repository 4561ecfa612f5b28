"""What every wear model provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace

import numpy as np

from windsim.arrays import Floats


@dataclass(frozen=True, slots=True)
class Life:
    """The truth about one installed part. It fails at the age `span`, by `mode`."""

    span: float
    key: int
    mode: int = field(default=0, kw_only=True)


class Wear(ABC):
    """How a kind of part wears. This is knowledge of the population, so policies may see it."""

    @property
    @abstractmethod
    def mean_life(self) -> float:
        """Of a new part."""

    @property
    def mode_chances(self) -> Floats:
        """How often a new part that is left alone ends by each failure mode."""
        return np.ones(1)

    @abstractmethod
    def draw(self, key: int, age: float = 0.0, start: int = 0) -> Life:
        """The life that `key` stands for, given that the part has lasted to `age`.

        `start` is the state that it began in, for wear that has states.
        """

    def ending_at(self, life: Life, age: float, span: float) -> Life:
        """A life that has reached `age`, stretched to end at `span`."""
        return replace(life, span=span)

    @abstractmethod
    def log_survival(self, age: Floats, days: Floats) -> Floats:
        """The log of the chance that a part of this age lasts `days` more. Arrays broadcast."""
