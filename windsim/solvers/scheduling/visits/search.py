"""One site's plan: the shortest path, then Lagrangian branch and bound, then a reduced MIP."""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from windsim.arrays import Flags, Floats
from windsim.solvers.scheduling.progress import ROUNDING, SolveProgress
from windsim.solvers.scheduling.visits.assign import assign, clearing_multipliers, fill, relocate
from windsim.solvers.scheduling.visits.lagrangian import (
    LagrangianRelaxation,
    RelaxedPlan,
    VisitQuota,
)
from windsim.solvers.scheduling.visits.mip import solve_mip
from windsim.solvers.scheduling.visits.problem import LATER, Incumbent
from windsim.solvers.scheduling.visits.shortest_path import solve_by_shortest_path
from windsim.solvers.scheduling.visits.site import SiteProblem

_STEPS = 30
_ROOT_ROUNDS = 4
_RETRIES = 10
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
    return incumbent.merge(solve_mip(search.site.keeping(promising).as_problem(), progress))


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
        heap, stalled = [root], False
        for _ in range(self.progress.settings.node_limit // 2):
            node = heap[0]
            if node.bound >= self._sufficient_bound() or self.progress.out_of_time():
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
