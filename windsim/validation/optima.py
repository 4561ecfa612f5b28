"""Small worlds that dynamic programming solves exactly, and how near each policy comes."""

from collections.abc import Iterator
from typing import Any

from windsim.report.words import interval
from windsim.runs.results import Results, sample_of
from windsim.runs.statistics import Estimate, estimate
from windsim.validation.case_runner import CaseRunner
from windsim.validation.figure import ValidationFigure, at_most, within

WORLDS = {
    "exact_by_age": "By age",
    "exact_dear_downtime": "By age, dear downtime",
    "exact_by_alarms": "By alarms",
    "exact_by_inspection": "By inspection",
}
_OPTIMUM, _LOOKAHEAD = "optimum", "lookahead"
# None is tuned. They are far enough from the optimum for a shorter run to show it.
_OTHERS: dict[str, dict[str, Any]] = {
    "reactive": {},
    "scheduled": {"interval": "1 year"},
    "on_alarm": {},
    "static_cbm": {"decide_every": "15 days"},
    "byon_cbm": {"decide_every": "15 days"},
    "byon_dp": {"decide_every": "15 days"},
    "tian_thresholds": {"share_visits": False, "d1": 0.03},
    "aomo": {},
    "apmi": {},
    "ppa_roa": {"step": "15 days"},
}
_SHORT_RUN = {"duration": "50 years", "replications": 4}


def figures(runner: CaseRunner) -> Iterator[ValidationFigure]:
    for world, title in WORLDS.items():
        results = runner.run(world)
        exact, simulated = results.records[_OPTIMUM]["cost_per_day"], _daily_cost(results, _OPTIMUM)
        note = f"95% interval {interval(simulated)}"
        yield within(
            f"{title}: the optimum in the engine, $/day", exact, simulated.mean, 0.04, note
        )
        excess = results.estimate(_OPTIMUM, "net_profit", minus=_LOOKAHEAD).scaled(
            100 / results.scenario.duration / simulated.mean
        )
        note = f"95% interval {interval(excess)}"
        yield at_most(f"{title}: lookahead above it, %", None, excess.mean, 3, note)
        entries = {kind: {"type": kind, **keys} for kind, keys in _OTHERS.items()}
        others = runner.run(world, changes=_SHORT_RUN | {"policies": entries})
        for run, policy in ((results, _LOOKAHEAD), *((others, kind) for kind in entries)):
            cost = _daily_cost(run, policy)
            note = f"95% interval {interval(cost)}"
            yield ValidationFigure(f"{title}: {policy}, $/day", exact, cost.mean, note=note)


def _daily_cost(results: Results, policy: str) -> Estimate:
    """With the revenue lost, since a policy may leave a turbine standing."""
    total = sample_of(results, policy, "om_cost") + sample_of(results, policy, "lost_revenue")
    return estimate(total / results.scenario.duration)
