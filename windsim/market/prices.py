"""A record of hourly prices, and the prices that go with a replication's weather."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats, Ints
from windsim.weather.climate import Climate, RunPeriod
from windsim.weather.forecast import by_season, seasons
from windsim.weather.years import Years


@dataclass(frozen=True, eq=False)
class PriceRecord:
    """A record of energy prices per MWh, one for each hour of `years`."""

    prices: Floats
    years: Years

    def is_replayed(self, climate: Climate, span: RunPeriod) -> bool:
        """Whether the run takes each hour's price from that very hour of the record."""
        if climate.years is None:
            return self.years.covers(span.origin, span.hours) or not self.years.whole
        return climate.historical or not (climate.years.whole and self.years.whole)

    def draw(self, climate: Climate, span: RunPeriod, key: int) -> Floats:
        """The price in each hour of a run. `key` is the one that drew the run's weather."""
        if self.is_replayed(climate, span):
            return self.prices[self.years.replayed(span.origin, span.hours, span.start)]
        own = self.prices[
            self.years.sampled(span.origin, span.hours, random_streams.branch(key, 0))
        ]
        if climate.years is None:
            return own
        return self._matched_to_weather(climate.years, climate.hours(span, key), own)

    def on_record(self, weather: Years) -> Floats:
        """A price for each hour of a weather record, from which to take seasonal means."""
        if self.years.whole:
            other = self.prices[self.years.sampled(weather.start, weather.hours, key=0)]
        else:
            own = by_season(self.prices, seasons(self.years.start, self.years.hours)) / 24
            other = own[seasons(weather.start, weather.hours)]
        return self._matched_to_weather(weather, np.arange(weather.hours), other)

    def _matched_to_weather(self, weather: Years, hours: Ints, otherwise: Floats) -> Floats:
        """For these `hours` of the weather record, the price of the same hour, or `otherwise`.

        Windy hours are cheap, so weather and prices are kept together wherever both are on record.
        """
        same = hours + (weather.start - self.years.start) // timedelta(hours=1)
        is_priced = (same >= 0) & (same < len(self.prices))
        return np.where(is_priced, self.prices[same * is_priced], otherwise)
