"""Sets of stretches of time, such as a run's shifts or its spells of fair weather."""

from typing import NamedTuple

import numpy as np

from windsim.arrays import Flags, Floats


class Spans(NamedTuple):
    """Stretches of time that are in order and do not overlap. Each holds its start, not its end."""

    starts: Floats
    ends: Floats

    def elapsed(self, times: Floats) -> Floats:
        """The seconds within them before each of `times`."""
        begun = np.searchsorted(self.starts, times, "right")
        whole = np.append(0.0, np.cumsum(self.ends - self.starts))[begun]
        return np.asarray(whole - np.maximum(np.append(-np.inf, self.ends)[begun] - times, 0))

    def where(self, kept: Flags) -> "Spans":
        return Spans(self.starts[kept], self.ends[kept])

    def joined(self) -> "Spans":
        """With any that touch made into one."""
        starts, ends = self
        return Spans(np.setdiff1d(starts, ends, True), np.setdiff1d(ends, starts, True))

    def within(self, other: "Spans") -> "Spans":
        """The time that is in both."""
        first = np.searchsorted(other.ends, self.starts, "right")
        counts = np.searchsorted(other.starts, self.ends, "left") - first
        own = np.repeat(np.arange(len(counts)), counts)
        theirs = np.arange(len(own)) + (first + counts - np.cumsum(counts))[own]
        starts = np.maximum(self.starts[own], other.starts[theirs])
        return Spans(starts, np.minimum(self.ends[own], other.ends[theirs]))
