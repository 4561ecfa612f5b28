"""Recurring service, which every policy gets on the same dates."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from heapq import heappush, heapreplace
from itertools import count

import simpy

from windsim.engine.atomic import Atomic, Phase, Port
from windsim.engine.jobs import Job
from windsim.engine.parts import PartState

# Dates are spread over a month's first half, so that the work can end within it. None is on the
# first, or years of 365.25 days would now and then hold one service too many.
_FIRST_DAY, _DAYS = 2, 14


def due_times(origin: datetime, months: list[int], number: int, turbines: int) -> Iterator[float]:
    """When one of a site's turbines is due, year after year. They are spread over the months."""
    chosen = sorted(set(months))
    index, share = divmod(number * len(chosen) / turbines, 1)
    for year in count(origin.year):
        due = datetime(year, chosen[int(index)], _FIRST_DAY) + timedelta(days=int(share * _DAYS))
        if due >= origin:
            yield (due - origin).total_seconds()


class ServicePlan(Atomic):
    """Its own event is the next order, which goes out one lead time before the service is due."""

    phase = Phase.DECISIONS

    def __init__(self, env: simpy.Environment) -> None:
        super().__init__(env)
        self.due: Port[tuple[PartState, float]] = Port()
        self._next: list[tuple[float, int, float, PartState, Iterator[float]]] = []
        self._owed: dict[PartState, int] = {}

    def add(self, slot: PartState, times: Iterator[float]) -> None:
        heappush(self._next, self._entry(slot, times))
        self._owed[slot] = 0
        self.expire_at(max(self._next[0][0], self.env.now))

    def expire(self, now: float) -> None:
        while self._next[0][0] <= now:
            _, _, due, slot, times = self._next[0]
            heapreplace(self._next, self._entry(slot, times))
            if slot.job is None:
                self.due.send((slot, due))
            else:
                self._owed[slot] += 1
        self.expire_at(self._next[0][0])

    def on_job_finished(self, job: Job) -> None:
        """A service that fell due while last year's was still open follows it."""
        if self._owed.get(job.part):
            self._owed[job.part] -= 1
            self.due.send((job.part, self.env.now))

    @staticmethod
    def _entry(
        slot: PartState, times: Iterator[float]
    ) -> tuple[float, int, float, PartState, Iterator[float]]:
        due = next(times)
        return due - slot.works.levels[""].notice, slot.index, due, slot, times
