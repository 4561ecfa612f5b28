from itertools import pairwise

import numpy as np
import pytest
from farms import farm, gearboxes, views
from scipy import stats

from windsim import random_streams
from windsim.health.alarm_evidence import AlarmModel, AlarmPosterior
from windsim.health.lognormal import Lognormal
from windsim.health.predictions import NormalLife, Predictor
from windsim.health.wear import Life
from windsim.health.weibull import Weibull
from windsim.scenario.monitors import LifePrediction

KEYS = [random_streams.branch(random_streams.key("test"), n) for n in range(4000)]


@pytest.mark.parametrize("age", [0, 150])
def test_weibull_lives_have_the_right_distribution(age):
    truth = stats.weibull_min(2.5, scale=100)
    lives = [Weibull(100, 2.5).draw(key, age).span for key in KEYS]
    assert stats.kstest(lives, lambda t: 1 - truth.sf(t) / truth.sf(age)).pvalue > 0.01


def test_age_alone_gives_the_conditional_survival():
    part = {"wear": {"model": "weibull", "scale": "1000 days", "shape": 3}}
    view = views(farm({"p": part}, site={"age": "500 days"}))[0]
    truth = stats.weibull_min(3, scale=1000)
    assert view.survival([0, 100, 700])[0, 0] == pytest.approx(
        truth.sf([500, 600, 1200]) / truth.sf(500)
    )


def test_the_perfect_monitor_foretells_each_failure():
    part = {
        "wear": {"model": "weibull", "rate": "5 / year"},
        "corrective": {"lead_time": "20 days"},
    }
    seen = views(farm({"p": part}, count=20), monitors="perfect")
    for now, later in pairwise(seen):
        np.testing.assert_array_equal(
            (now.survival(10) == 0)[~now.failed], later.failed[~now.failed]
        )


def test_equation_6_holds_far_into_the_tail():
    near = NormalLife(np.array([100.0]), np.array([50.0])).log_survival(np.array([[30.0]]))
    life = stats.norm(100, 50)
    assert 1 - np.exp(near) == pytest.approx((life.cdf(30) - life.cdf(0)) / life.sf(0))
    overdue = NormalLife(np.array([-2000.0]), np.array([20.0])).log_survival(np.array([[1.0]]))
    assert overdue == pytest.approx(-5, abs=0.01)


@pytest.mark.parametrize("persistence", [0, 0.6, 1])
def test_prediction_errors_have_the_stated_size_and_persistence(persistence):
    spec = LifePrediction(model="life_prediction", error=0.1, persistence=persistence)
    monitor = Predictor([spec] * len(KEYS))
    for slot, key in enumerate(KEYS):
        monitor.install(slot, Life(1000.0, key))
    first, second = (monitor.read(np.full(len(KEYS), age)).remaining + age for age in (10.0, 20.0))
    assert (first.mean(), first.std()) == pytest.approx((1000, 100), abs=5)
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(persistence, abs=0.05)


def test_survival_takes_one_horizon_a_list_or_one_for_each_part():
    view = views(gearboxes(replications=1))[20]
    listed = view.survival([10, 60])
    assert listed.shape == (10, 2, 2)
    np.testing.assert_array_equal(view.survival(days=60), listed[..., 1])
    each = view.survival(np.tile([10, 60], (10, 1)))
    np.testing.assert_array_equal(each, listed[:, [0, 1], [0, 1]])
    with pytest.raises(ValueError, match="negative"):
        view.survival(-1)


@pytest.mark.parametrize("wear", [Weibull(100, 1e6), Weibull(100, 400), Lognormal(100, 1e-3)])
def test_a_part_far_past_its_life_fails_at_once_but_has_not_yet(wear):
    age, days = np.array([50.0, 103.0, 1e4]), np.array([0.0, 5.0])
    expected = np.array([[1, 1], [1, 0], [1, 0]])
    assert np.exp(wear.log_survival(age[:, None], days)) == pytest.approx(expected)
    alarms = AlarmPosterior(wear, AlarmModel(0.5, 20, 2, 0.003), age, {})
    assert np.exp(alarms.log_survival(days[None])) == pytest.approx(expected)
