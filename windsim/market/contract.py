"""A power purchase agreement: its years, its bill, and where the farm stands in it."""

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
from windsim.weather.climate import Span


class ContractYear(NamedTuple):
    """A contract year, or the part of one that lies in the run. Times are the engine's."""

    start: float
    end: float
    target: float
    price: float
    excess_price: float
    penalty: float

    def earned(self, energy: Floats) -> Floats:
        """By the time this much has been delivered. The hour that meets the target is split."""
        within = np.minimum(energy, self.target)
        return within * self.price + (energy - within) * self.excess_price

    def worth(self, expected: float, spread: float) -> float:
        """Of one more MWh, if the year's total is normal with this mean and deviation."""
        short = float(ndtr((self.target - expected) / max(spread, 1e-9)))
        return short * (self.price + self.penalty) + (1 - short) * self.excess_price


class Position(NamedTuple):
    """The present contract year. Energy is in MWh for the whole farm, and prices are per MWh."""

    delivered: float
    target: float
    days_left: float
    price: float
    excess_price: float
    penalty: float


class Standing(NamedTuple):
    """How the contract stands as a run begins."""

    delivered: float | None = None
    """In the present contract year. With none, the rest of the year owes its share by time."""
    year: int = 1
    """Which contract year it is, for escalation."""
    availability: float = 1.0
    """By energy, over the last twelve months."""


class Contract:
    def __init__(self, terms: Ppa, span: Span, standing: Standing) -> None:
        self.standing = standing
        month, day = map(int, terms.year_starts.split("-"))
        firsts = (datetime(y, month, day) for y in range(span.origin.year - 1, span.close.year + 2))
        whole = [(first - span.origin).total_seconds() for first in firsts]
        counted_from = bisect_right(whole, span.warm_up) - 1
        self.years: list[ContractYear] = []
        self._before: dict[ContractYear, tuple[int, float]] = {}
        """Each one's number, and the energy that counts as delivered when it begins."""
        # A warm-up's deliveries do not count towards the run's first year.
        for start, end in pairwise(sorted({0, span.warm_up, span.end, *whole})):
            if 0 <= start < span.end:
                n = bisect_right(whole, start) - 1
                length, number = whole[n + 1] - whole[n], max(n - counted_from, 0) + standing.year
                target = terms.target_mwh * (end - start) / length
                due = terms.target_mwh * (start - whole[n]) / length
                if not self.years and standing.delivered is not None:
                    target, due = max(target + due - standing.delivered, 0.0), standing.delivered
                rise = (1 + terms.escalation) ** (number - 1)
                prices = (rise * p for p in (terms.price, terms.excess_price, terms.penalty))
                self.years.append(ContractYear(start, end, target, *prices))
                self._before[self.years[-1]] = number, due
        self._starts = [year.start for year in self.years]

    def year_at(self, time: float) -> ContractYear:
        return self.years[bisect_right(self._starts, time) - 1]

    def position(self, year: ContractYear, delivered: float, days_left: float) -> Position:
        """What was delivered before the run is put back, on both sides of the account."""
        before = (self.standing.delivered or 0.0) if year is self.years[0] else 0.0
        return Position(delivered + before, year.target + before, days_left, *year[3:])

    def standing_at(self, time: float, delivered: float, availability: float) -> Standing:
        """The part of a year that lay before the run counts as having met its share."""
        number, before = self._before[self.year_at(time)]
        return Standing(before + delivered, number, availability)

    def counted(self, start: float) -> list[ContractYear]:
        return [year for year in self.years if year.start >= start]

    def cash(self, outputs: Sequence[Output], edges: Floats) -> Floats:
        years = self.counted(edges[0])
        fine = np.union1d(edges, [year.start for year in years])
        total = np.concatenate(([0.0], np.cumsum(delivered(outputs, fine))))
        cash = np.zeros(len(fine) - 1)
        for year in years:
            first, last = np.searchsorted(fine, (year.start, year.end))
            energy = total[first : last + 1] - total[first]
            cash[first:last] = np.diff(year.earned(energy))
            cash[last - 1] -= year.penalty * max(year.target - energy[-1], 0)
        return np.add.reduceat(cash, np.searchsorted(fine, edges[:-1]))
