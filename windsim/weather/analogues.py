"""Weather analogues: stretches of the record, from the same season, that stand for the future."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats, Ints
from windsim.scenario.units import DAY, DAYS_PER_YEAR
from windsim.weather.forecast import day_of_year, part_of_year
from windsim.weather.persistence import autocorrelated, lag_one_correlation
from windsim.weather.series import RunningSum

_NEARBY_DAYS = 15


def reordered_hours(power: Floats, season: Ints) -> Ints:
    """The record's hours, with each month's days in a new order of like persistence.

    Replications draw their weather from the record, so its own order would foretell theirs. Each
    month's days are ranked by energy, and placed by the ranks of a first-order autoregression with
    the record's own day-to-day correlation. That keeps each month's distribution exactly.
    """
    days = len(power) // 24
    energy = power[: days * 24].reshape(days, 24).sum(axis=1)
    month = part_of_year(season[: days * 24 : 24], 12)
    usual = np.bincount(month, energy) / np.maximum(np.bincount(month), 1)
    normals = np.random.default_rng(random_streams.key("analogues")).standard_normal(days)
    windiness = autocorrelated(normals, lag_one_correlation(energy - usual[month]))
    source = np.empty(days, dtype=np.int64)
    source[np.lexsort((windiness, month))] = np.lexsort((energy, month))
    hours = np.arange(len(power))
    hours[: days * 24] = (source[:, None] * 24 + np.arange(24)).ravel()
    return hours


@dataclass(frozen=True)
class Analogues:
    """A source of possible futures: a record from `start` that lasts `days`, and then repeats."""

    start: datetime
    days: float

    def edges(
        self, moment: datetime, offsets: Floats, paths: int, rng: np.random.Generator
    ) -> Floats:
        """For each path, the days of the record that stand for `offsets` days after `moment`.

        A path begins in a random year, within 15 days of the same date. That is a rule of thumb:
        near enough to keep the season, and wide enough for a short record to give varied paths.
        """
        season = (day_of_year(moment) - day_of_year(self.start)) % DAYS_PER_YEAR
        years = rng.integers(max(round(self.days / DAYS_PER_YEAR), 1), size=paths)
        first = season + years * DAYS_PER_YEAR + rng.uniform(-_NEARBY_DAYS, _NEARBY_DAYS, paths)
        return np.asarray(first[:, None] + offsets)

    def amounts(self, series: RunningSum, edges: Floats) -> Floats:
        """For each path, the amount of `series` between each two of its `edges`."""
        laps = np.floor(edges / self.days)
        sums = series.at((edges - laps * self.days) * DAY) + laps * series.by(self.days * DAY)
        return np.maximum(sums[:, 1:] - sums[:, :-1], 0.0)
