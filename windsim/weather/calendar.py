"""When work can be done: inside the shift, and inside the weather limits.

All times are the engine's seconds.
"""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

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
        return days * self.length + min(rest, self.length)

    def between(self, start: float, end: float) -> float:
        """The seconds on shift from `start` to `end`."""
        length = self.length
        first, early = divmod(start - self.opens, DAY)
        last, late = divmod(end - self.opens, DAY)
        whole = (last - first) * length
        return whole + (late if late < length else length) - (early if early < length else length)

    def closes(self, time: float) -> float:
        """The end of the shift that `time` falls in; `time` itself if it falls in none."""
        rest = (time - self.opens) % DAY
        return math.inf if self.length == DAY else time + max(self.length - rest, 0.0)

    def is_over(self, time: float) -> bool:
        return self.closes(time) == time

    def reaches(self, elapsed: float) -> float:
        """The first time with so many seconds `elapsed`: between two shifts, the earlier's end."""
        days, rest = divmod(elapsed, self.length)
        return self.opens + days * DAY + (rest or self.length - DAY)

    def leaves(self, elapsed: float) -> float:
        """The last time with so many seconds `elapsed`: between two shifts, the later's opening."""
        days, rest = divmod(elapsed, self.length)
        return self.opens + days * DAY + rest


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
        edges: list[float] = (changes * conditions.step).tolist()
        if edges and changes[-1] == len(conditions.wind):
            edges[-1] += beyond
        self._starts, self._ends = edges[::2], edges[1::2]
        self._on_shift = [shift.elapsed(start) for start in self._starts]
        spells = zip(self._on_shift, self._ends, strict=True)
        lengths = (shift.elapsed(end) - began for began, end in spells)
        self._before = list(accumulate(lengths, initial=0.0))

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
        return max(moment, self._starts[spell])

    def closes(self, time: float) -> float:
        """The end of the unbroken workable stretch that `time` falls in; else `time` itself."""
        spell = bisect_right(self._starts, time) - 1
        return time if spell < 0 else max(min(self._ends[spell], self.shift.closes(time)), time)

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
