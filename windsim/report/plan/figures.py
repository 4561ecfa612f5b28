"""A plan's figures, which share one axis of days."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from windsim.arrays import Floats
from windsim.engine.world.world import World
from windsim.report.elements import Picture
from windsim.report.plotting import (
    BLUE,
    FAINT,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    date_axis,
    is_narrow,
    legend,
    picture,
    row_axes,
    shortened,
)
from windsim.study.plan.planner import DAYS_SHOWN

_COLOURS = {"repair": RED, "preventive": BLUE, "inspection": ORANGE, "service": GREEN}
_MOST_CREWS = 40


class ComingDays:
    """The figures of the days from a plan's date, on a clock that is `ahead` of the weather's."""

    def __init__(self, world: World, ahead: timedelta) -> None:
        self._world, self._ahead, self.start = world, ahead, world.case.span.start
        self._hours = min(DAYS_SHOWN * 24, world.case.span.hours)
        self._edges = self._day(self.start) + np.arange(self._hours + 1) / 24

    def weather(self, site: int) -> Picture:
        conditions = self._world.conditions[site]
        panels = [("Wind at the hub, m/s", conditions.wind, self._limits(site, "wind"))]
        if conditions.waves is not None:
            panels.append(("Wave height, m", conditions.waves, self._limits(site, "waves")))

        def draw(figure: Figure) -> None:
            every = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
            for axes, (title, values, limits) in zip(every, panels, strict=True):
                axes.set_title(title)
                self._panel(axes, np.resize(values, self._hours), limits, site)
            date_axis(every[-1], figure)

        return picture(draw, 0.5 + 2 * len(panels), "The coming weather against the limits", 0)

    def crews(self, jobs: pd.DataFrame) -> Picture:
        crews = sorted(set(jobs["crew"]), key=lambda name: (len(name), name))[:_MOST_CREWS]
        rows = [row for row in jobs.to_dict("records") if row["crew"] in crews]

        def draw(figure: Figure) -> None:
            axes = row_axes(figure, [name or "no crew" for name in crews])
            for row in rows:
                self._bar(axes, figure, crews.index(row["crew"]), row)
            axes.set_xlim(self._edges[0], self._edges[-1])
            date_axis(axes, figure)
            kinds = [kind for kind in _COLOURS if kind in set(jobs["work"])]
            legend(
                figure, [Patch(color=_COLOURS[k]) for k in kinds], [k.capitalize() for k in kinds]
            )

        return picture(draw, 1.1 + 0.32 * len(crews), "Each crew's jobs in the coming days")

    def _day(self, time: datetime) -> float:
        return (time + self._ahead - datetime(1970, 1, 1)) / timedelta(days=1)

    def _limits(self, site: int, quantity: str) -> dict[float, list[str]]:
        """Each limit, and the crews that it holds for."""
        case, found = self._world.case, defaultdict[float, dict[str, None]](dict)
        for task in (task for index, task in case.tasks() if index == site):
            if (limit := getattr(case.limits(task), quantity)) < np.inf:
                found[limit][task.crew or "work"] = None
        return {limit: list(crews) for limit, crews in found.items()}

    def _panel(self, axes: Axes, values: Floats, limits: dict[float, list[str]], site: int) -> None:
        edges, known = self._edges, min(self._world.forecast_hours[site], self._hours)
        axes.axvspan(edges[known], edges[-1], color=FAINT, alpha=0.6, linewidth=0)
        axes.stairs(values[known:], edges[known:], baseline=None, color=GREY, linewidth=0.9)
        axes.stairs(values[:known], edges[: known + 1], baseline=None, color=BLUE, linewidth=1.4)
        for limit, crews in limits.items():
            axes.axhline(limit, color=RED, linestyle="--", linewidth=0.9)
            label = f"{', '.join(crews)[:30]}: {limit:.3g}"
            box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
            axes.text(edges[-1], limit, label, ha="right", va="bottom", color=RED, size=8, bbox=box)
        axes.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.15 * max([values.max(), *limits, 1e-3])))
        axes.grid(axis="x")

    def _bar(self, axes: Axes, figure: Figure, row: int, job: dict[Any, Any]) -> None:
        start, last = self._day(job["expected_start"]), self._edges[-1]
        end = last if pd.isna(job["expected_end"]) else min(self._day(job["expected_end"]), last)
        width, colour = max(end - start, 0.06), _COLOURS[job["work"]]
        axes.barh(row, width, 0.66, start, color=colour, edgecolor="white", linewidth=0.4)
        label = shortened(job["turbine"], figure)
        if width > len(label) * (0.5 if is_narrow(figure) else 0.16):
            ink = INK if colour == ORANGE else "white"
            axes.text(start + width / 2, row, label, ha="center", va="center", color=ink, size=8)
