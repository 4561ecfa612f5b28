"""The sections that a power purchase agreement or a discount rate adds."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from windsim.report.elements import Picture, Section, TextTable
from windsim.report.plotting import GREY, MARKERS, is_narrow, legend, picture
from windsim.report.run.figures import colours
from windsim.report.words import interval, labelled, number
from windsim.runs.results import Results


def sections(results: Results) -> Iterator[Section]:
    if rate := results.scenario.market.discount_rate:
        less = ", less the capex" * bool(results.scenario.capex)
        yield Section(
            "Net present value",
            f"Net profit discounted to the start at {rate:.2%} a year{less}, in "
            f"{results.scenario.currency} over the whole run. The ranking above is not discounted.",
            table=_present_values(results),
        )
    if len(results.contract_years):
        yield Section(
            "The contract, year by year",
            "Delivered energy against each contract year's target, in the first replication. A "
            "part year owes its share by time. The table covers all replications.",
            [_deliveries(results)],
            _shortfalls(results),
        )


def _present_values(results: Results) -> TextTable:
    rows, has_lcoe = [], "lcoe" in results.replications
    for policy in results.ranked:
        gain = results.estimate(policy, "npv", minus=results.baseline)
        against = [number(gain.mean, signed=True), interval(gain, signed=True)]
        value = number(results.estimate(policy, "npv").mean, digits=4)
        name = labelled(policy, results.yardsticks)
        rows.append([name, value, *(["baseline", ""] if policy == results.baseline else against)])
        rows[-1] += [f"{results.estimate(policy, 'lcoe').mean:,.2f}"] if has_lcoe else []
    header = ["Policy", "Net present value", "Gain on the baseline", "95% interval"]
    return TextTable([*header, *["LCOE, per MWh"] * has_lcoe], rows)


def _shortfalls(results: Results) -> TextTable:
    rows = []
    for policy in results.ranked:
        years = results.contract_years[results.contract_years["policy"] == policy]
        over = (years["delivered_mwh"] - years["target_mwh"]).to_numpy(float)
        each_year = results.years * results.scenario.replications
        shortfall, excess = (number(side.clip(0).sum() / each_year) for side in (-over, over))
        rows.append(
            [labelled(policy, results.yardsticks), f"{(over < 0).mean():.0%}", shortfall, excess]
        )
    return TextTable(["Policy", "Years short", "Shortfall, MWh a year", "Excess, MWh a year"], rows)


def _deliveries(results: Results) -> Picture:
    first = results.contract_years[results.contract_years["replication"] == 1]
    starts = list(dict.fromkeys(first["starts"]))
    has_target = bool(first["target_mwh"].all())

    def draw(figure: Figure) -> None:
        axes, handles = figure.subplots(), []
        for policy, colour, marker in zip(results.ranked, colours(results), cycle(MARKERS)):
            years = first[first["policy"] == policy]
            shares = years["delivered_mwh"] / (years["target_mwh"] if has_target else 1)
            handles += axes.plot(range(len(years)), shares, color=colour, marker=marker, ms=4, lw=1)
        handles.append(axes.axhline(1.0 * has_target, color=GREY, linestyle="--"))
        ticks = np.arange(0, len(starts), len(starts) // (4 if is_narrow(figure) else 10) + 1)
        axes.set_xticks(ticks, [starts[tick][:4] for tick in ticks])
        axes.set(xlabel="Contract year beginning in", ylabel="Delivered" if has_target else "MWh")
        if has_target:
            axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        legend(
            figure, handles, [*(labelled(p, results.yardsticks) for p in results.ranked), "Target"]
        )

    return picture(draw, 3.2, "Delivered energy against the target, year by year")
