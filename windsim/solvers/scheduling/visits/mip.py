"""AOMO as an integer programme."""

import numpy as np

from windsim.arrays import Floats, Ints
from windsim.solvers.scheduling.backends import solve_program, solve_relaxation
from windsim.solvers.scheduling.program import IntegerProgram, numbered
from windsim.solvers.scheduling.progress import SolveProgress
from windsim.solvers.scheduling.visits.problem import (
    LATER,
    SAME_PERIOD,
    Incumbent,
    VisitProblem,
    no_incumbent,
)


def solve_mip(problem: VisitProblem, progress: SolveProgress) -> Incumbent:
    """Constraints 5 to 12, on binary job (z and v), stop and visit (x) variables."""
    program, doing = _programme(problem, tighten=progress.settings.solver == "auto")
    values, bound = solve_program(program, progress)
    if values is None:
        return no_incumbent(len(problem.later), bound)
    job, period = np.nonzero(np.isfinite(problem.open_cost))
    plan, done = np.full(len(problem.later), LATER), values[doing] > 0
    plan[job[done]] = period[done]
    return Incumbent(plan, problem.cost_of(plan), bound)


def relaxed_jobs(problem: VisitProblem) -> Floats:
    """(N, T): the share of each job that the linear relaxation does in each period."""
    program, doing = _programme(problem, tighten=False)
    shares = np.zeros(problem.cost.shape)
    if len(doing) and (relaxed := solve_relaxation(program)):
        shares[np.isfinite(problem.open_cost)] = relaxed[0][doing]
    return shares


def _programme(problem: VisitProblem, *, tighten: bool) -> tuple[IntegerProgram, Ints]:
    """The programme, and its variable for each finite entry of `open_cost`."""
    program = IntegerProgram()
    job, period = np.nonzero(np.isfinite(problem.open_cost))
    doing = program.variables(problem.cost[job, period])
    once = program.rows(np.ones(len(problem.later)), equal=True)
    can_wait = np.isfinite(problem.later)
    program.add(once[job], doing)
    program.add(once[can_wait], program.variables(problem.later[can_wait]))
    _add_stops(program, problem, doing, (problem.turbine[job], period))
    visit = _add_visits(program, problem, doing, (problem.job_site[job], period), tighten)
    if problem.travel is not None:
        _add_crew(program, visit, problem.travel)
    return program, doing


def _add_stops(
    program: IntegerProgram, problem: VisitProblem, doing: Ints, at: tuple[Ints, Ints]
) -> None:
    charged = np.zeros(problem.stop_cost.shape, dtype=bool)
    charged[at] = problem.stop_cost[at] > 0
    program.require(doing, numbered(charged, program.variables(problem.stop_cost[charged]))[at])


def _add_visits(
    program: IntegerProgram,
    problem: VisitProblem,
    doing: Ints,
    at: tuple[Ints, Ints],
    tighten: bool,
) -> Ints:
    demand = np.zeros(problem.capacity.shape, dtype=np.int64)
    np.add.at(demand, at, 1)
    visit = numbered(demand > 0, program.variables(problem.visit_cost[demand > 0]))
    program.require(doing, visit[at])
    crowded = demand > problem.capacity
    capacity = problem.capacity[crowded]
    rows = program.rows(np.zeros_like(capacity) if tighten else capacity)
    program.add(numbered(crowded, rows)[at], doing)
    if tighten:
        # Half a visit then brings half its capacity, which raises the relaxation's bound.
        program.add(rows, visit[crowded], -capacity)
    return visit


def _add_crew(program: IntegerProgram, visit: Ints, travel: Ints) -> None:
    if (travel == SAME_PERIOD).any():
        _add_clashes(program, visit, travel)
        return
    periods = visit.shape[1]
    one_place = program.rows(np.ones(periods))
    for site in visit:
        program.add(one_place, site)
    for origin, site in enumerate(visit):
        for lag in range(1, min(travel[origin].max() + 1, periods)):
            # The crew is at one site at most, so one row covers all that are out of reach.
            rows = program.rows(np.ones(periods - lag))
            program.add(rows, site[:-lag])
            for too_far in visit[travel[origin] >= lag]:
                program.add(rows, too_far[lag:])


def _add_clashes(program: IntegerProgram, visit: Ints, travel: Ints) -> None:
    """Where a crew can be at several sites in a period, each pair of visits needs its own row."""
    periods = visit.shape[1]
    for (origin, target), lost in np.ndenumerate(travel):
        for lag in range(int(origin >= target), min(lost + 1, periods)):
            rows = program.rows(np.ones(periods - lag))
            program.add(rows, visit[origin, : periods - lag])
            program.add(rows, visit[target, lag:])
