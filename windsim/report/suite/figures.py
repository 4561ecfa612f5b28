"""Each policy's share of the possible gain: overall, and world by world."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from windsim.report.elements import Picture
from windsim.report.plotting import (
    INK,
    bars,
    is_narrow,
    picture,
    policy_colours,
    row_axes,
    shortened,
)
from windsim.report.suite.worlds import SummaryBlock, policy_label, worlds_with_gain, yardsticks
from windsim.runs.statistics import Estimate


def overall(summary: SummaryBlock) -> Picture:
    given = {name: share for name, share in summary["overall"]["share"].items() if share}
    colours = policy_colours(given)

    def draw(figure: Figure) -> None:
        axes = row_axes(figure, [policy_label(summary, name) for name in given])
        bars(axes, [Estimate(**s) for s in given.values()], [colours[n] for n in given])
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.set_xlabel("Share of the possible gain")

    return picture(draw, 0.8 + 0.3 * len(given), "Each policy's mean share of the possible gain", 0)


def by_world(summary: SummaryBlock) -> Picture:
    ends = (summary["baseline"], *yardsticks(summary))
    names = [name for name in summary["overall"]["share"] if name not in ends]
    worlds = worlds_with_gain(summary)
    grid = np.array([[w["policies"][n]["share"]["mean"] for n in names] for w in worlds])

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.pcolormesh(grid, cmap="Blues", vmin=0, vmax=1.15, edgecolors="white")
        rotation = 90 if is_narrow(figure) or len(names) > 9 else 0
        axes.set_xticks(
            np.arange(len(names)) + 0.5, [shortened(n, figure) for n in names], rotation=rotation
        )
        axes.set_yticks(
            np.arange(len(worlds)) + 0.5, [shortened(w["title"], figure) for w in worlds]
        )
        axes.tick_params(length=0, labeltop=True, labelbottom=False, labelsize=8.5)
        axes.invert_yaxis()
        axes.spines[:].set_visible(False)
        axes.set_xlabel("Share in each world, %. The best is in bold.")
        for (row, column), share in np.ndenumerate(grid):
            text = str(round(100 * share)).replace("-", "−")
            weight = "bold" if share == grid[row].max() else "normal"
            colour = "white" if share > 0.65 else INK
            axes.text(
                column + 0.5, row + 0.5, text, ha="center", va="center", color=colour, weight=weight
            )

    return picture(draw, 1.2 + 0.32 * len(worlds), "Each policy's share in each world", 0.8)
