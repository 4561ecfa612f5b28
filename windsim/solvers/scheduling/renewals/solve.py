"""Solve APMI: shortest paths, then column generation, then a MIP on the arcs that are left."""

from typing import NamedTuple

import numpy as np

from windsim.arrays import Flags, Floats
from windsim.solvers.scheduling.backends import begin, solve_program, solve_relaxation
from windsim.solvers.scheduling.progress import (
    ROUNDING,
    WORK_OF_AN_LP_VARIABLE,
    Settings,
    SolveProgress,
    SolverError,
)
from windsim.solvers.scheduling.renewals.flow import Arcs, Flow
from windsim.solvers.scheduling.renewals.network import RenewalNetwork, Schedules
from windsim.solvers.scheduling.renewals.problem import RenewalPlan, RenewalProblem

_ROUNDS = 60
_ARCS_PER_ROUND = 20
"""How many arcs for each unit join the linear programme in a round."""
_WHOLE_ARCS = 8
"""How many arcs for each unit the first integer programme gets."""


class _RenewalIncumbent(NamedTuple):
    """The best plan so far, which costs inf if there is none, and a bound on every plan."""

    schedules: Schedules
    cost: float
    bound: float


def solve_renewals(problem: RenewalProblem, settings: Settings | None = None) -> RenewalPlan:
    """The cheapest plan, to within the gap. Raises `SolverError` if there is none to give."""
    progress = begin(settings)
    network = problem.network
    if np.isinf(best := network.unlimited.best).any():
        raise SolverError(f"infeasible: unit {best.argmax()} has no allowed schedule")
    if progress.settings.solver == "auto":
        incumbent = _auto(network, progress)
    else:
        arcs = Arcs(network)
        incumbent = _solve_flow(arcs, np.isfinite(arcs.reduced_costs(network.unlimited)), progress)
    if incumbent.cost == np.inf:
        raise progress.failure(incumbent.bound)
    return RenewalPlan(
        incumbent.schedules, progress.record(incumbent.cost, incumbent.bound, problem.floor)
    )


def _auto(network: RenewalNetwork, progress: SolveProgress) -> _RenewalIncumbent:
    progress.use("paths")
    schedules = network.own_best()
    if network.fits(schedules):
        return _RenewalIncumbent(schedules, 0.0, 0.0)
    progress.use("prices")
    arcs = Arcs(network)
    incumbent, reduced_cost = _generate_columns(arcs, progress)
    return _close_gap(arcs, incumbent, reduced_cost, progress)


def _generate_columns(arcs: Arcs, progress: SolveProgress) -> tuple[_RenewalIncumbent, Floats]:
    """Grows the linear programme by the arcs of least reduced cost at its own labour duals."""
    network = arcs.network
    best = _RenewalIncumbent([], np.inf, 0.0)
    reduced_cost = tightest = arcs.reduced_costs(network.unlimited)
    overtime = 1 + 2 * float(reduced_cost[np.isfinite(reduced_cost)].max())
    chosen = np.zeros(reduced_cost.shape, dtype=bool)
    for _ in range(_ROUNDS):
        chosen |= reduced_cost <= _threshold(reduced_cost[~chosen], _ARCS_PER_ROUND * arcs.units)
        flow = Flow(arcs, chosen, overtime)
        if (relaxed := solve_relaxation(flow.program)) is None:
            break
        values, labour_dual = relaxed[0], np.zeros(arcs.periods)
        labour_dual[flow.limited] = relaxed[1]
        paths = network.paths(labour_dual)
        reduced_cost, bound = arcs.reduced_costs(paths), paths.bound - network.unlimited.bound
        if bound >= best.bound:
            best, tightest = best._replace(bound=bound), reduced_cost
        whole = np.rint(values).astype(np.int64)
        if not whole[len(flow.steps) :].any() and flow.program.allows(whole):
            best = _better(best, _incumbent_of(flow.schedules(whole), network, 0.0))
        settled = float(flow.program.cost @ values) * (1 - progress.gap / 4 - ROUNDING) - ROUNDING
        progress.work += WORK_OF_AN_LP_VARIABLE * len(values)
        is_proven = best.bound >= min(settled, progress.sufficient_bound(best.cost))
        if is_proven or progress.must_stop(best.cost):
            break
    return best, tightest


def _close_gap(
    arcs: Arcs, incumbent: _RenewalIncumbent, reduced_cost: Floats, progress: SolveProgress
) -> _RenewalIncumbent:
    """Solves on the arcs of least reduced cost, and adds more until the rest cannot matter."""
    dual_bound, size = incumbent.bound, _WHOLE_ARCS * arcs.units
    while incumbent.bound < progress.sufficient_bound(incumbent.cost):
        useful = progress.sufficient_bound(incumbent.cost) - dual_bound
        chosen = reduced_cost <= min(_threshold(reduced_cost, size), useful + ROUNDING)
        if not progress.may_solve_mip(incumbent.cost, int(chosen.sum())):
            break
        beyond = dual_bound + reduced_cost[~chosen].min(initial=np.inf)
        found = _solve_flow(arcs, chosen, progress)
        incumbent = _better(incumbent, found._replace(bound=min(found.bound, beyond)))
        if beyond >= progress.sufficient_bound(incumbent.cost):
            break
        size = 4 * max(size, int(chosen.sum()))
    return incumbent


def _threshold(reduced_cost: Floats, count: int) -> float:
    """The reduced cost that admits this many arcs and all their ties, or all that are allowed."""
    allowed = reduced_cost[np.isfinite(reduced_cost)]
    if not len(allowed):
        return 0.0
    rank = min(count, len(allowed) - 1)
    return float(np.partition(allowed, rank)[rank]) + ROUNDING


def _solve_flow(arcs: Arcs, chosen: Flags, progress: SolveProgress) -> _RenewalIncumbent:
    flow = Flow(arcs, chosen)
    values, bound = solve_program(flow.program, progress)
    if values is None:
        return _RenewalIncumbent([], np.inf, bound)
    return _incumbent_of(flow.schedules(values), arcs.network, bound)


def _incumbent_of(schedules: Schedules, network: RenewalNetwork, bound: float) -> _RenewalIncumbent:
    return _RenewalIncumbent(schedules, network.cost_of(schedules) - network.unlimited.bound, bound)


def _better(incumbent: _RenewalIncumbent, other: _RenewalIncumbent) -> _RenewalIncumbent:
    best = other if other.cost < incumbent.cost else incumbent
    return best._replace(bound=max(incumbent.bound, other.bound))
