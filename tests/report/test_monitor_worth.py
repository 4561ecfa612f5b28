"""What monitors are worth, against figures worked by hand, and the line on each policy."""

import json

import pandas as pd
import pytest
from farms import farm, fixed_life, gearboxes, run, scripted, write

import windsim
from windsim.report.run.monitor_worth import monitor_hint, monitor_verdict
from windsim.runs.results_builder import FRESH_ERRORS_NOTE

CMS = {"model": "life_prediction", "error": 0.1, "persistence": 1, "yearly_cost": 1500}
NONE = {"monitors": "none"}
GEARBOX_ONLY = {"monitors": {"bearing": "none"}}
PART = {"wear": fixed_life("300 days"), "corrective": {"cost": 9000}, "monitor": CMS}


def made_up(yardsticks=(), **policies):
    """Ten turbines for two years. Each policy is its entry and its yearly net profits."""
    entries = {name: {"type": "aomo"} | entry for name, (entry, _) in policies.items()}
    data = farm({"gearbox": PART, "bearing": PART}, count=10, policies=entries, duration="2 years")
    scenario = windsim.Scenario.model_validate(data)
    components = scenario.turbines["t"].components.items()
    rows = [
        {
            "policy": name,
            "replication": number,
            "net_profit": 2.0 * profit,
            "cost_monitoring": sum(
                20 * scenario.policies[name].monitor(*part).yearly_cost for part in components
            ),
        }
        for name, (_, profits) in policies.items()
        for number, profit in enumerate(profits)
    ]
    provenance = {"yardsticks": list(yardsticks)}
    return windsim.Results(scenario, pd.DataFrame(rows), *[None] * 5, {}, provenance)


def worths(results):
    return results.summary["monitor_worth"]


def said(results):
    verdict = monitor_verdict(results)
    return " ".join([verdict.answer, *verdict.details])


def test_the_gain_and_the_break_even_price():
    # Gains of 9, 10 and 11 k: the half-width is t(2) · 1000 / √3 = 2,484. The monitors cost 30 k.
    results = made_up(plain=(NONE, [0, 50_000, 90_000]), cms=({}, [9000, 60_000, 101_000]))
    (worth,) = worths(results)
    assert worth["gain"] == pytest.approx({"mean": 10_000, "low": 7516, "high": 12_484}, abs=1)
    even = {"mean": 2000, "low": 1875.8, "high": 2124.2}
    assert worth["break_even"] == pytest.approx(even, abs=0.1)
    assert (worth["price"], worth["parts"], worth["finding"]) == (1500, 20, "pays")
    assert "2,000 USD per part-year (95% interval 1,876 to 2,124)" in said(results)
    assert "Per turbine-year it breaks even at 4,000, against 3,000" in said(results)
    assert monitor_hint(results) is None


def test_each_set_is_valued_over_its_own_parts_and_a_bound_comes_last():
    results = made_up(
        ["seer"],
        weak=(NONE, [-5000] * 2),
        plain=(NONE, [0] * 2),
        both=({}, [2000] * 2),
        one=(GEARBOX_ONLY, [5000] * 2),
        ideal=({"monitors": "perfect"}, [70_000] * 2),
        seer=(NONE, [99_000] * 2),
    )
    found = [(w["policy"], w["against"], w["break_even"]["mean"]) for w in worths(results)]
    assert found == [("one", "plain", 2000), ("both", "plain", 1600), ("ideal", "plain", 3500)]
    assert "a bound, not a product" in said(results) and "3,500" not in said(results)


def test_monitors_that_all_policies_have_are_not_valued():
    (worth,) = worths(made_up(now=(GEARBOX_ONLY, [0, 0]), more=({}, [1000, 1000])))
    assert (worth["components"], worth["break_even"]["mean"]) == (["bearing"], 1600)


@pytest.mark.parametrize(
    ("profits", "finding", "words"),
    [
        ([-10_000, -10_001], "does_not_pay", "breaks even at 1,000"),
        ([-40_000, -40_001], "does_not_pay", "gain nothing even with no yearly price"),
        ([-1000, 3000], "unclear", "More replications"),
        ([50_000], "unclear", "One replication"),
    ],
)
def test_losses_and_doubts(profits, finding, words):
    results = made_up(plain=(NONE, [0] * len(profits)), cms=({}, profits))
    assert worths(results)[0]["finding"] == finding and words in said(results)


def test_picking_the_best_is_allowed_for():
    # t = 5.2, between the 4.30 that one comparison needs and the 6.21 that two need.
    pair = {"plain": (NONE, [0, 0, 0]), "cms": ({}, [2000, 3000, 4000])}
    assert worths(made_up(**pair))[0]["finding"] == "pays"
    results = made_up(**pair, other=({}, [0, 0, 0]))
    assert worths(results)[0]["finding"] == "unclear" and "pick of 2 pairs" in said(results)


def test_inspections_do_not_dilute_a_yearly_price():
    mixed = {"monitors": {"bearing": {"model": "inspection", "cost": 100}}}
    results = made_up(plain=(NONE, [0, 0]), cms=(mixed, [5000, 5000]))
    assert worths(results)[0]["break_even"]["mean"] == 2000 and "by the visit" in said(results)


def test_a_policy_that_reads_no_monitor_is_not_credited_to_them():
    results = made_up(plain=(NONE, [0, 0]), block=({"type": "scheduled"}, [9000, 9000]))
    assert not worths(results) and "Set `monitors: none` on block" in monitor_hint(results)


def test_a_hint_only_where_monitors_have_a_price():
    assert "also run a policy" in monitor_hint(made_up(cms=({}, [0, 0])))
    assert monitor_hint(made_up(free=({"monitors": "perfect"}, [0, 0]))) is None


def just_in_time(view):
    return [windsim.Maintain(p) for p in view.parts(view.survival(days=20) < 0.5)]


def test_one_command_answers_and_older_folders_still_open(cli, tmp_path):
    # Each of two parts is replaced once for 2,000 in place of 9,000: it is worth 7,000 a year.
    part = PART | {"monitor": CMS | {"error": 0.001}, "preventive": {"cost": 2000}}
    cms = scripted(just_in_time, __doc__="Replace just in time.\n\nMore.")
    policies = {"reactive": {"type": "reactive"} | NONE, "cms": cms}
    path = write(tmp_path, farm({"gearbox": part}, count=2, policies=policies, replications=2))
    out = cli("run", path, "--jobs", 1, "--out", "out", "--no-report").out
    assert "gearbox clearly pays: after its cost, cms nets +11.0 k USD a year" in out
    assert "breaks even at 7,000 USD per part-year" in out and "price now is 1,500" in out
    assert "cms: Replace just in time.\nreactive: Repair each failure at once" in out
    stored = tmp_path / "out" / "summary.json"
    summary = json.loads(stored.read_text(encoding="utf-8"))
    assert windsim.load_results("out").summary == summary
    del summary["descriptions"], summary["monitor_worth"]
    stored.write_text(json.dumps(summary), encoding="utf-8")
    assert cli("report", "out", "--out", "page").status == 0
    page = (tmp_path / "page" / "report.html").read_text(encoding="utf-8")
    assert "breaks even at 7,000" in page and 'id="descriptions"' not in page


@pytest.mark.parametrize(
    ("change", "notes"), [({}, 1), ({"persistence": 0.5}, 0), ({"error": 0}, 0), (None, 0)]
)
def test_fresh_errors_get_one_note(change, notes):
    monitor = {"model": "life_prediction", "error": 0.1} | (change or {})
    monitors = "none" if change is None else {"gearbox": monitor, "controller": monitor}
    policies = {name: {"type": "reactive", "monitors": monitors} for name in "ab"}
    results = run(gearboxes(policies=policies, duration="30 days", replications=1))
    assert results.summary["notes"].count(FRESH_ERRORS_NOTE) == notes
