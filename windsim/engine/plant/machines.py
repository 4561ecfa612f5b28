"""The machines that wear and fail: turbines, and the cables and substations behind them."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import simpy

from windsim.engine.core.accounts import TaskAccount
from windsim.engine.core.atomic import AtomicModel, OutputPort, Phase
from windsim.engine.core.downtime import CUT_OFF, HELD, Delay
from windsim.engine.core.jobs import ASSIGNED, CLOSED, STARTED, Job, PartState, WorkKind
from windsim.engine.core.ledger import Ledger
from windsim.engine.core.parts import Uptime
from windsim.engine.logistics.port import Absence
from windsim.scenario.units import Seconds

_SERVICE = WorkKind.SERVICE


class Machine(AtomicModel):
    """Parts in series: the machine is down while a failure or a job on any of them stops it.

    Its timer marks its next failure or alarm.
    """

    phase = Phase.FAILURES

    def __init__(self, env: simpy.Environment, parts: list[PartState], ledger: Ledger) -> None:
        super().__init__(env)
        self.parts = parts
        self.grid: list[PartState] = []
        """The cables and substations that carry its power."""
        self.alarm: OutputPort[PartState] = OutputPort()
        self.failure: OutputPort[PartState] = OutputPort()
        self.stopped: OutputPort[Machine] = OutputPort()
        self.instead_of_failing: Callable[[], None] | None = None
        """If this is set, as for a plan's schedule, no part fails."""
        self._ledger = ledger
        self._uptime: Uptime = parts[0].uptime
        self._by_uptime = [part for part in parts if part.follows_uptime]
        self._others = [part for part in parts if not part.follows_uptime]
        self._affected_parts: Sequence[PartState] = parts
        """In order, all that have failed or had it stopped since it last ran at full output."""
        self._delay: Delay | None = None
        """What it is waiting for. None while it runs."""
        self._delay_changes_at = 0.0
        self._blocking_job: Job | None = None
        self._account: TaskAccount | None = None
        """That of the work, or the failure, which its downtime is put down to."""
        self._failed = False
        self._is_cut_off, self._grid_output = False, 1.0
        """Whether one of its grid assets is down, and the share of output that they let pass."""
        self._absence: Absence | None = None
        self._lost_share = 0.0

    def start(self) -> None:
        for part in self.parts:
            part.set_ageing(self.env.now, not part.failed)
        self._update(self.env.now)

    def on_timer(self, now: Seconds) -> None:
        worn = self._uptime.at(now)
        due = [part for part in self._by_uptime if part.due <= worn]
        if self._others:
            due += [part for part in self._others if part.due <= now]
        for part in due:
            if part.is_alarm_next:
                self._ledger.alarm(now, part, is_true=part.raise_alarm(now))
            elif self.instead_of_failing:
                part.outlast()
                self.instead_of_failing()
            else:
                part.fail(now)
                self._mark_affected(part)
                self._ledger.failure(now, part)
        for part in due:
            (self.failure if part.failed else self.alarm).send(part)
        self._update(now)

    def on_job_changed(self, job: Job) -> None:
        if job.keeps_stopped:
            self._mark_affected(job.part)
        if job.keeps_stopped or self._delay is not None:
            self._update(self.env.now)

    def on_job_finished(self, job: Job) -> None:
        now, part = self.env.now, job.part
        if part.failed or job.task.kind is WorkKind.PREVENTIVE:
            if not part.failed:
                self._ledger.replaced_early(part.remaining(now))
                part.set_ageing(now, False)
            else:
                job.task.account.finished += 1
                job.task.account.time_to_repair += now - part.failed_at
            part.install(state=job.task.state_after)
            part.set_ageing(now, True)
        elif job.task.kind is WorkKind.INSPECTION:
            part.inspect(now)
        self._update(now)

    def renewed_by(self, job: Job) -> list[PartState]:
        """The other parts that a job renews. One whose own repair has begun is left to that."""
        named = (part for part in self.parts if part.group.name in job.task.renews)
        return [part for part in named if not (part.service or _is_being_mended(part))]

    def renew(self, part: PartState) -> None:
        now = self.env.now
        part.set_ageing(now, False)
        part.install()
        part.set_ageing(now, True)
        self._ledger.log_part(now, "renew", part)

    def on_moved(self, absence: Absence | None) -> None:
        self._absence = absence
        self._update(self.env.now)

    def _update(self, now: Seconds) -> None:
        """Works out whether it runs, lets each part age or rest, and sets the timer."""
        delay, failed, lost_share = self._condition()
        was_down = self._delay is not None
        job, account, changes_at = self._blocking_job, None, 0.0
        if self._absence and not (job and job.worker):
            (delay, account), lost_share, self._blocking_job = self._absence, 1.0, None
        elif job:
            account, changes_at = job.task.account, job.delay_changes_at
        elif delay is not None:
            account = self._account_without_job(failed)
        if (
            delay is not self._delay
            or failed != self._failed
            or lost_share != self._lost_share
            or account is not self._account
            or changes_at != self._delay_changes_at
        ):
            self._change(now, delay, failed, lost_share)
            self._delay, self._failed, self._lost_share = delay, failed, lost_share
            self._account, self._delay_changes_at = account, changes_at
        if was_down != (delay is not None):
            self._uptime.set_running(now, delay is None)
            if not was_down:
                self.stopped.send(self)
        soonest = self._uptime.first_due(self._by_uptime) if delay is None else math.inf
        for part in self._others:
            wears = delay is None or (part.by_calendar and not _is_being_replaced(part))
            part.set_ageing(now, wears and not part.failed)
            soonest = min(soonest, part.due)
        self.timer.set(soonest)

    def _mark_affected(self, part: PartState) -> None:
        if not self._affected_parts:
            self._affected_parts = [part]
        elif part not in self._affected_parts:
            self._affected_parts = sorted([*self._affected_parts, part], key=self.parts.index)

    def _condition(self) -> tuple[Delay | None, bool, float]:
        """The cause of any downtime, whether a failure is behind it, and the share of output lost.

        The cause is that of the most advanced of the jobs that stop the machine.
        """
        delay: Delay | None = CUT_OFF if self._is_cut_off else None
        furthest, failed, output, self._blocking_job = -1, False, self._grid_output, None
        for part in self._affected_parts:
            job = part.job
            if part.failed:
                output *= part.output_when_failed
                if part.stops_turbine:
                    failed, delay = True, delay if furthest >= 0 else HELD
            if job and job.stage > furthest and (job.keeps_stopped or part.stops_turbine):
                delay, furthest, self._blocking_job = job.delay, job.stage, job
        if delay is None and output == 1.0:
            self._affected_parts = ()
        return delay, failed, 1.0 - output if delay is None else 1.0

    def _account_without_job(self, has_failed: bool) -> TaskAccount | None:
        """That of a failed part whose repair is held back, or else of a grid asset that is down."""
        for part in self.parts if has_failed else self.grid:
            if part.stops_turbine:
                return part.repair.account
            if part.job and part.job.keeps_stopped:
                return part.job.task.account
        return self._account

    def _change(self, now: Seconds, delay: Delay | None, failed: bool, lost_share: float) -> None:
        """Called with the new condition, just before it replaces the old."""
        raise NotImplementedError


def _is_being_replaced(part: PartState) -> bool:
    job = part.job
    return bool(
        job and job.keeps_stopped and job.stage == STARTED and job.task.kind is WorkKind.PREVENTIVE
    )


def _is_being_mended(part: PartState) -> bool:
    return bool(part.job and part.job.stage >= ASSIGNED and not _is_inspection(part.job))


def _is_inspection(job: Job) -> bool:
    return job.task.kind is WorkKind.INSPECTION


class _StopCost(AtomicModel):
    """The `stop_cost` of a turbine's present stop.

    Its timer marks the bill. That waits for the instant's end, since other work may start too.
    """

    phase = Phase.BILLING

    def __init__(
        self, env: simpy.Environment, parts: list[PartState], bill: Callable[[float], None]
    ) -> None:
        super().__init__(env)
        self._parts, self._bill = parts, bill
        self.is_settled = False
        """Whether the stop has been paid for, or has had another cause than preventive work."""

    def on_work(self, job: Job) -> None:
        if job.owes_stop_cost:
            job.owes_stop_cost = False
            if job.task.stops_turbine:
                self.timer.set(self.env.now)
        elif job.task.duration and not (job.task.stops_on_order or _is_inspection(job)):
            self.is_settled = True

    def on_timer(self, now: Seconds) -> None:
        # An inspection that has ended spares nothing, or a short one would avoid every `stop_cost`.
        jobs = (part.job for part in self._parts)
        if not self.is_settled and not any(
            job and job.keeps_stopped and _is_inspection(job) for job in jobs
        ):
            self._bill(now)
        self.is_settled = True


class Turbine(Machine):
    """A wind turbine, which books its downtime by cause, its lost output and its stop costs."""

    def __init__(
        self, env: simpy.Environment, parts: list[PartState], ledger: Ledger, stop_cost: float
    ) -> None:
        super().__init__(env, parts, ledger)
        self._index, self._site = parts[0].turbine, parts[0].group.site
        bill = partial(ledger.planned_stop, self._site, self._index, stop_cost)
        self._stop_cost = _StopCost(env, parts, bill) if stop_cost else None
        self._since, self._down_until = 0.0, -math.inf
        self._output_loss = self._uptime.arrays.output_loss
        self._grid_shares: dict[GridAsset, float] = {}

    def on_job_changed(self, job: Job) -> None:
        if (
            job is self._blocking_job
            and job.stage != CLOSED
            and (job.part.stops_turbine or (job.keeps_stopped and job.task.kind is _SERVICE))
        ):
            # The job that keeps the turbine down has at most moved on to another delay.
            if job.delay is not self._delay:
                self.book(self.env.now)
                self._delay, self._delay_changes_at = job.delay, job.delay_changes_at
        elif job.keeps_stopped or self._delay is not None:
            Machine.on_job_changed(self, job)
        if self._stop_cost and job.keeps_stopped and job.stage == STARTED:
            self._stop_cost.on_work(job)

    def on_grid_change(self, asset: "GridAsset") -> None:
        self._grid_shares[asset] = asset.output
        self._grid_output = math.prod(self._grid_shares.values())
        self._is_cut_off = not self._grid_output
        self._update(self.env.now)
        if self._stop_cost and not asset.output:
            self._stop_cost.is_settled = True

    def book(self, now: Seconds) -> None:
        """Books the present downtime up to now."""
        since, self._since = self._since, now
        if since < now and self._delay is not None:
            assert self._account
            self._account.downtime += now - since
            noted = self._ledger.downtime.noted[self._delay]
            noted += since, self._delay_changes_at, now, self._failed

    def accrue(self, now: Seconds) -> None:
        """Books the present spell of lost output up to now."""
        self._end_spell(now, self._lost_share)

    def log_if_down(self, now: Seconds) -> None:
        if self._delay is not None:
            self._ledger.log(now, "stop", self._site, self._index)

    def _change(self, now: Seconds, delay: Delay | None, failed: bool, lost_share: float) -> None:
        was_running = self._delay is None
        if was_running:
            self._since = now
        else:
            self.book(now)
            self._down_until = now
        if self._ledger.logged and was_running != (delay is None):
            self._ledger.log(now, "stop" if was_running else "restart", self._site, self._index)
        # One job that starts as another ends is the same stop.
        is_new_stop = was_running and delay is not None and now > self._down_until
        if self._stop_cost and (failed or is_new_stop):
            self._stop_cost.is_settled = failed
        if lost_share != self._lost_share:
            self._end_spell(now, lost_share)

    def _end_spell(self, now: Seconds, next_share: float) -> None:
        if self._lost_share:
            since, _ = self._output_loss.pop(self._index)
            self._ledger.spells[self._site].append((since, now, self._lost_share))
        if next_share:
            self._output_loss[self._index] = now, next_share


class GridAsset(Machine):
    """A cable or a substation. It makes nothing itself, but cuts off turbines while it is down."""

    def __init__(self, env: simpy.Environment, parts: list[PartState], ledger: Ledger) -> None:
        super().__init__(env, parts, ledger)
        self.output = 1.0
        """The share of its turbines' power that it lets through."""
        self.output_changed: OutputPort[GridAsset] = OutputPort()

    def _change(self, now: Seconds, delay: Delay | None, failed: bool, lost_share: float) -> None:
        if 1 - lost_share != self.output:
            self.output = 1 - lost_share
            self.output_changed.send(self)
