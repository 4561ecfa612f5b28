"""Puts the results of several `run` commands side by side, each against the first."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from windsim.arrays import Floats
from windsim.errors import InputError
from windsim.loading.load import yardstick_note
from windsim.runs.present_value import ahead_on_npv, npv_leader
from windsim.runs.results import Results, are_discounted_alike, sample_of
from windsim.runs.statistics import estimate, paired_difference, unpaired_difference
from windsim.runs.storage.result_files import load_results
from windsim.runs.storage.study_result import StudyResult, is_cumulative, read_summary
from windsim.study.compare.pairing import differing_inputs, reasons_not_paired


class Comparison(StudyResult):
    """The result of `compare`: how each later result differs from the first.

    Its members are `table`, `summary` and `as_json()`. Any others are for windsim's own storage.
    """

    kind = "compare"
    table_names = ("comparison.csv",)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each later run, policy and metric: its difference from the first run."""
        return self._tables["comparison.csv"]


def compare(*runs: Results | str | os.PathLike[str]) -> Comparison:
    """Compares each result of `run` with the first.

    A policy is set against its namesake in the first, or else against the first's baseline.
    Replications are paired if both had common random numbers; otherwise the interval is Welch's.
    Totals are scaled to the first's duration.

    Args:
        *runs: Two or more results, or the folders that hold them.

    Returns:
        A `table` of the differences with their 95% intervals, and a `summary` that also lists the
        inputs that differ.

    Raises:
        InputError: If there are fewer than two, or a folder holds no results of `run`.

    Example:
        import windsim

        short = {"duration": "2 years", "replications": 2}
        low, high = (
            windsim.run(windsim.load_scenario("starter", short | {"market.price": price}))
            for price in (30, 70)
        )
        print(windsim.compare(low, high).table.query("metric == 'net_profit'"))
    """
    if len(runs) < 2:
        raise InputError("a comparison needs at least two runs")
    results = [run if isinstance(run, Results) else _load(Path(run)) for run in runs]
    first, names = results[0], _names(runs)
    later: list[dict[str, Any]] = [
        _against(first, run) | {"run": n} for n, run in zip(names[1:], results[1:], strict=True)
    ]
    summary = {
        "years": first.years,
        "currency": first.scenario.currency,
        "runs": [_described(name, run, first) for name, run in zip(names, results, strict=True)],
        "differing_inputs": differing_inputs(results),
        "comparisons": later,
        **_best_on_npv(dict(zip(names, results, strict=True))),
        "notes": list(_notes(results)),
    }
    rows = [
        {"run": c["run"], "policy": policy, "against": c["against"][policy], "paired": c["paired"]}
        | {"metric": metric, **difference}
        for c in later
        for policy, metrics in c["differences"].items()
        for metric, difference in metrics.items()
    ]
    table = pd.DataFrame(rows)
    yardsticks = {n: r.yardsticks for n, r in zip(names, results, strict=True)}
    if any(yardsticks.values()):
        table["yardstick"] = [row["policy"] in yardsticks[row["run"]] for row in rows]
    return Comparison.of(summary, {"comparison.csv": table})


def _load(folder: Path) -> Results:
    read_summary(folder)
    return load_results(folder)


def _names(runs: Sequence[Results | str | os.PathLike[str]]) -> list[str]:
    """The shortest that tell them apart: folders' names, or else their paths, or else numbers."""
    whole = [run.scenario.name if isinstance(run, Results) else os.fspath(run) for run in runs]
    last = [
        n if isinstance(r, Results) else Path(n).resolve().name
        for n, r in zip(whole, runs, strict=True)
    ]
    numbered = [f"{name} ({n})" for n, name in enumerate(last, 1)]
    return next(names for names in (last, whole, numbered) if len(set(names)) == len(runs))


def _samples(run: Results, policy: str, years: float) -> dict[str, Floats]:
    """Each metric in order of replication, as if the run had lasted `years`."""
    rows = run.replications[run.replications["policy"] == policy].sort_values("replication")
    return {
        metric: rows[metric].to_numpy(float) * (years / run.years if is_cumulative(metric) else 1)
        for metric in rows.columns.drop(["policy", "replication"])
    }


def _described(name: str, run: Results, first: Results) -> dict[str, Any]:
    samples = {policy: _samples(run, policy, first.years) for policy in run.scenario.policies}
    return {
        "run": name,
        **{key: run.summary[key] for key in ("scenario", "replications", "years", "seed")},
        **{key: run.summary[key] for key in ("baseline", "ranking", "winner")},
        **{key: run.summary[key] for key in ("npv_leader",) if key in run.summary},
        **({"yardsticks": run.yardsticks} if run.yardsticks else {}),
        "policies": {
            policy: {metric: estimate(sample)._asdict() for metric, sample in own.items()}
            for policy, own in samples.items()
        },
    }


def _best_on_npv(runs: Mapping[str, Results]) -> dict[str, Any]:
    """Where each run has one policy, the runs themselves are what is ranked."""
    competing = {name: run for name, run in runs.items() if run.ranked[0] not in run.yardsticks}
    if not competing or any(len(run.summary["ranking"]) > 1 for run in competing.values()):
        return {}
    yearly = {
        n: sample_of(r, r.ranked[0], "net_profit").mean() / r.years for n, r in competing.items()
    }
    best = max(yearly, key=lambda name: yearly[name])
    npv = {
        name: sample_of(run, run.ranked[0], "npv")
        for name, run in competing.items()
        if are_discounted_alike(run, runs[best])
    }
    if not npv or (ahead := ahead_on_npv(npv, best)) is None:
        return {}
    difference = (
        unpaired_difference if reasons_not_paired(runs[ahead], runs[best]) else paired_difference
    )
    return npv_leader(difference(npv[ahead], npv[best]), run=ahead, over=best)


def _against(first: Results, run: Results) -> dict[str, Any]:
    causes = reasons_not_paired(first, run)
    pairs = 0 if causes else min(first.scenario.replications, run.scenario.replications)
    difference = unpaired_difference if causes else paired_difference
    known = first.scenario.policies
    against = {p: p if p in known else first.baseline for p in run.scenario.policies}

    def differences(ours: Mapping[str, Floats], theirs: Mapping[str, Floats]) -> dict[str, Any]:
        return {
            metric: difference(sample, theirs[metric])._asdict()
            for metric, sample in ours.items()
            if metric in theirs
        }

    return {
        "paired": not causes,
        "pairs": pairs,
        "unshared_luck": causes,
        "against": against,
        "differences": {
            policy: differences(
                _samples(run, policy, first.years), _samples(first, other, first.years)
            )
            for policy, other in against.items()
        },
    }


def _notes(runs: Sequence[Results]) -> Iterator[str]:
    for name in dict.fromkeys(name for run in runs for name in run.yardsticks):
        yield yardstick_note(name)
    if len({run.years for run in runs}) > 1:
        yield "The runs differ in length, so their totals are scaled to the first one's."
    if len(currencies := dict.fromkeys(run.scenario.currency for run in runs)) > 1:
        yield f"The currencies differ ({', '.join(currencies)}), and no money is converted."
