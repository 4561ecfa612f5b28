"""Weather windows: when a vessel can make a trip for one queue's jobs."""

import math
from bisect import bisect_left

import numpy as np

from windsim.scenario.units import Seconds
from windsim.weather.calendar import WorkCalendar
from windsim.weather.spans import Spans


class WeatherWindows:
    """A run's stretches of shift and fair weather that are long enough for a `trip`.

    `opens`, `last_departure` and `ends` are of the one that `move_to` last found, and `reopens` is
    when the one after it opens.
    """

    def __init__(self, calendar: WorkCalendar, trip: Seconds, fair: Spans | None = None) -> None:
        self.calendar, self.trip, least = calendar, trip, max(trip, 1.0)
        fair = fair or calendar.stretches
        opens, ends = fair.where(fair.ends - fair.starts >= least)
        self.departures = Spans(opens, ends - least + 1)
        """The times at which a vessel could leave port."""
        self.too_late = Spans(self.departures.ends, ends).where(np.isin(ends, calendar.shifts.ends))
        """The rest of each shift whose last trip had the weather."""
        self._opens: list[float] = [*opens.tolist(), math.inf, math.inf]
        self._last_departures: list[float] = [*(ends - least).tolist(), math.inf]
        self._least = least
        self.move_to(0.0)

    def move_to(self, now: Seconds) -> None:
        """Finds the first whose last departure is not past."""
        index = bisect_left(self._last_departures, now)
        self.opens, self.reopens = self._opens[index], self._opens[index + 1]
        self.last_departure = self._last_departures[index]
        self.ends = self.last_departure + self._least

    def in_port_by(self, now: Seconds, at_site: Seconds) -> Seconds:
        """When a vessel must be home, if it could begin at the site at this time."""
        return self.ends if self.opens <= now else self.calendar.closes(now)


class SailingWindows(WeatherWindows):
    """The same for a vessel that can sail out and home in weather that is too bad for its work."""

    def __init__(
        self, calendar: WorkCalendar, trip: Seconds, sailing: WorkCalendar, transit: Seconds
    ) -> None:
        """Each spell of work has the first stretch of sailing weather that can see it out."""
        work, sails = calendar.stretches, sailing.stretches
        work = work.where(work.ends <= sails.ends.max(initial=-math.inf))
        own = np.searchsorted(sails.ends, work.ends)
        departs = np.maximum(sails.starts[own], work.starts - transit)
        fair = Spans(departs, np.minimum(sails.ends[own], work.ends + transit))
        super().__init__(calendar, max(trip, 2 * transit + 1), fair)
        self._sailing, self._transit, self.trip = sailing, transit, trip

    def in_port_by(self, now: Seconds, at_site: Seconds) -> Seconds:
        work_ends = self.calendar.closes(at_site)
        if work_ends <= at_site:
            return now
        return min(work_ends + self._transit, self._sailing.closes(now))
