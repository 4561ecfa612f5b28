"""Which jobs to do in which period, when jobs share stops and visits."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from windsim.arrays import Flags, Floats, Ints
from windsim.solvers.scheduling.checks import checked, table_shape
from windsim.solvers.scheduling.progress import SolveReport

LATER = -1
"""The period of a job that is left out of the horizon."""

SAME_PERIOD = -1
"""The travel between two sites that one crew can both visit in a period."""


@dataclass(frozen=True, eq=False)
class VisitProblem:
    """The choice of a period for each of N jobs, on K turbines at L sites over T periods.

    It is the paper's equation 4 as a cost to minimise: each job's own cost, plus a stop for each
    turbine and period with work, plus a visit for each site and period with work.
    """

    cost: Floats
    """(N, T): the cost of doing a job in a period; inf where that is not allowed."""
    later: Floats
    """(N,): the cost of leaving a job out; inf if it must be done."""
    turbine: Ints
    """(N,): each job's turbine."""
    site: Ints
    """(K,): each turbine's site."""
    stop_cost: Floats
    """(K, T): paid once for a turbine and period in which any of its jobs is done."""
    visit_cost: Floats
    """(L, T): paid once for a site and period in which any job is done."""
    capacity: Floats
    """(L, T): the most jobs in a period; 0 in a storm, inf for no limit."""
    travel: Ints | None = None
    """(L, L): periods that the one crew loses between two sites. None: a crew for each site."""

    def __post_init__(self) -> None:
        jobs, periods = table_shape("cost", self.cost)
        sites, turbines = table_shape("visit_cost", self.visit_cost)[0], np.size(self.site)
        arrays = {
            "cost": checked("cost", self.cost, (jobs, periods), "option"),
            "later": checked("later", self.later, (jobs,), "option"),
            "turbine": checked("turbine", self.turbine, (jobs,), "count", turbines),
            "site": checked("site", self.site, (turbines,), "count", sites),
            "stop_cost": checked("stop_cost", self.stop_cost, (turbines, periods), "charge"),
            "visit_cost": checked("visit_cost", self.visit_cost, (sites, periods), "charge"),
            "capacity": checked("capacity", self.capacity, (sites, periods), "limit"),
        }
        if self.travel is not None:
            is_near = np.equal(self.travel, SAME_PERIOD)
            lost = checked("travel", np.where(is_near, 0, self.travel), (sites, sites), "count")
            arrays["travel"] = np.where(is_near & is_near.T, SAME_PERIOD, lost)
        vars(self).update(arrays)

    @property
    def shares_crew(self) -> bool:
        """Whether one visit can rule out another."""
        return self.travel is not None and (len(self.travel) > 1 or bool(self.travel.any()))

    @cached_property
    def job_site(self) -> Ints:
        return self.site[self.turbine]

    @cached_property
    def open_cost(self) -> Floats:
        """`cost`, made infinite where the job's site is closed."""
        return np.where((self.capacity > 0)[self.job_site], self.cost, np.inf)

    @cached_property
    def cheapest(self) -> Floats:
        """Each job's own cheapest option, before stops and visits."""
        cheapest: Floats = np.minimum(self.open_cost.min(axis=1), self.later)
        return cheapest

    @property
    def floor(self) -> float:
        """The cost that no decision can avoid."""
        return float(self.cheapest.sum())

    def visits(self, period: Ints) -> Flags:
        """(L, T): where and when a plan needs the crew."""
        visited = np.zeros(self.visit_cost.shape, dtype=bool)
        visited[self.job_site[period != LATER], period[period != LATER]] = True
        return visited

    def cost_of(self, period: Ints) -> float:
        """The cost of a plan."""
        done = period != LATER
        stopped = np.zeros(self.stop_cost.shape, dtype=bool)
        stopped[self.turbine[done], period[done]] = True
        shared = self.stop_cost[stopped].sum() + self.visit_cost[self.visits(period)].sum()
        return float(self.cost[done, period[done]].sum() + self.later[~done].sum() + shared)


@dataclass(frozen=True, eq=False)
class VisitPlan:
    """A solved `VisitProblem`: the period of each job, or `LATER`."""

    period: Ints
    solve: SolveReport


class Incumbent(NamedTuple):
    """The best plan so far, which costs inf if there is none, and a bound on every plan."""

    period: Ints
    cost: float
    bound: float

    def merge(self, other: "Incumbent") -> "Incumbent":
        """The cheaper plan and the stronger bound."""
        best = other if other.cost < self.cost else self
        return Incumbent(best.period, best.cost, min(max(self.bound, other.bound), best.cost))


def no_incumbent(jobs: int, bound: float = 0.0) -> Incumbent:
    return Incumbent(np.full(jobs, LATER), np.inf, bound)
