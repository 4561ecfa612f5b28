"""Predictions of remaining life that begin only once a part has raised an alarm."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from windsim import random_streams
from windsim.arrays import Flags, Floats
from windsim.health.knowledge import Given, Knowledge, life_given
from windsim.health.monitors import Monitor
from windsim.health.predictions import BIAS, NOISE, REACH, NormalLife
from windsim.health.prognosis import Predictions, Prognosis
from windsim.health.wear import Life, Wear
from windsim.scenario.monitors import LifePrediction

_LEAST_SHARE = 0.05
# A branch of a life's key that no wear model and no other monitor uses.
_FIRST_NOISE = -5
_EQUALLY_LIKELY = ndtri((np.arange(8) + 0.5) / 8)


@dataclass(frozen=True)
class AfterAlarm:
    """A quiet part must first raise its alarm, which gives one of `warnings` days' notice."""

    wear: Wear
    age: Floats
    warnings: Floats
    alarmed: Flags
    predicted: NormalLife

    @property
    def predictions(self) -> Predictions:
        """The latest alone, since its fresh error shrinks as the failure nears."""
        life = np.full(len(self.age), np.nan)
        life[self.alarmed] = self.age[self.alarmed] + self.predicted.remaining
        return Predictions(life, self.alarmed.astype(np.float64))

    def log_survival(self, days: Floats) -> Floats:
        ages = (self.age[:, None] + self.warnings)[:, None]
        quiet = self.wear.log_survival(ages, np.maximum(days[..., None] - self.warnings, 0))
        with np.errstate(divide="ignore"):
            whole = np.log(np.exp(quiet).mean(axis=2))
        whole[self.alarmed] = self.predicted.log_survival(
            days if len(days) == 1 else days[self.alarmed]
        )
        return np.asarray(whole)


class AlarmPredictor(Monitor):
    """Raises an alarm `warning` × (1 + error × z) days before a failure (Lei and Sandborn, 2018).

    The lasting part of z shifts the age at which the part *seems* about to fail, by a fixed number
    of days. The fresh part is a share of the days that seem to be left. So predictions, however
    many are compared, show only the seeming age at failure.
    """

    is_continuous = True

    def __init__(self, wear: Wear, spec: LifePrediction, warning: float, size: int) -> None:
        self._wear, self._spec, self._warning = wear, spec, warning
        self._error = max(spec.error, 1e-9)
        self._lasting_days = self._error * math.sqrt(spec.persistence) * warning
        self._fresh = self._error * math.sqrt(1 - spec.persistence)
        self._alarm_age = np.zeros(size)
        self._seeming_span = np.zeros(size)
        self._keys = np.zeros(size, dtype=np.uint64)
        self._given = Given(np.full(size, float(spec.interval)))

    def install(self, slot: int, life: Life) -> None:
        self._set_alarm(slot, life, random_streams.normal(random_streams.branch(life.key, BIAS)))
        self._keys[slot] = random_streams.branch(life.key, NOISE)
        self._given.drop(slot)

    def read(self, age: Floats) -> AfterAlarm:
        predicted = self._predicted(age)
        alarmed = predicted < math.inf
        remaining = predicted[alarmed] - age[alarmed]
        life = NormalLife(remaining, self._spread(age[alarmed], remaining))
        warnings = self._warning * np.maximum(1 + self._error * _EQUALLY_LIKELY, _LEAST_SHARE)
        return AfterAlarm(self._wear, age, warnings, alarmed, life)

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        return Knowledge(float(age[slot]), float(self._predicted(age)[slot]))

    def can_show(self, known: Knowledge) -> bool:
        return known.predicted is not None

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        if known.remaining == wear.mean_life == math.inf:
            return wear.draw(key, known.age)
        is_quiet = known.remaining == math.inf
        usual = self._warning if is_quiet else max(known.remaining, 0.0)
        reach = REACH * (self._error * usual if is_quiet else self._known_spread(known))
        fit = self._quiet_fit if is_quiet else partial(self._alarmed_fit, known)
        return life_given(wear, key, known.age, (usual - reach, usual + reach), fit)

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        """Redraws the errors, on the side of the alarm that was seen."""
        remaining, z = (
            life.span - known.age,
            random_streams.normal(random_streams.branch(life.key, BIAS)),
        )
        if known.remaining == math.inf:
            most = (remaining / self._warning - 1) / self._error
            self._set_alarm(slot, life, min(ndtri(max(ndtr(z) * ndtr(most), 1e-300)), most - 1e-6))
        else:
            seeming, unsure = self._seeming_left(known, np.array(remaining))
            self._alarm_age[slot] = -math.inf
            self._seeming_span[slot] = known.age + float(seeming) + unsure * z
        self._given.add(slot, known.age, known.age + known.remaining)

    def _set_alarm(self, slot: int, life: Life, z: float) -> None:
        """The alarm is the first prediction, and `z` its whole error."""
        lasting = self._spec.persistence
        other = random_streams.normal(random_streams.branch(life.key, _FIRST_NOISE))
        noise = math.sqrt(1 - lasting) * z + math.sqrt(lasting) * other
        self._alarm_age[slot] = life.span - self._warning * max(1 + self._error * z, _LEAST_SHARE)
        seems_left = self._warning * max(1 + self._fresh * noise, _LEAST_SHARE)
        self._seeming_span[slot] = self._alarm_age[slot] + seems_left

    def _predicted(self, age: Floats) -> Floats:
        """The age at failure, which stands from one reading to the next. Infinite with no alarm."""
        alarmed, interval = age >= self._alarm_age, self._spec.interval
        reading, alarm_age = np.floor(age[alarmed] / interval), self._alarm_age[alarmed]
        noise = random_streams.normals(
            random_streams.branches(self._keys[alarmed], reading.astype(np.uint64))
        )
        # Reflected at its floor, since a share that sat on the floor would be known exactly.
        share = _LEAST_SHARE + np.abs(1 + self._fresh * noise - _LEAST_SHARE)
        read_at = reading * interval
        left = self._seeming_span[alarmed] - read_at
        predicted = np.full(len(age), math.inf)
        predicted[alarmed] = np.where(
            read_at < alarm_age,
            alarm_age + self._warning,
            read_at + np.where(left > 0, left / share, left),
        )
        return self._given.over(predicted, age)

    def _fresh_days(self, age: Floats, remaining: Floats) -> Floats:
        """The deviation of the last reading's fresh error."""
        return np.asarray(self._fresh * np.maximum(remaining + age % self._spec.interval, 1e-3))

    def _spread(self, age: Floats, remaining: Floats) -> Floats:
        return np.hypot(self._lasting_days, self._fresh_days(age, remaining))

    def _known_spread(self, known: Knowledge) -> float:
        return float(self._spread(np.array(known.age), np.array(known.remaining)))

    def _seeming_left(self, known: Knowledge, remaining: Floats) -> tuple[Floats, float]:
        """Given a prediction and the true life left: the mean and deviation of what seems left."""
        spread = self._known_spread(known)
        lasting = (self._lasting_days / spread) ** 2
        mean = remaining + lasting * (known.remaining - remaining)
        return mean, spread * math.sqrt(max(lasting * (1 - lasting), 0.0))

    def _quiet_fit(self, remaining: Floats) -> Floats:
        return np.asarray(log_ndtr((remaining / self._warning - 1) / self._error))

    def _alarmed_fit(self, known: Knowledge, remaining: Floats) -> Floats:
        z = (remaining - known.remaining) / self._known_spread(known)
        seeming = np.maximum(self._seeming_left(known, remaining)[0], 1e-9)
        has_alarmed = log_ndtr((1 - seeming / self._warning) / max(self._fresh, 1e-6))
        # The floor lets a prediction stand that is too long to have raised the alarm.
        return np.asarray(np.log(seeming) - z**2 / 2 + np.maximum(has_alarmed, -20))
