"""The farm at a glance: the key figures, and each site's turbine, power curve and capacity."""

import re
from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from windsim.report.elements import Picture, Section, TextTable
from windsim.report.plotting import COLOURS, legend, picture
from windsim.report.words import number
from windsim.runs.results import Results
from windsim.scenario.power_curve import CurveFile


class KeyFigure(NamedTuple):
    """One of the figures at the top of the page."""

    value: str
    name: str
    remark: str = ""


def key_figures(results: Results) -> list[KeyFigure]:
    """Those of the leading policy. Results of the first release have fewer."""
    leader, currency = results.ranked[0], results.scenario.currency
    means = {metric: own["mean"] for metric, own in results.summary["policies"][leader].items()}
    years = results.summary.get("percentiles", {}).get(leader)
    bad_year = f"P90: {number(years['net_profit']['p90'])}" if years else ""
    by_energy = f"{means['energy_availability']:.1%} by energy"
    figures = [
        KeyFigure(
            number(means["net_profit"] / results.years), f"Net profit, {currency} a year", bad_year
        ),
        KeyFigure(f"{means['time_availability']:.1%}", "Availability by time", by_energy),
    ]
    if "opex_per_kw_year" in means:
        bad_year = f"P90: {years['opex_per_kw_year']['p90']:,.1f}" if years else ""
        opex = f"{means['opex_per_kw_year']:,.1f}"
        gross = f"{means['gross_capacity_factor']:.1%} gross"
        figures.insert(1, KeyFigure(opex, f"OpEx, {currency} a kW-year", bad_year))
        figures.append(KeyFigure(f"{means['capacity_factor']:.1%}", "Net capacity factor", gross))
    if "lcoe" in means:
        figures.append(KeyFigure(f"{means['lcoe']:,.1f}", f"LCOE, {currency} a MWh"))
    return figures


def money_basis(results: Results) -> str:
    if rate := results.scenario.market.cost_inflation:
        return f"Money is nominal: costs change by {rate:+.1%} a year."
    return "Costs are in constant prices, with no inflation."


def sections(results: Results) -> Iterator[Section]:
    if "sites" not in results.provenance:
        return
    rows = []
    for name, site in results.provenance["sites"].items():
        turbine = results.scenario.turbines[site["turbine"]]
        curve = (
            turbine.power_curve.file
            if isinstance(turbine.power_curve, CurveFile)
            else turbine.power_curve
        )
        rows.append(
            [
                name,
                f"{site['count']:,} × {site['turbine']}",
                re.split(r"[/\\]", curve)[-1] if isinstance(curve, str) else "In the scenario",
                f"{site['capacity_mw'] / site['count']:,.3g}",
                f"{site['capacity_mw']:,.4g}",
                f"{site['mean_wind']:.1f}",
            ]
        )
    header = ["Site", "Turbines", "Power curve", "Each, MW", "Capacity, MW", "Mean hub wind, m/s"]
    yield Section(
        "The farm",
        "Capacity is at the top of the power curve. Wakes and electrical losses are left out.",
        [_curves(results)],
        TextTable(header, rows),
    )


def _curves(results: Results) -> Picture:
    curves = {site["turbine"]: site["power_kw"] for site in results.provenance["sites"].values()}

    def draw(figure: Figure) -> None:
        axes, lines = figure.subplots(), []
        for power, colour in zip(curves.values(), cycle(COLOURS)):
            lines += axes.plot(np.arange(len(power)) / 2, np.array(power) / 1000, color=colour)
        axes.set(xlabel="Wind at the hub, m/s", ylabel="Power, MW", xlim=(0, 30), ylim=(0, None))
        axes.grid(axis="y")
        legend(figure, lines, list(curves))

    return picture(draw, 2.3, "Each type of turbine's power curve", 0.2)
