"""What money at a later time is worth at the start."""

import math

import numpy as np
from scipy.special import exprel

from windsim.arrays import Floats
from windsim.scenario.units import DAY, DAYS_PER_YEAR


class Discount:
    """The discount factor of net present value: (1 + rate)^−t, for t years after `start`.

    This is textbook compound interest at the yearly `rate`, for fractions of a year too. Times are
    the engine's seconds. Money from before `start` has the factor 1.
    """

    def __init__(self, rate: float, start: float) -> None:
        self.rate = rate
        self._rate_per_second = math.log1p(rate) / (DAYS_PER_YEAR * DAY)
        self._start = start

    def at(self, time: float) -> float:
        return math.exp(min(self._rate_per_second * (self._start - time), 0.0))

    def over(self, edges: Floats) -> Floats:
        """The mean factor between each two edges, for money that flows evenly there.

        From a to b it is at(a) · (1 − e^−x) / x, where x = ln(1 + rate) · (b − a) in years.
        """
        first = np.exp(np.minimum(self._rate_per_second * (self._start - edges[:-1]), 0.0))
        return np.asarray(first * exprel(-self._rate_per_second * np.diff(edges)))

    def between(self, start: float, end: float) -> float:
        """`over`, for one interval."""
        return self.at(start) * float(exprel(self._rate_per_second * (start - end)))
