"""The `error` and `persistence` of the `life_prediction` monitor, from predictions and outcomes.

That monitor predicts life × (1 + error × z). Each z has variance 1, and any two on one part have
the correlation `persistence`. Squares are taken about zero, so a bias common to all parts counts
as an error that lasts.
"""

import math
from collections.abc import Sequence

import numpy as np

from windsim.arrays import Floats
from windsim.fitting.estimate import TAIL, FittedValue

_RESAMPLES = 2000
_TINY = 1e-30


def error_and_persistence(misses: Sequence[Floats]) -> tuple[FittedValue, FittedValue]:
    """Estimates both by the method of moments, as in a one-way analysis of variance.

    `misses` holds, for each unit, n ≥ 2 values of predicted life / true life − 1. With m their mean
    and s² their variance, and E the mean over units:

        error² = E[mean of misses²]
        persistence = r / (1 + r),   r = max(E[m²] / E[s²] − E[1 / n], 0)
    """
    squares = np.array([np.mean(each**2) for each in misses])
    lasting = np.array([each.mean() ** 2 for each in misses])
    fresh = np.array([each.var(ddof=1) for each in misses])
    # Even a unit with no lasting error has a mean that is off, by its fresh errors.
    by_chance = float(np.mean([1 / len(each) for each in misses]))

    def persistence(ratio: float) -> float:
        return 1 - 1 / (1 + max(ratio - by_chance, 0))

    error = ratio_of_means(squares, np.ones(len(misses))).through(math.sqrt)
    return error, ratio_of_means(lasting, fresh).through(persistence)


def ratio_of_means(above: Floats, below: Floats) -> FittedValue:
    """mean(above) / mean(below), of two positive values for each unit.

    The interval is by a studentised bootstrap of the ratio's log. Whole units are resampled, since
    one unit's readings are far from independent.
    """
    pairs = np.stack((above, below)) + _TINY
    value, spread = _log_ratio(pairs)
    random = np.random.default_rng(0)
    resampled = np.concatenate(
        [
            _log_ratio(pairs[:, random.integers(len(above), size=(100, len(above)))])
            for _ in range(_RESAMPLES // 100)
        ],
        axis=1,
    )
    pivots = (resampled[0] - value) / np.maximum(resampled[1], 1e-12)
    low, high = value - np.quantile(pivots, (1 - TAIL, TAIL)) * spread
    with np.errstate(over="ignore"):
        return FittedValue(value, low, high).through(np.exp)


def _log_ratio(pairs: Floats) -> Floats:
    """The log of the ratio of means, and its deviation for one unit by the delta method."""
    means = pairs.mean(axis=-1)
    shares = pairs / means[..., None]
    return np.stack((np.log(means[0] / means[1]), (shares[0] - shares[1]).std(axis=-1)))
