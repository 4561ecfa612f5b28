"""Why a turbine is down. Whatever holds it up knows how to split its time by cause."""

from typing import Any, ClassVar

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
    """Books a stretch of its time into a list of seconds by cause."""

    __slots__ = ()

    def mark(self, now: float) -> Any:
        """Whatever `book` will need to know of the stretch's start, beside the time."""
        return None

    def book(self, seconds: list[float], since: float, mark: Any, now: float) -> None:
        raise NotImplementedError


class Plain(Delay):
    """A delay with one cause."""

    __slots__ = ("_cause",)

    def __init__(self, cause: int) -> None:
        self._cause = cause

    def book(self, seconds: list[float], since: float, mark: Any, now: float) -> None:
        seconds[self._cause] += now - since


HELD, NO_SPARE, CUT_OFF = map(Plain, (POLICY, SPARES, GRID))


class _TwoStage(Delay):
    """One cause until the time `turns`, and another after it."""

    __slots__ = ("_turns",)
    first: ClassVar[int]
    second: ClassVar[int]

    def __init__(self, turns: float) -> None:
        self._turns = turns

    def book(self, seconds: list[float], since: float, mark: Any, now: float) -> None:
        turns = since if self._turns < since else now if self._turns > now else self._turns
        seconds[self.first] += turns - since
        seconds[self.second] += now - turns


class Delivery(_TwoStage):
    """The lead time, and after that the policy's own choice of date."""

    __slots__ = ()
    first, second = LEAD_TIME, POLICY


class Outing(_TwoStage):
    """A team's trip out, and then its work."""

    __slots__ = ()
    first, second = TRAVEL, WORK


class Working(Delay):
    """A job under way. A stormy night counts as night, since no one would have worked then."""

    __slots__ = ("_calendar",)

    def __init__(self, calendar: WorkCalendar) -> None:
        self._calendar = calendar

    def book(self, seconds: list[float], since: float, mark: Any, now: float) -> None:
        calendar = self._calendar
        on_shift = calendar.shift.between(since, now)
        worked = calendar.workable(now) - calendar.workable(since)
        seconds[WORK] += worked
        seconds[WEATHER] += on_shift - worked
        seconds[SHIFT] += now - since - on_shift
