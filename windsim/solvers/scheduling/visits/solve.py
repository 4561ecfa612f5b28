"""Solve AOMO."""

from dataclasses import replace

import numpy as np

from windsim.arrays import frozen
from windsim.solvers.scheduling.backends import begin
from windsim.solvers.scheduling.progress import Settings, SolveProgress, SolverError
from windsim.solvers.scheduling.visits.crew import SitePlanner, solve_crew
from windsim.solvers.scheduling.visits.mip import solve_mip
from windsim.solvers.scheduling.visits.problem import Incumbent, VisitPlan, VisitProblem


def solve_visits(problem: VisitProblem, settings: Settings | None = None) -> VisitPlan:
    """The cheapest plan, to within the gap. Raises `SolverError` if there is none to give."""
    progress = begin(settings)
    cheapest = problem.cheapest
    if np.isinf(cheapest).any():
        raise SolverError(
            f"infeasible: job {cheapest.argmax()} cannot wait, and has no open period"
        )
    # Measured from the floor, every solver's own relative gap is the one that was asked for.
    excess = replace(
        problem, cost=problem.open_cost - cheapest[:, None], later=problem.later - cheapest
    )
    incumbent = (_auto if progress.settings.solver == "auto" else solve_mip)(excess, progress)
    if incumbent.cost == np.inf:
        raise progress.failure(incumbent.bound)
    return VisitPlan(
        frozen(incumbent.period), progress.record(incumbent.cost, incumbent.bound, problem.floor)
    )


def _auto(problem: VisitProblem, progress: SolveProgress) -> Incumbent:
    sites, travel = SitePlanner(problem, progress), problem.travel
    if travel is None or not problem.shares_crew:
        return sites.plan(np.zeros(problem.capacity.shape, dtype=bool))
    return solve_crew(sites, travel)
