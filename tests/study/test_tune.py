"""`windsim tune`, from the command to the preset."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from farms import farm, fixed_life, gearboxes, write

import windsim
from windsim import Tunable

QUICK = ("--budget", 12, "--replications", 2, "--jobs", 1)
OWN = """
from typing import Annotated
from windsim import Duration, Maintain, Policy, Tunable

print("loading")

class ByAge(Policy):
    class Params(Policy.Params):
        age: Annotated[Duration, Tunable("10 days", "200 days")] = Duration("20 days")
        status: Annotated[bool, Tunable(choices=[False, True])] = False

    def decide(self, farm):
        if self.params.age > 250:
            raise ValueError("too old")
        old = (farm.age >= self.params.age) & self.params.status
        return [Maintain(part) for part in farm.parts(old & ~farm.has_order)]
"""


def clockwork(entry):
    """A part that fails at 100 days, for ten times the cost of replacing it before then."""
    part = {
        "wear": fixed_life("100 days"),
        "corrective": {"cost": 1e4},
        "preventive": {"cost": 1e3},
    }
    return farm({"part": part}, duration="10 years", replications=2, policies={"p": entry})


@pytest.fixture
def small(tmp_path):
    return write(tmp_path, gearboxes(count=3, duration="2 years"))


def test_it_replaces_just_before_a_certain_failure():
    scenario = windsim.Scenario.model_validate(clockwork({"type": "scheduled", "dates": ["01-01"]}))
    tuning = windsim.tune(scenario, ranges={"interval": Tunable("10 days", "1 year", log=True)})
    assert 94 <= windsim.Duration(tuning.best["interval"]) <= 100
    assert tuning.summary["start"] == {"interval": None}
    assert tuning.summary["policies"]["tuned"]["failures"]["mean"] == 0


def test_the_winner_is_judged_on_seeds_of_its_own(cli, small):
    status, out, _ = cli("tune", small, "--policy", "block", *QUICK, "--json", "--no-report")
    summary, folder = json.loads(out), Path("reports/farm_tune_block")
    assert status == 0 and summary == json.loads((folder / "summary.json").read_text())
    assert (summary["format"], summary["kind"]) == (1, "tune")
    assert len({summary[key] for key in ("seed", "search_seed", "fresh_seed")}) == 3
    assert not (folder / "report.html").exists()

    def rerun(seed, replications):
        scenario = windsim.load_scenario(small, {"policies.again": str(folder / "preset.yaml")})
        return windsim.run(
            scenario, policies=["block", "again"], seed=seed, replications=replications
        )

    fresh = rerun(summary["fresh_seed"], 2).summary
    assert summary["policies"] == dict(
        zip(("start", "tuned"), fresh["policies"].values(), strict=True)
    )
    trials = pd.read_csv(folder / "trials.csv")
    assert trials["replications"].sum() == summary["search_replications"] <= 12
    (winner,) = trials[trials["status"] == "winner"].itertuples()
    searched = rerun(summary["search_seed"], winner.replications).estimate("again", "net_profit")
    assert winner.interval == summary["best"]["interval"]
    assert winner.net_profit == pytest.approx(searched.mean)


@pytest.mark.slow
def test_the_workers_change_nothing(small):
    scenario = windsim.load_scenario(small)
    options = {"budget": 20, "replications": 2}
    alone = windsim.tune(scenario, "tian", **options)
    assert windsim.tune(scenario, "tian", jobs=2, **options).files() == alone.files()
    with ThreadPoolExecutor(3) as threads:
        assert windsim.tune(scenario, "tian", executor=threads, **options).files() == alone.files()
    assert not windsim.tune(scenario, "tian", seed=2, **options).trials.equals(alone.trials)
    invalid = alone.trials[alone.trials["status"] == "invalid"]
    assert (invalid["d2"] > invalid["d1"]).all() and not invalid["replications"].any()


@pytest.mark.slow
def test_a_users_class_comes_back_through_its_preset_from_another_folder(
    cli, tmp_path, monkeypatch
):
    home, away = tmp_path / "home", tmp_path / "away"
    for folder in (home, away):
        folder.mkdir()
    write(home, OWN, "own.py")
    write(home, clockwork({"type": "own.py:ByAge", "monitors": "none", "decide_every": "5 days"}))
    status, out, _ = cli(
        "tune", "home/farm.yaml", "--budget", 40, "--jobs", 1, "--json", "--out", "t"
    )
    summary = json.loads(out)
    assert status == 0 and summary["best"]["status"] is True
    assert 70 < windsim.Duration(summary["best"]["age"]) < 100
    write(away, clockwork("../t/preset.yaml"))
    monkeypatch.chdir(away)
    again = json.loads(cli("run", "farm.yaml", "--json", "--no-report", "--jobs", 1).out)
    assert again["policies"]["p"]["om_cost"] == summary["policies"]["tuned"]["om_cost"]
    assert "monitors: none" in (tmp_path / "t/preset.yaml").read_text()

    page = (tmp_path / "t/report.html").read_text()
    for gone in (home / "own.py", home / "farm.yaml", tmp_path / "t/report.html"):
        gone.unlink()
    assert cli("report", "../t").status == 0
    assert (tmp_path / "t/report.html").read_text() == page


def test_an_error_in_a_candidate_names_its_values(cli, tmp_path):
    write(tmp_path, OWN, "own.py")
    scenario = write(tmp_path, clockwork({"type": "own.py:ByAge"}))
    status, _, err = cli("tune", scenario, "--range", "age=300 days", *QUICK)
    assert status == 2 and "age: 300 days" in err and "too old" in err


@pytest.mark.usefixtures("blank_figures")
def test_a_range_can_add_hold_and_narrow(cli, small):
    ranges = ("d1=0.001..0.002", "d2=1e-6", "decide_every=5 days,2 weeks")
    options = [word for text in ranges for word in ("--range", text)]
    status, out, _ = cli(
        "tune", small, "--policy", "tian_thresholds", *options, *QUICK, "--out", "t"
    )
    others = pd.read_csv("t/trials.csv")[1:]
    assert status == 0 and "0.001 to 0.002" in out and len(others) >= 3
    assert others["d1"].between(0.001, 0.002).all() and set(others["d2"]) == {1e-6}
    assert set(others["decide_every"]) == {"5 days", "2 weeks"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), "say which policy to tune with --policy: block, tian"),
        (("--policy", "blok"), "did you mean 'block'"),
        (("--policy", "reactive"), "declares no parameter"),
        (("--policy", "tian", "--budget", 3), "--budget must be from 8"),
        (("--policy", "tian", "--range", "d1=0.5..2"), "--range: d1: must be below 1"),
        (("--policy", "block", "--range", "mode=age,blok"), "did you mean 'block'"),
        (("--policy", "block", "--range", "interval=150 days"), "only the starting values"),
        (("--policy", "tian", "--range", "d1=1e-12..1e-11"), "must not be above d1"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(cli, small, options, cause):
    status, out, err = cli("tune", small, *options)
    assert (status, out) == (2, "") and cause in err
    assert not Path("reports").exists()


def test_list_shows_the_ranges(cli):
    assert "30 days to 30 years, log" in cli("list").out


def block_cost(interval):
    """Tian et al.'s equation 15 in USD a day, with the renewal equation solved day by day."""
    days, failures = np.arange(int(interval) + 1), 0.0
    for scale, shape, cost in ((3000, 3, 112), (3750, 2, 60), (2400, 3, 152), (3300, 2, 100)):
        failed = 1 - np.exp(-((days / scale) ** shape))
        renewals = np.zeros(len(days))
        for day in days[1:]:
            renewals[day] = failed[day] + np.diff(failed[: day + 1]) @ renewals[:day][::-1]
        failures += (cost + 50) * renewals[-1]
    return 1000 * (5 * (failures + 28 + 15 + 38 + 25 + 25) + 50) / interval


@pytest.mark.slow
def test_tian_block_interval_comes_within_1_percent_of_the_best():
    assert block_cost(1460) == pytest.approx(833.41, rel=0.001)
    scenario = windsim.load_scenario("tian_2011_block", {"policies.block.interval": "4000 days"})
    found = windsim.Duration(
        windsim.tune(scenario, budget=160, replications=2, jobs=2).best["interval"]
    )
    assert block_cost(found) < 1.01 * block_cost(1456) < block_cost(4000)


@pytest.mark.slow
def test_tian_thresholds_come_within_2_percent_of_the_papers():
    """On a quarter of the case's 400 years, which is quicker and noisier."""
    short = {"duration": "100 years", "replications": 8}
    poor = short | {"policies.thresholds.d1": 0.9, "policies.thresholds.d2": 0.5}
    summary = windsim.tune(windsim.load_scenario("tian_2011", poor), jobs=2).summary
    papers = windsim.run(
        windsim.load_scenario("tian_2011", short), seed=summary["fresh_seed"], jobs=2
    )
    start, tuned = (summary["policies"][name]["om_cost"]["mean"] for name in ("start", "tuned"))
    assert tuned < 1.02 * papers.estimate("thresholds", "om_cost").mean < start / 1.5


def test_refused_candidates_are_plotted_without_a_warning(small):
    ranges = {"d1": windsim.Tunable(0.1, 0.5), "d2": windsim.Tunable(0.1, 0.5)}
    tuning = windsim.tune(
        windsim.load_scenario(small), "tian", ranges=ranges, budget=8, replications=2
    )
    assert (tuning.trials["status"] == "invalid").any()
    for figure in windsim.figures(tuning).values():
        dots = [c for plot in figure.axes for c in plot.collections if hasattr(c, "get_sizes")]
        assert dots and all((each.get_sizes() > 0).all() for each in dots)
