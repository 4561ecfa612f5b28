"""The bridge from any wear to states: bands of remaining life, called normal, alert and alarm."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats, Ints
from windsim.health.chain import Chain
from windsim.health.knowledge import Knowledge, life_given
from windsim.health.monitors import Monitor
from windsim.health.prognosis import Prognosis
from windsim.health.wear import Life, Wear

STATES = ("normal", "alert", "alarm")
_SAMPLED_LIVES = 4000
_FOR_EVER = 1e30


class Bands(NamedTuple):
    """A part is in a band when no more than so many days of its life are left."""

    alert: float
    alarm: float

    def of(self, remaining: Floats) -> Ints:
        return (remaining <= self.alert).astype(np.int64) + (remaining <= self.alarm)

    def belief(self, survival: Floats) -> Floats:
        """From each part's chances of outlasting `alert` and `alarm`."""
        normal, not_alarm = survival.T
        return np.stack((normal, not_alarm - normal, 1 - not_alarm), axis=1)


def default_bands(mean_life: float, lead_time: float) -> Bands:
    """An alarm lasts long enough to act on, and neither band takes up most of a life."""
    alarm = min(max(mean_life / 20, 2 * (lead_time + 7)), mean_life / 4, _FOR_EVER)
    return Bands(min(4 * alarm, 0.6 * mean_life), alarm)


@lru_cache(maxsize=64)
def estimate_chain(wear: Wear, bands: Bands, period: float) -> Chain:
    """Counts the moves between bands in sampled lives, looked at once each period."""
    key = random_streams.key("bands")
    lives = [wear.draw(random_streams.branch(key, n)) for n in range(_SAMPLED_LIVES)]
    remaining = np.minimum([life.span for life in lives], _FOR_EVER)
    new = np.bincount(bands.of(remaining), minlength=3) / len(lives)
    modes = np.array([life.mode for life in lives])
    moves = np.zeros((3, 3 + len(wear.mode_chances)))
    for band, floor in enumerate((*bands, 0.0)):
        looks = np.ceil(np.maximum(remaining - floor, 0) / period)
        remaining = remaining - looks * period
        target = np.where(remaining > 0, bands.of(remaining), 3 + modes)[looks > 0]
        moves[band] = np.bincount(target, minlength=moves.shape[1])
        moves[band, band] += looks.sum() - len(target)
        if not len(target):  # a band that no sampled life was seen in is left at once
            moves[band, 3:] = wear.mode_chances
    moves /= moves.sum(axis=1, keepdims=True)
    return Chain(STATES, moves[:, :3], moves[:, 3:], new)


@dataclass(frozen=True)
class WithinBand:
    """Each part's life is known to end between `least` and `most` days from now."""

    wear: Wear
    age: Floats
    least: Floats
    most: Floats

    def log_survival(self, days: Floats) -> Floats:
        least, most = self.least[:, None], self.most[:, None]
        since, width = self.age[:, None] + least, np.minimum(most - least, _FOR_EVER)
        lasting = self.wear.log_survival(since, np.clip(days - least, 0, width))
        outlasting = np.where(most < math.inf, self.wear.log_survival(since, width), -np.inf)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.expm1(outlasting - lasting) / np.expm1(outlasting)
            # Where the wear gives the band no weight that a float can hold, spread it evenly.
            even = 1 - np.clip(days - least, 0, width) / width
            return np.asarray(lasting + np.log(np.where(np.isnan(ratio), even, ratio.clip(0))))


class BandInspector(Monitor):
    """An inspection shows which band a part is in. Between inspections only its age is known."""

    def __init__(self, wear: Wear, bands: Bands, size: int) -> None:
        self._wear = wear
        self._edges = (math.inf, *bands, 0.0)
        self._bands = bands
        self._span = np.zeros(size)
        self._least = np.zeros(size)
        self._most = np.zeros(size)
        self._telling: list[dict[str, tuple[float, int]]] = [{} for _ in range(size)]
        """The inspections that set each part's two bounds."""

    def install(self, slot: int, life: Life) -> None:
        self._span[slot], self._least[slot], self._most[slot] = life.span, 0.0, math.inf
        self._telling[slot].clear()

    def inspect(self, slot: int, age: float) -> None:
        self._found(slot, age, int(self._bands.of(self._span[slot] - age)))

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        return Knowledge(float(age[slot]), None, tuple(sorted({*self._telling[slot].values()})))

    def can_show(self, known: Knowledge) -> bool:
        return bool(known.inspections)

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        least, most = 0.0, math.inf
        for age, band in self._believed(known):
            least = max(least, age + self._edges[band + 1] - known.age)
            most = min(most, age + self._edges[band] - known.age)
        # A part that has outlived its band is about to fail.
        most = max(most, least + 1e-3)

        def fit(remaining: Floats) -> Floats:
            return np.where((least <= remaining) & (remaining <= most), 0.0, -np.inf)

        return life_given(wear, key, known.age, (least, min(most, least + self._bands.alert)), fit)

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        for age, band in self._believed(known):
            self._found(slot, age, band)

    def _believed(self, known: Knowledge) -> Iterator[tuple[float, int]]:
        """Real inspections can contradict each other, and then the later one holds."""
        least, most = 0.0, math.inf
        for age, band in reversed(known.inspections):
            least, most = (
                max(least, age + self._edges[band + 1]),
                min(most, age + self._edges[band]),
            )
            if least >= most:
                return
            yield age, band

    def _found(self, slot: int, age: float, band: int) -> None:
        if (least := age + self._edges[band + 1]) > self._least[slot]:
            self._least[slot], self._telling[slot]["least"] = least, (age, band)
        if (most := age + self._edges[band]) < self._most[slot]:
            self._most[slot], self._telling[slot]["most"] = most, (age, band)

    def read(self, age: Floats) -> WithinBand:
        least = np.maximum(self._least - age, 0)
        return WithinBand(self._wear, age, least, np.maximum(self._most - age, least + 1e-6))
