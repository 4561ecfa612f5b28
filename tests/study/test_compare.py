"""`windsim compare` and `windsim report`."""

import json
import shutil
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from farms import gearboxes, weather_file, write
from scipy import stats

import windsim
from windsim.runs.statistics import unpaired_difference

GEARBOX = "turbines.t.components.gearbox"
SITE = {"turbine": "t", "count": 3, "weather": {"wind_speed": "9 m/s"}}


@pytest.fixture
def run(tmp_path):
    scenario = write(tmp_path, gearboxes(count=3, duration="2 years"))

    def with_changes(changes=None, policies=("reactive",), folder=None):
        results = windsim.run(windsim.load_scenario(scenario, changes), policies=policies)
        if folder:
            windsim.save(results, tmp_path / folder, report=False)
        return results

    return with_changes


def change(first, second, metric="net_profit", policy="reactive"):
    (later,) = windsim.compare(first, second).summary["comparisons"]
    found = later["differences"][policy][metric]
    return later, (found["low"], found["high"])


def profits(results):
    return results.replications["net_profit"].to_numpy()


def test_shared_luck_is_paired_as_scipy_pairs_it(run):
    first, second = run(), run({f"{GEARBOX}.corrective.cost": 9500, "replications": 6})
    later, interval = change(first, second)
    assert later["paired"] and later["pairs"] == 4
    assert interval == pytest.approx(
        stats.ttest_rel(profits(second)[:4], profits(first)).confidence_interval()
    )
    assert change(first, second, "failures")[1] == (0, 0)


@pytest.mark.slow_except("seeds", "different times")
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"seed": 2}, "seeds"),
        ({"sites": {"renamed": SITE}}, "name, number or wear model"),
        ({"sites.site.count": 4}, "name, number or wear model"),
        ({"warm_up": "1 year"}, "different times"),
        (
            {"sites.site.weather": {"file": "west_texas"}, "turbines.t.hub_height": "80 m"},
            "weather",
        ),
    ],
)
def test_the_seed_alone_does_not_make_a_pair(run, changes, cause):
    first, second = run(), run(changes)
    later, interval = change(first, second)
    assert not later["paired"] and cause in later["unshared_luck"][0]
    assert (
        not second.replications["failures"].equals(first.replications["failures"])
        or cause == "weather"
    )
    welch = stats.ttest_ind(profits(second), profits(first), equal_var=False)
    assert interval == pytest.approx(welch.confidence_interval())


def test_a_weather_file_counts_by_its_contents(run, tmp_path):
    wind = (np.random.default_rng(1).weibull(2, 8760) * 9).round(1)

    def with_file(name, speeds):
        return run({"sites.site.weather": {"file": str(weather_file(tmp_path, speeds, name=name))}})

    first, moved, edited = (
        with_file("a.csv", wind),
        with_file("b.csv", wind),
        with_file("a.csv", wind[::-1]),
    )
    assert change(first, moved)[0]["paired"] and not change(first, edited)[0]["paired"]
    differing = windsim.compare(first, edited).summary["differing_inputs"]
    assert list(differing) == ["sites.site.weather.file (SHA-256)"]


def test_weather_joined_from_several_files_is_paired_and_listed(run, tmp_path):
    def with_speeds(*speeds):
        files = [
            weather_file(tmp_path, [speed] * 8760, start=datetime(2001 + n, 1, 1), name=f"{n}.csv")
            for n, speed in enumerate(speeds)
        ]
        return run({"sites.site.weather": {"file": list(map(str, files))}})

    first, edited = with_speeds(8, 9), with_speeds(8, 10)
    assert change(first, with_speeds(8, 9))[0]["paired"] and not change(first, edited)[0]["paired"]
    assert len(windsim.compare(first, edited).summary["differing_inputs"]) == 1


def test_runs_of_different_lengths_are_compared_at_one_length(run):
    first, second = run(), run({"duration": "4 years"})
    (later,) = windsim.compare(first, second).summary["comparisons"]
    expected = profits(second).mean() / 2 - profits(first).mean()
    assert later["differences"]["reactive"]["net_profit"]["mean"] == pytest.approx(expected)
    assert abs(later["differences"]["reactive"]["time_availability"]["mean"]) < 0.05


def test_policies_run_apart_compare_as_if_run_together(run):
    together = run(policies=["reactive", "block"]).estimate("block", "net_profit", minus="reactive")
    assert change(run(), run(policies=["block"]), policy="block")[1] == together[1:]


def test_an_unpaired_interval_needs_two_replications_on_each_side():
    assert unpaired_difference(np.array([3.0]), np.array([1.0, 2.0])) == (1.5, None, None)
    assert unpaired_difference(np.array([3.0, 3.0]), np.array([1.0, 1.0])) == (2, 2, 2)


@pytest.mark.slow
def test_the_command_lists_the_inputs_and_says_how_it_compared(cli, run):
    both = ["reactive", "block"]
    run(None, both, "a"), run({"crews.crane.count": 2}, both, "<b>"), run({"seed": 9}, both, "c")
    status, out, _ = cli("compare", "a", "<b>", "c")
    assert status == 0 and "crews.crane.count" in out
    assert "<b> and a shared their luck, and are paired over 4 replications." in out
    assert "c and a are unpaired, with Welch's intervals: the seeds differ." in out
    page = Path("reports/comparison/report.html").read_text()
    assert "<b>" not in page and cli("report", "reports/comparison").status == 0
    assert Path("reports/comparison/report.html").read_text() == page
    summary = json.loads(cli("compare", "a", "<b>", "c", "--json", "--no-report").out)
    assert summary["differing_inputs"] == {"seed": [1, 1, 9], "crews.crane.count": [1, 2, 1]}
    for arguments, cause in (
        (["a"], "at least two"),
        (["a", "nowhere"], "nowhere: this is not a folder"),
        (["a", "reports"], "no finished results"),
        (["a", "reports/comparison"], "not of a run"),
        (["a", "c", "--out", "c"], "holds one of the runs"),
    ):
        status, _, err = cli("compare", *arguments)
        assert status == 2 and cause in err


@pytest.mark.slow
def test_report_rebuilds_a_runs_page_and_touches_nothing_else(cli, run, tmp_path):
    windsim.save(run(policies=["reactive", "tian"]), "made")
    shutil.move("made", "moved")
    before = {file.name: file.read_bytes() for file in Path("moved").glob("[!.]*")}
    for gone in ("moved/report.html", "farm.yaml"):
        Path(gone).unlink()
    assert cli("report", "moved").status == 0
    assert {file.name: file.read_bytes() for file in Path("moved").glob("[!.]*")} == before
    Path("moved/report.html").write_text("my own notes")
    assert cli("report", "moved").status == 2
    assert Path("moved/report.html").read_text() == "my own notes"


@pytest.mark.slow_except("reads format 1", "rows are missing")
@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("summary.json", lambda text: text.replace('"format": 1', '"format": 2'), "reads format 1"),
        ("summary.json", lambda text: text.replace('"sweep"', '"sweeps"'), "unknown kind"),
        ("summary.json", lambda text: text.replace('"ranking"', '"order"'), "damaged"),
        ("summary.json", lambda text: text[:200], "damaged"),
        ("sweep.csv", lambda text: text[: len(text) // 2], "rows are missing"),
    ],
)
def test_report_refuses_a_damaged_or_newer_study(cli, tmp_path, name, damage, cause):
    scenario = windsim.Scenario.model_validate(gearboxes(count=1, duration="30 days"))
    windsim.save(windsim.sweep(scenario, {"market.price": [1, 2]}), "s", report=False)
    Path("s", name).write_text(damage(Path("s", name).read_text()))
    status, _, err = cli("report", "s")
    assert status == 2 and cause in err
