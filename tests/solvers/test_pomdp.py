"""Byon's model: exact cases, and the solvers against each other and a literal recursion."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from windsim.health.chain import Chain
from windsim.solvers.pomdp import rules
from windsim.solvers.pomdp.evaluation import expected_cost, path_beliefs
from windsim.solvers.pomdp.model import INSPECT, MAINTAIN, WAIT, PartModel, WeatherTerms
from windsim.solvers.pomdp.programme import Programme
from windsim.solvers.pomdp.steady import solve
from windsim.validation.byon import COSTS, paper_model

MAJOR, MINOR = MAINTAIN, MAINTAIN + 1
BELIEFS = np.array([(0.95, 0.04, 0.01), (0.8, 0.15, 0.05), (0, 1, 0), (0, 0.1, 0.9)])
CASES = {
    "A": (
        paper_model("P2", (1, 2, 6, 6, 6), 313),
        WeatherTerms(np.array(5000.0), np.array([0.05, 0.05, 0.2, 0.4, 0.4, 0.2, 0.05]), COSTS),
        1003.225318,
        [0, 17815.968352, 17815.968352],
        [WAIT, INSPECT, MAJOR, MAJOR],
    ),
    "B": (
        paper_model("P2", (0, 0, 1, 1, 2), 1923),
        WeatherTerms(np.array(8000.0), np.array([0.1, 0.1, 0.7, 0.75, 0.75, 0.7, 0.1]), COSTS),
        1503.023866,
        [0, 29400.900148, 34395.786385],
        [WAIT, WAIT, WAIT, MINOR],
    ),
}


def lasting(terms, periods):
    return WeatherTerms(*(np.repeat(array[None], periods, axis=0) for array in terms))


@pytest.mark.parametrize("case", CASES)
def test_exact_cases(case):
    model, terms, gain, bias, actions = CASES[case]
    values, programme = solve(model, terms), Programme(model, lasting(terms, 1000))
    assert [values.gain, *values.bias[1:]] == pytest.approx([gain, *bias], rel=1e-8, abs=1e-6)
    now, then = programme.value[0, 1:], programme.value[1, 1:]
    assert [now[0] - then[0], *(now - now[0])] == pytest.approx([gain, *bias], rel=1e-8)
    assert rules.steady_rule(model, terms, values).actions(BELIEFS).tolist() == actions
    assert rules.basic_rule(model, lasting(terms, 9)).actions(BELIEFS).tolist() == actions
    assert rules.adjusted_rule(model, lasting(terms, 52)).actions(BELIEFS).tolist() == actions
    assert programme.actions(0, BELIEFS).tolist() == actions


def random_case(seed, periods, longest_work=1):
    rng = np.random.default_rng(seed)
    rows = np.triu(rng.random((3, 5)) * [8, 3, 3, 0.5, 0.5])
    rows /= rows.sum(axis=1, keepdims=True)
    chain = Chain(("a", "b", "c"), rows[:, :3], rows[:, 3:], np.eye(3)[0])
    work = rng.integers(0, longest_work + 1, 4)
    model = PartModel(chain, rng.integers(0, 3, 2), work, np.eye(3)[:2], rng.choice([1, 5, np.inf]))
    cost = rng.uniform(0.5, 1, (periods, 4)) * [200, 400, 20, 8]
    return model, WeatherTerms(
        rng.uniform(15, 40, periods), rng.uniform(0, 0.6, (periods, 4)), cost
    )


def literal_value(model, terms):
    """Equations 3 to 8 as they are printed, with time running forwards."""
    tau, end, known = terms.lost_revenue, len(terms.lost_revenue), list(map(tuple, np.eye(3)))

    @cache
    def task(t, n):
        if t >= end:
            return 0
        blocked, after = terms.blocked_chance[t, n], known[max(n - 2, 0)]
        done = tau[t] + value(t + 1, after) if model.work[n] else value(t, after)
        return blocked * (tau[t] + task(t + 1, n)) + (1 - blocked) * (terms.cost[t, n] + done)

    @cache
    def value(t, belief):
        if t >= end:
            return 0
        alive, failing = belief @ model.chain.stay, belief @ model.chain.fail
        waiting = alive.sum() * value(t + 1, tuple(alive / alive.sum())) + sum(
            failing[m] * (tau[t + 1 : t + 1 + lead].sum() + task(t + lead + 1, m))
            for m, lead in enumerate(model.lead_time)
        )
        if belief in known:
            return min([waiting, *(task(t, 2 + m) for m in range(known.index(belief)))])
        inspecting = model.inspection + np.dot(belief, [value(t, state) for state in known])
        return min(waiting, inspecting, task(t, 2), task(t, 3))

    return [value(0, state) for state in known]


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_the_programme_is_the_papers_recursion(seed):
    model, terms = random_case(seed, 14)
    assert Programme(model, terms).value[0, 1:] == pytest.approx(literal_value(model, terms))


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_following_the_programme_costs_what_it_says_and_the_rules_no_less(seed):
    model, terms = random_case(seed, 25, longest_work=3)
    programme, beliefs = Programme(model, terms), path_beliefs(model)
    followed = expected_cost(model, terms, lambda t: programme.actions(t, beliefs))
    assert followed == pytest.approx(programme.value[0, 0], rel=1e-5)
    by_rule = rules.basic_rule(model, terms).actions(beliefs)
    assert expected_cost(model, terms, lambda t: by_rule) >= followed * (1 - 1e-5)


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_policy_iteration_finds_the_slope_of_a_long_programme(seed):
    model, terms = random_case(seed, 1, longest_work=2)
    steady = WeatherTerms(*(array[0] for array in terms))
    value = Programme(model, lasting(steady, 500)).value[:, 0]
    assert solve(model, steady).gain == pytest.approx((value[0] - value[120]) / 120, rel=2e-3)


def test_the_downward_transition_is_the_middle_of_the_fall():
    blocked = np.interp(np.arange(52), [0, 10, 16, 28, 34, 52], [0.4, 0.7, 0.7, 0.1, 0.1, 0.4])
    # The band is 0.2 to 0.6. Weeks 18 and 26 are on its edges; week 19 has 0.55.
    weeks = set(np.flatnonzero(rules.easing(blocked)).tolist())
    assert weeks - {18, 26} == set(range(19, 26))
    assert not rules.easing(np.full(52, 0.3)).any()
