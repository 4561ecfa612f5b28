"""Runs a scenario at each point of a grid, with the same luck at all of them."""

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

_OF_A_RUN = (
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
    """What `sweep` found."""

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

    `vary` is like `{"market.price": [30, 50], "duration": ["5 years", "20 years"]}`. Every point is
    checked before any is run. The rest is as in `run`, at each point.
    """
    target = Precision.parse(precision, max_replications)
    base = document_of(scenario, "sweep", {"replications": replications, "seed": seed})
    sweeper = Sweeper(base, vary, policies)
    with ReplicationRunner(
        jobs=jobs, executor=executor, folder=folder, progress=progress
    ) as runner:
        return sweeper.run(runner, target)


class Sweeper:
    """Making one checks all the input, and simulates nothing."""

    def __init__(
        self, base: Document, vary: Mapping[str, Iterable[Any]], policies: Collection[str] | None
    ) -> None:
        self._vary = grid.checked(base, vary)
        self._points = grid.points(base, self._vary, policies)
        self.notes = self._noted([point.loaded.notes for point in self._points])

    def run(self, runner: ReplicationRunner, precision: Precision | None) -> Sweep:
        runs = runner.run([point.loaded for point in self._points], precision, logged=False)
        first = runs[0].scenario
        notes = self._noted([run.provenance["notes"] for run in runs])
        yardsticks = list(dict.fromkeys(name for run in runs for name in run.yardsticks))
        summary = {
            "scenario": first.name,
            "currency": first.currency,
            "seed": first.seed,
            "vary": self._vary,
            "points": [_point(p.values, run) for p, run in zip(self._points, runs, strict=True)],
            "best": _best(runs),
            **({"yardsticks": yardsticks} if yardsticks else {}),
            "inputs": {name: h for run in runs for name, h in run.provenance["inputs"].items()},
            "notes": [*notes, *self._idle_keys(runs), *_uneven_luck(runs)],
        }
        texts = {"scenario.yaml": dump_yaml(first.as_document().data)}
        return Sweep.of(summary, {"sweep.csv": self._table(runs)}, texts)

    def _table(self, runs: Sequence[Results]) -> pd.DataFrame:
        tables = []
        for number, (point, run) in enumerate(zip(self._points, runs, strict=True), 1):
            labels = {
                "point": number,
                **{key: table_cell(value) for key, value in point.values.items()},
            }
            tables.append(pd.DataFrame(labels, run.replications.index).join(run.replications))
        table = pd.concat(tables, ignore_index=True)
        marks = [name in run.yardsticks for run in runs for name in run.replications["policy"]]
        return table.assign(yardstick=marks) if any(marks) else table

    def _noted(self, notes: Sequence[Sequence[str]]) -> list[str]:
        """Each note once, with the points that it is about unless that is all of them."""
        where: dict[str, list[grid.Point]] = {}
        for point, own in zip(self._points, notes, strict=True):
            for note in own:
                where.setdefault(note, []).append(point)
        return [
            note if len(at) == len(notes) else f"{note} {grid.at([p.values for p in at])}"
            for note, at in where.items()
        ]

    def _idle_keys(self, runs: Sequence[Results]) -> Iterator[str]:
        numbers = np.arange(len(runs)).reshape([len(values) for values in self._vary.values()])
        for axis, (key, values) in enumerate(self._vary.items()):
            lines = np.moveaxis(numbers, axis, -1).reshape(-1, len(values))
            alike = (
                runs[n].replications.equals(runs[ns[0]].replications) for ns in lines for n in ns
            )
            if len(values) > 1 and all(alike):
                yield f"{key} changes no result between {written(values)[1:-1]}."


def _point(values: Mapping[str, Any], run: Results) -> dict[str, Any]:
    leader, *rivals = run.summary["ranking"]
    lead = run.estimate(leader, "net_profit", minus=rivals[0])._asdict() if rivals else None
    return {
        "values": values,
        **{key: run.summary[key] for key in _OF_A_RUN if key in run.summary},
        "lead": lead,
        **{key: run.summary[key] for key in ("policies", "differences")},
    }


def _best(runs: Sequence[Results]) -> dict[str, Any]:
    """The point whose leader nets most a year, and the points that cannot be told apart from it.

    If the sweep moves one policy alone, as one over its parameters does, this is about that policy.
    It is about a yardstick only if nothing else was run.
    """
    profits = [
        {p: sample_of(run, p, "net_profit") / run.years for p in run.scenario.policies}
        for run in runs
    ]
    rankings = [run.summary["ranking"] for run in runs]
    shared = [policy for policy in profits[0] if all(policy in own for own in rankings)]
    # The first replications are enough to tell, and `precision` may give points more or fewer.
    least = min(run.scenario.replications for run in runs)
    moved = [
        p for p in shared if any((own[p][:least] != profits[0][p][:least]).any() for own in profits)
    ]
    policies = [moved[0] if len(moved) == 1 else run.ranked[0] for run in runs]
    yearly = [own[policy] for own, policy in zip(profits, policies, strict=True)]
    honest = [n for n, run in enumerate(runs) if policies[n] not in run.yardsticks]
    rivals = honest or range(len(runs))
    best = max(rivals, key=lambda n: yearly[n].mean())

    def is_close(other: int) -> bool:
        return not paired_difference(yearly[best], yearly[other], len(rivals) - 1).is_above_zero

    close = [n + 1 for n in rivals if n != best and is_close(n)]
    found = {"point": best + 1, "policy": policies[best], "close_points": close}
    return found | _best_on_npv(runs, {n: policies[n] for n in rivals}, best)


def _best_on_npv(runs: Sequence[Results], policies: Mapping[int, str], best: int) -> dict[str, Any]:
    """`policies` has the one that stands for each point. Only like values can be compared."""
    npv = {
        n: sample_of(runs[n], policy, "npv")
        for n, policy in policies.items()
        if are_discounted_alike(runs[n], runs[best])
    }
    if not npv or (ahead := ahead_on_npv(npv, best)) is None:
        return {}
    return npv_leader(
        paired_difference(npv[ahead], npv[best]), point=ahead + 1, policy=policies[ahead]
    )


def _uneven_luck(runs: Sequence[Results]) -> Iterator[str]:
    if len({run.scenario.seed for run in runs}) > 1:
        yield "The seed is varied, so the points do not all face the same luck."
    if len({run.scenario.currency for run in runs}) > 1:
        yield "The currency is varied, but it is only a label: no money is converted."
