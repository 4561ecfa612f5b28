"""The years of a run, and what costs have risen to in each."""

import math
from datetime import datetime

import numpy as np

from windsim.arrays import Floats
from windsim.scenario.schema import Scenario
from windsim.scenario.units import DAY, DAYS_PER_YEAR
from windsim.weather.climate import RunPeriod

YEAR = DAYS_PER_YEAR * DAY


class RunYears:
    """The counted run in years of 365.25 days from its start. The last may be a part of one.

    In the year n, counted from 1, every cost is the stated one × (1 + inflation)^(n − 1).
    """

    def __init__(self, span: RunPeriod, inflation: float) -> None:
        count = max(math.ceil((span.end - span.warm_up) / YEAR), 1)
        self.edges: Floats = np.append(span.warm_up + np.arange(count) * YEAR, span.end)
        """In the engine's seconds."""
        self.cost_index: Floats = (1.0 + inflation) ** np.arange(count, dtype=np.float64)

    @property
    def lengths(self) -> Floats:
        """In years."""
        return np.asarray(np.diff(self.edges) / YEAR)


def mean_cost_index(scenario: Scenario) -> float:
    """A steady cost's mean over the run, as a multiple of its first year's."""
    span = RunPeriod(datetime.min, 0.0, scenario.duration * DAY)
    years = RunYears(span, scenario.market.cost_inflation)
    return float(np.average(years.cost_index, weights=years.lengths))
