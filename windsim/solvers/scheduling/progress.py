"""When a solve may stop, how far it has got, and the report of what it proved."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, get_args

from windsim.errors import InputError, nearest

Solver = Literal["auto", "cbc", "highs"]
Status = Literal["optimal", "within_gap", "node_limit", "work_limit", "time_limit"]

ROUNDING = 1e-6
"""Costs this close, as a share or in money, count as equal."""
WORK_OF_AN_LP_VARIABLE, _WORK_OF_A_MIP_VARIABLE = 500, 10_000
"""In options costed. They are rules of thumb, from timings."""


class SolverError(RuntimeError):
    """There is no plan to return: none exists, or the solver found none."""


@dataclass(frozen=True)
class Settings:
    """Which solver to use, and when it may stop."""

    solver: Solver = "auto"
    gap: float = 0.005
    """Stop once the plan is proven this close to the best, as a share of its cost above floor."""
    node_limit: int = 1000
    """The most nodes in any one branch-and-bound search."""
    time_limit: float | None = None
    """Seconds on the clock. A solve that this cuts short depends on the machine's speed."""
    work_limit: float = math.inf
    """For `auto`: how many options, each a job in a period, it may cost, counting every repeat."""

    def __post_init__(self) -> None:
        if self.solver not in get_args(Solver):
            hint = nearest(self.solver, get_args(Solver))
            raise InputError(f"unknown solver {self.solver!r}; {hint}")
        if not 0 <= self.gap < 1:
            raise InputError(f"gap must be at least 0 and below 1, not {self.gap}")
        if self.node_limit < 1:
            raise InputError(f"node_limit must be at least 1, not {self.node_limit}")
        if self.time_limit is not None and not self.time_limit > 0:
            raise InputError(f"time_limit must be above 0, not {self.time_limit}")


@dataclass(frozen=True)
class SolveReport:
    """How a plan was found, and how good it is proven to be. No plan costs less than `bound`."""

    method: str
    status: Status
    objective: float
    bound: float
    gap: float
    """(objective − bound) / (objective − the problem's floor)."""
    seconds: float


@dataclass
class SolveProgress:
    """The state of one solve under way: its clock, its target gap, and the methods used.

    Every cost that it is shown is measured from the problem's floor.
    """

    settings: Settings
    gap: float
    began: float = field(default_factory=time.perf_counter)
    methods: list[str] = field(default_factory=list)
    timed_out: bool = False
    work: float = 0.0
    is_rationed: bool = False
    """Whether `work_limit` has kept it from a step."""

    def use(self, method: str) -> None:
        """Notes a method, for the report."""
        if method not in self.methods:
            self.methods.append(method)

    @contextmanager
    def tightened(self, gap: float) -> Iterator[None]:
        """Aim for no more than this gap, for a while."""
        before, self.gap = self.gap, min(self.gap, gap)
        try:
            yield
        finally:
            self.gap = before

    def seconds_left(self) -> float:
        limit = self.settings.time_limit or math.inf
        return max(limit - (time.perf_counter() - self.began), 0.0)

    def out_of_time(self) -> bool:
        self.timed_out |= not self.seconds_left()
        return self.timed_out

    def must_stop(self, cost: float, next_work: float = 0.0) -> bool:
        """Whether the limits forbid a step of this much work, when the best plan has this cost.

        Work is limited only once there is a plan, since a poor one is better than none.
        """
        is_over = cost < math.inf and self.work + next_work > self.settings.work_limit
        self.is_rationed |= is_over
        return is_over or self.out_of_time()

    def may_solve_mip(self, cost: float, variables: int) -> bool:
        """Whether a MIP of this size is within the limits. If so, its work is counted.

        A general solver cannot be stopped by work within its first node, which takes most of its
        time. So the work is reckoned beforehand, by a rule of thumb.
        """
        work = _WORK_OF_A_MIP_VARIABLE * variables
        if self.must_stop(cost, work):
            return False
        self.work += work
        return True

    def sufficient_bound(self, cost: float) -> float:
        """The bound that proves a plan of this cost good enough."""
        return cost * (1 - max(self.gap, ROUNDING / 2)) - ROUNDING / 2

    def failure(self, bound: float) -> SolverError:
        """Why a search that proved this bound has no plan."""
        if bound == math.inf:
            return SolverError("infeasible: work that cannot wait does not fit in the horizon")
        limit = "time_limit" if self.timed_out else "node_limit"
        return SolverError(f"no plan was found within {limit}; raise it")

    def record(self, cost: float, bound: float, floor: float) -> SolveReport:
        cost = max(cost, 0.0)
        bound = min(max(bound, 0.0), cost)
        gap = (cost - bound) / cost if cost - bound > ROUNDING else 0.0
        status: Status = "work_limit" if self.is_rationed else "node_limit"
        if self.timed_out:
            status = "time_limit"
        elif gap <= ROUNDING:
            status = "optimal"
        elif gap <= self.settings.gap + 10 * ROUNDING:
            status = "within_gap"
        seconds = time.perf_counter() - self.began
        method = "+".join(self.methods) or "presolve"
        return SolveReport(method, status, floor + cost, floor + bound, gap, seconds)
