"""Builds the crews, vessels and stocks, and gives each of a scenario's tasks its queue."""

from dataclasses import replace

import numpy as np

from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.engine.core.jobs import ComponentTasks, JobQueue, SiteTask, WorkKind
from windsim.engine.core.parts import FleetArrays
from windsim.engine.logistics.charterer import jobs_to_call
from windsim.engine.logistics.crew_pool import CrewPool, RunContext
from windsim.engine.logistics.demand import Demand
from windsim.engine.logistics.land_crews import LandCrewPool, TravellingCrewPool
from windsim.engine.logistics.spares import SpareStock
from windsim.engine.logistics.vessel_pool import VesselPool
from windsim.engine.world.fleet_state import FleetState
from windsim.engine.world.world import World
from windsim.scenario.logistics import Crew, OnDemand
from windsim.scenario.monitors import inspection_task
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAY, seconds
from windsim.weather.climate import Limits


class Logistics:
    """A farm's means of doing work: a pool for each kind of crew, and a stock of each spare."""

    def __init__(
        self, world: World, fleet: Fleet, arrays: FleetArrays, context: RunContext
    ) -> None:
        self._world, self._fleet, self._context = world, fleet, context
        scenario, self.technicians = world.case.scenario, context.technicians
        self.demand = Demand(
            arrays, [n for n, crew in scenario.crews.items() if _has_threshold(crew)]
        )
        self.pools: dict[str | None, CrewPool] = {None: LandCrewPool(context)}
        # By name, so that their order in the file settles no tie.
        self.pools |= {n: self._pool(n, scenario.crews[n]) for n in sorted(scenario.crews)}
        self.stocks = {
            name: SpareStock(context.env, context.ledger, name, terms)
            for name, terms in scenario.spares.items()
        }
        self._queues: dict[object, JobQueue] = {}

    def take_over(self, state: FleetState) -> None:
        """Sets the stocks and the charters as a fleet's state has them."""
        for name, stock in state.stocks.items():
            self.stocks[name].take_over(stock)
        for name, pool in self.vessel_pools.items():
            for vessel, charter in zip(pool.vessels, state.charters.get(name, ()), strict=False):
                vessel.hire.take_over(charter)

    @property
    def vessel_pools(self) -> dict[str, VesselPool]:
        return {pool.name: pool for pool in self.pools.values() if isinstance(pool, VesselPool)}

    def component_tasks(self, group: Group) -> ComponentTasks:
        spec = group.spec
        modes = spec.modes if len(spec.modes) > 1 else [""]
        repairs = [
            self._at_site(group, WorkKind.CORRECTIVE, task, mode)
            for mode, task in zip(modes, group.repairs, strict=True)
        ]
        levels = {
            name: replace(
                self._at_site(group, WorkKind.PREVENTIVE, level, name),
                state_after=spec.state_after(level),
                stops_on_order=level.stop_on_order,
            )
            for name, level in group.levels.items()
        }
        inspection = self._inspection(group, inspection_task(group.monitor))
        return ComponentTasks(group, repairs, levels, inspection)

    def service_tasks(self, group: Group, task: Task) -> ComponentTasks:
        return ComponentTasks(group, [], {"": self._at_site(group, WorkKind.SERVICE, task)}, None)

    def _pool(self, name: str, crew: Crew) -> CrewPool:
        case = self._world.case
        if crew.is_vessel:
            transit = [case.transit(site, crew) for site in range(len(self._fleet.sites))]
            return VesselPool(self._context, name, crew, transit, case.span.origin, self.demand)
        if name in self._fleet.travel:
            travel = np.rint(self._fleet.travel[name] * DAY).tolist()
            return TravellingCrewPool(self._context, name, crew, travel)
        return LandCrewPool(self._context, name, crew.count, crew.day_rate)

    def _inspection(self, group: Group, task: Task | None) -> SiteTask | None:
        if task is None:
            return None
        needs = task.crew or task.work or task.technicians or task.spare
        is_instant = not needs and self._world.case.limits(task) == Limits()
        return replace(
            self._at_site(group, WorkKind.INSPECTION, task), is_instant_inspection=is_instant
        )

    def _at_site(self, group: Group, kind: WorkKind, task: Task, name: str = "") -> SiteTask:
        return SiteTask(
            kind=kind,
            cost=task.cost,
            duration=seconds(task.work),
            lead_time=seconds(task.lead_time),
            notice=seconds(self._fleet.notice(task)),
            queue=self._queue(group.site, task),
            priority=float(kind) if task.priority is None else task.priority,
            stops_turbine=bool(task.stops_turbine),
            restarts_in_pauses=task.stops_turbine == "while_working",
            needs_visit=task.visit,
            spare=task.spare,
            account=self._context.ledger.accounts[group.site, group.name, kind],
            name=name,
        )

    def _queue(self, site: int, task: Task) -> JobQueue:
        """Tasks that need the same crew, team and weather at a site share a queue."""
        pool, calendar = self.pools[task.crew], self._world.calendar(site, task)
        needs = (task.crew, site, calendar, task.technicians, self._world.case.least_work(task))
        if needs not in self._queues:
            self._queues[needs] = JobQueue(pool.backlog, *needs)
            pool.queues.append(self._queues[needs])
        return self._queues[needs]


def _has_threshold(crew: Crew) -> bool:
    return isinstance(crew.charter, OnDemand) and jobs_to_call(crew.charter) > 1
