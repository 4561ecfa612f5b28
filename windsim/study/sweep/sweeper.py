"""Runs a scenario at each point of a grid, with common random numbers at all of them."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from windsim.agent.tunable import written
from windsim.loading.variants import document_of
from windsim.runs.precision import Precision
from windsim.runs.present_value import ahead_on_npv, npv_leader
from windsim.runs.results import Results, are_discounted_alike, sample_of
from windsim.runs.runner import Progress, ReplicationRunner
from windsim.runs.statistics import paired_difference
from windsim.runs.storage.study_result import StudyResult, table_cell
from windsim.scenario.document import Document
from windsim.scenario.schema import Scenario
from windsim.scenario.yaml_file import dump_yaml
from windsim.study.sweep import grid
from windsim.study.sweep.crossings import crossings

_SUMMARY_KEYS_OF_A_POINT = (
    "replications",
    "years",
    "seed",
    "baseline",
    "ranking",
    "winner",
    "npv_leader",
    "yardsticks",
)


class Sweep(StudyResult):
    """The result of `sweep`: every policy's metrics at each point of the grid.

    Its members are `table`, `summary`, `as_json()` and `text(name)`. Any others are for windsim's
    own storage.
    """

    kind = "sweep"
    table_names = ("sweep.csv",)
    text_names = ("scenario.yaml",)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each point, policy and replication, and a column for each key and metric."""
        return self._tables["sweep.csv"]


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any]],
    *,
    policies: Collection[str] | None = None,
    replications: int | None = None,
    seed: int | None = None,
    precision: float | str | None = None,
    max_replications: int | None = None,
    jobs: int = 1,
    executor: Any = None,
    folder: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Runs the scenario with each combination of the values in `vary`.

    Every point is checked before any is run. All points use the same seed, unless that is varied.

    Args:
        scenario: From `load_scenario`.
        vary: For each key, written as for `--set`, the values to try:
            `{"market.price": [30, 50], "duration": ["5 years", "20 years"]}`.
        policies: As in `run`.
        replications: As in `run`, at each point.
        seed: As in `run`.
        precision: As in `run`, at each point.
        max_replications: As in `run`, at each point.
        jobs: As in `run`.
        executor: As in `run`.
        folder: As in `run`.
        progress: As in `run`.

    Returns:
        A `table` of every run, and a `summary` with each point's ranking.

    Raises:
        InputError: If a key or a value cannot be used, or there are over 2,000 points.
        PolicyError: As in `run`.

    Example:
        import windsim

        scenario = windsim.load_scenario("starter", {"duration": "2 years", "replications": 2})
        sweep = windsim.sweep(scenario, {"market.price": [30, 70]})
        print(sweep.table.pivot_table("net_profit", "market.price", "policy"))
    """
    target = Precision.parse(precision, max_replications)
    base = document_of(scenario, "sweep", {"replications": replications, "seed": seed})
    sweeper = Sweeper(base, vary, policies)
    with ReplicationRunner(
        jobs=jobs, executor=executor, folder=folder, progress=progress
    ) as runner:
        return sweeper.run(runner, target)


class Sweeper:
    """A sweep that is ready to run. Making one checks all the input, and simulates nothing."""

    def __init__(
        self, base: Document, vary: Mapping[str, Iterable[Any]], policies: Collection[str] | None
    ) -> None:
        self._vary = grid.checked_values(base, vary)
        self._points = grid.points(base, self._vary, policies)
        self._range_notes = list(_range_notes(self._points[0]))
        self.notes = self._merged_notes([point.loaded.notes for point in self._points])
        self.notes += self._range_notes

    def run(self, runner: ReplicationRunner, precision: Precision | None) -> Sweep:
        results = runner.run([point.loaded for point in self._points], precision, logged=False)
        first = results[0].scenario
        notes = self._merged_notes([result.provenance["notes"] for result in results])
        notes += self._range_notes
        yardsticks = list(dict.fromkeys(name for result in results for name in result.yardsticks))
        points = [
            _point_summary(point.values, result)
            for point, result in zip(self._points, results, strict=True)
        ]
        summary = {
            "scenario": first.name,
            "currency": first.currency,
            "seed": first.seed,
            "vary": self._vary,
            "points": points,
            "crossings": crossings(self._vary, points),
            "best": _best(results),
            **({"yardsticks": yardsticks} if yardsticks else {}),
            "inputs": {
                name: h for result in results for name, h in result.provenance["inputs"].items()
            },
            "notes": [*notes, *self._no_effect_notes(results), *_comparability_notes(results)],
        }
        texts = {"scenario.yaml": dump_yaml(first.as_document().data)}
        return Sweep.of(summary, {"sweep.csv": self._table(results)}, texts)

    def _table(self, results: Sequence[Results]) -> pd.DataFrame:
        tables = []
        for number, (point, result) in enumerate(zip(self._points, results, strict=True), 1):
            labels = {
                "point": number,
                **{key: table_cell(value) for key, value in point.values.items()},
            }
            tables.append(pd.DataFrame(labels, result.replications.index).join(result.replications))
        table = pd.concat(tables, ignore_index=True)
        marks = [
            name in result.yardsticks
            for result in results
            for name in result.replications["policy"]
        ]
        return table.assign(yardstick=marks) if any(marks) else table

    def _merged_notes(self, notes: Sequence[Sequence[str]]) -> list[str]:
        """Each note once, with the points that it is about unless that is all of them."""
        where: dict[str, list[grid.SweepPoint]] = {}
        for point, own in zip(self._points, notes, strict=True):
            for note in own:
                where.setdefault(note, []).append(point)
        return [
            note if len(at) == len(notes) else f"{note} {grid.at_points([p.values for p in at])}"
            for note, at in where.items()
        ]

    def _no_effect_notes(self, results: Sequence[Results]) -> Iterator[str]:
        """A note for each varied key whose values all give the same results."""
        numbers = np.arange(len(results)).reshape([len(values) for values in self._vary.values()])
        for axis, (key, values) in enumerate(self._vary.items()):
            lines = np.moveaxis(numbers, axis, -1).reshape(-1, len(values))
            alike = (
                results[n].replications.equals(results[ns[0]].replications)
                for ns in lines
                for n in ns
            )
            if len(values) > 1 and all(alike):
                yield f"{key} changes no result between {written(values)[1:-1]}."


def _range_notes(point: grid.SweepPoint) -> Iterator[str]:
    """A note for each uncertain input whose stated value is varied while its range stays."""
    doubted = point.loaded.uncertainty
    for each in doubted.inputs if doubted else ():
        if not each.is_share and any(f"{each.key}.".startswith(f"{key}.") for key in point.values):
            yield (
                f"{each.key} is also uncertain, and each point draws its true value from the same "
                "range. To see its whole effect, remove that range, or use `windsim sensitivity`."
            )


def _point_summary(values: Mapping[str, Any], result: Results) -> dict[str, Any]:
    leader, *rivals = result.summary["ranking"]
    lead = result.estimate(leader, "net_profit", minus=rivals[0])._asdict() if rivals else None
    return {
        "values": values,
        **{key: result.summary[key] for key in _SUMMARY_KEYS_OF_A_POINT if key in result.summary},
        "lead": lead,
        **{key: result.summary[key] for key in ("policies", "differences")},
    }


def _best(results: Sequence[Results]) -> dict[str, Any]:
    """The point whose leader nets most a year, and the points that cannot be told apart from it.

    If the sweep moves one policy alone, as one over its parameters does, this is about that policy.
    It is about a yardstick only if nothing else was run.
    """
    profits = [
        {p: sample_of(result, p, "net_profit") / result.years for p in result.scenario.policies}
        for result in results
    ]
    rankings = [result.summary["ranking"] for result in results]
    shared = [policy for policy in profits[0] if all(policy in own for own in rankings)]
    # The first replications are enough to tell, and `precision` may give points more or fewer.
    least = min(result.scenario.replications for result in results)
    moved = [
        p for p in shared if any((own[p][:least] != profits[0][p][:least]).any() for own in profits)
    ]
    policies = [moved[0] if len(moved) == 1 else result.ranked[0] for result in results]
    yearly = [own[policy] for own, policy in zip(profits, policies, strict=True)]
    competing = [n for n, result in enumerate(results) if policies[n] not in result.yardsticks]
    rivals = competing or range(len(results))
    best = max(rivals, key=lambda n: yearly[n].mean())

    def is_close(other: int) -> bool:
        return not paired_difference(yearly[best], yearly[other], len(rivals) - 1).is_above_zero

    close = [n + 1 for n in rivals if n != best and is_close(n)]
    found = {"point": best + 1, "policy": policies[best], "close_points": close}
    return found | _best_on_npv(results, {n: policies[n] for n in rivals}, best)


def _best_on_npv(
    results: Sequence[Results], policies: Mapping[int, str], best: int
) -> dict[str, Any]:
    """`policies` has the one that stands for each point. Only like values can be compared."""
    npv = {
        n: sample_of(results[n], policy, "npv")
        for n, policy in policies.items()
        if are_discounted_alike(results[n], results[best])
    }
    if not npv or (ahead := ahead_on_npv(npv, best)) is None:
        return {}
    return npv_leader(
        paired_difference(npv[ahead], npv[best]), point=ahead + 1, policy=policies[ahead]
    )


def _comparability_notes(results: Sequence[Results]) -> Iterator[str]:
    if len({result.scenario.seed for result in results}) > 1:
        yield "The seed is varied, so the points do not all face the same luck."
    if len({result.scenario.currency for result in results}) > 1:
        yield "The currency is varied, but it is only a label: no money is converted."
