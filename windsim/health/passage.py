"""The mathematics of a log signal that rises by a drift and Brownian noise to a threshold.

    L(t) = θ + β · t + σ · W(t)

This is equation 16 of Yildirim, Gebraeel and Sun (2017), whose equation numbers are used here. W is
standard Brownian motion, and the time t is in the signal's periods, not in days.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from windsim import random_streams
from windsim.arrays import Floats, Keys

_AXES = np.arange(3, dtype=np.uint64)[:, None, None]


class Prior(NamedTuple):
    """A population's signals: the start θ ~ N(μ0, σ0²), the drift β ~ N(μ1′, σ1²), and noise σ."""

    start_mean: float
    start_sd: float
    drift_mean: float
    drift_sd: float
    noise: float


class Posterior(NamedTuple):
    """The bivariate normal belief in each part's start θ and drift β, after its readings."""

    start_mean: Floats
    drift_mean: Floats
    start_variance: Floats
    drift_variance: Floats
    correlation: Floats


def posterior(prior: Prior, t1: Floats, first: Floats, tk: Floats, last: Floats) -> Posterior:
    """The closed form of equation 17, from the readings `first` at `t1` and `last` at `tk`.

        a = σ0² + σ² t1              start = σ0² first + μ0 σ² t1
        b = σ1² tk + σ²              drift = σ1² last + μ1′ σ²
        D = a b − σ0² σ1² t1
        E θ = (start · b − σ0² t1 · drift) / D        var θ = σ² σ0² t1 b / D
        E β = (drift · a − σ1² · start) / D           var β = σ² σ1² a / D

    With Brownian noise, the readings between those two add nothing.
    """
    v0, v1, v = prior.start_sd**2, prior.drift_sd**2, prior.noise**2
    a, b = v0 + v * t1, v1 * tk + v
    start, drift = first * v0 + prior.start_mean * v * t1, v1 * last + prior.drift_mean * v
    determinant = a * b - v0 * v1 * t1
    return Posterior(
        (start * b - v0 * t1 * drift) / determinant,
        (drift * a - v1 * start) / determinant,
        v * v0 * t1 * b / determinant,
        v * v1 * a / determinant,
        -np.sqrt(v0 * v1 * t1 / (a * b)),
    )


def log_survival(
    time: Floats, distance: Floats, drift: Floats, drift_variance: Floats | float, noise: float
) -> Floats:
    """The log of the chance that a signal, d below its threshold, has not reached it by a time t.

    With the drift ~ N(μ, v), the noise σ, and s² = σ² t + v t²:

        S(t) = Φ((d − μ t) / s) − exp(2 d μ / σ² + 2 d² v / σ⁴) · Φ(−(d + μ t + 2 d v t / σ²) / s)

    With v = 0 this is the inverse Gaussian of Appendix B. Otherwise it is that integrated over the
    drift, which Appendix A does by simulation. Arrays broadcast.
    """
    time = np.maximum(time, 1e-12)
    spread = np.sqrt(time * (noise**2 + drift_variance * time))
    reflection = 2 * distance / noise**2
    below = log_ndtr((distance - drift * time) / spread)
    tilted = drift + reflection * drift_variance
    crossed_and_returned = reflection * (drift + tilted) / 2 + log_ndtr(
        -(distance + tilted * time) / spread
    )
    return np.asarray(below + np.log1p(-np.exp(np.minimum(crossed_and_returned - below, -1e-15))))


def distance_left(
    keys: Keys, share: Floats, distance: Floats, spread: Floats, levels: int
) -> Floats:
    """How far paths are below the threshold, at a `share` of the time at which they first reach it.

    Given that time, the distance is the length of a three-dimensional Brownian bridge, whatever the
    drift. Lévy's construction gives the bridge at any point from keyed draws, so a path does not
    depend on when or how often it is read. `spread` is σ·√life. The path is exact at 2^`levels`
    points of the life, and straight between them.
    """
    cells = 2.0 ** np.arange(levels)
    scaled = share[:, None] * cells
    cell = np.minimum(np.floor(scaled), cells - 1)
    heights = (0.5 - np.abs(scaled - cell - 0.5)) / np.sqrt(cells)
    nodes = (cell + cells).astype(np.uint64) * np.uint64(3) + _AXES
    draws = random_streams.normals(random_streams.branches(keys[:, None], nodes))
    bridge = (draws * heights).sum(axis=2) * spread
    bridge[0] += distance * (1 - share)
    return np.asarray(np.sqrt((bridge**2).sum(axis=0)))
