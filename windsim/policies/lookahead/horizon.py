"""The planning horizon: the coming days on which one decision could have work ready."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsim.arrays import Floats
from windsim.policies.lookahead.task_costs import YearOutlook
from windsim.policies.timing import INSTANT
from windsim.scenario.units import DAY

# The gap to the next candidate day is at least this share of the time since the lead time.
_WIDENING = 0.17


def candidate_days(lead_times: Iterable[float], step_days: float, last_day: float) -> Floats:
    """The days from now at which work is costed, up to about `last_day`.

    They are today and each lead time, each followed by days that start a step apart and then
    spread geometrically. Only work just past its lead time is ordered, so far days can be coarse.
    """
    days, firsts = [], sorted({0.0, *lead_times})
    ends = [*firsts[1:], max(last_day, firsts[-1] + 6 * step_days)]
    for lead, end in zip(firsts, ends, strict=True):
        days.append(lead)
        until = end - step_days / 2
        while (day := days[-1] + max(step_days, (days[-1] - lead) * _WIDENING)) < until:
            days.append(day)
    return np.array(days)


@dataclass(frozen=True, eq=False)
class Horizon:
    """The grid of coming days that one decision chooses among, with their forecast weather.

    Work is planned for the days, and failures fall in the *intervals* between them.
    """

    days: Floats
    """Counted from now, and rising from zero."""
    days_left: Floats
    """What remains of the run on each of them."""
    weather: YearOutlook

    @classmethod
    def within_run(cls, days: Floats, days_left: float, weather: YearOutlook) -> "Horizon":
        """These days, sorted, rounded to the engine's seconds, and cut off at the run's end."""
        days = np.unique(np.rint(days * DAY)) / DAY
        if days[-1] > days_left:
            days = np.append(days[days < days_left - INSTANT], days_left)
        return cls(days, days_left - days, weather)

    @property
    def reaches_run_end(self) -> bool:
        return bool(self.days_left[-1] < INSTANT)

    @cached_property
    def midpoints(self) -> Floats:
        """The middle day of each interval, on which a failure in it is costed."""
        return (self.days[1:] + self.days[:-1]) / 2

    @cached_property
    def days_left_at_midpoints(self) -> Floats:
        return np.asarray(self.days_left[0] - self.midpoints)

    def failure_comes_first(self, wait_days: Floats) -> Floats:
        """(intervals, days): the chance that a failure precedes the start of work ready that day.

        The failure is uniform over its interval, from a to b. Work that is ready on day t starts
        after an exponential wait with the mean w, which `wait_days` gives for each day. The chance
        is 1 if b ≤ t, and otherwise

            w (exp(−(a − t) / w) − exp(−(b − t) / w)) / (b − a)
        """
        if not wait_days.any():
            return self._ends_by
        wait = np.maximum(wait_days, 1e-9)
        unstarted = np.exp(np.maximum(self._days_since_ready / -wait, -40))
        return np.asarray((unstarted[:-1] - unstarted[1:]) * wait / self._widths + self._ends_by)

    @cached_property
    def _days_since_ready(self) -> Floats:
        return np.maximum(self.days[:, None] - self.days, 0)

    @cached_property
    def _widths(self) -> Floats:
        return np.diff(self.days)[:, None]

    @cached_property
    def _ends_by(self) -> Floats:
        """(intervals, days): 1 where the interval is over by the day."""
        return np.asarray(self._days_since_ready[1:] == 0, dtype=np.float64)
