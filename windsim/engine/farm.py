"""The farm: builds the atomic models, couples them, and runs them."""

import math

import numpy as np
import simpy

from windsim.engine.control.agent import Agent, ConfiguredPolicy
from windsim.engine.control.contract_meter import Meter
from windsim.engine.control.orders import OrderDesk
from windsim.engine.control.view_builder import Observer, Oracle
from windsim.engine.core.downtime import CAUSES
from windsim.engine.core.jobs import Job
from windsim.engine.core.ledger import Ledger
from windsim.engine.core.parts import Board
from windsim.engine.logistics.dispatcher import Dispatcher
from windsim.engine.logistics.land_crews import Shared, Staff
from windsim.engine.logistics.logistics import Workshop
from windsim.engine.logistics.vessel_pool import Harbour
from windsim.engine.logistics.visits import Visits
from windsim.engine.plant.plant import Plant, extra_slots
from windsim.engine.world.world import World


class Farm:
    """One policy in one replication's world."""

    def __init__(self, world: World, configured: ConfiguredPolicy, *, logged: bool = False) -> None:
        case, scenario = world.case, world.case.scenario
        self.world = world
        self.env = env = simpy.Environment(0.0)
        self.fleet = fleet = case.fleet(configured.entry, all_seeing=configured.is_yardstick)
        self.ledger = ledger = Ledger(len(fleet.sites), case.discount, logged=logged)
        self.board = board = Board(fleet.shape, extra_slots(scenario))
        self.staff = Staff(scenario.technicians.count if scenario.technicians else math.inf)
        shared = Shared(env, ledger, self.staff)
        self.workshop = workshop = Workshop(world, fleet, board, shared)
        self.plant = plant = Plant(world, fleet, board, workshop, shared)
        workshop.demand.machines = plant.machines
        pools, parts = list(workshop.pools.values()), [m.parts for m in plant.machines]
        visits = Visits(fleet.visit_cost, (queue for p in pools for queue in p.queues), ledger)
        self.dispatcher = Dispatcher(shared, pools, parts, visits, board)
        desk = OrderDesk(fleet, plant.parts, self.dispatcher, case.span.warm_up)
        self.meter = meter = Meter(world, fleet, board, ledger)
        watcher = Oracle if configured.is_yardstick else Observer
        observer = watcher(world, fleet, board, plant, workshop, self.staff, meter)
        self.agent = Agent(env, configured, observer.view, desk, (scenario.seed, world.replication))
        self.downtime_by_month = np.zeros((12, len(CAUSES)))
        self._couple()

    def start(self) -> None:
        for machine in self.plant.in_name_order():
            machine.start()
        self.plant.opening.reopen_orders(self.dispatcher)
        self.agent.start()
        self.plant.opening.report_failures(self.dispatcher)

    def run(self) -> None:
        span = self.world.case.span
        self.start()
        if span.warm_up:
            self._run_until(span.warm_up)
            self._settle(span.warm_up)
            self.ledger.open()
            for turbine in self.plant.turbines:
                turbine.log_if_down(span.warm_up)
        totals = [self.ledger.downtime]
        months, edges = span.months()
        for end in edges[1:].tolist():
            self._run_until(end)
            totals.append(self.ledger.downtime)
        np.add.at(self.downtime_by_month, months, np.diff(totals, axis=0))
        self._settle(span.end)
        for part in (part for machine in self.plant.machines for part in machine.parts):
            if part.job and not part.job.stint:
                self.ledger.wait_ends(span.end, part.job)

    def _couple(self) -> None:
        machines, dispatcher, agent = self.plant.machines, self.dispatcher, self.agent
        services = self.plant.services

        def job_changed(job: Job) -> None:
            machines[job.part.turbine].on_job_changed(job)

        def job_finished(job: Job) -> None:
            machines[job.part.turbine].on_job_finished(job)

        dispatcher.changed.connect(job_changed)
        dispatcher.glanced.connect(agent.on_job_finished)
        agent.holds.connect(lambda held: np.copyto(dispatcher.held[: len(held)], held))
        services.due.connect(dispatcher.on_service_due)
        for machine in machines:
            machine.failure.connect(dispatcher.on_failure, agent.on_failure)
        for store in self.workshop.stores.values():
            store.supplied.connect(dispatcher.on_spare_supplied)
            store.brought_forward.connect(dispatcher.on_spare_brought_forward)
        for pool in self.workshop.pools.values():
            pool.assigned.connect(dispatcher.on_job_assigned)
            pool.paused.connect(dispatcher.on_job_paused)
            pool.resumed.connect(dispatcher.on_job_resumed)
            pool.abandoned.connect(dispatcher.on_job_abandoned)
            pool.started.connect(dispatcher.on_job_started)
            pool.finished.connect(dispatcher.on_job_finished, job_finished)
            pool.finished.connect(services.on_job_finished, agent.on_job_finished)
            pool.stirred.connect(dispatcher.on_pool_stirred)
            if isinstance(pool, Harbour) and pool.has_threshold:
                self._couple_threshold(pool)

    def _couple_threshold(self, harbour: Harbour) -> None:
        self.agent.decided.connect(harbour.on_demand_changed)
        for machine in self.plant.machines:
            machine.failure.connect(harbour.on_demand_changed)
            machine.stopped.connect(harbour.on_demand_changed)

    def _run_until(self, time: float) -> None:
        self.env.run(until=time)
        for turbine in self.board.losing:
            self.plant.turbines[turbine].book(time)

    def _settle(self, time: float) -> None:
        for turbine in self.plant.turbines:
            turbine.settle(time)
        for pool in self.workshop.pools.values():
            pool.settle(time)
        for store in self.workshop.stores.values():
            store.settle(time)
