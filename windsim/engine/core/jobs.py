"""Jobs, with their tasks, the parts that they are for, and the queues in which they wait."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from heapq import heappop, heappush
from operator import attrgetter

from windsim.agent.group import Group
from windsim.engine.core.accounts import TaskAccount
from windsim.engine.core.atomic import AtomicModel, OutputPort
from windsim.engine.core.downtime import HELD, Delay, QueueDelay, WorkDelay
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

Rank = tuple[float, Seconds, int, "Job"]
"""A job's priority, when it was ready, its number, and itself. The least goes first."""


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
        self.job_changed: OutputPort[Job] = OutputPort()
        """Its job's stage or delay has changed, which its turbine must know."""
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
        *("work_left", "worker", "is_parked", "shared_task", "delay_changes_at"),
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
        self.delay_changes_at = 0.0
        """When a delay of two stages passes to its second."""

    def __lt__(self, other: "Job") -> bool:
        """A tow's legs share a number, so their ranks can tie."""
        return False

    @property
    def due_at(self) -> Seconds:
        """When it will be ready with its spare, or was."""
        return max(self.ready_at, self.spare_due_by)


@dataclass(slots=True)
class Backlog:
    """The count of jobs in all the queues of one kind of crew."""

    jobs: int = 0


class JobQueue(QueueDelay):
    """The ready jobs at one site that need the same crew or vessel, technicians and weather.

    It is also the `Delay` of any turbine that stands for one of them.
    """

    def __init__(
        self,
        backlog: Backlog,
        crew: str | None,
        site: int,
        calendar: WorkCalendar,
        technicians: int,
    ) -> None:
        super().__init__(calendar)
        self.crew, self.site = crew, site
        self.technicians = technicians
        """The technicians that each job takes."""
        self.work_delay = WorkDelay(calendar)
        self.size = self.needing_visit = 0
        self.heap: list[Rank] = []
        """The first entry is the next job. One that has left may stay further down."""
        self.parked: list[Job] = []
        """Its jobs whose turbines are out of its crews' reach."""
        self._backlog = backlog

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


BY_FIRST_JOB = attrgetter("heap")
"""A key that puts first the queue with the most urgent job, if none is empty."""
