"""The first replication, turbine by turbine: failures, planned work, downtime and visits."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from windsim.report.elements import Picture
from windsim.report.plotting import BLUE, FAINT, GREY, RED, legend, picture, shortened
from windsim.report.words import labelled
from windsim.runs.results import Results
from windsim.scenario.units import DAYS_PER_YEAR

_MOST_YEARS = 25
_MOST_MARKS = 1200
_MOST_LINES = 80


class TurbineTimeline:
    """A chart of the events at the first site, with as many turbines and days as stay legible."""

    def __init__(self, results: Results, policies: list[str], turbines: int = 20) -> None:
        self.policies = list(dict.fromkeys(policies))
        self._yardsticks = results.yardsticks
        self.site, site = next(iter(results.scenario.sites.items()))
        self.turbines = min(site.count, turbines)
        events = results.events
        events = events[events["policy"].isin(self.policies) & (events["site"] == self.site)]
        events = events[events["turbine"].notna() | (events["event"] == "visit")]
        self._events = events[
            (events["turbine"].fillna(0) <= self.turbines) & (events["task"] != "inspection")
        ]
        starts = np.sort(self._events.loc[self._events["event"] == "start", "day"])
        crowded_from_day = starts[_MOST_MARKS] + 1 if len(starts) > _MOST_MARKS else np.inf
        self.days = min(results.scenario.duration, _MOST_YEARS * DAYS_PER_YEAR, crowded_from_day)

    def picture(self) -> Picture:
        height = 0.8 + len(self.policies) * (0.6 + min(0.11 * self.turbines, 4.2))
        return picture(self._draw, height, "Failures and preventive work on each turbine", 0.2)

    def _draw(self, figure: Figure) -> None:
        unit, days = ("Years", DAYS_PER_YEAR) if self.days > 3 * DAYS_PER_YEAR else ("Days", 1.0)
        panels = figure.subplots(len(self.policies), sharex=True, squeeze=False)[:, 0]
        for axes, policy in zip(panels, self.policies, strict=True):
            events = self._events[self._events["policy"] == policy]
            shown = events[events["day"] <= self.days].assign(x=lambda e: e["day"] / days)
            self._panel(axes, shown, self.days / days)
            axes.set_title(shortened(labelled(policy, self._yardsticks), figure))
        panels[-1].set_xlabel(f"{unit} from the start")
        handles = [
            Line2D([], [], color=RED, marker="x", linestyle=""),
            Line2D([], [], color=BLUE, marker="o", markersize=4, linestyle=""),
            Line2D([], [], color=GREY, linewidth=4, alpha=0.6),
            Line2D([], [], color=GREY, marker="|", markersize=7, linestyle=""),
        ]
        legend(figure, handles, ["Failure", "Planned work", "Down", "Visit"])

    def _panel(self, axes: Axes, events: pd.DataFrame, end: float) -> None:
        def where(event: str) -> pd.DataFrame:
            return events[events["event"] == event]

        visits = where("visit")["x"].iloc[:_MOST_MARKS]
        axes.plot(visits, np.zeros(len(visits)), "|", color=GREY, markersize=5)
        if len(visits) <= _MOST_LINES:
            axes.vlines(visits, 0, self.turbines + 1, color=FAINT, zorder=0)
        changes = events[events["event"].isin(["stop", "restart"])]
        ends = changes.groupby("turbine")["x"].shift(-1).fillna(end)
        stops = changes["event"] == "stop"
        rows = changes.loc[stops, "turbine"].to_numpy(float)
        # One broken line is far quicker to draw, and smaller, than a line for each stop.
        x = np.column_stack((changes.loc[stops, "x"], ends[stops], np.full(len(rows), np.nan)))
        axes.plot(x.ravel(), rows.repeat(3), color=GREY, lw=3, alpha=0.6, solid_capstyle="butt")
        planned = where("start")[where("start")["task"].isin(["preventive", "service"])]
        for marks, colour, marker in ((planned, BLUE, "o"), (where("failure"), RED, "x")):
            rows = marks["turbine"].to_numpy(float)
            axes.plot(marks["x"], rows, marker, color=colour, markersize=3 + (marker == "x"))
        axes.set(xlim=(0, end), ylim=(self.turbines + 0.8, -0.7), ylabel="Turbine")
        step = 5 if self.turbines <= 30 else 20
        axes.set_yticks(sorted({1, *range(step, self.turbines + 1, step)}))
