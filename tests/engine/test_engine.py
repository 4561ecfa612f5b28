"""The engine's rules, on cases worked by hand. Runs begin at midnight."""

import pytest
from farms import farm, fixed_life, hours_of, mean, run, scripted, weather_file

from windsim import Cancel, Maintain, Part, Repair

FIRST, SECOND = Part(0, 0), Part(0, 1)
NEVER = {"model": "weibull", "rate": "0 / year"}


def on_day(day, *orders, **attributes):
    return {"p": scripted(lambda farm: orders if farm.day == day else [], **attributes)}


def downtime_hours(results):
    causes = ("lead_time", "crew", "weather", "shift", "work", "held")
    hours = {cause: round(mean(results, f"downtime_{cause}_days") * 24, 2) for cause in causes}
    return {cause: time for cause, time in hours.items() if time}


def test_a_job_across_a_night_and_a_storm(tmp_path):
    # Fails at 10:00 and is ready at 14:00. Works 14-19, then 07-09 before a storm until 15:00,
    # then 15-18. Its next failure, ten hours on, is after the run.
    wind = [20 if 33 <= hour < 39 else 5 for hour in range(48)]
    task = {"cost": 700, "work": "10 h", "lead_time": "4 h", "crew": "c"}
    data = farm(
        {"p": {"wear": fixed_life("10 h"), "corrective": task}},
        duration="2 days",
        site={"weather": {"file": str(weather_file(tmp_path, wind))}, "visit_cost": 50},
        crews={"c": {"shift": "07:00-19:00", "max_wind": "12 m/s", "day_rate": 24}},
        market={"price": 10},
    )
    results = run(data)
    assert [hours_of(results, e) for e in ("failure", "start", "finish")] == [[10], [14], [42]]
    assert downtime_hours(results) == {"lead_time": 4, "weather": 6, "shift": 12, "work": 10}
    expected = {
        "energy_mwh": 16,
        "revenue": 160,
        "lost_revenue": 320,
        "om_cost": 700 + 50 + 28,
        "net_profit": 160 - 778,
        "time_availability": 1 / 3,
        "idle_days": 22 / 24,
        "visits": 1,
    }
    assert {key: mean(results, key) for key in expected} == pytest.approx(expected)


def test_shifts_follow_local_time_and_may_cross_midnight():
    part = {"wear": fixed_life("12 h"), "corrective": {"work": "9 h", "crew": "c"}}
    data = farm({"p": part}, duration="60 h", crews={"c": {"shift": "22:30-06:00"}})
    assert hours_of(run(data), "finish") == [48]
    data["sites"]["site"]["utc_offset"] = "-6 h"
    assert hours_of(run(data), "start") == [28.5]


def test_waves_and_a_tasks_own_limit_both_block(tmp_path):
    file = weather_file(tmp_path, [5] * 4 + [11] * 2 + [5] * 6, [2] * 4 + [1] * 8)
    task = {"work": "5 h", "crew": "boat", "max_wind": "10 m/s"}
    data = farm({"p": {"wear": fixed_life("1 h"), "corrective": task}}, duration="12 h")
    data["sites"]["site"]["weather"] = {"file": str(file)}
    assert hours_of(run(data | {"crews": {"boat": {"max_wave": "1.5 m"}}}), "start") == [6]


def test_one_crew_serves_two_sites_in_turn_and_each_is_a_visit():
    part = {"wear": fixed_life("20 h"), "corrective": {"work": "5 h", "crew": "c"}}
    data = farm({"p": part}, count=2, duration="44 h", crews={"c": {}}, site={"visit_cost": 1})
    data["sites"]["far"] = data["sites"]["site"] | {"count": 1, "visit_cost": 100}
    results = run(data)
    assert hours_of(results, "start") == [20, 25, 30]
    assert mean(results, "cost_visits") == 101
    assert downtime_hours(results) == {"crew": 15, "work": 15}


def test_repairs_go_before_preventive_work():
    task = {"work": "10 h", "crew": "c"}
    part = {"wear": fixed_life("100 h"), "corrective": task, "preventive": task}
    data = farm(
        {"p": part},
        count=3,
        duration="2 days",
        crews={"c": {}},
        site={"age": ["0 h", "0 h", "95 h"]},
        policies=on_day(0, Maintain(Part(0, 0)), Maintain(Part(1, 0))),
    )
    starts = run(data).events.query("event == 'start'")
    assert starts["turbine"].tolist() == [1, 3, 2]


@pytest.mark.parametrize(("work", "finishes"), [("0 h", [7, 7]), ("12 h", [19, 43])])
def test_parts_done_in_turn_share_one_stop_even_across_a_night(work, finishes):
    part = {"wear": NEVER, "preventive": {"work": work, "crew": "c"}}
    data = farm(
        {"a": part, "b": part},
        duration="3 days",
        crews={"c": {"shift": "07:00-19:00"}},
        turbine={"stop_cost": 25},
        policies=on_day(0, Maintain(FIRST), Maintain(SECOND)),
    )
    results = run(data)
    assert hours_of(results, "finish") == finishes
    assert (mean(results, "cost_stops"), mean(results, "visits")) == (25, 1)


def test_a_stop_is_free_when_the_turbine_has_failed_anyway():
    components = {
        "a": {"wear": NEVER, "preventive": {"cost": 3}},
        "b": {"wear": fixed_life("20 h"), "corrective": {"lead_time": "10 h"}},
    }
    data = farm(components, duration="40 h", turbine={"stop_cost": 25})
    assert mean(run(data | {"policies": on_day(1, Maintain(FIRST))}), "om_cost") == 3


def test_a_failure_turns_a_preventive_order_into_a_repair_and_keeps_its_lead_time():
    part = {
        "wear": fixed_life("20 days"),
        "corrective": {"cost": 100, "lead_time": "35 days"},
        "preventive": {"cost": 1, "lead_time": "30 days"},
    }
    results = run(farm({"p": part}, duration="50 days", policies=on_day(0, Maintain(FIRST))))
    assert hours_of(results, "finish") == [35 * 24]
    assert (mean(results, "om_cost"), mean(results, "preventive_jobs")) == (100, 0)


@pytest.mark.parametrize(("clock", "hour"), [("running", 35), ("calendar", 25)])
def test_wear_rests_with_the_turbine_unless_it_follows_the_calendar(clock, hour):
    components = {
        "a": {"wear": NEVER, "preventive": {"work": "10 h"}},
        "b": {"wear": fixed_life("25 h") | {"clock": clock}},
    }
    results = run(farm(components, duration="40 h", policies=on_day(0, Maintain(FIRST))))
    assert hours_of(results, "failure") == [hour]


def test_a_part_cannot_fail_while_it_is_being_replaced():
    part = {"wear": fixed_life("10 h") | {"clock": "calendar"}, "preventive": {"work": "20 h"}}
    results = run(farm({"p": part}, duration="25 h", policies=on_day(0, Maintain(FIRST))))
    assert mean(results, "failures") == 0
    assert mean(results, "unused_life_days") == pytest.approx(10 / 24)


def test_a_held_repair_waits_for_its_order_and_its_date():
    part = {"wear": fixed_life("40 h"), "corrective": {"lead_time": "6 h", "work": "2 h"}}
    policy = on_day(2, Repair(FIRST, day=3), holds_repairs=lambda self, farm: True)
    results = run(farm({"p": part}, duration="4 days", policies=policy))
    assert downtime_hours(results) == {"held": 8 + 18, "lead_time": 6, "work": 2}


def test_an_order_can_be_moved_by_cancelling_it():
    orders = {0: [Maintain(FIRST, day=5)], 2: [Cancel(FIRST), Maintain(FIRST, day=3)]}
    policy = {"p": scripted(lambda farm: orders.get(farm.day))}
    data = farm({"p": {"wear": NEVER, "preventive": {}}}, duration="9 days", policies=policy)
    assert hours_of(run(data), "start") == [72]


def test_at_one_instant_work_ends_then_parts_fail_then_the_policy_decides_then_crews_go():
    components = {
        "a": {"wear": NEVER, "preventive": {"work": "24 h"}},
        "b": {"wear": fixed_life("24 h") | {"clock": "calendar"}, "corrective": {"work": "1 h"}},
    }
    seen = {}

    def decide(farm):
        seen[farm.day] = (farm.has_order.tolist(), farm.under_way.any())
        return [Maintain(FIRST)] if farm.day == 0 else []

    results = run(farm(components, duration="30 h", policies={"p": scripted(decide)}))
    assert seen[1] == ([[False, True]], False)
    assert mean(results, "visits") == 1


def test_a_storm_that_outlasts_the_run_leaves_sound_books(tmp_path):
    file = weather_file(tmp_path, [5] * 12 + [30] * 36)
    part = {"wear": fixed_life("10 h"), "corrective": {"cost": 7, "work": "5 h", "crew": "c"}}
    crews = {"c": {"max_wind": "10 m/s", "day_rate": 24}}
    results = run(
        farm({"p": part}, duration="2 days", site={"weather": {"file": str(file)}}, crews=crews)
    )
    assert downtime_hours(results) == {"work": 2, "weather": 36}
    assert mean(results, "om_cost") == pytest.approx(7 + 38)


def test_a_warm_up_is_not_counted():
    part = {"wear": fixed_life("20 h"), "corrective": {"cost": 5, "work": "10 h"}}
    results = run(farm({"p": part}, warm_up="24 h", duration="24 h"))
    assert downtime_hours(results) == {"work": 6}
    assert (mean(results, "failures"), mean(results, "om_cost")) == (0, 0)
    assert mean(results, "life_left") == pytest.approx(2 / 20, abs=1e-4)


def test_turbines_of_different_types_share_a_farm():
    data = farm({"a": {"wear": fixed_life("10 days")}}, duration="25 days")
    data["turbines"]["u"] = data["turbines"]["t"] | {
        "components": {"b": {"wear": fixed_life("6 days")}}
    }
    data["sites"]["other"] = data["sites"]["site"] | {"turbine": "u"}
    failures = run(data).events.query("event == 'failure'")
    assert failures.groupby(["site", "component"]).size().to_dict() == {
        ("other", "b"): 4,
        ("site", "a"): 2,
    }


def test_availability_by_month():
    part = {"wear": fixed_life("31 days"), "corrective": {"lead_time": "14 days"}}
    months = run(farm({"p": part}, start="2001-01-01", duration="70 days")).monthly
    assert months["time_availability"].dropna().tolist() == pytest.approx([1, 0.5, 1], abs=1e-4)


def test_each_policy_pays_for_the_monitors_that_it_has():
    monitor = {"model": "perfect", "yearly_cost": 100}
    policies = {
        "own": {"type": "reactive"},
        "without": {"type": "reactive", "monitors": "none"},
        "dearer": {"type": "reactive", "monitors": {"p": monitor | {"yearly_cost": 300}}},
    }
    data = farm({"p": {"wear": NEVER, "monitor": monitor}}, count=3, duration="2 years")
    results = run(data | {"policies": policies})
    assert [mean(results, "om_cost", policy) for policy in policies] == [600, 0, 1800]


def test_an_order_for_the_far_future_shortens_no_repair():
    task = {"lead_time": "30 days"}
    part = {"wear": fixed_life("40 days"), "corrective": task, "preventive": task}
    results = run(farm({"p": part}, duration="99 days", policies=on_day(0, Maintain(FIRST, 1e4))))
    assert hours_of(results, "finish") == pytest.approx([70 * 24], abs=0.05)
