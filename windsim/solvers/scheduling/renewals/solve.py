"""Solve APMI: shortest paths, then prices for labour, then a MIP on the arcs that are left."""

from typing import NamedTuple

import numpy as np

from windsim.arrays import Flags, Floats
from windsim.solvers.scheduling.backends import begin, solve_program, solve_relaxation
from windsim.solvers.scheduling.effort import ROUNDING, Effort, Settings, SolverError
from windsim.solvers.scheduling.renewals.flow import Arcs, Flow
from windsim.solvers.scheduling.renewals.network import Network, Schedules
from windsim.solvers.scheduling.renewals.problem import RenewalPlan, RenewalProblem

_ROUNDS = 60
_PRICED_ARCS = 20
"""How many arcs for each unit join the linear programme in a round."""
_WHOLE_ARCS = 8
"""How many arcs for each unit the first integer programme gets."""


class _Draft(NamedTuple):
    """The best plan so far, which costs inf if there is none, and a bound on every plan."""

    schedules: Schedules
    cost: float
    bound: float


def solve_renewals(problem: RenewalProblem, settings: Settings | None = None) -> RenewalPlan:
    """The cheapest plan, to within the gap. Raises `SolverError` if there is none to give."""
    effort = begin(settings)
    network = problem.network
    if np.isinf(best := network.unpriced.best).any():
        raise SolverError(f"infeasible: unit {best.argmax()} has no allowed schedule")
    if effort.settings.solver == "auto":
        draft = _auto(network, effort)
    else:
        arcs = Arcs(network)
        draft = _solve_flow(arcs, np.isfinite(arcs.detours(network.unpriced)), effort)
    if draft.cost == np.inf:
        raise effort.failure(draft.bound)
    return RenewalPlan(draft.schedules, effort.record(draft.cost, draft.bound, problem.floor))


def _auto(network: Network, effort: Effort) -> _Draft:
    effort.use("paths")
    schedules = network.own_best()
    if network.fits(schedules):
        return _Draft(schedules, 0.0, 0.0)
    effort.use("prices")
    arcs = Arcs(network)
    draft, detour = _price_labour(arcs, effort)
    return _close_gap(arcs, draft, detour, effort)


def _price_labour(arcs: Arcs, effort: Effort) -> tuple[_Draft, Floats]:
    """Grow the linear programme by the arcs that look best at its own prices for labour."""
    network = arcs.network
    best = _Draft([], np.inf, 0.0)
    detour = tightest = arcs.detours(network.unpriced)
    overtime = 1 + 2 * float(detour[np.isfinite(detour)].max())
    chosen = np.zeros(detour.shape, dtype=bool)
    for _ in range(_ROUNDS):
        chosen |= detour <= _threshold(detour[~chosen], _PRICED_ARCS * arcs.units)
        flow = Flow(arcs, chosen, overtime)
        if (relaxed := solve_relaxation(flow.program)) is None:
            break
        values, wage = relaxed[0], np.zeros(arcs.periods)
        wage[flow.limited] = relaxed[1]
        paths = network.paths(wage)
        detour, bound = arcs.detours(paths), paths.bound - network.unpriced.bound
        if bound >= best.bound:
            best, tightest = best._replace(bound=bound), detour
        whole = np.rint(values).astype(np.int64)
        if not whole[len(flow.steps) :].any() and flow.program.allows(whole):
            best = _better(best, _drafted(flow.schedules(whole), network, 0.0))
        settled = float(flow.program.cost @ values) * (1 - effort.gap / 4 - ROUNDING) - ROUNDING
        if best.bound >= min(settled, effort.enough(best.cost)) or effort.out_of_time():
            break
    return best, tightest


def _close_gap(arcs: Arcs, draft: _Draft, detour: Floats, effort: Effort) -> _Draft:
    """Solve on the arcs of least detour, and widen the choice until the rest cannot matter."""
    priced, size = draft.bound, _WHOLE_ARCS * arcs.units
    while draft.bound < effort.enough(draft.cost) and not effort.out_of_time():
        useful = effort.enough(draft.cost) - priced
        chosen = detour <= min(_threshold(detour, size), useful + ROUNDING)
        beyond = priced + detour[~chosen].min(initial=np.inf)
        found = _solve_flow(arcs, chosen, effort)
        draft = _better(draft, found._replace(bound=min(found.bound, beyond)))
        if beyond >= effort.enough(draft.cost):
            break
        size = 4 * max(size, int(chosen.sum()))
    return draft


def _threshold(detour: Floats, count: int) -> float:
    """The detour that admits this many arcs and all their ties, or all that are allowed."""
    allowed = detour[np.isfinite(detour)]
    if not len(allowed):
        return 0.0
    rank = min(count, len(allowed) - 1)
    return float(np.partition(allowed, rank)[rank]) + ROUNDING


def _solve_flow(arcs: Arcs, chosen: Flags, effort: Effort) -> _Draft:
    flow = Flow(arcs, chosen)
    values, bound = solve_program(flow.program, effort)
    if values is None:
        return _Draft([], np.inf, bound)
    return _drafted(flow.schedules(values), arcs.network, bound)


def _drafted(schedules: Schedules, network: Network, bound: float) -> _Draft:
    return _Draft(schedules, network.price(schedules) - network.unpriced.bound, bound)


def _better(draft: _Draft, other: _Draft) -> _Draft:
    best = other if other.cost < draft.cost else draft
    return best._replace(bound=max(draft.bound, other.bound))
