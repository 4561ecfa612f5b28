"""The causes of downtime, and the delays that split a turbine's time down among them."""

from typing import Any, ClassVar

from windsim.scenario.units import Seconds
from windsim.weather.calendar import WorkCalendar

CAUSES = (
    "lead_time",
    "crew",
    "weather",
    "shift",
    "work",
    "held",
    "travel",
    "charter",
    "spares",
    "grid",
)
LEAD_TIME, CREW, WEATHER, SHIFT, WORK, POLICY, TRAVEL, CHARTER, SPARES, GRID = range(len(CAUSES))


class Delay:
    """What a stopped turbine is waiting for. It knows how to split a stretch of time by cause."""

    __slots__ = ()

    def totals_at(self, now: Seconds) -> Any:
        """Called as a stretch begins. What it returns is handed to `add_downtime` as it ends."""
        return None

    def add_downtime(
        self, seconds: list[float], since: Seconds, totals_then: Any, now: Seconds
    ) -> None:
        """Adds the stretch from `since` to `now` to `seconds`, which has a total for each cause."""
        raise NotImplementedError


class SingleCause(Delay):
    """A delay with one cause."""

    __slots__ = ("_cause",)

    def __init__(self, cause: int) -> None:
        self._cause = cause

    def add_downtime(
        self, seconds: list[float], since: Seconds, totals_then: Any, now: Seconds
    ) -> None:
        seconds[self._cause] += now - since


HELD, NO_SPARE, CUT_OFF = map(SingleCause, (POLICY, SPARES, GRID))
NO_CREW, AT_SEA = map(SingleCause, (CREW, TRAVEL))


class _TwoStage(Delay):
    """A delay with its `first` cause until a given time, and its `second` after that."""

    __slots__ = ("_changes_at",)
    first: ClassVar[int]
    second: ClassVar[int]

    def __init__(self, changes_at: Seconds) -> None:
        self._changes_at = changes_at

    def add_downtime(
        self, seconds: list[float], since: Seconds, totals_then: Any, now: Seconds
    ) -> None:
        changes_at = (
            since
            if self._changes_at < since
            else now
            if self._changes_at > now
            else self._changes_at
        )
        seconds[self.first] += changes_at - since
        seconds[self.second] += now - changes_at


class LeadTimeDelay(_TwoStage):
    """The wait of an order: its lead time, and after that the date that the policy gave it."""

    __slots__ = ()
    first, second = LEAD_TIME, POLICY


class TripDelay(_TwoStage):
    """The time of a team from a vessel: its trip out, and then its work."""

    __slots__ = ()
    first, second = TRAVEL, WORK


class WorkDelay(Delay):
    """The time of a land crew on a job: work, nights and storms.

    A stormy night counts as night, since no one would have worked then.
    """

    __slots__ = ("_calendar",)

    def __init__(self, calendar: WorkCalendar) -> None:
        self._calendar = calendar

    def add_downtime(
        self, seconds: list[float], since: Seconds, totals_then: Any, now: Seconds
    ) -> None:
        calendar = self._calendar
        on_shift = calendar.shift.between(since, now)
        worked = calendar.workable(now) - calendar.workable(since)
        seconds[WORK] += worked
        seconds[WEATHER] += on_shift - worked
        seconds[SHIFT] += now - since - on_shift
