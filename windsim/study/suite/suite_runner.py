"""Runs every policy in every world of the benchmark. Here a world is one of its scenarios."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from windsim.errors import InputError, nearest, shown
from windsim.inputs import bundled
from windsim.inputs.files import is_file
from windsim.loading.load import LoadedScenario, load_and_check
from windsim.loading.variants import loaded_variant
from windsim.policies.on_alarm import NO_ALARMS_WARNING
from windsim.runs.results import Results
from windsim.runs.results_builder import FRESH_ERRORS_NOTE
from windsim.runs.runner import ReplicationRunner
from windsim.runs.storage.study_result import StudyResult
from windsim.scenario.loader import assemble
from windsim.scenario.schema import Scenario
from windsim.scenario.yaml_file import dump_yaml, read_yaml
from windsim.study.suite.drawn_worlds import drawn_world
from windsim.study.suite.published import (
    BASELINE,
    LOOKAHEAD,
    PUBLISHED,
    YARDSTICK,
    Entries,
    told,
    tuned_entries,
)
from windsim.study.suite.scoring import overall_scores, world_scores

PRESETS = "presets.yaml"
USUAL_BUDGET = 20
_PREFIX = "suite_"
_STORED = bundled.ROOT / "policies" / "suite" / PRESETS
_BASELINE_ONLY = {BASELINE: {"type": BASELINE, "monitors": "none"}}


class Suite(StudyResult):
    """The result of `windsim suite`: each policy's scores in each world, and over all of them."""

    kind = "suite"
    table_names = ("replications.csv",)
    text_names = (PRESETS, "worlds.yaml")


def bundled_worlds() -> list[str]:
    return [name.removeprefix(_PREFIX) for name in bundled.scenarios() if name.startswith(_PREFIX)]


class SuiteRunner:
    """A benchmark that is ready to run. Making one checks all the input, and simulates nothing.

    Args:
        worlds: The names of bundled worlds, or scenarios. With none, and none drawn, all bundled.
        drawn: How many more worlds to draw at random.
        added_policies: The user's policy classes or presets, to run beside the built-in ones.
        keys: Top-level keys to replace in every world.
        budget: If given, the published policies are tuned afresh, in place of the stored presets.
    """

    def __init__(
        self,
        worlds: Sequence[str],
        drawn: int,
        added_policies: Sequence[str],
        keys: Mapping[str, Any],
        budget: int | None,
    ) -> None:
        self._budget = budget
        given = {key: value for key, value in keys.items() if value is not None}
        names = list(dict.fromkeys(worlds or ([] if drawn else bundled_worlds())))
        self._worlds = {name: _load(name, given) for name in names}
        seed = given.get("seed", 1)
        self._drawn = {f"drawn_{n + 1}": _draw(seed, n, given) for n in range(drawn)}
        self._worlds |= self._drawn
        self._added_policies = _added_policies(added_policies)
        self._stored = {} if budget else _stored_presets(seed, self._drawn)
        self.untuned = [name for name in self._worlds if name not in self._stored]

    def run(self, runner: ReplicationRunner) -> Suite:
        presets = {
            name: self._stored.get(name) or self._tune(runner, name) for name in self._worlds
        }
        scenarios = [self._loaded(self._worlds[name], entries) for name, entries in presets.items()]
        results_by_world = dict(zip(presets, runner.run(scenarios, logged=False), strict=True))
        scores = {name: world_scores(results) for name, results in results_by_world.items()}
        summary = {
            "baseline": BASELINE,
            "yardstick": YARDSTICK,
            "overall": overall_scores(list(scores.values())),
            "worlds": scores,
            "notes": [note for name, run in results_by_world.items() for note in _notes(name, run)],
        }
        rows = pd.concat(
            {n: run.replications for n, run in results_by_world.items()}, names=["world", "row"]
        )
        texts = {
            PRESETS: dump_yaml({"version": 1, "worlds": presets}),
            "worlds.yaml": dump_yaml(
                {n: r.scenario.as_document().data for n, r in results_by_world.items()}
            ),
        }
        table = rows.reset_index("world").reset_index(drop=True)
        return Suite.of(summary, {"replications.csv": table}, texts)

    def with_stored_presets(self) -> dict[str, LoadedScenario]:
        """Each world that needs no tuning, with all its policies."""
        tuned = (name for name in self._worlds if name in self._stored)
        return {name: self._loaded(self._worlds[name], self._stored[name]) for name in tuned}

    def _tune(self, runner: ReplicationRunner, world: str) -> Entries:
        scenario, budget = self._worlds[world], self._budget or USUAL_BUDGET
        return tuned_entries(runner, scenario, budget)

    def _loaded(self, scenario: Scenario, published: Entries) -> LoadedScenario:
        rivals = {kind: published.get(kind, {"type": kind}) for kind in PUBLISHED}
        own = {kind: {"type": kind} for kind in (LOOKAHEAD, YARDSTICK)}
        policies = _BASELINE_ONLY | {
            name: entry if name == YARDSTICK else told(entry, scenario)
            for name, entry in (rivals | own | self._added_policies).items()
        }
        return loaded_variant(scenario, "suite", {"policies": policies})


def _load(world: str, keys: Mapping[str, Any]) -> Scenario:
    """A world of the suite, or else any scenario."""
    is_bundled = world in bundled_worlds()
    if not (is_bundled or world in bundled.scenarios() or Path(world).exists()):
        raise InputError(f"unknown world {shown(world)}; {nearest(world, bundled_worlds())}")
    source = bundled.scenarios()[_PREFIX + world] if is_bundled else world
    document = assemble(source, {}, [])
    beliefs = document.block("policies", next(iter(document.block("policies")), ""), "believes")
    only = {BASELINE: {"type": BASELINE, "believes": beliefs}} if beliefs else _BASELINE_ONLY
    return load_and_check(source, {**keys, "policies": only}).case.scenario


def _draw(seed: int, number: int, keys: Mapping[str, Any]) -> Scenario:
    scenario = Scenario.model_validate(drawn_world(seed, number))
    return loaded_variant(scenario, "suite", keys).case.scenario


def _stored_presets(seed: int, drawn: Collection[str]) -> dict[str, Entries]:
    """By world. Those of a drawn world hold only for the seed that drew it."""
    stored = read_yaml(_STORED, [])
    of_seed = stored.block("drawn", f"seed_{seed}")
    return stored.block("worlds") | {name: of_seed[name] for name in drawn if name in of_seed}


def _added_policies(kinds: Sequence[str]) -> Entries:
    """Each class or preset, loaded once here so that any error comes before the simulation."""
    added_policies: Entries = {}
    for kind in kinds:
        is_preset = kind.endswith((".yaml", ".yml")) and is_file(Path(kind))
        name = Path(kind).stem if is_preset else kind.rpartition(":")[2]
        while name in (*added_policies, *_BASELINE_ONLY, *PUBLISHED, LOOKAHEAD, YARDSTICK):
            name += "+"
        entry = {"preset" if is_preset else "type": kind}
        loaded = load_and_check(bundled.scenarios()["starter"], {"policies": {name: entry}})
        added_policies[name] = loaded.configured_policies[0].entry.model_dump(
            mode="json", exclude_none=True
        )
    return added_policies


def _notes(world: str, results: Results) -> list[str]:
    beaten = [
        f"{name} beats the yardstick, so shares there are overstated."
        for name in results.ranked
        if results.estimate(name, "net_profit", minus=YARDSTICK).is_above_zero
    ]
    own = [note for note in results.provenance["notes"] if not note.startswith(YARDSTICK)]
    # The worlds' monitors are the suite's choice, so advice on them is of no use to the reader.
    advice = (FRESH_ERRORS_NOTE, NO_ALARMS_WARNING)
    return [f"{world}: {note}" for note in (*own, *beaten) if not note.endswith(advice)]
