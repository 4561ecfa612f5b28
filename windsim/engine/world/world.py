"""The world that every policy faces in one replication."""

from functools import lru_cache
from typing import NamedTuple

from windsim import random_streams
from windsim.arrays import Floats
from windsim.engine.world.case import Case
from windsim.engine.world.climatology import Climatology
from windsim.health.usage import pace
from windsim.market.tariff import FlatPrice, HourlyPrice, Tariff
from windsim.scenario.tasks import Task
from windsim.scenario.units import HOUR
from windsim.scenario.wear import UsageWear
from windsim.weather.calendar import Shift, WorkCalendar
from windsim.weather.climate import Conditions, Limits
from windsim.weather.series import RunningSum

# Vessels must not stay in port on the last day as if the run's end were a storm.
_BEYOND_THE_RUN = 30 * 24 * HOUR
_climatology = lru_cache(maxsize=1)(Climatology)


class GivenWeather(NamedTuple):
    """Each site's weather in place of a drawn one, and how many of its first hours are forecast."""

    conditions: list[Conditions]
    forecast_hours: list[int]


class World:
    """One replication's weather and prices, with the tables from them that its policies share."""

    def __init__(self, case: Case, replication: int, given: GivenWeather | None = None) -> None:
        self.case = case
        self.replication = replication
        key = self.key("weather")
        drawn = {climate: climate.draw(case.span, key) for climate in set(case.climates)}
        self.conditions = given.conditions if given else [drawn[c] for c in case.climates]
        self.forecast_hours = given.forecast_hours if given else []
        energy = {own: RunningSum(own.power, own.step) for own in set(self.conditions)}
        self.energy = [energy[own] for own in self.conditions]
        self.climatology = _climatology(case)
        self.prices: list[Floats] | None = None
        """With a price file, each site's hourly prices."""
        self.tariff: Tariff = case.contract or FlatPrice(case.scenario.market.price or 0.0)
        if case.prices:
            by_climate = {climate: case.prices.draw(climate, case.span, key) for climate in drawn}
            self.prices = [by_climate[climate] for climate in case.climates]
            self.tariff = HourlyPrice(self.energy, self.prices)
        self._wear_clocks: dict[tuple[int, UsageWear], RunningSum] = {}
        self._calendars: dict[tuple[Conditions, Limits, Shift], WorkCalendar] = {}

    def key(self, *labels: str | int) -> int:
        """The key of this replication's random numbers for a purpose."""
        return random_streams.key(self.case.scenario.seed, self.replication, *labels)

    def wear_clock(self, site: int, wear: UsageWear) -> RunningSum:
        """Cumulative equivalent running seconds in this wind; an average wind adds 1 s a second."""
        if (site, wear) not in self._wear_clocks:
            conditions, record = self.conditions[site], self.case.climates[site].record
            rates = pace(wear, conditions, record) * HOUR
            self._wear_clocks[site, wear] = RunningSum(rates, conditions.step)
        return self._wear_clocks[site, wear]

    def calendar(self, site: int, task: Task) -> WorkCalendar:
        """When the task can be done at the site, by its shift and its weather limits."""
        return self.calendar_within(site, self.case.limits(task), self.case.shift(site, task))

    def calendar_within(self, site: int, limits: Limits, shift: Shift) -> WorkCalendar:
        terms = (self.conditions[site], limits, shift)
        if terms not in self._calendars:
            self._calendars[terms] = WorkCalendar(*terms, beyond=_BEYOND_THE_RUN)
        return self._calendars[terms]
