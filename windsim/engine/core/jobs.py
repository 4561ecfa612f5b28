"""Jobs, with their tasks, the parts that they are for, and the queues in which they wait."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from heapq import heappop, heappush
from operator import itemgetter
from typing import Any

from windsim.agent.group import Group
from windsim.engine.core.atomic import AtomicModel
from windsim.engine.core.downtime import CHARTER, CREW, HELD, SHIFT, WEATHER, Delay, WorkDelay
from windsim.engine.core.parts import FleetArrays, MonitorSlot, PartPlace, PartWear, Uptime
from windsim.scenario.units import Seconds
from windsim.weather.calendar import WorkCalendar
from windsim.weather.series import RunningSum


class WorkKind(IntEnum):
    """A kind of work. Each one's value is its usual priority."""

    CORRECTIVE = 1
    PREVENTIVE = 2
    SERVICE = 3
    INSPECTION = 4


# A job's stages. These are plain numbers because the engine compares them millions of times.
ORDERED, READY, ASSIGNED, STARTED, CLOSED = range(5)

Rank = tuple[float, Seconds, int]
"""A job's priority, when it was ready, and its number. It is plain, for speed; least goes first."""


@dataclass(frozen=True, slots=True)
class SiteTask:
    """A scenario's task as it is done at one site: in seconds, and with its queue."""

    kind: WorkKind
    cost: float
    duration: Seconds
    lead_time: Seconds
    notice: Seconds
    """The lead time, or its vessel's mobilisation if that is longer."""
    queue: "JobQueue"
    priority: float
    stops_turbine: bool
    runs_between_stints: bool
    """Whether the turbine restarts whenever the work pauses."""
    needs_visit: bool
    spare: str | None
    name: str = ""
    """Its failure mode or its level, where the component has several."""
    state_after: int = 0
    stops_on_order: bool = False
    is_instant_inspection: bool = False
    """An inspection that takes no time and waits for nothing, so it needs no queue and no crew."""


@dataclass(frozen=True)
class GroupTasks:
    """The tasks that can be ordered for one site's like parts."""

    group: Group
    repairs: Sequence[SiteTask]
    """One for each failure mode."""
    levels: Mapping[str, SiteTask]
    """The preventive tasks by name. A service has its one task here, and no repairs."""
    inspection: SiteTask | None


class PartState(PartWear):
    """A part with the work on it: its tasks, and its open job, of which it has one at most.

    A turbine's service is held as one more part, which never fails. So is a grid asset.
    """

    def __init__(
        self,
        place: PartPlace,
        tasks: GroupTasks,
        usage_clock: RunningSum | None,
        arrays: FleetArrays,
        uptime: Uptime,
        monitor_slot: MonitorSlot,
        key: int,
    ) -> None:
        super().__init__(place, tasks.group, usage_clock, arrays, uptime, monitor_slot, key)
        self.tasks = tasks
        self.job: Job | None = None
        self.is_order_firm = True
        """False from a cancelled preventive order until preventive work next starts here."""

    @property
    def repair(self) -> SiteTask:
        """The task for the way in which it has failed."""
        return self.tasks.repairs[self.life.mode]

    @property
    def service(self) -> SiteTask | None:
        """Its task, if it stands for a service."""
        return None if self.tasks.repairs else self.tasks.levels[""]


class Job:
    """One task that has been ordered for one part."""

    __slots__ = (
        *("delay", "has_spare", "keeps_stopped", "number", "ordered", "owes_stop_cost", "part"),
        *("priority", "rank", "ready", "spare_arrives", "stage", "task", "waits_since"),
        *("work_left", "worker"),
    )

    def __init__(
        self, number: int, part: PartState, task: SiteTask, ordered: Seconds, ready: Seconds
    ) -> None:
        self.number = number
        self.part = part
        self.task = task
        self.ordered = ordered
        self.ready = self.waits_since = ready
        self.priority = task.priority
        self.work_left = task.duration
        self.stage = ORDERED
        self.has_spare = task.spare is None
        self.spare_arrives = ready
        """The latest that it will have its spare."""
        self.keeps_stopped = task.stops_on_order
        """Whether it keeps its turbine stopped at this moment."""
        self.owes_stop_cost = task.kind is WorkKind.PREVENTIVE
        self.rank: Rank | None = None
        """Its place while it is in a queue, as it is again between a vessel's trips."""
        self.worker: AtomicModel | None = None
        """The land crew or the vessel's team that is on the turbine for it."""
        self.delay: Delay = HELD


@dataclass(slots=True)
class Backlog:
    """The count of jobs in all the queues of one kind of crew."""

    jobs: int = 0


class JobQueue(Delay):
    """The ready jobs that need the same crew, team and weather, at the same site.

    It is also their delay: it keeps running totals of why its jobs wait, so that a change of cause
    need not touch each job.
    """

    def __init__(
        self,
        backlog: Backlog,
        crew: str | None,
        site: int,
        calendar: WorkCalendar,
        team: int,
        least_work: Seconds,
    ) -> None:
        self.crew, self.site, self.calendar = crew, site, calendar
        self.team = team
        """The technicians that each job takes."""
        self.least_work = least_work
        """The least work for which a vessel would sail."""
        self.work_delay = WorkDelay(calendar)
        self.size = 0
        self.needing_visit = 0
        self._backlog = backlog
        self._heap: list[tuple[Rank, Job]] = []
        self._cause: int | None = None
        self._since = self._until = 0.0
        self._totals = (0.0, 0.0, 0.0)

    def add(self, job: Job) -> None:
        """Work that has begun is finished before any other."""
        self.size += 1
        self.needing_visit += job.task.needs_visit
        self._backlog.jobs += 1
        job.delay = self
        job.rank = (-math.inf if job.stage == STARTED else job.priority, job.ready, job.number)
        heappush(self._heap, (job.rank, job))

    def remove(self, job: Job) -> None:
        self.size -= 1
        self.needing_visit -= job.task.needs_visit
        self._backlog.jobs -= 1
        job.rank = None

    def first(self) -> tuple[Rank, Job]:
        # A job that has left the queue stays in the heap until it comes to the top.
        heap = self._heap
        while heap[0][1].rank is not heap[0][0]:
            heappop(heap)
        return heap[0]

    def begun(self) -> list[Job]:
        """The jobs that wait to be resumed."""
        entries = sorted(self._heap, key=itemgetter(0))
        return [job for rank, job in entries if rank is job.rank and job.stage == STARTED]

    def set_delay_cause(self, now: Seconds, cause: int | None, until: Seconds = math.inf) -> None:
        """Puts the wait down to `cause`; with none, or after `until`, to night or weather."""
        if cause != self._cause or until != self._until:
            self.mark(now)
            self._cause, self._until = cause, until

    def mark(self, now: Seconds) -> tuple[Seconds, Seconds, Seconds]:
        """Running totals of the wait for a crew, a charter and the shift. The rest is weather."""
        since = self._since
        if since < now:
            crew, charter, shift = self._totals
            if self._cause is not None and since < self._until:
                waited = (now if now < self._until else self._until) - since
                since += waited
                if self._cause == CREW:
                    crew += waited
                elif self._cause == CHARTER:
                    charter += waited
                else:
                    shift += waited
            if since < now:
                shift += now - since - self.calendar.shift.between(since, now)
            self._totals, self._since = (crew, charter, shift), now
        return self._totals

    def book(self, seconds: list[float], since: Seconds, mark: Any, now: Seconds) -> None:
        crew, charter, shift = self.mark(now)
        crew, charter, shift = crew - mark[0], charter - mark[1], shift - mark[2]
        seconds[CREW] += crew
        seconds[CHARTER] += charter
        seconds[SHIFT] += shift
        seconds[WEATHER] += now - since - crew - charter - shift
