"""Weibull lifetimes."""

import math
from dataclasses import dataclass

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats
from windsim.health.wear import Life, Wear

_HUGE = 1e300


@dataclass(frozen=True)
class Weibull(Wear):
    """Weibull wear: survival to the age t is S(t) = exp(−(t / scale)^shape).

    `scale` is in days, and an infinite one never fails. A `shape` of 1 is a constant failure rate,
    with an MTBF of `scale`; above 1 the part wears out. The formulas are the textbook ones.
    """

    scale: float
    shape: float

    @property
    def mean_life(self) -> float:
        """scale · Γ(1 + 1 / shape), in days."""
        return self.scale * math.gamma(1 + 1 / self.shape)

    def stretched(self, factor: float) -> "Weibull":
        return Weibull(self.scale * factor, self.shape)

    def draw(self, key: int, age: float = 0.0, start: int = 0) -> Life:
        """Inverts S for a uniform u: (span / scale)^shape = (age / scale)^shape − ln u."""
        log_hazard = math.log(-math.log(random_streams.uniform(key)))
        if age and self.scale < math.inf:
            log_hazard = float(np.logaddexp(log_hazard, self.shape * math.log(age / self.scale)))
        return Life(self.scale * math.exp(log_hazard / self.shape), key)

    def log_survival(self, age: Floats, days: Floats) -> Floats:
        """(age / scale)^shape − ((age + days) / scale)^shape."""
        with np.errstate(over="ignore"):
            so_far = (age / self.scale) ** self.shape
            by_then = ((age + days) / self.scale) ** self.shape
        if (is_overdue := np.greater(so_far, _HUGE)).any():
            # The two would overflow, and such a part fails at once.
            so_far = np.where(is_overdue, 0.0, so_far)
            by_then = np.where(is_overdue & (days == 0), 0.0, by_then)
        return np.asarray(so_far - by_then)
