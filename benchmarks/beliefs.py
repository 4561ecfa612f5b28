"""How much of its gain `lookahead` keeps when it is told lives that are wrong."""

from windsim.loading.load import load_and_check
from windsim.runs.runner import ReplicationRunner
from windsim.study.suite.drawn_worlds import with_life
from windsim.study.suite.suite_runner import bundled_worlds

FACTORS, REPLICATIONS = (0.7, 1.3), 5
# There the gain is small beside the luck.
MORE_REPLICATIONS = {"suite_false_alarms": 200}


def policies(scenario):
    parts = {n: c for t in scenario.turbines.values() for n, c in t.components.items()}
    wears = {n: c.wear.model_dump(mode="json") for n, c in parts.items() if c.preventive}
    entries = {"reactive": {"type": "reactive", "monitors": "none"}, "true": {"type": "lookahead"}}
    for factor in FACTORS:
        beliefs = {name: {"wear": with_life(wear, factor)} for name, wear in wears.items()}
        entries[f"{factor:.0%}"] = {"type": "lookahead", "believes": beliefs}
    return entries


def measure(jobs=2):
    for world in (*(f"suite_{name}" for name in bundled_worlds()), "typical_onshore"):
        entries = policies(load_and_check(world, {}).case.scenario)
        count = MORE_REPLICATIONS.get(world, REPLICATIONS)
        loaded = load_and_check(world, {"policies": entries, "replications": count})
        with ReplicationRunner(jobs=jobs) as runner:
            results = runner.run([loaded], logged=False)[0]
        gain = results.estimate("true", "net_profit", minus="reactive").mean
        changes = (results.estimate(p, "net_profit", minus="true") for p in [*entries][2:])
        kept = (f"{1 + c.mean / gain:.0%} ± {(c.high - c.mean) / gain:.0%}" for c in changes)
        yield f"{world}: told lives of 70% and of 130%, it keeps", " and ".join(kept)
