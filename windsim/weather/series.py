"""A rate that changes in steps, and its running sum."""

import math

import numpy as np

from windsim.arrays import Floats
from windsim.scenario.units import HOUR


class RunningSum:
    """The running sum of a rate per hour, such as MWh from MW. Any interval costs two look-ups.

    Each rate lasts `step` seconds, and the last lasts for ever. Times are the engine's seconds.
    """

    def __init__(self, rates: Floats, step: float) -> None:
        self.rates = rates
        self.step = step
        self._sums = np.concatenate(([0.0], np.cumsum(rates[:-1]) * (step / HOUR)))

    def at(self, times: Floats) -> Floats:
        """The sum from time zero to each of `times`."""
        steps = np.minimum(times // self.step, len(self.rates) - 1).astype(np.int64)
        return self._sums[steps] + self.rates[steps] * ((times - steps * self.step) / HOUR)

    def by(self, time: float) -> float:
        """`at`, for one time."""
        step = min(int(time // self.step), len(self.rates) - 1)
        return float(self._sums[step] + self.rates[step] * ((time - step * self.step) / HOUR))

    def reaches(self, total: float) -> float:
        """The first time at which a sum of rates that are never negative reaches `total`."""
        step = max(int(self._sums.searchsorted(total)) - 1, 0)
        rate = float(self.rates[step])
        return (
            step * self.step + (total - float(self._sums[step])) / rate * HOUR if rate else math.inf
        )
