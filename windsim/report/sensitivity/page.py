"""The page of a sensitivity study. The terminal shows its title, scope, verdict and table too."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from windsim.errors import counted
from windsim.report.elements import Picture, Section, StudyPage, TextTable, Verdict
from windsim.report.plotting import BLUE, GREY, INK, ORANGE, is_narrow, legend, picture
from windsim.report.words import interval, listed, number, short_keys, unit_for
from windsim.runs.statistics import Estimate, excludes_zero
from windsim.study.sensitivity.tornado import ENDS, Sensitivity

_Row = Mapping[str, Any]
_MOST_BARS, _MOST_NAMED = 20, 4


def page(result: Sensitivity) -> StudyPage:
    summary, rows = result.summary, result.summary["inputs"]
    best, stated = summary["best"], summary["stated"]
    each = "Each bar moves one input, with all the others as stated."
    each += f" The first {_MOST_BARS} are drawn." * (len(rows) > _MOST_BARS)
    sections = [
        Section(
            f"Effect on the profit of {best}",
            f"{each} A ◆ marks one that changes the winner.",
            [_tornado(summary, rows, lambda end: end["net_profit"] - stated["net_profit"], 0.0)],
        )
    ]
    if stated["lead"]:
        by_lead = sorted(rows, key=lambda row: -row["lead_swing"])
        sections.append(
            Section(
                f"Effect on the lead of {best}",
                "Its lead over the best of the other policies. Where a bar crosses zero, another "
                "policy is ahead.",
                [
                    _tornado(
                        summary, by_lead, lambda end: end["lead"]["mean"], stated["lead"]["mean"]
                    )
                ],
            )
        )
    caption = (
        f"The change in the profit of {best} from the low value to the high, in "
        f"{summary['currency']} a year. Its interval covers the simulation's luck."
    )
    sections.append(Section("Every input", caption, table=table(result)))
    listings = {"The scenario": result.text("scenario.yaml")}
    return StudyPage(title(result), verdict(result), scope(result), sections, listings)


def title(result: Sensitivity) -> str:
    return f"{result.summary['scenario']}: which inputs matter"


def scope(result: Sensitivity) -> str:
    summary = result.summary
    return (
        f"{counted(len(summary['inputs']), 'input')}, each at a low and a high value, with "
        f"{counted(summary['replications'], 'replication')} of seed {summary['seed']}. Money is in "
        f"{summary['currency']} a year."
    )


def verdict(result: Sensitivity) -> Verdict:
    summary, rows = result.summary, result.summary["inputs"]
    names, best, top = _names(summary), summary["best"], rows[0]
    if not top["swing"]:
        return Verdict(f"No input moves the profit of {best}.", _on_the_winner(summary), False)
    low, high = (_value(top[end]) for end in ENDS)
    is_clear = excludes_zero(Estimate(**top["change"]))
    answer = (
        f"{names[top['key']]} {'matters' if is_clear else 'may matter'} most: from {low} to "
        f"{high}, it moves the profit of {best} by {number(top['swing'])} "
        f"{summary['currency']} a year."
    )
    unsure = sum(row["swing"] > 0 and not excludes_zero(Estimate(**row["change"])) for row in rows)
    luck = [f"For {counted(unsure, 'input')}, the effect could be luck."] * bool(unsure)
    return Verdict(answer, [*_on_the_winner(summary), *luck], is_clear)


def table(result: Sensitivity) -> TextTable:
    summary, names = result.summary, _names(result.summary)
    has_rivals, rows = bool(summary["runner_up"]), []
    for row in summary["inputs"]:
        change = Estimate(**row["change"])
        amounts = number(change.mean, signed=True), interval(change, signed=True)
        winners = [_new_winners(row, summary["best"]) or "no"] * has_rivals
        rows.append([names[row["key"]], *(_value(row[end]) for end in ENDS), *amounts, *winners])
    header = ["Input", "Low", "High", "Change", "95% interval", *["Another winner"] * has_rivals]
    return TextTable(header, rows)


def _on_the_winner(summary: Mapping[str, Any]) -> list[str]:
    if not summary["runner_up"]:
        return []
    names, best = _names(summary), summary["best"]
    changing = [names[row["key"]] for row in summary["inputs"] if row["changes_winner"]]
    doubt = [f"With the stated inputs, its lead over {summary['runner_up']} could be luck."]
    if not changing:
        return [f"No one input takes the lead from {best}.", *doubt * (not summary["winner"])]
    which = listed(changing) if len(changing) <= _MOST_NAMED else f"any of {len(changing)} inputs"
    return [f"{best} loses its lead at one end of {which}.", *doubt * (not summary["winner"])]


def _new_winners(row: _Row, best: str) -> str:
    ends = ((end, row[f"at_{end}"]) for end in ENDS)
    return ", ".join(
        f"{at['leader']} at {end}"
        + " (could be luck)" * (not excludes_zero(Estimate(**at["lead"])))
        for end, at in ends
        if at["leader"] != best
    )


def _value(value: float | str) -> str:
    return (
        value
        if isinstance(value, str)
        else f"{value:,.6g}"
        if abs(value) < 1e5
        else f"{value:,.0f}"
    )


def _names(summary: Mapping[str, Any]) -> dict[str, str]:
    return short_keys([row["key"] for row in summary["inputs"]])


def _tornado(
    summary: Mapping[str, Any], rows: Sequence[_Row], value: Callable[[_Row], float], stated: float
) -> Picture:
    rows, names = rows[:_MOST_BARS], _names(summary)
    ends = [[value(row[f"at_{end}"]) for row in rows] for end in ENDS]
    size, suffix = unit_for(max(abs(each) for end in ends for each in end))

    def draw(figure: Figure) -> None:
        axes, bars = figure.subplots(), []
        for values, shift, colour in zip(ends, (-0.14, 0.14), (ORANGE, BLUE), strict=True):
            widths, at = (
                [(each - stated) / size for each in values],
                [n + shift for n in range(len(rows))],
            )
            bars.append(axes.barh(at, widths, 0.28, stated / size, color=colour))
        axes.use_sticky_edges = False
        axes.axvline(stated / size, color=GREY, linewidth=1)
        axes.axvline(0, color=INK, linewidth=1)
        labels = [names[row["key"]] + " ◆" * row["changes_winner"] for row in rows]
        if is_narrow(figure):  # above the bars, as there is no room beside them
            axes.set_yticks([])
            for n, label in enumerate(labels):
                axes.text(0.01, n - 0.36, label[-52:], size=8, transform=axes.get_yaxis_transform())
        else:
            axes.set_yticks(range(len(rows)), [label[-52:] for label in labels])
        axes.set_ylim(len(rows) - 0.5, -0.8)
        axes.tick_params(axis="y", length=0)
        axes.locator_params(axis="x", nbins=4 if is_narrow(figure) else 8)
        axes.grid(axis="x")
        axes.set_xlabel(f"{'Lead' if stated else 'Change'},{suffix} {summary['currency']} a year")
        legend(figure, bars, ["Low value", "High value"])

    return picture(draw, 1.2 + 0.34 * len(rows), "A tornado chart of the inputs", 0.12 * len(rows))
