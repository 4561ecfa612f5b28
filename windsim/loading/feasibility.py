"""Checks that need the whole scenario: its size and its calendar."""

import math
from collections.abc import Iterator, Mapping
from datetime import datetime

from windsim.errors import InputProblem
from windsim.health.catalogue import build_wear
from windsim.market.prices import PriceRecord
from windsim.scenario import limits
from windsim.scenario.document import Document
from windsim.scenario.schema import Scenario
from windsim.scenario.units import DAYS_PER_YEAR, HOUR, seconds
from windsim.scenario.wear import Wear
from windsim.weather.climate import Climate, RunPeriod

_DEFAULT_START = datetime(2000, 1, 1)


def too_large(scenario: Scenario, document: Document) -> Iterator[InputProblem]:
    if scenario.duration > limits.YEARS * DAYS_PER_YEAR:
        cause = f"{scenario.duration} is past the limit of {limits.YEARS:,} years"
        yield document.problem(("duration",), cause)
    elif (turbines := sum(site.count for site in scenario.sites.values())) > limits.TURBINES:
        cause = f"{turbines:,} turbines in all is past the limit of {limits.TURBINES:,}"
        yield document.problem(("sites",), cause)
    elif (failures := _expected_failures(scenario)) > limits.FAILURES:
        cause = f"some {failures:.2g} failures in a replication is past the limit of "
        yield document.problem(("duration",), f"{cause}{limits.FAILURES:,}")
    if scenario.warm_up > limits.WARM_UP_YEARS * DAYS_PER_YEAR:
        cause = f"{scenario.warm_up} is past the limit of {limits.WARM_UP_YEARS:,} years"
        yield document.problem(("warm_up",), cause)


def _expected_failures(scenario: Scenario) -> float:
    """In one replication: Σ turbines × days / mean life, as if every repair took no time."""
    return sum(
        site.count
        * (scenario.duration + scenario.warm_up)
        / _shortest_mean_life_days(component.wear)
        for site in scenario.sites.values()
        if site.turbine in scenario.turbines
        for component in scenario.turbines[site.turbine].components.values()
    )


def _shortest_mean_life_days(wear: Wear) -> float:
    """The mean life, with wear by `usage` taken to be at rated speed all day."""
    return build_wear(wear, wear.rated_rpm * 60 * 24 if wear.model == "usage" else 0.0).mean_life


def span_of(
    scenario: Scenario, climates: Mapping[str, Climate], prices: PriceRecord | None
) -> RunPeriod:
    """The run's dates. With no `start`, it begins when the last of the weather records does."""
    records = [climate.years.start for climate in climates.values() if climate.years]
    records = records or ([prices.years.start] if prices else [])
    # Weather is hourly, so the run has to begin on the hour.
    warm_up = math.ceil(seconds(scenario.warm_up) / HOUR) * HOUR
    start = scenario.start or max(records, default=_DEFAULT_START)
    return RunPeriod(start, warm_up, warm_up + seconds(scenario.duration))


def short_records(
    climates: Mapping[str, Climate], span: RunPeriod, document: Document
) -> Iterator[InputProblem]:
    """A problem for each weather record that can neither be replayed nor have years drawn."""
    for site, climate in climates.items():
        years = climate.years
        if years and not years.whole and not years.covers(span.origin, span.hours):
            yield document.problem(
                ("sites", site, "weather", "file"),
                f"the record ({years}) neither covers the run ({span}) nor holds a whole year",
            )


def weather_notes(climates: Mapping[str, Climate], span: RunPeriod) -> Iterator[str]:
    for site, climate in climates.items():
        years = climate.years
        if years is None:
            continue
        if not climate.historical and not years.whole:
            yield f"{site}: the record is under a year long, so every replication replays it."
        elif climate.historical and not years.covers(span.origin, span.hours):
            yield f"{site}: the run reaches outside the record, whose years are repeated in order."
        elif not climate.historical and len(years.whole) == 1:
            yield f"{site}: the record has one whole year, so every simulated year is alike."
