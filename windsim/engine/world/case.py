"""A scenario with its files read: all that a replication needs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from functools import cached_property

import numpy as np

from windsim.agent.fleet import Fleet, days_off, weather_limits
from windsim.arrays import Times
from windsim.engine.world.fleet_state import FleetState
from windsim.market.contract import Contract, ContractState
from windsim.market.discount import Discount
from windsim.market.inflation import RunYears
from windsim.market.prices import PriceRecord
from windsim.scenario.fields import shift_seconds
from windsim.scenario.logistics import Crew
from windsim.scenario.monitors import inspection_task
from windsim.scenario.periods import unbroken_runs, within
from windsim.scenario.schema import PolicyEntry, Scenario
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAY, Seconds, seconds
from windsim.weather.calendar import Roster, Shift
from windsim.weather.climate import Climate, Limits, RunPeriod

_DAYS_BEFORE, _DAYS_AFTER = 3, 800


@dataclass(frozen=True, eq=False)
class Case:
    """A checked scenario with its weather, prices and fleet state read in, ready to simulate."""

    scenario: Scenario
    span: RunPeriod
    climates: tuple[Climate, ...]
    prices: PriceRecord | None
    capacities_mw: tuple[float, ...]
    """By site, with each turbine at the top of its power curve."""
    state: FleetState | None = None
    stated: Scenario | None = None
    """If `scenario` has drawn values of uncertain inputs, the one that policies are told."""

    @property
    def kilowatts(self) -> float:
        return 1000 * sum(self.capacities_mw)

    @cached_property
    def years(self) -> RunYears:
        return RunYears(self.span, self.scenario.market.cost_inflation)

    @cached_property
    def contract(self) -> Contract | None:
        terms = self.scenario.market.ppa
        standing = self.state.standing if self.state else ContractState()
        return Contract(terms, self.span, standing) if terms else None

    @cached_property
    def discount(self) -> Discount:
        return Discount(self.scenario.market.discount_rate or 0.0, self.span.warm_up)

    @property
    def last_round(self) -> datetime:
        """When fixed intervals are counted from."""
        return (self.state and self.state.last_round) or self.span.origin

    def fleet(self, entry: PolicyEntry, *, all_seeing: bool = False) -> Fleet:
        """The fleet with this policy's monitors. If `all_seeing`, they are perfect, and free."""
        if all_seeing:
            entry = entry.model_copy(update={"monitors": "perfect"})
        return Fleet(self.scenario, entry, [climate.record for climate in self.climates])

    def believed_fleet(self, fleet: Fleet, name: str, entry: PolicyEntry) -> Fleet | None:
        """The fleet as this policy is told it, if that is not as it is."""
        if not (entry.believes or self.stated):
            return None
        stated, records = self.stated or self.scenario, [c.record for c in self.climates]
        monitors = stated.policies.get(name, entry).monitors if self.stated else entry.monitors
        return fleet.as_believed(stated, entry.model_copy(update={"monitors": monitors}), records)

    def tasks(self) -> Iterator[tuple[int, Task]]:
        """Every task that any policy could order, with its site."""
        scenario = self.scenario
        for index, site in enumerate(scenario.sites.values()):
            for name, component in scenario.turbines[site.turbine].components.items():
                monitors = (entry.monitor(name, component) for entry in scenario.policies.values())
                inspections = filter(None, map(inspection_task, monitors))
                yield from ((index, task) for task in (*component.tasks().values(), *inspections))

    def limits(self, task: Task) -> Limits:
        return weather_limits(task, self.scenario.crews)

    def shift(self, site: int, task: Task, *, round_the_clock: bool = False) -> Shift:
        """The task's working hours and days, on the engine's clock."""
        crew = self.scenario.crews[task.crew] if task.crew else Crew()
        has_days_off, hours = (
            crew.working_days or crew.closed,
            None if round_the_clock else crew.shift,
        )
        if hours is None and not has_days_off:
            return Shift()
        opens, length = shift_seconds(hours) if hours else (0.0, DAY)
        origin = self.span.origin
        ahead = seconds(list(self.scenario.sites.values())[site].utc_offset)
        opens -= ahead + (origin - datetime.combine(origin, time())).total_seconds()
        if not has_days_off:
            return Shift(opens, length)
        return Roster(opens - _DAYS_BEFORE * DAY, length, days_off(crew, self._days).tobytes())

    def seasons(self, periods: Sequence[str]) -> list[tuple[Seconds, Seconds]]:
        """The start and the end of each unbroken run of these days, on the weather's clock."""
        zero = float((self._days[0] - np.datetime64(self.span.origin, "s")).astype(np.float64))
        runs = unbroken_runs(within(periods, self._days))
        found = ((max(zero + first * DAY, 0.0), zero + after * DAY) for first, after in runs)
        return [(begins, ends) for begins, ends in found if ends > 0]

    @cached_property
    def _days(self) -> Times:
        """From a little before the run to well after it."""
        first = np.datetime64(self.span.origin, "D")
        days = np.arange(-_DAYS_BEFORE, int(self.span.end // DAY) + _DAYS_AFTER)
        return np.asarray(first + days.astype("timedelta64[D]"))

    def transit(self, site: int, crew: Crew) -> float:
        """A vessel's time from port to the site."""
        distance = crew.distance
        if distance is None:
            distance = list(self.scenario.sites.values())[site].distance
        return float(round(distance / crew.speed)) if distance and crew.speed else 0.0

    def least_work(self, task: Task) -> float:
        """The seconds on the turbine that make a trip worth while. Zero with no vessel."""
        crew = self.scenario.crews[task.crew] if task.crew else None
        return seconds(min(task.work, crew.least_work)) if crew and crew.is_vessel else 0.0
