"""The page of a tuning. The terminal shows its title, scope, verdict and two tables too."""

from collections.abc import Mapping
from typing import Any

from windsim.errors import counted
from windsim.report.elements import Section, StudyPage, TextTable, Verdict
from windsim.report.tune import surface
from windsim.report.words import interval, labelled, npv_warning, number
from windsim.runs.statistics import Estimate
from windsim.study.tune.space import SearchAxis
from windsim.study.tune.tuner import PRESET, START, TUNED, Tuning, column, shown_value, shown_values

_TRIALS_SHOWN = 12
_YEARLY = {
    "net_profit": "Net profit",
    "om_cost": "O&M cost",
    "lost_revenue": "Lost revenue",
    "failures": "Failures",
    "preventive_jobs": "Preventive jobs",
    "visits": "Visits",
}


def page(tuning: Tuning) -> StudyPage:
    summary = tuning.summary
    unit = f"{summary['currency']} a year"
    sections = [
        Section(
            "The winner",
            f"A scenario takes these values by naming {PRESET}, which lies beside this page.",
            table=tuned_values(tuning),
        ),
        Section(
            "On fresh seeds",
            f"Yearly means, with money in {summary['currency']}. Both faced the same luck, and "
            "none of it had a part in the search.",
            table=on_fresh_seeds(tuning),
        ),
        Section(
            "The surface",
            f"Each candidate's net profit in the search, in {unit}. Larger dots had more "
            "replications. These figures chose the winner, so they flatter it.",
            surface.pictures(tuning, _search_axes(tuning)),
        ),
        Section(
            "The leading candidates",
            f"In {unit}, allowing for the luck of the replications that each one ran. The "
            "finalists met head to head. trials.csv has every candidate.",
            table=_leading_candidates(tuning),
        ),
    ]
    listings = {
        "The preset": tuning.text(PRESET),
        "The scenario that was run on fresh seeds": tuning.text("scenario.yaml"),
    }
    return StudyPage(title(tuning), verdict(tuning), scope(tuning), sections, listings)


def _search_axes(tuning: Tuning) -> list[SearchAxis]:
    return [
        SearchAxis(**axis | {"choices": tuple(axis["choices"])}) for axis in tuning.summary["space"]
    ]


def title(tuning: Tuning) -> str:
    summary = tuning.summary
    policy = labelled(summary["policy"], summary.get("yardsticks", ()))
    return f"{summary['scenario']}: tuning {policy}"


def scope(tuning: Tuning) -> str:
    summary = tuning.summary
    return (
        f"{counted(summary['candidates'], 'candidate')} shared "
        f"{counted(summary['search_replications'], 'replication')}. The winner was judged "
        f"on {counted(summary['replications'], 'fresh replication')}."
    )


def verdict(tuning: Tuning) -> Verdict:
    summary = tuning.summary
    best, gain = shown_values(summary["best"]), _yearly(summary, summary["differences"][TUNED])
    if summary["best"] == summary["start"]:
        return Verdict(
            "The search found nothing better than the starting values.",
            [f"It began from {best}."],
            False,
        )
    interval_text = "" if gain.low is None else f" (95% interval {interval(gain, signed=True)})"
    amount = f"{number(gain.mean, signed=True)} {summary['currency']} a year{interval_text}"
    details = [f"The winner is {best}. On fresh seeds its gain is {amount}."]
    details += _npv_warning(summary) + _life_warning(summary)
    if gain.is_above_zero:
        return Verdict(
            "The tuned values earn more than the starting values.", details, is_clear=True
        )
    if gain.scaled(-1).is_above_zero:
        answer = "Keep the starting values: the winner of the search earns less on fresh seeds."
    else:
        answer = "The tuned values cannot be told apart from the starting values."
    advice = "A larger --budget searches better, and more --replications judge better."
    return Verdict(answer, [*details, advice], is_clear=False)


def tuned_values(tuning: Tuning) -> TextTable:
    start, best = tuning.summary["start"], tuning.summary["best"]
    rows = [
        [axis.name, shown_value(start[axis.name]), shown_value(best[axis.name]), str(axis)]
        for axis in _search_axes(tuning)
    ]
    return TextTable(["Parameter", "Start", "Tuned", "Searched"], rows)


def on_fresh_seeds(tuning: Tuning) -> TextTable:
    """The starting and the tuned values, in replications that the search did not use."""
    summary, rows = tuning.summary, []
    for metric, name in _YEARLY.items():
        means = [_yearly(summary, summary["policies"][p], metric).mean for p in (START, TUNED)]
        change = _yearly(summary, summary["differences"][TUNED], metric)
        if metric == "net_profit" or any(means):
            sides = [number(mean, like=max(means, key=abs), digits=4) for mean in means]
            changes = [number(change.mean, signed=True), interval(change, signed=True)]
            rows.append([name, *sides, *changes])
    return TextTable(["A year", "Start", "Tuned", "Change", "95% interval"], rows)


def _yearly(
    summary: Mapping[str, Any], metrics: Mapping[str, Any], metric: str = "net_profit"
) -> Estimate:
    return Estimate(**metrics[metric]).scaled(1 / summary["years"])


def _npv_warning(summary: Mapping[str, Any]) -> list[str]:
    if not (ahead := summary.get("npv_leader")):
        return []
    names = {START: "the starting values", TUNED: "the tuned values"}
    leader = names.pop(ahead["policy"])
    (winner,) = names.values()
    return [npv_warning(leader, winner, ahead["lead"], summary["currency"])]


def _life_warning(summary: Mapping[str, Any]) -> list[str]:
    """Warns if the gain is less than the worth of the extra life that the tuned values use up.

    A search can gain by skipping the last round of work before the run ends.
    """
    changes = summary["differences"][TUNED]
    extra_wear = Estimate(**changes["life_left_value"]).scaled(-1)
    if not (extra_wear.is_above_zero and extra_wear.mean > changes["net_profit"]["mean"] > 0):
        return []
    return [
        "Take care: the tuned values leave a more worn fleet. At replacement cost the difference "
        f"is {number(extra_wear.mean)} {summary['currency']}, which is more than their whole gain."
    ]


def _leading_candidates(tuning: Tuning) -> TextTable:
    names = [axis.name for axis in _search_axes(tuning)]
    trials = tuning.trials.dropna(subset="net_profit")
    ranked = trials.sort_values("net_profit", ascending=False, kind="stable")
    rank = ranked["net_profit"].rank(method="first", ascending=False)
    shown = ranked[(rank <= _TRIALS_SHOWN) | (ranked["status"] != "dropped")]
    yearly = shown["net_profit"] / tuning.summary["years"]
    rows = [
        [
            f"{row['trial']}" + ("" if row["status"] == "dropped" else f" ({row['status']})"),
            *("unset" if row[column(n)] == "null" else shown_value(row[column(n)]) for n in names),
            str(row["replications"]),
            number(profit, like=yearly.abs().max(), digits=4),
        ]
        for row, profit in zip(shown.to_dict("records"), yearly, strict=True)
    ]
    return TextTable(["Trial", *names, "Replications", "Net profit"], rows)
