"""Jobs, with their tasks, the parts that they are for, and the queues in which they wait."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from heapq import heappop, heappush
from operator import itemgetter
from typing import Any

from windsim.agent.group import Group
from windsim.engine.core.accounts import TaskAccount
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
    restarts_in_pauses: bool
    """Whether the turbine restarts whenever the work pauses."""
    needs_visit: bool
    spare: str | None
    account: TaskAccount
    name: str = ""
    """Its failure mode or its level, where the component has several."""
    state_after: int = 0
    """The state of `markov` wear in which it leaves the part; 0 is as new."""
    stops_on_order: bool = False
    is_instant_inspection: bool = False
    """An inspection that takes no time and waits for nothing, so it needs no queue and no crew."""
    others: tuple["SiteTask", ...] = ()
    """The same task as each further crew that may do it has it."""
    renews: tuple[str, ...] = ()


@dataclass(frozen=True)
class ComponentTasks:
    """The tasks that can be ordered for one component at one site, such as its gearboxes."""

    group: Group
    repairs: Sequence[SiteTask]
    """One for each failure mode."""
    levels: Mapping[str, SiteTask]
    """The preventive tasks by name; a lone one's is "". A service has its task here."""
    inspection: SiteTask | None


class PartState(PartWear):
    """One component of one turbine: its wear, the tasks that it can have, and its open job, if any.

    So that they can have jobs too, each grid asset is held as a part, and each of a turbine's
    services as a stand-in part that never fails.
    """

    def __init__(
        self,
        place: PartPlace,
        tasks: ComponentTasks,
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
        """Whether a repair may take over a preventive order's spare and elapsed lead time.

        It is lost when such an order is cancelled, and regained when preventive work starts.
        """

    @property
    def repair(self) -> SiteTask:
        """The task for the way in which it has failed."""
        return self.tasks.repairs[self.life.mode]

    @property
    def service(self) -> SiteTask | None:
        """Its task, if it stands for a service."""
        return None if self.tasks.repairs else self.tasks.levels[""]


class Job:
    """A work order: one task for one part, from its order until it is finished or cancelled."""

    __slots__ = (
        *("delay", "has_spare", "keeps_stopped", "number", "ordered_at", "owes_stop_cost", "part"),
        *("priority", "rank", "ready_at", "spare_due_by", "stage", "task", "waits_since"),
        *("work_left", "worker", "is_parked", "shared_task"),
    )

    def __init__(
        self, number: int, part: PartState, task: SiteTask, ordered: Seconds, ready: Seconds
    ) -> None:
        self.number = number
        self.part = part
        self.task = task
        self.ordered_at = ordered
        self.ready_at = self.waits_since = ready
        self.priority = task.priority
        self.work_left = task.duration
        self.stage = ORDERED
        self.has_spare = task.spare is None
        self.spare_due_by = ready
        """The latest that it will have its spare."""
        self.keeps_stopped = task.stops_on_order
        """Whether it keeps its turbine stopped at this moment."""
        self.owes_stop_cost = task.kind is WorkKind.PREVENTIVE
        self.rank: Rank | None = None
        """Its place while it is in a queue, as it is again between a vessel's trips."""
        self.is_parked = False
        """Whether it is kept out of its queue, since its turbine is not where its crew works."""
        self.shared_task = task if task.others else None
        """Its task as it was before one of several crews took it."""
        self.worker: AtomicModel | None = None
        """The land crew or the vessel's team that is on the turbine for it."""
        self.delay: Delay = HELD
        """What its turbine's downtime is put down to. At first, to the policy."""

    @property
    def due_at(self) -> Seconds:
        """When it will be ready with its spare, or was."""
        return max(self.ready_at, self.spare_due_by)


@dataclass(slots=True)
class Backlog:
    """The count of jobs in all the queues of one kind of crew."""

    jobs: int = 0


class JobQueue(Delay):
    """The ready jobs at one site that need the same crew or vessel, technicians and weather.

    It also totals its jobs' waiting time by cause, so that a change of cause need not touch each
    job. That makes it the `Delay` of any turbine that stands for one of them.
    """

    def __init__(
        self,
        backlog: Backlog,
        crew: str | None,
        site: int,
        calendar: WorkCalendar,
        technicians: int,
        least_work: Seconds,
        sailing: WorkCalendar | None = None,
    ) -> None:
        self.parked: list[Job] = []
        """Its jobs whose turbines are out of its crews' reach."""
        self.sailing = sailing
        """When its vessel can sail, if that is not only when it can work."""
        self.crew, self.site, self.calendar = crew, site, calendar
        self.technicians = technicians
        """The technicians that each job takes."""
        self.least_work = least_work
        """The shortest time on the turbine that makes a vessel's trip worth while."""
        self.work_delay = WorkDelay(calendar)
        self.size = 0
        self.needing_visit = 0
        self._backlog = backlog
        self._heap: list[tuple[Rank, Job]] = []
        self._cause: int | None = None
        self._since = self._until = 0.0
        self._totals = (0.0, 0.0, 0.0)

    def add(self, job: Job) -> None:
        """Queues the job by its priority, or at the front if its work has begun.

        One that other crews may do joins their queues too, and leaves them all together.
        """
        self.size += 1
        self.needing_visit += job.task.needs_visit
        self._backlog.jobs += 1
        job.delay = self
        job.rank = (-math.inf if job.stage == STARTED else job.priority, job.ready_at, job.number)
        heappush(self._heap, (job.rank, job))
        for other in job.task.others:
            other.queue._count(job, 1)
            heappush(other.queue._heap, (job.rank, job))

    def remove(self, job: Job) -> None:
        self.size -= 1
        self.needing_visit -= job.task.needs_visit
        self._backlog.jobs -= 1
        job.rank = None
        for other in job.task.others:
            other.queue._count(job, -1)

    def _count(self, job: Job, change: int) -> None:
        self.size += change
        self.needing_visit += change * job.task.needs_visit
        self._backlog.jobs += change

    def first(self) -> tuple[Rank, Job]:
        # A job that has left the queue stays in the heap until it comes to the top.
        heap = self._heap
        while heap[0][1].rank is not heap[0][0]:
            heappop(heap)
        return heap[0]

    def begun(self) -> list[Job]:
        """The jobs that wait to be resumed."""
        entries = sorted(self._heap, key=itemgetter(0))
        queued = [job for rank, job in entries if rank is job.rank]
        return [job for job in (*queued, *self.parked) if job.stage == STARTED]

    def set_delay_cause(self, now: Seconds, cause: int | None, until: Seconds = math.inf) -> None:
        """Puts the wait down to `cause`; with none, or after `until`, to night or weather."""
        if cause != self._cause or until != self._until:
            self.totals_at(now)
            self._cause, self._until = cause, until

    def totals_at(self, now: Seconds) -> tuple[Seconds, Seconds, Seconds]:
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

    def add_downtime(
        self, seconds: list[float], since: Seconds, totals_then: Any, now: Seconds
    ) -> None:
        """Adds the growth of those totals to a turbine's downtime by cause."""
        crew, charter, shift = self.totals_at(now)
        crew, charter, shift = (
            crew - totals_then[0],
            charter - totals_then[1],
            shift - totals_then[2],
        )
        seconds[CREW] += crew
        seconds[CHARTER] += charter
        seconds[SHIFT] += shift
        seconds[WEATHER] += now - since - crew - charter - shift
