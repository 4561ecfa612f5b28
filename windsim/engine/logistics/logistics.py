"""Builds the crews and stores, and turns a scenario's tasks into work in their queues."""

from dataclasses import replace

import numpy as np

from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.engine.core.jobs import Kind, Queue, Work
from windsim.engine.core.parts import Board, Works
from windsim.engine.logistics.demand import Demand
from windsim.engine.logistics.land_crews import Pool, Shared, Yard
from windsim.engine.logistics.spares import Store
from windsim.engine.logistics.travel import Roads
from windsim.engine.logistics.vessel_pool import Harbour
from windsim.engine.world.world import World
from windsim.scenario.logistics import Crew
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAY, seconds
from windsim.weather.climate import Limits


class Workshop:
    def __init__(self, world: World, fleet: Fleet, board: Board, shared: Shared) -> None:
        self._world, self._fleet, self._shared = world, fleet, shared
        self.demand = Demand(board)
        scenario = world.case.scenario
        self.pools: dict[str | None, Pool] = {None: Yard(shared)}
        # By name, so that their order in the file settles no tie.
        self.pools |= {n: self._pool(n, scenario.crews[n]) for n in sorted(scenario.crews)}
        self.stores = {
            name: Store(shared.env, shared.ledger, name, terms)
            for name, terms in scenario.spares.items()
        }
        self._queues: dict[object, Queue] = {}

    def works(self, group: Group) -> Works:
        site, spec = group.site, group.spec
        modes = spec.modes if len(spec.modes) > 1 else [""]
        repairs = [
            self._work(site, Kind.CORRECTIVE, task, mode)
            for mode, task in zip(modes, group.repairs, strict=True)
        ]
        levels = {
            name: replace(
                self._work(site, Kind.PREVENTIVE, level, name),
                state_after=spec.state_after(level),
                stops_on_order=level.stop_on_order,
            )
            for name, level in group.levels.items()
        }
        clock = self._world.wear_clock(site, spec.wear) if spec.wear.model == "usage" else None
        return Works(group, repairs, levels, self._inspection(site, group.inspection), clock)

    def service(self, group: Group, task: Task) -> Works:
        return Works(group, [], {"": self._work(group.site, Kind.SERVICE, task)}, None, None)

    def _pool(self, name: str, crew: Crew) -> Pool:
        case = self._world.case
        if crew.is_vessel:
            transit = [case.transit(site, crew) for site in range(len(self._fleet.sites))]
            return Harbour(self._shared, name, crew, transit, case.span.origin, self.demand)
        if name in self._fleet.travel:
            return Roads(self._shared, name, crew, np.rint(self._fleet.travel[name] * DAY).tolist())
        return Yard(self._shared, name, crew.count, crew.day_rate)

    def _inspection(self, site: int, task: Task | None) -> Work | None:
        if task is None:
            return None
        needs = task.crew or task.work or task.technicians or task.spare
        is_glance = not needs and self._world.case.limits(task) == Limits()
        return replace(self._work(site, Kind.INSPECTION, task), is_glance=is_glance)

    def _work(self, site: int, kind: Kind, task: Task, name: str = "") -> Work:
        pool = self.pools[task.crew]
        terms = (
            pool,
            site,
            self._world.calendar(site, task),
            task.technicians,
            self._world.case.useful(task),
        )
        if terms not in self._queues:
            self._queues[terms] = Queue(*terms)
            pool.queues.append(self._queues[terms])
        return Work(
            kind,
            task.cost,
            seconds(task.work),
            seconds(task.lead_time),
            seconds(self._fleet.notice(task)),
            self._queues[terms],
            float(kind) if task.priority is None else task.priority,
            bool(task.stops_turbine),
            task.stops_turbine == "while_working",
            task.visit,
            self.stores[task.spare] if task.spare else None,
            name,
        )
