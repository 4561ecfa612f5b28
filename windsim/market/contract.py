"""A power purchase agreement (PPA): its years, its bill, and where the farm stands in it.

The terms are those of Lei and Sandborn (2018). For a year's delivery E and its target ET, in MWh:

    revenue = price · min(E, ET) + excess_price · max(E − ET, 0) − penalty · max(ET − E, 0)
"""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from windsim.arrays import Floats
from windsim.market.output import Output, delivered
from windsim.scenario.market import Ppa
from windsim.weather.climate import RunPeriod


class ContractYear(NamedTuple):
    """A contract year, or the part of one that lies in the run.

    `start` and `end` are the engine's seconds, `target` is in MWh, and prices are per MWh.
    """

    start: float
    end: float
    target: float
    price: float
    excess_price: float
    penalty: float

    def earned(self, energy: Floats) -> Floats:
        """The revenue, before any penalty, once this many MWh have been delivered in the year."""
        within = np.minimum(energy, self.target)
        return within * self.price + (energy - within) * self.excess_price

    def worth(self, expected: float, spread: float) -> float:
        """The expected revenue from one more MWh, if the year's total is N(expected, spread²).

            p · (price + penalty) + (1 − p) · excess_price,   p = Φ((target − expected) / spread)

        This is the mean slope of the year's revenue, with p the chance of falling short. A normal
        total is an approximation, which will do for a sum over many days.
        """
        short = float(ndtr((self.target - expected) / max(spread, 1e-9)))
        return short * (self.price + self.penalty) + (1 - short) * self.excess_price


class Position(NamedTuple):
    """The present contract year, as a policy sees it: the farm's MWh, and prices per MWh."""

    delivered: float
    target: float
    days_left: float
    price: float
    excess_price: float
    penalty: float


class ContractState(NamedTuple):
    """The state of the contract as a run begins, as a fleet state records it."""

    delivered: float | None = None
    """MWh in the present contract year. With None, the rest of the year owes its share by time."""
    year: int = 1
    """Which contract year it is, for escalation."""
    availability: float = 1.0
    """The farm's availability by energy, over the last twelve months."""


class Contract:
    """A PPA laid over one run: its contract years, and the tariff that bills them.

    A part year owes the share of the target that it has of the year's time. Prices and the penalty
    in the year n are those stated × (1 + escalation)^(n − 1).
    """

    def __init__(self, terms: Ppa, span: RunPeriod, standing: ContractState) -> None:
        self.standing = standing
        month, day = map(int, terms.year_starts.split("-"))
        first_days = (
            datetime(y, month, day) for y in range(span.origin.year - 1, span.close.year + 2)
        )
        year_starts = [(first - span.origin).total_seconds() for first in first_days]
        counted_from = bisect_right(year_starts, span.warm_up) - 1
        self.years: list[ContractYear] = []
        self._before: dict[ContractYear, tuple[int, float]] = {}
        """Each one's number, and the energy that counts as delivered when it begins."""
        # A warm-up's deliveries do not count towards the run's first year.
        for start, end in pairwise(sorted({0, span.warm_up, span.end, *year_starts})):
            if 0 <= start < span.end:
                n = bisect_right(year_starts, start) - 1
                length, number = (
                    year_starts[n + 1] - year_starts[n],
                    max(n - counted_from, 0) + standing.year,
                )
                target = terms.target_mwh * (end - start) / length
                due = terms.target_mwh * (start - year_starts[n]) / length
                if not self.years and standing.delivered is not None:
                    target, due = max(target + due - standing.delivered, 0.0), standing.delivered
                escalated = (1 + terms.escalation) ** (number - 1)
                prices = (escalated * p for p in (terms.price, terms.excess_price, terms.penalty))
                self.years.append(ContractYear(start, end, target, *prices))
                self._before[self.years[-1]] = number, due
        self._starts = [year.start for year in self.years]

    def year_at(self, time: float) -> ContractYear:
        return self.years[bisect_right(self._starts, time) - 1]

    def position(self, year: ContractYear, delivered: float, days_left: float) -> Position:
        """The position in `year`, with MWh from before the run added to delivery and target."""
        before = (self.standing.delivered or 0.0) if year is self.years[0] else 0.0
        return Position(delivered + before, year.target + before, days_left, *year[3:])

    def standing_at(self, time: float, delivered: float, availability: float) -> ContractState:
        """The state to save at `time`. Any of the year before the run is taken to be on target."""
        number, before = self._before[self.year_at(time)]
        return ContractState(before + delivered, number, availability)

    def counted(self, start: float) -> list[ContractYear]:
        """The contract years that begin at the time `start` or later."""
        return [year for year in self.years if year.start >= start]

    def cash(self, outputs: Sequence[Output], edges: Floats) -> Floats:
        """The revenue between each two edges. A year's penalty falls in its last interval."""
        years = self.counted(edges[0])
        all_edges = np.union1d(edges, [year.start for year in years])
        total = np.concatenate(([0.0], np.cumsum(delivered(outputs, all_edges))))
        cash = np.zeros(len(all_edges) - 1)
        for year in years:
            first, last = np.searchsorted(all_edges, (year.start, year.end))
            energy = total[first : last + 1] - total[first]
            cash[first:last] = np.diff(year.earned(energy))
            cash[last - 1] -= year.penalty * max(year.target - energy[-1], 0)
        return np.add.reduceat(cash, np.searchsorted(all_edges, edges[:-1]))
