"""AOMO's solvers against brute force, each other, and cases worked by hand."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scheduling_cases import SOLVERS, component_farm, farm, small_visits
from scheduling_checks import BrokenRule, best_visit_cost, visit_plan_cost
from scheduling_optimum import check_against_optimum
from scipy.optimize import linear_sum_assignment

from windsim.solvers.scheduling import LATER, Settings, SolverError, VisitProblem, solve_visits

INF = math.inf


def one_site(cost, later, visit=10.0, capacity=INF, **changes):
    jobs, periods = np.shape(cost)
    problem = VisitProblem(
        cost=cost,
        later=later,
        turbine=np.arange(jobs),
        site=np.zeros(jobs),
        stop_cost=np.zeros((jobs, periods)),
        visit_cost=np.full((1, periods), visit),
        capacity=np.full((1, periods), capacity),
    )
    return replace(problem, **changes)


def solved(problem, **settings):
    plan = solve_visits(problem, Settings(**settings))
    assert visit_plan_cost(problem, plan.period) == pytest.approx(plan.solve.objective)
    assert problem.floor <= plan.solve.bound <= plan.solve.objective
    return plan


@cache
def optimum(seed):
    return best_visit_cost(small_visits(seed))


@pytest.mark.parametrize("stride", [5, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("gap", [0, 0.2])
def test_small_problems_match_brute_force(solver, gap, stride):
    for seed in range(0, 100 if solver == "auto" else 25, stride):
        check_against_optimum(solved, small_visits(seed), optimum(seed), solver, gap)


@pytest.mark.slow_except("0")
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "build",
    [
        lambda seed: farm(seed, (30,), visit=4e3, periods=40),
        lambda seed: farm(seed, (14,), capacity=3, periods=14),
        lambda seed: farm(seed, (30,), policy="periodic", periods=40),
        lambda seed: farm(seed, (12, 6, 6), visit=4e3, periods=20),
        lambda seed: component_farm(seed, turbines=12, capacity=4, periods=8),
    ],
    ids=["slack", "binding", "periodic", "three sites", "components"],
)
def test_auto_brackets_cbc_on_realistic_farms(build, seed):
    problem = build(seed)
    best = solved(problem, solver="cbc", gap=0).solve
    auto = solved(problem).solve
    assert best.status == "optimal"
    assert auto.gap <= 0.005
    assert auto.bound - 1e-3 <= best.objective <= auto.objective + 1e-3


@pytest.mark.parametrize("visit", [0, 4e3, 48e3, 112e3])
@pytest.mark.parametrize("policy", ["aomo", "periodic", "reactive"])
def test_the_papers_farm_needs_no_mip(policy, visit):
    solve = solved(farm(0, visit=visit, policy=policy)).solve
    assert "mip" not in solve.method
    assert solve.gap <= 0.001


@pytest.mark.parametrize("problem", [farm(0, capacity=10), component_farm(0)])
def test_a_full_size_search_closes_its_gap_the_same_way_twice(problem):
    first, second = solved(problem), solved(problem)
    assert first.solve.gap <= 0.005
    assert first.period.tolist() == second.period.tolist()
    assert first.solve.bound == second.solve.bound


@pytest.mark.parametrize("solver", SOLVERS)
class TestByHand:
    def test_jobs_share_a_dear_visit_but_not_a_cheap_one(self, solver):
        cost, later = [[0, 3, 9], [9, 3, 0]], [INF, INF]
        assert solved(one_site(cost, later), solver=solver).period.tolist() == [1, 1]
        assert solved(one_site(cost, later, visit=1), solver=solver).period.tolist() == [0, 2]

    def test_two_jobs_pay_for_a_stop_that_neither_could_alone(self, solver):
        problem = one_site([[0], [0]], [6, 6], visit=0, stop_cost=np.full((2, 1), 10))
        assert solved(problem, solver=solver).period.tolist() == [LATER, LATER]
        assert solved(replace(problem, turbine=[0, 0]), solver=solver).period.tolist() == [0, 0]

    def test_a_negative_cost_is_earned_once(self, solver):
        plan = solved(one_site([[-30, -50, -40]], [0]), solver=solver)
        assert (plan.period.tolist(), plan.solve.objective) == ([1], -40)

    def test_the_crew_takes_time_to_travel(self, solver):
        sites = {"site": [0, 1], "visit_cost": np.zeros((2, 4)), "capacity": np.ones((2, 4))}
        problem = replace(one_site([[0, 9, 9, 9], [0, 1, 2, 3]], [INF, INF]), **sites)
        for travel, second in [(None, 0), (np.zeros((2, 2)), 1), ([[0, 2], [0, 0]], 3)]:
            plan = solved(replace(problem, travel=travel), solver=solver)
            assert plan.period.tolist() == [0, second]

    def test_a_horizon_of_storms_leaves_everything(self, solver):
        plan = solved(one_site([[1, 1], [2, 2]], [50, 60], capacity=0), solver=solver)
        assert (plan.period.tolist(), plan.solve.objective) == ([LATER, LATER], 110)

    def test_nothing_due_means_no_visit(self, solver):
        plan = solved(one_site([[5, 5], [INF, INF]], [1, 2]), solver=solver)
        assert (plan.period.tolist(), plan.solve.status) == ([LATER, LATER], "optimal")

    def test_no_jobs(self, solver):
        plan = solved(one_site(np.empty((0, 3)), []), solver=solver)
        assert (plan.period.size, plan.solve.objective, plan.solve.status) == (0, 0, "optimal")

    @pytest.mark.parametrize("capacity", [0, 1])
    def test_work_that_cannot_wait_or_fit_is_an_error(self, solver, capacity):
        with pytest.raises(SolverError, match="infeasible"):
            solved(one_site(np.ones((3, 2)), [INF] * 3, capacity=capacity), solver=solver)


def test_free_visits_with_little_room_need_no_search():
    """Prices alone took minutes over a fleet like this."""
    cost = np.abs(np.arange(60) - np.random.default_rng(1).uniform(20, 30, (50, 1))) ** 1.5
    plan = solve_visits(one_site(cost, np.full(50, 1e4), visit=0.0, capacity=1))
    assert (plan.solve.method, plan.solve.status) == ("transport", "optimal")
    assert plan.solve.objective == pytest.approx(cost[linear_sum_assignment(cost)].sum())


def test_the_gap_ignores_cost_that_no_decision_controls():
    problem = farm(0, capacity=20)
    dearer = replace(problem, cost=problem.cost + 1e7, later=problem.later + 1e7)
    solve = solved(dearer).solve
    assert dearer.floor == pytest.approx(problem.floor + 1e9)
    assert solve.objective - solve.bound <= 0.005 * (solve.objective - dearer.floor)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"cost": [[math.nan, 1]]}, "cost must hold"),
        ({"cost": [1, 1]}, "cost must be a table"),
        ({"later": [1, 2]}, "later must have shape"),
        ({"turbine": [1]}, "turbine must hold"),
        ({"visit_cost": [[-1, 1]]}, "visit_cost must hold"),
        ({"capacity": [[1.5, 1]]}, "capacity must hold"),
    ],
)
def test_meaningless_arrays_are_refused(change, complaint):
    with pytest.raises(ValueError, match=complaint):
        replace(one_site([[1, 1]], [5]), **change)


def test_the_checker_catches_broken_plans():
    problem = one_site([[1, INF], [1, 1]], [9, 9], capacity=1)
    with pytest.raises(BrokenRule, match="capacity"):
        visit_plan_cost(problem, [0, 0])
    with pytest.raises(BrokenRule, match="allowed periods"):
        visit_plan_cost(problem, [1, 0])
