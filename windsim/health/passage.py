"""The mathematics of a log signal that rises by a drift and Brownian noise to a threshold.

Equation numbers are those of Yildirim, Gebraeel and Sun (2017). Time is in the signal's periods.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from windsim import random_streams
from windsim.arrays import Floats, Keys

_AXES = np.arange(3, dtype=np.uint64)[:, None, None]


class Prior(NamedTuple):
    """μ0, σ0, μ1′, σ1 and σ of equation 16."""

    start_mean: float
    start_sd: float
    drift_mean: float
    drift_sd: float
    noise: float


class Posterior(NamedTuple):
    start_mean: Floats
    drift_mean: Floats
    start_variance: Floats
    drift_variance: Floats
    correlation: Floats


def posterior(prior: Prior, t1: Floats, first: Floats, tk: Floats, last: Floats) -> Posterior:
    """Equation 17. With Brownian noise, the first and last readings hold all there is to know."""
    v0, v1, v = prior.start_sd**2, prior.drift_sd**2, prior.noise**2
    early, late = v0 + v * t1, v1 * tk + v
    start, drift = first * v0 + prior.start_mean * v * t1, v1 * last + prior.drift_mean * v
    whole = early * late - v0 * v1 * t1
    return Posterior(
        (start * late - v0 * t1 * drift) / whole,
        (drift * early - v1 * start) / whole,
        v * v0 * t1 * late / whole,
        v * v1 * early / whole,
        -np.sqrt(v0 * v1 * t1 / (early * late)),
    )


def log_survival(
    time: Floats, distance: Floats, drift: Floats, drift_variance: Floats | float, noise: float
) -> Floats:
    """Of the first passage over `distance`, with a normal drift integrated out (Appendix A).

    With no variance this is the inverse Gaussian of Appendix B. Arrays broadcast.
    """
    time = np.maximum(time, 1e-12)
    spread = np.sqrt(time * (noise**2 + drift_variance * time))
    pull = 2 * distance / noise**2
    below = log_ndtr((distance - drift * time) / spread)
    tilted = drift + pull * drift_variance
    returned = pull * (drift + tilted) / 2 + log_ndtr(-(distance + tilted * time) / spread)
    return np.asarray(below + np.log1p(-np.exp(np.minimum(returned - below, -1e-15))))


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
    bridge = (random_streams.normals(random_streams.branches(keys[:, None], nodes)) * heights).sum(
        axis=2
    ) * spread
    bridge[0] += distance * (1 - share)
    return np.asarray(np.sqrt((bridge**2).sum(axis=0)))
