"""The option valuation, against a case worked by hand and a loop over the paper's equations."""

import doctest
import math

import numpy as np
import pytest
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from property_tests import given_examples

from windsim.solvers.options import valuation, value_options
from windsim.validation import lei
from windsim.validation.case_runner import CaseRunner

AS_DELIVERED = {"target": None, "excess_price": None, "replacement_price": None}
EXACT = {
    "energy": [[3] * 10],
    "wear": [[1] * 10],
    "life": [[5, 7]],
    "preventive_cost": 100,
    "corrective_cost": 110,
    "other_turbines": 1,
    "delivered": 100,
    "target": 172,
    "price": 20,
    "excess_price": 10,
    "replacement_price": 40,
}


def exact(**changes):
    return value_options(**(EXACT | {"keep_paths": 1} | changes))


@pytest.mark.parametrize(
    ("changes", "values", "avoided"),
    [
        ({}, [260, 380, 500, 620], 940),
        (AS_DELIVERED, [140, 260, 380, 500], 820),
        ({"preventive_cost": 250}, [0, 80, 200, 320], 940),
    ],
)
def test_the_exact_case(changes, values, avoided):
    found = exact(**changes)
    loss, expired = np.array([-480, -360, -240, -120]), [math.nan] * 6
    assert found.value.tolist() == values + [0] * 6
    assert found.exercised.tolist() == [value > 0 for value in values] + [0] * 6
    assert found.best == 4
    assert_array_equal(found.revenue_loss, [[*loss, *expired]])
    assert_array_equal(found.avoided_cost, [[avoided] * 4 + expired])
    assert_array_equal(found.maintenance_value, [[*(loss + avoided), *expired]])


def test_the_exact_case_loses_480_to_downtime_and_240_to_the_penalty():
    downtime_loss = exact(corrective_cost=0, replacement_price=20).avoided_cost[0, 0]
    assert downtime_loss == 480
    assert exact(corrective_cost=0).avoided_cost[0, 0] - downtime_loss == 240


def test_a_commitment_bears_the_loss_that_an_option_declines():
    assert exact(preventive_cost=250).committed[:5].tolist() == [-40, 80, 200, 320, 0]


def test_with_a_repair_time_one_turbine_follows_equations_1_to_7_on_any_horizon():
    for steps in (10, 50):
        paths = {"energy": [[3] * steps], "wear": [[1] * steps], "life": [[5]]}
        found = exact(**paths, **AS_DELIVERED, corrective_downtime=2)
        assert found.revenue_loss[0, :4].tolist() == [-180, -120, -60, 0]
        assert found.avoided_cost[0, :4].tolist() == [110 + 2 * 60] * 4


def test_a_preventive_stop_delays_the_excess_price_and_can_cause_a_shortfall():
    # Four hours lose 24 MWh: the other six all earn 20, and the farm ends 6 MWh short.
    assert exact(preventive_downtime=4).avoided_cost[0, 0] == 220 + (240 - 120) + (720 - 600)


def test_a_turbine_down_deepens_the_shortfall():
    # With no other turbine running, neither scenario reaches the excess price or the target.
    found = exact(others_down=1)
    assert found.avoided_cost[0, 0] == 220 + (840 - 240) + 600
    assert_array_equal(found.value, exact(other_turbines=0).value)


def test_one_by_one_the_other_alarmed_turbines_count_as_running():
    costs = {"preventive_cost": [100, 90], "corrective_cost": [110, 300]}
    found = exact(only=1, **costs, corrective_downtime=[1, 3])
    costs = {"preventive_cost": 90, "corrective_cost": 300}
    alone = exact(life=[[7]], other_turbines=2, **costs, corrective_downtime=3)
    assert_array_equal(found.value, alone.value)
    assert found.best == 6


def test_nothing_is_best_when_maintenance_never_pays_or_comes_too_late():
    assert exact(preventive_cost=1e6).best is None
    assert exact(opportunities=[5, 10], preventive_downtime=1).best is None
    assert exact(life=[[0, 7]], opportunities=[0, 1]).best is None


def test_one_path_has_no_standard_error():
    assert np.isnan(exact().error).all()


def test_a_ppa_with_one_price_and_no_shortfall_is_as_delivered():
    paths = lei.draw_paths(seed=1, paths=50)
    plain = value_options(*paths, **lei.COSTS, **lei.AS_DELIVERED)
    easy = lei.PPA | {"excess_price": 20, "target": 37_000}
    assert plain.value.any()
    assert_allclose(value_options(*paths, **lei.COSTS, **easy).value, plain.value)


def failure_step(wear, life):
    return next((n for n in range(len(wear) + 1) if sum(wear[:n]) >= life), math.inf)


def scenario(case, energy, alarmed_running):
    """The price in each step and the penalty: equations 8, 10 and 12, or 13, 16 and 18."""
    total, prices = case["delivered"], []
    for yielded, alarmed in zip(energy, alarmed_running, strict=True):
        total += yielded * (case["other_turbines"] - case["others_down"] + alarmed)
        prices.append(case["price"] if total <= case["target"] else case["excess_price"])
    return prices, max(case["target"] - total, 0) * (case["replacement_price"] - case["price"])


def by_the_book(case, path, t):
    """R_L and C_A on one path at one opportunity, a step at a time."""
    energy, steps = case["energy"][path], range(1, len(case["energy"][path]) + 1)
    fails = [failure_step(case["wear"][path], life) for life in case["life"][path]]
    if t >= min(fails):
        return math.nan, math.nan
    outages = list(zip(fails, case["corrective_downtime"] or [math.inf] * len(fails), strict=True))
    maintained = [0 if t < n <= t + case["preventive_downtime"] else len(fails) for n in steps]
    failing = [sum(not f <= n < f + length for f, length in outages) for n in steps]
    unrepaired = [sum(n < f for f in fails) for n in steps]
    price_pm, penalty_pm = scenario(case, energy, maintained)
    price_cm, penalty_cm = scenario(case, energy, failing)
    revenue_pm = [price_pm[n] * energy[n] * maintained[n] for n in range(len(energy))]
    revenue_cm = [price_cm[n] * energy[n] * failing[n] for n in range(len(energy))]
    old_parts = sum(price_cm[n] * energy[n] * unrepaired[n] for n in range(len(energy)))
    downtime_loss = sum(revenue_pm[t:]) - sum(revenue_cm[t:])
    avoided = sum(case["corrective_cost"]) + penalty_cm - penalty_pm + downtime_loss
    return sum(revenue_pm[:t]) - old_parts, avoided


@st.composite
def cases(draw):
    """Half are in whole numbers, to land exactly on the target and on the end of a life."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    decimals = draw(st.sampled_from([0, 12]))
    paths, steps, alarmed, others = random.integers([2, 1, 1, 0], [6, 15, 4, 4]).tolist()

    def numbers(most, *shape):
        return random.uniform(0, most, shape).round(decimals).tolist()

    outages = st.lists(st.integers(0, 8) | st.just(math.inf), min_size=alarmed, max_size=alarmed)
    return {
        "energy": numbers(3, paths, steps),
        "wear": numbers(2, paths, steps),
        "life": numbers(1.5 * steps, paths, alarmed),
        "preventive_cost": numbers(100, alarmed),
        "corrective_cost": numbers(200, alarmed),
        "price": numbers(30),
        "excess_price": numbers(30) - 5,
        "replacement_price": numbers(60),
        "delivered": numbers(10),
        "target": numbers(2 * steps * (alarmed + others)),
        "other_turbines": others,
        "others_down": draw(st.integers(0, others)),
        "opportunities": np.unique(random.integers(0, steps + 1, steps)).tolist(),
        "corrective_downtime": draw(st.none() | outages),
        "preventive_downtime": draw(st.just(0) | st.integers(1, 6)),
    }


@given_examples(cases(), quick=60, slow=400)
def test_it_agrees_with_a_loop_over_the_equations(case):
    paths = len(case["life"])
    book = [[by_the_book(case, path, t) for t in case["opportunities"]] for path in range(paths)]
    loss, avoided = np.moveaxis(book, -1, 0)
    gain = np.nan_to_num(loss + avoided - sum(case["preventive_cost"]))
    option = np.maximum(gain, 0)
    found = value_options(**case, keep_paths=paths)
    assert_allclose(found.revenue_loss, loss, atol=1e-8)
    assert_allclose(found.avoided_cost, avoided, atol=1e-8)
    assert_allclose(found.value, option.mean(axis=0), atol=1e-8)
    assert_allclose(found.error, option.std(axis=0, ddof=1) / paths**0.5, atol=1e-4)
    assert_allclose(found.exercised, (gain > 0).mean(axis=0))
    assert_allclose(found.committed, gain.mean(axis=0), atol=1e-8)


def test_many_paths_average_to_their_own_values():
    paths = lei.draw_paths(seed=2, paths=300)
    found = value_options(*paths, **lei.COSTS, **lei.PPA, preventive_downtime=8, keep_paths=1000)
    gain = np.nan_to_num(found.maintenance_value - 18_000)
    assert gain.shape == (300, lei.HOURS)
    assert_allclose(found.value, np.maximum(gain, 0).mean(axis=0))
    assert_allclose(found.committed, gain.mean(axis=0))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"energy": [3] * 10}, r"energy must have shape \(paths, steps\)"),
        ({"energy": [[]], "wear": [[]]}, "energy must have shape"),
        ({"energy": [[3, 3], [3]]}, "energy must be numbers"),
        ({"energy": [[math.nan] * 10]}, "energy must not be NaN"),
        ({"energy": [[-1] * 10]}, "energy must not be negative"),
        ({"wear": [[math.inf] * 10]}, "wear must be finite"),
        ({"wear": [[1] * 9]}, r"wear must have the shape of energy, \(1, 10\), got \(1, 9\)"),
        ({"life": [5, 7]}, r"life must have shape \(1, alarmed turbines\)"),
        ({"life": [[5], [7]]}, "life must have shape"),
        ({"life": [[]]}, "life must have shape"),
        ({"life": [[5, -7]]}, "life must not be negative, got -7"),
        ({"life": [[5, math.nan]]}, "life must not be NaN"),
        ({"preventive_cost": [1, 2, 3]}, "one for each of the 2 alarmed turbines"),
        ({"corrective_cost": -1}, "corrective_cost must not be negative"),
        ({"price": math.nan}, "price must be finite"),
        ({"price": [20, 30]}, "price must be one number"),
        ({"target": None}, "need a target"),
        ({"delivered": -1}, "delivered must be at least 0"),
        ({"other_turbines": 1.5}, "other_turbines must be a whole number"),
        ({"others_down": 2}, "others_down must be at most 1"),
        ({"opportunities": []}, "one step or more"),
        ({"opportunities": [-1]}, "opportunities must not be negative"),
        ({"opportunities": [1, 11]}, "from 0 to 10, got 11"),
        ({"opportunities": [1.5]}, "opportunities must be whole numbers"),
        ({"opportunities": [2, 1]}, "rising order"),
        ({"corrective_downtime": 0.5}, "corrective_downtime must be whole numbers"),
        ({"preventive_downtime": -1}, "preventive_downtime must be at least 0"),
        ({"only": 2}, "only must be at most 1"),
        ({"keep_paths": -1}, "keep_paths must be at least 0"),
    ],
)
def test_a_bad_argument_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        exact(**changes)


def test_the_example_in_the_docstring_runs():
    failed, attempted = doctest.testmod(valuation)
    assert attempted and not failed


@pytest.mark.slow
def test_only_the_check_values_have_limits_and_they_are_met():
    found = list(lei.figures(CaseRunner(seed=1, jobs=1)))
    assert [f.met for f in found if f.figure.endswith("(check)")] == [True] * 6
    assert {f.met for f in found if f.figure.endswith("(paper)")} == {None}
