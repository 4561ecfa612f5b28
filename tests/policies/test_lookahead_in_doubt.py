"""`lookahead` with alarms, wrong beliefs, scarce spares and charters that wait for work."""

import pytest
from farms import farm, fixed_life, hours_of, mean, run

from windsim.policies.lookahead.stocks import mean_spare_wait
from windsim.scenario.logistics import Spare

LOOKAHEAD = {"p": {"type": "lookahead"}}
RANDOM = {"model": "weibull", "rate": "0.5 / year"}
WEARS_OUT = {"model": "weibull", "scale": "400 days", "shape": 4}


def part(wear, monitor="none", **both):
    tasks = {"corrective": {"cost": 60_000, **both}, "preventive": {"cost": 10_000, **both}}
    return {"part": {"wear": wear, "monitor": monitor, **tasks}}


def alarm(detects, **keys):
    return {
        "model": "alarm",
        "detects": detects,
        "warning": "60 days",
        "warning_spread": 0.2,
    } | keys


def test_a_cheap_check_is_made_and_one_that_costs_more_than_the_work_is_not():
    def results(fee):
        monitor = alarm(1, false_alarms="1 / year", check={"cost": fee})
        return run(farm(part(RANDOM, monitor), count=5, duration="4 years", policies=LOOKAHEAD))

    cheap, dear = results(100), results(12_000)
    true_alarms = mean(cheap, "alarms") - mean(cheap, "false_alarms")
    assert mean(cheap, "inspections") >= 0.7 * mean(cheap, "alarms")
    assert mean(cheap, "preventive_jobs") <= true_alarms
    assert mean(dear, "inspections") == 0 and mean(dear, "preventive_jobs") > true_alarms


@pytest.mark.parametrize(("detects", "by_age"), [(0.2, True), (1, False)])
def test_a_silent_part_is_replaced_for_its_age_only_if_the_monitor_often_misses(detects, by_age):
    data = farm(part(WEARS_OUT, alarm(detects)), count=5, duration="5 years", policies=LOOKAHEAD)
    results = run(data)
    assert (mean(results, "preventive_jobs") > mean(results, "alarms") + 5) == by_age


def test_planned_work_joins_the_visit_of_a_repair_that_cannot_wait():
    parts = part(WEARS_OUT) | {"fuse": {"wear": fixed_life("270 days")}}
    data = farm(parts, site={"visit_cost": 40_000}, market={"price": 3000}, policies=LOOKAHEAD)
    results = run(data | {"duration": "2 years", "seed": 3})
    assert hours_of(results, "start", component="part")[0] == pytest.approx(270 * 24, abs=0.1)


def test_work_is_ordered_in_time_for_a_spare_that_is_not_in_stock():
    spares = {"unit": {"stock": 0, "lead_time": "80 days"}}
    parts = part(fixed_life("200 days"), "perfect", spare="unit")
    results = run(farm(parts, spares=spares, policies=LOOKAHEAD))
    assert (mean(results, "failures"), mean(results, "preventive_jobs")) == (0, 1)
    assert hours_of(results, "start")[0] > 160 * 24


@pytest.mark.parametrize("terms", [{"stock": 0}, {"stock": 2}, {"stock": 4, "reorder_at": 0}])
def test_the_mean_wait_for_a_spare_is_the_engines(terms):
    terms = terms | {"lead_time": "4 days"}
    parts = part({"model": "weibull", "rate": "1 / year", "clock": "calendar"}, spare="unit")
    results = run(farm(parts, count=200, duration="10 years", spares={"unit": terms}))
    wait, failures = mean(results, "downtime_days"), mean(results, "failures")
    expected = mean_spare_wait(Spare.model_validate(terms), failures / 3652.5, 0)
    assert wait / failures == pytest.approx(expected, rel=0.1)


def test_work_is_brought_forward_to_call_a_vessel_that_waits_for_two_jobs():
    crews = {"barge": {"charter": {"model": "on_demand", "after_jobs": 2}}}
    parts = part(fixed_life("400 days"), "perfect", crew="barge")
    data = farm(parts, count=2, site={"age": ["300 days", "0 days"]}, crews=crews)
    results = run(data | {"policies": LOOKAHEAD, "market": {"price": 100}})
    assert (mean(results, "failures"), mean(results, "preventive_jobs")) == (0, 2)


def learnt(parts, believes, **keys):
    entry = {"type": "lookahead", "step": "20 days", "believes": {"part": believes}} | keys
    results = run(farm(parts, count=40, duration="6 years", policies={"p": entry}))
    return results.records.get("p", {}).get("learnt")


@pytest.mark.parametrize("monitor", ["none", alarm(0.7)], ids=["age", "alarms"])
@pytest.mark.slow_except("280")
@pytest.mark.parametrize("told", [280, 600])
def test_wrong_lives_are_learnt_although_most_parts_are_replaced_before_they_fail(monitor, told):
    found = learnt(part(WEARS_OUT, monitor), {"wear": {"scale": f"{told} days"}})
    assert found["life_factors"]["part"] * told == pytest.approx(400, rel=0.15)


def test_a_monitor_that_misses_more_than_is_claimed_is_found_out():
    found = learnt(part(RANDOM, alarm(0.4)), {"monitor": {"detects": 0.95}})
    assert found["detects"]["part"] == pytest.approx(0.4, abs=0.12)


def test_nothing_is_learnt_from_a_true_model_or_when_learning_is_off():
    assert learnt(part(WEARS_OUT), {}) is None
    assert learnt(part(WEARS_OUT), {"wear": {"scale": "600 days"}}, learns=False) is None
