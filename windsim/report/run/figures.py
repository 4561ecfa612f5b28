"""The figures that compare policies."""

from collections.abc import Mapping
from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from windsim.report.elements import Picture
from windsim.report.plotting import (
    COLOURS,
    GREY,
    INK,
    MARKERS,
    bars,
    legend,
    month_names,
    picture,
    policy_colours,
    row_axes,
)
from windsim.report.words import labelled, unit_for
from windsim.runs.results import Results


def ranking(results: Results) -> Picture:
    names, minus = results.ranked, results.baseline
    gains = [
        results.estimate(p, "net_profit", minus=minus).scaled(1 / results.years) for p in names
    ]
    size, suffix = unit_for(max(abs(gain.mean) for gain in gains))

    def draw(figure: Figure) -> None:
        axes = row_axes(figure, _labels(results))
        bars(axes, [gain.scaled(1 / size) for gain in gains], colours(results))
        axes.axvline(0, color=GREY, linewidth=1)
        axes.set_xlabel(f"Gain on the baseline,{suffix} {results.scenario.currency} a year")

    return picture(draw, _height(results), "Each policy's net profit against the baseline", 0)


def breakdown(results: Results, parts: Mapping[str, str], factor: float, unit: str) -> Picture:
    """Stacked bars of the metrics in `parts`, each times `factor`."""
    means = results.ranking()[list(parts)].to_numpy(float) * factor
    size, suffix = unit_for(means.sum(axis=1).max())

    def draw(figure: Figure) -> None:
        axes = row_axes(figure, _labels(results))
        stacks, labels = [], []
        for n, (label, colour) in enumerate(zip(parts.values(), (*COLOURS, INK), strict=False)):
            if means[:, n].any():
                left = means[:, :n].clip(0).sum(axis=1) / size * (means[:, n] > 0)
                stacks.append(
                    axes.barh(range(len(means)), means[:, n] / size, 0.62, left, color=colour)
                )
                labels.append(label)
        axes.set_xlabel(f"{suffix} {unit}".strip())
        legend(figure, stacks, labels)

    return picture(draw, _height(results) + 0.5, f"Stacked bars of {unit}, for each policy")


def availability(results: Results) -> Picture:
    def draw(figure: Figure) -> None:
        axes, lines = figure.subplots(), []
        for policy, colour, marker in zip(results.ranked, colours(results), cycle(MARKERS)):
            rows = results.monthly[results.monthly["policy"] == policy]
            shares = rows["time_availability"]
            lines += axes.plot(rows["month"], shares, color=colour, marker=marker, markersize=4)
        axes.set_xticks(range(1, 13), month_names(figure))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.set_ylim(top=min(axes.get_ylim()[1], 1.001))
        axes.set_ylabel("Time availability")
        axes.grid(axis="y")
        legend(figure, lines, _labels(results))

    height = 3 + 0.06 * len(results.ranked)
    return picture(draw, height, "Each policy's availability in each month", height - 3)


def life_left(results: Results) -> Picture:
    def draw(figure: Figure) -> None:
        axes = row_axes(figure, _labels(results))
        bars(axes, [results.estimate(p, "life_left") for p in results.ranked], colours(results))
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.set_xlim(0, max(axes.get_xlim()[1], 1))
        axes.set_xlabel("Life left, as a share of new")

    return picture(draw, _height(results), "The life that each policy leaves in the fleet", 0)


def colours(results: Results) -> list[str]:
    """Each policy's, in the order of the ranking."""
    by_name = policy_colours(results.ranked)
    return [by_name[policy] for policy in results.ranked]


def _labels(results: Results) -> list[str]:
    return [labelled(policy, results.yardsticks) for policy in results.ranked]


def _height(results: Results) -> float:
    return 0.8 + 0.36 * len(results.ranked)
