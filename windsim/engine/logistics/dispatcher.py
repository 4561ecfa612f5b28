"""The dispatcher: turns orders into jobs, and has the pools serve those that are ready."""

import math
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count

import numpy as np

from windsim.engine.core.atomic import Atomic, Phase, Port
from windsim.engine.core.downtime import NO_SPARE, Delivery
from windsim.engine.core.jobs import ASSIGNED, CLOSED, ORDERED, READY, STARTED, Job, Kind, Work
from windsim.engine.core.parts import Board, PartState
from windsim.engine.logistics.land_crews import Pool, Shared
from windsim.engine.logistics.visits import Visits


class Dispatcher(Atomic):
    """Its own event is the next moment at which a job becomes ready or could start."""

    phase = Phase.DISPATCH

    def __init__(
        self,
        shared: Shared,
        pools: Sequence[Pool],
        turbines: Sequence[Sequence[PartState]],
        visits: Visits,
        board: Board,
    ) -> None:
        super().__init__(shared.env)
        self.changed: Port[Job] = Port()
        self.glanced: Port[Job] = Port()
        """One job stands for all the glances of an instant."""
        self.held = np.zeros_like(board.failed)
        self._pools, self._turbines, self._visits, self._board = pools, turbines, visits, board
        self._ledger, self._staff = shared.ledger, shared.staff
        self._staff_left = self._staff.free
        self._is_dispatching = False
        self._numbers = count()
        self._ordered: list[tuple[float, int, Job]] = []
        self._just_finished: list[Job] = []
        self._glances: list[Job] = []

    def order(
        self,
        part: PartState,
        work: Work,
        not_before: float,
        served: float = 0.0,
        spare_of: Job | None = None,
    ) -> None:
        """Opens a job, of whose lead time `served` has already passed."""
        now = self.env.now
        arrives = now - served + work.lead_time
        ready = max(arrives, not_before, now)
        job = part.job = Job(next(self._numbers), part, work, now - served, ready)
        self._board.ready[part.index] = ready
        self._ledger.log_job(now, "order", job)
        if work.is_glance and ready == now:
            self._glances.append(job)
            self.expire_at(now)
            return
        if work.store and spare_of:
            work.store.hand_over(spare_of, job)
        elif work.store:
            work.store.request(job)
        work.queue.pool.on_order(job)
        if ready > now:
            job.delay = Delivery(arrives)
            heappush(self._ordered, (ready, job.number, job))
            self.changed.send(job)
            self.expire_at(min(ready, self.next_event))
        else:
            self._make_ready(job)

    def reopen(self, part: PartState, work: Work, ready: float) -> None:
        """Opens a job that was ordered before the run, and may have been ready before it."""
        self.order(part, work, ready, max(work.lead_time - ready, 0.0))
        self._board.ready[part.index] = ready

    def cancel(self, job: Job) -> None:
        """A policy withdraws its order."""
        job.part.is_order_firm &= job.work.kind is not Kind.PREVENTIVE
        self._withdraw(job)

    def prioritise(self, job: Job, priority: float) -> None:
        if job.priority != priority:
            job.priority = priority
            if job.rank and job.stage == READY:
                job.work.queue.remove(job)
                job.work.queue.add(job)

    def on_failure(self, part: PartState) -> None:
        job, held = part.job, self.held[part.index]
        if job is not None and job.work.kind is Kind.PREVENTIVE:
            self._repair_instead(job, job.ready if held else 0.0)
            return
        if job is not None:
            self._withdraw(job)
        if not held:
            self.order(part, part.repair, 0.0)

    def on_service_due(self, due: tuple[PartState, float]) -> None:
        self.order(due[0], due[0].works.levels[""], due[1])

    def on_spare_supplied(self, job: Job) -> None:
        if job.delay is NO_SPARE:
            self._make_ready(job)

    def on_spare_brought_forward(self, job: Job) -> None:
        job.work.queue.pool.on_order(job)

    def on_job_assigned(self, job: Job) -> None:
        self._board.under_way[job.part.index] = True
        self._visits.crew_sets_out(job)
        self.changed.send(job)

    def on_job_started(self, start: tuple[Job, str]) -> None:
        now, (job, crew) = self.env.now, start
        if job.stage != ASSIGNED:
            self._board.under_way[job.part.index] = True
            self._visits.crew_sets_out(job)
        job.stage = STARTED
        job.stops |= job.work.stops_turbine
        job.part.is_order_firm |= job.work.kind is Kind.PREVENTIVE
        self._visits.work_starts(now, job)
        self._ledger.wait_ends(now, job)
        self._ledger.job_started(now, job, crew)
        if job.work.store:
            job.work.store.use(now, job)
        self.changed.send(job)

    def on_job_paused(self, pause: tuple[Job, str]) -> None:
        now, (job, crew) = self.env.now, pause
        self._ledger.log_job(now, "pause", job, crew)
        job.waits_since = now
        if job.work.runs_between_stints:
            job.stops = job.work.stops_on_order
        if job.rank and self._visits.crew_leaves(job):
            self.expire_at(now)
        self.changed.send(job)

    def on_job_resumed(self, resumption: tuple[Job, str]) -> None:
        now, (job, crew) = self.env.now, resumption
        self._visits.work_starts(now, job)
        self._ledger.wait_ends(now, job)
        self._ledger.log_job(now, "resume", job, crew)
        if job.work.stops_turbine and not job.stops:
            job.stops = True
            self.changed.send(job)

    def on_job_abandoned(self, job: Job) -> None:
        """A turbine that can run is not left standing until the next season's charter."""
        job.stops = job.work.stops_on_order
        self.changed.send(job)

    def on_job_finished(self, job: Job) -> None:
        if job.crew:
            self._just_finished.append(job)
        self._close(job)

    def on_pool_stirred(self, pool: Pool) -> None:
        if not self._is_dispatching:
            self.expire_at(pool.looks_at)

    def expire(self, now: float) -> None:
        if self._glances:
            self._glance(now)
            # As after any finished work, the policy may act before the visit is over.
            self.expire_at(now)
            return
        self._is_dispatching = True
        while self._ordered and self._ordered[0][0] <= now:
            if (job := heappop(self._ordered)[2]).stage == ORDERED:
                self._make_ready(job)
        if self._just_finished:
            self._stay_on_turbines(now)
        self._serve(now)
        self._is_dispatching = False
        wake = self._visits.end_idle(now)
        if self._ordered and self._ordered[0][0] < wake:
            wake = self._ordered[0][0]
        for pool in self._pools:
            if pool.looks_at < wake:
                wake = pool.looks_at
        self.expire_at(wake)

    def _serve(self, now: float) -> None:
        have_returned = self._staff.free > self._staff_left
        due = [p for p in self._pools if p.looks_at <= now or (have_returned and p.is_short)]
        if len(due) > 1 and self._staff.free < math.inf:
            due.sort(key=Pool.urgency)
        for pool in due:
            pool.looks_at = pool.serve(now)
        self._staff_left = self._staff.free

    def _make_ready(self, job: Job) -> None:
        if job.has_spare:
            job.stage = READY
            job.work.queue.add(job)
            job.work.queue.pool.on_ready(job)
            self._ledger.log_job(self.env.now, "ready", job)
        else:
            job.delay = NO_SPARE
        self.changed.send(job)

    def _glance(self, now: float) -> None:
        jobs, self._glances = self._glances, []
        jobs = [job for job in jobs if job.stage == ORDERED]
        for job in jobs:
            self._visits.work_starts(now, job)
            self._ledger.job_started(now, job, "")
            self._ledger.log_job(now, "finish", job)
            job.part.inspect(now)
            job.stage, job.part.job = CLOSED, None
        self._board.ready[[job.part.index for job in jobs]] = math.nan
        if jobs:
            self.glanced.send(jobs[0])

    def _stay_on_turbines(self, now: float) -> None:
        finished, self._just_finished = self._just_finished, []
        for done in finished:
            if (queue := done.work.queue).size:
                jobs = (part.job for part in self._turbines[done.part.turbine])
                if ready := [job for job in jobs if job and job.rank and job.work.queue is queue]:
                    queue.pool.stay(now, done, ready)

    def _repair_instead(self, job: Job, not_before: float) -> None:
        """What was on its way for a firm order serves the repair: its spare, and its lead time.

        Orders that are cancelled and given again would otherwise buy that for nothing.
        """
        part, repair = job.part, job.part.repair
        keeps_spare = part.is_order_firm and job.work.store is repair.store
        self._withdraw(job, keeps_spare=keeps_spare)
        wait = max(job.ready - self.env.now, 0) + max(repair.lead_time - job.work.lead_time, 0)
        served = max(repair.lead_time - wait, 0) * part.is_order_firm
        self.order(part, repair, not_before, served, job if keeps_spare else None)

    def _withdraw(self, job: Job, *, keeps_spare: bool = False) -> None:
        now = self.env.now
        self._ledger.log_job(now, "cancel", job)
        if job.stint:
            job.stint.expire_at(now)
        else:
            self._ledger.wait_ends(now, job)
        if job.work.store and not keeps_spare:
            job.work.store.withdraw(job)
        self._close(job)
        self.changed.send(job)

    def _close(self, job: Job) -> None:
        work, index = job.work, job.part.index
        if job.rank:
            work.queue.remove(job)
        if job.stage >= ASSIGNED:
            self._board.under_way[index] = False
        if self._visits.crew_leaves(job):
            self.expire_at(self.env.now)
        job.stage, job.part.job = CLOSED, None
        self._board.ready[index] = math.nan
        work.queue.pool.on_close(job)
