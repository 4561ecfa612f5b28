"""Crews: each does one job at a time, and those of one kind form a pool."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import simpy

from windsim.engine.core.atomic import Atomic, Phase, Port
from windsim.engine.core.downtime import CREW
from windsim.engine.core.jobs import CLOSED, Job, Queue, Rank
from windsim.engine.core.ledger import Ledger
from windsim.scenario.units import DAY


@dataclass
class Staff:
    """The technicians who are not at work or at sea."""

    free: float
    at_sea: Counter[int] = field(default_factory=Counter)
    """By the site that their vessel serves."""

    def suffice(self, queue: Queue) -> bool:
        """Whether enough for a job are free, or are on their way home from its site."""
        return queue.team <= self.free or queue.team <= self.free + self.at_sea[queue.site]


class Shared(NamedTuple):
    env: simpy.Environment
    ledger: Ledger
    staff: Staff


class Pool:
    """The crews of one kind, with the queues that they serve. A nameless pool has no limit."""

    def __init__(self, shared: Shared, name: str, count: float) -> None:
        self.env, self.ledger, self.staff = shared
        self.looks_at = math.inf
        """When it next needs serving, unless it is woken or `is_short` and technicians return."""
        self.is_short = False
        self.has_threshold = False
        """Whether its jobs can wait for `after_jobs` or `after_downtime`."""
        self.name = name
        self.count = count
        self.busy = 0
        self.waiting = 0
        self.queues: list[Queue] = []
        self.started: Port[tuple[Job, str]] = Port()
        self.paused: Port[tuple[Job, str]] = Port()
        self.resumed: Port[tuple[Job, str]] = Port()
        self.assigned: Port[Job] = Port()
        """A team sets out for the job."""
        self.abandoned: Port[Job] = Port()
        """The job has begun, and no vessel is left on hire to finish it."""
        self.finished: Port[Job] = Port()
        self.stirred: Port[Pool] = Port()

    def serve(self, now: float) -> float:
        """Starts what can start, and returns when more could if nothing comes free before."""
        raise NotImplementedError

    def settle(self, now: float) -> None:
        """Bills what is billed by time, up to now."""
        raise NotImplementedError

    def could_start(self, now: float, queue: Queue) -> float:
        """When a crew that is at hand could next work on the queue. Infinite with none at hand."""
        raise NotImplementedError

    def wake(self) -> None:
        self.looks_at = self.env.now
        self.stirred.send(self)

    def urgency(self) -> Rank:
        """Where technicians can run short, the pool with the most urgent job has first call."""
        return min((q.first()[0] for q in self.queues if q.size), default=(math.inf, 0, 0))

    def on_order(self, job: Job) -> None:
        """A job for this pool has been ordered, or its spare is now due sooner."""

    def on_ready(self, job: Job) -> None:
        """A job has joined one of its queues."""
        self.wake()

    def on_close(self, job: Job) -> None:
        """A job for this pool has finished, or has been cancelled."""
        self.wake()

    def stay(self, now: float, finished: Job, ready: list[Job]) -> None:
        """A job has finished, and these are ready in its queue for the same turbine."""


class Crew(Atomic):
    """Free, travelling, or on a job. Its own event is its arrival, or the end of that job."""

    phase = Phase.FINISHED_WORK

    def __init__(self, yard: "Yard", name: str) -> None:
        super().__init__(yard.env)
        self.yard = yard
        self.name = name
        self.job: Job | None = None
        self.site: int | None = None
        self.free_since = 0.0
        self._billed_to = 0.0
        self._is_paused = False

    def travel(self, site: int, arrival: float) -> None:
        self.site = site
        self.expire_at(arrival)

    def begin(self, now: float, job: Job) -> None:
        queue = job.work.queue
        queue.remove(job)
        self.yard.staff.free -= queue.team
        self.job, self.site, self._billed_to = job, queue.site, now
        job.crew, job.stint, job.delay = self, self, queue.working
        self.yard.started.send((job, self.name))
        self._work(now, job)

    def expire(self, now: float) -> None:
        job = self.job
        if job is None or job.stage == CLOSED or not job.left:
            self._come_free(now)
        elif self._is_paused:
            self.yard.resumed.send((job, self.name))
            self._work(now, job)
        else:
            self._is_paused = True
            self.yard.paused.send((job, self.name))
            self.expire_at(job.work.queue.calendar.opens(now))

    def _work(self, now: float, job: Job) -> None:
        """A pause is an event only if the turbine restarts in it."""
        calendar, self._is_paused = job.work.queue.calendar, False
        if job.work.runs_between_stints and (closes := calendar.closes(now)) < now + job.left:
            job.left -= closes - now
            self.expire_at(closes)
        else:
            self.expire_at(calendar.finish(now, job.left))
            job.left = 0.0

    def _come_free(self, now: float) -> None:
        yard, job, cost = self.yard, self.job, self.settle(now)
        self.job, self.free_since = None, now
        yard.busy -= 1
        yard.free.append(self)
        yard.staff.free += job.work.queue.team if job else 0
        if job is None or job.stage == CLOSED:  # it has arrived, or the part failed under it
            yard.wake()
        else:
            yard.ledger.log_job(now, "finish", job, self.name, cost)
            yard.finished.send(job)

    def settle(self, now: float) -> float:
        """Bills the day rate up to now."""
        if self.job is None or not self.yard.day_rate:
            return 0.0
        cost = self.yard.day_rate * (now - self._billed_to) / DAY
        self.yard.ledger.bill_steady(self._billed_to, now, "crews", cost)
        self._billed_to = now
        return cost


class Yard(Pool):
    """Crews that stay on a job, through nights and storms, until it is done."""

    def __init__(
        self, shared: Shared, name: str = "", count: float = math.inf, day_rate: float = 0.0
    ) -> None:
        super().__init__(shared, name, count)
        self.day_rate = day_rate
        self.crews: list[Crew] = []
        self.free: list[Crew] = []

    def serve(self, now: float) -> float:
        wake = math.inf
        workable: list[Queue] = []
        for queue in self.queues if self.busy < self.count else ():
            if queue.size and (opens := queue.calendar.opens(now)) > now:
                wake = min(wake, opens)
            elif queue.size:
                workable.append(queue)
        while self.busy < self.count and (workable := self.manned(workable)):
            self.take().begin(now, min(queue.first() for queue in workable)[1])
        self.is_short = False
        for queue in self.queues:
            if queue.size:
                self.is_short |= queue.team > 0
                is_held_up = self.busy >= self.count or queue.team > self.staff.free
                queue.blame(now, CREW if is_held_up else None)
        return wake

    def stay(self, now: float, finished: Job, ready: list[Job]) -> None:
        """A crew does all its ready work on a turbine in one stop, even across a night."""
        queue = finished.work.queue
        if queue.calendar.opens(now) > now:
            ready = [job for job in ready if not job.work.runs_between_stints]
        if ready:
            first = min(ready, key=lambda job: (job.priority, job.number))
            self.take(finished.crew).begin(now, first)

    def could_start(self, now: float, queue: Queue) -> float:
        is_at_hand = self._is_at_hand(queue.site) and self.staff.suffice(queue)
        return queue.calendar.opens(now) if is_at_hand else math.inf

    def _is_at_hand(self, site: int) -> bool:
        return self.busy < self.count or any(crew.site == site for crew in self.crews)

    def settle(self, now: float) -> None:
        for crew in self.crews:
            crew.settle(now)

    def manned(self, queues: list[Queue]) -> list[Queue]:
        return [queue for queue in queues if queue.size and queue.team <= self.staff.free]

    def hire(self) -> None:
        """Crews are made when first needed, since a pool may have no limit."""
        self.crews.append(Crew(self, f"{self.name} {len(self.crews) + 1}" if self.name else ""))
        self.free.insert(0, self.crews[-1])

    def take(self, crew: Crew | None = None) -> Crew:
        if not self.free:
            self.hire()
        self.busy += 1
        return self.free.pop(-1 if crew is None else self.free.index(crew))
