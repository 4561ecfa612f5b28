"""The run year by year: a usual year and a bad one."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from windsim.report.elements import Picture, Section, TextTable
from windsim.report.plotting import legend, picture, policy_colours
from windsim.report.words import labelled, number
from windsim.runs.bad_years import percentiles, whole_years
from windsim.runs.results import Results


def sections(results: Results) -> Iterator[Section]:
    if not results.summary.get("percentiles"):
        return
    years = whole_years(results.yearly)
    count = len(years) // len(results.ranked)
    yield Section(
        "Usual and bad years",
        "P50 is the median year. P90 is the value that nine years in ten do better than: a low "
        "profit or availability, and a high cost. The table pools every whole year of every "
        f"replication, {count:,} in all. The chart takes each year over the replications.",
        [_through_the_years(results, years)] if years["year"].max() > 1 else [],
        _table(results),
    )


def _table(results: Results) -> TextTable:
    by_policy = results.summary["percentiles"]
    top = max(abs(own["net_profit"]["p50"]) for own in by_policy.values())
    rows = [
        [
            labelled(policy, results.yardsticks),
            *(number(v, like=top, digits=4) for v in by_policy[policy]["net_profit"].values()),
            *(f"{value:,.1f}" for value in by_policy[policy]["opex_per_kw_year"].values()),
            *(f"{value:.2%}" for value in by_policy[policy]["time_availability"].values()),
        ]
        for policy in results.ranked
    ]
    names = ("Net profit", "OpEx a kW", "Availability")
    return TextTable(["Policy", *(f"{n}, {p}" for n in names for p in ("P50", "P90"))], rows)


def _through_the_years(results: Results, years: pd.DataFrame) -> Picture:
    policies = list(dict.fromkeys((results.ranked[0], results.baseline)))
    colours = policy_colours(results.ranked)

    def draw(figure: Figure) -> None:
        availability, cost = figure.subplots(2, sharex=True)
        lines, labels = [], []
        for policy in policies:
            own, name = years[years["policy"] == policy], labelled(policy, results.yardsticks)
            _lines(cost, own, "opex_per_kw_year", colours[policy])
            lines += _lines(availability, own, "time_availability", colours[policy])
            labels += [f"P50 {name}", f"P90 {name}"]
        availability.yaxis.set_major_formatter(PercentFormatter(1))
        availability.set_ylabel("Time availability")
        cost.set(xlabel="Year of the run", ylabel=f"OpEx, {results.scenario.currency} a kW")
        cost.set_ylim(bottom=0)
        cost.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        legend(figure, lines, labels)

    return picture(draw, 4.6, "Availability and OpEx in each year, at P50 and P90")


def _lines(axes: Axes, years: pd.DataFrame, metric: str, colour: str) -> list[object]:
    by_year = {year: rows.to_numpy(float) for year, rows in years.groupby("year")[metric]}
    usual, bad = np.array([percentiles(values, metric) for values in by_year.values()]).T
    at = np.array(list(by_year), dtype=float)
    axes.fill_between(at, usual, bad, color=colour, alpha=0.12, linewidth=0)
    axes.grid(axis="y")
    return [*axes.plot(at, usual, color=colour), *axes.plot(at, bad, "--", color=colour, lw=1)]
