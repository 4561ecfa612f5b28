"""`windsim fit` as a user meets it: the block, once pasted, behaves as the records did."""

import json
import os
import random
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
import records
from farms import farm, run, write
from pytest import approx
from records import table

import windsim
from windsim.health.catalogue import build_wear
from windsim.scenario.yaml_file import dump_yaml


def fitted(cli, *arguments):
    status, out, err = cli("fit", *arguments, "--json")
    assert status == 0, err
    return json.loads(out)


def pasted(folder, block, **top):
    """A scenario with this text under its one component, and that component."""
    text = dump_yaml(farm({"part": {"corrective": {"cost": 1}}}, **top))
    line = "        corrective: {cost: 1}\n"
    path = write(folder, text.replace(line, line + textwrap.indent(block, " " * 8)))
    scenario = windsim.load_scenario(path)
    return scenario, scenario.turbines["t"].components["part"]


def assert_lives_like(folder, block, wear):
    scenario, part = pasted(folder, block, count=20, duration="100 years")
    ours, theirs = (records.spans(each, 9, 3000) for each in (build_wear(part.wear), wear))
    assert np.quantile(ours, (0.1, 0.5, 0.9)) == approx(
        np.quantile(theirs, (0.1, 0.5, 0.9)), rel=0.1
    )
    failures = windsim.run(scenario).replications["failures"].mean()
    assert 20 * 36525 / failures == approx(wear.mean_life, rel=0.1)
    return part


def failure_list(folder, heading="hours", count=400):
    lives = records.lifetimes(0, count, 6000)
    rows = zip(lives.age * 24, lives.failed.astype(int), strict=True)
    return table(folder, f"{heading},failed", rows)


def test_the_printed_weibull_block_gives_the_records_lives(cli, tmp_path):
    status, out, _ = cli("fit", "weibull", failure_list(tmp_path))
    assert status == 0
    assert_lives_like(
        tmp_path, out.split("component:\n\n")[1].split("\n\n")[0] + "\n", records.WEIBULL
    )
    folder = tmp_path / "reports" / "fit-weibull-records"
    assert json.loads((folder / "fit.json").read_text())["scale"] == approx(2400 * 24, rel=0.06)
    assert "<svg" in (folder / "fit.svg").read_text("utf-8")


@pytest.mark.slow_except("minutes")
@pytest.mark.usefixtures("blank_figures")
@pytest.mark.parametrize(
    ("heading", "per_day", "value", "options"),
    [
        ("days", 1, np.exp, ["--threshold", np.exp(3.5)]),
        ("minutes", 1440, lambda level: 50 - 10 * level, ["--threshold", 15, "--linear"]),
        ("cycles", 0.25, np.exp, ["--threshold", np.exp(3.5), "--time-unit", "96 h"]),
    ],
)
def test_the_signal_block_gives_the_records_lives(cli, tmp_path, heading, per_day, value, options):
    rows = records.track_rows(records.tracks(0, 300), value, lambda age: age * per_day)
    fit = fitted(cli, "signal", table(tmp_path, f"unit,{heading},rms", rows), *options)
    part = assert_lives_like(tmp_path, fit["block"], records.SIGNAL)
    assert part.monitor.interval == approx(5, rel=0.05)
    slope = -10 if "--linear" in options else 1
    assert fit["drift_mean"] == approx(0.02 * slope / per_day, rel=0.06)


@pytest.mark.slow_except("True")
@pytest.mark.usefixtures("blank_figures")
@pytest.mark.parametrize(("exact", "period"), [(False, None), (True, "2 days")])
def test_the_markov_block_gives_the_records_lives(cli, tmp_path, exact, period):
    names = ("no", "1e3", "a: b", "failed")
    rows = [(u, age * 24, names[s]) for u, age, s in records.inspections(0, 1000, exact)]
    options = ["--exact-failures", "--period", period] if exact else []
    fit = fitted(cli, "markov", table(tmp_path, "unit,hours,state", rows), *options)
    assert fit["period"] == approx(48 if exact else 168)
    assert fit["mean_life"] == approx(24 * records.MARKOV.mean_life, rel=0.07)
    assert assert_lives_like(tmp_path, fit["block"], records.MARKOV).states == list(names[:3])


def test_the_life_block_predicts_as_the_network_did(cli, tmp_path):
    path = table(tmp_path, "unit,days,rms", records.history_rows(records.histories(0, 30)))
    fit = fitted(cli, "life", path)
    wear = "wear: {model: weibull, scale: 2400 days, shape: 2}\n"
    monitor = pasted(tmp_path, wear + fit["block"])[1].monitor
    spans = np.full(4000, 2000.0)
    misses = (
        records.predictions(0, spans, monitor.error, monitor.persistence, [0.7, 0.9]) / 2000 - 1
    )
    assert misses.std() == approx(fit["error"], rel=0.04)
    assert np.corrcoef(misses.T)[0, 1] == approx(fit["persistence"], abs=0.04)
    assert 20 < monitor.interval < 100
    assert fit["life_percentage_error"] < fit["age_alone_error"] / 2


@pytest.mark.usefixtures("blank_figures")
def test_what_the_records_leave_open_is_asked_for(cli, tmp_path):
    path = table(tmp_path, "unit,age,rms", records.track_rows(records.tracks(0, 10)))
    status, out, _ = cli("fit", "signal", path)
    assert status == 0
    assert all(words in out for words in ("<threshold>", "--threshold", "<unit>", "--time-unit"))
    fit = fitted(cli, "signal", path)
    assert fit["block"] is None and len(fit["needs"]) == 2 and fit["noise"] > 0


@pytest.mark.usefixtures("blank_figures")
def test_a_signal_fit_says_when_its_threshold_is_reached(cli, tmp_path):
    noise = np.random.default_rng(0).normal(0, 1e-3, (4, 9))
    rows = [(u, 10 * t, 1 + 0.5 * t + noise[u, t]) for u in range(4) for t in range(9)]
    path = table(tmp_path, "unit,days,rms", rows)
    said = " ".join(cli("fit", "signal", path, "--linear", "--threshold", 21).out.split())
    assert "rms moves by 0.05 in 1 day (" in said
    assert "reaches the threshold at the age of 400 days." in said


def test_a_block_that_a_scenario_would_refuse_is_not_offered(cli, tmp_path):
    fit = fitted(cli, "weibull", table(tmp_path, "minutes", [(3,), (5,), (9,)]))
    assert fit["block"] is None and "`scale`: must be at least 1 h" in fit["needs"][0]


def test_ages_between_dates_wear_by_the_calendar(cli, tmp_path):
    rows = [("2015-01-01", f"20{year}-06-01") for year in (17, 19, 20, 23)]
    fit = fitted(cli, "weibull", table(tmp_path, "installed,failed", rows))
    assert pasted(tmp_path, fit["block"])[1].wear.clock == "calendar"


def test_late_entry_where_the_only_young_part_failed(cli, tmp_path):
    rows = [(0, 2, "F"), (3, 9, "F"), (4, 7, "F"), (5, 12, "S"), (3, 8, "F")]
    assert fitted(cli, "weibull", table(tmp_path, "entry,years,status", rows))["failures"] == 4


@pytest.mark.usefixtures("blank_figures")
def test_one_kind_of_part_among_several(cli, tmp_path):
    rows = [(kind, age * size) for kind, size in (("Gearbox", 9), ("fan", 1)) for age in (2, 3, 5)]
    path = table(tmp_path, "component,years", rows)
    assert "--where" in " ".join(fitted(cli, "weibull", path, "--status", "none")["notes"])
    gearbox, fan = (fitted(cli, "weibull", path, "--where", f"1={k}") for k in ("gearbox", "fan"))
    assert gearbox["scale"] == approx(9 * fan["scale"])


def small(model):
    """A header, rows and options for which the fit works."""
    if model == "weibull":
        return "hours,status,count", [(10 * n, "FS"[n % 2], n) for n in range(1, 9)], []
    if model == "signal":
        return "unit,days,rms", records.track_rows(records.tracks(0, 4, 30)), ["--threshold", 30]
    if model == "markov":
        return "unit,days,state", records.inspections(0, 8), []
    return "unit,days,rms", records.history_rows(records.histories(0, 7)), []


MODELS = ("weibull", "signal", "markov", "life")


@pytest.mark.parametrize("model", MODELS)
def test_too_few_is_an_error(cli, tmp_path, model):
    header, rows, _ = small(model)
    status, out, err = cli("fit", model, table(tmp_path, header, rows[:2]), "--json")
    assert (status, out) == (2, "")
    assert "records.csv: too few" in err


@pytest.mark.slow_except("weibull", "signal")
@pytest.mark.usefixtures("blank_figures")
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("rounds", [4, pytest.param(15, marks=pytest.mark.slow)])
def test_damaged_records_never_give_a_traceback(cli, tmp_path, model, rounds):
    header, rows, options = small(model)
    junk = ["", "0", "-1", "1e14", "1e300", "1e-20", "inf", "nan", "x", "2020-01-01", "$^$", "\x01"]
    for seed in range(rounds):
        rng, cells = random.Random(f"{rounds} {seed}"), [list(row) for row in rows]
        column, cell = rng.randrange(3), rng.choice(junk)
        for row in rng.sample(cells, rng.choice([1, 1, 3, len(cells)])):
            row[column] = cell
        status, out, err = cli("fit", model, table(tmp_path, header, cells), *options, "--json")
        assert (
            json.loads(out)["model"] == model if status == 0 else status == 2 and "error: " in err
        )


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        ("signal", ["--threshold", "0.01"], "rises away from --threshold"),
        ("signal", ["--threshold", "nan"], "not a level"),
        ("signal", ["--value", "rsm"], "did you mean 'rms'"),
        ("signal", ["--value", "days"], "already in use"),
        ("weibull", ["--time-unit", "cycles"], "--time-unit: unknown unit"),
        ("weibull", ["--time-unit", "0 h"], "above zero"),
        ("markov", ["--period", "1e-3 s"], "longer --period"),
        ("markov", ["--states", "0,1", "--failed", "3"], "'2' is in neither"),
        ("life", ["--where", "unit=99"], "no row has"),
        ("life", ["--train", "7"], "leaves none"),
    ],
)
def test_bad_options(cli, tmp_path, model, options, cause):
    status, _, err = cli("fit", model, table(tmp_path, *small(model)[:2]), *options)
    assert status == 2 and cause in err


def test_without_scikit_learn(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.neural_network", None)
    status, _, err = cli("fit", "life", table(tmp_path, *small("life")[:2]))
    assert status == 2 and "pip install scikit-learn" in err


@pytest.mark.usefixtures("blank_figures")
def test_names_stay_text_and_a_runs_files_stay_put(cli, tmp_path):
    windsim.save(
        run(farm({"part": {"wear": {"model": "weibull", "rate": "1 / year"}}})), "out", report=False
    )
    rows = [(u, age, ("<b>", "$x^$", "c", "failed")[s]) for u, age, s in records.inspections(0, 20)]
    fitted(cli, "markov", table(tmp_path, "unit,days,state", rows), "--out", "out")
    page = Path("out/fit.html").read_text("utf-8")
    assert "<b>" not in page and "&lt;b&gt;" in page
    assert Path("out/summary.json").exists()


@pytest.mark.skipif("WINDSIM_SAMPLES" not in os.environ, reason="needs the sample files")
@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("weibull bearing_cage.csv", {"shape": "2.0353", "scale": "11792"}),
        (
            "signal gaas_laser.csv --unit unit --time hours --value increase --linear",
            {"drift_mean": "0.0020379", "drift_sd": "0.0004671", "noise": "0.01080"},
        ),
        (
            "signal virkler_digitised.csv --unit V1 --time V2 --value 3",
            {"drift_mean": "0.006101", "drift_sd": "0.0004756", "noise": "0.007265"},
        ),
    ],
)
def test_samples_to_the_last_digit(cli, command, expected):
    model, file, *options = command.split()
    fit = fitted(cli, model, Path(os.environ["WINDSIM_SAMPLES"], "degradation", file), *options)
    for key, figure in expected.items():
        assert f"{fit[key]:.{len(figure.partition('.')[2])}f}" == figure


@pytest.mark.skipif("WINDSIM_SAMPLES" not in os.environ, reason="needs the sample files")
def test_the_engines_sample(cli):
    path = Path(os.environ["WINDSIM_SAMPLES"], "degradation", "cmapss_train_FD001.txt")
    fit = fitted(cli, "life", path, "--value", "9,16", "--train", 70)
    assert (fit["life_percentage_error"], fit["age_alone_error"]) == approx(
        (0.071, 0.103), abs=0.002
    )
