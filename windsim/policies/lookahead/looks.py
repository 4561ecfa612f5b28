"""The worth of inspections that show only a band of remaining life."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windsim.arrays import Floats
from windsim.health.bands import Bands
from windsim.policies.lookahead.coming import Coming

# The share of a life in which a part is old enough to be looked at.
_WATCHED = 0.7


@dataclass(frozen=True)
class Looks:
    """A part is inspected often enough to catch its alert, and then replaced or watched closely.

    `price` is an inspection's, `rate` a day of life's, and `warning` the days needed to act.
    """

    bands: Bands
    price: float
    rate: float
    warning: float

    def loss(self, mean_life: float) -> float:
        """All that a life costs in inspections and in life given up."""
        if self.bands.alert <= self.warning:
            return np.inf
        return min(self._at_alert, self._closely) + self._routine * mean_life * _WATCHED

    def after(self, coming: Coming, to_go: Callable[[Floats], Floats], notice: float) -> Floats:
        """The cost of later lives and inspections, by the interval of failure and the day seen."""
        (alert, alarm), left = self.bands, coming.left
        ahead = coming.middles[:, None] - coming.days
        at_failure = to_go(coming.left_at_middles)[:, None]
        on_alert = to_go(left - max(alarm, notice))
        if self._closely < self._at_alert:
            given_up = self.rate * (alarm + self.warning) / 2
            on_alert = at_failure + given_up + self._watching * (ahead - alarm / 2)
        routine = self._routine * (ahead - alert / 2)
        as_normal = at_failure + min(self._at_alert, self._closely) + routine
        unalarmed = np.where(ahead <= alert, on_alert, as_normal)
        return np.where(ahead <= alarm, to_go(left - notice), unalarmed)

    @property
    def _routine(self) -> float:
        return self.price / max(self.bands.alert - self.warning, 1.0)

    @property
    def _watching(self) -> float:
        return self.price / max(self.bands.alarm - self.warning, 1e-9)

    @property
    def _at_alert(self) -> float:
        alert, alarm = self.bands
        return self.rate * ((alert - alarm) / 2 + min(alarm, self.warning))

    @property
    def _closely(self) -> float:
        alert, alarm = self.bands
        return self.rate * (alarm + self.warning) / 2 + self._watching * (alert - alarm) / 2
