"""Byon's (2013) policies: the action for each belief, and the season in which they work."""

from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from windsim.report.elements import Picture, Section
from windsim.report.plotting import (
    BLUE,
    FAINT,
    GREEN,
    ORANGE,
    PINK,
    RED,
    is_narrow,
    legend,
    picture,
    policy_colours,
    shortened,
)
from windsim.runs.results import Results
from windsim.solvers.pomdp.model import belief_triangle

_PolicyRecords = Mapping[str, Mapping[str, Any]]
_MOST_POLICIES = 4
_ACTION_COLOURS = ("#cbd2d9", ORANGE, BLUE, GREEN, PINK, RED)


def sections(results: Results, records: _PolicyRecords) -> Iterator[Section]:
    first = next(iter(records.values()))
    if triangles := dict([(p, r) for p, r in records.items() if "actions" in r][:_MOST_POLICIES]):
        yield Section(
            "Decision regions",
            f"What each policy does with a {first['component']}, given the chances that it is in "
            "each state, in the mildest and the harshest week of a normal year.",
            [_regions(triangles)],
        )
    yield Section(
        "Preventive work by season",
        f"When work on a {first['component']} started in the first replication, against the share "
        "of working hours in which the weather normally blocks it.",
        [_seasons(results, list(records), first)],
    )


def _regions(records: _PolicyRecords) -> Picture:
    def draw(figure: Figure) -> None:
        shape = (len(records), 2) if is_narrow(figure) else (2, len(records))
        panels = figure.subplots(*shape, sharex=True, sharey=True, squeeze=False)
        for pair, policy in zip(panels if is_narrow(figure) else panels.T, records, strict=True):
            for axes, season in zip(pair, ("mild", "harsh"), strict=True):
                _triangle(axes, records[policy], season)
                week = records[policy]["weeks"][season] + 1
                axes.set_title(f"{shortened(policy, figure)}\n{season}: week {week}")
        first = max(records.values(), key=lambda record: len(record["levels"]))
        figure.supxlabel(f"Chance of {shortened(first['states'][0], figure)}", fontsize="medium")
        figure.supylabel(f"Chance of {shortened(first['states'][1], figure)}", fontsize="medium")
        names = ["Wait", "Inspect", *(f"Maintain {level}".strip() for level in first["levels"])]
        legend(figure, [Patch(color=c) for c, _ in zip(cycle(_ACTION_COLOURS), names)], names)

    narrow_extra_height = 2.1 * len(records) - 4.6
    return picture(draw, 5.7, "Each policy's action for each belief", narrow_extra_height)


def _triangle(axes: Axes, record: Mapping[str, Any], season: str) -> None:
    """The action at each belief over three states, placed by the chances of the two worse ones."""
    _, alert, alarm = belief_triangle().T
    colours = [
        _ACTION_COLOURS[action % len(_ACTION_COLOURS)] for action in record["actions"][season]
    ]
    corners = 0.023 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    squares = [centre + corners for centre in np.column_stack((alert, alarm))]
    axes.add_collection(PolyCollection(squares, facecolors=colours, edgecolors="none"))
    axes.autoscale_view()
    axes.set(xticks=[0, 0.5, 1], yticks=[0, 0.5, 1], aspect="equal")


def _seasons(results: Results, policies: list[str], record: Mapping[str, Any]) -> Picture:
    log = results.events
    work = log[(log["event"] == "start") & (log["task"] == "preventive")]
    work = work[work["component"] == record["component"]]
    weeks = np.arange(1, 53)

    def draw(figure: Figure) -> None:
        weather, jobs = figure.subplots(2, sharex=True, height_ratios=(1, 2))
        weather.bar(
            weeks, record["blocked_chance"], 1, color=FAINT, edgecolor="#9aa5b1", linewidth=0.4
        )
        weather.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        weather.set(ylabel="Blocked", ylim=(0, max(*record["blocked_chance"], 0.05) * 1.05))
        lines = []
        colours = policy_colours(results.ranked)
        for policy in policies:
            day = work.loc[work["policy"] == policy, "time"].dt.day_of_year.to_numpy(int) - 1
            # The year's odd day or two would swell the last week.
            counts = np.bincount(day // 7, minlength=53)[:52] / results.years
            lines += jobs.plot(weeks, counts, color=colours[policy])
        jobs.set(xlabel="Week of the year", ylabel="Jobs a week", xlim=(0.5, 52.5), ylim=(0, None))
        legend(figure, lines, policies)

    return picture(draw, 3.8, "Preventive jobs and blocked weather in each week of the year")
