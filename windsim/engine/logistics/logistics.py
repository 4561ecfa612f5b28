"""Builds the crews, vessels and stocks, and gives each of a scenario's tasks its queue."""

from dataclasses import replace
from typing import Any

import numpy as np

from windsim.agent.fleet import Fleet, sailing_limits
from windsim.agent.group import Group
from windsim.agent.tows import TowTimes, tow_task
from windsim.engine.core.jobs import ComponentTasks, JobQueue, SiteTask, WorkKind
from windsim.engine.core.parts import FleetArrays
from windsim.engine.logistics.crew_pool import CrewPool, RunContext
from windsim.engine.logistics.demand import Demand
from windsim.engine.logistics.land_crews import LandCrewPool, TravellingCrewPool
from windsim.engine.logistics.port import PortCall, PortPool
from windsim.engine.logistics.spares import SpareStock
from windsim.engine.logistics.vessel_pool import VesselPool
from windsim.engine.world.fleet_state import FleetState
from windsim.engine.world.world import World
from windsim.scenario.logistics import Crew, OnDemand, Port
from windsim.scenario.monitors import inspection_task
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAY, seconds
from windsim.weather.calendar import WorkCalendar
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
        # By name, so that their order in the file settles no tie. Ports need their tugs.
        names = sorted(scenario.crews, key=lambda name: (bool(scenario.crews[name].port), name))
        self.claims: dict[int, PortCall] = {}
        for name in names:
            self.pools[name] = self._pool(name, scenario.crews[name])
        self.ports = [pool for pool in self.pools.values() if isinstance(pool, PortPool)]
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

    def component_tasks(self, group: Group, account: str | None = None) -> ComponentTasks:
        """They are booked to the `account`, or else to the group's own name."""
        spec, booked = group.spec, account or group.name
        modes = spec.modes if len(spec.modes) > 1 else [""]
        repairs = [
            self._at_site(group.site, booked, WorkKind.CORRECTIVE, task, name=mode)
            for mode, task in zip(modes, group.repairs, strict=True)
        ]
        levels = {
            name: self._at_site(
                *(group.site, booked, WorkKind.PREVENTIVE, level),
                name=name,
                state_after=spec.state_after(level),
                stops_on_order=level.stop_on_order,
            )
            for name, level in group.levels.items()
        }
        inspection = self._inspection(group, inspection_task(group.monitor))
        return ComponentTasks(group, repairs, levels, inspection)

    def service_tasks(self, group: Group, task: Task, account: str) -> ComponentTasks:
        service = self._at_site(group.site, account, WorkKind.SERVICE, task)
        return ComponentTasks(group, [], {"": service}, None)

    def _pool(self, name: str, crew: Crew) -> CrewPool:
        if crew.is_vessel:
            return VesselPool(self._context, name, self._world.case, self.demand)
        if crew.port:
            return self._port(name, crew, crew.port)
        if name in self._fleet.travel:
            travel = np.rint(self._fleet.travel[name] * DAY).tolist()
            return TravellingCrewPool(self._context, name, crew, travel)
        return LandCrewPool(self._context, name, crew.count, crew.day_rate)

    def _port(self, name: str, crew: Crew, terms: Port) -> PortPool:
        """A tow cannot stop for the night, so it knows no shift."""
        world, case, tow = self._world, self._world.case, tow_task(terms)
        notice = seconds(self._fleet.notice(tow))
        port = PortPool(self._context, name, crew, self.vessel_pools[terms.tug], notice)
        port.claims = self.claims
        for index, site in enumerate(case.scenario.sites.values()):
            days = case.shift(index, tow, round_the_clock=True)
            times = TowTimes.of(terms, case.scenario.crews[terms.tug], site)
            port.add_route(times, world.calendar_within(index, case.limits(tow), days))
        return port

    def _inspection(self, group: Group, task: Task | None) -> SiteTask | None:
        if task is None:
            return None
        needs = task.crew or task.work or task.technicians or task.spare
        is_instant = not needs and self._world.case.limits(task) == Limits()
        where = group.site, group.name
        return self._at_site(*where, WorkKind.INSPECTION, task, is_instant_inspection=is_instant)

    def _at_site(
        self, site: int, account: str, kind: WorkKind, task: Task, **more: Any
    ) -> SiteTask:
        own, *others = (self._by_crew(site, account, kind, t, more) for t in task.by_each_crew())
        return replace(own, others=tuple(others))

    def _by_crew(
        self, site: int, account: str, kind: WorkKind, task: Task, more: dict[str, Any]
    ) -> SiteTask:
        return SiteTask(
            kind=kind,
            cost=task.cost,
            duration=seconds(task.work),
            lead_time=seconds(task.lead_time),
            notice=seconds(self._fleet.notice(task)),
            queue=self._queue(site, task),
            priority=float(kind) if task.priority is None else task.priority,
            stops_turbine=bool(task.stops_turbine),
            restarts_in_pauses=task.stops_turbine == "while_working",
            needs_visit=task.visit,
            spare=task.spare,
            account=self._context.ledger.accounts[site, account, kind],
            renews=task.renews,
            **more,
        )

    def _queue(self, site: int, task: Task) -> JobQueue:
        """Tasks that need the same crew, team and weather at a site share a queue."""
        pool, calendar = self.pools[task.crew], self._world.calendar(site, task)
        least_work = self._world.case.least_work(task)
        if (needs := (task.crew, site, calendar, task.technicians, least_work)) in self._queues:
            return self._queues[needs]
        queue: JobQueue
        if isinstance(pool, VesselPool):
            sailing = self._sailing(site, task)
            queue = pool.add_queue(site, calendar, sailing, task.technicians, least_work)
        else:
            assert isinstance(pool, LandCrewPool)
            queue = JobQueue(pool.backlog, task.crew, site, calendar, task.technicians)
            pool.queues.append(queue)
        return self._queues.setdefault(needs, queue)

    def _sailing(self, site: int, task: Task) -> WorkCalendar | None:
        if not (limits := self._fleet.crews[task.crew].sailing if task.crew else None):
            return None
        shift = self._world.case.shift(site, task)
        return self._world.calendar_within(site, sailing_limits(limits), shift)


def _has_threshold(crew: Crew) -> bool:
    return isinstance(crew.charter, OnDemand) and crew.charter.jobs_to_call > 1
