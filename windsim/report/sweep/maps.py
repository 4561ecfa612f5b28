"""Maps over two keys of a sweep: how much is earned, and which policy wins."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from windsim.arrays import Floats, Ints
from windsim.report.elements import Picture
from windsim.report.plotting import (
    INK,
    is_narrow,
    legend,
    picture,
    policy_colours,
    shortened,
)
from windsim.report.sweep.layout import SweepLayout
from windsim.report.words import number, unit_for

_UNSURE_HATCH = "///"
# Inches that a cell needs for its number, and that a panel needs for its labels.
_CELL_INCHES, _MARGIN_INCHES = 0.55, 1.2


@dataclass(frozen=True)
class MapPanel:
    """One map in a figure: a plane of the sweep's points, and the value to show at each."""

    title: str
    points: Ints
    """The first key runs across, and the second up."""
    values: Floats
    """For each point of the whole sweep."""


def heat(
    layout: SweepLayout, panels: Sequence[MapPanel], what: str, *, signed: bool = False
) -> Picture:
    """All panels share one scale. `signed` values get one colour for gain and one for loss."""
    shown = np.concatenate([panel.values[panel.points].ravel() for panel in panels])
    largest = float(np.nanmax(np.abs(shown)))
    size, suffix = unit_for(largest)
    ends = np.nanmin(shown) / size, np.nanmax(shown) / size
    norm = CenteredNorm(0, largest / size or 1) if signed else Normalize(*ends)
    colours = colormaps["RdBu" if signed else "viridis"]

    def draw(figure: Figure) -> None:
        plots = _plots(figure, layout, panels)
        for axes, panel in zip(plots, panels, strict=True):
            mesh = axes.pcolormesh(panel.values[panel.points].T / size, cmap=colours, norm=norm)
            _write_numbers(axes, panel, colours(norm(panel.values / size)), largest)
        bar = figure.colorbar(mesh, ax=plots, location="top", aspect=40, shrink=0.9)
        bar.set_label(f"{what},{suffix} {layout.currency} a year")

    return _picture(draw, layout, panels, f"A heat map of {what.lower()}")


def winners(layout: SweepLayout, panels: Sequence[MapPanel]) -> Picture:
    """Each cell has its leader's colour and lead. It is hatched unless that lead is sure."""
    colours = policy_colours(layout.policies)
    shown = np.concatenate([panel.points.ravel() for panel in panels]).tolist()
    all_points = range(len(layout.points))
    full = np.array([to_rgb(colours[layout.leader(point)]) for point in all_points])
    shades = np.where([[layout.is_clear(point)] for point in all_points], full, 0.6 + 0.4 * full)

    def draw(figure: Figure) -> None:
        for axes, panel in zip(_plots(figure, layout, panels), panels, strict=True):
            for (x, y), point in np.ndenumerate(panel.points):
                hatch = None if layout.is_clear(int(point)) else _UNSURE_HATCH
                colour = shades[point]
                axes.add_patch(Rectangle((x, y), 1, 1, fc=colour, ec="white", hatch=hatch))
            _write_numbers(axes, panel, shades, None)
        leaders = {layout.leader(point) for point in shown}
        keys = {policy: Patch(color=c) for policy, c in colours.items() if policy in leaders}
        unsure = [Patch(fc="#c5cbd3", ec="white", hatch=_UNSURE_HATCH)]
        unsure *= not all(map(layout.is_clear, shown))
        legend(figure, [*keys.values(), *unsure], [*keys, *["Could be luck"] * len(unsure)])

    return _picture(draw, layout, panels, "A map of which policy earns most")


def _picture(
    draw: Callable[[Figure], None], layout: SweepLayout, panels: Sequence[MapPanel], alt: str
) -> Picture:
    each = min(1.1 + 0.38 * len(layout.keys[1].labels), 6.0)
    wide = 0.8 + each * math.ceil(len(panels) / 2)
    names = f"{layout.keys[0].path} and {layout.keys[1].path}"
    return picture(draw, wide, f"{alt}, over {names}", 1.2 + each * len(panels) - wide)


def _plots(figure: Figure, layout: SweepLayout, panels: Sequence[MapPanel]) -> list[Axes]:
    columns = 1 if is_narrow(figure) else min(len(panels), 2)
    across, up = layout.keys[:2]
    plots = []
    for n, panel in enumerate(panels):
        axes = figure.add_subplot(math.ceil(len(panels) / columns), columns, n + 1)
        room = (figure.get_figwidth() / columns - _MARGIN_INCHES) / len(across.labels)
        labels = [shortened(label, figure) for label in across.labels]
        slant = 90 if 0.085 * max(map(len, labels)) > room else 0
        axes.set_xticks(*_ticks(labels), rotation=slant)
        axes.set_yticks(*_ticks([shortened(label, figure) for label in up.labels]))
        axes.set(xlim=(0, len(labels)), ylim=(0, len(up.labels)), xlabel=across.name)
        axes.set_ylabel(up.name.replace(".", ".\n", 1) if len(up.name) > 22 else up.name)
        axes.set_title(panel.title.replace(", ", ",\n") if len(panel.title) > 40 else panel.title)
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        plots.append(axes)
    return plots


def _ticks(labels: list[str]) -> tuple[list[float], list[str]]:
    every = math.ceil(len(labels) / 16)
    return [n + 0.5 for n in range(0, len(labels), every)], labels[::every]


def _write_numbers(axes: Axes, panel: MapPanel, shades: Floats, like: float | None) -> None:
    """Each cell's number, where cells are large enough to hold one."""
    spec, whole = axes.get_subplotspec(), axes.get_figure()
    assert spec is not None and isinstance(whole, Figure)
    width = whole.get_figwidth() / spec.get_geometry()[1] - _MARGIN_INCHES
    if width / len(panel.points) < _CELL_INCHES or panel.points.shape[1] > 20:
        return
    for (x, y), point in np.ndenumerate(panel.points):
        if not math.isnan(value := panel.values[point]):
            is_dark = np.dot(shades[point, :3], (0.299, 0.587, 0.114)) < 0.55
            text, colour = number(value, like=like), "white" if is_dark else INK
            axes.text(x + 0.5, y + 0.5, text, ha="center", va="center", size=8, color=colour)
