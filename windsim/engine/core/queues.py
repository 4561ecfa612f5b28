"""The queues in which ready jobs wait for a crew or a vessel, and why they wait."""

import math
from dataclasses import dataclass
from heapq import heappop, heappush
from operator import attrgetter

import numpy as np

from windsim.arrays import Floats
from windsim.engine.core.downtime import CHARTER, CREW, SHIFT, WEATHER, Delay, Split, WorkDelay
from windsim.engine.core.jobs import STARTED, Job, Rank
from windsim.scenario.units import Seconds
from windsim.weather.calendar import WorkCalendar
from windsim.weather.windows import WeatherWindows

BY_FIRST_JOB = attrgetter("heap")
"""A key that puts first the queue with the most urgent job, if none is empty."""


@dataclass(slots=True)
class Backlog:
    """The count of jobs in all the queues of one kind of crew."""

    jobs: int = 0


class JobQueue(Delay):
    """The ready jobs at one site that need the same crew or vessel, technicians and weather.

    It also keeps the times at which its pool held it up, so that a change of cause need not touch
    each job. That makes it the `Delay` of any turbine that stands for one of them.
    """

    held_for = CREW
    """The cause of a wait while it is held up."""

    def __init__(
        self,
        backlog: Backlog,
        crew: str | None,
        site: int,
        calendar: WorkCalendar,
        technicians: int,
    ) -> None:
        self.crew, self.site, self.calendar = crew, site, calendar
        self.technicians = technicians
        """The technicians that each job takes."""
        self.work_delay = WorkDelay(calendar)
        self.size = self.needing_visit = 0
        self.heap: list[Rank] = []
        """The first entry is the next job. One that has left may stay further down."""
        self.parked: list[Job] = []
        """Its jobs whose turbines are out of its crews' reach."""
        self.is_held_up = False
        self._backlog = backlog
        self._changes: list[Seconds] = []
        """When it was held up, when that ended, and so on."""

    def add(self, job: Job) -> None:
        """Queues the job by its priority, or at the front if its work has begun.

        One that other crews may do joins their queues too, and leaves them all together.
        """
        job.delay = self
        priority = -math.inf if job.stage == STARTED else job.priority
        job.rank = rank = priority, job.ready_at, job.number, job
        self.size += 1
        self.needing_visit += job.task.needs_visit
        self._backlog.jobs += 1
        heappush(self.heap, rank)
        for other in job.task.others:
            other.queue.size += 1
            other.queue.needing_visit += job.task.needs_visit
            other.queue._backlog.jobs += 1
            heappush(other.queue.heap, rank)

    def remove(self, job: Job) -> None:
        job.rank, heap = None, self.heap
        self.size -= 1
        self.needing_visit -= job.task.needs_visit
        self._backlog.jobs -= 1
        while heap and heap[0][3].rank is not heap[0]:
            heappop(heap)
        if job.task.others and self is job.task.queue:
            for other in job.task.others:
                other.queue.remove(job)

    @property
    def first(self) -> Job:
        return self.heap[0][3]

    def begun(self) -> list[Job]:
        """The jobs that wait to be resumed."""
        queued = [rank[3] for rank in sorted(rank for rank in self.heap if rank is rank[3].rank)]
        return [job for job in (*queued, *self.parked) if job.stage == STARTED]

    def set_held_up(self, now: Seconds, is_held_up: bool) -> None:
        if is_held_up != self.is_held_up:
            self.is_held_up = is_held_up
            self._changes.append(now)

    def split(self, since: Floats, changes_at: Floats, until: Floats) -> Split:
        """While it is not held up, the calendar gives the cause. What is left is the weather's."""
        changes, times = np.array([0.0, *self._changes]), np.append(since, until)
        last = np.searchsorted(changes, times, "right") - 1
        is_free, free = np.arange(len(changes)) % 2 == 0, {}
        for cause, clock in self._clocks(np.append(changes, times)).items():
            at_change, at_time = clock[: len(changes)], clock[len(changes) :]
            before = np.append(0.0, np.cumsum(np.diff(at_change) * is_free[:-1]))
            total = before[last] + (at_time - at_change[last]) * is_free[last]
            free[cause] = total[len(since) :] - total[: len(since)]
        return free | {self.held_for: until - since - sum(free.values())}

    def _clocks(self, times: Floats) -> Split:
        """By cause, the wait up to each of `times` of a queue that is never held up."""
        on_shift = self.calendar.shifts.elapsed(times)
        return {WEATHER: on_shift, SHIFT: times - on_shift}


class TripQueue(JobQueue):
    """A queue for vessels, which is held up while none is on hire.

    `least_work` is the shortest time on the turbine that makes a trip worth while.
    """

    held_for = CHARTER

    def __init__(
        self,
        backlog: Backlog,
        crew: str,
        site: int,
        windows: WeatherWindows,
        technicians: int,
        least_work: Seconds,
    ) -> None:
        super().__init__(backlog, crew, site, windows.calendar, technicians)
        self.windows, self.least_work = windows, least_work

    def _clocks(self, times: Floats) -> Split:
        """A job that is left while a vessel could sail lacks a vessel, or technicians."""
        crew, late = self.windows.departures.elapsed(times), self.windows.too_late.elapsed(times)
        usual = super()._clocks(times)
        return {CREW: crew, WEATHER: usual[WEATHER] - crew - late, SHIFT: usual[SHIFT] + late}
