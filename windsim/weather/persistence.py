"""How much one day's weather is like the next's, as a first-order autoregression."""

import math

import numpy as np

from windsim.arrays import Floats


def lag_one_correlation(anomaly: Floats) -> float:
    """The correlation of each day with the next: Σ xₜ xₜ₊₁ / Σ xₜ², held within 0 to 0.95."""
    squares = float((anomaly**2).sum())
    products = float((anomaly[..., 1:] * anomaly[..., :-1]).sum())
    return min(max(products / squares, 0.0), 0.95) if squares > 1e-12 else 0.0


def autocorrelated(normals: Floats, correlation: float) -> Floats:
    """Turns independent standard normals z into a textbook AR(1) series along the first axis.

    With the correlation ρ, xₜ = ρ · xₜ₋₁ + √(1 − ρ²) · zₜ, which keeps the variance at 1.
    """
    series = normals * math.sqrt(1 - correlation**2)
    series[:1] = normals[:1]
    for day in range(1, len(series)):
        series[day] += correlation * series[day - 1]
    return np.asarray(series)
