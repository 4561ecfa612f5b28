"""What is expected of the coming days: the season's normals, and nearer in, a forecast.

Every series is a row of amounts per day, so that any period is a difference of running sums.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from windsim.arrays import Floats, Ints, each_hour
from windsim.scenario.units import DAYS_PER_YEAR

_DAYS = 365
_POOLED_DAYS = 15


def day_of_year(moment: datetime) -> float:
    """The moment's place in a year of 365 days, from 0."""
    began = datetime(moment.year, 1, 1)
    return (moment - began) / (began.replace(year=moment.year + 1) - began) * _DAYS


def _running(daily: Floats) -> Floats:
    return np.concatenate((np.zeros((len(daily), 1)), np.cumsum(daily, axis=1)), axis=1)


def _sum_to(running: Floats, days: Floats) -> Floats:
    """Each row's running sum at these days, which may be fractions."""
    day = np.minimum(days.astype(np.int64), running.shape[1] - 2)
    before = running[:, day]
    return np.asarray(before + (running[:, day + 1] - before) * (days - day))


def seasons(start: datetime, hours: int) -> Ints:
    """For each hour from `start`, its day in a year of 365."""
    stamps = each_hour(np.datetime64(start, "h"), hours)
    years = stamps.astype("datetime64[Y]")
    began, ends = (y.astype("datetime64[h]") for y in (years, years + np.timedelta64(1, "Y")))
    return np.asarray((stamps - began).astype(np.int64) * _DAYS // (ends - began).astype(np.int64))


def part_of_year(season: Ints, number: int) -> Ints:
    """For each day of the year, which of this many equal parts of the year it lies in."""
    return season * number // _DAYS


def by_season(hourly: Floats, season: Ints) -> Floats:
    """The mean amount on each day of the year. One that the record lacks gets the overall mean.

    In a record of few years a day's mean would be close to that very day, which is no forecast but
    the truth. There, the days are averaged in blocks, and the steps between those are smoothed. A
    moving mean alone would not do, since it can be undone.
    """
    reach = _POOLED_DAYS // max(round(len(hourly) / (24 * DAYS_PER_YEAR)), 1)
    block = part_of_year(season, round(_DAYS / (2 * reach + 1)))
    hourly = (np.bincount(block, hourly) / np.maximum(np.bincount(block), 1))[block]

    def pooled(weights: Floats | None) -> Floats:
        daily = np.bincount(season, weights, _DAYS)
        return np.asarray(np.sum([np.roll(daily, n) for n in range(-reach, reach + 1)], axis=0))

    hours = pooled(None)
    return 24 * np.where(hours > 0, pooled(hourly) / np.maximum(hours, 1), hourly.mean())


class Normals:
    """Climate normals: each series' mean on each day of a year of 365."""

    def __init__(self, daily: Floats) -> None:
        self._running = _running(daily)

    def sum_to(self, moment: datetime, days: Floats) -> Floats:
        """Running sums at these many days after `moment`."""
        years, rest = np.divmod(day_of_year(moment) + days * (_DAYS / DAYS_PER_YEAR), _DAYS)
        within = _sum_to(self._running, rest)
        return (within + self._running[:, -1:] * years) * (DAYS_PER_YEAR / _DAYS)

    def daily(self, moment: datetime, days: int) -> Floats:
        return np.diff(self.sum_to(moment, np.arange(days + 1.0)))


@dataclass(frozen=True)
class Forecast:
    """A forecast of each series: its normals, plus the departures expected when it was `issued`.

    `surplus` is the running sum of those departures, in steps of `step` days. Beyond its end, or
    with none, the forecast is the normals alone. A real forecast also has `workable`: for each set
    of limits, the share of each hour that is on shift and within them.
    """

    normals: Normals
    issued: datetime | None = None
    surplus: Floats | None = None
    step: float = 1.0
    workable: Sequence[Floats] = ()

    def amounts(self, moment: datetime, edges: Floats) -> Floats:
        """Each series' amount between consecutive `edges`, which are days after `moment`."""
        days = edges + (moment - (self.issued or moment)) / timedelta(days=1)
        sums = self.normals.sum_to(self.issued or moment, days)
        if self.surplus is not None:
            sums += _sum_to(self.surplus, np.minimum(days / self.step, self.surplus.shape[1] - 1))
        return sums[:, 1:] - sums[:, :-1]


def foresight(normals: Normals, issued: datetime, anomaly: Floats) -> Forecast:
    """A forecast that expects these departures from normal, one for each of its steps."""
    return Forecast(normals, issued, _running(anomaly))
