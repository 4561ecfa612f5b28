"""The page of `windsim weather`: coverage, seasons and workable windows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import ScaledTranslation

from windsim.inputs.weather.record import Observations
from windsim.report import canvas
from windsim.report.html import fill
from windsim.report.section import Section, Verdict
from windsim.report.weather import words
from windsim.runs.storage.folder import write_files
from windsim.weather.survey import Survey

PAGE = "weather.html"
_WINDOW = 8
_COVERAGE = {
    "< 50%": canvas.RED,
    "50–90%": canvas.ORANGE,
    "90–99%": canvas.SKY,
    "≥ 99%": canvas.BLUE,
}


@dataclass(frozen=True)
class _Panel:
    title: str
    unit: str
    limits: tuple[float, ...]
    survey: Survey


def save(weather: Observations, summary: dict[str, Any], folder: Path) -> Path:
    wind, waves = weather.wind, weather.waves
    title = f"Wind at {weather.height:g} m" if weather.height else "Wind"
    panels = [_Panel(title, "m/s", (8, 10, 12, 15), Survey(wind.start, wind.hourly))]
    if waves:
        panels.append(
            _Panel("Wave height", "m", (1, 1.5, 2, 2.5), Survey(waves.start, waves.hourly))
        )
    is_usable = not (summary["refusal"] or summary["wave_refusal"])
    page = fill(
        PAGE,
        title="Weather",
        verdict=Verdict(words.headline(summary), [words.verdict(summary)], is_usable),
        facts=words.facts(summary),
        notes=summary["notes"],
        sections=_sections(panels),
    )
    write_files(folder, {PAGE: page})
    return folder / PAGE


def _sections(panels: list[_Panel]) -> list[Section]:
    years = len(panels[0].survey.coverage()[0])
    plans = (
        (
            "Coverage",
            "The share of each month's hours that have a value, before any gap is filled.",
            _coverage,
            1.0 + 0.22 * min(years, 14),
        ),
        ("Seasons", "Each month's mean. The band holds 80% of its hours.", _seasons, 2.8),
        (
            "Workable windows",
            f"The chance that the next {_WINDOW} hours all stay within a limit, by day or night. "
            "The wind is as measured: a crew's limit applies at the hub, where it may be stronger.",
            _windows,
            3.1,
        ),
    )
    sections = []
    for title, caption, draw, height in plans:
        taller = 0.3 + height * (len(panels) - 1)
        picture = canvas.picture(partial(draw, panels), height, f"{title}. {caption}", taller)
        sections.append(Section(title, caption, [picture]))
    return sections


def _by_month(
    panels: list[_Panel], figure: Figure, *, has_legend: bool = False
) -> list[tuple[_Panel, Axes]]:
    """Margins are set by hand, in inches: finding them would take longer than reading 30 years."""
    figure.set_layout_engine("none")
    rows, columns = (len(panels), 1) if canvas.is_narrow(figure) else (1, len(panels))
    width, height = figure.get_size_inches() / (columns, rows)
    left, right, top, bottom = 0.6, 0.1, 0.3, 0.6 if has_legend else 0.3
    all_axes = []
    for row, column in np.ndindex(rows, columns):
        corner = (column * width + left, (rows - 1 - row) * height + bottom)
        box = np.array((corner, (width - left - right, height - top - bottom)))
        all_axes.append(figure.add_axes(tuple((box / figure.get_size_inches()).flat)))
    for panel, axes in zip(panels, all_axes, strict=True):
        axes.set_xticks(range(12), canvas.month_names(figure))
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


def _coverage(panels: list[_Panel], figure: Figure) -> None:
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


def _seasons(panels: list[_Panel], figure: Figure) -> None:
    for panel, axes in _by_month(panels, figure):
        low, mean, high = panel.survey.seasons()
        axes.bar(range(12), high - low, 0.6, low, color=canvas.SKY, alpha=0.35)
        axes.plot(range(12), mean, "o-", color=canvas.BLUE, markersize=4)
        axes.set_ylim(0, 1.05 * max(np.nanmax(high), np.nanmax(mean), 0.1))
        axes.set_ylabel(panel.unit)
        axes.grid(axis="y")


def _windows(panels: list[_Panel], figure: Figure) -> None:
    for panel, axes in _by_month(panels, figure, has_legend=True):
        for limit, colour, mark in zip(panel.limits, canvas.COLOURS, "os^D", strict=False):
            shares, name = panel.survey.workable(limit, _WINDOW), f"{limit:g} {panel.unit}"
            axes.plot(range(12), shares, marker=mark, color=colour, markersize=4, label=name)
        axes.set_ylim(0, 1.03)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(axis="y")
        _legend(figure, axes, axes.get_lines())
