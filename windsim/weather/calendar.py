"""When work can be done: inside the shift, and inside the weather limits.

All times are the engine's seconds.
"""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass

import numpy as np

from windsim.arrays import Floats
from windsim.scenario.units import DAY, HOUR
from windsim.weather.climate import Conditions, Limits
from windsim.weather.spans import Spans


@dataclass(frozen=True)
class Shift:
    """A daily shift, which opens `opens` seconds into the run and lasts `length` seconds."""

    opens: float = 0.0
    length: float = DAY

    def spans(self, since: float, until: float) -> Spans:
        """The time on shift, from `since` to `until` at least."""
        first, last = ((time - self.opens) // DAY for time in (since, until))
        opens = self.opens + DAY * np.arange(first, last + 2)
        return Spans(opens, opens + self.length).joined()

    def in_each_hour(self, since: float, hours: int) -> Floats:
        """The seconds on shift in each of these hours."""
        times = since + np.arange(hours + 1.0) * HOUR
        return np.diff(self.spans(since, times[-1]).elapsed(times))


@dataclass(frozen=True)
class Roster(Shift):
    """A daily shift that is not worked on some days. `days_off` has a byte for each day.

    The first is for the shift that `opens`, which is before the run does. After the last there is
    no work.
    """

    days_off: bytes = b""

    def spans(self, since: float, until: float) -> Spans:
        opens = self.opens + DAY * np.flatnonzero(np.frombuffer(self.days_off, np.uint8) == 0)
        return Spans(opens, opens + self.length).joined()


class WorkCalendar:
    """The weather windows of one run, for one shift and one set of weather limits.

    It keeps a running count of workable seconds at each stretch of them, so that the end of any
    piece of work is found by bisection.
    """

    def __init__(
        self, conditions: Conditions, limits: Limits, shift: Shift, beyond: float = 0.0
    ) -> None:
        """Weather that is fair at its end is taken to stay so for `beyond` seconds."""
        changes = np.flatnonzero(np.diff(conditions.allow(limits), prepend=False, append=False))
        edges = changes.astype(np.float64) * conditions.step
        if len(edges) and changes[-1] == len(conditions.wind):
            edges[-1] += beyond
        self.shifts = shift.spans(0.0, len(conditions.wind) * conditions.step + beyond)
        self.stretches = starts, ends = Spans(edges[::2], edges[1::2]).within(self.shifts)
        """Each unbroken stretch of shift and fair weather."""
        # Lists, since single values are faster to find in them than in arrays.
        self._starts: list[float] = [*starts.tolist(), math.inf]
        self._ends: list[float] = ends.tolist()
        self._shift_ends: list[float] = [*self.shifts.ends.tolist(), math.inf]
        self._before: list[float] = [0.0, *np.cumsum(ends - starts).tolist()]

    def next_stretch(self, time: float) -> tuple[float, float]:
        """The first unbroken workable stretch from `time` on; infinite if the run has none."""
        return (opens := self.opens(time)), self.closes(opens)

    def opens(self, time: float) -> float:
        """The first workable moment from `time` on; infinite if the run has none."""
        opens = self._starts[bisect_right(self._ends, time)]
        return opens if opens > time else time

    def closes(self, time: float) -> float:
        """The end of the unbroken workable stretch that `time` falls in; else `time` itself."""
        index = bisect_right(self._ends, time)
        return self._ends[index] if self._starts[index] <= time < math.inf else time

    def shift_closes(self, time: float) -> float:
        """The end of the shift that `time` falls in, or else of the next."""
        return self._shift_ends[bisect_right(self._shift_ends, time)]

    def has_window(self, length: float) -> bool:
        """Whether any stretch lasts this long."""
        return bool((self.stretches.ends - self.stretches.starts >= length).any())

    def finish(self, start: float, work: float) -> float:
        """When `work` seconds of work, begun at `start`, are done; infinite if not in the run."""
        index = bisect_right(self._ends, start)
        opens = self._starts[index]
        if not work or opens == math.inf:
            return opens if opens > start else start
        done = self._before[index] + work + (start - opens if start > opens else 0.0)
        index = bisect_left(self._before, done, index) - 1
        return self._starts[index] + done - self._before[index]
