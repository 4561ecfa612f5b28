"""The published policies, and how each is tuned for a world before it is scored there."""

from collections.abc import Mapping
from typing import Any

from windsim.agent.tunable import Tunable
from windsim.loading.variants import loaded_variant
from windsim.runs.runner import ReplicationRunner
from windsim.scenario.schema import Scenario
from windsim.study.tune.tuner import TUNED, Tuner

Entries = dict[str, dict[str, Any]]

BASELINE, LOOKAHEAD, YARDSTICK = "reactive", "lookahead", "clairvoyant"
_SLOW_DECISIONS = {"decide_every": Tunable("4 days", "1 year", log=True)}
# What is searched beyond each type's own ranges, since some worlds lie far from its paper's.
PUBLISHED: Mapping[str, Mapping[str, Tunable]] = {
    "scheduled": {},
    "static_cbm": _SLOW_DECISIONS,
    "byon_cbm": _SLOW_DECISIONS,
    "byon_dp": _SLOW_DECISIONS,
    "tian_thresholds": {"share_visits": Tunable(choices=[True, False])},
    "aomo": {},
    "apmi": {},
    "ppa_roa": {},
}
# Only the best published policy sets the bar, so the leaders are searched again, and for longer.
_LEADERS, _BUDGET_FACTOR = 2, 4
_QUICK_TO_SIMULATE = ("scheduled", "tian_thresholds")
_RANKING_REPLICATIONS = 3
# Some drawn worlds pose very hard MIPs. Rough plans take a quarter of the time, or less.
_ROUGH = {kind: {"gap": 0.05, "node_limit": 1} for kind in ("aomo", "apmi")}


def tuned_entries(
    runner: ReplicationRunner, scenario: Scenario, budget: int, *, is_rough: bool
) -> Entries:
    """Each published policy's entry, best first. No search sees the scenario's own seed.

    A rough search cuts the MIPs' solves short. The entries that it gives do not.
    """
    entries: Entries = {kind: {"type": kind} for kind in PUBLISHED}
    entries["scheduled"] |= {"interval": "3 years", "monitors": "none"}
    profits: dict[str, float] = {}

    def tune(kind: str, replications: int) -> None:
        entry = entries[kind] | (_ROUGH.get(kind, {}) if is_rough else {})
        keys = {"policies": {kind: entry}, "replications": _RANKING_REPLICATIONS}
        loaded = loaded_variant(scenario, "suite", keys)
        found = Tuner(loaded, kind, PUBLISHED[kind], replications).run(runner, None)
        entries[kind] |= {k: v for k, v in found.best.items() if v is not None}
        profits[kind] = found.summary["policies"][TUNED]["net_profit"]["mean"]

    def ranked() -> list[str]:
        return sorted(profits, key=lambda kind: -profits[kind])

    for kind in PUBLISHED:
        tune(kind, budget * (_BUDGET_FACTOR if kind in _QUICK_TO_SIMULATE else 1))
    for kind in ranked()[:_LEADERS]:
        tune(kind, budget * _BUDGET_FACTOR)
    return {kind: entries[kind] for kind in ranked()}
