"""The commands, and the folder that a run leaves."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from farms import gearboxes, run, write
from scipy import stats

import windsim
from windsim.inputs import bundled
from windsim.runs.storage.checkpoint import CHECKPOINT_FILE

METRICS = """net_profit revenue lost_revenue om_cost energy_mwh time_availability
energy_availability failures preventive_jobs inspections visits idle_days unused_life_days"""
QUICK = ("--jobs", 1, "--no-report")


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.usefixtures("blank_figures")
def test_run_writes_the_documented_folder(cli, tmp_path):
    status, out, _ = cli("run", write(tmp_path, gearboxes()), "--json", "--seed", 7, "--jobs", 1)
    folder, summary = tmp_path / "reports/farm", json.loads(out)
    assert status == 0
    assert summary == json.loads((folder / "summary.json").read_text())
    assert {"replications.csv", "events.csv", "scenario.yaml", "report.html"} < set(
        contents(folder)
    )
    assert (summary["format"], summary["seed"], summary["years"]) == (1, 7, 3.0)
    assert (summary["baseline"], summary["windsim"]) == ("reactive", windsim.__version__)
    assert [len(digest) for digest in summary["inputs"].values()] == [64]
    rows = pd.read_csv(folder / "replications.csv").set_index("policy")
    for metric in METRICS.split():
        assert summary["policies"]["tian"][metric]["mean"] == pytest.approx(
            rows.loc["tian", metric].mean()
        )
    paired = stats.ttest_rel(*(rows.loc[p, "net_profit"] for p in ("tian", "reactive")))
    gain = summary["differences"]["tian"]["net_profit"]
    assert (gain["low"], gain["high"]) == pytest.approx(paired.confidence_interval())


def test_one_replication_has_no_interval(cli, tmp_path):
    out = cli("run", write(tmp_path, gearboxes()), "--json", "--replications", 1, *QUICK).out
    assert json.loads(out)["differences"]["tian"]["net_profit"]["low"] is None


def test_policies_can_be_chosen(cli, tmp_path):
    write(tmp_path, gearboxes())
    out = cli("run", "farm.yaml", "--policy", "tian", "--policy", "block", "--json", *QUICK).out
    assert (json.loads(out)["baseline"], len(json.loads(out)["policies"])) == ("block", 2)
    assert "did you mean 'tian'?" in cli("run", "farm.yaml", "--policy", "tain").err


def test_the_stored_scenario_gives_the_same_numbers(cli, tmp_path):
    cli("init", "mine")
    cli("run", "mine/scenario.yaml", "--set", "duration=3 years", "--replications", 2, *QUICK)
    assert cli("run", "reports/mine/scenario.yaml", "--out", "again", *QUICK).status == 0
    first, again = contents(tmp_path / "reports/mine"), contents(tmp_path / "again")
    assert all(first[name] == again[name] for name in ("replications.csv", "scenario.yaml"))


def test_results_come_back_as_they_were_saved(tmp_path):
    results = run(
        gearboxes(policies={n: {"type": "reactive"} for n in ("=1+1", "'x", "NA", "007")})
    )
    windsim.save(results, tmp_path, report=False)
    loaded = windsim.load_results(tmp_path)
    assert loaded.summary == results.summary
    pd.testing.assert_frame_equal(loaded.events, results.events, check_dtype=False)
    for name in ("replications.csv", "events.csv", "monthly.csv"):
        cells = {
            cell for row in csv.reader((tmp_path / name).read_text().splitlines()) for cell in row
        }
        assert "'=1+1" in cells and "=1+1" not in cells


def test_a_later_format_is_refused(tmp_path):
    write(tmp_path, '{"format": 99}', "summary.json")
    with pytest.raises(windsim.InputError, match="reads format 1, not 99"):
        windsim.load_results(tmp_path)


@pytest.mark.slow
def test_a_second_run_replaces_the_first_and_spares_other_files(cli, tmp_path):
    write(tmp_path, gearboxes())
    cli("run", "farm.yaml", "--out", "out", "--jobs", 1)
    write(tmp_path / "out", "mine", "notes.txt")
    assert cli("run", "farm.yaml", "--out", "out", "--seed", 2, *QUICK).status == 0
    files = contents(tmp_path / "out")
    assert (files["notes.txt"], json.loads(files["summary.json"])["seed"]) == (b"mine", 2)
    assert "report.html" not in files


@pytest.mark.parametrize("earlier_run", [False, True])
def test_a_users_file_is_never_overwritten(cli, tmp_path, earlier_run):
    write(tmp_path, gearboxes())
    (tmp_path / "out").mkdir()
    if earlier_run:
        cli("run", "farm.yaml", "--out", "out", *QUICK)
    write(tmp_path / "out", "mine", "scenario.yaml")
    before = contents(tmp_path / "out")
    status, _, err = cli("run", "farm.yaml", "--out", "out", *QUICK)
    assert (status, contents(tmp_path / "out")) == (2, before)
    assert "out/scenario.yaml: windsim did not write this file" in err
    assert cli("run", "farm.yaml", "--out", "farm.yaml/below", *QUICK).status == 2


def test_a_full_disk_leaves_the_earlier_results(cli, tmp_path, monkeypatch):
    cli("run", write(tmp_path, gearboxes()), "--out", "out", *QUICK)
    before, write_bytes = contents(tmp_path / "out"), Path.write_bytes

    def fill_up(path, data):
        if path.name == "events.csv":
            raise OSError(28, "No space left on device")
        return write_bytes(path, data)

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    status, _, err = cli("run", "farm.yaml", "--out", "out", "--seed", 2, *QUICK)
    after = contents(tmp_path / "out")
    assert after.pop(CHECKPOINT_FILE).startswith(before.pop(CHECKPOINT_FILE))
    assert (status, after) == (1, before)
    assert "out: the disk is full" in err and "No space left" in err


@pytest.mark.slow
def test_the_class_that_init_writes_runs_unchanged_and_is_in_the_report(cli, tmp_path):
    assert cli("init", "study").status == 0
    status, out, _ = cli("run", "study/scenario.yaml", "--replications", 2)
    assert status == 0 and "mine" in out
    assert "</span>mine</th>" in (tmp_path / "reports/study/report.html").read_text()
    assert cli("init", "study").status == 2


@pytest.mark.slow_except("starter", "west_texas", "offshore_ppa", "dinwoodie_2015_more_ctvs")
@pytest.mark.parametrize("name", [n for n in bundled.scenarios() if not n.endswith("_only")])
def test_init_from_each_bundled_scenario(cli, name):
    cli("init", "study", "--from", name)
    status, out, _ = cli("check", "study/scenario.yaml")
    assert status == 0 and "MyPolicy" in out


def test_list_shows_scenarios_types_and_parameters(cli):
    out = cli("list").out
    assert all(word in out for word in ("west_texas", "tian_thresholds", "d1", "0.1585"))


def test_help_imports_nothing_heavy():
    code = "import sys, windsim.cli; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "typer" in modules
    assert not {"numpy", "pandas", "pydantic", "matplotlib"} & set(modules.split())


def test_every_public_name_exists():
    assert all(getattr(windsim, name) for name in windsim.__all__)
