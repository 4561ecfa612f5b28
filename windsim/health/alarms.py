"""Predictions of remaining life that begin only once a part has raised an alarm."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from windsim import luck
from windsim.arrays import Flags, Floats
from windsim.health.knowledge import Given, Knowledge, life_given
from windsim.health.monitors import Monitor
from windsim.health.predictions import BIAS, NOISE, REACH, NormalLife
from windsim.health.prognosis import Predictions, Prognosis
from windsim.health.wear import Life, Wear
from windsim.scenario.monitors import LifePrediction

_LEAST_SHARE = 0.05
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
        """The latest alone, since each is of another remaining life."""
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
    """The true remaining life is the prediction × (1 + error × z), as in Lei and Sandborn (2018).

    The alarm comes when a prediction with the part's lasting z would fall to `warning` days.
    """

    is_continuous = True

    def __init__(self, wear: Wear, spec: LifePrediction, warning: float, size: int) -> None:
        self._wear, self._spec, self._warning = wear, spec, warning
        self._error = max(spec.error, 1e-9)
        self._span = np.zeros(size)
        self._bias = np.zeros(size)
        self._keys = np.zeros(size, dtype=np.uint64)
        self._given = Given(np.full(size, float(spec.interval)))

    def install(self, slot: int, life: Life) -> None:
        self._span[slot] = life.span
        self._bias[slot] = luck.normal(luck.branch(life.key, BIAS))
        self._keys[slot] = luck.branch(life.key, NOISE)
        self._given.drop(slot)

    def read(self, age: Floats) -> AfterAlarm:
        predicted = self._predicted(age)
        alarmed = predicted < math.inf
        life = NormalLife(predicted[alarmed], self._error * predicted[alarmed])
        return AfterAlarm(
            self._wear, age, self._warning * self._share(_EQUALLY_LIKELY), alarmed, life
        )

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        return Knowledge(float(age[slot]), float(age[slot] + self._predicted(age)[slot]))

    def can_show(self, known: Knowledge) -> bool:
        return known.predicted is not None

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        if known.remaining == wear.mean_life == math.inf:
            return wear.draw(key, known.age)

        def fit(remaining: Floats) -> Floats:
            z, margin = self._errors(remaining, known)
            if known.remaining == math.inf:
                return np.asarray(log_ndtr(-margin))
            # The floor lets a prediction stand that is too long to have raised the alarm.
            return np.asarray(np.log(remaining) - z**2 / 2 + np.maximum(log_ndtr(margin), -20))

        usual = max(known.remaining, 1e-3) if known.remaining < math.inf else self._warning
        likely = usual * (1 - REACH * self._error), usual * (1 + REACH * self._error)
        return life_given(wear, key, known.age, likely, fit)

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        """Redraws the bias, on the side of the alarm that was seen."""
        remaining = np.array(life.span - known.age)
        z, margin = map(float, self._errors(remaining, known))
        chance, least = float(ndtr(self._bias[slot])), (remaining / self._warning - 1) / self._error
        if known.remaining == math.inf:
            bias = min(ndtri(max(chance * ndtr(-margin), 1e-300)), least - 1e-6)
        else:
            lasting = self._spec.persistence
            own = -ndtri(max(chance * ndtr(margin), 1e-300))
            bias = max(lasting**0.5 * z + (1 - lasting) ** 0.5 * own, least + 1e-6)
        self._bias[slot] = bias
        self._given.add(slot, known.age, max(known.remaining, 1e-9))

    def _errors(self, remaining: Floats, known: Knowledge) -> tuple[Floats, Floats]:
        """The prediction's z, and by how many deviations the bias is then past raising an alarm."""
        least = (remaining / self._warning - 1) / self._error
        if known.remaining == math.inf:
            return np.zeros_like(remaining), -least
        z = (remaining / max(known.remaining, 1e-3) - 1) / self._error
        lasting = self._spec.persistence
        return z, (lasting**0.5 * z - least) / max((1 - lasting) ** 0.5, 1e-6)

    def _predicted(self, age: Floats) -> Floats:
        """The remaining life; infinite before the alarm."""
        spec, remaining = self._spec, self._span - age
        alarmed = remaining <= self._warning * self._share(self._bias)
        reading = (age[alarmed] / spec.interval).astype(np.uint64)
        noise = luck.normals(luck.branches(self._keys[alarmed], reading))
        z = spec.persistence**0.5 * self._bias[alarmed] + (1 - spec.persistence) ** 0.5 * noise
        predicted = np.full(len(age), math.inf)
        predicted[alarmed] = np.maximum(remaining[alarmed], 1e-9) / self._share(z)
        return self._given.over(predicted, age)

    def _share(self, z: Floats) -> Floats:
        return np.maximum(1 + self._spec.error * z, _LEAST_SHARE)
