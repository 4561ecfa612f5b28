"""All the weather that a site could have, and the weather that one replication has."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np

from windsim.arrays import Flags, Floats, Ints
from windsim.scenario.units import DAY, HOUR
from windsim.weather.years import Years


@dataclass(frozen=True)
class RunPeriod:
    """The period that a run simulates. The engine's clock reads zero at `origin`.

    Results count from the date `start`, which is `warm_up` seconds after the origin. The run stops
    `end` seconds after the origin, on the date `close`.
    """

    start: datetime
    warm_up: float
    end: float

    def __str__(self) -> str:
        return f"{self.hours:,} h from {self.origin:%Y-%m-%d %H:%M}"

    @property
    def origin(self) -> datetime:
        return self.start - timedelta(seconds=self.warm_up)

    @property
    def close(self) -> datetime:
        return self.origin + timedelta(seconds=self.end)

    @property
    def hours(self) -> int:
        return math.ceil(self.end / HOUR)

    def month_of_each_day(self) -> Ints:
        """For each whole day from the origin, its month, 0 for January."""
        first = np.datetime64(self.origin, "D")
        days = first + np.arange(int(self.end // DAY)).astype("timedelta64[D]")
        return np.asarray(days.astype("datetime64[M]").astype(np.int64) % 12)

    def months(self) -> tuple[Ints, Floats]:
        """Each month of the counted run, 0 for January, and the times that bound them."""
        origin = np.datetime64(self.origin, "s")
        last = (origin + np.timedelta64(int(self.end) - 1, "s")).astype("datetime64[M]")
        months = np.arange(np.datetime64(self.start, "M"), last + np.timedelta64(2, "M"))
        edges = (months.astype("datetime64[s]") - origin).astype(np.float64)
        return months[:-1].astype(np.int64) % 12, edges.clip(self.warm_up, self.end)


@dataclass(frozen=True)
class Limits:
    """The worst weather in which a task can be done: hub-height wind in m/s, wave height in m."""

    wind: float = math.inf
    waves: float = math.inf
    others: tuple[tuple[str, float, float], ...] = ()
    """Limits on further columns of the weather file, each as (name, least, most)."""


@dataclass(frozen=True, eq=False)
class Conditions:
    """A series of weather: hub-height wind in m/s, wave height in m, and one turbine's MW.

    Each value lasts `step` seconds. `others` holds further columns of the weather file, by name.
    """

    wind: Floats
    waves: Floats | None
    power: Floats
    step: float = HOUR
    others: Mapping[str, Floats] = field(default_factory=dict)

    def allow(self, limits: Limits) -> Flags:
        """Whether each step is within the limits."""
        calm = self.wind <= limits.wind
        for name, least, most in limits.others:
            calm &= (self.others[name] >= least) & (self.others[name] <= most)
        return calm if self.waves is None else calm & (self.waves <= limits.waves)

    def take(self, hours: Ints) -> "Conditions":
        waves = None if self.waves is None else self.waves[hours]
        others = {name: column[hours] for name, column in self.others.items()}
        return Conditions(self.wind[hours], waves, self.power[hours], others=others)


@dataclass(frozen=True, eq=False)
class Climate:
    """A site's weather record, from which each replication's weather is drawn.

    With no `years`, it is one constant value. If `historical`, it is replayed in order.
    """

    record: Conditions
    years: Years | None = None
    historical: bool = False

    def draw(self, span: RunPeriod, key: int) -> Conditions:
        """One replication's weather, from the run's origin to its end."""
        if self.years is None:
            record = self.record
            return Conditions(record.wind, record.waves, record.power, span.hours * HOUR)
        return self.record.take(self.hours(span, key))

    def hours(self, span: RunPeriod, key: int) -> Ints:
        """The record's hour for each hour of a run."""
        years = self.years
        assert years is not None
        if self.historical or not years.whole:
            return years.replayed(span.origin, span.hours, span.start)
        return years.sampled(span.origin, span.hours, key)


def at_hub(wind: Floats, height: float, hub_height: float, shear: float) -> Floats:
    """The wind at hub height, by the textbook power law: wind · (hub_height / height)^shear.

    `height` is where the wind was measured, in the same unit as `hub_height`.
    """
    return np.asarray(wind * (hub_height / height) ** shear, dtype=np.float64)
