"""How much one day's weather is like the next's, as a first-order autoregression."""

import math

import numpy as np

from windsim.arrays import Floats


def day_to_day(anomaly: Floats) -> float:
    """The correlation of each day with the next, pooled over rows, from 0 to 0.95."""
    squares = float((anomaly**2).sum())
    products = float((anomaly[..., 1:] * anomaly[..., :-1]).sum())
    return min(max(products / squares, 0.0), 0.95) if squares > 1e-12 else 0.0


def persistent(normals: Floats, correlation: float) -> Floats:
    """Independent standard normals, made to follow each other along the first axis."""
    series = normals * math.sqrt(1 - correlation**2)
    series[:1] = normals[:1]
    for day in range(1, len(series)):
        series[day] += correlation * series[day - 1]
    return np.asarray(series)
