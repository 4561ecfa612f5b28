"""The weather that a plan expects: its forecast, and then the season's usual weather."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats
from windsim.engine.world.case import Case
from windsim.engine.world.world import GivenWeather
from windsim.scenario.units import DAY
from windsim.weather.climate import Conditions, RunPeriod

_YEARS_TRIED, _SEASON = 21, 90 * DAY


def expected_weather(case: Case, forecasts: Sequence[Conditions | None]) -> GivenWeather:
    """Each forecast begins at the run's start. What one lacks, such as waves, is the usual."""
    hours, key = case.span.hours, _usual_year(case)
    drawn = {c: replace(c, historical=False).draw(case.span, key) for c in set(case.climates)}
    return GivenWeather(
        [
            _joined(forecast, drawn[climate], hours) if forecast else drawn[climate]
            for climate, forecast in zip(case.climates, forecasts, strict=True)
        ],
        [min(len(forecast.wind), hours) if forecast else 0 for forecast in forecasts],
    )


def _usual_year(case: Case) -> int:
    """The key that draws the record's year whose coming season has the median wind."""
    keys = [random_streams.key("usual weather", n) for n in range(_YEARS_TRIED)]
    climate = next((c for c in case.climates if c.years and c.years.whole), None)
    if climate is None:
        return keys[0]
    sampled, season = replace(climate, historical=False), RunPeriod(case.span.start, 0.0, _SEASON)
    return sorted(keys, key=lambda key: sampled.draw(season, key).wind.mean())[len(keys) // 2]


def _joined(forecast: Conditions, usual: Conditions, hours: int) -> Conditions:
    def join(first: Floats | None, rest: Floats) -> Floats:
        whole = np.resize(rest, hours)
        if first is not None:
            whole[: len(first)] = first[:hours]
        return whole

    waves = None if usual.waves is None else join(forecast.waves, usual.waves)
    others = {name: join(forecast.others.get(name), own) for name, own in usual.others.items()}
    wind, power = join(forecast.wind, usual.wind), join(forecast.power, usual.power)
    return Conditions(wind, waves, power, others=others)
