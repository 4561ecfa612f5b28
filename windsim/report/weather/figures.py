"""Month by month: the coverage of the record, its seasons, and its weather windows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import ScaledTranslation

from windsim.report import plotting
from windsim.weather.survey import Survey

WINDOW_HOURS = 8
_COVERAGE = {
    "< 50%": plotting.RED,
    "50–90%": plotting.ORANGE,
    "90–99%": plotting.SKY,
    "≥ 99%": plotting.BLUE,
}


@dataclass(frozen=True)
class SeriesPanel:
    """One measured series, wind or waves, with the access limits to plot for it, in `unit`."""

    title: str
    unit: str
    limits: tuple[float, ...]
    survey: Survey


def _by_month(
    panels: list[SeriesPanel], figure: Figure, *, has_legend: bool = False
) -> list[tuple[SeriesPanel, Axes]]:
    """Axes over the twelve months, one for each series.

    Margins are fixed, in inches: matplotlib's layout would take longer than reading 30 years.
    """
    figure.set_layout_engine("none")
    rows, columns = (len(panels), 1) if plotting.is_narrow(figure) else (1, len(panels))
    width, height = figure.get_size_inches() / (columns, rows)
    left, right, top, bottom = 0.6, 0.1, 0.3, 0.6 if has_legend else 0.3
    all_axes = []
    for row, column in np.ndindex(rows, columns):
        corner = (column * width + left, (rows - 1 - row) * height + bottom)
        box = np.array((corner, (width - left - right, height - top - bottom)))
        all_axes.append(figure.add_axes(tuple((box / figure.get_size_inches()).flat)))
    for panel, axes in zip(panels, all_axes, strict=True):
        axes.set_xticks(range(12), plotting.month_names(figure))
        axes.set_xlim(-0.5, 11.5)
        axes.set_title(panel.title, y=1)
    return list(zip(panels, all_axes, strict=True))


def _legend(figure: Figure, axes: Axes, handles: Sequence[Artist]) -> None:
    axes.legend(
        handles=handles,
        ncols=4,
        loc="upper center",
        bbox_to_anchor=(0.47, 0),
        bbox_transform=axes.transAxes + ScaledTranslation(0, -0.22, figure.dpi_scale_trans),
        columnspacing=0.8,
        handletextpad=0.4,
        handlelength=1.2,
    )


def coverage(panels: list[SeriesPanel], figure: Figure) -> None:
    colours, bands = ListedColormap(list(_COVERAGE.values())), (0, 0.5, 0.9, 0.99, 1.01)
    for panel, axes in _by_month(panels, figure, has_legend=True):
        years, shares = panel.survey.coverage()
        axes.pcolormesh(
            np.arange(13) - 0.5,
            np.append(years, years[-1] + 1) - 0.5,
            np.ma.masked_invalid(shares),
            cmap=colours,
            norm=BoundaryNorm(bands, colours.N),
            edgecolors="white",
            linewidth=0.6 if len(years) < 50 else 0,
        )
        axes.set_yticks(years[:: 1 + len(years) // 12])
        axes.invert_yaxis()
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        _legend(
            figure, axes, [Patch(color=colour, label=name) for name, colour in _COVERAGE.items()]
        )


def seasons(panels: list[SeriesPanel], figure: Figure) -> None:
    for panel, axes in _by_month(panels, figure):
        low, mean, high = panel.survey.seasons()
        axes.bar(range(12), high - low, 0.6, low, color=plotting.SKY, alpha=0.35)
        axes.plot(range(12), mean, "o-", color=plotting.BLUE, markersize=4)
        axes.set_ylim(0, 1.05 * max(np.nanmax(high), np.nanmax(mean), 0.1))
        axes.set_ylabel(panel.unit)
        axes.grid(axis="y")


def windows(panels: list[SeriesPanel], figure: Figure) -> None:
    for panel, axes in _by_month(panels, figure, has_legend=True):
        for limit, colour, mark in zip(panel.limits, plotting.COLOURS, "os^D", strict=False):
            shares, name = panel.survey.workable(limit, WINDOW_HOURS), f"{limit:g} {panel.unit}"
            axes.plot(range(12), shares, marker=mark, color=colour, markersize=4, label=name)
        axes.set_ylim(0, 1.03)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(axis="y")
        _legend(figure, axes, axes.get_lines())
