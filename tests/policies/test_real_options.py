"""Usage wear, alarms, and the real-option policy."""

import numpy as np
import pytest
from farms import farm, fixed_life, hours_of, mean, run, weather_file
from scipy import stats

import windsim
from windsim import random_streams
from windsim.health.late_predictions import AlarmPredictor
from windsim.health.weibull import Weibull
from windsim.scenario.monitors import LifePrediction
from windsim.solvers.options.equations import AlarmedTurbines
from windsim.solvers.options.valuation import committed_values, contract_revenue

USAGE = {"model": "usage", "cycles": 6000, "shape": 1e6, "rated_rpm": 10, "rated_wind": "10 m/s"}
CURVE = {"power_curve": {"wind_speed": [3, 25], "power_kw": [1000, 1000]}}
ROA = {"type": "ppa_roa", "step": "2 days"}


def test_the_wind_uses_up_a_life_in_cycles_while_the_turbine_runs(tmp_path):
    # 4 h at 600 cycles, 5 h of calm, 3 h past cut-out, and then 12 h at 300 make 6,000.
    # After 2 h of work, ten hours above rated wind use up the next life.
    file = weather_file(tmp_path, [10] * 4 + [1] * 5 + [30] * 3 + [5] * 14 + [20] * 14)
    part = {"wear": USAGE, "corrective": {"work": "2 h"}}
    data = farm({"p": part}, duration="40 h", turbine=CURVE, site={"weather": {"file": str(file)}})
    assert hours_of(run(data), "failure") == [24, 36]


def test_a_rotor_that_never_turns_never_wears():
    data = farm({"p": {"wear": USAGE}}, turbine=CURVE, site={"weather": {"wind_speed": "1 m/s"}})
    assert mean(run(data), "failures") == 0


def test_at_the_alarm_the_remaining_life_is_as_predicted():
    wear, size = Weibull(1000, 4), 2000
    spec = LifePrediction(model="life_prediction", error=0.25, persistence=1, alarm="40 days")
    monitor = AlarmPredictor(wear, spec, 40.0, size)
    lives = [wear.draw(random_streams.branch(7, n)) for n in range(size)]
    for slot, life in enumerate(lives):
        monitor.install(slot, life)
    spans, warning = np.array([life.span for life in lives]), np.zeros(size)
    for left in np.arange(0, 90, 0.1):
        warning[monitor.read(spans - left).alarmed] = left
    assert stats.kstest(warning, stats.norm(40, 10).cdf).pvalue > 0.01
    at_alarm = monitor.read(spans - warning).log_survival(np.array([[30.0, 40.0]]))
    assert np.median(np.exp(at_alarm), axis=0) == pytest.approx([0.841, 0.5], abs=0.01)
    quiet = monitor.read(spans - 95).log_survival(np.array([[20.0]]))
    assert (quiet == 0).all()


def sure(*ages, visit_cost=0, price=1, **tasks):
    part = {"wear": fixed_life("100 days"), "monitor": "perfect"}
    part |= {
        "corrective": {"cost": 900, "lead_time": "9 days"},
        "preventive": {"cost": 100},
    } | tasks
    site = {"age": [f"{age} days" for age in ages], "visit_cost": visit_cost}
    return farm(
        {"p": part}, count=len(ages), site=site, duration="60 days", market={"price": price}
    )


def start_days(data, **params):
    return [h / 24 for h in hours_of(run(data | {"policies": {"p": ROA | params}}), "start")]


def test_a_sure_failure_is_met_at_the_last_opportunity_whatever_the_lead_time():
    assert start_days(sure(69)) == [30]
    assert start_days(sure(69, preventive={"cost": 100, "lead_time": "11 days"})) == [30]


def test_the_option_lapses_when_the_repair_is_cheaper():
    assert start_days(sure(69, preventive={"cost": 2000})) == [40]


def test_parts_are_valued_together_or_join_a_visit_when_that_pays():
    assert start_days(sure(69, 65)) == [30, 34]
    assert start_days(sure(69, 65), together=True) == [30, 30]
    assert start_days(sure(69, 65, visit_cost=500)) == [30, 30]


def test_repairs_can_wait_for_the_years_end():
    data = sure(69, preventive={"cost": 1e6}) | {"start": "2001-11-10"}
    assert start_days(data, repair_at_year_end=True) == [52]


@pytest.mark.slow
def test_roa_beats_reactive_on_the_papers_farm():
    results = windsim.run(windsim.load_scenario("lei_2018", {"duration": "6 years"}))
    assert results.scenario.replications == 8
    assert results.estimate("roa", "net_profit", minus="reactive").low > 0


@pytest.mark.parametrize("target", [None, 900])
def test_like_parts_valued_in_one_pass_have_the_values_that_each_has_alone(target):
    rng, times = np.random.default_rng(0), np.arange(2, 13)
    energy, wear = rng.uniform(0, 9, (2, 40, 12))
    lives = rng.uniform(0, 80, (40, 5))
    prices = {"target": target, "excess_price": 5, "replacement_price": 70} if target else {}
    turbine = AlarmedTurbines(contract_revenue(20, **prices), 18, 100, 700, 0, np.array([3]))
    terms = {"preventive_cost": 100, "corrective_cost": 700, "corrective_downtime": 3, "price": 20}
    terms |= {"other_turbines": 17, "opportunities": times, **prices}
    alone = [
        windsim.value_options(energy, wear, lives[:, [n]], **terms).committed for n in range(5)
    ]
    assert committed_values(turbine, energy, wear, lives, times) == pytest.approx(np.array(alone))
