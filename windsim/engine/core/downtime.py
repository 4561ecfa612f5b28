"""The causes of downtime, the delays that split a turbine's time down among them, and its log."""

from collections import defaultdict

import numpy as np

from windsim.arrays import Floats, Ints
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
# Beyond this many numbers, a log is settled to save memory.
_MOST_NOTED = 500_000

Split = dict[int, Floats]
"""By cause, the seconds of each of some stretches of downtime."""


class Delay:
    """What a stopped turbine is waiting for. It knows how to split stretches of time by cause."""

    def split(self, since: Floats, changes_at: Floats, until: Floats) -> Split:
        """`changes_at` is each stretch's `Job.delay_changes_at`."""
        raise NotImplementedError


class SingleCause(Delay):
    """A delay with one cause."""

    def __init__(self, cause: int) -> None:
        self._cause = cause

    def split(self, since: Floats, changes_at: Floats, until: Floats) -> Split:
        return {self._cause: until - since}


class TwoStages(Delay):
    """A delay with its first cause until a time that the job gives, and its second after that."""

    def __init__(self, first: int, second: int) -> None:
        self._first, self._second = first, second

    def split(self, since: Floats, changes_at: Floats, until: Floats) -> Split:
        changes_at = changes_at.clip(since, until)
        return {self._first: changes_at - since, self._second: until - changes_at}


HELD, NO_SPARE, CUT_OFF = map(SingleCause, (POLICY, SPARES, GRID))
NO_CREW, AT_SEA = map(SingleCause, (CREW, TRAVEL))
ON_ORDER = TwoStages(LEAD_TIME, POLICY)
"""The wait of an order: its lead time, and after that the date that the policy gave it."""
ON_TRIP = TwoStages(TRAVEL, WORK)
"""The time of a team from a vessel: its trip out, and then its work."""


class WorkDelay(Delay):
    """The time of a land crew on a job: work, nights and storms.

    A stormy night counts as night, since no one would have worked then.
    """

    def __init__(self, calendar: WorkCalendar) -> None:
        self._calendar = calendar

    def split(self, since: Floats, changes_at: Floats, until: Floats) -> Split:
        both = self._calendar.shifts, self._calendar.stretches
        on_shift, worked = (spans.elapsed(until) - spans.elapsed(since) for spans in both)
        return {WORK: worked, WEATHER: on_shift - worked, SHIFT: until - since - on_shift}


class QueueDelay(Delay):
    """The wait of the jobs in one queue.

    It keeps the times at which its pool held it up, so that a change of cause touches no job.
    """

    held_for = CREW
    """The cause of a wait while it is held up."""

    def __init__(self, calendar: WorkCalendar) -> None:
        self.calendar, self._is_held_up = calendar, False
        self._changes: list[Seconds] = []
        """When it was held up, when that ended, and so on."""

    def set_held_up(self, now: Seconds, is_held_up: bool) -> None:
        if is_held_up != self._is_held_up:
            self._is_held_up = is_held_up
            self._changes.append(now)

    def split(self, since: Floats, changes_at: Floats, until: Floats) -> Split:
        """While it is not held up, the calendar gives the cause."""
        changes, times = np.array([0.0, *self._changes]), np.append(since, until)
        last = np.searchsorted(changes, times, "right") - 1
        is_free, free = np.arange(len(changes)) % 2 == 0, {}
        for cause, clock in self._clocks(np.append(changes, times)).items():
            at_change, at_time = clock[: len(changes)], clock[len(changes) :]
            before = np.append(0.0, np.cumsum(np.diff(at_change) * is_free[:-1]))
            total = before[last] + (at_time - at_change[last]) * is_free[last]
            free[cause] = total[len(since) :] - total[: len(since)]
        return free | {self.held_for: until - since - sum(free.values())}

    def _clocks(self, times: Floats) -> Split:
        """By cause, the wait up to each of `times` of a queue that is never held up."""
        on_shift = self.calendar.shifts.elapsed(times)
        return {WEATHER: on_shift, SHIFT: times - on_shift}


class DowntimeLog:
    """The turbines' downtime by month and cause.

    Stretches are only noted as they end, and are split many at a time, which is far less work.
    `edges` are the times at which the run's `months` begin. No stretch may cross one.
    """

    def __init__(self, months: Ints, edges: Floats) -> None:
        self._months, self._edges = months, edges
        self.noted: dict[Delay, list[float]] = defaultdict(list)
        """Four numbers for each stretch: those for `Delay.split`, and if the turbine had failed."""
        self._seconds = np.zeros((12, 2, len(CAUSES)))

    def settle(self) -> Floats:
        """The seconds so far by calendar month, by whether the turbine had failed, and by cause."""
        while self.noted:
            delay, numbers = self.noted.popitem()
            since, changes_at, until, failed = np.fromiter(numbers, np.float64).reshape(-1, 4).T
            month = self._months[np.searchsorted(self._edges, since, "right") - 1]
            cell = 2 * month + failed.astype(np.int64)
            for cause, seconds in delay.split(since, changes_at, until).items():
                self._seconds[..., cause] += np.bincount(cell, seconds, 24).reshape(12, 2)
        return self._seconds

    def settle_if_long(self) -> None:
        if sum(map(len, self.noted.values())) > _MOST_NOTED:
            self.settle()
