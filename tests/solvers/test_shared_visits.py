"""The exact optimum for parts that share a visit, against renewal theory and brute force."""

import itertools

import numpy as np
import pytest

from windsim.health.weibull import Weibull
from windsim.solvers.shared_visits import SharedVisitProblem, solve_shared_visits
from windsim.validation.optimal_policy import ByAge

AGES = ByAge(Weibull(600, 3), 10)


def test_one_part_has_the_cost_of_the_best_age_replacement():
    alive = np.exp(-((np.arange(70) * 10 / 600) ** 3))
    by_age = (100_000 - 50_000 * alive[1:]) / np.cumsum(alive[:-1])
    found = solve_shared_visits(SharedVisitProblem(1, AGES.step, 10_000, 60_000, 40_000))
    assert found.cost_per_step == pytest.approx(by_age.min(), rel=3e-4)


@pytest.mark.slow
def test_three_parts_cost_what_another_implementation_found():
    found = solve_shared_visits(SharedVisitProblem(3, AGES.step, 10_000, 60_000, 40_000))
    assert found.cost_per_step / 10 == pytest.approx(299.6, abs=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_two_parts_cost_what_the_best_of_all_stationary_policies_does(seed):
    rng = np.random.default_rng(seed)
    wears, fails = rng.uniform(0.1, 0.6, 2)
    step = np.array([[0.98 - wears, wears, 0.02], [0, 1 - fails, fails], [0, 0, 1]])
    planned, failure, visit = rng.uniform([1, 8, 1], [3, 20, 8])
    states = list(itertools.product(range(3), repeat=2))
    choices = [list(itertools.product(*([(0,), (0, 1), (1,)][s] for s in own))) for own in states]

    def cost_of(policy):
        pairs = list(zip(states, policy, strict=True))
        moves = [np.kron(*(step[0 if r else s] for s, r in zip(*p, strict=True))) for p in pairs]
        costs = [
            visit * any(r) + np.dot(r, np.where(np.equal(s, 2), failure, planned)) for s, r in pairs
        ]
        return np.linalg.matrix_power(np.array(moves), 500)[0] @ costs

    found = solve_shared_visits(SharedVisitProblem(2, step, planned, failure, visit))
    assert found.cost_per_step == pytest.approx(
        min(map(cost_of, itertools.product(*choices))), rel=3e-4
    )
