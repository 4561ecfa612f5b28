"""AOMO and APMI in the engine, and crews that travel."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from farms import farm, fixed_life, hours_of, mean, run, scripted, weather_file
from hypothesis import given, settings
from hypothesis import strategies as st
from scheduling_checks import renewal_plan_cost, visit_plan_cost
from wears import component

import windsim
from windsim import Maintain, PolicyError
from windsim.policies.planning import aomo, apmi
from windsim.solvers.scheduling import SolverError

AOMO = {"type": "aomo", "period": "1 day", "freeze": "5 days", "horizon": "60 days"}
NEVER = {"model": "weibull", "rate": "0 / year"}


def known(life="100 days", **tasks):
    costs = {"corrective": {"cost": 5000}, "preventive": {"cost": 1000}}
    return {"p": {"wear": fixed_life(life), "monitor": "perfect"} | costs | tasks}


def aged(*days, **site):
    return {"age": [f"{age} days" for age in days], **site}


def start_days(data, policy, **top):
    results = run(data | {"policies": {"p": policy}} | top)
    return [hour / 24 for hour in hours_of(results, "start")]


def test_parts_share_a_visit_when_it_pays_and_young_ones_are_left():
    data = farm(known(), count=3, duration="45 days", site=aged(79.5, 73.5, 10, visit_cost=300))
    assert start_days(data, AOMO) == [20, 20]
    assert start_days(data, AOMO | {"opportunistic": False}) == [20, 26]
    assert start_days(data, AOMO | {"capacity": 1}) == [20, 26]
    assert start_days(data, AOMO | {"capacity": 0}) == []


def test_components_share_a_stop_and_orders_allow_for_lead_times():
    part = known(preventive={"cost": 1000, "lead_time": "12 days"})["p"]
    site = {"age": {"a": "69.5 days", "b": "63.5 days"}}
    data = farm({"a": part, "b": part}, duration="45 days", site=site, turbine={"stop_cost": 300})
    results = run(data | {"policies": {"p": AOMO}})
    assert hours_of(results, "start") == [30 * 24] * 2
    assert hours_of(results, "order") == [15 * 24] * 2


@pytest.mark.parametrize(("price", "repaired"), [(0.01, 20), (100, 5)])
def test_a_repair_waits_for_a_visit_unless_the_revenue_is_worth_its_own(price, repaired):
    part = known(preventive={"cost": 1000, "lead_time": "10 days"})
    data = farm(part, count=2, duration="30 days", site=aged(98, 79.5, visit_cost=300))
    assert start_days(data, AOMO | {"reliability": 0}, market={"price": price}) == [repaired, 20]


def test_work_is_planned_around_a_forecast_storm_and_replanned_after_a_surprise(tmp_path):
    calm = [5] * 8760
    file = weather_file(tmp_path, calm[: 17 * 24] + [30] * 7 * 24 + calm[24 * 24 :] + calm * 2)
    task = {"cost": 1000, "work": "4 h", "max_wind": "12 m/s"}
    weather = {"file": str(file), "years": "historical"}
    data = farm(known(preventive=task), duration="30 days", site=aged(79.5, weather=weather))
    assert start_days(data, AOMO, forecast="perfect") == [16]
    surprised = run(data | {"policies": {"p": AOMO}})
    assert (mean(surprised, "failures"), mean(surprised, "corrective_jobs")) == (1, 1)


def test_the_periodic_and_reactive_rivals():
    data = farm(known(), count=2, duration="50 days", site=aged(20, 23, visit_cost=300))
    first, second = start_days(data, AOMO | {"window": ["40 days", "44 days"]})
    assert 20 <= first == second <= 21
    assert start_days(data, AOMO | {"preventive": False}) == []


def test_apmi_spreads_work_under_the_labour_limit_and_plans_it_again():
    part = known("30 days", preventive={"cost": 1000, "work": "1 day", "crew": "c"})
    data = farm(part, count=3, duration="60 days", crews={"c": {}}, site={"age": "0.5 days"})
    days = start_days(data, AOMO | {"type": "apmi", "horizon": "80 days"})
    assert days == [27, 28, 29, 57, 58, 59]


@pytest.mark.slow_except("auto")
@pytest.mark.parametrize("solver", ["auto", "cbc"])
def test_every_plan_of_a_real_run_keeps_the_papers_constraints(monkeypatch, solver):
    plans = []

    def checked(solve, cost):
        def solve_and_check(problem, settings):
            plans.append(solve(problem, settings))
            assert cost(problem, plans[-1]) == pytest.approx(plans[-1].solve.objective, abs=1e-6)
            return plans[-1]

        return solve_and_check

    visits = checked(aomo.solve_visits, lambda problem, plan: visit_plan_cost(problem, plan.period))
    renewals = checked(apmi.solve_renewals, lambda p, plan: renewal_plan_cost(p, plan.periods))
    monkeypatch.setattr(aomo, "solve_visits", visits)
    monkeypatch.setattr(apmi, "solve_renewals", renewals)
    entry = {"period": "8 days", "horizon": "160 days", "freeze": "24 days", "solver": solver}
    data = farm(
        {"a": component("signal"), "b": component("weibull")},
        count=3,
        crews={"crew": {"travel": "3 days"}},
        site={"visit_cost": 900, "age": "60 days"},
        turbine={"stop_cost": 200},
        policies={kind: {"type": kind, "capacity": 2} | entry for kind in ("aomo", "apmi")},
        duration="140 days",
    )
    data["sites"]["far"] = data["sites"]["site"]
    log = run(data).decisions
    assert len(log) == len(plans) == 12
    assert log["status"].isin(["optimal", "within_gap"]).all() and (log["seconds"] > 0).all()


def test_a_clock_limit_that_cuts_in_is_reported():
    changes = {"warm_up": "0 days", "duration": "64 days", "sites.farm.age": "90 days"}
    changes |= {
        "policies.aomo.capacity": 5,
        "policies.aomo.gap": 0,
        "policies.aomo.time_limit": "0.001 s",
    }
    results = windsim.run(
        windsim.load_scenario("aomo_2017", changes), policies=["aomo"], replications=1
    )
    assert "time_limit" in set(results.decisions["status"])
    assert "depend on the machine's speed" in results.summary["notes"][0]


def test_a_failed_solve_stops_the_run(monkeypatch):
    def fail(problem, settings):
        raise SolverError("infeasible")

    monkeypatch.setattr(aomo, "solve_visits", fail)
    with pytest.raises(PolicyError, match="SolverError: infeasible"):
        run(farm(known(), policies={"p": AOMO}))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ctrl_c_leaves_no_solver_and_no_file_behind(tmp_path):
    def solvers():
        folders = Path("/proc").glob("[0-9]*")
        return [folder for folder in folders if works_in_scratch(folder)]

    def works_in_scratch(process):
        try:
            return (process / "cwd").readlink().is_relative_to(scratch)
        except OSError:  # it has ended, or is someone else's
            return False

    scratch = tmp_path / "scratch"
    scratch.mkdir()
    settings = ("policies.aomo.solver=cbc", "policies.aomo.capacity=5", "sites.farm.age=90 days")
    line = [sys.executable, "-m", "windsim", "run", "aomo_2017", "--policy", "aomo", "--jobs", "2"]
    process = subprocess.Popen(
        [*line, *(f"--set={setting}" for setting in settings)],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
        # A test runner in the background ignores the signal, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not solvers():
        assert process.poll() is None
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert (process.returncode != 0, solvers(), list(scratch.iterdir())) == (True, [], [])


def two_sites(part, crew, **top):
    data = farm({"p": part}, crews={"c": crew}, **top)
    data["sites"]["far"] = dict(data["sites"]["site"])
    return data


def test_a_crew_takes_time_to_reach_a_failure_at_another_site():
    part = {"wear": fixed_life("50 h"), "corrective": {"work": "2 h", "crew": "c"}}
    data = two_sites(part, {"travel": {"far": {"site": "7 h"}}}, duration="70 h")
    data["sites"]["site"]["age"] = "20 h"
    results = run(data)
    assert hours_of(results, "start") == [30, 57]
    assert mean(results, "downtime_crew_days") == pytest.approx(7 / 24)


def test_an_idle_crew_sets_out_in_time_for_planned_work():
    part = {"wear": NEVER, "preventive": {"work": "1 day", "crew": "c"}}
    for day, expected in ((9, 9), (3, 4)):
        orders = [Maintain((0, 0), 1), Maintain((1, 0), day)]
        policy = scripted(lambda farm, orders=orders: orders if farm.day == 0 else [])
        assert start_days(two_sites(part, {"travel": "2 days"}, duration="20 days"), policy) == [
            1,
            expected,
        ]


@pytest.mark.slow
@settings(max_examples=30)
@given(
    st.integers(1, 3),
    st.integers(0, 40),
    st.sampled_from([None, "07:00-19:00"]),
    st.integers(0, 99),
)
def test_no_crew_moves_faster_than_the_road_and_no_job_is_forgotten(count, travel, shift, seed):
    part = {
        "wear": {"model": "weibull", "rate": "1 / month"},
        "corrective": {"work": "5 h", "crew": "c"},
    }
    crew = {"count": count, "travel": f"{travel} h", "shift": shift}
    results = run(two_sites(part, crew, count=3, seed=seed))
    for _, log in results.events.query("crew != ''").groupby("crew"):
        moved = log["site"].to_numpy()[1:] != log["site"].to_numpy()[:-1]
        assert (np.diff(log["day"])[moved] * 24 >= travel - 1e-6).all()
    assert mean(results, "time_availability") > 0.85
    assert (
        shift or mean(results, "downtime_weather_days") == mean(results, "downtime_shift_days") == 0
    )


def test_with_no_price_failed_turbines_are_still_repaired():
    data = farm(known(), duration="30 days", site=aged(98, visit_cost=300), market={})
    assert start_days(data, AOMO | {"preventive": False}) == pytest.approx([2], abs=0.01)


def test_lead_times_past_the_limit_of_periods_are_refused():
    data = farm(known(preventive={"lead_time": "100 years"}), policies={"p": {"type": "aomo"}})
    with pytest.raises(windsim.InputError, match="give a longer `period`"):
        run(data)


def test_a_hard_plan_is_cut_short_by_work_with_a_small_gap_and_the_same_each_time():
    """Hundreds of parts come due together, and visits are full."""
    case = Path(__file__).parent.parent / "engine/cases/aomo_stall.yaml"
    changes = {"duration": "800 days", "replications": 1, "policies": {"aomo": {"type": "aomo"}}}
    scenario = windsim.load_scenario(case, changes | {"sites.mesa.age": "500 days"})
    first, again = (windsim.run(scenario).decisions.drop(columns="seconds") for _ in range(2))
    assert first.equals(again)
    assert 0 < first.loc[first["status"] == "work_limit", "gap"].max() < 0.1


def test_work_is_rationed_once_after_ten_hard_plans():
    limits = []

    class Watched(aomo.Aomo):
        def decide(self, farm):
            limits.append(self.settings.work_limit)
            return super().decide(farm)

    case = Path(__file__).parent.parent / "engine/cases/aomo_stall.yaml"
    own = {"aomo": {"type": Watched, "work_limit": 0.01}}
    changes = {"duration": "4 years", "replications": 1, "sites.mesa.age": "500 days"}
    results = windsim.run(windsim.load_scenario(case, changes | {"policies": own}))
    assert (results.decisions["status"] == "work_limit").sum() > 10
    assert list(dict.fromkeys(limits)) == [limits[0], limits[0] / 5]
