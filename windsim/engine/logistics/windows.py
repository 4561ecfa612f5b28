"""Weather windows: when a vessel can make a trip for one queue's jobs."""

import math

from windsim.scenario.units import Seconds
from windsim.weather.calendar import WorkCalendar


class WeatherWindow:
    """The next stretch of shift and fair weather that is long enough for a `trip` of one queue."""

    def __init__(self, calendar: WorkCalendar, trip: Seconds) -> None:
        self._calendar, self.trip = calendar, trip
        self.opens = self.ends = self.last_departure = self._stretch_ends = -math.inf

    def find_next(self, now: Seconds) -> None:
        self.opens, self.ends = self._calendar.window(now, self.trip)
        self.last_departure = self.ends - max(self.trip, 1.0)

    def in_port_by(self, now: Seconds, at_site: Seconds) -> Seconds:
        """When a vessel must be home, if it could begin at the site at this time."""
        if self.opens <= now:
            return self.ends
        if self._stretch_ends <= now:
            self._stretch_ends = self._calendar.closes(now)
        return self._stretch_ends

    def too_late_until(self, now: Seconds) -> Seconds:
        """The shift's end, if its last trip had the weather and has left by now. Else `now`."""
        ends = self._calendar.shift.closes(now)
        departs = ends - self.trip
        return ends if departs < now < ends and self._is_fair(departs, ends) else now

    def _is_fair(self, departs: Seconds, returns: Seconds) -> bool:
        return self._calendar.closes(departs) >= returns


class SailingWindow(WeatherWindow):
    """The same for a vessel that can sail out and home in weather that is too bad for its work."""

    def __init__(
        self, calendar: WorkCalendar, trip: Seconds, sailing: WorkCalendar, transit: Seconds
    ) -> None:
        super().__init__(calendar, trip)
        self._sailing, self._transit = sailing, transit

    def find_next(self, now: Seconds) -> None:
        """Tries each spell of work in turn, with the first departure that can see it out."""
        self.opens = self.ends = self.last_departure = math.inf
        work_ends = now + self._transit
        while (work_opens := self._calendar.opens(work_ends)) < math.inf:
            work_ends = self._calendar.closes(work_opens)
            departs = self._sailing.opens(max(now, work_opens - self._transit))
            while (closes := self._sailing.closes(departs)) < work_ends:
                departs = self._sailing.opens(closes)
            ends = min(work_ends + self._transit, closes)
            if ends - departs >= max(self.trip, 2 * self._transit + 1):
                self.opens, self.ends = departs, ends
                self.last_departure = ends - max(self.trip, 2 * self._transit + 1)
                return

    def in_port_by(self, now: Seconds, at_site: Seconds) -> Seconds:
        work_ends = self._calendar.closes(at_site)
        return (
            min(work_ends + self._transit, self._sailing.closes(now))
            if work_ends > at_site
            else now
        )

    def _is_fair(self, departs: Seconds, returns: Seconds) -> bool:
        can_work = super()._is_fair(departs + self._transit, returns - self._transit)
        return can_work and self._sailing.closes(departs) >= returns
