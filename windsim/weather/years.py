"""Lays the years of a record over the calendar of a run."""

from calendar import isleap
from collections.abc import Callable
from datetime import datetime, timedelta

import numpy as np

from windsim import random_streams
from windsim.arrays import Ints

_HOUR = timedelta(hours=1)
# Many downloads hold 8,760 hours even of a leap year. Such a year repeats its last day.
_SHORTFALL = 24


class Years:
    """The whole years in an hourly record.

    They are calendar years, unless counting from the record's first hour yields more of them.
    """

    def __init__(self, start: datetime, hours: int) -> None:
        self.start = start
        self.hours = hours
        first_day = start + timedelta(days=(start.month, start.day) == (2, 29))
        anchors = (datetime(start.year, 1, 1), first_day)
        self._anchor = max(anchors, key=lambda anchor: len(self._whole_years(anchor)))
        self.whole = self._whole_years(self._anchor)

    def __str__(self) -> str:
        return f"{self.start:%Y-%m-%d %H:%M} to {self.end:%Y-%m-%d %H:%M}"

    @property
    def end(self) -> datetime:
        return self.start + self.hours * _HOUR

    def covers(self, origin: datetime, hours: int) -> bool:
        return self.start <= origin and origin + hours * _HOUR <= self.end

    def sampled(self, origin: datetime, hours: int, key: int) -> Ints:
        """The record's hour for each hour of a run, with each year drawn at random."""

        # Each candidate gets a keyed score and the best wins. Records that overlap then agree on
        # the year as often as they can, so neighbouring sites share their storms.
        def draw(year: int) -> int:
            return max(
                self.whole, key=lambda y: random_streams.branch(random_streams.branch(key, year), y)
            )

        return self._lay_over_run(origin, hours, draw)

    def replayed(self, origin: datetime, hours: int, start: datetime) -> Ints:
        """The record in order from `start`, going round again where the run lies outside it."""
        own = np.arange(hours) + self._hour_of(origin)
        inside = (own >= 0) & (own < self.hours)
        if inside.all():
            return own
        in_record = self.start <= start < self.end
        first = self.whole[0] if in_record else self._year_of(start)
        laid = self._lay_over_run(
            origin, hours, lambda y: self.whole[(y - first) % len(self.whole)]
        )
        return np.where(inside, own, laid) if in_record else laid

    def _lay_over_run(self, origin: datetime, hours: int, source: Callable[[int], int]) -> Ints:
        """The record's hour for each hour of a run, whose year y has the weather of `source(y)`."""
        first, last = self._year_of(origin), self._year_of(origin + hours * _HOUR)
        laid = np.concatenate(
            [self._hours_fitted_to(source(year), year) for year in range(first, last + 1)]
        )
        skipped = (origin - self._begins(first)) // _HOUR
        return laid[skipped : skipped + hours]

    def _hours_fitted_to(self, source: int, year: int) -> Ints:
        """The hours of the year `source`, with a leap day added or dropped to fit `year`."""
        hours = np.arange(*(self._hour_of(self._begins(y)) for y in (source, source + 1)))
        hours[hours >= self.hours] -= _SHORTFALL
        ahead = self._anchor.month > 2
        february_28 = (datetime(source + ahead, 2, 28) - self._begins(source)) // _HOUR
        march = february_28 + 24
        if isleap(source + ahead) and not isleap(year + ahead):
            return np.concatenate((hours[:march], hours[march + 24 :]))
        if isleap(year + ahead) and not isleap(source + ahead):
            return np.concatenate((hours[:march], hours[max(february_28, 0) :][:24], hours[march:]))
        return hours

    def _whole_years(self, anchor: datetime) -> list[int]:
        return [
            year
            for year in range(self.start.year, self.end.year + 1)
            if anchor.replace(year=year) >= self.start
            and anchor.replace(year=year + 1) <= self.end + _SHORTFALL * _HOUR
        ]

    def _begins(self, year: int) -> datetime:
        return self._anchor.replace(year=year)

    def _year_of(self, moment: datetime) -> int:
        return moment.year - (moment < self._begins(moment.year))

    def _hour_of(self, moment: datetime) -> int:
        return (moment - self.start) // _HOUR
