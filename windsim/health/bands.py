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
from windsim.health.monitors import InspectionLuck, Monitor
from windsim.health.prognosis import Prognosis
from windsim.health.wear import Life, Wear

STATES = ("normal", "alert", "alarm")
_SAMPLED_LIVES = 4000
_ENDLESS_DAYS = 1e30
# Normal findings before these last few are forgotten. They matter only if all of these missed.
_NORMALS_KEPT = 8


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


class Findings(NamedTuple):
    """What inspections have shown of each part's age at failure. All are ages in days.

    A finding of alert or alarm is always right, and puts that age between `least` and `most`. A
    normal one says that it is above some age, and may be a miss. `cleared` has a row of those ages
    for each part, the latest first, and is padded with zeros.
    """

    least: Floats
    most: Floats
    cleared: Floats


@dataclass(frozen=True)
class InspectedPrognosis:
    """A prognosis from inspections that each miss a worn part with the chance m (`misses`).

    A life that k normal findings deny has the likelihood mᵏ. That is a sum of steps, so the
    posterior is a mixture of `BandPrognosis`, with a term for each finding and one for none.
    """

    wear: Wear
    misses: float
    age: Floats
    findings: Findings

    def log_survival(self, days: Floats) -> Floats:
        least, most, cleared = self.findings
        # A finding that a later one contradicts was a miss, and says nothing.
        cleared = np.where(cleared < most[:, None], cleared, 0.0)
        if not self.misses:
            return self._between(np.maximum(least, cleared.max(axis=1))).log_survival(days)
        starts = np.column_stack((-np.sort(-cleared), least))
        steps = -np.diff(self.misses ** np.arange(starts.shape[1]), append=0.0)
        whole = self._between(least)
        chances = steps * np.exp(whole.log_survival(np.maximum(starts - self.age[:, None], 0)))
        with np.errstate(divide="ignore"):
            weights = np.log(chances / np.maximum(chances.sum(axis=1, keepdims=True), 1e-300))
        weights[:, -1] = np.where(chances.any(axis=1), weights[:, -1], 0.0)
        terms = [
            weight[:, None] + self._between(np.maximum(start, least)).log_survival(days)
            for weight, start in zip(weights.T, starts.T, strict=True)
        ]
        return np.where(days > 0, np.minimum(np.logaddexp.reduce(terms), 0.0), 0.0)

    def _between(self, least_age: Floats) -> BandPrognosis:
        least = np.maximum(least_age - self.age, 0)
        most = np.maximum(self.findings.most - self.age, least + 1e-6)
        return BandPrognosis(self.wear, self.age, least, most)


class BandInspector(Monitor):
    """The monitor `inspection` on wear without states. An inspection shows a part's band.

    That bounds its age at failure from both sides. Between inspections only its age is known.
    """

    def __init__(self, wear: Wear, bands: Bands, misses: float, size: int) -> None:
        self._wear, self._bands, self._misses = wear, bands, misses
        self._edges = (math.inf, *bands, 0.0)
        self._span = np.zeros(size)
        self._luck = InspectionLuck(misses)
        self._findings = Findings(np.zeros(size), np.zeros(size), np.zeros((size, _NORMALS_KEPT)))
        self._bounding: list[dict[str, tuple[float, int]]] = [{} for _ in range(size)]
        """For each part, the inspections (age, band) that set `least` and `most`."""

    def install(self, slot: int, life: Life) -> None:
        self._span[slot] = life.span
        self._luck.install(slot, life)
        least, most, cleared = self._findings
        least[slot], most[slot], cleared[slot] = 0.0, math.inf, 0.0
        self._bounding[slot].clear()

    def inspect(self, slot: int, age: float) -> None:
        band = int(self._bands.of(self._span[slot] - age))
        self._record(slot, age, 0 if self._luck.is_next_missed(slot) else band)

    def read(self, age: Floats) -> InspectedPrognosis:
        findings = Findings._make(array.copy() for array in self._findings)
        return InspectedPrognosis(self._wear, self._misses, age, findings)

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        cleared = self._findings.cleared[slot, : _NORMALS_KEPT if self._misses else 1]
        normals = [(until - self._bands.alert, 0) for until in cleared.tolist() if until]
        inspections = sorted([*normals, *{*self._bounding[slot].values()}])
        return Knowledge(float(age[slot]), None, tuple(inspections))

    def can_show(self, known: Knowledge) -> bool:
        return bool(known.inspections)

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        least, most, cleared = 0.0, math.inf, []
        for age, band in self._consistent_inspections(known):
            if self._misses and not band:
                cleared.append(age + self._bands.alert - known.age)
                continue
            least = max(least, age + self._edges[band + 1] - known.age)
            most = min(most, age + self._edges[band] - known.age)
        # A part that has outlived its band is about to fail.
        most = max(most, least + 1e-3)

        def log_likelihood(remaining: Floats) -> Floats:
            missed = (remaining[:, None] <= cleared).sum(axis=1) * math.log(self._misses or 1)
            return np.where((least <= remaining) & (remaining <= most), missed, -np.inf)

        return draw_life_given_evidence(
            wear, key, known.age, (least, min(most, least + self._bands.alert)), log_likelihood
        )

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        for age, band in reversed([*self._consistent_inspections(known)]):
            self._record(slot, age, band)

    def _consistent_inspections(self, known: Knowledge) -> Iterator[tuple[float, int]]:
        """The inspections from the latest back, until one contradicts those after it."""
        least, most = 0.0, math.inf
        for age, band in reversed(known.inspections):
            if band or not self._misses:
                least = max(least, age + self._edges[band + 1])
                most = min(most, age + self._edges[band])
            if least >= most:
                return
            yield age, band

    def _record(self, slot: int, age: float, band: int) -> None:
        least, most, cleared = self._findings
        if not band:
            cleared[slot] = age + self._bands.alert, *cleared[slot, :-1]
            return
        if age + self._edges[band + 1] > least[slot]:
            least[slot], self._bounding[slot]["least"] = age + self._edges[band + 1], (age, band)
        if age + self._edges[band] < most[slot]:
            most[slot], self._bounding[slot]["most"] = age + self._edges[band], (age, band)
