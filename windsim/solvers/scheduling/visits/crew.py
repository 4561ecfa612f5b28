"""Sites planned one by one, and their claims on a single crew settled by branching."""

import heapq
from dataclasses import replace
from itertools import count

import numpy as np

from windsim.arrays import Flags, Ints
from windsim.solvers.scheduling.progress import SolveProgress
from windsim.solvers.scheduling.visits.mip import solve_mip
from windsim.solvers.scheduling.visits.problem import LATER, Incumbent, VisitProblem, no_incumbent
from windsim.solvers.scheduling.visits.search import solve_site
from windsim.solvers.scheduling.visits.site import site_of, worthwhile

_NODES = 200


class SitePlanner:
    """A planner of each site as if it had its own crew, which remembers what it has solved."""

    def __init__(self, problem: VisitProblem, progress: SolveProgress) -> None:
        self.problem, self.progress = problem, progress
        self.options = worthwhile(problem)
        # With one crew, half the gap is kept for settling clashes between the sites.
        self._gap = progress.gap / 2 if problem.shares_crew else progress.gap
        self._known: dict[tuple[int, bytes], Incumbent] = {}

    def plan(self, closed: Flags) -> Incumbent:
        """The plan with no visit where `closed` (L, T) says so."""
        incumbents = [self.plan_site(site, periods) for site, periods in enumerate(closed)]
        period = np.full(len(self.problem.later), LATER)
        for incumbent in incumbents:
            period = np.maximum(period, incumbent.period)
        return Incumbent(period, sum(d.cost for d in incumbents), sum(d.bound for d in incumbents))

    def plan_site(self, site: int, closed: Flags) -> Incumbent:
        key = (site, closed.tobytes())
        if key not in self._known:
            reduced, jobs = site_of(self.problem, site, self.options & ~closed)
            with self.progress.tightened(self._gap):
                incumbent = solve_site(reduced, self.progress)
            period = np.full(len(self.problem.later), LATER)
            period[jobs] = incumbent.period
            waiting = self.problem.job_site == site
            waiting[jobs] = False
            rest = float(self.problem.later[waiting].sum())
            self._known[key] = Incumbent(period, incumbent.cost + rest, incumbent.bound + rest)
        return self._known[key]


def solve_crew(sites: SitePlanner, travel: Ints) -> Incumbent:
    """Two visits that clash cannot both be made, so one branch forbids each."""
    problem, progress = sites.problem, sites.progress
    progress.use("crew")
    incumbent = _branch(sites, travel)
    is_proven = incumbent.bound >= progress.sufficient_bound(incumbent.cost)
    if is_proven or not progress.may_solve_mip(incumbent.cost, int(sites.options.sum())):
        return incumbent
    reduced = replace(problem, cost=np.where(sites.options, problem.cost, np.inf))
    return incumbent.merge(solve_mip(reduced, progress))


def _branch(sites: SitePlanner, travel: Ints) -> Incumbent:
    """Follow the cheaper branch until there is a plan, and from then on the lowest bound."""
    progress, order = sites.progress, count()
    best = no_incumbent(len(sites.problem.later))
    closed = np.zeros(sites.problem.capacity.shape, dtype=bool)
    node, reached = (sites.plan(closed).bound, next(order), closed), np.inf
    heap: list[tuple[float, int, Flags]] = []
    for _ in range(min(_NODES, progress.settings.node_limit)):
        bound, _order, closed = node
        if bound >= progress.sufficient_bound(best.cost) or progress.must_stop(best.cost):
            break
        incumbent = sites.plan(closed)
        clash = _first_clash(sites.problem.visits(incumbent.period), travel)
        if not clash:
            best, reached = best.merge(incumbent._replace(bound=0.0)), min(reached, bound)
        children = []
        for visit in clash:
            branch = closed.copy()
            branch[visit] = True
            children.append((max(sites.plan(branch).bound, bound), next(order), branch))
        children = sorted(child for child in children if child[0] < np.inf)
        diving = children.pop(0) if children and best.cost == np.inf else None
        for child in children:
            heapq.heappush(heap, child)
        node = diving or (heapq.heappop(heap) if heap else (np.inf, 0, closed))
    return best._replace(bound=min(reached, node[0], *(other[0] for other in heap)))


def _first_clash(visited: Flags, travel: Ints) -> list[tuple[int, int]]:
    """Two visits, each a site and a period, that one crew cannot both make; or none."""
    period, site = np.nonzero(visited.T)
    too_soon = period - period[:, None] <= travel[site[:, None], site]
    pairs = np.argwhere(np.triu(too_soon, 1))
    return [(site[visit], period[visit]) for visit in pairs[:1].ravel()]
