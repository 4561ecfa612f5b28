"""Tow-to-port: a port's berths and quay crews, and each turbine's call there.

The work itself is an ordinary job of the port's crew, which is parked until its turbine is at the
quay. Each tow is a job of the tugs, called a leg, so charters and weather windows work as ever.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from windsim.agent.tows import TowTimes
from windsim.engine.core.accounts import TaskAccount
from windsim.engine.core.atomic import AtomicModel, OutputPort, Phase
from windsim.engine.core.downtime import AT_SEA, NO_CREW, Delay
from windsim.engine.core.jobs import ASSIGNED, CLOSED, READY, STARTED, Job, JobQueue, PartState
from windsim.engine.logistics.crew_pool import RunContext
from windsim.engine.logistics.land_crews import LandCrewPool
from windsim.engine.logistics.vessel import Vessel
from windsim.engine.logistics.vessel_pool import VesselPool
from windsim.scenario.logistics import Crew
from windsim.scenario.units import DAY, Seconds
from windsim.weather.calendar import WorkCalendar


class Absence(NamedTuple):
    """Why a turbine that is off its moorings is down, and the work that it was towed for."""

    delay: Delay
    account: TaskAccount


class Stage(Enum):
    """How far a port call has come."""

    AWAITING_TUG = auto()
    TUG_SAILING = auto()
    TOWED_IN = auto()
    AT_QUAY = auto()
    TOWED_OUT = auto()


class Route(NamedTuple):
    """The tows between one site and a port, and the tugs' queues for the way in and the way out."""

    times: TowTimes
    inward: JobQueue
    outward: JobQueue


@dataclass(frozen=True)
class _Legs:
    """One of a port's queues of legs, as the tugs see it."""

    port: "PortPool"
    trip: Seconds

    def may_begin(self, leg: Job) -> bool:
        return self.port.calls[leg.part.turbine].claim_turbine()

    def begin(self, leg: Job, tug: Vessel) -> None:
        self.port.calls[leg.part.turbine].set_out(tug.name)


class PortPool(LandCrewPool):
    """A port's crews, and its berths. A turbine holds a berth from the call for its tug.

    `claims` is shared by all ports. It has the turbines on which no other work may begin.
    """

    def __init__(
        self, context: RunContext, name: str, terms: Crew, tugs: VesselPool, lead_time: Seconds
    ) -> None:
        super().__init__(context, name, terms.count, terms.day_rate)
        assert terms.port
        self.terms, self.tugs, self.tug_lead_time = terms.port, tugs, lead_time
        self.access_changed: OutputPort[int] = OutputPort()
        """Other crews can reach this turbine, or can no longer."""
        self.moved: OutputPort[tuple[int, Absence | None]] = OutputPort()
        self.routes: list[Route] = []
        self.claims: dict[int, PortCall] = {}
        self.calls: dict[int, PortCall] = {}
        self.parts_by_turbine: Sequence[Sequence[PartState]] = ()
        self.jobs: dict[int, list[Job]] = defaultdict(list)
        """By turbine, the open jobs of this port's crew."""
        # Work that pauses has no known end, for which to call a tug, until its last stint begins.
        self.resumed.connect(lambda _: self.request_dispatch())

    def add_route(self, times: TowTimes, calendar: WorkCalendar) -> None:
        """For the next site."""
        site, legs = len(self.routes), (_Legs(self, times.fetching), _Legs(self, times.returning))
        self.routes.append(Route(times, *(self.tugs.add_tows(site, calendar, own) for own in legs)))

    def on_order(self, job: Job) -> None:
        if job not in (own := self.jobs[job.part.turbine]):
            own.append(job)
        self.request_dispatch()

    def on_close(self, job: Job) -> None:
        if job.stage == CLOSED and job in (own := self.jobs.get(job.part.turbine, [])):
            own.remove(job)
            if not own:
                del self.jobs[job.part.turbine]
        self.request_dispatch()

    def serve(self, now: Seconds) -> Seconds:
        next_time = super().serve(now)
        for call in list(self.calls.values()):
            call.review(now)
        next_time = min(next_time, self._give_berths(now))
        for turbine, jobs in self.jobs.items():
            delay = self.calls[turbine].delay if turbine in self.calls else NO_CREW
            for job in (job for job in jobs if job.is_parked and job.delay is not delay):
                job.delay = delay
                job.part.job_changed.send(job)
        return next_time

    def accrue(self, now: Seconds) -> None:
        super().accrue(now)
        for call in self.calls.values():
            call.accrue(now)

    def _give_berths(self, now: Seconds) -> Seconds:
        """By priority, to turbines whose tug must be called. Returns when the next one's must."""
        waiting = [
            job for turbine, own in self.jobs.items() if turbine not in self.calls for job in own
        ]
        due = [job for job in waiting if job.due_at - self.tug_lead_time <= now]
        held = sum(call.stage is not Stage.TOWED_OUT for call in self.calls.values())
        for job in sorted(due, key=lambda job: (job.priority, job.due_at, job.number)):
            if held < self.terms.berths and job.part.turbine not in self.calls:
                self.calls[job.part.turbine], held = PortCall(self, job), held + 1
                self.calls[job.part.turbine].review(now)
        later = (job.due_at - self.tug_lead_time for job in waiting)
        return min((time for time in later if time > now), default=math.inf)


class PortCall(AtomicModel):
    """One turbine's call at a port. Its timer marks its unmooring, its arrival, or its mooring."""

    phase = Phase.FINISHED_WORK

    def __init__(self, port: PortPool, job: Job) -> None:
        super().__init__(port.env)
        self.port, self.stage = port, Stage.AWAITING_TUG
        self._job, self._turbine = job, job.part.turbine
        self._route = port.routes[job.task.queue.site]
        self._leg: Job | None = None
        self._tug, self._billed_to = "", 0.0
        self._reported_delay: Delay | None = None

    @property
    def delay(self) -> Delay:
        """What the turbine is waiting for, unless a crew is at work on it."""
        if self.stage not in (Stage.AWAITING_TUG, Stage.AT_QUAY):
            return AT_SEA
        if self._leg and self._leg.rank:
            return self._leg.task.queue
        queued = (job.task.queue for job in self._jobs if job.rank)
        return next(queued, NO_CREW)

    def review(self, now: Seconds) -> None:
        """Keeps its leg with the tugs in step with its jobs."""
        if self.stage is Stage.AWAITING_TUG:
            due = min((job.due_at for job in self._jobs), default=math.inf)
            if due - self.port.tug_lead_time > now:
                self._end()
            elif any(job.stage == READY for job in self._jobs):
                is_held_up = self._turbine in self.port.claims and not self._is_clear()
                self._ask_for_tug(None if is_held_up else now)
            else:
                self._ask_for_tug(due if due > now else None)
        elif self.stage is Stage.AT_QUAY:
            self._ask_for_tug(self._work_ends(now))
            self._tell_turbine()

    def claim_turbine(self) -> bool:
        """As a tug could set out. Then no other work begins, and it waits for any in hand."""
        if self.stage is not Stage.AWAITING_TUG:
            return True
        if self.port.claims.setdefault(self._turbine, self) is self:
            self.port.access_changed.send(self._turbine)
        if not (is_clear := self._is_clear()):
            self._ask_for_tug(None)
            self.port.request_dispatch()
        return is_clear

    def set_out(self, tug: str) -> None:
        now, times, self._tug = self.env.now, self._route.times, tug
        self._ask_for_tug(None)
        if self.stage is Stage.AWAITING_TUG:
            self.stage = Stage.TUG_SAILING
            self.timer.set(now + times.sailing)
        else:
            self.accrue(now)
            self.stage = Stage.TOWED_OUT
            self._log("unberth")
            self._tell_turbine()
            self.port.access_changed.send(self._turbine)
            self.timer.set(now + times.towing + times.mooring)
        self.port.request_dispatch()

    def on_timer(self, now: Seconds) -> None:
        port, times = self.port, self._route.times
        if self.stage is Stage.TUG_SAILING:
            self.stage = Stage.TOWED_IN
            self._log("unmoor")
            self._tell_turbine()
            self.timer.set(now + times.unmooring + times.towing)
        elif self.stage is Stage.TOWED_IN:
            self.stage, self._billed_to = Stage.AT_QUAY, now
            self._log("berth", port.ledger.bill(now, "ports", port.terms.call_fee))
            port.access_changed.send(self._turbine)
        else:
            self._log("moor")
            port.moved.send((self._turbine, None))
            self._end()
        port.request_dispatch()

    def accrue(self, now: Seconds) -> None:
        if self.stage is Stage.AT_QUAY:
            fee = self.port.terms.berth_fee * (now - self._billed_to) / DAY
            self.port.ledger.bill_steady(self._billed_to, now, "ports", fee)
            self._billed_to = now

    @property
    def _jobs(self) -> Sequence[Job]:
        return self.port.jobs.get(self._turbine, ())

    def _is_clear(self) -> bool:
        """Whether this call has the turbine, and no crew is on it or on its way there."""
        jobs = (part.job for part in self.port.parts_by_turbine[self._turbine])
        crewed = (job for job in jobs if job and job.task.queue.crew)
        in_hand = any(job.stage >= ASSIGNED and not (job.rank or job.is_parked) for job in crewed)
        return self.port.claims[self._turbine] is self and not in_hand

    def _work_ends(self, now: Seconds) -> Seconds | None:
        """When the work at the quay will be done, if that is known. Later orders must wait."""
        jobs = [job for job in self._jobs if job.stage >= READY]
        if any(job.stage != STARTED or job.work_left for job in jobs):
            return None
        ends = max((job.worker.timer.time for job in jobs if job.worker), default=now)
        # Work that takes no time is yet to be finished.
        return None if ends == math.inf or (jobs and ends == now) else ends

    def _ask_for_tug(self, ready: Seconds | None) -> None:
        """Has a leg on order for this time, and in the tugs' queue from then on; or has none."""
        tugs, leg, now = self.port.tugs, self._leg, self.env.now
        if leg and (
            ready is None or max(ready, now) != max(leg.ready_at, now) or (leg.rank and ready > now)
        ):
            if leg.rank:
                leg.task.queue.remove(leg)
            leg.stage, self._leg = CLOSED, None
            tugs.on_close(leg)
        if ready is None:
            return
        if self._leg is None:
            queue = self._route.outward if self.stage is Stage.AT_QUAY else self._route.inward
            task = replace(self._job.task, queue=queue, needs_visit=False, spare=None, others=())
            self._leg = Job(self._job.number, self._job.part, task, now, ready)
            tugs.on_order(self._leg)
        if ready <= now and not self._leg.rank:
            self._leg.stage = READY
            self._leg.task.queue.add(self._leg)
            tugs.request_dispatch()

    def _tell_turbine(self) -> None:
        if (delay := self.delay) is not self._reported_delay:
            self._reported_delay = delay
            self.port.moved.send((self._turbine, Absence(delay, self._job.task.account)))

    def _end(self) -> None:
        self._ask_for_tug(None)
        del self.port.calls[self._turbine]
        if self.port.claims.get(self._turbine) is self:
            del self.port.claims[self._turbine]
            self.port.access_changed.send(self._turbine)

    def _log(self, event: str, cost: float = 0.0) -> None:
        self.port.ledger.log_tow(
            self.env.now, event, self._job.part, self.port.name, self._tug, cost
        )
