"""A usual year and a bad one: percentiles over all whole years of all replications."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from windsim.arrays import Floats
from windsim.scenario.units import DAYS_PER_YEAR

# Whether more of each metric is better, which decides the side that its P90 is on.
MORE_IS_BETTER = {
    "net_profit": True,
    "om_cost": False,
    "opex_per_kw_year": False,
    "time_availability": True,
    "energy_availability": True,
    "energy_mwh": True,
}


class YearPercentiles(NamedTuple):
    """The values that half of all years, and nine years in ten, do better than."""

    p50: float
    p90: float


def whole_years(yearly: pd.DataFrame) -> pd.DataFrame:
    """A last part of a year is left out, since its totals would look extreme."""
    return yearly[yearly["days"] > DAYS_PER_YEAR - 1] if len(yearly) else yearly


def percentiles(values: Floats, metric: str) -> YearPercentiles:
    return YearPercentiles(
        *np.quantile(values, [0.5, 0.1 if MORE_IS_BETTER[metric] else 0.9]).tolist()
    )


def by_policy(yearly: pd.DataFrame) -> dict[str, dict[str, YearPercentiles]]:
    """Empty if the run has no whole year."""
    years = whole_years(yearly)
    return {
        str(policy): {m: percentiles(rows[m].to_numpy(float), m) for m in MORE_IS_BETTER}
        for policy, rows in (years.groupby("policy", sort=False) if len(years) else ())
    }
