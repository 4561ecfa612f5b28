"""The offshore sections: what vessels did and cost, and what turbines waited for in each month."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from windsim.report import words
from windsim.report.elements import Picture, Section, TextTable
from windsim.report.plotting import COLOURS, legend, month_names, picture, shortened
from windsim.report.words import labelled
from windsim.runs.results import Results


def sections(results: Results) -> Iterator[Section]:
    if not len(results.vessels):
        return
    yield Section(
        "Vessels and charters",
        f"Yearly means for all vessels of each kind. Costs are in {results.scenario.currency}. "
        "Use is the share of their time on hire that they spent at sea.",
        table=_use(results),
    )
    yield Section(
        "Waiting by cause and month",
        "The share of all turbine time that was lost to each cause.",
        [_waiting(results, list(dict.fromkeys((results.ranked[0], results.baseline))))],
    )


def _use(results: Results) -> TextTable:
    totals = results.vessels.groupby(["policy", "vessel"], sort=False).mean() / results.years
    rows = []
    for policy in results.ranked:
        mark = ", yardstick" * (policy in results.yardsticks)
        for vessel, year in totals.xs(policy).iterrows():
            counts = (year[key] for key in ("charters", "hired_days", "trips", "at_sea_days"))
            costs = (year[key] for key in ("mobilisation_cost", "day_rate_cost"))
            use = f"{year['at_sea_days'] / year['hired_days']:.0%}" if year["hired_days"] else "–"
            name = f"{vessel} ({policy}{mark})" if len(results.ranked) > 1 else str(vessel)
            rows.append([name, *map(words.number, counts), use, *map(words.number, costs)])
    count_headings = ["Charters", "Days on hire", "Trips", "Days at sea"]
    return TextTable(["Vessel", *count_headings, "Use", "Mobilisation", "Day rates"], rows)


def _waiting(results: Results, policies: list[str]) -> Picture:
    columns = [
        f"down_{key.removeprefix('downtime_').removesuffix('_days')}" for key in words.CAUSE_NAMES
    ]

    def draw(figure: Figure) -> None:
        panels = figure.subplots(len(policies), sharex=True, sharey=True, squeeze=False)[:, 0]
        bars = {}
        for axes, policy in zip(panels, policies, strict=True):
            months = results.monthly[results.monthly["policy"] == policy]
            shares = 100 * np.nan_to_num(months[columns].to_numpy(float))
            for n, name in enumerate(words.CAUSE_NAMES.values()):
                if shares[:, n].any():
                    below = shares[:, :n].sum(axis=1)
                    bars[name] = axes.bar(range(12), shares[:, n], 0.75, below, color=COLOURS[n])
            axes.set(
                title=shortened(labelled(policy, results.yardsticks), figure), ylabel="Time down, %"
            )
            axes.grid(axis="y")
        panels[-1].set_xticks(range(12), month_names(figure))
        legend(figure, list(bars.values()), list(bars))

    return picture(draw, 1 + 2.2 * len(policies), "Downtime by cause in each month", 0.6)
