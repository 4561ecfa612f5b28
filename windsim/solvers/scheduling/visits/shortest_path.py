"""Visits as a shortest path through the periods, with capacity set aside.

If a job's cost falls and then rises, it joins one of the two visits either side of its best
period, so a plan's cost is a sum over consecutive visits. Any other cost is replaced by the
highest such curve beneath it, which makes the shortest path a lower bound.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from windsim.arrays import Flags, Floats
from windsim.solvers.scheduling.progress import ROUNDING, SolveProgress
from windsim.solvers.scheduling.visits.assign import assign
from windsim.solvers.scheduling.visits.problem import Incumbent, no_incumbent
from windsim.solvers.scheduling.visits.site import SiteProblem


class _Path(NamedTuple):
    """A shortest path: the periods that it visits, and its length, which bounds every plan."""

    visited: Flags
    bound: float
    through: Floats
    """For each period, a bound on the plans that visit then."""


def solve_by_shortest_path(site: SiteProblem, progress: SolveProgress) -> tuple[Incumbent, Flags]:
    """A plan, and the periods in which a cheaper plan could still visit."""
    progress.use("line")
    incumbent = no_incumbent(len(site.later))
    live: Flags = site.cost.min(axis=1) < np.inf
    while live.any():
        path = _shortest_path(site.even_cost[live], site.later, site.visit_cost[live])
        visited = np.zeros_like(live)
        visited[live] = path.visited
        incumbent = incumbent.merge(assign(site, visited)._replace(bound=path.bound))
        hopeless = path.through > incumbent.cost * (1 + ROUNDING) + ROUNDING
        if incumbent.bound >= incumbent.cost * (1 - ROUNDING) or hopeless.mean() < 0.05:
            break
        # Without these periods the curves lie closer to the true costs, and the bound rises.
        live[live] = ~hopeless
    return incumbent, live


def visit_days(cost: Floats, later: Floats, visit_cost: Floats) -> Flags:
    """The periods of the shortest path alone, for `cost` by job and period. It proves nothing."""
    visited = np.zeros(len(visit_cost), dtype=bool)
    live = np.isfinite(visit_cost) & np.isfinite(cost).any(axis=0)
    if live.any():
        visited[live] = _shortest_path(cost.T[live], later, visit_cost[live]).visited
    return visited


def _shortest_path(cost: Floats, later: Floats, visit_cost: Floats) -> _Path:
    private = cost + visit_cost[:, None]
    ceiling = np.minimum(later, private.min(axis=0))
    # A row before and after the horizon stands for having no visit on that side.
    capped = np.vstack([ceiling, np.minimum(cost, ceiling), ceiling])
    least = capped.min(axis=0)
    if not np.isfinite(least).all():
        return _Path(np.zeros(len(cost), dtype=bool), np.inf, np.full(len(cost), np.inf))
    between = _between(capped - least)
    charge = np.concatenate([[0.0], visit_cost, [0.0]])
    before = _distances(between, charge)
    after = _distances(between[::-1, ::-1].T, charge[::-1])[::-1]
    visited = np.zeros(len(charge), dtype=bool)
    node = len(charge) - 1
    while node := int((before[:node] + between[:node, node]).argmin()):
        visited[node] = True
    # The ceiling lets a job buy a visit of its own, which the plan must then make.
    served = np.vstack([cost[visited[1:-1]], later]).min(axis=0)
    visited[1 + private.argmin(axis=0)[ceiling < served]] = True
    through = before + after - charge + least.sum()
    return _Path(visited[1:-1], float(before[-1] + least.sum()), through[1:-1])


def _between(excess: Floats) -> Floats:
    """For consecutive visits a and b, the cost of the jobs whose best period lies between."""
    early = np.minimum.accumulate(excess)
    late = np.minimum.accumulate(excess[::-1])[::-1]
    # min(x, y) = (x + y − |x − y|) / 2, which sums over jobs without a three-way array.
    apart = cdist(early, np.ascontiguousarray(late), "cityblock")
    between: Floats = (early.sum(axis=1)[:, None] + late.sum(axis=1) - apart) / 2
    return between


def _distances(between: Floats, charge: Floats) -> Floats:
    """The cheapest way from the start to a visit in each period, that visit included."""
    arriving = between.T + charge[:, None]
    distance = np.full(len(charge), np.inf)
    distance[0] = 0.0
    for node in range(1, len(charge)):
        ways = distance + arriving[node]
        distance[node] = ways[ways.argmin()]
    return distance
