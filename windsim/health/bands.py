"""States for any wear model: bands of remaining life, called normal, alert and alarm."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats, Ints
from windsim.health.chain import Chain
from windsim.health.knowledge import Knowledge, draw_life_given_evidence
from windsim.health.monitors import Monitor
from windsim.health.prognosis import Prognosis
from windsim.health.wear import Life, Wear

STATES = ("normal", "alert", "alarm")
_SAMPLED_LIVES = 4000
_ENDLESS_DAYS = 1e30


class Bands(NamedTuple):
    """The days of remaining life at which a part enters the alert band, and then the alarm band."""

    alert: float
    alarm: float

    def of(self, remaining: Floats) -> Ints:
        """The band of each remaining life: 0 for normal, 1 for alert and 2 for alarm."""
        return (remaining <= self.alert).astype(np.int64) + (remaining <= self.alarm)

    def belief(self, survival: Floats) -> Floats:
        """The chance of each band, from each part's chances of outlasting `alert` and `alarm`."""
        normal, not_alarm = survival.T
        return np.stack((normal, not_alarm - normal, 1 - not_alarm), axis=1)


def default_bands(mean_life: float, lead_time: float) -> Bands:
    """The bands of a part whose scenario sets none. All times are in days.

        alarm = min(max(mean_life / 20, 2 · (lead_time + 7)), mean_life / 4)
        alert = min(4 · alarm, 0.6 · mean_life)

    A rule of thumb: the alarm band lasts long enough to notice at a weekly decision and to act on,
    and neither band takes up most of a life.
    """
    alarm = min(max(mean_life / 20, 2 * (lead_time + 7)), mean_life / 4, _ENDLESS_DAYS)
    return Bands(min(4 * alarm, 0.6 * mean_life), alarm)


@lru_cache(maxsize=64)
def estimate_chain(wear: Wear, bands: Bands, period: float) -> Chain:
    """A Markov chain over the bands, counted in sampled lives that are seen every `period` days.

    The chance of the move from i to j is nᵢⱼ / nᵢ, its share of the periods begun in i: the
    textbook maximum likelihood estimate.
    """
    key = random_streams.key("bands")
    lives = [wear.draw(random_streams.branch(key, n)) for n in range(_SAMPLED_LIVES)]
    remaining = np.minimum([life.span for life in lives], _ENDLESS_DAYS)
    new = np.bincount(bands.of(remaining), minlength=3) / len(lives)
    modes = np.array([life.mode for life in lives])
    moves = np.zeros((3, 3 + len(wear.mode_chances)))
    for band, floor in enumerate((*bands, 0.0)):
        periods = np.ceil(np.maximum(remaining - floor, 0) / period)
        remaining = remaining - periods * period
        target = np.where(remaining > 0, bands.of(remaining), 3 + modes)[periods > 0]
        moves[band] = np.bincount(target, minlength=moves.shape[1])
        moves[band, band] += periods.sum() - len(target)
        if not len(target):  # a band that no sampled life was seen in is left at once
            moves[band, 3:] = wear.mode_chances
    moves /= moves.sum(axis=1, keepdims=True)
    return Chain(STATES, moves[:, :3], moves[:, 3:], new)


@dataclass(frozen=True)
class BandPrognosis:
    """A prognosis of parts that are known to fail between `least` and `most` days from now.

    It is the wear model's survival function S, cut to that range. For days within the range,

        (S(age + days) − S(age + most)) / (S(age + least) − S(age + most))
    """

    wear: Wear
    age: Floats
    least: Floats
    most: Floats

    def log_survival(self, days: Floats) -> Floats:
        least, most = self.least[:, None], self.most[:, None]
        since, width = self.age[:, None] + least, np.minimum(most - least, _ENDLESS_DAYS)
        lasting = self.wear.log_survival(since, np.clip(days - least, 0, width))
        outlasting = np.where(most < math.inf, self.wear.log_survival(since, width), -np.inf)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.expm1(outlasting - lasting) / np.expm1(outlasting)
            # Where the wear gives the band no weight that a float can hold, spread it evenly.
            even = 1 - np.clip(days - least, 0, width) / width
            return np.asarray(lasting + np.log(np.where(np.isnan(ratio), even, ratio.clip(0))))


class BandInspector(Monitor):
    """The monitor `inspection` on wear without states. An inspection shows a part's band.

    That bounds its age at failure from both sides. Between inspections only its age is known.
    """

    def __init__(self, wear: Wear, bands: Bands, size: int) -> None:
        self._wear = wear
        self._edges = (math.inf, *bands, 0.0)
        self._bands = bands
        self._span = np.zeros(size)
        self._least = np.zeros(size)
        self._most = np.zeros(size)
        self._bounding: list[dict[str, tuple[float, int]]] = [{} for _ in range(size)]
        """For each part, the inspections (age, band) that set `least` and `most`."""

    def install(self, slot: int, life: Life) -> None:
        self._span[slot], self._least[slot], self._most[slot] = life.span, 0.0, math.inf
        self._bounding[slot].clear()

    def inspect(self, slot: int, age: float) -> None:
        self._record_inspection(slot, age, int(self._bands.of(self._span[slot] - age)))

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        return Knowledge(float(age[slot]), None, tuple(sorted({*self._bounding[slot].values()})))

    def can_show(self, known: Knowledge) -> bool:
        return bool(known.inspections)

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        least, most = 0.0, math.inf
        for age, band in self._consistent_inspections(known):
            least = max(least, age + self._edges[band + 1] - known.age)
            most = min(most, age + self._edges[band] - known.age)
        # A part that has outlived its band is about to fail.
        most = max(most, least + 1e-3)

        def log_likelihood(remaining: Floats) -> Floats:
            return np.where((least <= remaining) & (remaining <= most), 0.0, -np.inf)

        return draw_life_given_evidence(
            wear, key, known.age, (least, min(most, least + self._bands.alert)), log_likelihood
        )

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        for age, band in self._consistent_inspections(known):
            self._record_inspection(slot, age, band)

    def _consistent_inspections(self, known: Knowledge) -> Iterator[tuple[float, int]]:
        """The inspections from the latest back, until one contradicts those after it."""
        least, most = 0.0, math.inf
        for age, band in reversed(known.inspections):
            least, most = (
                max(least, age + self._edges[band + 1]),
                min(most, age + self._edges[band]),
            )
            if least >= most:
                return
            yield age, band

    def _record_inspection(self, slot: int, age: float, band: int) -> None:
        if (least := age + self._edges[band + 1]) > self._least[slot]:
            self._least[slot], self._bounding[slot]["least"] = least, (age, band)
        if (most := age + self._edges[band]) < self._most[slot]:
            self._most[slot], self._bounding[slot]["most"] = most, (age, band)

    def read(self, age: Floats) -> BandPrognosis:
        least = np.maximum(self._least - age, 0)
        return BandPrognosis(self._wear, age, least, np.maximum(self._most - age, least + 1e-6))
