"""Lognormal wear, against `scipy.stats` and hand-worked figures."""

import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError
from scipy import stats

from windsim import random_streams
from windsim.health.catalogue import build_wear
from windsim.health.lognormal import Lognormal
from windsim.loading.mistakes.wear import _hazard_trends
from windsim.scenario.wear import Wear

SIGMAS = [0.05, 0.5, 2]


def built(**keys):
    block = {"model": "lognormal", "median": "200 days", "sigma": 0.5} | keys
    return build_wear(TypeAdapter(Wear).validate_python(block))


def spans(wear, age, count):
    return np.array([wear.draw(random_streams.branch(1, n), age).span for n in range(count)])


def test_the_keys_give_the_model_in_days():
    assert built(median="2 weeks") == Lognormal(14, 0.5)


@pytest.mark.parametrize(
    ("key", "value"), [("sigma", 0), ("sigma", -1), ("sigma", 30), ("median", "0 days")]
)
def test_keys_out_of_range_are_refused(key, value):
    with pytest.raises(ValidationError, match=f"lognormal.{key}"):
        built(**{key: value})


def test_the_manuals_figures():
    wear = Lognormal(8, 0.5)
    assert wear.mean_life == pytest.approx(9.1, abs=0.05)
    survival = np.exp(wear.log_survival(np.zeros(1), np.array([4.2, 8])))
    assert survival == pytest.approx([0.9, 0.5], abs=0.002)


@pytest.mark.parametrize("sigma", SIGMAS)
def test_mean_and_survival_match_scipy(sigma):
    wear, truth = Lognormal(200, sigma), stats.lognorm(sigma, scale=200)
    age, days = np.array([[0], [50], [200], [3000.0]]), np.array([0, 1, 100, 5000.0])
    assert wear.mean_life == pytest.approx(truth.mean())
    assert wear.log_survival(age, days) == pytest.approx(truth.logsf(age + days) - truth.logsf(age))


@pytest.mark.parametrize("sigma", SIGMAS)
@pytest.mark.parametrize("age", [0, 150, 600])
def test_lives_match_scipy_given_the_age(sigma, age):
    truth = stats.lognorm(sigma, scale=200)
    chances = np.exp(truth.logsf(spans(Lognormal(200, sigma), age, 1000)) - truth.logsf(age))
    assert stats.kstest(chances, "uniform").pvalue > 0.001


@pytest.mark.parametrize("sigma", [0.001, 5])
@pytest.mark.parametrize("age", [0, 1e4, 1e12])
def test_the_far_tail_holds_at_the_limits_of_sigma(sigma, age):
    wear = built(sigma=sigma)
    logs = wear.log_survival(np.array([age]), np.array([0, 1, 1e6, 1e30]))
    assert logs[0] == 0 and (np.diff(logs) <= 0).all()
    lives = spans(wear, age, 50)
    assert np.isfinite(lives).all() and (lives > age).all()


def test_check_knows_that_the_hazard_rises_and_then_falls():
    truth, ages = stats.lognorm(0.5, scale=200), np.geomspace(10, 1e4, 50)
    changes = np.diff(truth.logpdf(ages) - truth.logsf(ages))
    assert _hazard_trends(built()) == set(np.sign(changes)) == {1, -1}
