"""What never changes about a farm: its turbines, their parts, and the cost of each task."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import get_args

import numpy as np

from windsim.agent.group import Group
from windsim.agent.tows import TowEstimate, estimate_tow, tow_task
from windsim.arrays import Flags, Floats, Ints, Times, frozen
from windsim.health.catalogue import build_wear
from windsim.health.usage import cycles_per_day
from windsim.scenario.beliefs import CLAIMS
from windsim.scenario.components import Component
from windsim.scenario.logistics import Crew, OnDemand, Port, SailingLimits, Spare, Weekday
from windsim.scenario.monitors import Monitor
from windsim.scenario.periods import within
from windsim.scenario.schema import PolicyEntry, Scenario, Site
from windsim.scenario.tasks import Task
from windsim.weather.climate import Conditions, Limits


@dataclass(frozen=True)
class TaskArrays:
    """One task's figures for every part, as arrays of turbines × components. Times are in days."""

    cost: Floats
    work: Floats
    lead_time: Floats
    """The task's own, or its vessel's mobilisation if that is longer."""
    charter_cost: Floats
    """What calling out a vessel for this job alone would cost."""


class Fleet:
    """The fixed facts about a farm's turbines and parts, as one policy is told them.

    Arrays have a row for each turbine and a column for each component. Turbines are numbered
    through the sites in order, and components as first mentioned.
    """

    def __init__(
        self, scenario: Scenario, entry: PolicyEntry, records: Sequence[Conditions]
    ) -> None:
        sites = list(scenario.sites.values())
        types = [scenario.turbines[site.turbine] for site in sites]
        counts = [site.count for site in sites]
        self.sites = tuple(scenario.sites)
        self.crews: Mapping[str, Crew] = dict(scenario.crews)
        self.spares: Mapping[str, Spare] = MappingProxyType(dict(scenario.spares))
        self.travel = {
            name: frozen(np.array([[crew.days(a, b) for b in self.sites] for a in self.sites]))
            for name, crew in self.crews.items()
            if crew.travel is not None and len(sites) > 1
        }
        self.tows = {
            name: self._tow(crew.port, sites, records)
            for name, crew in self.crews.items()
            if crew.port
        }
        """By crew that works in a port."""
        self.components = tuple(dict.fromkeys(name for t in types for name in t.components))
        self.shape = (sum(counts), len(self.components))
        self.site: Ints = frozen(np.repeat(np.arange(len(sites)), counts))
        self.visit_cost = frozen(np.array([site.visit_cost for site in sites], dtype=np.float64))
        self.stop_cost = frozen(np.array([t.stop_cost for t in types], np.float64)[self.site])
        ends = np.cumsum(counts).tolist()
        self.rows = tuple(slice(end - count, end) for end, count in zip(ends, counts, strict=True))
        self.groups = tuple(
            self._group(site, name, spec, entry.monitor(name, spec), records[site])
            for site, turbine in enumerate(types)
            for name, spec in turbine.components.items()
        )

    def _tow(self, port: Port, sites: list[Site], records: Sequence[Conditions]) -> TowEstimate:
        """The mean over all turbines."""
        limits = weather_limits(tow_task(port), self.crews)
        each = [
            estimate_tow(port, self.crews, site, record.allow(limits))
            for site, record in zip(sites, records, strict=True)
        ]
        return TowEstimate(*np.average(each, 0, [site.count for site in sites]).tolist())

    def with_groups(self, groups: Iterable[Group]) -> "Fleet":
        """A copy with other models of the same parts."""
        fleet = copy(self)
        fleet.groups = tuple(groups)
        for derived in ("mean_life", "corrective"):
            vars(fleet).pop(derived, None)
        return fleet

    def as_believed(
        self, stated: Scenario, entry: PolicyEntry, records: Sequence[Conditions]
    ) -> "Fleet | None":
        """The fleet with the `stated` wear and claims for its monitors, and the entry's beliefs.

        None if that is how it is.
        """
        types = [stated.turbines[site.turbine] for site in stated.sites.values()]
        groups = [
            self._believed(g, types[g.site].components[g.name], entry, records[g.site])
            for g in self.groups
        ]
        return None if groups == list(self.groups) else self.with_groups(groups)

    def _believed(
        self, group: Group, stated: Component, entry: PolicyEntry, record: Conditions
    ) -> Group:
        claimed = entry.monitor(group.name, stated)
        claims = {key: getattr(claimed, key) for key in CLAIMS.get(claimed.model, ())}
        monitor = group.monitor.model_copy(update=claims)
        spec = group.spec.model_copy(update={"wear": stated.wear, "monitor": monitor})
        if group.name in entry.believes:
            spec = entry.believes[group.name].laid_over(spec, monitor)
        if (spec.wear, spec.monitor) == (group.spec.wear, group.monitor):
            return group
        told = self._group(group.site, group.name, spec, spec.monitor, record)
        return replace(told, monitor=group.with_models(told.wear, told.monitor).monitor)

    def _group(
        self, site: int, name: str, spec: Component, monitor: Monitor, record: Conditions
    ) -> Group:
        rows, column = self.rows[site], self.components.index(name)
        parts = frozen(np.arange(rows.start, rows.stop) * self.shape[1] + column)
        cycles = cycles_per_day(spec.wear, record) if spec.wear.model == "usage" else 0.0
        return Group(
            site, name, rows, column, parts, spec, build_wear(spec.wear, cycles), monitor, cycles
        )

    @cached_property
    def exists(self) -> Flags:
        return frozen(self.by_part(lambda group: 1) > 0)

    @cached_property
    def maintainable(self) -> Flags:
        return frozen(self.by_part(lambda group: group.spec.preventive is not None) > 0)

    @cached_property
    def inspectable(self) -> Flags:
        return frozen(self.by_part(lambda group: group.inspection is not None) > 0)

    @cached_property
    def mean_life(self) -> Floats:
        return self.by_part(lambda group: group.wear.mean_life, absent=np.inf)

    @cached_property
    def preventive(self) -> TaskArrays:
        return self._tasks(lambda group: [(group.preventive or Task(), 1.0)])

    @cached_property
    def corrective(self) -> TaskArrays:
        return self._tasks(lambda g: list(zip(g.repairs, g.wear.mode_chances, strict=True)))

    def by_part(self, value: Callable[[Group], float], absent: float = 0.0) -> Floats:
        """Spreads one value for each group over the group's parts."""
        array = np.full(self.shape, absent)
        for group in self.groups:
            array[group.rows, group.column] = value(group)
        return frozen(array)

    def _tasks(self, weighted: Callable[[Group], list[tuple[Task, float]]]) -> TaskArrays:
        def mean(value: Callable[[Task], float]) -> Floats:
            return self.by_part(lambda group: sum(value(task) * w for task, w in weighted(group)))

        cost, work = mean(lambda task: task.cost), mean(lambda task: task.work)
        return TaskArrays(cost, work, mean(self.notice), mean(self.charter_cost))

    def notice(self, task: Task) -> float:
        crew = self.crews[task.crew] if task.crew else None
        charter = crew and (self.crews[crew.port.tug] if crew.port else crew).charter
        return max(task.lead_time, charter.mobilisation if isinstance(charter, OnDemand) else 0.0)

    def charter_cost(self, task: Task) -> float:
        crew = self.crews[task.crew] if task.crew else None
        if not crew or not isinstance(crew.charter, OnDemand):
            return 0.0
        return crew.charter.mobilisation_cost + crew.charter.length * crew.day_rate

    def number(self, turbine: int) -> int:
        """The turbine's number at its site, from 1."""
        return int(turbine - self.rows[self.site[turbine]].start + 1)

    def describe(self, turbine: int, component: int) -> str:
        site = self.sites[self.site[turbine]]
        return f"the {self.components[component]} of turbine {self.number(turbine)} at {site}"


def weather_limits(task: Task, crews: Mapping[str, Crew]) -> Limits:
    """The tightest of the task's own limits, its crew's, and those in which its vessel sails."""
    crew = crews[task.crew] if task.crew else None
    holders: list[Task | Crew | SailingLimits] = [
        task,
        *filter(None, (crew, crew and crew.sailing)),
    ]
    ranges = crew.limits.items() if crew else ()
    return Limits(
        min((float(h.max_wind) for h in holders if h.max_wind is not None), default=np.inf),
        min((float(h.max_wave) for h in holders if h.max_wave is not None), default=np.inf),
        tuple(
            (n, -np.inf if r.min is None else r.min, np.inf if r.max is None else r.max)
            for n, r in ranges
        ),
    )


def sailing_limits(limits: SailingLimits) -> Limits:
    wind, waves = (np.inf if most is None else most for most in (limits.max_wind, limits.max_wave))
    return Limits(float(wind), float(waves))


def days_off(crew: Crew, days: Times) -> Flags:
    """Whether the crew does no work on each of these days."""
    working = [get_args(Weekday).index(day) for day in crew.working_days or get_args(Weekday)]
    weekdays = (days.astype("datetime64[D]").astype(np.int64) + 3) % 7  # 1970 began on a Thursday
    return np.asarray(within(crew.closed, days) | ~np.isin(weekdays, working))
