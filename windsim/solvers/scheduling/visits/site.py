"""One site's share of the problem, stripped of options that no best plan needs."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from windsim.arrays import Flags, Floats, Ints
from windsim.solvers.scheduling.visits.problem import LATER, VisitProblem


@dataclass(frozen=True, eq=False)
class SiteProblem:
    """One site's share of a `VisitProblem`, with arrays by period and then by job.

    A job that is alone on its turbine has the stop in its own cost.
    """

    cost: Floats
    """(T, N)"""
    later: Floats
    visit_cost: Floats
    capacity: Ints
    shared_stop: Ints
    """(S,): the first S jobs share their turbines' stops, which are numbered here in rising order.
    """
    stop_cost: Floats
    """(T, shared stops)"""

    @cached_property
    def stop_starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.shared_stop, prepend=-1))

    @cached_property
    def stop_sizes(self) -> Ints:
        return np.bincount(self.shared_stop)

    @cached_property
    def even_cost(self) -> Floats:
        """`cost` with each stop split evenly among the turbine's jobs: never too high."""
        cost = self.cost.copy()
        cost[:, : len(self.shared_stop)] += (self.stop_cost / self.stop_sizes)[:, self.shared_stop]
        return cost

    @cached_property
    def cost_ceiling(self) -> float:
        """More than any plan costs."""
        options = np.vstack([self.cost, self.later])
        jobs = options.max(axis=0, where=np.isfinite(options), initial=0).sum()
        return float(1 + jobs + self.visit_cost.sum() + self.stop_cost.sum())

    def cost_of(self, period: Ints) -> float:
        """The cost of a plan."""
        done = period != LATER
        total = self.cost[period[done], done].sum() + self.later[~done].sum()
        total += self.visit_cost[np.unique(period[done])].sum()
        sharing = np.flatnonzero(done[: len(self.shared_stop)])
        stopped = np.zeros(self.stop_cost.shape, dtype=bool)
        stopped[period[sharing], self.shared_stop[sharing]] = True
        return float(total + self.stop_cost[stopped].sum())

    def keeping(self, options: Flags) -> "SiteProblem":
        """The same problem with only these (T, N) options allowed."""
        return replace(self, cost=np.where(options, self.cost, np.inf))

    def as_problem(self) -> VisitProblem:
        periods, stops = self.stop_cost.shape
        turbine = np.full(len(self.later), stops)
        turbine[: len(self.shared_stop)] = self.shared_stop
        return VisitProblem(
            cost=self.cost.T,
            later=self.later,
            turbine=turbine,
            site=np.zeros(stops + 1, dtype=np.int64),
            stop_cost=np.vstack([self.stop_cost.T, np.zeros(periods)]),
            visit_cost=self.visit_cost[None],
            capacity=self.capacity[None].astype(float),
        )


def worthwhile(problem: VisitProblem) -> Flags:
    """(N, T): where a job beats waiting, and its turbine's jobs together can pay for the stop."""
    cost, later = problem.open_cost, problem.later[:, None]
    better = cost < later
    saving = np.subtract(later, cost, out=np.zeros(cost.shape), where=better)
    turbines, periods = problem.stop_cost.shape
    cell = problem.turbine[:, None] * periods + np.arange(periods)
    together = np.bincount(cell.ravel(), saving.ravel(), turbines * periods)
    return better & (together.reshape(turbines, periods) > problem.stop_cost)[problem.turbine]


def site_of(problem: VisitProblem, site: int, options: Flags) -> tuple[SiteProblem, Ints]:
    """The site's jobs that have an option, and their numbers in the whole problem."""
    jobs = np.flatnonzero((problem.job_site == site) & options.any(axis=1))
    count = np.bincount(problem.turbine[jobs], minlength=len(problem.site))
    shared = (count > 1) & problem.stop_cost.any(axis=1)
    jobs = jobs[np.lexsort((problem.turbine[jobs], ~shared[problem.turbine[jobs]]))]
    turbine = problem.turbine[jobs]
    alone = ~shared[turbine]
    cost = np.where(options[jobs], problem.cost[jobs], np.inf)
    cost[alone] += problem.stop_cost[turbine[alone]]
    reduced = SiteProblem(
        cost=np.ascontiguousarray(cost.T),
        later=problem.later[jobs],
        visit_cost=problem.visit_cost[site],
        capacity=np.minimum(problem.capacity[site], len(jobs)).astype(np.int64),
        shared_stop=(np.cumsum(shared) - 1)[turbine[~alone]],
        stop_cost=np.ascontiguousarray(problem.stop_cost[shared].T),
    )
    return reduced, jobs
