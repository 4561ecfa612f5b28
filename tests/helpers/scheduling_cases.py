"""Seeded scheduling problems: small awkward ones, and the families that studies solve."""

from importlib.util import find_spec

import numpy as np
import pytest
from scipy.special import log_ndtr, ndtr

from windsim.solvers.scheduling import RenewalProblem, VisitProblem

_NEEDS_HIGHSPY = pytest.mark.skipif(not find_spec("highspy"), reason="highspy is not installed")
SOLVERS = ["auto", "cbc", pytest.param("highs", marks=_NEEDS_HIGHSPY)]


def _forbid(rng, values, chance):
    return np.where(rng.random(np.shape(values)) < chance, np.inf, values)


def small_visits(seed, jobs=5, periods=4):
    rng = np.random.default_rng(seed)
    sites, turbines = rng.integers(1, 4), rng.integers(1, jobs + 1)
    travel = rng.integers(0, 3, (sites, sites)) * (1 - np.eye(sites, dtype=int) * (seed % 5 > 0))
    cost = rng.uniform(-20, 40, (jobs, periods))
    return VisitProblem(
        cost=_forbid(rng, cost.round(-1) if seed % 3 == 0 else cost, 0.2),
        later=_forbid(rng, rng.uniform(0, 120, jobs), 0.2),
        turbine=rng.integers(0, turbines, jobs),
        site=rng.integers(0, sites, turbines),
        stop_cost=rng.uniform(0, 25, (turbines, periods)) * rng.integers(0, 2),
        visit_cost=rng.uniform(0, 40, (sites, periods)) * (rng.random() < 0.85),
        capacity=rng.choice([0, 1, 2, 2, 3, np.inf], (sites, periods)),
        travel=travel if rng.random() < 0.5 else None,
    )


def small_renewals(seed, units=3, periods=5):
    rng = np.random.default_rng(seed)
    kind = rng.integers(0, 2, units)

    def table(low, high, chance):
        values = rng.uniform(low, high, (units, periods))
        return _forbid(rng, values.round(-1) if seed % 3 == 0 else values, chance)

    return RenewalProblem(
        first=table(-10, 30, 0.2),
        later=_forbid(rng, rng.uniform(20, 120, units), 0.4),
        again=table(-15, 20, 0.2)[kind],
        last=table(0, 40, 0.25)[kind],
        extra=table(-3, 6, 0.05)[kind],
        duration=rng.integers(1, 3, units)[kind],
        labour=rng.choice([0, 1, 1, 1, 1, 2, 2, np.inf], periods),
    )


def _cost_rate(survival, age, preventive, corrective):
    expected = preventive * survival + corrective * (1 - survival)
    return expected / (np.cumsum(survival, axis=1) + age[:, None])


def _signal_fleet(rng, units, periods):
    """Ages and inverse Gaussian survival curves, for a mean life near 95 periods."""
    drift = np.maximum(rng.normal(0.037, 0.016, (units, 1)), 0.00925)
    used = rng.uniform(0.02, 0.95, (units, 1))
    left, time = 3 * (1 - used), np.arange(1, periods + 1)
    spread = 0.08 * np.sqrt(time)
    mirrored = np.exp(2 * drift * left / 0.08**2 + log_ndtr(-(left + drift * time) / spread))
    return (3 * used / drift)[:, 0], (ndtr((left - drift * time) / spread) - mirrored).clip(0, 1)


def farm(seed, turbines=(100,), visit=48e3, capacity=np.inf, policy="aomo", periods=100):
    """The wind farms of the AOMO paper. A third site is ten times dearer, and a period away."""
    rng = np.random.default_rng(seed)
    jobs, sites = sum(turbines), len(turbines)
    age, survival = _signal_fleet(rng, jobs, 4 * periods)
    revenue = rng.normal(750, 300, periods)
    curve = 95 * _cost_rate(survival, age, 4e3, 16e3)
    if policy == "periodic":
        overdue = rng.integers(0, 71, (jobs, 1)) + np.arange(4 * periods) - 71
        curve = np.where(overdue < -6, np.inf, 5e3 * overdue.clip(min=0))
    cost, later = curve[:, :periods] + revenue, curve[:, periods:].min(axis=1) + 750
    if policy == "aomo":
        later[survival[:, periods - 1] < 0.5] += 1e5
    failed = rng.random(jobs) < (0.15 if policy == "reactive" else 0.03)
    cost[failed], later[failed] = np.cumsum(revenue), revenue.sum()
    kept = failed if policy == "reactive" else np.ones(jobs, dtype=bool)
    return VisitProblem(
        cost=cost[kept],
        later=later[kept],
        turbine=np.flatnonzero(kept),
        site=np.repeat(np.arange(sites), turbines),
        stop_cost=np.zeros((jobs, periods)),
        visit_cost=np.outer([1, 1, 10][:sites], np.full(periods, visit)),
        capacity=np.where(rng.random((sites, periods)) < 0.05, 0, capacity),
        travel=np.array([[0, 0, 1], [0, 0, 1], [1, 1, 0]]) if sites == 3 else None,
    )


def component_farm(seed, turbines=100, capacity=20, periods=22, days=17, deferral=0.0):
    """Tian's turbines, whose four components share stops. `deferral` makes waiting dearer."""
    rng = np.random.default_rng(seed)
    life = np.tile([3000, 3300, 2400, 2000], turbines) * rng.weibull(3, 4 * turbines).clip(0.3)
    preventive = np.tile([28e3, 15e3, 38e3, 25e3], turbines)[:, None]
    age = life * rng.uniform(0.02, 0.75, len(life))
    time = days * np.arange(1, 400)
    survival = ndtr(((life - age)[:, None] - time) / (0.12 * life[:, None]))
    survival /= survival[:, :1]
    curve = _cost_rate(survival, age / days, preventive, 4 * preventive)
    curve *= life[:, None] / days
    later = curve[:, periods:].min(axis=1) + deferral
    cost = curve[:, :periods]
    later[survival[:, periods - 1] < 0.9] += 26e3
    failed = rng.random(len(life)) < 0.005
    cost[failed], later[failed] = 750 * days * np.arange(periods), 750 * days * 2 * periods
    cost[:, :2] = np.inf
    return VisitProblem(
        cost=cost,
        later=later,
        turbine=np.repeat(np.arange(turbines), 4),
        site=np.zeros(turbines, dtype=int),
        stop_cost=np.tile(25e3 + rng.normal(1e3, 300, periods), (turbines, 1)),
        visit_cost=np.full((1, periods), 50e3),
        capacity=np.full((1, periods), capacity),
    )


def fleet(seed, units=54, labour=2, duration=1, kinds=1, policy="apmi", periods=110):
    """The generators of the APMI paper, with soft deadlines."""
    rng = np.random.default_rng(seed)
    age, survival = _signal_fleet(rng, units, 3 * periods)
    lag = np.arange(3 * periods)
    new = np.exp(-((lag / np.linspace(95, 85, kinds)[np.arange(units) % kinds, None]) ** 3))
    first = _cost_rate(survival, age, 2e5, 8e5) + 500 * np.cumsum(survival < 0.5, axis=1)
    again = _cost_rate(new, np.zeros(units), 2e5, 8e5) + 500 * np.cumsum(new < 0.5, axis=1)
    if policy == "periodic":
        overdue = rng.integers(0, 69, (units, 1)) + lag - 69
        first = np.where(overdue < -3, np.inf, 1e3 * overdue.clip(min=0))
        again = np.tile(np.where(lag < 66, np.inf, 1e3 * (lag - 69).clip(min=0)), (units, 1))
    beyond = np.minimum.accumulate(again[:, ::-1], axis=1)[:, ::-1] - again.min(axis=1)[:, None]
    return RenewalProblem(
        first=first[:, :periods],
        later=first[:, periods:].min(axis=1),
        again=again[:, :periods],
        last=beyond[:, periods:0:-1],
        extra=np.zeros((units, periods)),
        duration=np.full(units, duration),
        labour=np.full(periods, labour),
    )
