"""The page of a comparison. The terminal shows its title, scope, verdict and tables too."""

from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle

from windsim.agent.tunable import written
from windsim.errors import counted
from windsim.report import words
from windsim.report.elements import Picture, Section, StudyPage, TextTable, Verdict
from windsim.report.plotting import GREY, INK, MARKERS, legend, picture, policy_colours, row_axes
from windsim.report.words import interval, npv_warning, number, short_keys, unit_for
from windsim.runs.statistics import Estimate, excludes_zero
from windsim.study.compare.comparison import Comparison

_LONGEST_VALUE = 80
_NOT_OF_THE_FARM = ("name", "description", "replications")


def page(comparison: Comparison) -> StudyPage:
    summary = comparison.summary
    first, differing = summary["runs"][0]["run"], inputs(comparison)
    sections = [
        Section(
            "Inputs that differ",
            "A dash means that the run lacks the key." if differing.rows else "There are none.",
            table=differing if differing.rows else None,
        ),
        Section(
            f"Change from {first}",
            f"Net profit in {summary['currency']} a year, with 95% intervals. A policy is set "
            "against its namesake in the first run, or else against that run's baseline.",
            [_changes_picture(summary)],
            changes(comparison),
        ),
        Section(
            "Side by side",
            f"Means. Money is in {summary['currency']}; money and failures are per year.",
            table=standings(comparison),
        ),
    ]
    return StudyPage(title(comparison), verdict(comparison), scope(comparison), sections)


def title(comparison: Comparison) -> str:
    return f"Comparing {words.listed([run['run'] for run in comparison.summary['runs']])}"


def scope(comparison: Comparison) -> str:
    return " ".join(
        f"{run['run']}: {counted(run['years'], 'year')}, "
        f"{counted(run['replications'], 'replication')}, seed {run['seed']}."
        for run in comparison.summary["runs"]
    )


def verdict(comparison: Comparison) -> Verdict:
    runs = comparison.summary["runs"]
    pairings = [
        _pairing(c, runs[0], run)
        for c, run in zip(comparison.summary["comparisons"], runs[1:], strict=True)
    ]
    if yardstick_only := [
        run["run"] for run in runs if run["ranking"][0] in run.get("yardsticks", ())
    ]:
        aside = (
            f"Only a yardstick ran in {words.listed(yardstick_only)}, and a yardstick never wins."
        )
        runs = [run for run in runs if run["run"] not in yardstick_only]
        if len(runs) < 2:
            return Verdict(aside, pairings, is_clear=False)
        pairings.insert(0, aside)
    summary = comparison.summary
    effects = [_effect(summary, later) for later in summary["comparisons"]]
    effects = sorted(effects, key=lambda effect: -abs(effect.change.mean))
    details = [effect.sentence for effect in effects[1:]] + _who_leads(runs)
    details += [*_npv_warnings(summary), *pairings]
    return Verdict(effects[0].sentence, details, excludes_zero(effects[0].change))


class _Effect(NamedTuple):
    """What going from the first run to a later one does to a policy's yearly net profit."""

    sentence: str
    change: Estimate


def _effect(summary: Mapping[str, Any], later: Mapping[str, Any]) -> _Effect:
    """For the first run's leader, if the later run has it too, and otherwise for its own leader."""
    number_of_run = [run["run"] for run in summary["runs"]].index(later["run"])
    first, run = summary["runs"][0], summary["runs"][number_of_run]
    policy = first["ranking"][0] if first["ranking"][0] in run["ranking"] else run["ranking"][0]
    change, against = _change(summary, later, policy), later["against"][policy]
    who = _policy_label(summary, run["run"], policy)
    who += "" if against == policy else f", against {_policy_label(summary, first['run'], against)}"
    cause = _what_changed(summary, number_of_run)
    if not any(change):
        return _Effect(f"{cause} changes nothing for {who}.", change)
    spread = "" if change.low is None else f" (95% interval {interval(change, signed=True)})"
    amount = f"{number(change.mean, signed=True)} {summary['currency']} a year{spread}"
    if not excludes_zero(change):
        return _Effect(f"{cause} has no clear effect for {who}: {amount}.", change)
    verb = "gains" if change.mean > 0 else "loses"
    return _Effect(f"{cause} {verb} money for {who}: {amount}.", change)


def _what_changed(summary: Mapping[str, Any], run: int) -> str:
    differing = {
        key: (values[0], values[run])
        for key, values in summary["differing_inputs"].items()
        if values[0] != values[run] and key not in _NOT_OF_THE_FARM
    }
    if not 0 < len(differing) <= 2 or any(None in pair for pair in differing.values()):
        return f"Going from {summary['runs'][0]['run']} to {summary['runs'][run]['run']}"
    names = short_keys(differing)
    changes = (f"{names[key]} from {_value(a)} to {_value(b)}" for key, (a, b) in differing.items())
    return f"Changing {' and '.join(changes)}"


def _who_leads(runs: list[Mapping[str, Any]]) -> list[str]:
    leaders = [run["ranking"][0] for run in runs]
    if all(len(run["ranking"]) == 1 for run in runs):
        best = max(runs, key=lambda run: run["policies"][run["ranking"][0]]["net_profit"]["mean"])
        return [f"Mean net profit is highest in {best['run']}."] * (len(runs) > 2)
    each = [f"{leader} in {run['run']}" for leader, run in zip(leaders, runs, strict=True)]
    is_sure = len({run["winner"] for run in runs} - {None}) > 1
    who = f"The leader {'changes' if is_sure else 'may change'}: {words.listed(each)}."
    who = f"{leaders[0]} leads in every run." if len(set(leaders)) == 1 else who
    unsure = [run["run"] for run in runs if len(run["ranking"]) > 1 and not run["winner"]]
    return [who, f"In {words.listed(unsure)} the lead could be luck."] if unsure else [who]


def inputs(comparison: Comparison) -> TextTable:
    summary = comparison.summary
    rows = [[key, *map(_value, values)] for key, values in summary["differing_inputs"].items()]
    return TextTable(["Input", *(run["run"] for run in summary["runs"])], rows, numeric=False)


def changes(comparison: Comparison) -> TextTable:
    summary, rows = comparison.summary, []
    first = summary["runs"][0]["run"]
    for later in summary["comparisons"]:
        for policy, against in later["against"].items():
            change = _change(summary, later, policy)
            amounts = number(change.mean, signed=True), interval(change, signed=True)
            kind = "paired" if later["paired"] else "unpaired"
            names = (
                _policy_label(summary, later["run"], policy),
                _policy_label(summary, first, against),
            )
            rows.append([later["run"], *names, *amounts, kind])
    return TextTable(["Run", "Policy", "Against", "Change", "95% interval", "Replications"], rows)


def standings(comparison: Comparison) -> TextTable:
    summary = comparison.summary
    means = [
        (run["run"], policy, {metric: e["mean"] for metric, e in run["policies"][policy].items()})
        for run in summary["runs"]
        for policy in dict.fromkeys((*run["ranking"], *run.get("yardsticks", ())))
    ]
    top = max(abs(mean["net_profit"]) for _, _, mean in means) / summary["years"]
    rows = [
        [
            name,
            _policy_label(summary, name, policy),
            number(mean["net_profit"] / summary["years"], like=top, digits=4),
            number(mean["om_cost"] / summary["years"]),
            f"{mean['time_availability']:.2%}",
            number(mean["failures"] / summary["years"]),
        ]
        for name, policy, mean in means
    ]
    return TextTable(["Run", "Policy", "Net profit", "O&M cost", "Availability", "Failures"], rows)


def _npv_warnings(summary: Mapping[str, Any]) -> Iterator[str]:
    currency = summary["currency"]
    if ahead := summary.get("npv_leader"):
        yield npv_warning(ahead["run"], ahead["over"], ahead["lead"], currency)
    for run in summary["runs"]:
        if ahead := run.get("npv_leader"):
            winner, where = run["ranking"][0], f"in {run['run']}"
            yield npv_warning(ahead["policy"], winner, ahead["lead"], currency, where)


def _policy_label(summary: Mapping[str, Any], run: str, policy: str) -> str:
    own = next(each for each in summary["runs"] if each["run"] == run)
    return words.labelled(policy, own.get("yardsticks", ()))


def _pairing(later: Mapping[str, Any], first: Mapping[str, Any], run: Mapping[str, Any]) -> str:
    """Says whether two results had common random numbers, and so were compared in pairs."""
    both = f"{run['run']} and {first['run']}"
    if not later["paired"]:
        return f"{both} are unpaired, with Welch's intervals: {'; '.join(later['unshared_luck'])}."
    some = "" if run["replications"] == first["replications"] else "the first "
    pairs = counted(later["pairs"], "replication")
    return f"{both} shared their luck, and are paired over {some}{pairs}."


def _change(summary: Mapping[str, Any], later: Mapping[str, Any], policy: str) -> Estimate:
    return Estimate(**later["differences"][policy]["net_profit"]).scaled(1 / summary["years"])


def _value(value: Any) -> str:
    text = "–" if value is None else written(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:40]}…{text[-39:]}"


def _changes_picture(summary: Mapping[str, Any]) -> Picture:
    runs = summary["comparisons"]
    names = [[_policy_label(summary, later["run"], p) for p in later["against"]] for later in runs]
    policies = list(dict.fromkeys(name for own in names for name in own))
    estimates = [
        np.array([_change(summary, c, p) for p in c["against"]], dtype=float) for c in runs
    ]
    size, suffix = unit_for(max(float(np.abs(each[:, 0]).max()) for each in estimates))

    def draw(figure: Figure) -> None:
        axes, marks = row_axes(figure, policies), []
        colours = policy_colours(policies)
        for n, marker in zip(range(len(runs)), cycle(MARKERS)):
            shift = 0.7 * ((n + 0.5) / len(runs) - 0.5)
            rows = [policies.index(policy) + shift for policy in names[n]]
            mean, low, high = estimates[n].T / size
            own = [colours[policy] for policy in names[n]]
            axes.hlines(rows, low, high, colors=own, linewidth=2)
            axes.scatter(mean, rows, 40, own, marker=MarkerStyle(marker), zorder=3)
            marks += axes.plot([], [], marker, color=INK)
        axes.axvline(0, color=GREY, linewidth=1)
        axes.set_xlabel(f"Change,{suffix} {summary['currency']} a year")
        legend(figure, marks, [later["run"] for later in runs])

    height = 1.2 + (0.22 + 0.14 * len(runs)) * len(policies)
    return picture(draw, height, "Each policy's change in net profit from the first run", 0.3)
