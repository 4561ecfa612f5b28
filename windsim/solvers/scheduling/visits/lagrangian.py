"""A Lagrangian bound that respects capacity and shared stops.

The rule that each job is done once is dropped, and job n earns a multiplier u(n) each time that it
is done. The periods then part. Each takes its most profitable jobs, up to its capacity, and is
visited if they cover the visit's cost. With u at most each job's `later`, no plan costs less than

    Σ u(n) + Σ over periods t of min(0, visit_cost(t) + Σ over jobs taken of (cost(t, n) − u(n)))

The volume algorithm (Barahona and Anbil, 2000), a subgradient method, raises that bound.
"""

from typing import NamedTuple

import numpy as np

from windsim.arrays import Flags, Floats
from windsim.solvers.scheduling.visits.site import SiteProblem

_MEMORY = 0.8
_LEAPS = (0.0, 0.001, 0.004, 0.016, 0.06, 0.25, 1.0)


class VisitQuota(NamedTuple):
    """A branch's constraint: the fewest and the most visits before period `end`."""

    end: int
    least: int
    most: int


class RelaxedPlan(NamedTuple):
    """The relaxation's solution at one set of multipliers. It may do a job twice, or never."""

    multipliers: Floats
    bound: float
    visited: Flags
    undone: Floats
    """The subgradient: one less the number of times that each job is done."""
    capacity_dual: Floats
    """What one more job's capacity would be worth in each period."""
    loss: Floats
    """(T, N): a job's reduced cost in a period, with its share of the stop and the capacity dual.
    """
    balance: Floats
    """What a visit in each period costs, less what its jobs earn."""

    def shared_cost(self) -> Floats:
        """(T, N): each job's cost with its share of the stop."""
        return self.loss + self.multipliers - self.capacity_dual[:, None]

    def bounds_by_option(self) -> Floats:
        """(T, N): a bound on the plans that do a job in a period, if no quota is set."""
        bounds: Floats = self.bound + self.balance.clip(min=0)[:, None] + self.loss.clip(min=0)
        return bounds


class LagrangianRelaxation:
    """The relaxation of one site's problem, and the search for its best multipliers."""

    def __init__(self, site: SiteProblem) -> None:
        self.site = site
        self._periods = np.arange(len(site.capacity))
        self.crowded = site.capacity < np.isfinite(site.cost).sum(axis=1)
        self._scale = site.visit_cost.max() + site.stop_cost.max(initial=0)
        self._cut = np.minimum(site.capacity, len(site.later) - 1)
        rank = np.arange(site.stop_sizes.max(initial=0))[:, None]
        self._members = site.stop_starts + np.minimum(rank, site.stop_sizes - 1)
        self._padding = np.where(rank < site.stop_sizes, 0.0, np.inf)

    def first_multipliers(self) -> Floats:
        """Each job's cheapest cost, with an even share of its stop and of a full visit."""
        site = self.site
        visit_share = site.visit_cost / np.maximum(site.capacity, 1)
        multipliers: Floats = np.minimum(
            (site.even_cost + visit_share[:, None]).min(axis=0), site.later
        )
        return multipliers

    def ascend(
        self,
        multipliers: Floats,
        quotas: list[VisitQuota],
        cost: float,
        sufficient_bound: float,
        steps: int,
    ) -> tuple[RelaxedPlan, Floats]:
        """The best bound found on the way to `sufficient_bound`, and how often each period was
        visited.

        Each step follows a moving average of subgradients. Its length aims at the incumbent's
        `cost`, and grows after a gain and shrinks otherwise.
        """
        best = self.relax(multipliers, quotas)
        direction, visiting, stride = best.undone, best.visited.astype(float), 0.4
        for _ in range(steps):
            free = np.where(best.multipliers < self.site.later, direction, np.minimum(direction, 0))
            length = free @ free
            if best.bound >= sufficient_bound or length < 1e-12:
                break
            rise = min(cost - best.bound, 0.025 * max(best.bound, self._scale))
            multipliers = np.minimum(
                best.multipliers + stride * rise / length * free, self.site.later
            )
            trial = self.relax(multipliers, quotas)
            direction = _MEMORY * direction + (1 - _MEMORY) * trial.undone
            visiting = _MEMORY * visiting + (1 - _MEMORY) * trial.visited
            if trial.bound > best.bound:
                best, stride = trial, min(stride * 1.2, 2.0)
            else:
                stride *= 0.7
        return best, visiting

    def leap(
        self, multipliers: Floats, toward: Floats, quotas: list[VisitQuota]
    ) -> list[RelaxedPlan]:
        """Relaxed plans on the way to distant multipliers, which small steps would never reach."""
        return [
            self.relax(multipliers + share * (toward - multipliers), quotas) for share in _LEAPS
        ]

    def relax(self, multipliers: Floats, quotas: list[VisitQuota]) -> RelaxedPlan:
        site = self.site
        loss = site.cost - multipliers
        if len(site.shared_stop):
            self._share_stops(loss)
        refused = np.sort(loss, axis=1)[self._periods, self._cut]
        capacity_dual = np.where(self.crowded & (refused < 0), -refused, 0.0)
        loss += capacity_dual[:, None]
        balance = site.visit_cost + np.minimum(loss, 0).sum(axis=1) - capacity_dual * site.capacity
        visited = _choose(balance, quotas)
        taken, tied = loss[visited] < 0, loss[visited] == 0
        room = (site.capacity[visited] - taken.sum(axis=1)) * (capacity_dual[visited] > 0)
        undone = 1 - taken.sum(axis=0) - (room / np.maximum(tied.sum(axis=1), 1)) @ tied
        bound = float(multipliers.sum() + balance[visited].sum())
        return RelaxedPlan(multipliers, bound, visited, undone, capacity_dual, loss, balance)

    def _share_stops(self, loss: Floats) -> None:
        """Splits each stop among its most profitable jobs, to level their reduced costs."""
        ranked = np.sort(loss[:, self._members] + self._padding, axis=1)
        total, level = self.site.stop_cost, np.full(self.site.stop_cost.shape, np.inf)
        for rank in range(len(self._members)):
            total = total + ranked[:, rank]
            np.minimum(level, total / (rank + 1), out=level)
        sharing = loss[:, : len(self.site.shared_stop)]
        np.maximum(sharing, level[:, self.site.shared_stop], out=sharing)


def _choose(balance: Floats, quotas: list[VisitQuota]) -> Flags:
    """The cheapest visits within the quotas. These nest, so a greedy choice is exact."""
    if not quotas:
        return balance < 0
    value = balance.tolist()
    chosen: list[int] = []
    candidates: list[int] = []
    start = 0
    for end, least, most in quotas:
        candidates = sorted([*candidates, *range(start, end)], key=value.__getitem__)
        needed, allowed = max(least - len(chosen), 0), most - len(chosen)
        chosen += candidates[:needed]
        candidates, start = candidates[needed:allowed], end
    chosen += [period for period in (*candidates, *range(start, len(value))) if value[period] < 0]
    visited = np.zeros(len(value), dtype=bool)
    visited[chosen] = True
    return visited
