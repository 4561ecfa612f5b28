"""A job, and the queue in which it waits for a crew and for workable hours."""

import math
from dataclasses import dataclass
from enum import IntEnum
from heapq import heappop, heappush
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from windsim.engine.core.atomic import Atomic
from windsim.engine.core.downtime import CHARTER, CREW, HELD, SHIFT, WEATHER, Delay, Working
from windsim.weather.calendar import WorkCalendar

if TYPE_CHECKING:
    from windsim.engine.core.parts import PartState
    from windsim.engine.logistics.land_crews import Crew, Pool
    from windsim.engine.logistics.spares import Store


class Kind(IntEnum):
    """Kinds of work. Each one's value is its usual priority."""

    CORRECTIVE = 1
    PREVENTIVE = 2
    SERVICE = 3
    INSPECTION = 4


# A job's stages. These are plain numbers because the engine compares them millions of times.
ORDERED, READY, ASSIGNED, STARTED, CLOSED = range(5)

Rank = tuple[float, float, int]


@dataclass(frozen=True, slots=True)
class Work:
    """A task as the engine does it at one site."""

    kind: Kind
    cost: float
    duration: float
    lead_time: float
    notice: float
    """The lead time, or its vessel's mobilisation if that is longer."""
    queue: "Queue"
    priority: float
    stops_turbine: bool
    runs_between_stints: bool
    """Whether the turbine restarts whenever the work pauses."""
    needs_visit: bool
    store: "Store | None"
    name: str = ""
    """Its failure mode or its level, where the component has several."""
    state_after: int = 0
    stops_on_order: bool = False
    is_glance: bool = False
    """An inspection that takes no time and waits for nothing, so it needs no queue and no crew."""


class Job:
    """One task that has been ordered for one part."""

    __slots__ = (
        *("crew", "delay", "has_spare", "left", "number", "ordered", "owes_stop", "part"),
        *("priority", "rank", "ready", "spare_due", "stage", "stint", "stops", "waits_since"),
        "work",
    )

    def __init__(
        self, number: int, part: "PartState", work: Work, ordered: float, ready: float
    ) -> None:
        self.number = number
        self.part = part
        self.work = work
        self.ordered = ordered
        self.ready = self.waits_since = ready
        self.priority = work.priority
        self.left = work.duration
        self.stage = ORDERED
        self.has_spare = work.store is None
        self.spare_due = ready
        """The latest that it will have its spare."""
        self.stops = work.stops_on_order
        """Whether it keeps its turbine stopped at this moment."""
        self.owes_stop = work.kind is Kind.PREVENTIVE
        self.rank: Rank | None = None
        """Its place while it is in a queue, as it is again between a vessel's trips."""
        self.crew: Crew | None = None
        self.stint: Atomic | None = None
        """The crew or team that is on the turbine for it."""
        self.delay: Delay = HELD


class Queue(Delay):
    """Ready jobs that need the same crew, team and weather, at the same site."""

    def __init__(
        self, pool: "Pool", site: int, calendar: WorkCalendar, team: int, useful: float
    ) -> None:
        self.pool = pool
        self.site = site
        self.calendar = calendar
        self.team = team
        self.useful = useful
        self.working = Working(calendar)
        self.size = 0
        self.needing_visit = 0
        self._heap: list[tuple[Rank, Job]] = []
        self._blamed: int | None = None
        self._since = self._until = 0.0
        self._counted = (0.0, 0.0, 0.0)

    def add(self, job: Job) -> None:
        """Work that has begun is finished before any other."""
        self.size += 1
        self.needing_visit += job.work.needs_visit
        self.pool.waiting += 1
        job.delay = self
        job.rank = (-math.inf if job.stage == STARTED else job.priority, job.ready, job.number)
        heappush(self._heap, (job.rank, job))

    def remove(self, job: Job) -> None:
        self.size -= 1
        self.needing_visit -= job.work.needs_visit
        self.pool.waiting -= 1
        job.rank = None

    def first(self) -> tuple[Rank, Job]:
        # A job that has left the queue stays in the heap until it comes to the top.
        heap = self._heap
        while heap[0][1].rank is not heap[0][0]:
            heappop(heap)
        return heap[0]

    def begun(self) -> list[Job]:
        """The jobs that wait to be resumed."""
        return [
            job
            for rank, job in sorted(self._heap, key=itemgetter(0))
            if rank is job.rank and job.stage == STARTED
        ]

    def blame(self, now: float, cause: int | None, until: float = math.inf) -> None:
        """Puts the wait down to `cause`; with none, or after `until`, to night or weather."""
        if cause != self._blamed or until != self._until:
            self.mark(now)
            self._blamed, self._until = cause, until

    def mark(self, now: float) -> tuple[float, float, float]:
        """Running counts of the wait for a crew, a charter and the shift. The rest is weather."""
        since = self._since
        if since < now:
            crew, charter, shift = self._counted
            if self._blamed is not None and since < self._until:
                blamed = (now if now < self._until else self._until) - since
                since += blamed
                if self._blamed == CREW:
                    crew += blamed
                elif self._blamed == CHARTER:
                    charter += blamed
                else:
                    shift += blamed
            if since < now:
                shift += now - since - self.calendar.shift.between(since, now)
            self._counted, self._since = (crew, charter, shift), now
        return self._counted

    def book(self, seconds: list[float], since: float, mark: Any, now: float) -> None:
        crew, charter, shift = self.mark(now)
        crew, charter, shift = crew - mark[0], charter - mark[1], shift - mark[2]
        seconds[CREW] += crew
        seconds[CHARTER] += charter
        seconds[SHIFT] += shift
        seconds[WEATHER] += now - since - crew - charter - shift
