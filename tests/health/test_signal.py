"""Signal wear: the papers' formulas, and paths against a brute-force random walk."""

import numpy as np
import pytest
from farms import farm, views, write
from scipy import stats

from windsim import random_streams
from windsim.health import passage
from windsim.health.signal import Signal, SignalReader
from windsim.policies.planning.cost_rate import cost_rate

PRIOR = passage.Prior(-3, 0.4, 0.02, 0.006, 0.03)
WEAR = Signal(PRIOR, threshold=0.0, least_drift=0.005, period=1.0)
KEYS = [random_streams.branch(random_streams.key("signal"), n) for n in range(6000)]
FOUND = passage.posterior(PRIOR, *np.array([2, -2.80, 40, -1.75]))


def survival(time, variance):
    return np.exp(
        passage.log_survival(np.array(time, float), 1.75, FOUND.drift_mean, variance, 0.03)
    )


def reader(lives, interval=2.0, *, integrated=True):
    monitor = SignalReader(WEAR, len(lives), interval, integrated=integrated)
    for slot, life in enumerate(lives):
        monitor.install(slot, life)
    return monitor


def test_the_exact_posterior():
    expected = [-2.85093655, 0.02462979, 1.835834e-3, 1.428067e-5, -0.174433]
    assert list(FOUND) == pytest.approx(expected, rel=3e-6)


def test_the_first_and_last_readings_give_the_posterior_of_all():
    times = np.array([2, 4, 6, 8, 10, 20, 40.0])
    readings = np.array([-2.80, -2.77, -2.69, -2.66, -2.58, -2.31, -1.75])
    design, noise = np.column_stack((np.ones(7), times)), 0.03**2 * np.minimum.outer(times, times)
    precision = np.diag([0.4**-2, 0.006**-2])
    weighted = design.T @ np.linalg.inv(noise)
    mean = np.linalg.solve(
        precision + weighted @ design, precision @ [-3, 0.02] + weighted @ readings
    )
    assert [FOUND.start_mean, FOUND.drift_mean] == pytest.approx(mean)


def test_the_exact_survival():
    times = [50, 60, 70, 80]
    assert survival(times, 0) == pytest.approx([0.991319, 0.864896, 0.512594, 0.185301], abs=1e-6)
    integrated = survival(times, FOUND.drift_variance)
    assert integrated == pytest.approx([0.962304, 0.785246, 0.508663, 0.275822], abs=1e-6)


def test_the_exact_cost_rate():
    times = np.arange(0, 100, 0.02)
    costs = (np.array([value]) for value in (40.0, 4000.0, 16000.0))
    by_period = cost_rate(times, survival(times, 0)[None], *costs).rate[0, ::50]
    assert by_period[[30, 50, 70]] == pytest.approx([57.1429, 45.6119, 92.5128], abs=1e-4)
    assert by_period.argmin() == 50


def test_lives_and_paths_are_those_of_a_random_walk():
    rng, step = np.random.default_rng(2), 0.25
    start, drift = rng.normal(-3, 0.4, (2000, 1)), rng.normal(0.02, 0.006, (2000, 1)).clip(0.005)
    walks = start + np.cumsum(drift * step + rng.normal(0, 0.03 * step**0.5, (2000, 4000)), axis=1)
    walked = np.where((walks >= 0).any(axis=1), (walks >= 0).argmax(axis=1) + 1, 4000) * step
    lives = [WEAR.draw(key) for key in KEYS]
    assert stats.ks_2samp([life.span for life in lives], walked).pvalue > 0.01
    old = [life for life in lives if life.span > 120]
    early, late = (reader(old).level(np.full(len(old), age)) for age in (110.0, 120.0))
    theirs = walks[walked > 120]
    assert stats.ks_2samp(late, theirs[:, 479]).pvalue > 0.01
    assert stats.ks_2samp(late - early, theirs[:, 479] - theirs[:, 439]).pvalue > 0.01


@pytest.mark.parametrize("age", [0.0, 250.0])
def test_the_population_curve_matches_drawn_lives(age):
    spans = np.array([WEAR.draw(key).span for key in KEYS])
    aged = np.array([WEAR.draw(key, age).span for key in KEYS])
    days = np.array([60.0, 150, 300])
    curve = np.exp(WEAR.log_survival(np.array(age), days))
    assert (aged[:, None] > age + days).mean(axis=0) == pytest.approx(curve, abs=0.02)
    assert (spans[spans > age, None] > age + days).mean(axis=0) == pytest.approx(curve, abs=0.06)
    assert WEAR.mean_life == pytest.approx(spans.mean(), rel=0.02)


@pytest.mark.parametrize(("integrated", "calibrated"), [(True, True), (False, False)])
def test_the_integrated_prognosis_is_calibrated(integrated, calibrated):
    """The survival that was predicted for the life that followed should be uniform."""
    lives = [life for life in map(WEAR.draw, KEYS) if life.span > 41]
    belief = reader(lives, integrated=integrated).read(np.full(len(lives), 41.0))
    left = np.array([[life.span - 41] for life in lives])
    distance = stats.kstest(np.exp(belief.log_survival(left)).ravel(), "uniform").statistic
    assert (distance < 0.02) == calibrated


def test_a_path_is_the_same_whoever_reads_it_and_however_often():
    def distances(every, interval):
        wear = {"model": "signal", "threshold": 3, "drift_mean": 0.01, "noise": 0.02}
        data = farm({"p": {"wear": wear}}, count=5, duration="100 days")
        seen = views(data, every=every, monitors={"p": {"model": "signal", "interval": interval}})
        return next(view for view in seen if view.day == 60).survival(240)

    np.testing.assert_allclose(distances("1 day", "1 day"), distances("30 days", "20 days"))


def test_the_signal_monitor_needs_signal_wear(cli, tmp_path):
    part = {"wear": {"model": "weibull", "rate": "1 / year"}, "monitor": "signal"}
    assert "needs `signal` wear" in cli("check", write(tmp_path, farm({"p": part}))).err
