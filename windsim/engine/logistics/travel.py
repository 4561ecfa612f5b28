"""Crews that take time to move between sites."""

import math
from collections.abc import Sequence

from windsim.engine.core.downtime import CREW
from windsim.engine.core.jobs import Job
from windsim.engine.logistics.land_crews import Crew, Shared, Yard
from windsim.scenario import logistics


class Roads(Yard):
    """Crews that travel. One works where it is before it goes anywhere else."""

    def __init__(
        self, shared: Shared, name: str, terms: logistics.Crew, seconds: Sequence[Sequence[float]]
    ) -> None:
        super().__init__(shared, name, terms.count, terms.day_rate)
        self._seconds = seconds
        for _ in range(terms.count):
            self.hire()

    def serve(self, now: float) -> float:
        opens = {queue: queue.calendar.opens(now) for queue in self.queues if queue.size}
        workable = [queue for queue, time in opens.items() if time <= now]
        for is_local in (True, False):
            while found := self._pairing(
                now, [q.first()[1] for q in self.manned(workable)], is_local
            ):
                self.take(found[1]).begin(now, found[0])
        self._send(now)
        self.is_short = any(queue.team for queue in opens)
        for queue in self.queues:
            is_manned = any(crew.site in (queue.site, None) for crew in self.free)
            queue.blame(now, CREW if queue in workable or not is_manned else None)
        return min((time for time in opens.values() if time > now), default=math.inf)

    def _is_at_hand(self, site: int) -> bool:
        return any(crew.site in (site, None) for crew in self.crews)

    def _pairing(self, now: float, jobs: list[Job], is_local: bool) -> tuple[Job, Crew] | None:
        for job in sorted(jobs, key=lambda job: (job.priority, job.ready, job.number)):
            for crew in reversed(self.free):
                is_there = crew.site == job.work.queue.site
                if is_there if is_local else self._arrival(crew, job) <= now:
                    return job, crew
        return None

    def _arrival(self, crew: Crew, job: Job) -> float:
        """An idle crew sets out in time for work that was ordered ahead."""
        if crew.site is None:
            return -math.inf
        return max(crew.free_since, job.ordered) + self._seconds[crew.site][job.work.queue.site]

    def _send(self, now: float) -> None:
        waiting = [queue for queue in self.queues if queue.size]
        short = dict.fromkeys((queue.site for queue in waiting), 0)
        for queue in waiting:
            short[queue.site] += queue.size
        spare, free = [], set(self.free)
        for crew in self.crews:
            if crew.job is None and crew.site is not None and short.get(crew.site, 0) > 0:
                short[crew.site] -= 1
            elif crew in free:
                spare.append(crew)
        for queue in sorted(waiting, key=lambda queue: queue.first()[0]):
            job = queue.first()[1]
            spare.sort(key=lambda crew: -self._arrival(crew, job))
            while spare and short[queue.site] > 0:
                short[queue.site] -= 1
                crew = self.take(spare.pop())
                crew.travel(queue.site, max(self._arrival(crew, job), now))
