"""The dispatcher: turns orders into jobs, and has the pools serve those that are ready."""

import math
from collections.abc import Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

import numpy as np

from windsim.engine.core.atomic import AtomicModel, OutputPort, Phase, Timer
from windsim.engine.core.downtime import NO_CREW, NO_SPARE, ON_ORDER
from windsim.engine.core.jobs import (
    ASSIGNED,
    CLOSED,
    ORDERED,
    READY,
    STARTED,
    Job,
    PartState,
    SiteTask,
    WorkKind,
)
from windsim.engine.core.parts import FleetArrays
from windsim.engine.logistics.crew_pool import CrewPool, RunContext
from windsim.engine.logistics.logistics import Logistics
from windsim.engine.logistics.port import PortPool, Stage
from windsim.engine.logistics.visits import STANDBY, Visits
from windsim.scenario.units import Seconds


class Dispatcher(AtomicModel):
    """The control room: it opens jobs, queues them once they are ready, and has pools serve them.

    It follows each job to its close, keeping the visits, the stock and the log in step. Its timer
    marks a call for dispatch, and a second one when a job will next become ready or could start.
    """

    phase = Phase.DISPATCH

    def __init__(
        self,
        context: RunContext,
        logistics: Logistics,
        parts_by_turbine: Sequence[Sequence[PartState]],
        visits: Visits,
        arrays: FleetArrays,
    ) -> None:
        super().__init__(context.env)
        self.inspected_at_once: OutputPort[Job] = OutputPort()
        """One job stands for all the instant inspections that were just done."""
        self.held = np.zeros_like(arrays.failed)
        """The parts whose failures wait for the policy to order a repair."""
        self._pool_of, self._pools = logistics.pools, list(logistics.pools.values())
        self._stocks, self._visits, self._arrays = logistics.stocks, visits, arrays
        self._ports, self._claims = logistics.ports, logistics.claims
        self._turbines = parts_by_turbine
        self._ledger, self._technicians = context.ledger, context.technicians
        self._technicians_left = self._technicians.free
        self._is_dispatching = self._has_instant_work = False
        self._numbers = count()
        self._next_review = Timer(self.env, self.phase, self._on_review)
        """A second timer, so that a time set far ahead outlasts the calls before it."""
        self._ordered: list[tuple[float, int, Job]] = []
        """A heap of the jobs that are not ready yet, by the time at which they will be."""
        self._just_finished: list[Job] = []
        self._finished_at = -math.inf
        self._instant_inspections: list[Job] = []

    def order(
        self,
        part: PartState,
        task: SiteTask,
        not_before: Seconds,
        served: Seconds = 0.0,
        spare_of: Job | None = None,
    ) -> None:
        """Opens a job, of whose lead time `served` has already passed.

        It takes over the spare that was reserved for the job `spare_of`, if that is given.
        """
        now = self.env.now
        arrives = now - served + task.lead_time
        ready = max(arrives, not_before, now)
        job = part.job = Job(next(self._numbers), part, task, now - served, ready)
        self._arrays.ready[part.index] = ready
        self._ledger.log_job(now, "order", job)
        if task.is_instant_inspection and ready == now:
            self._instant_inspections.append(job)
            self.timer.set(now)
            return
        if task.spare and spare_of:
            self._stocks[task.spare].hand_over(spare_of, job)
        elif task.spare:
            self._stocks[task.spare].request(job)
        self._pool_of[task.queue.crew].on_order(job)
        if ready > now:
            job.delay, job.delay_changes_at = ON_ORDER, arrives
            heappush(self._ordered, (ready, job.number, job))
            job.part.job_changed.send(job)
            self._next_review.set(min(ready, self._next_review.time))
        else:
            self._make_ready(job)

    def reopen(self, part: PartState, task: SiteTask, ready: float) -> None:
        """Opens a job that was ordered before the run, and may have been ready before it."""
        self.order(part, task, ready, max(task.lead_time - ready, 0.0))
        self._arrays.ready[part.index] = ready

    def cancel(self, job: Job) -> None:
        """A policy withdraws its order."""
        job.part.is_order_firm &= job.task.kind is not WorkKind.PREVENTIVE
        self._withdraw(job)

    def prioritise(self, job: Job, priority: float) -> None:
        if job.priority != priority:
            job.priority = priority
            if job.rank and job.stage == READY:
                job.task.queue.remove(job)
                job.task.queue.add(job)

    def on_failure(self, part: PartState) -> None:
        """Withdraws any job on the part, and orders its repair unless the policy holds that."""
        job, held = part.job, self.held[part.index]
        if job is not None and job.task.kind is WorkKind.PREVENTIVE:
            self._repair_instead(job, job.ready_at if held else 0.0)
            return
        if job is not None:
            self._withdraw(job)
        if not held:
            self.order(part, part.repair, 0.0)

    def on_service_due(self, service: tuple[PartState, float]) -> None:
        part, date = service
        self.order(part, part.tasks.levels[""], date)

    def on_spare_supplied(self, job: Job) -> None:
        if job.delay is NO_SPARE:
            self._make_ready(job)

    def on_spare_brought_forward(self, job: Job) -> None:
        self._pool_of[job.task.queue.crew].on_order(job)

    def on_job_claimed(self, claim: tuple[Job, CrewPool]) -> None:
        """The job is this kind of crew's from now on, unless it is left unfinished."""
        job, pool = claim
        first = self._pool_of[job.task.queue.crew]
        own = next((t for t in job.task.others if t.queue.crew == pool.name), job.task)
        job.task = replace(own, others=())
        if pool is not first:
            first.on_close(job)
            pool.on_order(job)
        for other in job.shared_task.others if job.shared_task else ():
            self._pool_of[other.queue.crew].request_dispatch()

    def on_access_changed(self, turbine: int) -> None:
        """Parks the jobs whose crews cannot reach a turbine now, and queues those whose can."""
        for job in (part.job for part in self._turbines[turbine] if part.job):
            if job.rank and self._is_out_of_reach(job):
                job.task.queue.remove(job)
                self._park(job)
                job.part.job_changed.send(job)
            elif job.is_parked and not self._is_out_of_reach(job):
                self._unpark(job)
                self._pool_of[job.task.queue.crew].on_order(job)
                self._queue(job)
                job.part.job_changed.send(job)
        for port in self._ports:
            port.request_dispatch()

    def withdraw(self, job: Job) -> None:
        """Other work has made the job needless."""
        self._withdraw(job)

    def on_job_assigned(self, job: Job) -> None:
        if job.stage == ASSIGNED:
            self._arrays.under_way[job.part.index] = True
        self._visits.crew_sets_out(job)
        job.part.job_changed.send(job)

    def on_job_started(self, start: tuple[Job, str]) -> None:
        now, (job, crew) = self.env.now, start
        if job.stage != ASSIGNED:
            self._arrays.under_way[job.part.index] = True
            self._visits.crew_sets_out(job)
        job.stage = STARTED
        self._has_instant_work |= not job.work_left
        job.keeps_stopped |= job.task.stops_turbine
        job.part.is_order_firm |= job.task.kind is WorkKind.PREVENTIVE
        self._visits.work_starts(now, job)
        self._ledger.wait_ends(now, job)
        self._ledger.job_started(now, job, crew)
        if job.task.spare:
            self._stocks[job.task.spare].use(now, job)
        job.part.job_changed.send(job)

    def on_job_paused(self, pause: tuple[Job, str]) -> None:
        now, (job, crew) = self.env.now, pause
        if self._ledger.logged:
            self._ledger.log_job(now, "pause", job, crew)
        job.waits_since = now
        if job.task.restarts_in_pauses:
            job.keeps_stopped = job.task.stops_on_order
        if job.rank and self._visits.crew_leaves(job) and not self._returns_soon(now, job):
            self.timer.set(now)
        job.part.job_changed.send(job)
        if job.part.turbine in self._claims:
            self.on_access_changed(job.part.turbine)

    def on_job_resumed(self, resumption: tuple[Job, str]) -> None:
        now, (job, crew) = self.env.now, resumption
        self._visits.work_starts(now, job)
        self._ledger.wait_ends(now, job)
        if self._ledger.logged:
            self._ledger.log_job(now, "resume", job, crew)
        if job.task.stops_turbine and not job.keeps_stopped:
            job.keeps_stopped = True
            job.part.job_changed.send(job)

    def on_job_abandoned(self, job: Job) -> None:
        """A turbine that can run is not left standing until the next season's charter."""
        job.keeps_stopped = job.task.stops_on_order
        if job.shared_task and not job.task.others:
            (self._unpark if job.is_parked else job.task.queue.remove)(job)
            self._pool_of[job.task.queue.crew].on_close(job)
            job.task = job.shared_task
            self._pool_of[job.task.queue.crew].on_order(job)
            (self._park if self._is_out_of_reach(job) else self._queue)(job)
        job.part.job_changed.send(job)

    def on_job_finished(self, job: Job) -> None:
        if self._finished_at != (now := self.env.now):
            self._finished_at, self._just_finished = now, []
        if job.worker:
            self._just_finished.append(job)
        self._close(job)

    def on_pool_needs_dispatch(self, pool: CrewPool) -> None:
        if self._is_dispatching:
            return
        if pool.next_dispatch <= self.env.now:
            self.timer.set(self.env.now)
        elif pool.next_dispatch < self._next_review.time:
            self._next_review.set(pool.next_dispatch)

    def on_technicians_freed(self, _: None) -> None:
        now = self.env.now
        for pool in self._pools:
            if now <= pool.lacks_technicians_until:
                self.timer.set(now)

    def on_timer(self, now: Seconds) -> None:
        if self._instant_inspections:
            self._inspect_at_once(now)
            # As after any finished work, the policy may act before the visit is over.
            self.timer.set(now)
            return
        self._is_dispatching = True
        while self._ordered and self._ordered[0][0] <= now:
            if (job := heappop(self._ordered)[2]).stage == ORDERED:
                self._make_ready(job)
        if self._finished_at == now:
            self._stay_on_turbines(now)
        self._serve(now)
        self._is_dispatching = False
        # Work that takes no time is about to free its crew, which may then stand by for more.
        next_time = now if self._has_instant_work else self._visits.end_idle(now)
        self._has_instant_work = False
        if self._ordered and self._ordered[0][0] < next_time:
            next_time = self._ordered[0][0]
        for pool in self._pools:
            if pool.next_dispatch < next_time:
                next_time = pool.next_dispatch
        self._next_review.set(next_time)

    def _on_review(self, now: Seconds) -> None:
        if self.timer.time > now:
            self.on_timer(now)

    def _serve(self, now: Seconds) -> None:
        """Serves the pools that asked, the most urgent first if technicians can run short."""
        free, due = self._technicians.free, []
        have_returned = free > self._technicians_left
        for pool in self._pools:
            if pool.next_dispatch <= now or (have_returned and now <= pool.lacks_technicians_until):
                due.append(pool)
        if len(due) > 1 and free < math.inf:
            due.sort(key=CrewPool.urgency)
        for pool in due:
            pool.next_dispatch = pool.serve(now)
        self._technicians_left = self._technicians.free

    def _returns_soon(self, now: Seconds, job: Job) -> bool:
        """Whether a paused job keeps its visit open until a dispatch that is to come anyway."""
        queue = job.task.queue
        return now < self._pool_of[queue.crew].next_chance(now, queue)[0] <= now + STANDBY

    def _make_ready(self, job: Job) -> None:
        if job.has_spare:
            job.stage = READY
            if self._ports and self._is_out_of_reach(job):
                self._park(job)
            else:
                self._queue(job)
            self._ledger.log_job(self.env.now, "ready", job)
        else:
            job.delay = NO_SPARE
        job.part.job_changed.send(job)

    def _queue(self, job: Job) -> None:
        job.task.queue.add(job)
        self._pool_of[job.task.queue.crew].on_ready(job)
        for other in job.task.others:
            self._pool_of[other.queue.crew].request_dispatch()

    def _is_out_of_reach(self, job: Job) -> bool:
        """A port's crew needs the turbine at its quay, and any other crew needs it at its site."""
        pool, call = self._pool_of[job.task.queue.crew], self._claims.get(job.part.turbine)
        if isinstance(pool, PortPool):
            return not (call and call.port is pool and call.stage is Stage.AT_QUAY)
        return bool(call and job.task.queue.crew)

    def _park(self, job: Job) -> None:
        job.is_parked, job.delay = True, NO_CREW
        job.task.queue.parked.append(job)
        self._pool_of[job.task.queue.crew].on_close(job)

    def _unpark(self, job: Job) -> None:
        job.is_parked = False
        job.task.queue.parked.remove(job)

    def _inspect_at_once(self, now: Seconds) -> None:
        jobs, self._instant_inspections = self._instant_inspections, []
        jobs = [job for job in jobs if job.stage == ORDERED]
        for job in jobs:
            self._visits.work_starts(now, job)
            self._ledger.job_started(now, job, "")
            self._ledger.log_job(now, "finish", job)
            job.part.inspect(now)
            job.stage, job.part.job = CLOSED, None
        self._arrays.ready[[job.part.index for job in jobs]] = math.nan
        if jobs:
            self.inspected_at_once.send(jobs[0])

    def _stay_on_turbines(self, now: Seconds) -> None:
        """Offers each crew that has just finished the other ready jobs on its turbine."""
        finished, self._just_finished = self._just_finished, []
        for done in finished:
            if (queue := done.task.queue).size:
                jobs = (part.job for part in self._turbines[done.part.turbine])
                if ready := [job for job in jobs if job and job.rank and job.task.queue is queue]:
                    self._pool_of[queue.crew].continue_on_turbine(now, done, ready)

    def _repair_instead(self, job: Job, not_before: Seconds) -> None:
        """What was on its way for a firm order serves the repair: its spare, and its lead time.

        Orders that are cancelled and given again would otherwise buy that for nothing.
        """
        part, repair = job.part, job.part.repair
        keeps_spare = part.is_order_firm and job.task.spare == repair.spare
        self._withdraw(job, keeps_spare=keeps_spare)
        wait = max(job.ready_at - self.env.now, 0) + max(repair.lead_time - job.task.lead_time, 0)
        served = max(repair.lead_time - wait, 0) * part.is_order_firm
        self.order(part, repair, not_before, served, job if keeps_spare else None)

    def _withdraw(self, job: Job, *, keeps_spare: bool = False) -> None:
        """Closes a job that will not be finished, and calls off any crew that is on it."""
        now = self.env.now
        self._ledger.log_job(now, "cancel", job)
        if job.worker:
            job.worker.timer.set(now)
        else:
            self._ledger.wait_ends(now, job)
        if job.task.spare and not keeps_spare:
            self._stocks[job.task.spare].withdraw(job)
        self._close(job)
        job.part.job_changed.send(job)

    def _close(self, job: Job) -> None:
        task, index = job.task, job.part.index
        if job.rank:
            task.queue.remove(job)
        if job.stage >= ASSIGNED:
            self._arrays.under_way[index] = False
        if self._visits.crew_leaves(job):
            self.timer.set(self.env.now)
        job.stage, job.part.job = CLOSED, None
        self._arrays.ready[index] = math.nan
        if job.is_parked:
            self._unpark(job)
        self._pool_of[task.queue.crew].on_close(job)
        if call := self._claims.get(job.part.turbine):
            call.port.request_dispatch()
