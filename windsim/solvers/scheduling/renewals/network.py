"""A unit's schedule as a path through the periods, and the shortest paths when labour is charged.

A maintained unit is as good as new, so all units of one kind share one network from then on.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from windsim.arrays import Floats, Ints

Schedules = list[list[int]]


class ShortestPaths(NamedTuple):
    """Each unit's shortest path, at one charge for labour in each period: its dual value."""

    start: Floats
    """(kinds, T): the extra cost of a start, and the charge for its labour."""
    onward: Floats
    """(kinds, T): the least cost from a start to the end of the horizon, that start included."""
    best: Floats
    """(U,): the cost of each unit's cheapest schedule."""
    bound: float
    """Those costs less the charge for all the labour there is: no plan costs less."""


@dataclass(frozen=True, eq=False)
class RenewalNetwork:
    """A `RenewalProblem` whose like units are merged into kinds.

    `first`, `later` and `kind` have a row for each unit; the rest, for each kind.
    """

    first: Floats
    later: Floats
    kind: Ints
    again: Floats
    last: Floats
    extra: Floats
    duration: Ints
    labour: Floats

    @cached_property
    def unlimited(self) -> ShortestPaths:
        """The shortest paths if labour were unlimited, and so free."""
        return self.paths(np.zeros(len(self.labour)))

    def paths(self, labour_dual: Floats) -> ShortestPaths:
        periods = len(labour_dual)
        paid = np.append(0, np.cumsum(labour_dual))
        ends = np.minimum(np.arange(periods) + self.duration[:, None], periods)
        start = self.extra + paid[ends] - paid[:-1]
        onward = start + self.last
        for period in range(periods - 2, -1, -1):
            further = (self.again[:, 1 : periods - period] + onward[:, period + 1 :]).min(axis=1)
            onward[:, period] = start[:, period] + np.minimum(further, self.last[:, period])
        best = np.minimum((self.first + onward[self.kind]).min(axis=1), self.later)
        bound = best.sum() - labour_dual[labour_dual > 0] @ self.labour[labour_dual > 0]
        return ShortestPaths(start, onward, best, float(bound))

    def own_best(self) -> Schedules:
        """Each unit's cheapest schedule, whatever the labour."""
        onward = self.unlimited.onward
        schedules: Schedules = []
        for unit, kind in enumerate(self.kind.tolist()):
            starts: list[int] = []
            period, ahead, stop = 0, self.first[unit] + onward[kind], self.later[unit]
            while ahead.min() < stop:
                period += int(ahead.argmin())
                starts.append(period)
                ahead = self.again[kind, : len(self.labour) - period] + onward[kind, period:]
                stop = self.last[kind, period]
            schedules.append(starts)
        return schedules

    def fits(self, schedules: Schedules) -> bool:
        """Whether there is labour enough for these schedules."""
        busy = np.zeros(len(self.labour))
        for starts, duration in zip(schedules, self.duration[self.kind].tolist(), strict=True):
            for start in starts:
                busy[start : start + duration] += 1
        return bool((busy <= self.labour).all())

    def cost_of(self, schedules: Schedules) -> float:
        total = 0.0
        for unit, (starts, kind) in enumerate(zip(schedules, self.kind, strict=True)):
            if not starts:
                total += self.later[unit]
                continue
            total += self.first[unit, starts[0]] + self.last[kind, starts[-1]]
            total += sum(self.again[kind, after - before] for before, after in pairwise(starts))
            total += sum(self.extra[kind, start] for start in starts)
        return float(total)
