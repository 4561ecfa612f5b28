"""The engine against closed forms. Each tolerance is some four standard errors."""

import math

import numpy as np
import pytest
from farms import farm, mean, run
from scipy import integrate, stats


def assert_agrees(results, metric, expected, per=1.0):
    estimate = results.estimate(results.baseline, metric).scaled(1 / per)
    assert estimate.high - estimate.mean < 0.03 * expected, "the test is too noisy to mean much"
    assert estimate.mean == pytest.approx(expected, abs=1.8 * (estimate.high - estimate.mean))


def test_availability_of_an_alternating_renewal_process():
    part = {
        "wear": {"model": "weibull", "scale": "40 days", "shape": 2},
        "corrective": {"work": "3 days", "lead_time": "7 days"},
    }
    results = run(
        farm({"p": part}, count=10, duration="10 years", warm_up="1 year", replications=12)
    )
    up = 40 * math.gamma(1.5)
    assert_agrees(results, "time_availability", up / (up + 10))
    assert_agrees(results, "failures", 1 / (up + 10), per=10 * 3652.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("clock", "availability"), [("running", 1 / 1.4), ("calendar", 1 / 1.2**2)]
)
def test_two_parts_in_series(clock, availability):
    part = {
        "wear": {"model": "weibull", "rate": "0.02 / day", "clock": clock},
        "corrective": {"work": "10 days"},
    }
    data = farm({"a": part, "b": part}, count=10, duration="20 years", replications=12)
    assert_agrees(run(data | {"warm_up": "1 year"}), "time_availability", availability)


@pytest.mark.slow
def test_cost_rate_of_age_replacement():
    life, age = stats.weibull_min(2.5, scale=100), 60
    part = {
        "wear": {"model": "weibull", "scale": "100 days", "shape": 2.5},
        "corrective": {"cost": 5},
        "preventive": {"cost": 1},
    }
    policy = {"age": {"type": "scheduled", "mode": "age", "interval": f"{age} days"}}
    data = farm({"p": part}, count=10, duration="15 years", warm_up="2 years", policies=policy)
    expected = (life.sf(age) + 5 * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]
    assert_agrees(run(data, replications=12), "om_cost", expected, per=10 * 15 * 365.25)


@pytest.mark.slow
def test_failures_under_block_replacement_follow_the_renewal_equation():
    cdf = stats.weibull_min(2, scale=100).cdf(np.linspace(0, 150, 1501))
    renewals = np.zeros(1501)
    for t in range(1, 1501):
        renewals[t] = cdf[t] + np.diff(cdf[: t + 1]) @ renewals[t - 1 :: -1]
    part = {"wear": {"model": "weibull", "scale": "100 days", "shape": 2}, "preventive": {}}
    policy = {"block": {"type": "scheduled", "interval": "150 days"}}
    results = run(
        farm({"p": part}, count=20, duration="4500 days", policies=policy), replications=12
    )
    assert_agrees(results, "failures", renewals[-1], per=20 * 30)
    assert mean(results, "preventive_jobs") == 20 * 29


def test_machine_repairman_queue_with_one_crew():
    """Takács's formula for exponential lives and a fixed repair time (M/D/1/N/N)."""
    machines, rate, repair = 6, 1 / 20, 3.0
    products = np.cumprod([1, *(math.expm1(k * rate * repair) for k in range(1, machines))])
    total = sum(math.comb(machines - 1, k) * products[k] for k in range(machines))
    crew_busy = 1 - 1 / (1 + machines * rate * repair * total)
    part = {
        "wear": {"model": "weibull", "rate": "0.05 / day"},
        "corrective": {"work": "3 days", "crew": "c"},
    }
    data = farm({"p": part}, count=machines, duration="15 years", crews={"c": {"count": 1}})
    results = run(data, replications=12)
    availability = crew_busy / repair / rate / machines
    assert_agrees(results, "time_availability", availability)
    assert_agrees(results, "downtime_work_days", crew_busy, per=15 * 365.25)
    assert mean(results, "idle_days") == pytest.approx(mean(results, "downtime_crew_days"))


@pytest.mark.slow
def test_machine_repairman_queue_with_two_crews():
    """Against a plain queue simulation that shares no code with the engine."""
    rng = np.random.default_rng(5)
    fails, crews, down = rng.exponential(20, 10).tolist(), [0.0, 0.0], 0.0
    for life in rng.exponential(20, 200_000):
        failed = min(fails)
        done = max(failed, min(crews)) + 5
        crews[crews.index(min(crews))] = done
        fails[fails.index(failed)] = done + life
        down += done - failed
    part = {
        "wear": {"model": "weibull", "rate": "0.05 / day"},
        "corrective": {"work": "5 days", "crew": "c"},
    }
    data = farm({"p": part}, count=10, duration="15 years", crews={"c": {"count": 2}})
    assert_agrees(run(data, replications=12), "time_availability", 1 - down / 10 / max(crews))


def test_an_aged_fleet_fails_at_the_conditional_rate():
    part = {
        "wear": {"model": "weibull", "scale": "1000 days", "shape": 3},
        "corrective": {"lead_time": "1 year"},
    }
    data = farm({"p": part}, count=1000, duration="200 days", site={"age": "900 days"})
    assert_agrees(run(data, replications=12), "failures", 1 - math.exp(0.9**3 - 1.1**3), per=1000)
