"""One site's plan: the shortest path, then branch and bound on prices, then a reduced MIP."""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from windsim.arrays import Flags, Floats
from windsim.solvers.scheduling.effort import ROUNDING, Effort
from windsim.solvers.scheduling.visits.assign import assign, clearing_offer, fill, relocate
from windsim.solvers.scheduling.visits.line import solve_line
from windsim.solvers.scheduling.visits.model import solve_model
from windsim.solvers.scheduling.visits.prices import Market, Priced, Quota
from windsim.solvers.scheduling.visits.problem import LATER, Draft
from windsim.solvers.scheduling.visits.site import Site

_STEPS = 30
_ROOT_ROUNDS = 4
_RETRIES = 10
_EASY_SHARE = 0.2
"""With room to spare and no shared stops, precision is cheap, so the gap is cut to this share."""


def solve_site(site: Site, effort: Effort) -> Draft:
    if not len(site.later):
        return Draft(np.empty(0, dtype=np.int64), 0.0, 0.0)
    if not (site.visit_cost.any() or len(site.group)):
        # With nothing to share it is a transport problem, whose prices would only crawl towards it.
        effort.use("transport")
        draft = assign(site, np.ones(len(site.visit_cost), dtype=bool))
        return draft._replace(bound=draft.cost)
    draft, live = solve_line(site, effort)
    load = np.bincount(draft.period[draft.period != LATER], minlength=len(live))
    full = (load == site.capacity) & (load > 0) & (load < len(site.later))
    easy = not (len(site.group) or full.any())
    with effort.tightened(effort.settings.gap * _EASY_SHARE if easy else effort.gap):
        return _improve(site, draft, live, effort)


def _improve(site: Site, draft: Draft, live: Flags, effort: Effort) -> Draft:
    if draft.bound >= effort.enough(draft.cost) or effort.out_of_time():
        return draft
    effort.use("prices")
    search = _Search(site.keeping(live[:, None]), draft, effort)
    root = search.run()
    draft = search.draft
    if root is None or effort.out_of_time():
        return draft
    promising = root.bounds_by_option() <= draft.cost * (1 + ROUNDING) + ROUNDING
    return draft.merge(solve_model(search.site.keeping(promising).as_problem(), effort))


@dataclass(frozen=True, order=True)
class _Node:
    bound: float
    offer: Floats = field(compare=False)
    quotas: list[Quota] = field(compare=False)
    visiting: Floats = field(compare=False)
    retries: int = 0


class _Search:
    """Branches on how many visits come before a period.

    Forbidding one period would barely move the bound, because its neighbour does as well.
    """

    def __init__(self, site: Site, draft: Draft, effort: Effort) -> None:
        self.site, self.draft, self.effort = site, draft, effort
        self._market = Market(site)
        self._tried: set[bytes] = set()
        self._offers: dict[bytes, Floats] = {}

    def run(self) -> Priced | None:
        """Improve the draft. If branching stalls, return the prices found before it began."""
        root = self._explore(self._market.opening_offer(), [], self.draft.bound)
        for _ in range(_ROOT_ROUNDS):
            if root.bound < self._enough():
                root = self._explore(root.offer, [], root.bound)
        heap, stalled = [root], False
        for _ in range(self.effort.settings.node_limit // 2):
            node = heap[0]
            if node.bound >= self._enough() or self.effort.out_of_time():
                break
            if stalled := node.retries == _RETRIES:
                break
            heapq.heappop(heap)
            for child in self._children(node):
                heapq.heappush(heap, child)
        self.draft = self.draft.merge(self.draft._replace(bound=heap[0].bound))
        return self._market.price(root.offer, []) if stalled or self.draft.cost == np.inf else None

    def _enough(self) -> float:
        return min(self.effort.enough(self.draft.cost), self.site.out_of_reach)

    def _children(self, node: _Node) -> list[_Node]:
        """Two branches if the visits are in doubt, or else the same node with better prices."""
        offer, branches = node.offer, _split_total(node) or _split(node.visiting)
        settled = not branches
        if self._market.crowded.any():
            visited = _rounded(node.visiting)
            trials = self._market.leap(offer, self._clearing_offer(visited), node.quotas)
            offer = max(trials, key=lambda trial: trial.bound).offer
            rivals = [trial.visited for trial in trials if (trial.visited != visited).any()]
            if settled and rivals and node.retries:
                branches = _split(0.5 * visited + 0.5 * rivals[0])
        children = [
            self._explore(offer, sorted(node.quotas + added), node.bound)
            for added in [[quota] for quota in branches] or [[]]
        ]
        # Once the visits are settled, only shared stops can keep the bound short for good.
        if settled and (len(self.site.group) or not branches):
            return [replace(child, retries=node.retries + 1) for child in children]
        return children

    def _clearing_offer(self, visited: Flags) -> Floats:
        if (key := visited.tobytes()) not in self._offers:
            self._offers[key] = clearing_offer(self.site, visited)
        return self._offers[key]

    def _explore(self, offer: Floats, quotas: list[Quota], known: float) -> _Node:
        priced, visiting = self._market.ascend(
            offer, quotas, self.draft.cost, self._enough(), _STEPS
        )
        for visited in (_rounded(visiting), priced.visited):
            if priced.bound < self._enough():
                self._try(visited, priced)
        return _Node(max(priced.bound, known), priced.offer, quotas, visiting)

    def _try(self, visited: Flags, priced: Priced) -> None:
        promise = priced.offer.sum() + priced.balance[visited].sum()
        if promise >= self.draft.cost:
            return
        if len(self.site.group):
            self.draft = self.draft.merge(fill(self.site, visited, priced.shared_cost()[visited]))
        # Where jobs share stops, new prices may fill the same visits better.
        if len(self.site.group) or visited.tobytes() not in self._tried:
            self._tried.add(visited.tobytes())
            self.draft = self.draft.merge(
                self._polish(assign(self.site, visited, priced.crowding), priced)
            )

    def _polish(self, draft: Draft, priced: Priced) -> Draft:
        """Move the visits to suit their jobs, and the jobs to suit the visits, while that pays."""
        while priced.bound < self.effort.enough(draft.cost) and draft.cost < np.inf:
            visited = relocate(self.site, draft.period)
            if visited.tobytes() in self._tried:
                break
            self._tried.add(visited.tobytes())
            moved = assign(self.site, visited, priced.crowding)
            if moved.cost >= draft.cost:
                break
            draft = moved
        return draft


def _rounded(visiting: Floats) -> Flags:
    """Whole visits whose running count stays nearest to that of fractional ones."""
    return np.diff(np.floor(np.cumsum(visiting) + 0.5), prepend=0) > 0


def _split_total(node: _Node) -> list[Quota]:
    """Two quotas on the number of visits, unless it is already at its most.

    Even a whole number is split, because a sliver of a visit can hide in the average.
    """
    end, total = len(node.visiting), int(node.visiting.sum() + 0.02)
    if min((quota.most for quota in node.quotas if quota.end == end), default=end) <= total:
        return []
    return [Quota(end, 0, total), Quota(end, total + 1, end)]


def _split(visiting: Floats) -> list[Quota]:
    """Two quotas that part where the running count of visits is least settled, if anywhere."""
    running = np.cumsum(visiting)
    doubt = np.abs(running - np.rint(running))
    if doubt.max() < 0.05:
        return []
    end = int(doubt.argmax()) + 1
    fewer = int(running[end - 1])
    return [Quota(end, 0, fewer), Quota(end, fewer + 1, end)]
