"""Means and differences of means, with their 95% confidence intervals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from windsim.arrays import Floats


class Estimate(NamedTuple):
    """A `mean` over replications, and the `low` and `high` ends of its 95% confidence interval.

    One replication gives no interval, and both ends are then None.
    """

    mean: float
    low: float | None
    high: float | None

    @property
    def is_above_zero(self) -> bool:
        """Whether the whole interval is above zero."""
        return self.low is not None and self.low > 0

    def scaled(self, factor: float) -> "Estimate":
        """The estimate in another unit, such as money a year.

        Args:
            factor: What to multiply the mean and both ends by. It may be negative.

        Returns:
            A new estimate, with `low` still the lower end.

        Example:
            import windsim

            scenario = windsim.load_scenario("starter", {"duration": "2 years"})
            results = windsim.run(scenario, policies=["reactive"], replications=3)
            print(results.estimate("reactive", "net_profit").scaled(1 / results.years))
        """
        if self.low is None or self.high is None:
            return Estimate(self.mean * factor, None, None)
        return Estimate(self.mean * factor, *sorted((self.low * factor, self.high * factor)))


def estimate(sample: ArrayLike, comparisons: int = 1) -> Estimate:
    """A sample's mean with Student's t interval, in the sample's own unit.

        mean ± t(n − 1, 1 − 0.025 / comparisons) · s / √n

    Here s is the standard deviation of the n values. With several `comparisons`, this is
    Bonferroni's correction: all of their intervals hold together with a chance of at least 95%.
    """
    values = np.asarray(sample, dtype=np.float64)
    mean = math.fsum(values) / len(values)
    if len(values) < 2:
        return Estimate(mean, None, None)
    quantile = stdtrit(len(values) - 1, 1 - 0.025 / comparisons)
    half_width = float(quantile * values.std(ddof=1)) / math.sqrt(len(values))
    return Estimate(mean, mean - half_width, mean + half_width)


def excludes_zero(change: Estimate) -> bool:
    """Whether the whole interval is on one side of zero."""
    return change.is_above_zero or change.scaled(-1).is_above_zero


def paired_difference(sample: Floats, reference: Floats, comparisons: int = 1) -> Estimate:
    """The mean of sample − reference, over the replications that both have.

    Under common random numbers, most of the noise cancels in each pair.
    """
    pairs = min(len(sample), len(reference))
    return estimate(sample[:pairs] - reference[:pairs], comparisons)


def unpaired_difference(sample: Floats, reference: Floats) -> Estimate:
    """The difference of two independent means, with Welch's 95% interval.

    difference ± t(ν, 0.975) · √(v₁ + v₂),  where vᵢ = sᵢ² / nᵢ
    ν = (v₁ + v₂)² / Σ vᵢ² / (nᵢ − 1)       (Welch–Satterthwaite)
    """
    mean = estimate(sample).mean - estimate(reference).mean
    counts = np.array([len(sample), len(reference)])
    if counts.min() < 2:
        return Estimate(mean, None, None)
    variances = np.array([sample.var(ddof=1), reference.var(ddof=1)]) / counts
    if not (variance := float(variances.sum())):
        return Estimate(mean, mean, mean)
    degrees_of_freedom = 1 / ((variances / variance) ** 2 / (counts - 1)).sum()
    half_width = float(stdtrit(degrees_of_freedom, 0.975)) * math.sqrt(variance)
    return Estimate(mean, mean - half_width, mean + half_width)
