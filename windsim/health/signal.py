"""Signal wear, in which a part fails when its signal first reaches a threshold, and its monitor."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, ndtri

from windsim import random_streams
from windsim.arrays import Floats
from windsim.health import passage
from windsim.health.knowledge import InitialReadings, Knowledge, draw_remaining_days
from windsim.health.monitors import Monitor
from windsim.health.prognosis import Prognosis
from windsim.health.wear import Life, Wear

# The branch of a life's key that draws its path. `Signal.draw` uses 0 to 3.
_PATH_STREAM = 4
# No new part starts at the threshold or above it.
_LEAST_DISTANCE = 0.01
_INSTANT_DAYS = 1e-6
# Readings along one straight piece of a path would show the pieces' length, and so the life.
_POINTS_A_READING = 16


@dataclass(frozen=True, slots=True)
class SignalLife(Life):
    """A life whose signal's path begins at the age `since`, `distance` below the threshold."""

    distance: float
    since: float = 0.0


@dataclass(frozen=True)
class Signal(Wear):
    """Signal wear: a part fails when its log degradation signal first reaches `threshold`.

    The signal is that of `passage.py`, from Yildirim, Gebraeel and Sun (2017), with the prior's
    rates per `period` days. Given its start θ and drift β, a part's life in periods is inverse
    Gaussian, with the mean (threshold − θ) / β and the shape (threshold − θ)² / σ². The
    population's survival is the mean of that over θ and β. No part drifts more slowly than
    `least_drift`.
    """

    prior: passage.Prior
    threshold: float
    least_drift: float
    period: float

    @cached_property
    def mean_life(self) -> float:
        """period · E[threshold − θ] · E[1 / β], in days."""
        distances, drifts = self._population
        return self.period * float(distances.mean() * (1 / drifts).mean())

    def stretched(self, factor: float) -> "Signal":
        return replace(self, period=self.period * factor)

    def draw(self, key: int, age: float = 0.0, start: int = 0) -> SignalLife:
        z_start, z_drift, z_time = (
            random_streams.normal(random_streams.branch(key, n)) for n in range(3)
        )
        chance = random_streams.uniform(random_streams.branch(key, 3))
        distance = float(self._distance(np.array(z_start)))
        if age:
            ages, log_alive = self._table
            target = float(self._log_alive(np.array(age))) + math.log(chance)
            beyond = min(target - log_alive[-1], 0) / self._last_slope
            return SignalLife(float(np.interp(-target, -log_alive, ages)) + beyond, key, distance)
        # An inverse Gaussian draw (Michael, Schucany and Haas, 1976).
        mean = distance / float(self._drift(np.array(z_drift)))
        half = mean * (z_time * self.prior.noise / distance) ** 2 / 2
        ratio = 1 + half + math.sqrt(half * (half + 2))
        periods = mean / ratio if chance <= ratio / (ratio + 1) else mean * ratio
        return SignalLife(periods * self.period, key, distance)

    def log_survival(self, age: Floats, days: Floats) -> Floats:
        return self._log_alive(age + days) - self._log_alive(age)

    def _distance(self, z: Floats) -> Floats:
        usual = self.threshold - self.prior.start_mean
        return np.maximum(usual - self.prior.start_sd * z, _LEAST_DISTANCE * usual)

    def _drift(self, z: Floats) -> Floats:
        return np.maximum(self.prior.drift_mean + self.prior.drift_sd * z, self.least_drift)

    @cached_property
    def _population(self) -> tuple[Floats, Floats]:
        """Equally likely distances, and equally likely drifts."""
        starts = 12 if self.prior.start_sd else 1
        quantiles = [ndtri((np.arange(n) + 0.5) / n) for n in (starts, 200)]
        return self._distance(quantiles[0]), self._drift(quantiles[1])

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """A new part's log survival, by age."""
        distances, drifts = self._population
        ages = np.concatenate(([0.0], np.geomspace(0.01, 40, 700) * self.mean_life))
        periods, noise = ages[:, None, None] / self.period, self.prior.noise
        each = passage.log_survival(periods, distances[:, None], drifts, 0.0, noise)
        whole = logsumexp(each, axis=(1, 2)) - math.log(each[0].size)
        # Strictly falling, so that it can be read backwards.
        return ages, np.minimum.accumulate(whole) - 1e-15 * np.arange(len(ages))

    @property
    def _last_slope(self) -> float:
        ages, log_alive = self._table
        return float((log_alive[-1] - log_alive[-2]) / (ages[-1] - ages[-2]))

    def _log_alive(self, age: Floats) -> Floats:
        ages, log_alive = self._table
        beyond = np.maximum(age - ages[-1], 0) * self._last_slope
        return np.asarray(np.interp(age, ages, log_alive) + beyond)


class FirstAndLast(NamedTuple):
    """Each part's first and latest readings: its age in days, and the log signal."""

    first_age: Floats
    first_level: Floats
    last_age: Floats
    last_level: Floats


@dataclass(frozen=True)
class SignalPrognosis:
    """A prognosis of parts whose last reading was `distance` below the threshold, `since` days ago.

    It is S(since + days) / S(since), with S the first passage of `passage.log_survival`.
    """

    wear: Signal
    distance: Floats
    drift: Floats
    drift_variance: Floats
    since: Floats
    readings: FirstAndLast

    @classmethod
    def of(
        cls, wear: Signal, age: Floats, readings: FirstAndLast, *, integrated: bool
    ) -> "SignalPrognosis":
        prior, (t1, first, read_at, last) = wear.prior, readings
        unread, tk = read_at == 0, np.maximum(read_at, t1)
        last = np.where(unread, prior.start_mean, last)
        found = passage.posterior(prior, t1 / wear.period, first, tk / wear.period, last)
        drift = np.maximum(np.where(unread, prior.drift_mean, found.drift_mean), wear.least_drift)
        variance = np.where(unread, prior.drift_sd**2, found.drift_variance) * integrated
        distance = np.maximum(wear.threshold - last, 1e-9)
        return cls(wear, distance, drift, variance, np.maximum(age - read_at, 0), readings)

    def log_survival(self, days: Floats) -> Floats:
        since, period = self.since[:, None], self.wear.period
        known = (self.distance[:, None], self.drift[:, None], self.drift_variance[:, None])
        then, now = (
            passage.log_survival(time / period, *known, self.wear.prior.noise)
            for time in (since + days, since)
        )
        return np.minimum(then - now, 0.0)


class SignalReader(Monitor):
    """The monitor `signal`: a CMS that reads the signal after each `interval` days of wear.

    It updates each part's drift by `passage.posterior`. If `integrated`, the prognosis allows for
    the variance left in the drift. Otherwise it takes the mean drift as certain.
    """

    is_continuous = True

    def __init__(self, wear: Signal, size: int, interval: float, *, integrated: bool) -> None:
        self._wear = wear
        self._interval = interval
        self._integrated = integrated
        self._levels = max(math.ceil(math.log2(_POINTS_A_READING * wear.mean_life / interval)), 14)
        self._keys = np.zeros(size, dtype=np.uint64)
        self._span = np.ones(size)
        self._distance = np.ones(size)
        self._since = np.zeros(size)
        self._first: dict[int, tuple[float, float]] = {}
        """The age and level of first readings that were taken before the run."""
        self._last = InitialReadings(np.full(size, interval))
        """The age at the last such reading. Any that a fleet state lacks are not made up."""

    def install(self, slot: int, life: Life) -> None:
        assert isinstance(life, SignalLife)
        self._keys[slot] = random_streams.branch(life.key, _PATH_STREAM)
        self._span[slot], self._distance[slot] = life.span, life.distance
        self._since[slot] = life.since
        self._first.pop(slot, None)
        self._last.drop(slot)

    def level(self, age: Floats) -> Floats:
        """The true log signal at these ages."""
        wear, length = self._wear, self._span - self._since
        spread = wear.prior.noise * np.sqrt(length / wear.period)
        share = np.minimum(np.maximum(age - self._since, 0) / length, 1.0)
        return wear.threshold - passage.distance_left(
            self._keys, share, self._distance, spread, self._levels
        )

    def read(self, age: Floats) -> SignalPrognosis:
        return SignalPrognosis.of(self._wear, age, self._readings(age), integrated=self._integrated)

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        t1, first, tk, last = (float(values[slot]) for values in self._readings(age))
        readings = {t1: first, tk: last} if self._wear.prior.start_sd and tk else {tk: last}
        return Knowledge(float(age[slot]), readings=tuple(readings.items()) if tk else ())

    def can_show(self, known: Knowledge) -> bool:
        return bool(known.readings) or known.age < self._interval

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        """Draws the part's drift from its posterior, and then a first passage with that drift."""
        signal = self._wear
        if not known.readings:
            return signal.draw(key, known.age)
        (t1, first), (tk, last) = _first_and_last(known)
        found = passage.posterior(
            signal.prior, *np.array([t1 / signal.period, first, tk / signal.period, last])
        )
        drift = found.drift_mean + np.sqrt(found.drift_variance) * random_streams.normal(
            random_streams.branch(key, 1)
        )
        drift, distance = np.maximum(drift, signal.least_drift), signal.threshold - last
        edges = np.append(0.0, np.geomspace(1e-5, 100, 1500) * signal.mean_life)
        periods = (known.age - tk + edges) / signal.period
        alive = passage.log_survival(periods, np.array(distance), drift, 0.0, signal.prior.noise)
        remaining = draw_remaining_days(edges, np.minimum.accumulate(alive), key)
        return SignalLife(max(known.age, tk) + remaining + _INSTANT_DAYS, key, distance, tk)

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        if known.readings:
            self._first[slot] = _first_and_last(known)[0]
            self._last.add(slot, known.age, float(self._since[slot]))

    def _readings(self, age: Floats) -> FirstAndLast:
        prior, t1 = self._wear.prior, np.full(len(age), self._interval)
        tk = np.maximum(np.floor(age / self._interval + 1e-9) * self._interval, self._since)
        tk = self._last.applied_to(tk, age)
        last = self.level(tk)
        # Where all parts start alike, the first reading adds nothing to the last.
        first = self.level(t1) if prior.start_sd else last.copy()
        t1 = t1 if prior.start_sd else np.maximum(t1, tk)
        for slot, reading in self._first.items():
            t1[slot], first[slot] = reading
        # A first reading that is yet to be taken must not be shown.
        unread = tk == 0
        return FirstAndLast(t1, np.where(unread, 0.0, first), tk, np.where(unread, 0.0, last))


def _first_and_last(known: Knowledge) -> list[tuple[float, float]]:
    """The posterior needs a reading to come after the start, if only just."""
    return [
        (max(age, _INSTANT_DAYS), level) for age, level in (known.readings[0], known.readings[-1])
    ]
