"""Usage wear: a life in rotor cycles, used up by the wind.

Its ages and lives are in days of the site's average running. Every monitor and policy can then
treat it as any other wear, and only the part's clock follows the wind.
"""

import numpy as np

from windsim.arrays import Floats
from windsim.scenario.wear import UsageWear
from windsim.weather.climate import Conditions


def cycles_per_hour(spec: UsageWear, conditions: Conditions) -> Floats:
    """Rotor revolutions in each hour: 60 · rated_rpm · min(wind / rated_wind, 1), or 0 if idle.

    A rule of thumb: below rated wind, a variable-speed turbine holds its tip-speed ratio about
    constant, so its rotor turns in proportion to the wind.
    """
    share = np.minimum(conditions.wind / spec.rated_wind, 1.0)
    return np.where(conditions.power > 0, 60 * spec.rated_rpm * share, 0.0)


def cycles_per_day(spec: UsageWear, record: Conditions) -> float:
    """The mean rotor revolutions a day, over the site's weather record."""
    return 24 * float(cycles_per_hour(spec, record).mean())


def pace(spec: UsageWear, conditions: Conditions, record: Conditions) -> Floats:
    """Days of wear per day in each hour: its rotor speed over the mean of the site's record."""
    return cycles_per_hour(spec, conditions) * (24 / (cycles_per_day(spec, record) or 1.0))
