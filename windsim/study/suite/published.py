"""The rivals, published or in use today, and how each is tuned for a world before it is scored."""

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
# What is searched in place of each type's own ranges. Some worlds lie far from its paper's, and no
# policy decides more than twice a week.
PUBLISHED: Mapping[str, Mapping[str, Tunable]] = {
    "scheduled": {},
    "on_alarm": {"check": Tunable(choices=[True, False])},
    "static_cbm": _SLOW_DECISIONS,
    "byon_cbm": _SLOW_DECISIONS,
    "byon_dp": _SLOW_DECISIONS,
    "tian_thresholds": {"share_visits": Tunable(choices=[True, False])},
    "aomo": {},
    "apmi": {},
    "ppa_roa": {"step": Tunable("4 days", "60 days", log=True)},
}
# Only the best published policy sets the bar, so the leaders are searched again, and for longer.
_LEADERS, _BUDGET_FACTOR = 2, 4
_QUICK_TO_SIMULATE = ("scheduled", "tian_thresholds")
_RANKING_REPLICATIONS = 3
# Rough plans are about as good, and far quicker to search with.
_ROUGH = {kind: {"gap": 0.05, "work_limit": 1} for kind in ("aomo", "apmi")}


def told(entry: Mapping[str, Any], world: Scenario) -> dict[str, Any]:
    """The entry with the beliefs that all policies hold in this world, which are its first's.

    A policy that brings monitors of its own is told the truth about those.
    """
    beliefs = {
        name: {"wear": belief.wear, "monitor": {} if entry.get("monitors") else belief.monitor}
        for name, belief in next(iter(world.policies.values())).believes.items()
    }
    return {**entry, "believes": beliefs} if beliefs and not entry.get("believes") else dict(entry)


def tuned_entries(runner: ReplicationRunner, scenario: Scenario, budget: int) -> Entries:
    """Each rival's entry, best first. No search sees the scenario's own seed.

    The search cuts the MIPs' solves short. The entries that it gives do not.
    """
    entries: Entries = {kind: {"type": kind} for kind in PUBLISHED}
    entries["scheduled"] |= {"interval": "3 years", "monitors": "none"}
    profits: dict[str, float] = {}

    def tune(kind: str, replications: int) -> None:
        entry = told(entries[kind] | _ROUGH.get(kind, {}), scenario)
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
