"""The farm: builds the atomic models, couples them, and runs them."""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from windsim.engine.control.agent import ConfiguredPolicy, Decision, PolicyAgent
from windsim.engine.control.contract_tracker import ContractTracker
from windsim.engine.control.forecaster import Forecaster
from windsim.engine.control.orders import OrderChecker
from windsim.engine.control.view_builder import ViewBuilder, YardstickViewBuilder
from windsim.engine.core.atomic import Environment
from windsim.engine.core.jobs import Job, WorkKind
from windsim.engine.core.ledger import Ledger
from windsim.engine.core.parts import FleetArrays
from windsim.engine.logistics.crew_pool import RunContext, TechnicianPool
from windsim.engine.logistics.demand import JobSource
from windsim.engine.logistics.dispatcher import Dispatcher
from windsim.engine.logistics.logistics import Logistics
from windsim.engine.logistics.vessel_pool import VesselPool
from windsim.engine.logistics.visits import Visits
from windsim.engine.plant.plant import Plant, count_stand_in_parts
from windsim.engine.world.world import World
from windsim.scenario.units import Seconds


class YearTotals(NamedTuple):
    """The totals from the counted run's start to the end of one of its years."""

    downtime: Seconds
    failures: int
    corrective_jobs: int
    preventive_jobs: int


class Farm:
    """One run: the models of a whole farm, under one policy, in one replication's world."""

    def __init__(self, world: World, configured: ConfiguredPolicy, *, logged: bool = False) -> None:
        case, scenario = world.case, world.case.scenario
        self.world = world
        self.env = env = Environment(0.0)
        self.fleet = fleet = case.fleet(configured.entry, all_seeing=configured.is_yardstick)
        terms = len(fleet.sites), case.span, case.discount, case.years
        self.ledger = ledger = Ledger(*terms, logged=logged)
        self.arrays = arrays = FleetArrays(fleet.shape, count_stand_in_parts(scenario))
        technicians = scenario.technicians.count if scenario.technicians else math.inf
        context = RunContext(env, ledger, TechnicianPool(technicians))
        self.logistics = logistics = Logistics(world, fleet, arrays, context)
        self.plant = plant = Plant(world, fleet, arrays, logistics, context)
        logistics.demand.sources = [JobSource(m.parts, m.grid) for m in plant.machines]
        visits = Visits(fleet.visit_cost, logistics.pools.values(), ledger)
        parts = [machine.parts for machine in plant.machines]
        self.dispatcher = Dispatcher(context, logistics, parts, visits, arrays)
        checker = OrderChecker(fleet, plant.parts, self.dispatcher, case.span.warm_up)
        self.contract_tracker = contract_tracker = ContractTracker(world, fleet, arrays, ledger)
        builder = YardstickViewBuilder if configured.is_yardstick else ViewBuilder
        told = None
        if not configured.is_yardstick:
            told = case.believed_fleet(fleet, configured.name, configured.entry)
        view = builder(
            world, fleet, told, arrays, plant, logistics, contract_tracker, Forecaster(world)
        ).view
        self.agent = PolicyAgent(env, configured, view, checker, (scenario.seed, world.replication))
        self.year_ends: list[YearTotals] = []
        self._couple()

    def start(self) -> None:
        for machine in self.plant.in_name_order():
            machine.start()
        if state := self.world.case.state:
            self.logistics.take_over(state)
            self.plant.initial_state.reopen_orders(self.dispatcher)
            for name in state.stocks:
                self.logistics.stocks[name].reorder()
        self.agent.start()
        self.plant.initial_state.report_failures(self.dispatcher)

    def run(self) -> None:
        for _ in self.decisions():
            raise AssertionError("only an agent that waits for approval pauses a run")

    def decisions(self) -> Iterator[Decision]:
        """Simulates the warm-up, and then the counted run a month at a time.

        If the agent waits for approval, it pauses at each decision, which must be carried out.
        """
        span = self.world.case.span
        self.start()
        if span.warm_up:
            yield from self._run_until(span.warm_up)
            self._accrue(span.warm_up)
            self.ledger.open()
            for turbine in self.plant.turbines:
                turbine.log_if_down(span.warm_up)
        _, edges = span.months()
        years = deque(self.world.case.years.edges[1:].tolist())
        for end in edges[1:].tolist():
            while years and years[0] <= end:
                yield from self._run_until(years.popleft())
                self._close_year(is_last=not years)
            yield from self._run_until(end)
        self._accrue(span.end)
        self.plant.services.count_overdue(span.end)
        for part in (part for machine in self.plant.machines for part in machine.parts):
            if part.job and not part.job.worker:
                self.ledger.wait_ends(span.end, part.job)

    def _close_year(self, *, is_last: bool) -> None:
        ledger = self.ledger
        jobs = ledger.jobs[WorkKind.CORRECTIVE], ledger.jobs[WorkKind.PREVENTIVE]
        downtime = sum(account.downtime for account in ledger.accounts.values())
        self.year_ends.append(YearTotals(downtime, ledger.failures, *jobs))
        ledger.downtime.settle_if_long()
        if not is_last:
            ledger.begin_year(len(self.year_ends))

    def _couple(self) -> None:
        """Connects every model's output ports to the models that listen."""
        machines, dispatcher, agent = self.plant.machines, self.dispatcher, self.agent
        services = self.plant.services

        def job_finished(job: Job) -> None:
            machine = machines[job.part.turbine]
            for part in machine.renewed_by(job) if job.task.renews else ():
                if part.job:
                    dispatcher.withdraw(part.job)
                machine.renew(part)
            machine.on_job_finished(job)

        dispatcher.inspected_at_once.connect(agent.on_job_finished)
        agent.holds.connect(lambda held: np.copyto(dispatcher.held[: len(held)], held))
        services.due.connect(dispatcher.on_service_due)
        for machine in machines:
            for part in machine.parts:
                part.job_changed.connect(machine.on_job_changed)
            machine.alarm.connect(agent.on_alarm)
            machine.failure.connect(dispatcher.on_failure, agent.on_failure)
        for stock in self.logistics.stocks.values():
            stock.supplied.connect(dispatcher.on_spare_supplied)
            stock.brought_forward.connect(dispatcher.on_spare_brought_forward)
        for pool in self.logistics.pools.values():
            pool.claimed.connect(dispatcher.on_job_claimed)
            pool.assigned.connect(dispatcher.on_job_assigned)
            pool.paused.connect(dispatcher.on_job_paused)
            pool.resumed.connect(dispatcher.on_job_resumed)
            pool.abandoned.connect(dispatcher.on_job_abandoned)
            pool.started.connect(dispatcher.on_job_started)
            pool.finished.connect(dispatcher.on_job_finished, job_finished)
            pool.finished.connect(services.on_job_finished, agent.on_job_finished)
            pool.freed_technicians.connect(dispatcher.on_technicians_freed)
            pool.needs_dispatch.connect(dispatcher.on_pool_needs_dispatch)
            if isinstance(pool, VesselPool) and pool.name in self.logistics.demand.with_threshold:
                self._couple_threshold(pool)
        for port in self.logistics.ports:
            port.parts_by_turbine = [machine.parts for machine in machines]
            port.access_changed.connect(dispatcher.on_access_changed)
            port.moved.connect(lambda move: machines[move[0]].on_moved(move[1]))

    def _couple_threshold(self, vessels: VesselPool) -> None:
        self.agent.decided.connect(vessels.on_demand_changed)
        for machine in self.plant.machines:
            machine.failure.connect(vessels.on_demand_changed)
            machine.stopped.connect(vessels.on_demand_changed)

    def _run_until(self, time: Seconds) -> Iterator[Decision]:
        if time == self.env.now:
            return
        while self.agent.waits_for_approval and self.env.peek() < time:
            self.env.step()
            if self.agent.proposal:
                yield self.agent.proposal
        self.env.run(until=time)
        for turbine in self.arrays.output_loss:
            self.plant.turbines[turbine].book(time)

    def _accrue(self, time: Seconds) -> None:
        """Books all that accrues by time, up to this moment."""
        for turbine in self.plant.turbines:
            turbine.accrue(time)
        for pool in self.logistics.pools.values():
            pool.accrue(time)
        for stock in self.logistics.stocks.values():
            stock.accrue(time)
