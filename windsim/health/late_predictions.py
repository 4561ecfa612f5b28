"""Predictions of remaining life that begin only once a part has raised an alarm."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from windsim import random_streams
from windsim.arrays import Flags, Floats
from windsim.health.knowledge import InitialReadings, Knowledge, draw_life_given_evidence
from windsim.health.monitors import Monitor
from windsim.health.predictions import BIAS_STREAM, MAX_DEVIATIONS, NOISE_STREAM, NormalLife
from windsim.health.prognosis import Predictions, Prognosis
from windsim.health.wear import Life, Wear
from windsim.scenario.monitors import LifePrediction

# The floor under 1 + error × z, so that an alarm always comes before its failure.
_LEAST_SHARE = 0.05
# A branch of a life's key that no wear model and no other monitor uses.
_FIRST_NOISE_STREAM = -5
# Eight equally likely values of z, over which the unknown warning is averaged.
_EQUALLY_LIKELY = ndtri((np.arange(8) + 0.5) / 8)


@dataclass(frozen=True)
class AlarmPrognosis:
    """A prognosis of parts of which some have raised an alarm, and the rest are quiet.

    An `alarmed` part has the normal life `predicted`. A quiet one must first raise its alarm, and
    so lasts at least its warning w. With S the wear model's survival function, its chance is

        mean over w of S(age + max(days, w)) / S(age + w)

    where `warnings` holds equally likely values of w, in days.
    """

    wear: Wear
    age: Floats
    warnings: Floats
    alarmed: Flags
    predicted: NormalLife

    @property
    def predictions(self) -> Predictions:
        """The latest prediction alone, since its noise shrinks as the failure nears."""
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
    """The monitor `life_prediction` with an alarm: a CMS that is silent until a failure is near.

    The alarm comes `warning` · (1 + error · z) days before the failure, for a standard normal z, as
    in Lei and Sandborn (2018). So `warning` is the mean P-F interval.

    Later predictions have two errors, split by the `persistence` ρ. The bias, with a deviation of
    error · √ρ · warning days, shifts the true life to an *apparent* life. The noise is drawn for
    each reading, with a deviation of error · √(1 − ρ) of the apparent days left. So predictions,
    however many are compared, show only the apparent life.
    """

    is_continuous = True

    def __init__(self, wear: Wear, spec: LifePrediction, warning: float, size: int) -> None:
        self._wear, self._spec, self._warning_days = wear, spec, warning
        self._error = max(spec.error, 1e-9)
        self._bias_days = self._error * math.sqrt(spec.persistence) * warning
        self._noise_sd = self._error * math.sqrt(1 - spec.persistence)
        self._alarm_age = np.zeros(size)
        self._apparent_life = np.zeros(size)
        self._keys = np.zeros(size, dtype=np.uint64)
        self._initial = InitialReadings(np.full(size, float(spec.interval)))

    def install(self, slot: int, life: Life) -> None:
        self._set_alarm(
            slot, life, random_streams.normal(random_streams.branch(life.key, BIAS_STREAM))
        )
        self._keys[slot] = random_streams.branch(life.key, NOISE_STREAM)
        self._initial.drop(slot)

    def read(self, age: Floats) -> AlarmPrognosis:
        return self.prognosis(age, self._predicted(age))

    def prognosis(self, age: Floats, predicted: Floats) -> AlarmPrognosis:
        """From each part's predicted age at failure, which is infinite before its alarm."""
        alarmed = predicted < math.inf
        remaining = predicted[alarmed] - age[alarmed]
        life = NormalLife(remaining, self._spread(age[alarmed], remaining))
        warnings = self._warning_days * np.maximum(1 + self._error * _EQUALLY_LIKELY, _LEAST_SHARE)
        return AlarmPrognosis(self._wear, age, warnings, alarmed, life)

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        return Knowledge(float(age[slot]), float(self._predicted(age)[slot]))

    def can_show(self, known: Knowledge) -> bool:
        return known.predicted is not None

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        if known.remaining == wear.mean_life == math.inf:
            return wear.draw(key, known.age)
        is_quiet = known.remaining == math.inf
        usual = self._warning_days if is_quiet else max(known.remaining, 0.0)
        reach = MAX_DEVIATIONS * (self._error * usual if is_quiet else self._known_spread(known))
        log_likelihood = (
            self._quiet_log_likelihood if is_quiet else partial(self._alarmed_log_likelihood, known)
        )
        return draw_life_given_evidence(
            wear, key, known.age, (usual - reach, usual + reach), log_likelihood
        )

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        """Redraws the part's errors, given whether or not its alarm has been raised."""
        remaining = life.span - known.age
        z = random_streams.normal(random_streams.branch(life.key, BIAS_STREAM))
        if known.remaining == math.inf:
            most = (remaining / self._warning_days - 1) / self._error
            self._set_alarm(slot, life, min(ndtri(max(ndtr(z) * ndtr(most), 1e-300)), most - 1e-6))
        else:
            apparent, deviation = self._apparent_remaining(known, np.array(remaining))
            self._alarm_age[slot] = -math.inf
            self._apparent_life[slot] = known.age + float(apparent) + deviation * z
        self._initial.add(slot, known.age, known.age + known.remaining)

    def _set_alarm(self, slot: int, life: Life, z: float) -> None:
        """Sets the age at the alarm, which is the first prediction and has the whole error `z`."""
        lasting = self._spec.persistence
        other = random_streams.normal(random_streams.branch(life.key, _FIRST_NOISE_STREAM))
        noise = math.sqrt(1 - lasting) * z + math.sqrt(lasting) * other
        self._alarm_age[slot] = life.span - self._warning_days * max(
            1 + self._error * z, _LEAST_SHARE
        )
        apparent_days = self._warning_days * max(1 + self._noise_sd * noise, _LEAST_SHARE)
        self._apparent_life[slot] = self._alarm_age[slot] + apparent_days

    def _predicted(self, age: Floats) -> Floats:
        """The age at failure predicted at the last reading. Infinite before the alarm."""
        alarmed, interval = age >= self._alarm_age, self._spec.interval
        reading, alarm_age = np.floor(age[alarmed] / interval), self._alarm_age[alarmed]
        noise = random_streams.normals(
            random_streams.branches(self._keys[alarmed], reading.astype(np.uint64))
        )
        # Reflected at its floor, since a share that sat on the floor would be known exactly.
        share = _LEAST_SHARE + np.abs(1 + self._noise_sd * noise - _LEAST_SHARE)
        read_at = reading * interval
        left = self._apparent_life[alarmed] - read_at
        predicted = np.full(len(age), math.inf)
        predicted[alarmed] = np.where(
            read_at < alarm_age,
            alarm_age + self._warning_days,
            read_at + np.where(left > 0, left / share, left),
        )
        return self._initial.applied_to(predicted, age)

    def _noise_days(self, age: Floats, remaining: Floats) -> Floats:
        """The standard deviation of the last reading's noise, in days."""
        return np.asarray(self._noise_sd * np.maximum(remaining + age % self._spec.interval, 1e-3))

    def _spread(self, age: Floats, remaining: Floats) -> Floats:
        """The standard deviation of a prediction's whole error in days: √(bias² + noise²)."""
        return np.hypot(self._bias_days, self._noise_days(age, remaining))

    def _known_spread(self, known: Knowledge) -> float:
        return float(self._spread(np.array(known.age), np.array(known.remaining)))

    def _apparent_remaining(self, known: Knowledge, remaining: Floats) -> tuple[Floats, float]:
        """The mean and deviation of the apparent days left, given the predicted and the true.

        The bias takes the share k = bias² / spread² of the prediction's error, with the variance k
        · (1 − k) · spread²: the textbook conditional of one normal term, given a sum of two.
        """
        spread = self._known_spread(known)
        lasting = (self._bias_days / spread) ** 2
        mean = remaining + lasting * (known.remaining - remaining)
        return mean, spread * math.sqrt(max(lasting * (1 - lasting), 0.0))

    def _quiet_log_likelihood(self, remaining: Floats) -> Floats:
        """Of no alarm yet, with so many days left: ln Φ((remaining / warning − 1) / error)."""
        return np.asarray(log_ndtr((remaining / self._warning_days - 1) / self._error))

    def _alarmed_log_likelihood(self, known: Knowledge, remaining: Floats) -> Floats:
        """Of the known prediction and of an alarm by now, with so many days truly left."""
        z = (remaining - known.remaining) / self._known_spread(known)
        apparent = np.maximum(self._apparent_remaining(known, remaining)[0], 1e-9)
        has_alarmed = log_ndtr((1 - apparent / self._warning_days) / max(self._noise_sd, 1e-6))
        # The floor lets a prediction stand that is too long to have raised the alarm.
        return np.asarray(np.log(apparent) - z**2 / 2 + np.maximum(has_alarmed, -20))
