"""A log's figures."""

import re

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from windsim.arrays import Ints
from windsim.fitting.logs.categories import EventKind
from windsim.fitting.logs.fit import LogFit
from windsim.fitting.logs.spans import on_axis
from windsim.report.elements import Picture
from windsim.report.plotting import BLUE, INK, RED, date_axis, legend, picture, row_axes, shortened
from windsim.scenario.units import DAY

_MOST_BARS, _MOST_TURBINES, _MOST_LABELS, _STRIPS = 15, 500, 40, 360
_COLOURS = {
    "Not in the log": "#ffffff",
    "Running": "#eef1f4",
    "Outside cause": "#b8c2cc",
    "Planned work": BLUE,
    "Failure": RED,
}


def pareto(fit: LogFit) -> Picture:
    hours = np.array([group.downtime_hours for group in fit.groups.values()])
    sizes = hours if hours.any() else np.array([group.events for group in fit.groups.values()])
    names, shares = list(fit.groups), sizes / sizes.sum()
    if len(names) > _MOST_BARS:
        names = [*names[: _MOST_BARS - 1], f"{len(names) - _MOST_BARS + 1:,} others"]
        shares = np.append(shares[: _MOST_BARS - 1], shares[_MOST_BARS - 1 :].sum())
    measure = "the failures' downtime" if hours.any() else "failures"

    def draw(figure: Figure) -> None:
        axes = row_axes(figure, names)
        bars = axes.barh(range(len(names)), shares, 0.62, color=RED)
        total = axes.plot(shares.cumsum(), range(len(names)), "o-", color=INK, markersize=3.5)
        axes.set(xlabel=f"Share of {measure}", xlim=(0, 1.03))
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        legend(figure, [bars, *total], ["Each", "Running total"])

    return picture(draw, 1.3 + 0.28 * len(names), f"A Pareto chart of {measure}")


def timeline(fit: LogFit) -> Picture:
    names = fit.log.units
    units = sorted((n for n, name in enumerate(names) if name), key=lambda n: _natural(names[n]))
    units = units[:_MOST_TURBINES]
    strips, (since, until) = _strips(fit, np.array(units)), fit.log.window
    labelled = range(0, len(units), -(-len(units) // _MOST_LABELS))

    def draw(figure: Figure) -> None:
        axes, colours = figure.subplots(), ListedColormap(list(_COLOURS.values()))
        extent = (since / DAY, until / DAY, len(units) - 0.5, -0.5)
        axes.imshow(
            strips, colours, aspect="auto", interpolation="none", vmin=0, vmax=4, extent=extent
        )
        axes.hlines(
            np.arange(len(units)) - 0.5, *extent[:2], "white", linewidth=80 / max(len(units), 40)
        )
        axes.set_yticks(labelled, [shortened(names[units[n]], figure) for n in labelled])
        axes.tick_params(axis="y", length=0)
        date_axis(axes, figure)
        shown = [name for n, name in enumerate(_COLOURS) if n and (strips == n).any()]
        legend(figure, [Patch(color=_COLOURS[name]) for name in shown], shown)

    return picture(draw, 1.3 + 0.2 * len(labelled), "When each turbine was stopped, and why")


def _strips(fit: LogFit, units: Ints) -> Ints:
    """For each turbine and strip of time, the index in `_COLOURS` of the worst that it had."""
    edges = on_axis(units[:, None], np.linspace(*fit.log.window, _STRIPS + 1))
    kinds = (EventKind.EXTERNAL, EventKind.PLANNED, EventKind.FAILURE)
    strips = np.zeros((len(units), _STRIPS), np.int64)
    for worst, spans in enumerate((fit.log.observed, *(fit.stops[kind] for kind in kinds)), 1):
        begun = spans.start.searchsorted(edges[:, 1:], "right" if worst > 1 else "left")
        strips[begun > spans.end.searchsorted(edges[:, :-1], "left" if worst > 1 else "right")] = (
            worst
        )
    return strips


def _natural(name: str) -> list[str]:
    return [piece.zfill(20) if piece.isdigit() else piece for piece in re.split(r"(\d+)", name)]
