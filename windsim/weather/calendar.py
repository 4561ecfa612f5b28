"""When work can be done: inside the shift, and inside the weather limits.

All times are the engine's seconds.
"""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from windsim.arrays import Floats
from windsim.scenario.units import DAY
from windsim.weather.climate import Conditions, Limits


@dataclass(frozen=True)
class Shift:
    """A daily shift, which opens `opens` seconds into the run and lasts `length` seconds."""

    opens: float = 0.0
    length: float = DAY

    def elapsed(self, time: float) -> float:
        """The seconds on shift from the first opening to `time`: a clock that stops off shift."""
        days, rest = divmod(time - self.opens, DAY)
        return days * self.length + (rest if rest < self.length else self.length)

    def elapsed_at_each(self, times: Floats) -> Floats:
        days, rest = np.divmod(times - self.opens, DAY)
        return np.asarray(days * self.length + np.minimum(rest, self.length))

    def between(self, start: float, end: float) -> float:
        """The seconds on shift from `start` to `end`."""
        length = self.length
        first, early = divmod(start - self.opens, DAY)
        last, late = divmod(end - self.opens, DAY)
        whole = (last - first) * length
        return whole + (late if late < length else length) - (early if early < length else length)

    def closes(self, time: float) -> float:
        """The end of the shift that `time` falls in; `time` itself if it falls in none."""
        if self.length == DAY:
            return math.inf
        left = self.length - (time - self.opens) % DAY
        return time + left if left > 0 else time

    def reaches(self, elapsed: float) -> float:
        """The first time with so many seconds `elapsed`: between two shifts, the earlier's end."""
        days, rest = divmod(elapsed, self.length)
        return self.opens + days * DAY + (rest or self.length - DAY)

    def leaves(self, elapsed: float) -> float:
        """The last time with so many seconds `elapsed`: between two shifts, the later's opening."""
        days, rest = divmod(elapsed, self.length)
        return self.opens + days * DAY + rest


@dataclass(frozen=True)
class Roster(Shift):
    """A daily shift that is not worked on some days. `days_off` has a byte for each day.

    The first is for the shift that `opens`, which is before the run does. After the last there is
    no work.
    """

    days_off: bytes = b""

    def elapsed(self, time: float) -> float:
        day, rest = divmod(time - self.opens, DAY)
        index = min(int(day), len(self.days_off) - 1)
        today = 0.0 if self.days_off[index] or day > index else min(rest, self.length)
        return self._worked_before[index + (day > index)] * self.length + today

    def elapsed_at_each(self, times: Floats) -> Floats:
        return np.array(list(map(self.elapsed, times.tolist())))

    def between(self, start: float, end: float) -> float:
        return self.elapsed(end) - self.elapsed(start)

    def closes(self, time: float) -> float:
        day = int((time - self.opens) // DAY)
        if day >= len(self.days_off) or self.days_off[day]:
            return time
        if self.length < DAY:
            return Shift.closes(self, time)
        next_off = self.days_off.find(1, day)
        return self.opens + DAY * (next_off if next_off >= 0 else len(self.days_off))

    def reaches(self, elapsed: float) -> float:
        days, rest = divmod(elapsed, self.length)
        return self.leaves(elapsed) if rest or not days else self._opening(days - 1) + self.length

    def leaves(self, elapsed: float) -> float:
        days, rest = divmod(elapsed, self.length)
        return self._opening(days) + rest

    def _opening(self, worked_days: float) -> float:
        day = bisect_right(self._worked_before, worked_days) - 1
        return self.opens + day * DAY if day < len(self.days_off) else math.inf

    @cached_property
    def _worked_before(self) -> list[int]:
        return [0, *accumulate(not is_off for is_off in self.days_off)]


class WorkCalendar:
    """The weather windows of one run, for one shift and one set of weather limits.

    It keeps a running count of workable seconds at each spell of fair weather, so that the end of
    any piece of work is found by bisection.
    """

    def __init__(
        self, conditions: Conditions, limits: Limits, shift: Shift, beyond: float = 0.0
    ) -> None:
        """Weather that is fair at its end is taken to stay so for `beyond` seconds."""
        self.shift = shift
        changes = np.flatnonzero(np.diff(conditions.allow(limits), prepend=False, append=False))
        edges = changes.astype(np.float64) * conditions.step
        if len(edges) and changes[-1] == len(conditions.wind):
            edges[-1] += beyond
        on_shift = shift.elapsed_at_each(edges)
        # Lists, since single values are faster to find in them than in arrays.
        self._starts: list[float] = edges[::2].tolist()
        self._ends: list[float] = edges[1::2].tolist()
        self._on_shift: list[float] = on_shift[::2].tolist()
        self._before: list[float] = [0.0, *np.cumsum(on_shift[1::2] - on_shift[::2]).tolist()]

    def workable(self, time: float) -> float:
        """Workable seconds from the start of the run."""
        spell = bisect_right(self._starts, time) - 1
        if spell < 0:
            return 0.0
        if time >= self._ends[spell]:
            return self._before[spell + 1]
        return self._before[spell] + self.shift.elapsed(time) - self._on_shift[spell]

    def opens(self, time: float) -> float:
        """The first workable moment from `time` on; infinite if the run has none."""
        done = self.workable(time)
        spell = bisect_right(self._before, done) - 1
        if spell == len(self._starts):
            return math.inf
        moment = self.shift.leaves(self._on_shift[spell] + done - self._before[spell])
        return moment if moment > self._starts[spell] else self._starts[spell]

    def closes(self, time: float) -> float:
        """The end of the unbroken workable stretch that `time` falls in; else `time` itself."""
        spell = bisect_right(self._starts, time) - 1
        if spell < 0 or (ends := self._ends[spell]) <= time:
            return time
        closes = self.shift.closes(time)
        return closes if closes < ends else ends

    def window(self, time: float, length: float) -> tuple[float, float]:
        """The start and end of the first weather window from `time` on that lasts `length`."""
        while (time := self.opens(time)) < math.inf:
            if (closes := self.closes(time)) - time >= length:
                return time, closes
            time = closes
        return math.inf, math.inf

    def finish(self, start: float, work: float) -> float:
        """When `work` seconds of work, begun at `start`, are done; infinite if not in the run."""
        if not work:
            return self.opens(start)
        done = self.workable(start) + work
        spell = bisect_left(self._before, done) - 1
        if spell == len(self._starts):
            return math.inf
        return self.shift.reaches(self._on_shift[spell] + done - self._before[spell])
