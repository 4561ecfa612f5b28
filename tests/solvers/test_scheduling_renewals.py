"""APMI's solvers against brute force, each other, and cases worked by hand."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scheduling_cases import SOLVERS, fleet, small_renewals
from scheduling_checks import BrokenRule, best_renewal_cost, renewal_plan_cost
from scheduling_optimum import check_against_optimum

from windsim.solvers.scheduling import RenewalProblem, Settings, SolverError, solve_renewals

INF = math.inf


def every_third_period(units, labour=INF, **changes):
    """Seven periods, in which a unit is due at once and then after every three."""
    problem = RenewalProblem(
        first=np.tile([1, 2, 3, INF, INF, INF, INF], (units, 1)),
        later=np.full(units, INF),
        again=np.tile([INF, INF, INF, 1, INF, INF, INF], (units, 1)),
        last=np.tile([INF, INF, INF, INF, 0, 0, 0], (units, 1)),
        extra=np.zeros((units, 7)),
        duration=np.ones(units),
        labour=np.full(7, labour),
    )
    return replace(problem, **changes)


def solved(problem, **settings):
    plan = solve_renewals(problem, Settings(**settings))
    assert renewal_plan_cost(problem, plan.periods) == pytest.approx(plan.solve.objective)
    assert problem.floor <= plan.solve.bound <= plan.solve.objective
    return plan


@cache
def optimum(seed):
    return best_renewal_cost(small_renewals(seed))


@pytest.mark.parametrize("stride", [5, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("gap", [0, 0.2])
def test_small_problems_match_brute_force(solver, gap, stride):
    for seed in range(0, 60 if solver == "auto" else 20, stride):
        check_against_optimum(solved, small_renewals(seed), optimum(seed), solver, gap)


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["apmi", "periodic"])
def test_auto_brackets_cbc_on_the_papers_fleet(policy):
    problem = fleet(0, labour=3, duration=3, policy=policy)
    best, auto = solved(problem, solver="cbc", gap=0).solve, solved(problem).solve
    assert best.objective > problem.floor
    assert auto.gap <= 0.005
    assert auto.bound - 1e-3 <= best.objective <= auto.objective + 1e-3


def test_slack_labour_needs_only_shortest_paths():
    solve = solved(fleet(0, units=400, labour=INF, kinds=4)).solve
    assert (solve.method, solve.status) == ("paths", "optimal")


@pytest.mark.parametrize("solver", SOLVERS)
class TestByHand:
    def test_units_take_turns_for_labour(self, solver):
        plan = solved(every_third_period(3, labour=1), solver=solver)
        assert sorted(plan.periods) == [[0, 3, 6], [1, 4], [2, 5]]
        assert plan.solve.objective == 10

    def test_negative_costs_bring_more_maintenance(self, solver):
        plan = solved(every_third_period(1, extra=np.full((1, 7), -5)), solver=solver)
        assert (plan.periods, plan.solve.objective) == ([[0, 3, 6]], -12)

    @pytest.mark.parametrize(("labour", "later"), [(0, 99), (INF, 1)])
    def test_no_labour_or_nothing_due_means_no_work(self, solver, labour, later):
        plan = solved(every_third_period(1, labour, later=[later]), solver=solver)
        assert (plan.periods, plan.solve.objective) == ([[]], later)

    def test_no_units(self, solver):
        plan = solved(every_third_period(0), solver=solver)
        assert (plan.periods, plan.solve.objective) == ([], 0)

    @pytest.mark.parametrize(("units", "labour"), [(1, 0), (4, 1)])
    def test_work_that_cannot_wait_or_fit_is_an_error(self, solver, units, labour):
        with pytest.raises(SolverError, match="infeasible"):
            solved(every_third_period(units, labour), solver=solver)


def test_a_maintenance_must_take_time():
    with pytest.raises(ValueError, match="duration"):
        every_third_period(1, duration=[0])


def test_the_checker_catches_too_little_labour():
    with pytest.raises(BrokenRule, match="labour"):
        renewal_plan_cost(every_third_period(2, 1, duration=[2, 2]), [[1, 4], [2, 5]])
