"""Lognormal lifetimes."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from windsim import random_streams
from windsim.arrays import Floats
from windsim.health.wear import Life, Wear


@dataclass(frozen=True)
class Lognormal(Wear):
    """Lognormal wear: survival to the age t is S(t) = Φ(−ln(t / median) / sigma).

    Φ is the standard normal distribution function. `median` is in days, and `sigma`, the standard
    deviation of the life's natural log, has no unit. The hazard rises from 0 to a peak, and then
    falls. See Meeker and Escobar (1998), Statistical Methods for Reliability Data, chapter 4.
    """

    median: float
    sigma: float

    @property
    def mean_life(self) -> float:
        """median · exp(sigma² / 2), in days."""
        return self.median * math.exp(self.sigma**2 / 2)

    def stretched(self, factor: float) -> "Lognormal":
        return Lognormal(self.median * factor, self.sigma)

    def draw(self, key: int, age: float = 0.0, start: int = 0) -> Life:
        """Inverts S for a uniform u: ln S(span) = ln u + ln S(age)."""
        log_chance = math.log(random_streams.uniform(key)) + self._log_reaching(np.array(age))
        span = self.median * math.exp(-self.sigma * ndtri_exp(log_chance))
        # Far in the tail, rounding can exceed the life that is left.
        return Life(max(span, math.nextafter(age, math.inf)), key)

    def log_survival(self, age: Floats, days: Floats) -> Floats:
        """ln S(age + days) − ln S(age)."""
        return np.asarray(self._log_reaching(age + days) - self._log_reaching(age))

    def _log_reaching(self, age: Floats) -> Floats:
        """ln S(age), which stays finite where S underflows."""
        with np.errstate(divide="ignore"):
            return np.asarray(log_ndtr(-np.log(age / self.median) / self.sigma))
