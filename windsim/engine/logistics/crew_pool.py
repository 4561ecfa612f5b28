"""What land crews and vessels have in common: a pool of them serves some queues of jobs."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import simpy

from windsim.engine.core.atomic import OutputPort
from windsim.engine.core.jobs import Backlog, Job, JobQueue
from windsim.engine.core.ledger import Ledger
from windsim.scenario.units import Seconds


@dataclass
class TechnicianPool:
    """The farm's technicians, whom all crews and vessels share."""

    free: float
    """Those not at work or at sea. It is infinite if the scenario sets no limit."""
    at_sea: Counter[int] = field(default_factory=Counter)
    """By the site that their vessel serves."""

    def suffice(self, queue: JobQueue) -> bool:
        """Whether enough for a job are free, or are on their way home from its site."""
        return (
            queue.technicians <= self.free
            or queue.technicians <= self.free + self.at_sea[queue.site]
        )


class RunContext(NamedTuple):
    """What the models of one run share: the clock, the accounts and the technicians."""

    env: simpy.Environment
    ledger: Ledger
    technicians: TechnicianPool


class CrewPool(ABC):
    """All crews or vessels of one kind, with the queues of ready jobs that they serve.

    The dispatcher calls `serve` at `next_dispatch`. The pool tells of its jobs' progress through
    its ports, some of which also carry the name of the crew or vessel.
    """

    queues: Sequence[JobQueue]

    def __init__(self, context: RunContext, name: str, count: float) -> None:
        self.env, self.ledger, self.technicians = context
        self.name, self.count = name, count
        self.busy = 0
        self.backlog = Backlog()
        self.next_dispatch: Seconds = math.inf
        self.lacks_technicians_until: Seconds = -math.inf
        """Up to then, it is also served whenever technicians come free."""
        self.claimed: OutputPort[tuple[Job, CrewPool]] = OutputPort()
        """It takes a job that other kinds of crew might have done."""
        self.assigned: OutputPort[Job] = OutputPort()
        """A team sets out for the job."""
        self.started: OutputPort[tuple[Job, str]] = OutputPort()
        self.paused: OutputPort[tuple[Job, str]] = OutputPort()
        self.resumed: OutputPort[tuple[Job, str]] = OutputPort()
        self.abandoned: OutputPort[Job] = OutputPort()
        """The job has begun, and no vessel is left on hire to finish it."""
        self.finished: OutputPort[Job] = OutputPort()
        self.freed_technicians: OutputPort[None] = OutputPort()
        """Some are back, and it has no work for them itself."""
        self.needs_dispatch: OutputPort[CrewPool] = OutputPort()

    @abstractmethod
    def serve(self, now: Seconds) -> Seconds:
        """Starts what can start, and returns when more could if nothing comes free before."""

    @abstractmethod
    def accrue(self, now: Seconds) -> None:
        """Bills what is billed by time, up to now."""

    @abstractmethod
    def next_chance(self, now: Seconds, queue: JobQueue) -> tuple[Seconds, Seconds]:
        """From when and until when a crew that is at hand could next begin on the queue.

        Both are infinite with none at hand.
        """

    def request_dispatch(self) -> None:
        """Asks to be served at this instant, once failures and decisions are over."""
        self.next_dispatch = self.env.now
        self.needs_dispatch.send(self)

    def urgency(self) -> tuple[float, Seconds, int]:
        """Its most urgent job's rank, which decides which pool gets technicians first."""
        return min((q.heap[0][:3] for q in self.queues if q.size), default=(math.inf, 0, 0))

    def on_order(self, job: Job) -> None:  # noqa: B027
        """A job for this pool has been ordered, or its spare is now due sooner."""

    def on_ready(self, job: Job) -> None:
        """A job has joined one of its queues."""
        self.request_dispatch()

    def on_close(self, job: Job) -> None:
        """A job for this pool has finished, or has been cancelled."""
        self.request_dispatch()

    def continue_on_turbine(self, now: Seconds, finished: Job, ready: list[Job]) -> None:  # noqa: B027
        """A job has finished, and these are ready in its queue for the same turbine."""
