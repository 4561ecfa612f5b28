"""Runs a scenario with each input in turn at its low and its high value, under the same luck."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from windsim.errors import InputError
from windsim.loading.load import LoadedScenario
from windsim.loading.variants import with_inputs
from windsim.runs.results import Results, sample_of
from windsim.runs.runner import ReplicationRunner
from windsim.runs.statistics import estimate
from windsim.runs.storage.study_result import StudyResult
from windsim.scenario.uncertainty import UncertainInput
from windsim.scenario.yaml_file import dump_yaml
from windsim.study.sensitivity.usual_inputs import NOTE, usual_inputs

ENDS = ("low", "high")


class Sensitivity(StudyResult):
    """The result of `windsim sensitivity`: each input's effect on profit and on the winner."""

    kind = "sensitivity"
    table_names = ("sensitivity.csv",)
    text_names = ("scenario.yaml",)


class SensitivityStudy:
    """A sensitivity study that is ready to run. Making one checks all input, and simulates nothing.

    As with drawn inputs, policies are told the stated wear and monitors at every value.
    """

    def __init__(self, loaded: LoadedScenario) -> None:
        self._scenario, uncertainty = loaded.case.scenario, loaded.uncertainty
        self._inputs = list(uncertainty.inputs) if uncertainty else usual_inputs(self._scenario)
        if not self._inputs:
            raise InputError("this scenario has no input to vary; give it an `uncertain` block")
        self.notes = [*loaded.notes, *[NOTE] * (uncertainty is None)]
        ends = [{each: getattr(each, end)} for each in self._inputs for end in ENDS]
        self._points = [
            replace(with_inputs(loaded, values), assumptions=[]) for values in ({}, *ends)
        ]

    def run(self, runner: ReplicationRunner) -> Sensitivity:
        stated, *ends = runner.run(self._points, logged=False)
        best, *rivals = stated.summary["ranking"]
        rows = [
            _effect(each, best, low, high)
            for each, low, high in zip(self._inputs, ends[::2], ends[1::2], strict=True)
        ]
        summary = {
            **{
                key: stated.summary[key] for key in ("scenario", "currency", "seed", "replications")
            },
            "years": stated.years,
            "best": best,
            "winner": stated.summary["winner"],
            "runner_up": rivals[0] if rivals else None,
            "stated": _outcome(stated, best),
            "inputs": sorted(rows, key=lambda row: -row["swing"]),
            "notes": list(dict.fromkeys((*self.notes, *stated.provenance["notes"]))),
        }
        table = pd.concat(self._labelled([stated, *ends]), ignore_index=True)
        texts = {"scenario.yaml": dump_yaml(self._scenario.as_document().data)}
        return Sensitivity.of(summary, {"sensitivity.csv": table}, texts)

    def _labelled(self, results: Sequence[Results]) -> Iterator[pd.DataFrame]:
        labels = [("", "stated"), *((each.key, end) for each in self._inputs for end in ENDS)]
        for (key, end), own in zip(labels, results, strict=True):
            yield pd.DataFrame({"key": key, "end": end}, own.replications.index).join(
                own.replications
            )


def _effect(varied: UncertainInput, best: str, low: Results, high: Results) -> dict[str, Any]:
    """Money is per year. The swing is paired, since both ends face the same luck."""
    change = sample_of(high, best, "net_profit") - sample_of(low, best, "net_profit")
    swing, ends = estimate(change / low.years), (_outcome(low, best), _outcome(high, best))
    leads = [end["lead"] for end in ends if end["lead"]]
    return {
        "key": varied.key,
        "low": varied.written(varied.low),
        "high": varied.written(varied.high),
        "swing": abs(swing.mean),
        "changes_winner": any(end["leader"] != best for end in ends),
        "change": swing._asdict(),
        "lead_swing": abs(leads[1]["mean"] - leads[0]["mean"]) if leads else None,
        "at_low": ends[0],
        "at_high": ends[1],
    }


def _outcome(results: Results, best: str) -> dict[str, Any]:
    """`best` leads with the stated inputs. Here its `lead` is over the best of the others."""
    rival = next((name for name in results.summary["ranking"] if name != best), None)
    lead = rival and results.estimate(best, "net_profit", minus=rival).scaled(1 / results.years)
    return {
        "net_profit": results.estimate(best, "net_profit").mean / results.years,
        "lead": lead._asdict() if lead else None,
        "leader": rival if lead and lead.mean < 0 else best,
    }
