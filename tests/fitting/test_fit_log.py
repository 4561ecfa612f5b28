"""`fit log`, against hand-worked logs, brute force, and the simulator's own events."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from farms import farm, mean, run, write

from windsim import InputError
from windsim.fitting.logs import evidence
from windsim.fitting.logs.block import log_block
from windsim.fitting.logs.fit import fit_log
from windsim.fitting.logs.options import LogOptions

CASES = Path(__file__).parent.parent / "inputs" / "cases"
STATUS_LOG = (CASES / "status_log.csv").read_text()
START = pd.Timestamp("2020-01-01")


def fitted(*paths, **options):
    return fit_log(paths, LogOptions(**options), [])


def of_text(folder, text, **options):
    return fitted(write(folder, text, "log.csv"), **options)


def figures(fit):
    hours = [group.downtime_hours for group in fit.groups.values()]
    return fit.events, round(sum(hours), 3), round(fit.unit_years, 6), round(fit.availability, 6)


@pytest.mark.usefixtures("blank_figures")
def test_the_status_log_gives_its_hand_worked_figures_and_its_page(cli):
    done = cli("fit", "log", CASES / "status_log.csv", "--json", "--out", "out")
    found = json.loads(done.out)
    assert (found["events"], found["carried_over_hours"]) == (3, 2)
    assert found["time_availability"] == pytest.approx(1 - 40 / 744)
    assert found["unit_years"] == pytest.approx(31 / 365.25)
    assert found["groups"]["Forced outage"]["mean_downtime_hours"] == pytest.approx(32 / 3)
    assert "Testfield 01" in done.err and "2021-01-01 to 2021-02-01" in done.err
    page = Path("out/fit.html").read_text()
    assert "Pareto" in page and "timeline" in page and "an outside cause" in page


def test_the_other_cases():
    repeats = fitted(CASES / "repeat_failures.csv")
    assert (repeats.events, len(repeats.log.units), repeats.availability) == (130, 8, None)
    assert 365.25 / repeats.rate.value == pytest.approx(225, abs=3)
    assert repeats.groups["converter"].wear.sign == 0
    book = fitted(CASES / "failure_logbook.csv", since="2019-01-01", until="2021-01-01")
    assert {n: (g.events, round(g.rate.value, 2)) for n, g in book.groups.items()} == {
        "PITCH": (6, 1.0),
        "YAW": (6, 1.0),
    }
    for options in ({}, {"duration": "duration"}):
        assert figures(fitted(CASES / "alarms.csv", **options))[:2] == (12, 12 * 15.5 / 60)
    short = fitted(CASES / "alarms.csv", shortest="15 min")
    assert (short.events, short.restarts) == (7, (5, 1.0))


@pytest.mark.parametrize(
    "length",
    [
        "30:00:00",
        "30:00",
        "1 days 06:00:00",
        "1 day, 6:00:00",
        "1.06:00:00",
        "P1DT6H",
        "30 h",
        "1900-01-01 06:00:00",
    ],
)
def test_a_length_may_pass_a_day(tmp_path, length):
    fit = of_text(tmp_path, f'turbine,start,duration\nA,2020-01-01 10:00,"{length}"\n')
    assert fit.groups["all"].downtime_hours == 30


def test_rows_last_until_the_next_before_any_is_dropped(tmp_path):
    rows = ["A;01.02.2020;00:00;0", "B;01.02.2020;01:00;0", "A;01.02.2020;02:00;7"]
    rows += ["A;01.02.2020;05:00;0", "A;03.02.2020;00:00;7"]
    for ordered in (rows, rows[::-1]):
        text = "\n".join(["Turbine;Date;Time;Code", *ordered])
        fit = of_text(tmp_path, text, end="next", where=["Code=7"], until="2020-02-04")
        assert (*figures(fit)[:2], len(fit.log.units)) == (2, 3 + 24, 2)
    with pytest.raises(InputError, match="nothing tells the stops"):
        of_text(tmp_path, text, end="next")


def test_files_of_turbines_and_years_are_joined_and_a_silent_turbine_counts(tmp_path):
    header = STATUS_LOG[: STATUS_LOG.index("2020-12-31 22")]
    files = {
        "Status_1.csv": STATUS_LOG,
        "Status_1_later.csv": STATUS_LOG.replace("2021-", "2023-").replace("2020-", "2022-"),
        "Status_2.csv": header.replace("Testfield 01", "Testfield 02"),
    }
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name, text in (files | {"Turbine_Data_1.csv": "Date,Power\n2021-01-01,3\n"}).items():
            archive.writestr(name, text)
    expected = (6, 64, round(93 / 365.25, 6), round(1 - 80 / 744 / 3, 6))
    assert figures(fitted(tmp_path / "all.zip")) == expected
    assert figures(fitted(*(write(tmp_path, t, n) for n, t in files.items()))) == expected
    assert figures(fitted(tmp_path / "Status_*.csv")) == expected
    assert fitted(CASES / "status_log.csv", units=4).rate.value == pytest.approx(
        3 / 4 / 31 * 365.25
    )


@pytest.mark.parametrize("seed", range(8))
def test_merging_and_clipping_agree_with_a_count_hour_by_hour(tmp_path, seed):
    rng, kinds = np.random.default_rng(seed), ["Forced outage", "Scheduled Maintenance", "Storm"]
    rows = [
        (rng.integers(3), rng.integers(400), rng.integers(1, 30), rng.integers(3))
        for _ in range(60)
    ]
    held = np.zeros((3, 3, 450), bool)
    lines = ["Turbine,Start,End,IEC category"]
    for unit, start, length, kind in rows:
        held[kind, unit, start : start + length] = True
        times = (START + pd.Timedelta(hours=h) for h in (start, start + length))
        lines.append(",".join(map(str, (unit, *times, kinds[kind]))))
    fit = of_text(tmp_path, "\n".join(lines), since="2020-01-03", until="2020-01-15")
    assert fit.events == (held[0, :, 48:336] & ~held[0, :, 47:335]).sum()
    assert fit.availability == pytest.approx(1 - (held[0] | held[1])[:, 48:336].mean())


@pytest.mark.parametrize(
    ("change", "options", "says"),
    [
        (("01-15 08:00:00", "01-13 08:00:00"), {}, r"log.csv:18.*is before the event's start"),
        ((), {"since": "2021-01-26"}, "no event begins in the window from 2021-01-26"),
        ((), {"since": "2022-01-01"}, "is empty, and the log runs from 2020-12-31"),
        ((), {"until": "soon"}, "--until: expected a date"),
        ((), {"where": ["Status=Warning"]}, "no event is a failure.*--failure"),
        ((), {"where": ["Status=Stopp"]}, "did you mean 'Stop'"),
        (("30:00:00", "long"), {"duration": "Duration"}, "log.csv:18.*is no length"),
    ],
)
def test_a_log_that_cannot_be_used_says_why(tmp_path, change, options, says):
    with pytest.raises(InputError, match=says):
        of_text(tmp_path, STATUS_LOG.replace(*change or ("", "")), **options)


@pytest.mark.parametrize("form", ["semicolons", "american", "utf-16", "xlsx", "padded"])
def test_a_spreadsheet_changes_nothing(tmp_path, form):
    cells = [line.split(",") for line in STATUS_LOG.splitlines()]
    style = {"semicolons": "%d.%m.%Y %H:%M", "american": "%m/%d/%Y %I:%M %p"}.get(form)
    for row in cells[10:]:
        dates = [pd.Timestamp(cell) if cell != "-" else cell for cell in row[:2]]
        row[:2] = [d.strftime(style) if style and d != "-" else d for d in dates]
    table, path = (
        pd.DataFrame([row + [""] * (11 - len(row)) for row in cells]),
        tmp_path / "log.dat",
    )
    if form == "xlsx":
        table.to_excel(path := tmp_path / "log.xlsx", header=False, index=False, engine="openpyxl")
    else:
        sep, encoding = {"semicolons": (";", "cp1252"), "utf-16": ("\t", form)}.get(
            form, (",", None)
        )
        table.to_csv(path, sep=sep, header=False, index=False, encoding=encoding)
    assert figures(fitted(path)) == figures(fitted(CASES / "status_log.csv"))


def test_damage_never_gives_a_traceback(tmp_path):
    rng, outcomes = np.random.default_rng(0), set()
    for number in range(150):
        data = bytearray((CASES / ("status_log.csv", "alarms.csv")[number % 2]).read_bytes())
        for place in rng.integers(len(data), size=3):
            data[place : place + rng.integers(12)] = bytes(
                rng.choice(list(b'09:-,"\n# x\xff'), 1).tolist()
            )
        (tmp_path / "log.csv").write_bytes(data)
        try:
            outcomes.add(log_block(fitted(tmp_path / "log.csv")).loads)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_the_loop_closes(tmp_path):
    def part(wear, **repair):
        return {"wear": {"model": "weibull", **wear}, "corrective": {"crew": "c", **repair}}

    parts = {"pitch": part({"rate": "2 / year"}, work="10 h")}
    parts["gearbox"] = part({"scale": "400 days", "shape": 3}, work="30 h", lead_time="9 days")
    size = {"count": 30, "duration": "15 years"}
    truth = run(farm(parts, crews={"c": {"shift": "08:00-16:00", "count": 2}}, **size))
    events = truth.events[truth.events["event"].isin(["failure", "finish"])]
    events = events.assign(end=events.groupby(["turbine", "component"])["time"].shift(-1))
    log = events[events["event"] == "failure"].rename(columns={"time": "start"})
    log[["turbine", "component", "start", "end"]].to_csv(tmp_path / "log.csv", index=False)
    fit = fitted(tmp_path / "log.csv", since="2000-01-01", until="2014-12-31 18:00")
    assert fit.events == mean(truth, "failures")
    assert fit.availability == pytest.approx(mean(truth, "time_availability"), abs=1e-5)
    shape = fit.groups["gearbox"].weibull.shape
    assert shape.low < 3 < shape.high and fit.groups["pitch"].weibull is None
    again = run(farm(yaml.safe_load(log_block(fit).text)["components"], replications=3, **size))
    assert mean(again, "time_availability") == pytest.approx(fit.availability, abs=0.002)
    for name, failures in again.components.set_index("component")["failures"][:2].items():
        assert fit.groups[name].rate.low < failures / 450 < fit.groups[name].rate.high


@pytest.mark.parametrize(("units", "expected"), [(1, 14), (8, 3), (30, 1.5), (5, 20)])
def test_memoryless_failures_are_seldom_called_wear_out_or_a_trend(units, expected):
    rng, claims = np.random.default_rng(units), np.zeros(3)
    for _ in range(300):
        counts = rng.poisson(expected, units)
        unit = np.repeat(np.arange(units), counts)
        clock = np.concatenate([np.sort(rng.random(count)) for count in counts]) * 1e8
        lives, failed = evidence.lives_between(unit, clock, np.full(units, 1e8))
        rate = evidence.rate(counts.astype(float), np.ones(units))
        worn = evidence.wear_out(lives, failed, 1)[0].sign > 0
        trend = evidence.trend(clock / 1e8, lives[failed], 1).sign != 0
        claims += worn, trend, not rate.low < expected < rate.high
    assert (claims / 300 <= [0.06, 0.08, 0.08]).all(), claims


def test_a_rising_rate_is_found():
    shares = np.sqrt(np.sort(np.random.default_rng(0).random(80)))
    assert evidence.trend(shares, np.diff(shares), 1).sign == 1


def test_a_name_in_other_letters_or_with_a_stop_is_the_same_name(tmp_path):
    rows = [
        "T1,2021-01-01,Pitch",
        "t1,2021-02-01,PITCH",
        "T2,2021-03-01,pitch.",
        "T2,2021-04-01,Yaw",
    ]
    fit = of_text(tmp_path, "\n".join(["turbine,date,component", *rows]))
    assert {name: group.events for name, group in fit.groups.items()} == {"Pitch": 3, "Yaw": 1}
    assert fit.unit_years == pytest.approx(2 * 90 / 365.25, rel=0.02)
