"""Tunes one policy, and measures the winner on fresh replications, which did not choose it."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from windsim import random_streams
from windsim.agent.tunable import Tunable, written
from windsim.errors import InputError, shown
from windsim.loading.load import LoadedScenario, yardstick_note
from windsim.loading.variants import loaded_variant
from windsim.runs.precision import Precision
from windsim.runs.results import Results
from windsim.runs.runner import Progress, ReplicationRunner
from windsim.runs.storage.study_result import StudyResult, table_cell
from windsim.scenario.schema import Scenario
from windsim.scenario.yaml_file import dump_yaml
from windsim.study.tune.candidates import Candidate, CandidatePool, ParameterValues
from windsim.study.tune.search import ParameterSearch
from windsim.study.tune.space import SearchAxis
from windsim.study.tune.tunable_policy import TunablePolicy

PRESET = "preset.yaml"
START, TUNED = "start", "tuned"
_LEAST_BUDGET, _MOST_BUDGET = 8, 1_000_000
# A scenario asks for more replications when it is noisier, so its search needs more too.
_USUAL_BUDGET, _BUDGET_PER_REPLICATION = 60, 4
# A winner this near an end of its range may have been held back by it.
_EDGE = 0.03
_OWN_COLUMNS = ("trial", "status", "replications", "net_profit", "refusal")


class Tuning(StudyResult):
    """The result of `tune`: the best values found, and what they gain on the starting ones.

    Its members are `best`, `trials`, `replications`, `summary`, `as_json()` and `text(name)`. Any
    others are for windsim's own storage.
    """

    kind = "tune"
    table_names = ("trials.csv", "replications.csv")
    text_names = (PRESET, "scenario.yaml")

    @property
    def best(self) -> dict[str, Any]:
        """The winning value of each parameter that was searched."""
        return dict(self.summary["best"])

    @property
    def trials(self) -> pd.DataFrame:
        """A row for each candidate. These profits chose the winner, so they flatter it."""
        return self._tables["trials.csv"]

    @property
    def replications(self) -> pd.DataFrame:
        """Each metric of `start` and of `tuned`, in each fresh replication."""
        return self._tables["replications.csv"]


def tune(
    scenario: Scenario,
    policy: str | None = None,
    *,
    ranges: Mapping[str, Tunable] | None = None,
    budget: int | None = None,
    replications: int | None = None,
    seed: int | None = None,
    precision: float | str | None = None,
    max_replications: int | None = None,
    jobs: int = 1,
    executor: Any = None,
    folder: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Searches a policy's `Tunable` parameters for the highest mean net profit.

    The winner and the starting values are then compared on fresh replications, so the reported gain
    is not flattered by the search.

    Args:
        scenario: From `load_scenario`.
        policy: Its name in the scenario, or its type, or a bundled preset. It may be left out if
            only one of the scenario's policies can be tuned.
        ranges: By parameter, a `Tunable` that replaces or adds to what the policy declares.
        budget: The most runs that the search may simulate. By default 60, or four times the
            scenario's replications if that is more.
        replications: How many fresh replications, in place of the scenario's number.
        seed: As in `run`.
        precision: As in `run`, for the fresh replications.
        max_replications: As in `run`.
        jobs: As in `run`.
        executor: As in `run`.
        folder: As in `run`.
        progress: As in `run`.

    Returns:
        The `best` values, a table of all `trials`, and the fresh `replications`.

    Raises:
        InputError: If the policy is unknown or has nothing to search, or a range is not valid.
        PolicyError: As in `run`.

    Example:
        import windsim

        scenario = windsim.load_scenario("starter", {"duration": "5 years", "replications": 2})
        ranges = {"interval": windsim.Tunable("1 year", "8 years")}
        tuning = windsim.tune(scenario, "scheduled", ranges=ranges, budget=8)
        print(tuning.best, tuning.summary["differences"]["tuned"]["net_profit"])
    """
    target = Precision.parse(precision, max_replications)
    loaded = loaded_variant(scenario, "tune", {"replications": replications, "seed": seed})
    tuner = Tuner(loaded, policy, ranges or {}, budget)
    with ReplicationRunner(
        jobs=jobs, executor=executor, folder=folder, progress=progress
    ) as runner:
        return tuner.run(runner, target)


class Tuner:
    """A tuning that is ready to run. Making one checks all the input, and simulates nothing."""

    def __init__(
        self,
        loaded: LoadedScenario,
        policy: str | None,
        ranges: Mapping[str, Tunable],
        budget: int | None,
    ) -> None:
        scenario = self._scenario = loaded.case.scenario
        self._inputs = loaded.inputs
        self.budget = _budget(budget, scenario)
        # Neither is the scenario's own seed, so a plain run is still a fair test of the winner.
        self._seeds = {
            use: random_streams.key(scenario.seed, "tune", use) >> 16 for use in ("search", "fresh")
        }
        self.policy = TunablePolicy(loaded, policy, ranges, self._seeds["search"])
        self._search = ParameterSearch(
            self.policy.axes, self.policy.refusal, self._seeds["search"], self.budget
        )
        start, *others = self._search.open(self.policy.start)
        if all(other.refusal for other in others):
            why = (
                f"the policy accepts no other values in them: {others[0].refusal}" if others else ""
            )
            cause = why or f"they hold only the starting values, {shown_values(start.values)}"
            raise InputError(f"{self.policy.name}: the ranges leave nothing to search, as {cause}")

    def run(self, runner: ReplicationRunner, precision: Precision | None) -> Tuning:
        pool, winner = self._search.run(lambda asked: self._profits(runner, asked))
        start = pool.candidates[0]
        entries = {START: self.policy.entry(start.values), TUNED: self.policy.entry(winner.values)}
        (fresh,) = runner.run(
            [self.policy.scenario_with(entries, self._seeds["fresh"])], precision, logged=False
        )
        tables = {"trials.csv": _trials(pool, winner), "replications.csv": fresh.replications}
        texts = {
            PRESET: self._preset(entries[TUNED]),
            "scenario.yaml": dump_yaml(fresh.scenario.as_document().data),
        }
        return Tuning.of(self._summary(pool, winner, fresh), tables, texts)

    def _profits(
        self, runner: ReplicationRunner, asked: Sequence[tuple[ParameterValues, range]]
    ) -> list[list[float]]:
        entries = [(self.policy.configured(values), more) for values, more in asked]
        return [
            own["net_profit"].tolist()
            for own in runner.samples(self.policy.search_scenario, entries)
        ]

    def _summary(self, pool: CandidatePool, winner: Candidate, fresh: Results) -> dict[str, Any]:
        axes, start = self.policy.axes, pool.candidates[0]
        name = self.policy.name
        # Both entries are the one policy, so what is said of them is said once, of it.
        renamed = {yardstick_note(entry): yardstick_note(name) for entry in (START, TUNED)}
        notes = dict.fromkeys(renamed.get(note, note) for note in fresh.provenance["notes"])
        same = ("scenario", "replications", "years", "currency", "baseline", "policies")
        return {
            **{key: fresh.summary[key] for key in (*same, "differences")},
            **{key: fresh.summary[key] for key in ("npv_leader",) if key in fresh.summary},
            "policy": name,
            **({"yardsticks": [name]} if fresh.yardsticks else {}),
            "best": winner.values,
            "start": start.values,
            "preset": PRESET,
            "space": [asdict(axis) for axis in axes],
            "budget": self.budget,
            "search_replications": pool.spent,
            "candidates": sum(bool(candidate.profits) for candidate in pool.candidates),
            "seed": self._scenario.seed,
            "search_seed": self._seeds["search"],
            "fresh_seed": self._seeds["fresh"],
            "inputs": self._inputs | fresh.provenance["inputs"],
            "notes": [*notes, *_edge_notes(axes, winner.values)],
        }

    def _preset(self, entry: Mapping[str, Any]) -> str:
        policy, scenario = json.dumps(self.policy.name), json.dumps(self._scenario.name)
        lines = dump_yaml(dict(entry), one_key_a_line=True)
        return f"# The policy {policy}, as `windsim tune` fitted it to {scenario}.\n{lines}"


def shown_values(values: Mapping[str, Any]) -> str:
    """Parameters' values on one line."""
    return ", ".join(f"{name} = {shown_value(value)}" for name, value in values.items())


def shown_value(value: Any) -> str:
    return "unset" if value is None else written(value)


def column(parameter: str) -> str:
    """A parameter's column in the table of trials."""
    return f"parameter.{parameter}" if parameter in _OWN_COLUMNS else parameter


def _budget(asked: int | None, scenario: Scenario) -> int:
    if asked is None:
        return max(_USUAL_BUDGET, _BUDGET_PER_REPLICATION * scenario.replications)
    if not (isinstance(asked, int) and _LEAST_BUDGET <= asked <= _MOST_BUDGET):
        span = f"{_LEAST_BUDGET} to {_MOST_BUDGET:,}"
        raise InputError(f"--budget must be from {span} replications, not {shown(asked)}")
    return asked


def _trials(pool: CandidatePool, winner: Candidate) -> pd.DataFrame:
    scores, start = pool.scores(), pool.candidates[0]

    def status(candidate: Candidate) -> str:
        if candidate in (winner, start):
            return "winner" if candidate is winner else "start"
        return "invalid" if candidate.refusal else "dropped"

    return pd.DataFrame(
        {
            "trial": number,
            "status": status(candidate),
            **{column(name): table_cell(value) for name, value in candidate.values.items()},
            "replications": len(candidate.profits),
            "net_profit": scores.get(candidate, float("nan")),
            "refusal": candidate.refusal,
        }
        for number, candidate in enumerate(pool.candidates, 1)
    )


def _edge_notes(axes: Sequence[SearchAxis], best: ParameterValues) -> list[str]:
    return [
        f"The winner's {axis.name} is at an end of its range ({axis}). A wider --range may gain."
        for axis in axes
        if not axis.choices
        and (position := axis.position(best[axis.name])) is not None
        and abs(abs(position - 0.5) - 0.5) < _EDGE
    ]
