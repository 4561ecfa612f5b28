"""Calls and releases the vessels that are chartered on demand."""

import math
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count

from windsim.engine.core.atomic import OutputPort
from windsim.engine.core.jobs import ASSIGNED, CLOSED, Backlog, Job
from windsim.engine.logistics.demand import Demand
from windsim.engine.logistics.vessel import Vessel
from windsim.scenario.logistics import OnDemand
from windsim.scenario.units import Seconds, seconds


def jobs_to_call(charter: OnDemand) -> float:
    """How many jobs call one vessel. It is infinite if only downtime does."""
    return charter.after_jobs or (math.inf if charter.after_downtime else 1)


class Charterer:
    """What calls and releases the vessels of one kind that are chartered on demand.

    A job counts towards a call from one mobilisation before it will be ready, so that the vessel
    arrives just in time.
    """

    def __init__(
        self,
        kind: str,
        charter: OnDemand,
        vessels: Sequence[Vessel],
        backlog: Backlog,
        demand: Demand,
    ) -> None:
        self.released: OutputPort[Vessel] = OutputPort()
        self._kind, self._charter, self._vessels = kind, charter, vessels
        self._backlog, self._demand = backlog, demand
        self._coming: list[tuple[float, int, Job]] = []
        """A heap of jobs, by the time from which they will count."""
        self._entries = count()
        self._jobs: set[Job] = set()
        """Those that count."""
        self._jobs_for_one = jobs_to_call(charter)

    @property
    def has_jobs(self) -> bool:
        return bool(self._jobs)

    def on_order(self, job: Job) -> None:
        counts_from = max(job.ready_at, job.spare_due_by) - seconds(self._charter.mobilisation)
        heappush(self._coming, (counts_from, next(self._entries), job))

    def on_close(self, job: Job) -> None:
        self._jobs.discard(job)

    def review(self, now: Seconds) -> float:
        """Releases and calls vessels, and returns when the next job will begin to count."""
        while self._coming and self._coming[0][0] <= now:
            job = heappop(self._coming)[2]
            if job.stage != CLOSED:
                self._jobs.add(job)
        self._release(now)
        if self._jobs:
            self._call(now)
        return self._coming[0][0] if self._coming else math.inf

    def _release(self, now: Seconds) -> None:
        """A vessel that has served its length stays only while there is a job for it."""
        for vessel in self._vessels:
            if vessel.hire.has_served_length and not vessel.is_out:
                on_hire = sum(other.hire.is_on for other in self._vessels)
                if not self._backlog.jobs or on_hire > len(self._jobs):
                    vessel.hire.release(now)
                    self.released.send(vessel)

    def _call(self, now: Seconds) -> None:
        """No vessel is called for work that has begun, since the one that began it stays."""
        hires = [vessel.hire for vessel in self._vessels]
        idle = [hire for hire in hires if not (hire.is_on or hire.is_mobilising)]
        engaged = len(hires) - len(idle)
        wanted = int(len(self._jobs) // self._jobs_for_one)
        if not wanted and not engaged:
            wanted = not self._is_worth_waiting()
        if idle and wanted > engaged:
            unbegun = sum(job.stage < ASSIGNED for job in self._jobs)
            unserved = max(unbegun - sum(hire.is_mobilising for hire in hires), 0)
            for hire in idle[: min(wanted - engaged, unserved)]:
                hire.call(now, self._charter)

    def _is_worth_waiting(self) -> bool:
        """Whether the threshold is not met yet, but could still be."""
        level, demand = self._charter.after_downtime, self._demand
        if level and demand.share_down() >= level:
            return False
        needed = self._jobs_for_one - len(self._jobs)
        if level and level <= demand.share_stoppable:
            needed = 1
        return needed < math.inf and demand.could_bring(needed, self._kind, self._jobs)
