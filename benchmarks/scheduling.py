"""`auto` against the plain MIP, on plans that AOMO really had to make."""

import tempfile
from importlib.util import find_spec
from unittest.mock import patch

import numpy as np
from timing import command, cpu_seconds

import windsim
from windsim.policies.planning import aomo
from windsim.solvers.scheduling import Settings, solve_visits

INSTANCES = 3
# The plain MIP stops at the gap that the comparison is about.
FAMILIES = {
    "Slack capacity": ("aomo_2017", {}, 0.001),
    "At most 15 jobs a period": ("aomo_2017", {"policies.aomo.capacity": 15}, 0.005),
    "Three sites": ("aomo_2017_three_sites", {}, 0.005),
}


def real_problems(scenario, changes):
    """Evenly spaced plans from after the warm-up of one replication."""
    with patch.object(aomo, "solve_visits", wraps=solve_visits) as spy:
        windsim.run(windsim.load_scenario(scenario, changes), policies=["aomo"], replications=1)
    problems = [call.args[0] for call in spy.call_args_list[-20:]]
    return problems[:: len(problems) // INSTANCES][:INSTANCES]


def solve_all(problems, settings):
    """Mean CPU seconds, each plan's cost above the floor that no decision changes, and statuses."""
    seconds, plans = cpu_seconds(lambda: [solve_visits(p, settings) for p in problems])
    costs = [p.cost_of(plan.period) - p.floor for p, plan in zip(problems, plans, strict=True)]
    return seconds / len(problems), np.array(costs), {plan.solve.status for plan in plans}


def measure():
    for family, (scenario, changes, gap) in FAMILIES.items():
        problems = real_problems(scenario, changes)
        fast, ours, statuses = solve_all(problems, Settings())
        yield f"{family}: auto", f"{fast * 1000:.1f} ms, {'/'.join(sorted(statuses))}"
        for solver in ("cbc", "highs") if find_spec("highspy") else ("cbc",):
            slow, theirs, statuses = solve_all(problems, Settings(solver, gap))
            excess = (ours / theirs - 1).max()
            said = f"{slow:.2f} s, {'/'.join(sorted(statuses))}; {slow / fast:.0f} times auto"
            yield f"{family}: {solver}", f"{said}, which costs at most {excess:+.2%}"
    for count in (100, 300, 1000):
        seconds, _, _ = solve_all(
            real_problems("aomo_2017", {"sites.farm.count": count}), Settings()
        )
        yield f"Slack capacity, {count:,} turbines: auto", f"{seconds * 1000:.1f} ms"
    for scenario in ("aomo_2017", "apmi_2016"):
        with tempfile.TemporaryDirectory() as out:
            seconds, _ = command("run", scenario, "--jobs", 2, "--out", out)
        yield f"windsim run {scenario}, ten replications, two processes", f"{seconds:.1f} s"
