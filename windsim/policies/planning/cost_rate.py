"""The long-run cost rate of replacing a part at each coming time, from any prognosis."""

from typing import NamedTuple

import numpy as np

from windsim.arrays import Floats


class CostRate(NamedTuple):
    """The cost per day of replacing at each horizon: a row for each part, a column for each."""

    rate: Floats
    cycle: Floats
    """The expected days from the part's installation to its end."""


def cost_rate(
    horizons: Floats, survival: Floats, age: Floats, preventive: Floats, corrective: Floats
) -> CostRate:
    """The cost per day of a part's whole life, if it is replaced t days from now.

    This is equation 3 of Yildirim, Gebraeel and Sun (2017). R is the chance of surviving from now,
    and c_p and c_f are the preventive and corrective costs:

        C(t) = (c_p R(t) + c_f (1 − R(t))) / (age + ∫₀ᵗ R(z) dz)

    `horizons` are the values of t, and rise from zero. The integral is by the trapezoid rule.
    """
    lived = (survival[:, 1:] + survival[:, :-1]) * (np.diff(horizons) / 2)
    cycle = np.cumsum(np.column_stack((age, lived)), axis=1)
    cost = corrective[:, None] + (preventive - corrective)[:, None] * survival
    # A new part replaced at once has no cycle at all.
    return CostRate(cost / np.maximum(cycle, 1e-3 * horizons[1]), cycle)
