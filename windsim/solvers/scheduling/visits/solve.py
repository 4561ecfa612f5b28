"""Solve AOMO."""

from dataclasses import replace

import numpy as np

from windsim.arrays import frozen
from windsim.solvers.scheduling.backends import begin
from windsim.solvers.scheduling.effort import Effort, Settings, SolverError
from windsim.solvers.scheduling.visits.crew import Sites, solve_crew
from windsim.solvers.scheduling.visits.model import solve_model
from windsim.solvers.scheduling.visits.problem import Draft, Plan, VisitProblem


def solve_visits(problem: VisitProblem, settings: Settings | None = None) -> Plan:
    """The cheapest plan, to within the gap. Raises `SolverError` if there is none to give."""
    effort = begin(settings)
    cheapest = problem.cheapest
    if np.isinf(cheapest).any():
        raise SolverError(
            f"infeasible: job {cheapest.argmax()} cannot wait, and has no open period"
        )
    # Measured from the floor, every solver's own relative gap is the one that was asked for.
    excess = replace(
        problem, cost=problem.open_cost - cheapest[:, None], later=problem.later - cheapest
    )
    draft = (_auto if effort.settings.solver == "auto" else solve_model)(excess, effort)
    if draft.cost == np.inf:
        raise effort.failure(draft.bound)
    return Plan(frozen(draft.period), effort.record(draft.cost, draft.bound, problem.floor))


def _auto(problem: VisitProblem, effort: Effort) -> Draft:
    sites, travel = Sites(problem, effort), problem.travel
    if travel is None or not problem.shares_crew:
        return sites.plan(np.zeros(problem.capacity.shape, dtype=bool))
    return solve_crew(sites, travel)
