"""A run's results as one Excel workbook, with the unit and the period in each heading."""

import io
import math
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import pandas as pd
import xlsxwriter

from windsim.agent.tunable import written
from windsim.report.run.verdict import verdict
from windsim.report.words import CAUSE_NAMES, COST_NAMES, labelled
from windsim.runs.bad_years import MORE_IS_BETTER, percentiles, whole_years
from windsim.runs.results import Results
from windsim.runs.storage.study_result import is_cumulative
from windsim.study.compare.pairing import leaves

_MONEY = {
    "net_profit": "Net profit",
    "gain": "Gain on the baseline",
    "gain_low": "Gain, low end of its 95% interval",
    "gain_high": "Gain, high end of its 95% interval",
    "revenue": "Revenue",
    "lost_revenue": "Lost revenue",
    "om_cost": "O&M cost",
    "cost": "Cost",
    **{metric: f"Cost: {name.lower()}" for metric, name in COST_NAMES.items()},
}
_OTHERS = {
    "opex_per_kw_year": "OpEx ({currency} per kW-year)",
    "npv": "NPV ({currency}, whole run)",
    "lcoe": "LCOE ({currency} per MWh)",
    "time_availability": "Availability (% of time)",
    "energy_availability": "Availability (% of energy)",
    "capacity_factor": "Net capacity factor (%)",
    "gross_capacity_factor": "Gross capacity factor (%)",
    "chance_best": "Chance of being best (%)",
    "energy_mwh": "Energy (MWh per year)",
    "failures": "Failures (per year)",
    "corrective_jobs": "Repairs (per year)",
    "preventive_jobs": "Preventive jobs (per year)",
    "services": "Services (per year)",
    "inspections": "Inspections (per year)",
    "visits": "Visits (per year)",
    "downtime_days": "Downtime (turbine-days per year)",
    **{m: f"Downtime: {n.lower()} (turbine-days per year)" for m, n in CAUSE_NAMES.items()},
    "time_to_repair": "Mean time to repair (days)",
    "on_time": "Services on time (%)",
}
_LONGEST_CELL = 32_767


def workbook(results: Results) -> bytes:
    """Results of the first release have no years and no components."""
    sheets = {"Ranking": _ranking(results), "Years": _years(results)}
    sheets |= {"Components": _components(results), "Inputs": _inputs(results)}
    found = verdict(results)
    sheets["Notes"] = pd.DataFrame(
        {"Note": [found.answer, *found.details, *results.provenance["notes"]]}
    )
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # or equal results would differ
        for name, table in sheets.items():
            if len(table):
                _write(book, name, table)
    return data.getvalue()


def _ranking(results: Results) -> pd.DataFrame:
    means = results.ranking().astype(float)
    means[[name for name in means.columns if is_cumulative(name)]] /= results.years
    if chances := results.summary.get("chance_best"):
        means["chance_best"] = pd.Series(chances)
    return _headed(results, means.reset_index(), {"policy": "Policy"})


def _years(results: Results) -> pd.DataFrame:
    if not len(years := whole_years(results.yearly)):
        return pd.DataFrame()
    groups = years.drop(columns="replication").groupby(["policy", "year"], sort=False)
    table = _headed(
        results, groups.mean().reset_index(), {"policy": "Policy", "year": "Year of the run"}
    )
    for metric in MORE_IS_BETTER:
        pairs = [percentiles(own.to_numpy(float), metric) for _, own in groups[metric]]
        for n, name in enumerate(("P50", "P90")):
            table[f"{name}: {_headings(results)[metric]}"] = [pair[n] for pair in pairs]
    return table


def _components(results: Results) -> pd.DataFrame:
    if not len(table := results.components.copy()):
        return table
    table[table.select_dtypes("number").columns] /= results.years
    table["time_to_repair"] = table["repair_days"] / table["repairs_finished"]
    table["on_time"] = table["services_on_time"] / table["services_due"]
    return _headed(results, table, {"policy": "Policy", "site": "Site", "component": "Component"})


def _inputs(results: Results) -> pd.DataFrame:
    rows = [
        (key, written(value) if isinstance(value, list | bool) else value)
        for key, value in leaves(results.scenario.as_document().data, "")
    ]
    return pd.DataFrame(rows, columns=["Key", "Value, as the scenario gives it"], dtype=object)


def _headings(results: Results) -> dict[str, str]:
    currency = results.scenario.currency
    money = {metric: f"{name} ({currency} per year)" for metric, name in _MONEY.items()}
    return money | {m: text.replace("{currency}", currency) for m, text in _OTHERS.items()}


def _headed(results: Results, table: pd.DataFrame, labels: Mapping[str, str]) -> pd.DataFrame:
    """The columns that have a heading, under it."""
    table = table.assign(
        policy=[labelled(policy, results.yardsticks) for policy in table["policy"]]
    )
    headings = {**labels, **_headings(results)}
    return table[[column for column in headings if column in table]].rename(columns=headings)


def _write(book: Any, name: str, table: pd.DataFrame) -> None:
    """Text is written as text, so that no name can become a formula or a link."""
    sheet, top = (
        book.add_worksheet(name),
        book.add_format({"bold": True, "text_wrap": True, "valign": "top"}),
    )
    for n, (heading, cells) in enumerate(table.items()):
        sheet.write_string(0, n, str(heading), top)
        style = book.add_format({"num_format": _number_format(str(heading), cells)})
        texts = [len(cell) for cell in cells if isinstance(cell, str)]
        sheet.set_column(n, n, min(max(16, *texts, 0) + 2, 110))
        for row, cell in enumerate(cells.tolist(), 1):
            if isinstance(cell, str):
                sheet.write_string(row, n, cell[:_LONGEST_CELL])
            elif math.isfinite(cell):
                sheet.write_number(row, n, cell, style)
    sheet.set_row(0, 48)
    sheet.freeze_panes(1, 1)


def _number_format(heading: str, cells: "pd.Series[Any]") -> str:
    if cells.dtype != float:
        return "General"
    if "(%" in heading:
        return "0.00%"
    return "#,##0" if cells.abs().max() >= 1000 else "#,##0.00"
