"""The two-stage estimate of a degradation signal: section VI-A of Yildirim et al. (2016)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, stdtrit

from windsim.arrays import Floats
from windsim.fitting.estimate import TAIL, FittedValue, require
from windsim.health.passage import Prior

_LEAST_UNITS = 3
LEAST_READINGS = 3


class Track(NamedTuple):
    """One unit's signal levels at rising ages. They are logs already, unless it is linear."""

    age: Floats
    level: Floats


@dataclass(frozen=True)
class SignalFit:
    """The fitted parameters of `signal` wear, per unit of the records' time.

    `two_stage` is the paper's estimate, and `estimates` has the same keys for the simulator. The
    spread of the units' slopes holds their noise as well as their drifts. The simulator adds that
    noise itself, so `estimates` takes it out. It also weighs each step by its length. `memory` is
    the correlation of one step's noise with the next, which should be near zero.
    """

    tracks: Sequence[Track]
    two_stage: Prior
    estimates: dict[str, FittedValue]
    memory: float

    @property
    def prior(self) -> Prior:
        return Prior(**{key: estimate.value for key, estimate in self.estimates.items()})

    @property
    def steps(self) -> int:
        return sum(len(track.age) - 1 for track in self.tracks)


def fit_signal(tracks: Sequence[Track]) -> SignalFit:
    """Fits L(t) = θ + β · t + σ · W(t): first each unit's θ and β, and then their spread.

    For a unit that is read from the age t₁ for a time w, in n steps Δt:

        β = (last level − first level) / w          θ = first level − β · t₁
        σ² = Σ (ΔL − β Δt)² / Δt / Σ (n − 1),       summed over all units
        drift_sd² = var β − σ² · mean(1 / w)        start_sd² = var θ − σ² · mean(t₁ + t₁² / w)

    The intervals are the textbook ones: Student's t for means, and chi-squared for variances.
    """
    require(len(tracks), _LEAST_UNITS, f"units with {LEAST_READINGS} readings or more")
    first = np.array([track.age[0] for track in tracks])
    watched = np.array([track.age[-1] for track in tracks]) - first
    slopes = np.array([track.level[-1] - track.level[0] for track in tracks]) / watched
    starts = _starts(tracks, slopes)
    noise_steps = [_noise_steps(track, slope) for track, slope in zip(tracks, slopes, strict=True)]
    squares = sum(float(each @ each) for each in noise_steps)
    freedom = sum(len(each) - 1 for each in noise_steps)
    variance = _variance(squares / freedom, freedom)
    estimates = {
        "start_mean": _mean(starts),
        "start_sd": _spread(starts, variance, float(np.mean(first + first**2 / watched))),
        "drift_mean": _mean(slopes),
        "drift_sd": _spread(slopes, variance, float(np.mean(1 / watched))),
        "noise": variance.through(math.sqrt),
    }
    # Taking out each unit's own slope leaves its steps correlated by −1 / steps.
    lagged = sum(float(each[1:] @ each[:-1] + each @ each / len(each)) for each in noise_steps)
    return SignalFit(tracks, _two_stage(tracks), estimates, lagged / (squares or 1))


def _two_stage(tracks: Sequence[Track]) -> Prior:
    """The paper's estimate: each unit's mean slope and noise, then their means and deviations."""
    slopes = np.array([np.mean(np.diff(track.level) / np.diff(track.age)) for track in tracks])
    noise_steps = [_noise_steps(track, slope) for track, slope in zip(tracks, slopes, strict=True)]
    noise = math.sqrt(np.mean([each @ each / (len(each) - 1) for each in noise_steps]))
    starts = _starts(tracks, slopes)
    return Prior(
        *map(float, (starts.mean(), starts.std(ddof=1), slopes.mean(), slopes.std(ddof=1), noise))
    )


def _starts(tracks: Sequence[Track], slopes: Floats) -> Floats:
    """The level at age zero. A unit that was first read later is traced back along its slope."""
    ages, levels = np.array([(track.age[0], track.level[0]) for track in tracks]).T
    return np.asarray(levels - slopes * ages)


def _noise_steps(track: Track, slope: float) -> Floats:
    """Each step's rise beyond the slope, scaled to one unit of time: (ΔL − slope · Δt) / √Δt."""
    gaps = np.diff(track.age)
    return np.asarray((np.diff(track.level) - slope * gaps) / np.sqrt(gaps))


def _mean(values: Floats) -> FittedValue:
    mean, size = float(values.mean()), len(values)
    half = float(stdtrit(size - 1, 1 - TAIL) * values.std(ddof=1)) / math.sqrt(size)
    return FittedValue(mean, mean - half, mean + half)


def _variance(value: float, freedom: int) -> FittedValue:
    return FittedValue(
        value, *(value * freedom / float(chdtri(freedom, p)) for p in (TAIL, 1 - TAIL))
    )


def _spread(values: Floats, noise_variance: FittedValue, share: float) -> FittedValue:
    """The standard deviation of `values`, once `share` of the noise's variance is taken out.

    The interval of the difference is put together from the two variances' own intervals.
    """
    whole = _variance(float(np.var(values - values[0], ddof=1)), len(values) - 1)
    noise = noise_variance.through(lambda variance: variance * share)
    net = whole.value - noise.value
    low = net - math.hypot(whole.value - whole.low, noise.high - noise.value)
    high = net + math.hypot(whole.high - whole.value, noise.value - noise.low)
    return FittedValue(net, low, high).through(lambda variance: math.sqrt(max(variance, 0)))
