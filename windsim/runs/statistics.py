"""Means with their 95% intervals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit


class Estimate(NamedTuple):
    """A mean, and Student's interval for it. One replication gives no interval."""

    mean: float
    low: float | None
    high: float | None

    @property
    def is_above_zero(self) -> bool:
        return self.low is not None and self.low > 0

    def scaled(self, factor: float) -> "Estimate":
        if self.low is None or self.high is None:
            return Estimate(self.mean * factor, None, None)
        return Estimate(self.mean * factor, *sorted((self.low * factor, self.high * factor)))


def estimate(sample: ArrayLike, comparisons: int = 1) -> Estimate:
    """With more `comparisons`, so wide that all of their intervals hold together (Bonferroni)."""
    values = np.asarray(sample, dtype=np.float64)
    mean = math.fsum(values) / len(values)
    if len(values) < 2:
        return Estimate(mean, None, None)
    quantile = stdtrit(len(values) - 1, 1 - 0.025 / comparisons)
    half = float(quantile * values.std(ddof=1)) / math.sqrt(len(values))
    return Estimate(mean, mean - half, mean + half)
