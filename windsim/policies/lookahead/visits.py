"""Gathers jobs into stops and stops into visits, and finds the day of each."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windsim.arrays import Flags, Floats, Ints
from windsim.solvers.scheduling import visit_days


class Stops(NamedTuple):
    """The next stop of each of some turbines, in which any of its like jobs can be done."""

    cost: Floats
    """(jobs, turbines, days): inf for a part that is not free."""
    unplanned: Floats
    """(jobs, turbines): zero for a part that is not free."""
    share: Floats
    """(jobs, 1, 1): what a job that is left out will pay towards a later stop."""
    stop: Floats
    """(turbines, days)"""

    @classmethod
    def alone(cls, cost: Floats, unplanned: Floats) -> "Stops":
        """For one job on each turbine, which pays for no stop."""
        return cls(cost[None], unplanned[None], np.zeros((1, 1, 1)), np.zeros(cost.shape))

    def weigh(self, now: Floats, later: Floats, after: Ints) -> tuple[Floats, Flags]:
        """The cost of stopping on each day, and the jobs done then.

        A job in this stop bears `now` on top, and one that is left out bears `later`, on a day
        from `after` on.
        """
        if len(self.cost) == 1:
            return self.cost[0] + self.stop + now, np.ones(self.cost.shape, dtype=np.bool_)
        ahead = np.minimum.accumulate((self.cost + later)[..., ::-1], axis=2)[..., ::-1]
        ahead = np.concatenate((ahead, np.full((*ahead.shape[:2], 1), np.inf)), axis=2)
        left = np.minimum(ahead[..., after] + self.share, self.unplanned[..., None])
        extra = self.cost - left
        least = extra.min(axis=0)
        # A stop has at least one job, even if each would rather wait.
        cost = self.stop + now + (left + np.minimum(extra, 0)).sum(axis=0) + np.maximum(least, 0)
        return cost, (extra < 0) | (extra == least)


@dataclass(frozen=True)
class Diary:
    """One deployment's terms. Visits are planned in the first `near` days, and then shared."""

    days: Floats
    visit_cost: Floats
    share: float
    interval: float
    near: int

    def plan(self, stops: list[Stops]) -> list[tuple[Ints, Flags]]:
        """For each of `stops`: each turbine's day, or −1 for none, and the jobs done then."""
        price = np.where(np.arange(len(self.days)) < self.near, self.visit_cost, self.share)
        if self.share:
            price[: self.near] = np.where(self._visited(stops), 0.0, price[: self.near])
        plans = []
        for these in stops:
            cost, done = these.weigh(price, price, np.arange(1, len(price) + 1))
            day, turbines = cost.argmin(axis=1), np.arange(len(cost))
            is_planned = cost[turbines, day] < these.unplanned.sum(axis=0)
            plans.append((np.where(is_planned, day, -1), done[:, turbines, day] & is_planned))
        return plans

    def _visited(self, stops: list[Stops]) -> Flags:
        free, near = np.zeros(len(self.days)), self.near
        after = np.searchsorted(self.days, self.days + self.interval / 2, "right")
        cost = np.concatenate([these.weigh(free, free + self.share, after)[0] for these in stops])
        later = np.concatenate([these.unplanned.sum(axis=0) for these in stops])
        later = np.minimum(later, cost[:, near:].min(axis=1, initial=np.inf) + self.share)
        due = cost[:, :near].min(axis=1) < later
        return visit_days(cost[due, :near], later[due], self.visit_cost[:near])
