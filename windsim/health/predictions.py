"""The monitor `life_prediction`: predictions of the age at failure, with a normal error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from windsim import random_streams
from windsim.arrays import Floats
from windsim.health.knowledge import InitialReadings, Knowledge, draw_life_given_evidence
from windsim.health.monitors import Monitor
from windsim.health.prognosis import Predictions, Prognosis
from windsim.health.wear import Life, Wear
from windsim.scenario.monitors import LifePrediction

# Branches of a life's key that belong to its monitor. Wear models use those from 0 up.
BIAS_STREAM, NOISE_STREAM = -2, -3
# A normal error can be below −100%, but no one predicts a negative life.
# The floor on a prediction is in days, since a share of the life would give the life away.
_LEAST_BIASED, _LEAST_DAYS = 0.01, 0.01
_LONGEST_LIFE = 1e30
# A normal error is taken to lie within this many deviations.
MAX_DEVIATIONS = 6


def pooled_error(spec: LifePrediction, number: Floats | float) -> Floats:
    """The relative error of the mean of n predictions: error · √(ρ + (1 − ρ) / n).

    It is the textbook deviation of a mean of n values with the common correlation ρ, which is the
    monitor's `persistence`. The lasting bias never averages out.
    """
    return np.asarray(spec.error * np.sqrt(spec.persistence + (1 - spec.persistence) / number))


@dataclass(frozen=True)
class NormalLife:
    """A prognosis of a normal remaining life, given survival so far.

        S(days) = Φ((remaining − days) / spread) / Φ(remaining / spread)

    All three are in days. This is one less equation 6 of Tian et al. (2011).
    """

    remaining: Floats
    spread: Floats

    def log_survival(self, days: Floats) -> Floats:
        remaining, spread = self.remaining[:, None], self.spread[:, None]
        return np.asarray(log_ndtr((remaining - days) / spread) - log_ndtr(remaining / spread))


@dataclass(frozen=True)
class PredictedLifePrognosis(NormalLife):
    """A normal prognosis around the latest prediction, with the mean of all so far beside it."""

    predictions: Predictions


class Predictor(Monitor):
    """The monitor `life_prediction` without an alarm, which predicts from the day a part is new.

        predicted age at failure = life · (1 + error · √ρ · z₁) · (1 + error · √(1 − ρ) · z₂)

    ρ is the `persistence`. The standard normal z₁ (the bias) lasts for the part's life, and z₂ (the
    noise) is drawn for each reading. With ρ = 0 this is section 3.3.3 of Tian et al. (2011).

    The noise is a share of the biased life. Were it a share of the true one, the scatter of many
    predictions would show the true life, and with it the bias.
    """

    is_continuous = True

    def __init__(self, specs: Sequence[LifePrediction]) -> None:
        self._specs = specs
        self._error = np.array([spec.error for spec in specs])
        self._interval = np.array([spec.interval for spec in specs], dtype=np.float64)
        persistence = np.array([spec.persistence for spec in specs])
        self._bias_sd = self._error * np.sqrt(persistence)
        self._noise_sd = self._error * np.sqrt(1 - persistence)
        self._span = np.zeros(len(specs))
        self._biased = np.ones(len(specs))
        self._keys = np.zeros(len(specs), dtype=np.uint64)
        self._initial = InitialReadings(self._interval)
        self._total, self._seen, self._last_seen = np.zeros((3, len(specs)))

    def install(self, slot: int, life: Life) -> None:
        self._span[slot] = min(life.span, _LONGEST_LIFE)
        self._biased[slot] = 1 + self._bias_sd[slot] * random_streams.normal(
            random_streams.branch(life.key, BIAS_STREAM)
        )
        self._keys[slot] = random_streams.branch(life.key, NOISE_STREAM)
        self._total[slot], self._seen[slot], self._last_seen[slot] = 0, 0, -1
        self._initial.drop(slot)

    def read(self, age: Floats) -> PredictedLifePrognosis:
        reading = np.floor(age / self._interval)
        noise = random_streams.normals(
            random_streams.branches(self._keys, reading.astype(np.uint64))
        )
        biased = self._span * np.maximum(self._biased, _LEAST_BIASED)
        life = np.maximum(biased * (1 + self._noise_sd * noise), _LEAST_DAYS)
        life, is_new = self._initial.applied_to(life, age), reading != self._last_seen
        self._total += life * is_new
        self._seen, self._last_seen = self._seen + is_new, reading
        on_record = Predictions(self._total / self._seen, self._seen.copy())
        return PredictedLifePrognosis(life - age, self._error * life, on_record)

    def knowledge(self, slot: int, age: Floats, prognosis: Prognosis) -> Knowledge:
        assert isinstance(prognosis, PredictedLifePrognosis)
        if self._span[slot] == _LONGEST_LIFE:
            return Knowledge(float(age[slot]))
        mean, number = (values[slot] for values in prognosis.predictions)
        latest = float(age[slot] + prognosis.remaining[slot])
        return Knowledge(float(age[slot]), latest, pooled=(float(mean), int(number)))

    def can_show(self, known: Knowledge) -> bool:
        return known.remaining < math.inf

    def life_showing(self, slot: int, wear: Wear, key: int, known: Knowledge) -> Life:
        """Weighs each life T by the normal density of the mean prediction, N(T, (error · T)²)."""
        age, (predicted, number) = known.age, _mean_prediction(known)
        error = float(pooled_error(self._specs[slot], number))

        def log_likelihood(remaining: Floats) -> Floats:
            span = age + remaining
            return np.asarray(-(((predicted / span - 1) / error) ** 2) / 2 - np.log(span))

        shortest, longest = (
            predicted / (1 + MAX_DEVIATIONS * error),
            predicted / max(1 - MAX_DEVIATIONS * error, 0.3),
        )
        return draw_life_given_evidence(
            wear, key, age, (shortest - age, max(longest - age, error * age)), log_likelihood
        )

    def show(self, slot: int, life: Life, known: Knowledge) -> None:
        """Redraws the part's bias, given the error of its recorded predictions."""
        predicted, number = _mean_prediction(known)
        lasting = float(self._bias_sd[slot] / pooled_error(self._specs[slot], number)) ** 2
        unexplained = (self._biased[slot] - 1) * math.sqrt(max(1 - lasting, 0))
        self._biased[slot] = 1 + lasting * (predicted / life.span - 1) + unexplained
        self._total[slot], self._seen[slot] = predicted * number, number
        self._last_seen[slot] = np.floor(known.age / self._interval[slot])
        self._initial.add(slot, known.age, known.age + known.remaining)


def _mean_prediction(known: Knowledge) -> tuple[float, int]:
    return known.pooled or (known.age + known.remaining, 1)
