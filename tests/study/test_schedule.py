"""A plan's forecast and schedule, against hand-worked weeks and ordinary runs."""

import json
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from farms import farm, run, weather_file, write

import windsim

TODAY = datetime(2001, 3, 1)
GEARBOX = {
    "wear": {"model": "weibull", "scale": "2000 days", "shape": 3},
    "corrective": {"cost": 200_000, "work": "20 h", "lead_time": "1 day", "crew": "crane"},
    "preventive": {"cost": 20_000, "work": "8 h", "lead_time": "2 days", "crew": "crane"},
}
CRANE = {"crane": {"shift": "07:00-19:00", "max_wind": "10 m/s", "day_rate": 2000}}
CURVE = {"power_curve": {"wind_speed": [3, 12, 40], "power_kw": [0, 4000, 4000]}}


def scenario(**top):
    usual = {"count": 4, "duration": "20 years", "crews": CRANE, "market": {"price": 60}}
    return farm({"gearbox": GEARBOX}, **(usual | {"turbine": CURVE} | top))


@pytest.fixture
def plan(cli, tmp_path):
    def planned(data, rows, wind=None, *more, header="turbine,age_days,failed", start=TODAY):
        lines = [f"{header},date", *(f"{row},{TODAY}" for row in rows)]
        arguments = ["--state", write(tmp_path, "\n".join(lines), "state.csv"), *more]
        if wind is not None:
            arguments += ["--forecast", weather_file(tmp_path, wind, start=start, name="f.csv")]
        done = cli("plan", write(tmp_path, data), *arguments, "--json", "--out", "out")
        return done.err if done.status else next(iter(json.loads(done.out)["policies"].values()))

    return planned


def times(found):
    return [
        (o["expected_start"][8:16], o["expected_end"][8:16], o["crew"]) for o in found["orders"]
    ]


@pytest.mark.usefixtures("blank_figures")
def test_the_schedule_keeps_to_the_shift_and_out_of_a_storm(plan):
    wind = np.where((np.arange(240) >= 20) & (np.arange(240) < 82), 20, 6)
    found = plan(scenario(), ["1,900,yes", "2,900,yes", "3,2500,no"], wind)
    assert times(found) == [
        ("04 10:00", "05 18:00", "crane 1"),
        ("05 18:00", "07 14:00", "crane 1"),
    ]
    assert [part["turbine"] for part in found["at_risk"]] == ["3"]
    page = Path("out/plan.html").read_text()
    assert all(words in page for words in ("The coming days", "jobs", "not yet ordered", "Sun 04"))


@pytest.mark.usefixtures("blank_figures")
def test_past_the_forecast_the_weather_is_the_usual(plan):
    found = plan(scenario(), ["1,900,yes"], [20] * 48)
    assert times(found) == [("03 07:00", "04 15:00", "crane 1")] and "usual" in found["notes"][0]


@pytest.mark.usefixtures("blank_figures")
@pytest.mark.parametrize("calm_day", [3, 5])
def test_lookahead_moves_work_to_the_calm_day(plan, calm_day):
    wind = np.full((12, 24), 9.5)
    wind[2], wind[calm_day] = 20, 3
    found = plan(scenario(), ["1,1100,no"], wind.ravel(), "--policy", "lookahead")
    (order,) = found["orders"]
    assert order["expected_start"][8:10] == order["expected_end"][8:10] == f"0{calm_day + 1}"
    assert "forecast" in order["reason"]


@pytest.mark.usefixtures("blank_figures")
@pytest.mark.parametrize("vessel", [{}, {"speed": "20 km/h", "charter": "all_year"}])
def test_with_the_true_weather_the_times_are_those_of_a_run(plan, tmp_path, vessel):
    wind = np.round(np.repeat(np.random.default_rng(1).weibull(2, 2000) * 9, 6), 1)
    weather = {"file": str(weather_file(tmp_path, wind)), "years": "historical"}
    policies = {"p": {"type": "scheduled", "mode": "age", "interval": "500 days"}}
    data = scenario(site={"weather": weather, "distance": "30 km"}, policies=policies)
    data |= {"crews": {"crane": CRANE["crane"] | vessel}, "duration": "60 days"}
    found = plan(data, ["1,900,yes", "2,510,no", "3,499,no", "4,100,yes"], wind[59 * 24 :][:700])
    log = run(data | {"state": str(tmp_path / "state.csv")}).events
    assert len(found["orders"]) == 4 and not (log["event"] == "failure").any()
    for order in found["orders"]:
        own = log[log["turbine"] == int(order["turbine"])].groupby("event").first()
        expected = [pd.Timestamp(order[key]) for key in ("expected_start", "expected_end")]
        assert own.loc[["start", "finish"], "time"].tolist() == expected
        assert own.loc["start", "crew"] == order["crew"]


@pytest.mark.parametrize(
    ("start", "says"),
    [
        (datetime(2001, 3, 3), "starts after the state's date"),
        (datetime(2001, 2, 20), "ends before"),
    ],
)
def test_a_forecast_of_other_days_is_refused(plan, start, says):
    assert says in plan(scenario(), ["1,900,yes"], [5] * 72, start=start)


@pytest.mark.usefixtures("blank_figures")
def test_a_state_holds_spares_and_a_charter_under_way(plan):
    charter = {"model": "on_demand", "mobilisation": "60 days", "mobilisation_cost": 1e6}
    data = scenario(crews={"crane": {"charter": charter}})
    data["spares"] = {"box": {"stock": 5, "lead_time": "90 days"}}
    data["turbines"]["t"]["components"]["gearbox"]["corrective"]["spare"] = "box"
    header = "turbine,age_days,failed,spare,in_stock,delivery,vessel,hired_from,hired_until"
    rows = [
        "1,9,yes,,,,,,",
        "2,9,yes,,,,,,",
        ",,,box,1,2001-03-20,,,",
        ",,,,,,crane,2001-03-05,2001-04-01",
    ]
    found = plan(data, rows, header=header)
    assert times(found) == [
        ("05 00:00", "05 20:00", "crane 1"),
        ("20 00:00", "20 20:00", "crane 1"),
    ]
    assert "is not in the scenario" in plan(data, [rows[2].replace("box", "bx")], header=header)


@pytest.mark.usefixtures("blank_figures")
def test_the_plan_says_when_the_runs_end_is_why_a_part_has_no_order(plan):
    short = plan(scenario(duration="20 days"), ["1,1500,no"], None, "--policy", "lookahead")
    assert not short["orders"] and "`duration` ends on 2001-03-21" in short["notes"][0]
    long = plan(scenario(), ["1,1500,no"], None, "--policy", "lookahead")
    assert len(long["orders"]) == 1 and "duration" not in "".join(long["notes"])


def test_damage_to_a_forecast_never_gives_a_traceback(cli, tmp_path):
    hourly = {"time": [f"2001-03-01T{h:02}:00" for h in range(24)], "wind_speed_80m": [8.5] * 24}
    whole = json.dumps({"utc_offset_seconds": 0, "hourly": hourly}).encode()
    state = write(tmp_path, f"turbine,age_days,failed,date\n1,9,yes,{TODAY}", "state.csv")
    path, rng, statuses = (
        write(tmp_path, scenario(duration="1 year")),
        np.random.default_rng(0),
        set(),
    )
    for _ in range(40):
        place, data = rng.integers(len(whole)), bytearray(whole)
        data[place : place + rng.integers(3)] = bytes([rng.choice(list(b'09-",[]{}e'))])
        (tmp_path / "f.json").write_bytes(data)
        statuses.add(
            cli("plan", path, "--state", state, "--forecast", "f.json", "--no-report").status
        )
    assert statuses == {0, 2}


def test_the_schedule_lists_no_work_for_alarms_that_only_the_simulation_has_raised():
    monitor = {"model": "alarm", "detects": 0.5, "warning": "30 days", "false_alarms": "40 / year"}
    part = {
        "wear": {"model": "weibull", "scale": "90 years", "shape": 3},
        "monitor": monitor | {"check": {"work": "2 h"}},
        "preventive": {"work": "2 h"},
    }
    scenario = windsim.load_scenario(
        farm({"part": part}, count=3, policies={"p": {"type": "on_alarm"}})
    )
    state = pd.DataFrame(
        {"turbine": [1, 2, 3], "age_days": 50, "alarm_status": ["quiet", "raised", "quiet"]}
    )
    assert windsim.plan(scenario, state).policies["p"].jobs["turbine"].tolist() == ["2"]
