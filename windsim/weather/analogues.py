"""Ways that the coming weather could go: the record's days from the same season, reordered."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats, Ints
from windsim.scenario.units import DAY, DAYS_PER_YEAR
from windsim.weather.forecast import blocks, day_of_year
from windsim.weather.persistence import day_to_day, persistent
from windsim.weather.series import RunningSum

_NEARBY_DAYS = 15


def reordered_hours(power: Floats, season: Ints) -> Ints:
    """The record's hours, with each month's days in a new order of like persistence.

    Replications draw their weather from the record, so its own order would foretell theirs.
    """
    days = len(power) // 24
    energy = power[: days * 24].reshape(days, 24).sum(axis=1)
    month = blocks(season[: days * 24 : 24], 12)
    usual = np.bincount(month, energy) / np.maximum(np.bincount(month), 1)
    normals = np.random.default_rng(random_streams.key("analogues")).standard_normal(days)
    windiness = persistent(normals, day_to_day(energy - usual[month]))
    source = np.empty(days, dtype=np.int64)
    source[np.lexsort((windiness, month))] = np.lexsort((energy, month))
    hours = np.arange(len(power))
    hours[: days * 24] = (source[:, None] * 24 + np.arange(24)).ravel()
    return hours


@dataclass(frozen=True)
class Analogues:
    """A record that begins at `start` and lasts `days`, taken to repeat itself."""

    start: datetime
    days: float

    def edges(
        self, moment: datetime, offsets: Floats, paths: int, rng: np.random.Generator
    ) -> Floats:
        """For each path, the days of the record that stand for `offsets` days after `moment`."""
        season = (day_of_year(moment) - day_of_year(self.start)) % DAYS_PER_YEAR
        years = rng.integers(max(round(self.days / DAYS_PER_YEAR), 1), size=paths)
        first = season + years * DAYS_PER_YEAR + rng.uniform(-_NEARBY_DAYS, _NEARBY_DAYS, paths)
        return np.asarray(first[:, None] + offsets)

    def amounts(self, series: RunningSum, edges: Floats) -> Floats:
        laps = np.floor(edges / self.days)
        sums = series.at((edges - laps * self.days) * DAY) + laps * series.by(self.days * DAY)
        return np.maximum(sums[:, 1:] - sums[:, :-1], 0.0)
