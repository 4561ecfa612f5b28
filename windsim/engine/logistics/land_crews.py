"""Land crews, which do one job at a time and stay on it until it is done."""

import math
from collections.abc import Sequence

from windsim.engine.core.atomic import AtomicModel, Phase
from windsim.engine.core.jobs import BY_FIRST_JOB, CLOSED, STARTED, Job, JobQueue
from windsim.engine.logistics.crew_pool import CrewPool, RunContext
from windsim.scenario.logistics import Crew
from windsim.scenario.units import DAY, Seconds


class LandCrew(AtomicModel):
    """One crew that needs no vessel. It is free, travelling, or on a job.

    Its timer marks its arrival at a site, a pause or a restart of its work, or its job's end.
    """

    phase = Phase.FINISHED_WORK

    def __init__(self, pool: "LandCrewPool", name: str) -> None:
        super().__init__(pool.env)
        self.pool = pool
        self.name = name
        self.job: Job | None = None
        self.site: int | None = None
        self.free_since: Seconds = 0.0
        self._billed_to: Seconds = 0.0
        self._is_paused = False

    def travel(self, site: int, arrival: Seconds) -> None:
        self.site = site
        self.timer.set(arrival)

    def begin(self, now: Seconds, job: Job) -> None:
        job.task.queue.remove(job)
        if job.task.others:
            self.pool.claimed.send((job, self.pool))
        queue = job.task.queue
        self.pool.technicians.free -= queue.technicians
        self.job, self.site, self._billed_to = job, queue.site, now
        job.worker, job.delay = self, queue.work_delay
        if job.stage == STARTED:  # a vessel has left it unfinished
            self.pool.assigned.send(job)
            self.pool.resumed.send((job, self.name))
        else:
            self.pool.started.send((job, self.name))
        self._work(now, job)

    def on_timer(self, now: Seconds) -> None:
        job = self.job
        if job is None or job.stage == CLOSED or not job.work_left:
            self._come_free(now)
        elif self._is_paused:
            self.pool.resumed.send((job, self.name))
            self._work(now, job)
        else:
            self._is_paused = True
            self.pool.paused.send((job, self.name))
            self.timer.set(job.task.queue.calendar.opens(now))

    def accrue(self, now: Seconds) -> float:
        """Bills the day rate up to now, and returns that cost."""
        if self.job is None or not self.pool.day_rate:
            return 0.0
        cost = self.pool.day_rate * (now - self._billed_to) / DAY
        cost = self.pool.ledger.bill_steady(self._billed_to, now, "crews", cost)
        self.job.task.account.crew_cost += cost
        self._billed_to = now
        return cost

    def _work(self, now: Seconds, job: Job) -> None:
        """Works to the job's end. A pause is an event only if the turbine restarts in it."""
        calendar, self._is_paused = job.task.queue.calendar, False
        if job.task.restarts_in_pauses and (closes := calendar.closes(now)) < now + job.work_left:
            job.work_left -= closes - now
            self.timer.set(closes)
        else:
            self.timer.set(calendar.finish(now, job.work_left))
            job.work_left = 0.0

    def _come_free(self, now: Seconds) -> None:
        pool, job, cost = self.pool, self.job, self.accrue(now)
        self.job, self.free_since = None, now
        pool.busy -= 1
        pool.free.append(self)
        pool.technicians.free += job.task.queue.technicians if job else 0
        if job is None or job.stage == CLOSED:  # it has arrived, or the part failed under it
            pool.request_dispatch()
        else:
            pool.ledger.log_job(now, "finish", job, self.name, cost)
            pool.finished.send(job)


class LandCrewPool(CrewPool):
    """The land crews of one kind, which reach any site at once.

    The pool with no name has no limit, and does the tasks that name no crew.
    """

    def __init__(
        self, context: RunContext, name: str = "", count: float = math.inf, day_rate: float = 0.0
    ) -> None:
        super().__init__(context, name, count)
        self.day_rate = day_rate
        self.queues: list[JobQueue] = []
        self.crews: list[LandCrew] = []
        self.free: list[LandCrew] = []

    def serve(self, now: Seconds) -> Seconds:
        next_time = self._start_jobs(now) if self.backlog.jobs else math.inf
        self.lacks_technicians_until = -math.inf
        for queue in self.queues if self.backlog.jobs else ():
            if queue.size:
                if queue.technicians:
                    self.lacks_technicians_until = math.inf
                is_short = queue.technicians > self.technicians.free
                queue.set_held_up(now, is_short or self.busy >= self.count)
        return next_time

    def _start_jobs(self, now: Seconds) -> Seconds:
        """Gives the free crews work, and returns when a queue that cannot be worked on opens."""
        next_time, workable = math.inf, []
        for queue in self.queues if self.busy < self.count else ():
            if not queue.size:
                continue
            if (opens := queue.calendar.opens(now)) <= now:
                workable.append(queue)
            elif opens < next_time:
                next_time = opens
        while workable and self.busy < self.count:
            queue = min(workable, key=BY_FIRST_JOB) if len(workable) > 1 else workable[0]
            has_team = queue.technicians <= self.technicians.free
            if has_team:
                self._take().begin(now, queue.first)
            if not (has_team and queue.size):
                workable.remove(queue)
        return next_time

    def on_close(self, job: Job) -> None:
        if self.backlog.jobs:
            self.request_dispatch()
        elif job.task.queue.technicians:
            self.freed_technicians.send(None)

    def continue_on_turbine(self, now: Seconds, finished: Job, ready: list[Job]) -> None:
        """A crew does all its ready work on a turbine in one stop, even across a night."""
        if finished.task.queue.calendar.opens(now) > now:
            ready = [job for job in ready if not job.task.restarts_in_pauses]
        if ready:
            first = min(ready, key=lambda job: (job.priority, job.number))
            self._take(finished.worker).begin(now, first)

    def next_chance(self, now: Seconds, queue: JobQueue) -> tuple[Seconds, Seconds]:
        if not (self._is_at_hand(queue.site) and self.technicians.suffice(queue)):
            return math.inf, math.inf
        return queue.calendar.next_stretch(now)

    def accrue(self, now: Seconds) -> None:
        for crew in self.crews:
            crew.accrue(now)

    def _is_at_hand(self, site: int) -> bool:
        return self.busy < self.count or any(crew.site == site for crew in self.crews)

    def _with_technicians(self, queues: list[JobQueue]) -> list[JobQueue]:
        return [
            queue for queue in queues if queue.size and queue.technicians <= self.technicians.free
        ]

    def _add_crew(self) -> None:
        """Crews are made when first needed, since a pool may have no limit."""
        self.crews.append(LandCrew(self, f"{self.name} {len(self.crews) + 1}" if self.name else ""))
        self.free.insert(0, self.crews[-1])

    def _take(self, crew: AtomicModel | None = None) -> LandCrew:
        """Makes a free crew busy: this one, or else the last that came free."""
        if not self.free:
            self._add_crew()
        self.busy += 1
        return self.free.pop(self.free.index(crew) if isinstance(crew, LandCrew) else -1)


class TravellingCrewPool(LandCrewPool):
    """Land crews that take time to move between sites. Each works where it is before it moves."""

    def __init__(
        self, context: RunContext, name: str, terms: Crew, travel: Sequence[Sequence[Seconds]]
    ) -> None:
        super().__init__(context, name, terms.count, terms.day_rate)
        self._travel = travel
        for _ in range(terms.count):
            self._add_crew()

    def serve(self, now: Seconds) -> Seconds:
        opens = {queue: queue.calendar.opens(now) for queue in self.queues if queue.size}
        workable = [queue for queue, time in opens.items() if time <= now]
        for is_local in (True, False):
            while pair := self._job_and_crew(now, self._with_technicians(workable), is_local):
                job, crew = pair
                self._take(crew).begin(now, job)
        self._send_idle_crews(now)
        needs_any = any(queue.technicians for queue in opens)
        self.lacks_technicians_until = math.inf if needs_any else -math.inf
        for queue in self.queues:
            has_crew = any(crew.site in (queue.site, None) for crew in self.free)
            queue.set_held_up(now, queue in workable or not has_crew)
        return min((time for time in opens.values() if time > now), default=math.inf)

    def _is_at_hand(self, site: int) -> bool:
        return any(crew.site in (site, None) for crew in self.crews)

    def _job_and_crew(
        self, now: Seconds, queues: list[JobQueue], is_local: bool
    ) -> tuple[Job, LandCrew] | None:
        """The most urgent job that has a free crew at its site, or one that could be by now."""
        jobs = (queue.first for queue in queues)
        for job in sorted(jobs, key=lambda job: (job.priority, job.ready_at, job.number)):
            for crew in reversed(self.free):
                is_there = crew.site == job.task.queue.site
                if is_there if is_local else self._arrival(crew, job) <= now:
                    return job, crew
        return None

    def _arrival(self, crew: LandCrew, job: Job) -> Seconds:
        """An idle crew sets out in time for work that was ordered ahead."""
        if crew.site is None:
            return -math.inf
        return max(crew.free_since, job.ordered_at) + self._travel[crew.site][job.task.queue.site]

    def _send_idle_crews(self, now: Seconds) -> None:
        """Sends the nearest crews that have no work where they are to sites that lack crews."""
        waiting = [queue for queue in self.queues if queue.size]
        lacking = dict.fromkeys((queue.site for queue in waiting), 0)
        for queue in waiting:
            lacking[queue.site] += queue.size
        idle, free = [], set(self.free)
        for crew in self.crews:
            if crew.job is None and crew.site is not None and lacking.get(crew.site, 0) > 0:
                lacking[crew.site] -= 1
            elif crew in free:
                idle.append(crew)
        for queue in sorted(waiting, key=BY_FIRST_JOB):
            job = queue.first
            idle.sort(key=lambda crew: -self._arrival(crew, job))
            while idle and lacking[queue.site] > 0:
                lacking[queue.site] -= 1
                crew = self._take(idle.pop())
                crew.travel(queue.site, max(self._arrival(crew, job), now))
