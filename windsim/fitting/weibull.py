"""Maximum likelihood for Weibull lives, with suspensions, grouped rows and late entry."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from windsim.arrays import Flags, Floats
from windsim.errors import InputError
from windsim.fitting.estimate import LEAST_FAILURES, PROFILE_DROP, FittedValue, require

_LOG_SHAPES = (math.log(1e-3), math.log(1e4))
# An interval that reaches a factor of e^60 from its estimate is open.
_FARTHEST = 60.0


@dataclass(frozen=True)
class Lifetimes:
    """Life data: failures, and suspensions (parts that had not failed when last seen).

    Each row is `count` parts, watched from the age `entry` until they failed or not at `age`.
    """

    age: Floats
    failed: Flags
    count: Floats
    entry: Floats

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def suspensions(self) -> int:
        return int(self.count[~self.failed].sum())

    def failed_share(self) -> tuple[Floats, Floats]:
        """Each age at failure, and the Kaplan–Meier share failed, halfway up that age's step."""
        ages, which = np.unique(self.age[self.failed], return_inverse=True)
        at_risk = self._reaching(self.age, ages) - self._reaching(self.entry, ages)
        hazard = np.bincount(which, self.count[self.failed]) / at_risk
        # With late entry, the few parts watched at some young age may all fail. Kaplan–Meier would
        # leave none alive from there on, so Nelson–Aalen takes its place.
        alive = np.cumprod(np.exp(-hazard) if self.entry.any() else 1 - hazard)
        return ages, 1 - (alive + np.append(1.0, alive[:-1])) / 2

    def _reaching(self, values: Floats, ages: Floats) -> Floats:
        order = np.argsort(values)
        below = np.append(0.0, np.cumsum(self.count[order]))
        return np.asarray(below[-1] - below[np.searchsorted(values[order], ages)])


@dataclass(frozen=True)
class WeibullFit:
    """A Weibull fitted to `lifetimes`. `scale` is in the records' unit of time."""

    lifetimes: Lifetimes
    shape: FittedValue
    scale: FittedValue

    def age_by(self, share: float) -> FittedValue:
        """The age by which this share has failed: scale · (−ln(1 − share))^(1 / shape).

        A share of 0.1 gives the B10 life.
        """
        return _WeibullLikelihood(self.lifetimes).age_by(share, self.shape.value)


def log_correlation(fit: WeibullFit) -> float:
    """The correlation of the errors in ln shape and ln scale, from the likelihood's curvature."""
    return _WeibullLikelihood(fit.lifetimes).log_correlation(fit.shape.value, fit.scale.value)


def shape_evidence(lifetimes: Lifetimes) -> float:
    """The signed root of the likelihood ratio against a shape of 1: about normal, if that holds."""
    likelihood = _WeibullLikelihood(lifetimes)
    best = _peak(likelihood.of_shape)
    gain = likelihood.of_shape(best) - likelihood.of_shape(0.0)
    return math.copysign(math.sqrt(2 * max(gain, 0.0)), best)


def fit_weibull(lifetimes: Lifetimes) -> WeibullFit:
    """The maximum likelihood shape and scale, with 95% intervals.

    Intervals are by profile likelihood, which holds up with far fewer failures than Wald's.
    """
    require(lifetimes.failures, LEAST_FAILURES, "failures")
    likelihood = _WeibullLikelihood(lifetimes)
    best = _peak(likelihood.of_shape)
    if best > _LOG_SHAPES[1] - 0.01:
        raise InputError("the failures all came at one age, so no shape can be fitted")
    if best < _LOG_SHAPES[0] + 0.01:
        raise InputError("no Weibull fits: the failures come too soon after the entry ages")
    shape = _profile(likelihood.of_shape, best, _LOG_SHAPES).through(np.exp)
    return WeibullFit(lifetimes, shape, likelihood.age_by(1 - 1 / math.e, shape.value))


class _WeibullLikelihood:
    """The textbook Weibull log likelihood, with right censoring and left truncation.

    With the shape β, rate = scale^−β, and r failures, it is, but for a constant,

        r · ln(rate · β) + β · Σ over failures of ln age − rate · Σ over all of (age^β − entry^β)

    Ages are held as logs of their share of the greatest, so that no power overflows.
    """

    def __init__(self, lives: Lifetimes) -> None:
        used = (lives.count > 0) & (lives.age > lives.entry)
        rows = np.column_stack((lives.age, lives.entry))[used]
        rows, which = np.unique(rows, axis=0, return_inverse=True)
        self._count = np.bincount(which.ravel(), lives.count[used])
        self._oldest = float(rows[:, 0].max())
        self._age = np.log(rows[:, 0] / self._oldest)
        self._late = np.flatnonzero(rows[:, 1])
        self._entry = np.log(rows[self._late, 1] / rows[self._late, 0])
        self._failures = lives.failures
        log_ages = np.log(lives.age[used & lives.failed] / self._oldest)
        self._failed_at = float(log_ages @ lives.count[used & lives.failed])

    def of_shape(self, log_shape: float) -> float:
        """The log likelihood of a shape, at its best rate: r / Σ (age^β − entry^β)."""
        log_rate = math.log(self._failures) - self._log_exposure(math.exp(log_shape))
        return self._at(log_shape, log_rate)

    def age_by(self, share: float, shape: float) -> FittedValue:
        log_hazard = math.log(-math.log1p(-share))

        def of_age(log_age: float) -> float:
            def with_shape(log_shape: float) -> float:
                return self._at(log_shape, log_hazard - math.exp(log_shape) * log_age)

            return with_shape(_peak(with_shape))

        best = (log_hazard + self._log_exposure(shape) - math.log(self._failures)) / shape
        found = _profile(of_age, best, (best - _FARTHEST, best + _FARTHEST))
        with np.errstate(over="ignore"):
            return found.through(lambda log_age: self._oldest * np.exp(log_age))

    def log_correlation(self, shape: float, scale: float) -> float:
        """With H the Hessian, by central differences, it is H₁₂ / √(H₁₁ H₂₂)."""
        steps = np.array([-1e-3, 0, 1e-3])
        log_scales = math.log(scale / self._oldest) + steps / shape
        height = np.array(
            [[self._at(b, -math.exp(b) * a) for a in log_scales] for b in math.log(shape) + steps]
        )
        mixed = (height[2, 2] - height[2, 0] - height[0, 2] + height[0, 0]) / 4
        curvature = np.diff(height[:, 1], 2)[0] * np.diff(height[1], 2)[0]
        return float(np.clip(mixed / math.sqrt(curvature), -1, 1)) if curvature > 0 else 0.0

    def _at(self, log_shape: float, log_rate: float) -> float:
        """The cumulative hazard is rate × age^shape."""
        shape = math.exp(log_shape)
        log_expected = log_rate + self._log_exposure(shape)
        # Far from the fit, keep falling without overflow, so that a search finds its way back.
        expected = math.exp(min(log_expected, 50)) * (1 + max(log_expected - 50, 0))
        return self._failures * (log_shape + log_rate) + shape * self._failed_at - expected

    def _log_exposure(self, shape: float) -> float:
        exposure = np.exp(shape * self._age)
        exposure[self._late] *= -np.expm1(shape * self._entry)
        return math.log(self._count @ exposure)


def _peak(of_log_shape: Callable[[float], float]) -> float:
    found = minimize_scalar(lambda x: -of_log_shape(x), bounds=_LOG_SHAPES, options={"xatol": 1e-9})
    return float(found.x)


def _profile(
    height: Callable[[float], float], best: float, ends: tuple[float, float]
) -> FittedValue:
    """The profile interval around `best`: where `height`, a log likelihood, has dropped by 1.92."""
    floor = height(best) - PROFILE_DROP

    def crossing(end: float) -> float:
        if height(end) > floor:
            return math.copysign(math.inf, end - best)
        return float(brentq(lambda x: math.asinh(height(x) - floor), best, end, xtol=1e-7))

    return FittedValue(best, crossing(ends[0]), crossing(ends[1]))
