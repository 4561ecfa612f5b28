"""Visits: deployments to a site, each billed once."""

import math
from collections.abc import Iterable

from windsim.arrays import Floats
from windsim.engine.core.jobs import Job, JobQueue
from windsim.engine.core.ledger import Ledger
from windsim.engine.logistics.crew_pool import CrewPool
from windsim.scenario.units import DAY, Seconds

# A crew stands by through nights and storms, but not for a window that is further off than this.
STANDBY = 14 * DAY


class Visits:
    """The record of which sites have a visit open.

    A visit begins when work starts at a site, and lasts while work is under way there or a crew
    stands by for a job that is ready. Jobs that need no visit play no part.
    """

    def __init__(self, cost: Floats, pools: Iterable[CrewPool], ledger: Ledger) -> None:
        self._cost: list[float] = cost.tolist()
        self._ledger = ledger
        self._under_way: list[set[Job]] = [set() for _ in cost]
        self._queues: list[list[tuple[CrewPool, JobQueue]]] = [[] for _ in cost]
        for pool in pools:
            for queue in pool.queues:
                self._queues[queue.site].append((pool, queue))
        self._open: tuple[int, ...] = ()

    def crew_sets_out(self, job: Job) -> None:
        if job.task.needs_visit:
            self._under_way[job.task.queue.site].add(job)

    def crew_leaves(self, job: Job) -> bool:
        """Whether that was the last work under way at its site."""
        jobs = self._under_way[job.task.queue.site]
        jobs.discard(job)
        return not jobs and job.task.needs_visit

    def work_starts(self, now: Seconds, job: Job) -> None:
        site = job.task.queue.site
        if site not in self._open and job.task.needs_visit:
            self._open += (site,)
            self._ledger.visit(now, site, self._cost[site])

    def end_idle(self, now: Seconds) -> float:
        """Ends the visits that nothing keeps open, and returns when to look again."""
        review = math.inf
        for site in self._open:
            if self._under_way[site]:
                continue
            if (until := self._standby_until(now, site)) is None:
                self._open = tuple(other for other in self._open if other != site)
                self._ledger.log(now, "visit_end", site)
            elif until < review:
                review = until
        return review

    def _standby_until(self, now: Seconds, site: int) -> float | None:
        """The end of the window for which a crew stands by, if any does."""
        for pool, queue in self._queues[site]:
            if queue.needing_visit and (chance := pool.next_chance(now, queue))[0] <= now + STANDBY:
                return chance[1]
        return None
