"""The days that one decision weighs."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsim.arrays import Floats
from windsim.policies.lookahead.weather import Seasons
from windsim.policies.timing import INSTANT
from windsim.scenario.units import DAY

# The gap to the next day weighed is at least this share of the time since the lead time.
_WIDENING = 0.17


def usual_days(leads: Iterable[float], step: float, reach: float) -> Floats:
    """Each lead time, and after each, days that draw further apart. They go on to `reach`."""
    days, firsts = [], sorted({0.0, *leads})
    for lead, until in zip(firsts, [*firsts[1:], max(reach, firsts[-1] + 6 * step)], strict=True):
        days.append(lead)
        while (day := days[-1] + max(step, (days[-1] - lead) * _WIDENING)) < until - step / 2:
            days.append(day)
    return np.array(days)


@dataclass(frozen=True, eq=False)
class Coming:
    """`days` count from now, and `left` is what then remains of the run."""

    days: Floats
    left: Floats
    seasons: Seasons

    @classmethod
    def of(cls, days: Floats, days_left: float, seasons: Seasons) -> "Coming":
        days = np.unique(np.rint(days * DAY)) / DAY
        if days[-1] > days_left:
            days = np.append(days[days < days_left - INSTANT], days_left)
        return cls(days, days_left - days, seasons)

    @property
    def sees_the_end(self) -> bool:
        return bool(self.left[-1] < INSTANT)

    @cached_property
    def middles(self) -> Floats:
        """Of the intervals between the days."""
        return (self.days[1:] + self.days[:-1]) / 2

    @cached_property
    def left_at_middles(self) -> Floats:
        return np.asarray(self.left[0] - self.middles)

    def exposure(self, wait: Floats) -> Floats:
        """The chance that a failure in each interval comes before work that is ready on each day.

        The wait from ready to start is taken to be exponential, with this mean.
        """
        if not wait.any():
            return self._is_before
        wait = np.maximum(wait, 1e-9)
        unstarted = np.exp(np.maximum(self._gaps / -wait, -40))
        return np.asarray((unstarted[:-1] - unstarted[1:]) * wait / self._widths + self._is_before)

    @cached_property
    def _gaps(self) -> Floats:
        return np.maximum(self.days[:, None] - self.days, 0)

    @cached_property
    def _widths(self) -> Floats:
        return np.diff(self.days)[:, None]

    @cached_property
    def _is_before(self) -> Floats:
        return np.asarray(self._gaps[1:] == 0, dtype=np.float64)
