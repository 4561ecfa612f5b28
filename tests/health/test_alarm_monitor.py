"""The `alarm` monitor and `on_alarm`, against renewal theory, counting and hand-worked cases."""

import math

import numpy as np
import pandas as pd
import pytest
from farms import farm, fixed_life, hours_of, mean, run, scripted, views, write
from scipy import stats
from wears import WEARS

import windsim
from windsim import random_streams
from windsim.health.alarm_evidence import AlarmModel
from windsim.health.alarms import AlarmRaiser
from windsim.health.catalogue import build_wear
from windsim.health.knowledge import Alarm, Knowledge
from windsim.health.weibull import Weibull
from windsim.scenario.components import Component

ON_ALARM = {"cms": {"type": "on_alarm"}}
VENDOR = {"model": "alarm", "detects": 0.7, "warning": "90 days", "false_alarms": "0.2 / year"}
CERTAIN = {"model": "alarm", "detects": 1, "warning": "30 days", "warning_spread": 0}


def gearbox(wear, monitor):
    tasks = {"corrective": {"cost": 150_000}, "preventive": {"cost": 40_000}}
    return {"gearbox": {"wear": wear, "monitor": monitor, **tasks}}


def watched(wear, model, ages, label="part"):
    """A monitor of parts that have reached these ages, and the days that each truly has left."""
    monitor, left = AlarmRaiser(wear, model), []
    for slot, age in enumerate(ages):
        life = wear.draw(random_streams.key(label, slot), age)
        monitor.install(slot, life)
        while monitor.next_alarm(slot) <= age:
            monitor.raise_alarm(slot)
        left.append(life.span - age)
    return monitor, np.array(left)


def assert_calibrated(chance, happened):
    for low, high in ((0, 0.05), (0.05, 0.2), (0.2, 0.4), (0.4, 0.7), (0.7, 1.01)):
        given = chance[is_in := (low <= chance) & (chance < high)]
        scatter = math.sqrt((given * (1 - given)).sum())
        assert abs(happened[is_in].sum() - given.sum()) <= 3.5 * scatter + 0.01 * len(given) + 1


@pytest.mark.parametrize(
    ("count", "within"), [(30, 0.08), pytest.param(500, 0.02, marks=pytest.mark.slow)]
)
def test_the_cost_of_acting_on_alarms_is_that_of_renewal_theory(count, within):
    """A cycle lasts 2,143.15 − 0.7 × 90 days and costs 0.7 × 43,000 + 0.3 × 150,000."""
    monitor = VENDOR | {"warning_spread": 0, "check": {"cost": 3000, "work": "4 h"}}
    parts = gearbox({"model": "weibull", "scale": "2400 days", "shape": 3}, monitor)
    data = farm(parts, count=count, policies=ON_ALARM, duration="100 years", warm_up="20 years")
    results, years = run(data), count * 100
    assert mean(results, "om_cost") / years / 365.25 == pytest.approx(37.75, rel=within)
    assert mean(results, "false_alarms") / years == pytest.approx(0.2, rel=2 * within)
    caught, missed = mean(results, "preventive_jobs"), mean(results, "failures")
    assert caught / (caught + missed) == pytest.approx(0.7, rel=within)
    assert mean(results, "inspections") == pytest.approx(mean(results, "alarms"), rel=0.002)


@pytest.mark.slow_except("weibull-0.5", "markov-0")
@pytest.mark.parametrize("spread", [0, 0.5, 1.5])
@pytest.mark.parametrize("kind", ["weibull", "lognormal", "markov", "signal"])
def test_parts_fail_as_often_as_the_prognosis_says(kind, spread):
    """Lives are short, so that warnings outlast some of them and false alarms overlap."""
    wear = build_wear(Component.model_validate({"wear": WEARS[kind]}).wear)
    ages = np.random.default_rng(1).uniform(0, 1.2 * wear.mean_life, 5000)
    monitor, left = watched(wear, AlarmModel(0.7, 40, spread, 1 / 100), ages)
    is_alarmed = np.isfinite(monitor.read(ages).alarms.days)
    for is_checked in (False, True):
        for slot in np.flatnonzero(is_alarmed & is_checked):
            monitor.inspect(slot, ages[slot])
        days = np.array([[14.0, 42, 84]])
        risk = -np.expm1(monitor.read(ages).log_survival(days))
        for chosen in (is_alarmed, ~is_alarmed):
            for column, horizon in enumerate(days[0]):
                assert_calibrated(risk[chosen, column], left[chosen] <= horizon)


def test_the_chance_that_an_alarm_is_true_is_worked_by_hand():
    """With a constant hazard h, true alarms come at about d · h, against λ false ones."""
    monitor = AlarmRaiser(Weibull(20_000, 1), AlarmModel(0.7, 30, 0, 0.7 / 20_000))
    life = monitor.life_showing(
        0, Weibull(20_000, 1), 1, known := Knowledge(900, alarms=(Alarm(890),))
    )
    monitor.show(0, life, known)
    risk = -np.expm1(monitor.read(np.array([900.0])).log_survival(np.array([[18.0, 22.0]])))
    assert risk[0] == pytest.approx([0, 0.5], abs=0.002)


def test_warnings_have_the_stated_distribution():
    monitor, lives = watched(Weibull(5000, 8), AlarmModel(0.7, 90, 0.5, 0), np.zeros(4000))
    warnings = lives - [monitor.next_alarm(slot) for slot in range(len(lives))]
    assert np.isfinite(warnings).mean() == pytest.approx(0.7, abs=0.025)
    assert (
        stats.kstest(warnings[np.isfinite(warnings)], stats.gamma(4, scale=22.5).cdf).pvalue > 0.01
    )


def test_a_part_from_a_state_goes_on_as_one_that_was_watched():
    wear, model, ages = Weibull(400, 2), AlarmModel(0.7, 60, 0.5, 1 / 150), np.full(1500, 200.0)
    first, left = watched(wear, model, ages)
    second, prognosis, drawn = AlarmRaiser(wear, model), first.read(ages), []
    for slot in range(len(ages)):
        known = first.knowledge(slot, ages, prognosis)
        life = second.life_showing(slot, wear, random_streams.key("again", slot), known)
        second.show(slot, life, known)
        drawn.append(life.span - 200)
    days, is_alarmed = np.array([[30.0, 300]]), np.isfinite(prognosis.alarms.days)
    assert second.read(ages).log_survival(days) == pytest.approx(prognosis.log_survival(days))
    for chosen in (is_alarmed, ~is_alarmed):
        assert stats.ks_2samp(left[chosen], np.array(drawn)[chosen]).pvalue > 0.005
    for monitor in (first, second):
        for slot in np.flatnonzero(is_alarmed):
            monitor.inspect(slot, 200.0)
    true_shares = [m.read(ages).alarms.confirmed[is_alarmed].mean() for m in (first, second)]
    assert true_shares[0] == pytest.approx(true_shares[1], abs=0.07)


def test_a_false_alarm_shows_what_a_true_one_does_and_then_clears():
    never, monitor = (
        {"model": "weibull", "rate": "0 / year"},
        CERTAIN | {"false_alarms": "1 / year"},
    )
    data = farm(gearbox(never, monitor), duration="3 years")
    raised = np.array(hours_of(run(data), "alarm")) / 24
    assert len(raised)
    for view in views(data):
        standing = raised[(raised <= view.day) & (raised > view.day - 30)]
        expected = view.day - standing[0] if len(standing) else math.nan
        assert view.alarms().days[0, 0] == pytest.approx(expected, abs=0.001, nan_ok=True)
        assert view.survival(100)[0, 0] == 1 and not view.alarms().confirmed.any()


@pytest.mark.parametrize(("check", "replaced"), [(True, 70 * 24 + 4 + 48), (False, 70 * 24 + 48)])
def test_on_alarm_checks_and_then_replaces_at_the_first_chance(check, replaced):
    parts = gearbox(fixed_life("100 days"), CERTAIN | {"check": {"cost": 5, "work": "4 h"}})
    parts["gearbox"]["preventive"]["lead_time"] = "2 days"
    policies = {"cms": {"type": "on_alarm", "check": check}}
    results = run(farm(parts, policies=policies, duration="120 days"))
    assert hours_of(results, "alarm", detail="true_alarm") == pytest.approx([70 * 24], abs=0.1)
    assert hours_of(results, "start", task="preventive") == pytest.approx([replaced], abs=0.1)
    assert (mean(results, "cost_inspection"), mean(results, "failures")) == (5 * check, 0)


def test_on_alarm_takes_a_first_prediction_for_an_alarm():
    monitor = {"model": "life_prediction", "error": 0, "alarm": "30.5 days"}
    results = run(farm(gearbox(fixed_life("100 days"), monitor), policies=ON_ALARM))
    assert hours_of(results, "start", task="preventive")[:2] == [70 * 24, 140 * 24]


def test_on_alarm_says_so_if_nothing_raises_alarms():
    results = run(farm(gearbox(fixed_life("100 days"), "none"), policies=ON_ALARM))
    assert "only repairs failures" in str(results.provenance["notes"])


def test_an_alarm_without_a_check_cannot_be_inspected():
    inspects = scripted(lambda farm: [windsim.Inspect(windsim.Part(0, 0))])
    with pytest.raises(windsim.PolicyError, match="an `alarm` monitor with no `check`"):
        run(farm(gearbox(fixed_life("100 days"), CERTAIN), policies={"p": inspects}))


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ({"detects": 70}, "detects"),
        ({"warning": "-3 months"}, "warning"),
        ({"warning_spread": -0.1}, "warning_spread"),
        ({"false_alarms": 0.2}, "false_alarms"),
        ({"false_alarms": "0.2 / hour"}, "false_alarms"),
        ({"check": {"crew": "nobody"}}, "check.crew"),
        ({"check": {"max_wind": "2 m/s"}}, "check"),
    ],
)
def test_a_wrong_key_is_an_error_with_its_line(keys, place, tmp_path):
    file = write(tmp_path, farm(gearbox(fixed_life("100 days"), VENDOR | keys)))
    with pytest.raises(windsim.InputError, match=rf"(?s)farm.yaml\D+\d+.*monitor\.{place}"):
        windsim.run(windsim.load_scenario(file))


def test_the_check_of_a_policys_own_monitor_must_name_a_crew_that_exists(tmp_path):
    entry = {"type": "on_alarm", "monitors": {"gearbox": VENDOR | {"check": {"crew": "nobody"}}}}
    file = write(tmp_path, farm(gearbox(fixed_life("100 days"), "none"), policies={"p": entry}))
    with pytest.raises(windsim.InputError, match=r"gearbox\.check\.crew"):
        windsim.load_scenario(file)


@pytest.fixture
def vendor_farm(tmp_path):
    wear = {"model": "weibull", "scale": "2400 days", "shape": 3}
    parts = gearbox(wear, VENDOR | {"check": {"cost": 3000}})
    write(tmp_path, farm(parts, count=4, policies=ON_ALARM))


def test_a_plan_names_the_alarms_that_it_rests_on(cli, vendor_farm, tmp_path):
    rows = ["1,900,raised,2026-02-19", "2,900,confirmed,", "3,900,quiet,", "4,900,,"]
    lines = ["turbine,age_days,alarm_status,alarm_raised,date", *(f"{r},2026-03-01" for r in rows)]
    write(tmp_path, "\n".join(lines), "state.csv")
    cli("plan", "farm.yaml", "--state", "state.csv", "--out", ".")
    orders = pd.read_csv(tmp_path / "orders.csv")
    assert orders[["turbine", "work"]].to_numpy().tolist() == [[1, "check"], [2, "preventive"]]
    assert "an alarm has stood for 10 days" in orders["reason"][0]
    assert "a confirmed alarm has stood for 0 days" in orders["reason"][1]
    assert 0.05 < orders["risk"][0] < 0.5 < orders["risk"][1]


@pytest.mark.parametrize("cells", ["loud,", "quiet,20", "raised,901"])
def test_a_wrong_alarm_in_a_state_is_an_error_with_its_line(cells, vendor_farm, tmp_path):
    write(tmp_path, f"turbine,age_days,alarm_status,alarm_age_days\n1,900,{cells}\n", "state.csv")
    with pytest.raises(windsim.InputError, match=r"(?s)state.csv\D+2.*alarm_"):
        windsim.run(
            windsim.load_scenario(tmp_path / "farm.yaml", {"state": str(tmp_path / "state.csv")})
        )
