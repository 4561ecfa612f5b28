"""Net profit over the parameters that a search tried, as in Tian et al.'s Figures 4 to 7."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations, islice
from typing import Any, Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError

from windsim.agent.tunable import written
from windsim.arrays import Floats
from windsim.report.elements import Picture
from windsim.report.plotting import (
    BLUE,
    GREY,
    INK,
    RED,
    is_narrow,
    legend,
    log_scale,
    picture,
    shortened,
)
from windsim.report.words import number, unit_for
from windsim.study.tune.space import SearchAxis
from windsim.study.tune.tuner import Tuning, column

_MOST_MAPS = 3
_MARKS: dict[str, dict[str, Any]] = {
    "Winner": {"marker": "*", "markersize": 15, "color": RED, "markeredgecolor": "white"},
    "Start": {"marker": "s", "markersize": 11, "color": INK, "markerfacecolor": "none"},
    "Invalid": {"marker": "x", "markersize": 4, "color": GREY},
    "Off the scale": {"marker": "v", "markersize": 5, "color": GREY},
}


def pictures(tuning: Tuning, axes: Sequence[SearchAxis]) -> list[Picture]:
    free = [axis for axis in axes if len(axis.choices) != 1] or list(axes)
    plots = _CandidatePlots(tuning)
    pairs = islice(combinations([axis for axis in free if not axis.choices], 2), _MOST_MAPS)
    # With a third parameter, neighbours on a map differ in it, and no surface joins them.
    maps = [plots.map(across, up, filled=len(free) == 2) for across, up in pairs]
    return [*maps, *(plots.profile(axis) for axis in free)]


class _CandidatePlots:
    """The plots of every candidate's yearly net profit against its parameters."""

    def __init__(self, tuning: Tuning) -> None:
        self._table = table = tuning.trials
        self._currency = tuning.summary["currency"]
        self._profit = table["net_profit"].to_numpy(float) / tuning.summary["years"]
        self._ran = ~np.isnan(self._profit)
        replications = table["replications"].to_numpy(float)
        further = (replications - replications[self._ran].min()).clip(0)
        self._sizes = 14 + 70 * further / replications.max()
        self._marked = {
            "Start": np.arange(len(table)) == 0,
            "Winner": (table["status"] == "winner").to_numpy(),
        }

    def profile(self, axis: SearchAxis) -> Picture:
        """Net profit against one parameter.

        A few very poor candidates would flatten the rest, so the scale may leave them out.
        """
        best, typical, worst = np.quantile(self._profit[self._ran], [1, 0.35, 0])
        floor = max(worst, best - 3 * (best - typical)) if typical < best else worst
        size, suffix = unit_for(max(abs(best), abs(floor)))
        x, y = self._positions(axis), np.maximum(self._profit, floor) / size
        below = self._profit < floor

        def draw(figure: Figure) -> None:
            plot = figure.subplots()
            plot.scatter(x[~below], y[~below], self._sizes[~below], BLUE, alpha=0.6, linewidths=0)
            _mark(figure, plot, x, y, {"Off the scale": below} | self._marked)
            _label(plot, "x", axis, figure)
            plot.set_ylabel(f"Net profit,{suffix} {self._currency} a year")
            plot.grid(axis="y")

        return picture(draw, 3.0, f"Each candidate's net profit against {axis.name}", 0.2)

    def map(self, across: SearchAxis, up: SearchAxis, *, filled: bool) -> Picture:
        """Net profit over two parameters, as the distance behind the best."""
        x, y = self._positions(across), self._positions(up)
        known = self._ran & ~np.isnan(x + y)
        behind = np.nanmax(self._profit) - self._profit[known]
        levels = _levels(behind)
        colours = colormaps["viridis_r"]
        shades: dict[str, Any] = {"cmap": colours, "norm": BoundaryNorm(levels, colours.N)}

        def draw(figure: Figure) -> None:
            plot = figure.subplots()
            if filled and known.sum() > 3:
                _fill(plot, (across, up), (x[known], y[known]), behind, shades)
            dots = plot.scatter(
                x[known],
                y[known],
                self._sizes[known],
                behind,
                edgecolors=INK,
                linewidths=0.5,
                **shades,
            )
            _mark(figure, plot, x, y, {"Invalid": ~self._ran} | self._marked)
            _label(plot, "x", across, figure)
            _label(plot, "y", up, figure)
            bar = figure.colorbar(dots, location="bottom" if is_narrow(figure) else "right")
            bar.set_ticks(levels, labels=[number(level, digits=2) for level in levels])
            bar.ax.tick_params(labelsize=7.5 if is_narrow(figure) else None)
            bar.set_label(f"Behind the best, {self._currency} a year")

        return picture(draw, 4.6, f"Net profit over {across.name} and {up.name}", 0.2)

    def _positions(self, axis: SearchAxis) -> Floats:
        """Each trial's value, or the number of its choice. NaN where it has no place."""
        cells = self._table[column(axis.name)].tolist()
        places = [axis.position(cell) for cell in cells]
        if axis.choices:
            return np.asarray(np.array(places, dtype=float) * len(axis.choices) - 0.5)
        numbers = np.array([axis.number(cell) for cell in cells], dtype=float)
        numbers[[place is None for place in places]] = np.nan
        return numbers


def _fill(
    plot: Axes,
    axes: Sequence[SearchAxis],
    at: Sequence[Floats],
    height: Floats,
    shades: dict[str, Any],
) -> None:
    """Joins the trials by flat triangles, on the scales that the map shows."""
    grids = [
        (np.geomspace if a.log else np.linspace)(v.min(), v.max(), 120)
        for a, v in zip(axes, at, strict=True)
    ]

    def flat(values: Sequence[Floats]) -> tuple[Floats, ...]:
        return tuple(np.log(v) if axis.log else v for axis, v in zip(axes, values, strict=True))

    # Too few points, or all on one line, have no surface between them.
    with suppress(QhullError):
        between = LinearNDInterpolator(np.column_stack(flat(at)), height, rescale=True)
        heights = between(*np.meshgrid(*flat(grids))).clip(0)
        plot.use_sticky_edges = False
        plot.contourf(*grids, heights, shades["norm"].boundaries, alpha=0.55, **shades)


def _levels(behind: Floats) -> list[float]:
    """Contour levels in round steps that grow, so that they are finest near the best."""
    most = float(behind.max(initial=0.0))
    if most <= 0:
        return [0.0, 1.0]
    top = 10 ** np.ceil(np.log10(most))
    steps = [top * step for step in (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1)]
    return [0.0, *(step for step in steps if step < most), next(s for s in steps if s >= most)]


def _mark(figure: Figure, plot: Axes, x: Floats, y: Floats, marked: dict[str, Any]) -> None:
    handles: dict[str, Line2D] = {}
    for name, chosen in marked.items():
        if (placed := chosen & ~np.isnan(x + y)).any():
            (handles[name],) = plot.plot(x[placed], y[placed], linestyle="", **_MARKS[name])
    legend(figure, list(handles.values())[::-1], list(handles)[::-1])


def _label(plot: Axes, side: Literal["x", "y"], axis: SearchAxis, figure: Figure) -> None:
    plot_axis = plot.xaxis if side == "x" else plot.yaxis
    plot_axis.set_label_text(shortened(axis.name, figure) + (f", {axis.unit}" if axis.unit else ""))
    if axis.choices:
        names = [shortened(written(choice), figure) for choice in axis.choices]
        plot_axis.set_ticks(range(len(names)), names)
        plot.set_xlim(-0.5, len(names) - 0.5)
    elif axis.log:
        log_scale(plot, side)
    elif axis.whole:
        plot.locator_params(axis=side, integer=True)
