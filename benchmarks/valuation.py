"""Times the option valuation beside a direct NumPy transcription of the paper's equations."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from timing import least_seconds, peak_megabytes

from windsim.arrays import Floats
from windsim.solvers.options import value_options
from windsim.validation import lei

TERMS: dict[str, Any] = lei.COSTS | lei.PPA


def direct(energy: Floats, wear: Floats, life: Floats) -> Floats:
    """The expected option value at every hour, with a whole array for each symbol."""
    alarmed, target = life.shape[1], TERMS["target"]

    def scenario(alarmed_energy: Floats) -> tuple[Floats, Floats]:
        farm_energy = TERMS["other_turbines"] * energy + alarmed_energy
        delivered = TERMS["delivered"] + farm_energy.cumsum(axis=1)
        price = np.where(delivered <= target, TERMS["price"], TERMS["excess_price"])
        shortfall = np.maximum(target - delivered[:, -1:], 0)
        penalty = shortfall * (TERMS["replacement_price"] - TERMS["price"])
        return (price * alarmed_energy).cumsum(axis=1), penalty

    working = wear.cumsum(axis=1) < life.T[:, :, None]
    revenue_pm, penalty_pm = scenario(alarmed * energy)
    revenue_cm, penalty_cm = scenario(working.sum(axis=0) * energy)
    revenue_loss = revenue_pm - revenue_cm[:, -1:]
    downtime_loss = (revenue_pm[:, -1:] - revenue_pm) - (revenue_cm[:, -1:] - revenue_cm)
    avoided_cost = alarmed * TERMS["corrective_cost"] + penalty_cm - penalty_pm + downtime_loss
    gain = revenue_loss + avoided_cost - alarmed * TERMS["preventive_cost"]
    value: Floats = np.where(working.all(axis=0), np.maximum(gain, 0), 0).mean(axis=0)
    return value


def policy_call() -> Callable[[], object]:
    """The dearest kind of small call: both downtimes, and the target within reach."""
    energy, wear, life = lei.draw_paths(seed=1, paths=200, hours=60)
    terms = TERMS | {"delivered": 39_700, "corrective_downtime": 10, "preventive_downtime": 2}
    return partial(value_options, energy, wear, life / 5, **terms)


def peak_memory() -> str:
    """Of a fresh process that draws the paths and values them."""
    script = (
        "from windsim.solvers.options import value_options\n"
        "from windsim.validation import lei\n"
        "value_options(*lei.draw_paths(seed=1), **lei.COSTS, **lei.PPA)"
    )
    return f"{peak_megabytes([sys.executable, '-c', script]):.0f} MB"


def measure() -> list[tuple[str, str]]:
    # First, since a child's peak memory is never less than this process's size at the time.
    peak = peak_memory()
    paths = lei.draw_paths(seed=1)
    ours, plain = partial(value_options, *paths, **TERMS), partial(direct, *paths)
    np.testing.assert_allclose(ours().value, plain(), rtol=1e-9, atol=1e-6)
    fast, slow = least_seconds(ours), least_seconds(plain)
    small = least_seconds(policy_call(), 200)
    return [
        ("Option valuation, 10,000 paths x 760 hours", f"{fast:.3f} CPU s"),
        ("The same values by direct NumPy", f"{slow:.3f} CPU s, {slow / fast:.1f} times as long"),
        ("Peak memory of a process that draws and values those paths", peak),
        ("Option valuation, 200 paths x 60 steps, with downtimes", f"{small * 1e3:.2f} CPU ms"),
    ]
