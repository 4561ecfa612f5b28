"""Any policy runs in any world. New policy types and wear models are picked up from the product."""

import pytest
from farms import farm, mean, run
from pydantic import TypeAdapter
from wears import MONITORS, WEARS, component

from windsim.policies.registry import BUILT_IN
from windsim.scenario.monitors import Monitor
from windsim.scenario.wear import Wear


def models(kind):
    blocks = TypeAdapter(kind).json_schema()["$defs"].values()
    keys = (block["properties"] for block in blocks)
    return sorted(own["model"]["const"] for own in keys if "model" in own)


def entry(kind):
    return {"type": kind} | ({"interval": "100 days"} if kind == "scheduled" else {})


def world(wear, monitor=None, **top):
    plain = {"wear": {"model": "weibull", "rate": "1 / year"}}
    return farm(
        {"main": component(wear, monitor), "plain": plain, "other": component("weibull", "none")},
        crews={"crew": {"count": 3, "shift": "07:00-19:00"}},
        market={"price": 30},
        site={"visit_cost": 100},
        **top,
    )


def test_every_model_has_an_example():
    assert (sorted(WEARS), sorted(MONITORS)) == (models(Wear), models(Monitor))


@pytest.mark.slow_except(
    "aomo-weibull",
    "apmi-signal",
    "byon_cbm-markov",
    "byon_dp-usage",
    "lookahead-usage",
    "ppa_roa-weibull",
    "scheduled-weibull",
    "static_cbm-signal",
    "tian_thresholds-markov",
)
@pytest.mark.parametrize("wear", models(Wear))
@pytest.mark.parametrize("kind", sorted(set(BUILT_IN) - {"reactive"}))
def test_each_policy_does_useful_work_on_each_wear(kind, wear):
    policies = {"reactive": entry("reactive"), "p": entry(kind)}
    # The real option orders no inspections, and an uninspected belief never foretells a failure.
    monitor = "life_prediction" if (kind, wear) == ("ppa_roa", "markov") else None
    monitor = "alarm" if kind == "on_alarm" else monitor
    results = run(world(wear, monitor, count=10, duration="3 years", policies=policies))
    failures = results.events.query("event == 'failure' and component == 'main'")["policy"]
    assert (failures == "p").sum() < (failures == "reactive").sum()
    assert mean(results, "net_profit", "p") > mean(results, "net_profit", "reactive")


@pytest.mark.slow_except("markov-none", "usage-perfect", "signal-signal", "weibull-alarm")
@pytest.mark.parametrize(
    ("wear", "monitor"), [(w, m) for w in WEARS for m in MONITORS if m != "signal" or w == m]
)
def test_each_policy_runs_with_each_monitor_on_an_aged_turbine(wear, monitor):
    data = world(wear, monitor, duration="200 days", policies={k: entry(k) for k in BUILT_IN})
    data["sites"]["site"]["age"] = "150 days"
    assert run(data).replications["time_availability"].between(0.3, 1).all()


@pytest.mark.parametrize("rate", ["0 / year", "2 / year"])
@pytest.mark.parametrize("kind", ["static_cbm", "byon_cbm", "byon_dp", "aomo", "apmi", "ppa_roa"])
def test_a_part_that_does_not_wear_out_is_left_alone(kind, rate):
    part = component("weibull", "none") | {"wear": {"model": "weibull", "rate": rate}}
    data = farm({"p": part}, count=5, crews={"crew": {}}, policies={"p": entry(kind)})
    assert mean(run(data | {"market": {"price": 30}}), "preventive_jobs") == 0
