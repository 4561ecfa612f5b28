"""What money at a later time is worth at the start."""

import math

import numpy as np
from scipy.special import exprel

from windsim.arrays import Floats
from windsim.scenario.units import DAY, DAYS_PER_YEAR


class Discount:
    """Compounds smoothly, so that money one year after `start` is divided by 1 + `rate`."""

    def __init__(self, rate: float, start: float) -> None:
        self.rate = rate
        self._force = math.log1p(rate) / (DAYS_PER_YEAR * DAY)
        self._start = start

    def at(self, time: float) -> float:
        return math.exp(min(self._force * (self._start - time), 0.0))

    def over(self, edges: Floats) -> Floats:
        """The mean factor between each two edges, for money that flows evenly there."""
        first = np.exp(np.minimum(self._force * (self._start - edges[:-1]), 0.0))
        return np.asarray(first * exprel(-self._force * np.diff(edges)))

    def between(self, start: float, end: float) -> float:
        """`over`, for one interval."""
        return self.at(start) * float(exprel(self._force * (start - end)))
