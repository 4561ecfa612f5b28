"""Each policy's results against the one key of a sweep."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from windsim.report.elements import Picture
from windsim.report.plotting import (
    MARKERS,
    is_narrow,
    legend,
    log_scale,
    picture,
    policy_colours,
    shortened,
)
from windsim.report.sweep.layout import SweepLayout, VariedKey
from windsim.report.words import unit_for

_DRIVERS = {
    "om_cost": "O&M cost",
    "time_availability": "Time availability",
    "failures": "Failures a year",
    "visits": "Visits a year",
}


def net_profit(layout: SweepLayout, what: str, block: str) -> Picture:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        lines, suffix = _curves(axes, layout, "net_profit", block)
        axes.set_ylabel(f"{what},{suffix} {layout.currency} a year")
        _label_x_axis(axes, layout.keys[0], figure, 4 if is_narrow(figure) else 9)
        legend(figure, list(lines.values()), list(lines))

    extra = 0.06 * len(layout.policies)
    return picture(draw, 3.6 + extra, f"{what} against {layout.keys[0].path}", extra)


def drivers(layout: SweepLayout) -> Picture:
    def draw(figure: Figure) -> None:
        panels = np.ravel(figure.subplots(*((4, 1) if is_narrow(figure) else (2, 2))))
        for axes, (metric, title) in zip(panels, _DRIVERS.items(), strict=True):
            lines, suffix = _curves(axes, layout, metric, "policies")
            if metric == "time_availability":
                axes.yaxis.set_major_formatter(PercentFormatter(1))
            unit = f"{suffix} {layout.currency} a year" if metric == "om_cost" else suffix
            axes.set_title(f"{title},{unit}".rstrip(","))
            _label_x_axis(axes, layout.keys[0], figure, 4)
        legend(figure, list(lines.values()), list(lines))

    return picture(draw, 5.6, f"Cost, availability and counts against {layout.keys[0].path}", 4)


def _curves(
    axes: Axes, layout: SweepLayout, metric: str, block: str
) -> tuple[Mapping[str, Any], str]:
    """Draws a curve for each policy, and returns them with the suffix (k, M) of their scale.

    Numeric values get lines with bands. Others get marks with error bars, side by side.
    """
    key, count = layout.keys[0], len(layout.policies)
    x = np.array(key.numbers or range(len(key.labels)), dtype=float)
    order = np.argsort(x).tolist()
    estimates = np.array(
        [[layout.yearly(n, policy, metric, block) for n in order] for policy in layout.policies],
        dtype=float,
    )
    size, suffix = unit_for(float(np.nanmax(np.abs(estimates[..., 0]))))
    lines = {}
    colours = policy_colours(layout.policies)
    for n, (policy, marker) in enumerate(zip(layout.policies, cycle(MARKERS))):
        colour = colours[policy]
        mean, low, high = estimates[n].T / size
        if key.numbers and len(x) > 1:
            at, style = x[order], "-"
            axes.fill_between(at, low, high, color=colour, alpha=0.18, linewidth=0)
        else:
            at, style = x + 0.5 * ((n + 0.5) / count - 0.5) * (not key.numbers), ""
            axes.vlines(at, low, high, color=colour, linewidth=1.5)
        # Hollow marks, so that a policy does not hide another that ties with it.
        (lines[policy],) = axes.plot(at, mean, c=colour, marker=marker, ms=6, mfc="none", ls=style)
    axes.grid(axis="y")
    return lines, suffix


def _label_x_axis(axes: Axes, key: VariedKey, figure: Figure, room: int) -> None:
    axes.set_xlabel(key.name + (f", {key.unit}" if key.unit else ""))
    if key.numbers is None:
        labels = [shortened(label, figure) for label in key.labels]
        crowded = max(map(len, labels)) * len(labels) > 10 * room
        slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if crowded else {}
        axes.set_xticks(range(len(labels)), labels, **slant)
        axes.set_xlim(-0.5, len(labels) - 0.5)
    elif _is_geometric(key.numbers):
        log_scale(axes, "x")
    else:
        axes.locator_params(axis="x", nbins=room, integer=all(n == int(n) for n in key.numbers))
        axes.xaxis.set_major_formatter("{x:,.10g}")


def _is_geometric(numbers: list[float]) -> bool:
    """Whether the values would crowd into one end of a linear scale."""
    least, middle, most = np.quantile(numbers, [0, 0.5, 1]).tolist()
    return bool(least > 0 and most > 30 * least and most > 4 * middle)
