"""One site's plan: the shortest path, then Lagrangian branch and bound, then a reduced MIP."""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from windsim.arrays import Flags, Floats
from windsim.solvers.scheduling.progress import ROUNDING, WORK_OF_AN_LP_VARIABLE, SolveProgress
from windsim.solvers.scheduling.visits.assign import assign, clearing_multipliers, fill, relocate
from windsim.solvers.scheduling.visits.lagrangian import (
    LagrangianRelaxation,
    RelaxedPlan,
    VisitQuota,
)
from windsim.solvers.scheduling.visits.mip import relaxed_jobs, solve_mip
from windsim.solvers.scheduling.visits.problem import LATER, Incumbent
from windsim.solvers.scheduling.visits.shortest_path import solve_by_shortest_path
from windsim.solvers.scheduling.visits.site import SiteProblem

_STEPS = 30
_ROOT_ROUNDS = 4
_RETRIES = 10
# The work of a step apart from its options.
_WORK_OF_A_STEP = 3000
# A gap this wide is worth a linear programme, over so many of each job's best visits.
_WIDE_GAP, _LIKELY_VISITS = 0.02, 6
_EASY_SHARE = 0.2
"""With room to spare and no shared stops, precision is cheap, so the gap is cut to this share."""


def solve_site(site: SiteProblem, progress: SolveProgress) -> Incumbent:
    if not len(site.later):
        return Incumbent(np.empty(0, dtype=np.int64), 0.0, 0.0)
    if not (site.visit_cost.any() or len(site.shared_stop)):
        # With nothing to share it is a transport problem, which is solved exactly.
        progress.use("transport")
        incumbent = assign(site, np.ones(len(site.visit_cost), dtype=bool))
        return incumbent._replace(bound=incumbent.cost)
    incumbent, live = solve_by_shortest_path(site, progress)
    load = np.bincount(incumbent.period[incumbent.period != LATER], minlength=len(live))
    full = (load == site.capacity) & (load > 0) & (load < len(site.later))
    easy = not (len(site.shared_stop) or full.any())
    with progress.tightened(progress.settings.gap * _EASY_SHARE if easy else progress.gap):
        return _improve(site, incumbent, live, progress)


def _improve(
    site: SiteProblem, incumbent: Incumbent, live: Flags, progress: SolveProgress
) -> Incumbent:
    if incumbent.bound >= progress.sufficient_bound(incumbent.cost) or progress.out_of_time():
        return incumbent
    progress.use("prices")
    search = _Search(site.keeping(live[:, None]), incumbent, progress)
    root = search.run()
    incumbent = search.incumbent
    if root is None or progress.out_of_time():
        return incumbent
    promising = root.bounds_by_option() <= incumbent.cost * (1 + ROUNDING) + ROUNDING
    reduced = search.site.keeping(promising)
    if not progress.may_solve_mip(incumbent.cost, int(np.isfinite(reduced.cost).sum())):
        return incumbent
    return incumbent.merge(solve_mip(reduced.as_problem(), progress))


@dataclass(frozen=True, order=True)
class _Node:
    """A node of the search. `visiting` is how often its relaxed plans visit each period."""

    bound: float
    multipliers: Floats = field(compare=False)
    quotas: list[VisitQuota] = field(compare=False)
    visiting: Floats = field(compare=False)
    retries: int = 0


class _Search:
    """The branch and bound for one site. It branches on how many visits come before a period.

    Forbidding one period would barely move the bound, because its neighbour does as well.
    """

    def __init__(self, site: SiteProblem, incumbent: Incumbent, progress: SolveProgress) -> None:
        self.site, self.incumbent, self.progress = site, incumbent, progress
        self._relaxation = LagrangianRelaxation(site)
        self._tried: set[bytes] = set()
        self._clearing: dict[bytes, Floats] = {}

    def run(self) -> RelaxedPlan | None:
        """Improves the incumbent. If branching stalls, it returns the root's relaxed plan."""
        root = self._explore(self._relaxation.first_multipliers(), [], self.incumbent.bound)
        for _ in range(_ROOT_ROUNDS):
            if root.bound < self._sufficient_bound():
                root = self._explore(root.multipliers, [], root.bound)
        if root.bound < self.incumbent.cost * (1 - _WIDE_GAP) and len(self.site.shared_stop):
            self._keep_stops_together(root)
        heap, stalled = [root], False
        for _ in range(self.progress.settings.node_limit // 2):
            node = heap[0]
            if node.bound >= self._sufficient_bound() or self._must_stop():
                break
            if stalled := node.retries == _RETRIES:
                break
            heapq.heappop(heap)
            for child in self._children(node):
                heapq.heappush(heap, child)
        self.incumbent = self.incumbent.merge(self.incumbent._replace(bound=heap[0].bound))
        return (
            self._relaxation.relax(root.multipliers, [])
            if stalled or self.incumbent.cost == np.inf
            else None
        )

    def _sufficient_bound(self) -> float:
        return min(self.progress.sufficient_bound(self.incumbent.cost), self.site.cost_ceiling)

    def _must_stop(self) -> bool:
        return self.progress.must_stop(self.incumbent.cost)

    def _keep_stops_together(self, node: _Node) -> None:
        """Fills the node's visits as a linear programme would, which splits few turbines' jobs.

        Where visits are full, the plainer ways to fill them pay for many needless stops.
        """
        site, visited = self.site, _rounded(node.visiting)
        relaxed = self._relaxation.relax(node.multipliers, [])
        rank = np.where(visited[:, None], relaxed.loss, np.inf).argsort(axis=0).argsort(axis=0)
        likely = site.keeping(visited[:, None] & (rank < _LIKELY_VISITS))
        shares = relaxed_jobs(replace(likely, visit_cost=site.visit_cost * 0).as_problem()).T
        sharing, cost = len(site.shared_stop), site.cost.copy()
        stopped = np.maximum.reduceat(shares[:, :sharing], site.stop_starts, axis=1)
        cost[:, :sharing] += (site.stop_cost * (1 - stopped))[:, site.shared_stop]
        self.progress.work += WORK_OF_AN_LP_VARIABLE * np.isfinite(likely.cost).sum()
        self.incumbent = self.incumbent.merge(fill(site, visited, cost[visited]))

    def _children(self, node: _Node) -> list[_Node]:
        """Two branches if the visits are in doubt, or the same node with better multipliers."""
        multipliers, branches = node.multipliers, _split_total(node) or _split(node.visiting)
        settled = not branches
        if self._relaxation.crowded.any():
            visited = _rounded(node.visiting)
            trials = self._relaxation.leap(
                multipliers, self._clearing_multipliers(visited), node.quotas
            )
            multipliers = max(trials, key=lambda trial: trial.bound).multipliers
            rivals = [trial.visited for trial in trials if (trial.visited != visited).any()]
            if settled and rivals and node.retries:
                branches = _split(0.5 * visited + 0.5 * rivals[0])
        children = [
            self._explore(multipliers, sorted(node.quotas + added), node.bound)
            for added in [[quota] for quota in branches] or [[]]
        ]
        # Once the visits are settled, only shared stops can keep the bound short for good.
        if settled and (len(self.site.shared_stop) or not branches):
            return [replace(child, retries=node.retries + 1) for child in children]
        return children

    def _clearing_multipliers(self, visited: Flags) -> Floats:
        if (key := visited.tobytes()) not in self._clearing:
            self._clearing[key] = clearing_multipliers(self.site, visited)
        return self._clearing[key]

    def _explore(self, multipliers: Floats, quotas: list[VisitQuota], known: float) -> _Node:
        relaxed, visiting = self._relaxation.ascend(
            multipliers, quotas, self.incumbent.cost, self._sufficient_bound(), _STEPS
        )
        self.progress.work += _STEPS * (self.site.cost.size + _WORK_OF_A_STEP)
        for visited in (_rounded(visiting), relaxed.visited):
            if relaxed.bound < self._sufficient_bound():
                self._try(visited, relaxed)
        return _Node(max(relaxed.bound, known), relaxed.multipliers, quotas, visiting)

    def _try(self, visited: Flags, relaxed: RelaxedPlan) -> None:
        """Fills these visits with jobs, and keeps the plan if it beats the incumbent."""
        promise = relaxed.multipliers.sum() + relaxed.balance[visited].sum()
        if promise >= self.incumbent.cost:
            return
        if len(self.site.shared_stop):
            self.incumbent = self.incumbent.merge(
                fill(self.site, visited, relaxed.shared_cost()[visited])
            )
        # Where jobs share stops, new multipliers may fill the same visits better.
        if len(self.site.shared_stop) or visited.tobytes() not in self._tried:
            self._tried.add(visited.tobytes())
            self.incumbent = self.incumbent.merge(
                self._polish(assign(self.site, visited, relaxed.capacity_dual), relaxed)
            )

    def _polish(self, incumbent: Incumbent, relaxed: RelaxedPlan) -> Incumbent:
        """Move the visits to suit their jobs, and the jobs to suit the visits, while that pays."""
        while (
            relaxed.bound < self.progress.sufficient_bound(incumbent.cost)
            and incumbent.cost < np.inf
        ):
            visited = relocate(self.site, incumbent.period)
            if visited.tobytes() in self._tried:
                break
            self._tried.add(visited.tobytes())
            moved = assign(self.site, visited, relaxed.capacity_dual)
            if moved.cost >= incumbent.cost:
                break
            incumbent = moved
        return incumbent


def _rounded(visiting: Floats) -> Flags:
    """Whole visits whose running count stays nearest to that of fractional ones."""
    return np.diff(np.floor(np.cumsum(visiting) + 0.5), prepend=0) > 0


def _split_total(node: _Node) -> list[VisitQuota]:
    """Two quotas on the number of visits, unless it is already at its most.

    Even a whole number is split, because a sliver of a visit can hide in the average.
    """
    end, total = len(node.visiting), int(node.visiting.sum() + 0.02)
    if min((quota.most for quota in node.quotas if quota.end == end), default=end) <= total:
        return []
    return [VisitQuota(end, 0, total), VisitQuota(end, total + 1, end)]


def _split(visiting: Floats) -> list[VisitQuota]:
    """Two quotas that part where the running count of visits is least settled, if anywhere."""
    running = np.cumsum(visiting)
    doubt = np.abs(running - np.rint(running))
    if doubt.max() < 0.05:
        return []
    end = int(doubt.argmax()) + 1
    fewer = int(running[end - 1])
    return [VisitQuota(end, 0, fewer), VisitQuota(end, fewer + 1, end)]
