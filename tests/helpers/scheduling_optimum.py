"""Holds a scheduling solver to a known optimum."""

import math

import pytest

from windsim.solvers.scheduling import SolverError


def check_against_optimum(solved, problem, optimum, solver, gap):
    """The solver proves its gap with a true bound, or refuses a problem that has no plan."""
    if optimum == math.inf:
        with pytest.raises(SolverError, match="infeasible"):
            solved(problem, solver=solver, gap=gap)
        return
    solve = solved(problem, solver=solver, gap=gap).solve
    assert solve.status in ("optimal", "within_gap")
    assert solve.bound <= optimum + 1e-4
    assert solve.objective - solve.bound <= gap * (solve.objective - problem.floor) + 1e-3
