"""The words, tables and figures of the suite, for its page and for the screen."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from windsim.faults import counted
from windsim.report.canvas import BLUE, GREY, INK, SKY, bars, is_narrow, picture, rows_of, short
from windsim.report.section import Page, Picture, Section, Table, Verdict
from windsim.report.words import figure, interval, labelled
from windsim.study.loading import YARDSTICK_NOTE
from windsim.study.statistics import Estimate
from windsim.study.suite.running import PRESETS, Suite

Scores = Mapping[str, Any]
TITLE = "Every policy in every world"


def page(suite: Suite) -> Page:
    summary = suite.summary
    sections = [
        Section(
            "Share of the possible gain",
            f"The mean over the worlds, with 95% intervals. 0% is {summary['baseline']}, and 100% "
            f"is {summary['yardstick']}, which {YARDSTICK_NOTE}",
            [_overall(summary), _by_world(summary)],
            shares(suite),
        ),
        *(
            Section(
                f"{name} against the best published policy",
                "Its lead in net profit, a year, with paired 95% intervals. The gap is from that "
                "policy to the yardstick. The last column also counts the life left in the fleet "
                "at the end, at replacement cost.",
                table=challenge(suite, name),
            )
            for name in summary["overall"]["challengers"]
        ),
        *(_world(summary, world) for world in summary["worlds"].values()),
    ]
    listings = {"The tuned presets": suite.text(PRESETS), "The worlds": suite.text("worlds.yaml")}
    return Page(TITLE, verdict(suite), scope(suite), sections, listings)


def scope(suite: Suite) -> str:
    return (
        f"{counted(len(suite.summary['worlds']), 'world')}. Published policies are tuned for each "
        "world, on other seeds than these. The others run as they are."
    )


def verdict(suite: Suite) -> Verdict:
    overall, worlds = suite.summary["overall"], counted(len(suite.summary["worlds"]), "world")
    first, *others = (
        f"Against the best published policy of each world, {name} is better in {own['better']} of "
        f"{worlds}, worse in {own['worse']} and cannot be told apart in {own['level']}. It closes "
        f"{_percent(own['gap_closed'])} of the gap to the yardstick."
        for name, own in sorted(overall["challengers"].items(), key=_best_first)
    )
    _, best = min(overall["challengers"].items(), key=_best_first)
    return Verdict(first, others, is_clear=not best["worse"] and best["better"] >= best["level"])


def shares(suite: Suite) -> Table:
    summary = suite.summary
    leaders = [
        next(name for name in world["ranking"] if name != summary["yardstick"])
        for world in summary["worlds"].values()
    ]
    rows = [
        [_name(summary, name), _percent(share), _between(share), str(leaders.count(name) or "–")]
        for name, share in summary["overall"]["share"].items()
    ]
    return Table(["Policy", "Share", "95% interval", "Worlds led"], rows)


def challenge(suite: Suite, name: str) -> Table:
    rows = []
    for world in suite.summary["worlds"].values():
        own = world["challengers"][name]
        lead, in_all = (_yearly(world, own[key]) for key in ("lead", "lead_with_life_left"))
        rows.append(
            [
                *(world["title"], world["best_published"], figure(lead.mean, signed=True)),
                *(interval(lead, signed=True), own["verdict"], _percent(own["gap_closed"])),
                interval(in_all, signed=True),
            ]
        )
    header = ["World", "Best published", f"Lead of {name}", "95% interval", "Verdict", "Gap closed"]
    return Table([*header, "With life left"], rows)


def _best_first(challenger: tuple[str, Scores]) -> float:
    return -float((challenger[1]["gap_closed"] or {"mean": 0})["mean"])


def _name(summary: Scores, policy: str) -> str:
    return labelled(policy, [summary["yardstick"]])


def _yearly(world: Scores, total: Scores) -> Estimate:
    return Estimate(**total).scaled(1 / world["years"])


def _percent(share: Scores | None, end: str = "mean") -> str:
    return f"{share[end]:.0%}".replace("-", "−") if share else "–"


def _between(share: Scores | None) -> str:
    if not share or share["low"] is None:
        return "no interval"
    return f"{_percent(share, 'low')} to {_percent(share, 'high')}"


def _world(summary: Scores, world: Scores) -> Section:
    gains = {name: _yearly(world, own["gain"]) for name, own in world["policies"].items()}
    top = max(abs(gain.mean) for gain in gains.values())
    rows = [
        [
            _name(summary, name),
            figure(gains[name].mean, like=top, signed=True),
            interval(gains[name], like=top, signed=True),
            _percent(world["policies"][name]["share"]),
        ]
        for name in world["ranking"]
    ]
    scope = f"{counted(world['years'], 'year')}, {counted(world['replications'], 'replication')}"
    return Section(
        world["title"],
        f"{world['description']} {scope}. Gains are in {world['currency']} a year.",
        table=Table(["Policy", f"Gain on {summary['baseline']}", "95% interval", "Share"], rows),
    )


def _overall(summary: Scores) -> Picture:
    given = {name: share for name, share in summary["overall"]["share"].items() if share}
    colours = {summary["yardstick"]: GREY} | dict.fromkeys(summary["overall"]["challengers"], BLUE)

    def draw(figure: Figure) -> None:
        axes = rows_of(figure, [_name(summary, name) for name in given])
        bars(axes, [Estimate(**s) for s in given.values()], [colours.get(n, SKY) for n in given])
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.set_xlabel("Share of the possible gain")

    return picture(draw, 0.8 + 0.3 * len(given), "Each policy's mean share of the possible gain", 0)


def _by_world(summary: Scores) -> Picture:
    ends = (summary["baseline"], summary["yardstick"])
    names = [name for name in summary["overall"]["share"] if name not in ends]
    worlds = list(summary["worlds"].values())
    grid = np.array(
        [[(w["policies"][n]["share"] or {"mean": np.nan})["mean"] for n in names] for w in worlds]
    )

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.pcolormesh(grid, cmap="Blues", vmin=0, vmax=1.15, edgecolors="white")
        turn = 90 if is_narrow(figure) or len(names) > 9 else 0
        axes.set_xticks(
            np.arange(len(names)) + 0.5, [short(n, figure) for n in names], rotation=turn
        )
        axes.set_yticks(np.arange(len(worlds)) + 0.5, [short(w["title"], figure) for w in worlds])
        axes.tick_params(length=0, labeltop=True, labelbottom=False, labelsize=8.5)
        axes.invert_yaxis()
        axes.spines[:].set_visible(False)
        axes.set_xlabel("Share in each world, %. The best is in bold.")
        for (row, column), share in np.ndenumerate(grid):
            text = "–" if np.isnan(share) else str(round(100 * share)).replace("-", "−")
            weight = "bold" if share == grid[row].max() else "normal"
            colour = "white" if share > 0.65 else INK
            axes.text(
                column + 0.5, row + 0.5, text, ha="center", va="center", color=colour, weight=weight
            )

    return picture(draw, 1.2 + 0.32 * len(worlds), "Each policy's share in each world", 0.8)
