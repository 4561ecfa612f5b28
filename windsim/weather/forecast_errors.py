"""The errors of a noisy forecast, which shrink as each day draws near."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from windsim import random_streams
from windsim.arrays import Floats, Ints
from windsim.weather.persistence import autocorrelated, lag_one_correlation

# At this many times its horizon a forecast's skill is under 1%, and the normals take over.
_HORIZONS = 5
# A longer forecast than this many days is revised less often than daily, to bound the work.
_MOST_REVISIONS = 80
_ISSUES_AT_ONCE = 128


@dataclass(frozen=True)
class Variability:
    """The covariance and persistence of some daily series' departures from their normals."""

    mixing: Floats
    """By month, the matrix that turns independent standard normals into such departures."""
    persistence: float
    """The correlation between one day's departures and the next's."""

    @classmethod
    def of(cls, anomaly: Floats, month: Ints) -> "Variability":
        """Estimates it from `anomaly`, with a row for each series and a column for each day.

        With C the covariance of the standardised series in a month and its two neighbours, that
        month's mixing matrix is diag(deviations) · √C.
        """
        spread = anomaly.std(axis=1, keepdims=True)
        scaled = anomaly / np.maximum(spread, 1e-9)
        mixing = []
        for n in range(12):
            is_near = (month - n + 1) % 12 <= 2
            days = scaled[:, is_near] if is_near.any() else scaled
            values, vectors = np.linalg.eigh(days @ days.T / days.shape[1])
            mixing.append(spread * (vectors * np.sqrt(values.clip(0))) @ vectors.T)
        return cls(np.array(mixing), lag_one_correlation(scaled))


class NoisyForecasts:
    """One replication's noisy forecasts. For the true anomaly x of a day k days ahead, they expect

        s² · (x + e),   where s = exp(−(k + ½) / horizon) and var(e) = var(x) · (1 / s² − 1).

    That is unbiased, and its correlation with x is s. `horizon` is in days. The exponential fall in
    skill is a rule of thumb, which spans perfect foresight to climatology with one number.

    Each issue's error is the next issue's plus an independent step, so earlier forecasts add
    nothing to the latest. The steps are normal, with the weather's own covariance and persistence,
    and hold nothing of any real day.
    """

    def __init__(
        self, truth: Floats, month: Ints, variability: Variability, horizon: float, key: int
    ) -> None:
        self._truth, self._month, self._variability, self._key = truth, month, variability, key
        self._days = min(math.ceil(_HORIZONS * horizon), truth.shape[1])
        self._revised_every = every = math.ceil(self._days / _MOST_REVISIONS)
        revisions = math.ceil((self._days - 1) / every) + 1
        self._skill = np.exp(-(np.arange(revisions) * every + 0.5) / horizon)
        self._steps = lru_cache(maxsize=2)(self._draw_steps)
        self._errors = lru_cache(maxsize=1)(self._sum_steps)

    def anomaly(self, today: int) -> Floats:
        """The departures from normal that the forecast of `today` expects, by series and day."""
        truth = self._truth[:, today : today + self._days]
        issue, first = divmod(today, self._revised_every)
        ahead = first + np.arange(truth.shape[1])
        batch, row = divmod(issue, _ISSUES_AT_ONCE)
        standard = self._errors(batch)[row, ahead]
        mixing = self._variability.mixing[self._month[today : today + self._days]]
        error = np.einsum("dsk,dk->sd", mixing, standard)
        return np.asarray(self._skill[ahead // self._revised_every] ** 2 * (truth + error))

    def _sum_steps(self, batch: int) -> Floats:
        """Standardised errors by issue, day ahead and series: sums of this and later steps."""
        every = self._revised_every
        errors = np.concatenate((self._steps(batch), self._steps(batch + 1)[: len(self._skill)]))
        for day in range(every, errors.shape[1], every):
            errors[:-1, day : day + every] += errors[1:, day - every : day]
        return errors[:_ISSUES_AT_ONCE]

    def _draw_steps(self, batch: int) -> Floats:
        sizes = np.sqrt(np.diff(1 / self._skill**2, prepend=1.0)).repeat(self._revised_every)
        rng = np.random.default_rng(random_streams.branch(self._key, batch))
        normals = rng.standard_normal((len(sizes), _ISSUES_AT_ONCE, len(self._truth)))
        steps = autocorrelated(normals, self._variability.persistence) * sizes[:, None, None]
        return np.asarray(steps.swapaxes(0, 1))
