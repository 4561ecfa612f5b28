"""What the weather record says of each season: the same in every replication."""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from types import MappingProxyType

import numpy as np
from scipy.special import ndtr

from windsim import random_streams
from windsim.agent.fleet import days_off
from windsim.agent.outlook import ClimateRecord, SiteWeatherRecord, access_terms
from windsim.arrays import Floats, each_hour
from windsim.engine.world.case import Case
from windsim.health.usage import pace
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAY, DAYS_PER_YEAR, HOUR
from windsim.weather.analogues import Analogues, reordered_hours
from windsim.weather.calendar import Roster, Shift
from windsim.weather.climate import Conditions, Limits, RunPeriod
from windsim.weather.forecast import Forecast, Normals, by_season, foresight, seasons
from windsim.weather.forecast_errors import Variability
from windsim.weather.series import RunningSum
from windsim.weather.years import Years

# Windy and calm spells outlast a day, so the spread of a long total is judged from long blocks.
_BLOCK_DAYS = 90
# Even in a constant wind, downtime leaves a year's total unsure by about this share.
_LEAST_SPREAD = 0.01
_SAMPLED_DAYS = 3652


@dataclass(frozen=True)
class WorkLimits:
    """The weather limits and the shift that some tasks have at one site."""

    site: int
    limits: Limits
    shift: Shift
    crew: str | None = None
    """Only for one that has days off."""


class Climatology:
    """A case's usual weather, from which forecasts are made.

    Its `normals` have these daily series, in this order: one turbine's energy at each site, its
    revenue at each site, and for each of the `WorkLimits` the share of the shift that is blocked.

    `price` is what a MWh usually earns. The farm's output over n days has the mean n × `daily_mwh`
    and the deviation √n × `daily_spread`.
    """

    def __init__(self, case: Case) -> None:
        self._case = case
        by_task = {access_terms(*pair): self._limits_of(*pair) for pair in case.tasks()}
        self._work_limits = list(dict.fromkeys(by_task.values()))
        steady = case.prices.years if case.prices else Years(case.span.origin, 24)
        self._years = [climate.years or steady for climate in case.climates]
        self._season = [seasons(years.start, years.hours) for years in self._years]
        records = [climate.record for climate in case.climates]
        self.turbines = np.array([site.count for site in case.scenario.sites.values()], np.float64)
        self.daily_mwh = 24 * float(self.turbines @ [record.power.mean() for record in records])
        self.daily_spread = self._daily_spread(records)
        self.seasons = ClimateRecord(
            MappingProxyType({task: self._work_limits.index(b) for task, b in by_task.items()}),
            [self._site_record(site) for site in range(len(records))],
            self._short_chance(),
        )
        market = case.scenario.market
        self.price = self.seasons.usual_worth(market.ppa) if market.ppa else market.price or 0.0
        prices = [case.prices.on_record(y) if case.prices else self.price for y in self._years]
        series = self._hourly(records, prices, self._years)
        self.normals = Normals(
            np.array([by_season(row, self._season[site]) for site, row in series])
        )
        if case.prices and self.daily_mwh:
            sales = [row.mean() for _, row in series[len(records) : 2 * len(records)]]
            self.price = 24 * float(self.turbines @ sales) / self.daily_mwh

    def _limits_of(self, site: int, task: Task) -> WorkLimits:
        shift = self._case.shift(site, task)
        crew = task.crew if isinstance(shift, Roster) else None
        return WorkLimits(site, self._case.limits(task), shift, crew)

    def anomaly(
        self, span: RunPeriod, conditions: list[Conditions], prices: list[Floats] | None
    ) -> Floats:
        """How far each whole day of some weather is from normal."""
        days, sites = int(span.end // DAY), len(conditions)
        hourly = [self.price if prices is None else prices[n][: days * 24] for n in range(sites)]
        series = self._hourly(conditions, hourly, [Years(span.origin, days * 24)] * sites)
        daily = np.array([row.reshape(days, 24).sum(axis=1) for _, row in series])
        return np.asarray(daily - self.normals.daily(span.origin, days))

    def hourly_forecast(self, conditions: list[Conditions], hours: list[int]) -> Forecast:
        """The forecast that each site has this weather, for its first so many hours."""
        origin, most = self._case.span.origin, max(hours)
        series = self._hourly(
            conditions, [self.price] * len(hours), [Years(origin, most)] * len(hours)
        )
        normal = np.diff(self.normals.sum_to(origin, np.arange(most + 1) / 24))
        is_known = np.arange(most) < np.array([hours[site] for site, _ in series])[:, None]
        anomaly = (np.array([row for _, row in series]) - normal) * is_known
        workable = [
            np.resize(conditions[each.site].allow(each.limits), hours[each.site])
            * each.shift.in_each_hour(0.0, hours[each.site])
            / HOUR
            for each in self._work_limits
        ]
        return replace(foresight(self.normals, origin, anomaly), step=1 / 24, workable=workable)

    @cached_property
    def variability(self) -> Variability:
        """From years drawn as a run's are, so that sites vary together as they do there."""
        case, key = self._case, random_streams.key("variability")
        records = [*case.climates, case.prices]
        has_years = all(record.years.whole for record in records if record and record.years)
        span = RunPeriod(case.span.origin, 0.0, _SAMPLED_DAYS * DAY) if has_years else case.span
        climates = [replace(climate, historical=False) for climate in case.climates]
        prices = [case.prices.draw(c, span, key) for c in climates] if case.prices else None
        anomaly = self.anomaly(span, [climate.draw(span, key) for climate in climates], prices)
        return Variability.of(anomaly, span.month_of_each_day())

    def _hourly(
        self, conditions: list[Conditions], prices: list[Floats | float], spans: list[Years]
    ) -> list[tuple[int, Floats]]:
        energy = [np.resize(c.power, span.hours) for c, span in zip(conditions, spans, strict=True)]
        series = [*enumerate(energy), *enumerate(map(np.multiply, energy, prices))]
        for work_limits in self._work_limits:
            span = spans[work_limits.site]
            blocked = np.resize(~conditions[work_limits.site].allow(work_limits.limits), span.hours)
            if work_limits.crew:
                hours = each_hour(np.datetime64(span.start, "h"), span.hours)
                blocked |= days_off(self._case.scenario.crews[work_limits.crew], hours)
            daily = Shift(work_limits.shift.opens, work_limits.shift.length)
            weights = np.resize(self._share_of_shift(daily, span.start), span.hours)
            series.append((work_limits.site, np.where(blocked, weights, 0.0)))
        return series

    def _share_of_shift(self, shift: Shift, start: datetime) -> Floats:
        """The share of a day's working time in each of the 24 hours from `start`."""
        first = (start - self._case.span.origin).total_seconds()
        return shift.in_each_hour(first, 24) / shift.length

    def _daily_spread(self, records: list[Conditions]) -> float:
        """The farm's deviation in MWh per √day: that of 90-day totals about normal, over √90.

        Sites' deviations are added, as if they shared all their good and bad spells.
        """
        spread, block = 0.0, _BLOCK_DAYS * 24
        for record, season, turbines in zip(records, self._season, self.turbines, strict=True):
            if (blocks := len(record.power) // block) > 1:
                unusual = record.power - by_season(record.power, season)[season] / 24
                totals = unusual[: blocks * block].reshape(blocks, block).sum(axis=1)
                spread += turbines * float(totals.std()) / math.sqrt(_BLOCK_DAYS)
        return max(spread, _LEAST_SPREAD * self.daily_mwh * math.sqrt(DAYS_PER_YEAR), 1e-9)

    def _short_chance(self) -> float:
        """The chance that a year with no downtime misses the contract's target, if it is normal."""
        ppa = self._case.scenario.market.ppa
        shortfall = (ppa.target_mwh if ppa else 0.0) - self.daily_mwh * DAYS_PER_YEAR
        return float(ndtr(shortfall / self.daily_spread / math.sqrt(DAYS_PER_YEAR)))

    def _site_record(self, site: int) -> SiteWeatherRecord:
        scenario, years, record = (
            self._case.scenario,
            self._years[site],
            self._case.climates[site].record,
        )
        if len(record.power) > 1:
            record = record.take(reordered_hours(record.power, self._season[site]))
        turbine = scenario.turbines[list(scenario.sites.values())[site].turbine]
        wear = {
            name: RunningSum(pace(component.wear, record, record) / 24, HOUR)
            for name, component in turbine.components.items()
            if component.wear.model == "usage"
        }
        return SiteWeatherRecord(
            Analogues(years.start, years.hours / 24), RunningSum(record.power, HOUR), wear
        )
