"""Vessels, charters, technicians, services, the grid and spares, worked by hand.

The numbered tests are faults that O&M simulators have had. Runs begin at midnight.
"""

import copy
from itertools import pairwise

import numpy as np
import pytest
from farms import farm, fixed_life, hours_of, mean, run, scripted, views, weather_file, write

from windsim import Maintain, Prioritise, save

NEVER = {"model": "weibull", "rate": "0 / year"}
# Two hours from port, and half an hour to put a team on a turbine or take it off.
BOAT = {"shift": "07:00-19:00", "speed": "20 km/h", "transfer": "30 min", "seats": 6}
CHARTER = {
    "model": "on_demand",
    "mobilisation": "5 days",
    "mobilisation_cost": 1000,
    "length": "3 days",
}


def job(work="3 h", **keys):
    return {"work": work, "technicians": 2, "crew": "boat", **keys}


def fault(life, work="3 h", **keys):
    return {"wear": fixed_life(life), "corrective": job(work, **keys)}


def at_sea(components, boat=None, site=None, **top):
    site = {"distance": "40 km"} | (site or {})
    return farm(components, site=site, crews={"boat": BOAT | (boat or {})}, **top)


def once(work="3 h", hour=1, count=1, **keys):
    """Turbines that each fail once, at this hour."""
    boat, site, task = keys.pop("boat", None), keys.pop("site", {}), keys.pop("task", {})
    site = {"age": f"{2000 - hour} h"} | site
    return at_sea(
        {"p": fault("2000 h", work, **task)},
        boat,
        site,
        count=count,
        **({"duration": "20 days"} | keys),
    )


def hours_down(results):
    row = results.replications.iloc[0].filter(regex=r"^downtime_\w+_days$") * 24
    return {key[9:-5]: round(hours, 1) for key, hours in row.items() if hours > 0.04}


def near(hours):
    return pytest.approx(hours, abs=0.02)


def test_a_trip_drops_several_teams_and_collects_them():
    results = run(once(count=3))
    assert hours_of(results, "start") == [9.5, 10, 10.5]
    assert (hours_of(results, "sail"), hours_of(results, "return")) == ([7], [16])
    assert hours_down(results) == {"shift": 18, "travel": 9, "work": 9}


def test_a_team_that_finishes_early_takes_the_next_job_on_the_same_trip():
    results = run(once("2 h", count=2, boat={"seats": 2}))
    assert (hours_of(results, "start"), len(hours_of(results, "sail"))) == ([9.5, 12.5], 1)


def test_work_resumes_over_several_shifts_and_is_billed_once():
    results = run(once("16 h", task={"cost": 9}))
    assert (hours_of(results, "pause"), hours_of(results, "resume")) == ([16.5, 40.5], [33.5, 57.5])
    assert (hours_of(results, "finish"), mean(results, "om_cost")) == ([59.5], 9)


def test_technicians_run_short():
    results = run(once("7 h", count=2, technicians={"count": 3, "yearly_cost": 365.25}))
    assert hours_of(results, "start") == [9.5, 33.5]
    assert mean(results, "cost_technicians") == pytest.approx(60)
    ashore = {"wear": fixed_life("20 h"), "corrective": {"work": "5 h", "technicians": 2}}
    data = farm({"p": ashore}, count=2, duration="40 h", technicians={"count": 3})
    assert hours_of(run(data), "start") == [20, 25]


def test_a_charter_is_mobilised_kept_for_its_length_and_extended_for_work():
    boat = {"charter": CHARTER, "day_rate": 10}
    short, long = run(once(boat=boat)), run(once("30 h", boat=boat))
    assert hours_of(short, "on_hire") + hours_of(short, "off_hire") == near([121, 193])
    assert mean(short, "cost_charters") == pytest.approx(1030)
    assert hours_down(short)["charter"] == 120
    assert hours_of(long, "off_hire") == hours_of(long, "return")[-1:] == [230]


@pytest.mark.parametrize(
    ("wait", "called"), [({"after_jobs": 2}, 30), ({"after_downtime": 0.7}, 50)]
)
def test_a_charter_can_wait_for_jobs_or_for_downtime(wait, called):
    site = {"age": ["1990 h", "1970 h", "1950 h", "0 h"]}
    results = run(once(count=4, site=site, boat={"charter": CHARTER | wait}))
    assert hours_of(results, "mobilise") == near([called])
    assert mean(results, "corrective_jobs") == 3


def test_a_vessel_is_called_so_as_to_arrive_when_planned_work_is_ready():
    part = {"wear": NEVER, "preventive": job()}
    policy = scripted(lambda farm: [Maintain((0, 0), 12)] if farm.day == 0 else [])
    results = run(at_sea({"p": part}, {"charter": CHARTER}, policies={"p": policy}))
    assert (hours_of(results, "mobilise"), hours_of(results, "start")) == (
        [7 * 24],
        [12 * 24 + 9.5],
    )


def test_a_seasonal_charter_works_and_is_billed_in_its_months_only():
    boat = {
        "charter": {"model": "seasonal", "months": [3, 4], "mobilisation_cost": 7},
        "day_rate": 1,
    }
    results = run(once(boat=boat, start="2001-01-01", duration="2 years"))
    assert set(results.events.query("event == 'sail'")["time"].dt.month) <= {3, 4}
    assert mean(results, "cost_charters") == pytest.approx(2 * (61 + 7))


def test_the_stated_priority_and_a_policys_change_to_it():
    parts = {"a": fault("1 h", "7 h"), "b": fault("1 h", "7 h", priority=0)}
    for part in parts.values():
        part["wear"]["clock"] = "calendar"
    data = at_sea(parts, {"seats": 2}, duration="12 h")
    assert run(data).events.query("event == 'start'")["component"].tolist() == ["b"]
    policy = scripted(lambda f: [Prioritise((0, 0), -1)] if f.day == 0.25 else [], every="6 h")
    changed = run(data | {"policies": {"p": policy}})
    assert changed.events.query("event == 'start'")["component"].tolist() == ["a"]


def test_cables_and_substations_cut_off_the_turbines_behind_them():
    def asset(life, days, **keys):
        return {"wear": fixed_life(life), "corrective": {"work": f"{days} days", "cost": 4}, **keys}

    grid = {"string": asset("10 days", 4, turbines="2-3"), "substation": asset("12 days", 3)}
    results = run(farm({"p": {"wear": NEVER}}, count=4, duration="20 days", site={"grid": grid}))
    assert hours_down(results) == {"grid": (2 * 5 + 2 * 3) * 24}
    assert (mean(results, "lost_revenue"), mean(results, "om_cost")) == pytest.approx(
        (384, 8), abs=0.05
    )


def test_spares_are_reordered_waited_for_and_held_at_a_cost():
    part = {"wear": fixed_life("100 days"), "corrective": {"spare": "box"}}
    spares = {"box": {"stock": 2, "reorder_at": 0, "lead_time": "10 days", "holding_cost": 365.25}}
    site = {"age": ["99 days", "98 days", "97 days"]}
    data = farm({"p": part}, count=3, site=site, spares=spares, duration="20 days")
    results = run(data)
    assert hours_of(results, "start") == near([24, 48, 288])
    assert hours_down(results) == {"spares": 9 * 24}
    assert mean(results, "cost_spares") == pytest.approx(2 + 1 + 8, abs=0.01)
    assert views(data, every="5 days")[1].spares["box"] == (0, 2, 1)


def test_policies_see_charters_and_technicians():
    data = once("30 h", boat={"charter": CHARTER, "day_rate": 10}, technicians={"count": 5})
    seen = views(data, every="12 h")
    mobilising, working = seen[2].crews["boat"], seen[11].crews["boat"]
    assert (mobilising.on_hire, mobilising.mobilising, mobilising.waiting) == (0, 1, 1)
    assert (working.on_hire, working.busy, seen[11].free_technicians) == (1, 1, 3)
    assert working.hire_days_left == near(61 / 24)
    assert (seen[0].corrective.lead_time[0, 0], seen[0].corrective.charter_cost[0, 0]) == (5, 1030)


@pytest.mark.parametrize("kind", ["aomo", "ppa_roa"])
def test_built_in_policies_group_work_to_save_a_charter(kind):
    def charters(cost):
        part = {"wear": fixed_life("200 days"), "monitor": "perfect"}
        part |= {"corrective": job(cost=5000), "preventive": job(cost=1000)}
        boat = {"charter": CHARTER | {"mobilisation_cost": cost, "length": "0 h"}}
        data = at_sea(
            {"p": part}, boat, {"age": ["169 days", "163 days"]}, count=2, duration="60 days"
        )
        return len(hours_of(run(data | {"policies": {"p": {"type": kind}}}), "mobilise"))

    assert (charters(0), charters(900)) == (2, 1)


def test_1_a_repaired_turbine_produces_and_fails_again():
    results = run(at_sea({"p": fault("30 h")}, duration="5 days"))
    assert hours_of(results, "failure") == near([30, 66.5, 114.5])
    assert mean(results, "energy_mwh") == near(90)


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_2_small_farms_run_for_twenty_years_and_fail_evenly(count):
    part = {"wear": {"model": "weibull", "rate": "12 / year"}, "corrective": job()}
    failures = run(at_sea({"p": part}, count=count, duration="20 years")).events.query(
        "event == 'failure'"
    )
    assert failures["turbine"].value_counts().tolist() == pytest.approx([236] * count, rel=0.2)
    assert np.histogram(failures["day"], 4, (0, 7305))[0] == pytest.approx(
        [59 * count] * 4, rel=0.4
    )


def test_3_a_repair_leaves_other_parts_clocks_alone():
    results = run(at_sea({"a": fault("30 h"), "b": fault("50 h")}, duration="60 h"))
    assert hours_of(results, "failure", component="b") == near([50 + 6.5])


@pytest.mark.parametrize("faults", [1, 2])
def test_4_each_job_gets_exactly_one_crew(faults):
    parts = {name: fault("1 h") for name in "ab"[:faults]}
    for part in parts.values():
        part["wear"]["clock"] = "calendar"
    starts = run(at_sea(parts, {"count": 2, "seats": None}, duration="12 h")).events
    assert (
        len(starts.query("event == 'sail'"))
        == starts.query("event == 'start'")["crew"].nunique()
        == faults
    )


def test_5_a_fault_just_before_the_shift_ends_causes_no_trip():
    results = run(once(hour=18.5))
    assert hours_of(results, "sail") == [31]
    assert "weather" not in hours_down(results)


def test_6_no_vessel_sails_without_a_window_and_a_charter_is_mobilised_once(tmp_path):
    # The first day's lull is five hours, and a useful trip takes six.
    waves = [1 if 8 <= hour < 13 or hour >= 34 else 3 for hour in range(480)]
    site = {"weather": {"file": str(weather_file(tmp_path, [5] * 480, waves))}}
    boat = {"max_wave": "2 m", "charter": CHARTER | {"mobilisation": "0 h"}}
    results = run(once("20 h", count=5, site=site, boat=boat))
    assert hours_of(results, "sail")[0] == 34
    assert mean(results, "cost_charters") == 1000


@pytest.mark.parametrize("duration", ["11 h", "20 days"])
def test_7_an_endless_storm_or_an_unfinished_job_leaves_sound_books(tmp_path, duration):
    file = weather_file(tmp_path, [5] * 480, [1] * 19 + [5] * 461)
    boat = {"max_wave": "2 m", "day_rate": 24, "charter": CHARTER | {"mobilisation": "0 h"}}
    results = run(once("50 h", site={"weather": {"file": str(file)}}, boat=boat, duration=duration))
    down = results.scenario.duration * 24 - 1
    assert sum(hours_down(results).values()) == near(down) == mean(results, "lost_revenue")
    assert mean(results, "om_cost") == near(1000 + down)


@pytest.mark.parametrize("months", [[6, 7], list(range(1, 13))])
@pytest.mark.parametrize("years", [1, 10])
def test_8_n_years_give_n_services_in_the_chosen_months(years, months):
    turbine = {"services": {"annual": job("10 h", months=months)}}
    data = at_sea({"p": {"wear": NEVER}}, count=13, turbine=turbine, start="2001-01-01")
    done = run(data | {"duration": f"{years} years"}).events.query("event == 'finish'")
    assert done["turbine"].value_counts().tolist() == [years] * 13
    assert set(done["time"].dt.month) == set(months)
    assert (
        done.groupby("turbine")["time"].apply(lambda t: t.dt.strftime("%m-%d").nunique()) == 1
    ).all()


def test_9_work_on_a_running_turbine_loses_nothing_and_half_output_loses_half():
    turbine = {"services": {"survey": job("10 h", stops_turbine=False, cost=3)}}
    results = run(at_sea({"p": {"wear": NEVER}}, turbine=turbine))
    assert [mean(results, key) for key in ("om_cost", "lost_revenue", "downtime_days")] == [3, 0, 0]
    data = once()
    data["turbines"]["t"]["components"]["p"]["output_when_failed"] = 0.5
    results = run(data)
    assert mean(results, "lost_revenue") == near(8.5 / 2 + 3)
    assert hours_down(results) == {"work": 3}


def busy_farm(folder):
    rng = np.random.default_rng(4)
    wind, waves, sight = (np.repeat(rng.uniform(0, top, 730), 12).round(1) for top in (20, 3, 9))
    rows = weather_file(folder, wind, waves).read_text().splitlines()
    file = write(folder, "\n".join(map("{},{}".format, rows, ["Visibility", *sight])), "w.csv")
    part = {
        "wear": {"model": "weibull", "rate": "20 / year"},
        "corrective": job("5 h", cost=1, spare="s"),
    }
    boat = {
        "max_wave": "2 m",
        "max_wind": "15 m/s",
        "limits": {"visibility": {"min": 2}},
        "day_rate": 3,
    }
    spares = {"s": {"stock": 4, "lead_time": "20 days", "holding_cost": 1}}
    site = {"weather": {"file": str(file)}}
    return at_sea(
        {"p": part},
        boat,
        site,
        count=20,
        duration="360 days",
        technicians={"count": 8},
        spares=spares,
    )


@pytest.mark.usefixtures("blank_figures")
def test_10_availability_is_the_mean_over_turbines_and_breakdowns_sum(tmp_path):
    results = run(busy_farm(tmp_path))
    row, log = results.replications.iloc[0], results.events.query("event in ('stop', 'restart')")
    down = [np.diff([*own["day"], 360])[::2].sum() for _, own in log.groupby("turbine")]
    assert row["time_availability"] == pytest.approx(1 - np.mean(down) / 360)
    assert row.filter(regex=r"^downtime_\w+_days$").sum() == pytest.approx(sum(down))
    assert row.filter(regex="^cost_").sum() == pytest.approx(row["om_cost"])
    assert results.vessels["day_rate_cost"].sum() == pytest.approx(row["cost_crews"])
    days = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 26])
    assert results.monthly["down_weather"] @ days * 20 == pytest.approx(
        row["downtime_weather_days"]
    )
    save(results, tmp_path / "out")
    assert "Waiting by cause and month" in (tmp_path / "out/report.html").read_text()


@pytest.mark.slow_except("sites.site.distance", "crews.boat.max_wave", "spares.s.stock")
@pytest.mark.parametrize(
    ("key", "easier"),
    [
        ("sites.site.distance", "10 km"),
        ("crews.boat.count", 2),
        ("crews.boat.speed", "40 km/h"),
        ("crews.boat.transfer", "5 min"),
        ("crews.boat.seats", 8),
        ("crews.boat.shift", "05:00-21:00"),
        ("crews.boat.max_wave", "2.8 m"),
        ("crews.boat.max_wind", "19 m/s"),
        ("crews.boat.limits.visibility.min", 0),
        ("spares.s.stock", 40),
        ("spares.s.lead_time", "1 h"),
    ],
)
def test_11_every_input_moves_the_result(tmp_path, key, easier):
    data = busy_farm(tmp_path)
    changed = block = copy.deepcopy(data)
    *path, last = key.split(".")
    for step in path:
        block = block[step]
    block[last] = easier
    assert mean(run(changed), "time_availability") > mean(run(data), "time_availability")


def test_12_a_further_weather_column_limits_access(tmp_path):
    rows = [
        f"2001-01-{1 + h // 24:02} {h % 24:02}:00,5,{100 if h < 33 else 5000}" for h in range(72)
    ]
    file = write(tmp_path, "\n".join(["time,wind_speed,visibility", *rows]), "fog.csv")
    boat = {"limits": {"visibility": {"min": 1000}}}
    assert hours_of(
        run(once(site={"weather": {"file": str(file)}}, boat=boat, duration="3 days")), "sail"
    ) == [33]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"boat": {"seets": 4}}, "crews.boat.seets: unknown key; did you mean 'seats'?"),
        ({"boat": {"charter": CHARTER | {"length": 30}}}, "charter.length: 30 needs a unit"),
        ({"boat": {"charter": "on_demnad"}}, "did you mean 'on_demand'?"),
        ({"boat": {"seats": 1}}, "it needs 2 technicians, and boat has 1 seats"),
        ({"technicians": {"count": 1}}, "it needs 2 technicians, and there are 1"),
        ({"boat": {"speed": "5 km/h"}}, "no window of 18 h"),
        ({"boat": {"max_wave": "1 m"}}, "no wave heights"),
        ({"boat": {"limits": {"ice": {"max": 1}}}}, "limit on 'ice', but the weather has no such"),
        ({"site": {"distance": None}}, "needs its `distance` from port"),
        ({"task": {"spare": "box"}}, "unknown spare 'box'"),
        ({"site": {"grid": {"c": {"turbines": "1-9", "wear": NEVER}}}}, "names turbine 9"),
        (
            {"site": {"weather": {"file": "holed.csv"}}, "boat": {"max_wave": "2 m"}},
            "holed.csv:51: a gap in the wave height: 48 h from 2001-01-01 01:00",
        ),
    ],
)
def test_13_bad_input_and_impossible_tasks_are_refused_with_their_place(
    cli, tmp_path, change, words
):
    weather_file(tmp_path, [5] * 480, [1] + [""] * 48 + [1] * 431, name="holed.csv")
    status, _, err = cli("check", write(tmp_path, once(**change)))
    assert status == 2 and "farm.yaml:" in err and words in err


def test_a_service_that_is_a_year_late_is_still_owed():
    turbine = {"services": {"annual": {"work": "500 days", "months": [1]}}}
    starts = hours_of(
        run(farm({"p": {"wear": NEVER}}, turbine=turbine, duration="4 years")), "start"
    )
    assert [later - earlier for earlier, later in pairwise(starts)] == [500 * 24] * 2
