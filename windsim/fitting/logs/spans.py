"""Spans of time on many turbines at once.

The turbines' clocks are laid end to end on one axis, so that one sort serves them all.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsim.arrays import Floats, Ints

# The seconds of the axis that each turbine has, and where 1970 lies in them.
_STRIDE, _ZERO = 2.0**37, 2.0**34


def on_axis(unit: Ints, seconds: Floats | float) -> Floats:
    return np.asarray(unit * _STRIDE + _ZERO + seconds, np.float64)


def unit_at(place: Floats) -> Ints:
    return (place // _STRIDE).astype(np.int64)


def seconds_at(place: Floats) -> Floats:
    return place % _STRIDE - _ZERO


@dataclass(frozen=True)
class Spans:
    """Spans that are in order, and neither overlap nor touch.

    Each is a merger of some given ones, and `firsts` is the index of the earliest of those.
    """

    start: Floats
    end: Floats
    firsts: Ints

    @classmethod
    def merging(cls, start: Floats, end: Floats) -> "Spans":
        """Of those that start together, the longest counts as the earliest."""
        order = np.lexsort((-end, start))
        start, reach = start[order], np.maximum.accumulate(end[order])
        is_new = np.ones(len(start), bool)
        is_new[1:] = start[1:] > reach[:-1]
        return cls(start[is_new], reach[np.roll(is_new, -1)], order[is_new])

    def covered_by(self, place: Floats) -> Floats:
        """The seconds that these spans cover, up to each place."""
        if not len(self.start):
            return np.zeros(len(place))
        last = (self.start.searchsorted(place, "right") - 1).clip(0)
        within = (place - self.start[last]).clip(0, self.end[last] - self.start[last])
        return np.asarray(self._before[last] + within)

    def overlap(self, start: Floats, end: Floats) -> Floats:
        return self.covered_by(end) - self.covered_by(start)

    def around(self, place: Floats) -> Ints:
        """The index of the span that holds each place, ends included; −1 if none does."""
        last = self.start.searchsorted(place, "right") - 1
        return np.where((last >= 0) & (place <= self.end[last]), last, -1)

    @cached_property
    def _before(self) -> Floats:
        lengths = self.end - self.start
        return np.cumsum(lengths) - lengths
