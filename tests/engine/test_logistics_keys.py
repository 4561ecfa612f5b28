"""Rosters, dated charters, shared tasks, renewals, services and strings, worked by hand.

Runs begin at midnight on Monday 1 January 2001.
"""

import numpy as np
import pytest
from farms import farm, fixed_life, hours_of, mean, run, weather_file

import windsim

NEVER = {"wear": {"model": "weibull", "rate": "0 / year"}}
BOAT = {"shift": "07:00-19:00", "speed": "20 km/h"}


def failing(crews, *, hours=(1,), task=None, site=None, **top):
    """Turbines, 40 km from port, that fail once at these hours and need the first crew for 3 h."""
    repair = {"work": "3 h", "crew": next(iter(crews))} | (task or {})
    site = {"distance": "40 km", "age": [f"{5000 - hour} h" for hour in hours]} | (site or {})
    keys = {"start": "2001-01-01", "duration": "30 days", "crews": crews} | top
    parts = {"part": {"wear": fixed_life("5000 h"), "corrective": repair}}
    return farm(parts, count=len(hours), site=site, **keys)


def starts(data):
    return pytest.approx(hours_of(run(data), "start"), abs=0.02)


def test_a_crew_works_only_on_its_working_days():
    crew = {"shift": "08:00-16:00", "working_days": ["wed", "fri"]}
    results = run(failing({"van": crew}, task={"work": "10 h"}))
    assert (hours_of(results, "start"), hours_of(results, "finish")) == ([48 + 8], [96 + 10])


def test_a_closed_season_runs_over_the_new_year():
    assert starts(failing({"van": {"closed": "12-20 to 01-03"}})) == [72]


def test_no_vessel_is_called_to_arrive_in_its_closed_season():
    charter = {"model": "on_demand", "mobilisation": "2 days"}
    results = run(failing({"boat": BOAT | {"charter": charter, "closed": "01-02 to 01-10"}}))
    assert (hours_of(results, "mobilise"), hours_of(results, "start")) == ([8 * 24], [249])


def test_a_charter_between_dates():
    charter = {"model": "seasonal", "dates": ["2001-01-05 to 2001-01-07", "01-20 to 01-20"]}
    results = run(failing({"boat": BOAT | {"charter": charter, "day_rate": 100}}))
    assert hours_of(results, "start") == [4 * 24 + 9] and mean(results, "cost_charters") == 400


@pytest.mark.parametrize(("fixed", "second"), [(False, [61]), (True, [85])])
def test_a_fixed_charter_finishes_its_job_and_starts_no_other(fixed, second):
    charter = {"model": "on_demand", "mobilisation": "1 day", "length": "1 day", "fixed": fixed}
    data = failing(
        {"ship": {"charter": charter, "distance": "0 km"}}, hours=(1, 2), task={"work": "36 h"}
    )
    assert starts(data) == [25, *second]


@pytest.mark.parametrize(("distance", "hour"), [(None, 9), ("10 km", 7.5), ("0 km", 7)])
def test_a_vessels_own_distance_comes_before_the_sites(distance, hour):
    assert starts(failing({"boat": BOAT | {"distance": distance}})) == [hour]


@pytest.mark.parametrize(("sailing", "hour"), [(None, 14), ({"max_wave": "3 m"}, 12)])
def test_a_vessel_may_sail_in_waves_that_are_too_high_for_its_work(sailing, hour, tmp_path):
    waves = np.where(np.arange(8760) < 12, 2.5, 1.0)
    weather = {"file": str(weather_file(tmp_path, [9] * 8760, waves)), "years": "historical"}
    boat = BOAT | {"max_wave": "1.5 m", "sailing": sailing}
    assert starts(failing({"boat": boat}, site={"weather": weather})) == [hour]


def test_a_task_goes_to_whichever_of_its_crews_can_begin_first():
    crews = {"day": {"shift": "07:00-19:00"}, "night": {"shift": "00:00-07:00"}}
    results = run(failing(crews, hours=(1, 8), task={"crew": ["day", "night"]}))
    assert hours_of(results, "start", crew="night 1") == [1]
    assert hours_of(results, "start", crew="day 1") == pytest.approx([8], abs=0.02)


def test_work_that_a_vessel_leaves_is_finished_by_another_crew_and_billed_once():
    boat = {"distance": "0 km", "charter": {"model": "seasonal", "dates": "01-01 to 01-01"}}
    crews = {"boat": boat, "van": {"shift": "12:00-22:00"}}
    results = run(failing(crews, task={"crew": ["boat", "van"], "work": "30 h", "cost": 500}))
    assert hours_of(results, "finish", crew="van 1") == pytest.approx([43], abs=0.02)
    assert mean(results, "cost_corrective") == 500


def test_a_replacement_renews_other_parts_and_drops_their_repairs():
    slow = {"lead_time": "30 days", "cost": 99}
    parts = {
        "gearbox": {"wear": fixed_life("100 h"), "corrective": {"renews": ["seal", "pump"]}},
        "seal": {"wear": fixed_life("60 h"), "corrective": slow, "output_when_failed": 1},
        "pump": {"wear": fixed_life("150 h")},
    }
    results = run(farm(parts, duration="250 h"))
    assert hours_of(results, "failure", component="seal") == [60, 160]
    assert not hours_of(results, "failure", component="pump") and not mean(results, "om_cost")


def test_a_part_is_renewed_while_it_is_being_inspected():
    looks = {"model": "inspection", "work": "500 h", "stops_turbine": False}
    parts = {
        "gearbox": {"wear": fixed_life("100 h"), "corrective": {"renews": ["pump"]}},
        "pump": {"wear": fixed_life("150 h"), "monitor": looks},
    }
    inspects = {"p": {"type": "random_policies:OnlyInspects"}}
    results = run(farm(parts, duration="250 h", policies=inspects))
    assert hours_of(results, "renew") == hours_of(results, "cancel") == [100, 200]
    assert not hours_of(results, "failure", component="pump")


def serviced(service, **top):
    turbine = {"services": {"oil": service}}
    return run(farm({"part": NEVER}, turbine=turbine, start="2001-01-01", **top))


def test_a_service_at_an_interval_from_a_first_date():
    results = serviced({"every": "91 days", "first": "2001-03-02"}, count=2)
    assert hours_of(results, "start", turbine=2) == [24 * (60 + 91 * n) for n in range(4)]


def test_services_of_every_second_year_are_spread_over_both():
    results = serviced({"every": "2 years"}, count=2, duration="4 years")
    years = [[hour // 8766 for hour in hours_of(results, "start", turbine=n)] for n in (1, 2)]
    assert years == [[0, 2], [1, 3]]


def test_a_year_in_days_is_a_year_and_whole_months_keep_their_day():
    by_days, by_year = (
        serviced({"every": e, "months": [5, 6]}, count=4) for e in ("365 days", "1 year")
    )
    assert hours_of(by_days, "start") == hours_of(by_year, "start")
    events = serviced({"every": "6 months", "first": "2001-01-01"}, duration="4 years").events
    assert set(events["time"].dt.strftime("%m-%d %H")) == {"01-01 00", "07-01 00"}


def with_grid(asset, count=4, **site):
    site = {"grid": {"cable": asset}} | site
    return run(farm({"part": NEVER}, count=count, site=site, duration="100 h", start="2001-01-01"))


@pytest.mark.parametrize(("output", "lost"), [(0, 15), (0.6, 9), (1, 5)])
def test_a_grid_fault_may_leave_some_output_until_its_repair(output, lost):
    fault = {"wear": fixed_life("80 h"), "corrective": {"lead_time": "10 h", "work": "5 h"}}
    results = with_grid(fault | {"output_when_failed": output})
    assert mean(results, "energy_mwh") == pytest.approx(4 * (100 - lost), abs=0.01)


def test_a_service_on_the_grid_stops_the_turbines_behind_it():
    service = {"work": "6 h", "cost": 70, "first": "2001-01-02"}
    results = with_grid({"turbines": "1-3", "services": {"survey": service}})
    assert (mean(results, "energy_mwh"), mean(results, "cost_service")) == (400 - 18, 70)


@pytest.mark.parametrize(("strings", "cut_off"), [(3, [2, 3]), ([2, 3], [2]), (5, [2, 3, 4, 5])])
def test_a_cable_of_a_string_cuts_off_the_turbines_beyond_it(strings, cut_off):
    cables = {
        "strings": strings,
        "turbines": "2",
        "wear": fixed_life("80 h"),
        "corrective": {"work": "5 h"},
    }
    events = with_grid(cables, count=5).events
    assert events.loc[events["event"] == "stop", "turbine"].tolist() == cut_off


def test_strings_give_one_cable_for_each_turbine():
    results = with_grid({"strings": 2, "wear": fixed_life("80 h"), "corrective": {"cost": 10}})
    assert mean(results, "cost_corrective") == 40


@pytest.mark.parametrize(
    ("crew", "task", "message"),
    [
        ({"closed": "13-01 to 01-02"}, {}, "such as '11-01 to 02-28'"),
        ({"working_days": ["monday"]}, {}, "mon"),
        ({"closed": "01-01 to 12-31"}, {}, "never"),
        ({"distance": "3 km"}, {}, "`speed`"),
        ({"charter": {"model": "seasonal"}}, {}, "`months` or `dates`"),
        ({"charter": {"model": "on_demand", "fixed": True}}, {}, "needs a `length`"),
        ({}, {"crew": ["van", "vam"]}, "did you mean 'van'"),
        ({}, {"crew": []}, "at least one crew"),
        ({}, {"renews": ["part"]}, "other component"),
    ],
)
def test_a_wrong_key_is_refused(crew, task, message):
    with pytest.raises(windsim.InputError, match=message):
        windsim.load_scenario(failing({"van": crew}, task=task))
