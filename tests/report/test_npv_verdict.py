"""A winner by undiscounted profit that is behind on net present value is said to be.

Ten parts fail at 19 years for 150,000 each, or are replaced at 10 years for 100,000. Replacing
saves 500,000, but at 10% it loses 10 × (100,000 / 1.1^10 − 150,000 / 1.1^19) = 140,000.
"""

import pytest
from farms import farm, fixed_life, write

import windsim
from windsim.report.compare import page as compare_page
from windsim.report.run.verdict import verdict
from windsim.report.suite import page as suite_page
from windsim.report.sweep import page as sweep_page
from windsim.report.tune import page as tune_page
from windsim.study.suite.scoring import overall_scores, world_scores
from windsim.study.suite.suite_runner import Suite

LOSS = 10 * (100_000 / 1.1**10 - 150_000 / 1.1**19)
BY = "by 140 k USD (95% interval 140 k to 140 k)."
EARLY = {"type": "scheduled", "interval": "10 years"}


def data(rate=0.1, **policies):
    part = {"corrective": {"cost": 150_000}, "preventive": {"cost": 100_000}}
    return farm(
        {"p": {"wear": fixed_life("19 years"), **part}},
        count=10,
        duration="19.9 years",
        replications=3,
        market={"price": 50, "discount_rate": rate},
        policies=policies or {"reactive": {"type": "reactive"}, "early": EARLY},
    )


def scenario(rate=0.1, **policies):
    return windsim.Scenario.model_validate(data(rate, **policies))


def warnings(said):
    return [detail for detail in said.details if "net present value" in detail]


@pytest.mark.usefixtures("blank_figures")
def test_a_run_says_so_on_the_screen_and_in_its_report(cli, tmp_path):
    warning = f"net present value favours reactive over early, {BY}"
    out = cli("run", write(tmp_path, data()), "--jobs", 1, "--out", "out").out
    assert "early earns most" in out and warning in out
    assert warning in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    ahead = windsim.load_results("out").summary["npv_leader"]
    assert (ahead["policy"], ahead["lead"]["mean"]) == ("reactive", pytest.approx(LOSS, rel=1e-3))


@pytest.mark.parametrize("rate", [None, 0, 0.01])
def test_nothing_is_said_where_both_agree(rate):
    results = windsim.run(scenario(rate))
    assert not warnings(verdict(results)) and "npv_leader" not in results.summary


@pytest.mark.slow
def test_neither_a_twin_nor_a_yardstick_is_ahead():
    results = windsim.run(scenario(a=EARLY, b=EARLY, seer={"type": "clairvoyant"}))
    assert not warnings(verdict(results))


def test_one_replication_could_be_luck():
    (warning,) = warnings(verdict(windsim.run(scenario(), replications=1)))
    assert "by 140 k USD, though that could be luck" in warning


def test_a_sweep_names_the_points():
    found = windsim.sweep(scenario(), {"market.discount_rate": [None, 0.01, 0.08, 0.1]})
    (warning,) = warnings(sweep_page.verdict(found))
    assert f"discount_rate = 0.1, net present value favours reactive over early, {BY}" in warning
    assert warning.endswith("at 1 other point.")


def test_a_sweeps_best_point():
    vary = {"policies.early.interval": ["10 years", "30 years"]}
    (warning,) = warnings(sweep_page.verdict(windsim.sweep(scenario(early=EARLY), vary)))
    assert f"early at policies.early.interval = 30 years over that point, {BY}" in warning


def test_a_search():
    ranges = {"interval": windsim.Tunable(choices=["10 years", "30 years"])}
    start = scenario(block=EARLY | {"interval": "30 years"})
    (warning,) = warnings(tune_page.verdict(windsim.tune(start, ranges=ranges, budget=8)))
    assert f"the starting values over the tuned values, {BY}" in warning


def test_a_comparison_of_leaders():
    found = windsim.compare(windsim.run(scenario(0.01)), windsim.run(scenario()))
    (warning,) = warnings(compare_page.verdict(found))
    assert f"in scenario (2), net present value favours reactive over early, {BY}" in warning


@pytest.mark.parametrize(("rate", "count"), [(0.1, 1), (0.05, 0)])
def test_a_comparison_of_runs_at_one_rate(rate, count):
    early = windsim.run(scenario(), policies=["early"])
    late = windsim.run(scenario(rate), policies=["reactive"])
    found = warnings(compare_page.verdict(windsim.compare(early, late)))
    assert [f"scenario (2) over scenario (1), {BY}" in warning for warning in found] == [
        True
    ] * count


def test_the_suite():
    policies = {kind: {"type": kind} for kind in ("reactive", "clairvoyant")}
    world = world_scores(windsim.run(scenario(**policies, early=EARLY)))
    summary = {"yardstick": "clairvoyant", "overall": overall_scores([world])}
    (warning,) = warnings(suite_page.verdict(Suite.of(summary | {"worlds": {"w": world}}, {})))
    assert f"in scenario, net present value favours reactive over early, {BY}" in warning
