"""Calls and releases the vessels that are chartered on demand."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count

from windsim.engine.core.atomic import OutputPort
from windsim.engine.core.jobs import ASSIGNED, CLOSED, ORDERED, STARTED, Backlog, Job
from windsim.engine.logistics.demand import Demand
from windsim.engine.logistics.vessel import Vessel
from windsim.scenario.logistics import OnDemand
from windsim.scenario.units import Seconds, seconds


class Charterer:
    """What calls and releases the vessels of one kind that are chartered on demand.

    A job counts towards a call from one mobilisation before it will be ready, so that the vessel
    arrives just in time. None is called to arrive while its kind is `closed`, or is kept on then.
    """

    def __init__(
        self,
        kind: str,
        charter: OnDemand,
        vessels: Sequence[Vessel],
        backlog: Backlog,
        demand: Demand,
        closed: Sequence[tuple[Seconds, Seconds]],
    ) -> None:
        self._closed, self._reopenings = closed, [ends for _, ends in closed]
        self.released: OutputPort[Vessel] = OutputPort()
        self._kind, self._charter, self._vessels = kind, charter, vessels
        self._backlog, self._demand = backlog, demand
        self._coming: list[tuple[float, int, Job]] = []
        """A heap of jobs, by the time from which they will count."""
        self._entries = count()
        self._jobs: set[Job] = set()
        """Those that count."""
        self._jobs_for_one = charter.jobs_to_call

    @property
    def has_jobs(self) -> bool:
        return bool(self._jobs)

    def on_order(self, job: Job) -> None:
        counts_from = job.due_at - seconds(self._charter.mobilisation)
        heappush(self._coming, (counts_from, next(self._entries), job))

    def on_close(self, job: Job) -> None:
        self._jobs.discard(job)

    def review(self, now: Seconds) -> float:
        """Releases and calls vessels, and returns when the next job will begin to count."""
        while self._coming and self._coming[0][0] <= now:
            job = heappop(self._coming)[2]
            if job.stage != CLOSED and not job.is_parked and job.task.queue.crew == self._kind:
                self._jobs.add(job)
        self._release(now)
        next_time = self._coming[0][0] if self._coming else math.inf
        if not self._jobs:
            return next_time
        mobilisation = seconds(self._charter.mobilisation)
        closes, reopens = self._next_closure(now + mobilisation)
        if closes > now + mobilisation:
            self._call(now)
        else:
            next_time = min(next_time, reopens - mobilisation)
        return min([next_time, *(time for time in self._next_closure(now) if time > now)])

    def _next_closure(self, time: Seconds) -> tuple[Seconds, Seconds]:
        """The start and the end of the first closed season that is not over by then."""
        index = bisect_right(self._reopenings, time)
        return self._closed[index] if index < len(self._closed) else (math.inf, math.inf)

    def _release(self, now: Seconds) -> None:
        """A vessel that has served its length stays only while there is a job for it."""
        for vessel in self._vessels:
            if vessel.is_out or not vessel.hire.has_served_length:
                continue
            if not self._is_needed(now, vessel) or self._next_closure(now)[0] <= now:
                vessel.hire.release(now)
                self.released.send(vessel)

    def _is_needed(self, now: Seconds, vessel: Vessel) -> bool:
        on_hire = [other.hire for other in self._vessels if other.hire.is_on]
        if not vessel.hire.is_finishing:
            # A tow that is due joins its queue only once its port has had its turn.
            due = (
                job.stage == ORDERED and job.has_spare and job.ready_at == now for job in self._jobs
            )
            return (self._backlog.jobs > 0 or any(due)) and len(on_hire) <= len(self._jobs)
        begun = [job for job in self._jobs if job.stage == STARTED]
        is_relieved = not all(hire.is_finishing for hire in on_hire)
        return any(job.rank for job in begun) and len(on_hire) <= len(begun) and not is_relieved

    def _call(self, now: Seconds) -> None:
        """No further vessel is called for work that has begun: the one that began it stays."""
        hires = [vessel.hire for vessel in self._vessels]
        idle = [hire for hire in hires if not (hire.is_on or hire.is_mobilising)]
        engaged = len(hires) - len(idle)
        wanted = int(len(self._jobs) // self._jobs_for_one)
        if not wanted and not engaged:
            is_begun = any(job.stage >= ASSIGNED for job in self._jobs)
            wanted = 1 if is_begun or not self._is_worth_waiting() else 0
        if idle and wanted > engaged:
            unbegun = sum(job.stage < ASSIGNED for job in self._jobs)
            # Work whose vessel has left, as at a closed season, needs one even if it has begun.
            least = 0 if engaged else 1
            unserved = max(unbegun - sum(hire.is_mobilising for hire in hires), least)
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
