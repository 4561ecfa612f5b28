"""The style and helpers that all figures share, and their conversion to SVG."""

import base64
import io
import warnings
import zlib
from calendar import month_abbr
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import matplotlib
import matplotlib.dates
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from windsim.report.elements import Picture
from windsim.report.words import YARDSTICK_LABEL
from windsim.runs.statistics import Estimate

# Okabe and Ito's palette, which colour-blind readers can tell apart, and six more.
COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7"),
    *("#6b7280", "#7b4fa3", "#8c6d31", "#c9c12a", "#1b5e5a", "#b8c2cc"),
)
BLUE, ORANGE, GREEN, RED, SKY, PINK, GREY = COLOURS[:7]
_BUILT_IN_COLOURS = dict(
    zip(
        (
            *("lookahead", "on_alarm", "tian_thresholds", "aomo", "static_cbm", "scheduled"),
            *("reactive", "byon_cbm", "ppa_roa", "apmi", "byon_dp", "clairvoyant"),
        ),
        COLOURS,
        strict=True,
    )
)
# For any other name. They are from Paul Tol's palettes.
_OWN_COLOURS = (
    *("#332288", "#44aa99", "#882255", "#999933", "#cc6677", "#117733", "#ee3377"),
    *("#33bbee", "#aa4499", "#ee7733", "#cc3311"),
)
MARKERS = "os^Dv<>"
INK, FAINT = "#1f2933", "#e3e7eb"

_WIDE_INCHES, _NARROW_INCHES = 9.0, 3.9
_SVG_DPI = 72
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a name with two dollar signs is not a formula
    "svg.fonttype": "none",
    "svg.hashsalt": "windsim",
    "font.size": 9.5,
    "text.color": INK,
    "axes.edgecolor": "#9aa5b1",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "legend.frameon": False,
    "legend.fontsize": 9,
}


class _NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(png := io.BytesIO(), format="png")
        return png.getvalue()


@dataclass(frozen=True)
class _Drawing:
    """A `Picture` that is drawn only as each form of it is asked for."""

    draw: Callable[[Figure], None]
    height: float
    narrow_height: float
    alt: str

    @cached_property
    def wide(self) -> str:
        return _svg(self.draw, _WIDE_INCHES, self.height)

    @cached_property
    def narrow(self) -> str:
        return _svg(self.draw, _NARROW_INCHES, self.narrow_height)

    def figure(self) -> Figure:
        with matplotlib.rc_context(_STYLE):
            figure = _NotebookFigure((_WIDE_INCHES, self.height), layout="constrained")
            self.draw(figure)
            figure.draw_without_rendering()  # ticks take their style as they are first drawn
        return figure


def picture(
    draw: Callable[[Figure], None], height: float, alt: str, narrow_extra_height: float = 0.5
) -> Picture:
    """`draw` is called for a wide screen, and again for a phone. Heights are in inches."""
    return _Drawing(draw, height, height + narrow_extra_height, alt)


def policy_colours(names: Iterable[str]) -> dict[str, str]:
    """A colour that follows from each policy's name, so that it is the same on every page.

    Only where two of the user's own names would get one colour on a page does the later move on.
    """
    colours: dict[str, str] = {}
    for label in sorted(set(names)):
        name = label.removesuffix(YARDSTICK_LABEL)
        first = zlib.crc32(name.encode(errors="replace")) % len(_OWN_COLOURS)
        choices = _OWN_COLOURS[first:] + _OWN_COLOURS[:first]
        free = next((colour for colour in choices if colour not in colours.values()), choices[0])
        colours[label] = _BUILT_IN_COLOURS.get(name, free)
    return colours


def is_narrow(figure: Figure) -> bool:
    return figure.get_figwidth() < _WIDE_INCHES


def shortened(name: str, figure: Figure) -> str:
    """The name, with its middle cut out if it is too long for this figure."""
    if name.endswith(YARDSTICK_LABEL):  # the label is never cut
        mark = YARDSTICK_LABEL.replace(" ", "\n") if is_narrow(figure) else YARDSTICK_LABEL
        return shortened(name.removesuffix(YARDSTICK_LABEL), figure) + mark
    most = 16 if is_narrow(figure) else 32
    return name if len(name) <= most else f"{name[: most - 6]}…{name[-5:]}"


def row_axes(figure: Figure, names: Sequence[str]) -> Axes:
    """Axes with a named row for each policy, the first on top."""
    axes = figure.subplots()
    axes.set_yticks(range(len(names)), [shortened(name, figure) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    axes.locator_params(axis="x", nbins=4 if is_narrow(figure) else 8)
    return axes


def date_axis(axes: Axes, figure: Figure) -> None:
    """Labels the x axis, which counts days from 1970, with dates."""
    dates: Any = matplotlib.dates  # it has no type annotations
    locator = dates.AutoDateLocator(minticks=2, maxticks=5 if is_narrow(figure) else 11)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))


def month_names(figure: Figure) -> list[str]:
    return [name[: 1 if is_narrow(figure) else 3] for name in month_abbr[1:]]


def legend(figure: Figure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    if handles:
        columns = 2 if is_narrow(figure) else 4
        names = [shortened(label, figure) if len(label) > 22 else label for label in labels]
        figure.legend(handles, names, loc="outside upper left", ncols=columns)


def log_scale(axes: Axes, side: Literal["x", "y"]) -> None:
    """With plain labels, since matplotlib's own are formulas."""
    axis = axes.xaxis if side == "x" else axes.yaxis
    (axes.set_xscale if side == "x" else axes.set_yscale)("log")
    low, high = axis.get_view_interval()
    figure = axes.get_figure()
    is_short = side == "x" and isinstance(figure, Figure) and is_narrow(figure)
    # The ratios of the ends above which only powers of ten, and only 1, 2 and 5, are labelled.
    wide, middling, most = (40, 6, 4) if is_short else (500, 8, 7)
    steps = (1,) if high > wide * low else (1, 2, 5)
    is_log = high > middling * low
    axis.set_major_locator(LogLocator(subs=steps, numticks=most) if is_log else MaxNLocator(most))
    axis.set_major_formatter("{x:,g}")
    axis.set_minor_formatter(NullFormatter())


def _svg(draw: Callable[[Figure], None], width: float, height: float) -> str:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The browser draws the text, with its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((width, height), _SVG_DPI, layout="constrained")
        canvas: Any = FigureCanvasSVG(figure)  # it has no type annotations
        draw(figure)
        # `savefig` would draw it all twice, to lay it out the first time.
        canvas.print_svg(svg := io.BytesIO(), metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()


def bars(axes: Axes, estimates: Sequence[Estimate], colours: Sequence[str]) -> None:
    """A horizontal bar for each mean, with its 95% confidence interval if it has one."""
    rows, means = range(len(estimates)), np.array([estimate.mean for estimate in estimates])
    axes.use_sticky_edges = False
    axes.barh(rows, means, 0.62, color=colours)
    if estimates[0].high is not None:
        half_width = np.abs(np.array([estimate.high for estimate in estimates]) - means)
        axes.errorbar(
            means, rows, xerr=half_width, fmt="none", ecolor=INK, capsize=3, linewidth=1.2
        )
