"""Nothing in a policy's views foretells more than its monitors and forecasts are said to.

Each test fits the best predictor that it can to what was shown, with the truth in hand.
"""

import numpy as np
import pytest
from farms import farm, views, weather_file
from scipy.signal import lfilter
from sklearn.ensemble import HistGradientBoostingRegressor
from wears import WEARS

from windsim import random_streams
from windsim.health.catalogue import build_wear, signal_reader
from windsim.health.late_predictions import AlarmPredictor
from windsim.health.predictions import Predictor
from windsim.health.wear import Life
from windsim.health.weibull import Weibull
from windsim.scenario.monitors import LifePrediction, SignalMonitor
from windsim.scenario.wear import SignalWear
from windsim.weather.forecast import by_season
from windsim.weather.forecast_errors import NoisyForecasts, Variability

PARTS = 1500
NEVER = {"p": {"wear": {"model": "weibull", "rate": "0 / year"}}}
LINEAR = {"power_curve": {"wind_speed": [0, 50], "power_kw": [0, 5000]}}


def prediction(**keys):
    return LifePrediction(model="life_prediction", error=0.25, **keys)


def watching(monitor, spans):
    for slot, span in enumerate(spans):
        monitor.install(slot, Life(span, random_streams.key("part", slot)))
    return monitor


def least_error(features, truth):
    """The smaller error of a linear and a boosted fit, on the half that they were not fitted to."""
    half, features = len(truth) // 2, np.column_stack([np.ones(len(truth)), *features])
    linear = features[half:] @ np.linalg.lstsq(features[:half], truth[:half])[0]
    trees = HistGradientBoostingRegressor(max_iter=30, learning_rate=0.2)
    boosted = trees.fit(features[:half], truth[:half]).predict(features[half:])
    return min(np.std(guess - truth[half:]) for guess in (linear, boosted))


def daily_weather(days, seed=0):
    return lfilter([0.8], [1, -0.6], np.random.default_rng(seed).standard_normal(days))


@pytest.mark.slow_except("0.6")
@pytest.mark.parametrize("persistence", [0.6, 1])
def test_predictions_after_an_alarm_keep_their_lasting_error(persistence):
    spans, spec = np.full(PARTS, 1000.0), prediction(persistence=persistence, interval="6 h")
    monitor = watching(AlarmPredictor(Weibull(1000, 3), spec, 200, PARTS), spans)
    ages = np.arange(550, 1000, 0.125)
    shown = np.array([monitor.read(np.full(PARTS, age)).predictions.life for age in ages])
    first = np.isfinite(shown).argmax(axis=0)
    # From the alarm's age: the predictions of the next 40 days, and the true warning.
    looks = np.take_along_axis(shown, np.minimum(first + np.arange(320)[:, None], len(ages) - 1), 0)
    looks, warning = looks - ages[first], spans - ages[first]
    features = [looks[0], looks[1], looks[-1], np.median(looks, axis=0), np.diff(looks.T).std(1)]
    assert warning.std() == pytest.approx(0.25 * 200, rel=0.06)
    assert least_error(features, warning) > 0.92 * 0.25 * 200 * persistence**0.5


def test_the_scatter_of_many_predictions_does_not_show_their_bias():
    spans = np.exp(np.random.default_rng(1).uniform(7, 12, PARTS))
    monitor = watching(Predictor([prediction(persistence=0.6)] * PARTS), spans)
    shown = np.array([monitor.read(np.full(PARTS, age)).remaining + age for age in range(400)])
    features = np.log([shown.mean(axis=0), shown.std(axis=0)])
    assert least_error(features, np.log(spans)) > 0.92 * 0.25 * 0.6**0.5


def test_a_prediction_at_its_floor_is_no_share_of_the_life():
    spec = LifePrediction(model="life_prediction", error=2)
    monitor = watching(Predictor([spec] * 2), [1000, 3000])
    least = np.min([monitor.read(np.full(2, age)).remaining + age for age in range(50)], axis=0)
    assert least[0] == pytest.approx(least[1])


def test_frequent_readings_of_a_signal_lie_on_no_straight_pieces():
    wear = build_wear(SignalWear(**WEARS["signal"] | {"period": "60 days"}))
    monitor = signal_reader(wear, SignalMonitor(model="signal", interval="1 h"), 1)
    monitor.install(0, wear.draw(1))
    steps = np.diff([monitor.level(np.array([hour / 24]))[0] for hour in range(400)])
    assert abs(np.corrcoef(steps[1:], steps[:-1])[0, 1]) < 0.15


@pytest.mark.slow_except("7-3")
@pytest.mark.parametrize(("horizon", "ahead"), [(7, 3), (7, 14), (40, 60)])
def test_all_of_a_day_s_forecasts_tell_no_more_than_the_latest(horizon, ahead):
    days = 12_000
    truth, month = daily_weather(days) * [[1], [50]], np.zeros(days, dtype=np.int64)
    forecasts = NoisyForecasts(truth, month, Variability.of(truth, month), horizon, key=5)
    issued = np.array([forecasts.anomaly(day)[:, : ahead + 20] for day in range(days - 100)])
    today = np.arange(20, days - 100)
    features = [issued[today - ago, 0, ahead + ago] for ago in range(0, 20, 2)]
    features += [issued[today, 0, ahead + n] for n in (-1, 1)] + [issued[today, 1, ahead]]
    target, said = truth[0, today + ahead], np.exp(-(ahead + 0.5) / horizon)
    best = np.transpose(features) @ np.linalg.lstsq(np.transpose(features), target)[0]
    skills = [np.corrcoef(guess, target)[0, 1] for guess in (features[0], best)]
    assert skills == pytest.approx([said, said], abs=0.04)
    assert np.polyfit(features[0], target, 1)[0] == pytest.approx(1, abs=0.25)


def test_the_normals_of_one_year_cannot_be_solved_for_its_days():
    season = np.arange(365).repeat(24)
    response = np.array([by_season((season == day) * 1.0, season) for day in range(365)])
    assert np.linalg.matrix_rank(response) == 12


def test_wind_paths_that_match_the_past_do_not_show_the_future(tmp_path):
    wind = (10 + 3 * daily_weather(365)).clip(0).round(2)
    site = {"weather": {"file": str(weather_file(tmp_path, wind.repeat(24)))}}
    seen, rng = (
        views(farm(NEVER, site=site, turbine=LINEAR), every="2 days"),
        np.random.default_rng(0),
    )
    guessed, true, pairs = [], [], []
    for view in seen[:-8]:
        paths, day = view.wind_paths(0, 300, 14, 1.0, rng).energy / 2.4, int(view.day)
        closest = ((paths[:, :10] - wind[day : day + 10]) ** 2).sum(axis=1).argmin()
        guessed.append(paths[closest, 13] - paths[:, 13].mean())
        true.append(wind[day + 13] - paths[:, 13].mean())
        pairs += paths[:9, :2].tolist()
    assert np.corrcoef(guessed, true)[0, 1] < 0.3
    assert np.corrcoef(np.transpose(pairs))[0, 1] == pytest.approx(0.6, abs=0.15)
