"""Builds the machines: each turbine with its parts and services, and each cable and substation."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from windsim import random_streams
from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.agent.orders import Part
from windsim.arrays import frozen
from windsim.engine.core.jobs import ComponentTasks, PartState
from windsim.engine.core.parts import FleetArrays, MonitorSlot, PartPlace, Uptime
from windsim.engine.logistics.crew_pool import RunContext
from windsim.engine.logistics.logistics import Logistics
from windsim.engine.plant.initial_state import InitialState, possible_monitors
from windsim.engine.plant.machines import GridAsset, Machine, Turbine
from windsim.engine.plant.services import ServicePlan, due_times, service_turns
from windsim.engine.world.fleet_state import PartRecord
from windsim.engine.world.world import World
from windsim.health.catalogue import build_monitors, build_wear
from windsim.health.knowledge import Knowledge
from windsim.health.monitors import AgeAlone
from windsim.scenario.components import Component
from windsim.scenario.schema import Scenario, Site, SiteAsset
from windsim.scenario.units import seconds

_NEVER_FAILS = Component.model_validate({"wear": {"model": "weibull", "rate": "0 / year"}})


def count_stand_in_parts(scenario: Scenario) -> int:
    """How many services and grid assets there are. The engine holds each as one more part."""
    return sum(
        site.count * len(scenario.turbines[site.turbine].services)
        + sum(1 + len(asset.spec.services) for asset in site.assets())
        for site in scenario.sites.values()
    )


class Plant:
    """All that wears and fails on a farm: its turbines with their parts, and its grid assets."""

    def __init__(
        self,
        world: World,
        fleet: Fleet,
        arrays: FleetArrays,
        logistics: Logistics,
        context: RunContext,
    ) -> None:
        self._world, self._fleet, self._arrays, self._logistics = world, fleet, arrays, logistics
        self._extra_entries = count(arrays.size)
        self._uptimes = [Uptime(arrays, turbine) for turbine in range(fleet.shape[0])]
        self.monitors = build_monitors(group.watch for group in fleet.groups)
        self.initial_state = InitialState(self._sort_key)
        self.parts = {part.index: part for part in self._install_parts()}
        self.services = ServicePlan(context.env, self._sort_key)
        by_turbine: list[list[PartState]] = [[] for _ in fleet.site]
        for part in (*self.parts.values(), *self._service_parts()):
            by_turbine[part.turbine].append(part)
        self.turbines = [
            Turbine(context.env, sorted(parts, key=self._sort_key), context.ledger, stop_cost)
            for parts, stop_cost in zip(by_turbine, fleet.stop_cost.tolist(), strict=True)
        ]
        self.machines: list[Machine] = [*self.turbines]
        for index, site in enumerate(world.case.scenario.sites.values()):
            self._connect_grid(index, site, context)

    def in_name_order(self) -> list[Machine]:
        return sorted(self.machines, key=lambda machine: self._sort_key(machine.parts[0]))

    def _sort_key(self, part: PartState) -> tuple[str, int, str]:
        """Site, turbine and name, so that the order of the scenario's keys gives no priority.

        Grid assets all get one number, after the turbines', and so sort by their names.
        """
        group = part.group
        number = min(part.turbine, len(self._fleet.site))
        return self._fleet.sites[group.site], number, group.name

    def _install_parts(self) -> Iterator[PartState]:
        monitor_slots = {
            index: MonitorSlot(monitor, slot)
            for parts, monitor in self.monitors
            for slot, index in enumerate(frozen(parts).tolist())
        }
        scenario, state = self._world.case.scenario, self._world.case.state
        for group in self._fleet.groups:
            monitors = possible_monitors(scenario, group) if state else []
            tasks, key = self._logistics.component_tasks(group), self._random_key(group, "wear")
            wear = group.spec.wear
            clock = self._world.wear_clock(group.site, wear) if wear.model == "usage" else None
            self._arrays.wear_clocks += [(group.parts, clock)] if clock else []
            for n, age in enumerate(scenario.sites[self._fleet.sites[group.site]].ages(group.name)):
                index, turbine = place = PartPlace(int(group.parts[n]), group.rows.start + n)
                uptime, monitor_slot = self._uptimes[turbine], monitor_slots[index]
                part = PartState(
                    place,
                    tasks,
                    clock,
                    self._arrays,
                    uptime,
                    monitor_slot,
                    random_streams.branch(key, n),
                )
                if state:
                    record = state.parts.get(Part(turbine, group.column))
                    self.initial_state.install(part, record or PartRecord(Knowledge(age)), monitors)
                else:
                    part.install(seconds(age))
                yield part

    def _service_parts(self) -> Iterator[PartState]:
        case = self._world.case
        turns = service_turns(case.scenario)
        for index, site in enumerate(case.scenario.sites.values()):
            for name, service in case.scenario.turbines[site.turbine].services.items():
                tasks = self._logistics.service_tasks(
                    self._group(index, name, _NEVER_FAILS), service, name
                )
                for n in range(site.count):
                    turbine = self._fleet.rows[index].start + n
                    part = self._stand_in_part(turbine, tasks, self._uptimes[turbine])
                    self.services.add(part, due_times(case.span.origin, service, *turns[index, n]))
                    yield part

    def _connect_grid(self, index: int, site: Site, context: RunContext) -> None:
        turbines = self.turbines[self._fleet.rows[index]]
        for asset in site.assets():
            parts = list(self._grid_parts(index, site, asset))
            machine = GridAsset(context.env, parts, context.ledger)
            for turbine in (turbines[n - 1] for n in site.behind(asset.spec)):
                turbine.grid += parts
                machine.output_changed.connect(turbine.on_grid_change)
            self.machines.append(machine)

    def _grid_parts(self, index: int, site: Site, asset: SiteAsset) -> Iterator[PartState]:
        """The asset itself, and a stand-in for each of its services."""
        (key, name, spec), number = asset, len(self.machines)
        uptime, wear = (
            Uptime(self._arrays, number),
            spec.wear.model_copy(update={"clock": "calendar"}),
        )
        own = Component(
            wear=wear, corrective=spec.corrective, output_when_failed=spec.output_when_failed
        )
        tasks = self._logistics.component_tasks(self._group(index, name, own), key)
        yield self._stand_in_part(number, tasks, uptime, seconds(site.grid_age(key, spec)))
        # The cables of a string take turns as their turbines do.
        turn = (site.behind(spec)[0] - 1, site.count) if name != key else (0, 1)
        for label, service in sorted(spec.services.items()):
            group = self._group(index, f"{name}: {label}", _NEVER_FAILS)
            tasks = self._logistics.service_tasks(group, service, key)
            part = self._stand_in_part(number, tasks, uptime)
            self.services.add(part, due_times(self._world.case.span.origin, service, *turn))
            yield part

    def _group(self, site: int, name: str, spec: Component) -> Group:
        """A group for a service or a grid asset, which has no place in a policy's arrays."""
        none = np.zeros(0, dtype=np.int64)
        return Group(site, name, slice(0), -1, none, spec, build_wear(spec.wear), spec.monitor, 0.0)

    def _stand_in_part(
        self, machine: int, tasks: ComponentTasks, uptime: Uptime, age: float = 0.0
    ) -> PartState:
        place, monitor_slot = (
            PartPlace(next(self._extra_entries), machine),
            MonitorSlot(AgeAlone(tasks.group.wear), 0),
        )
        part = PartState(
            place,
            tasks,
            None,
            self._arrays,
            uptime,
            monitor_slot,
            self._random_key(tasks.group, "grid"),
        )
        part.install(age)
        return part

    def _random_key(self, group: Group, purpose: str) -> int:
        """The key of the parts' random lives. It goes by names, so other parts do not change it."""
        return self._world.key(purpose, self._fleet.sites[group.site], group.name)
