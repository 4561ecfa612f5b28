"""The page of a log's fit: rates by group, a Pareto chart, and each turbine's timeline."""

from typing import Any

from windsim.errors import counted
from windsim.fitting.logs.block import log_block
from windsim.fitting.logs.categories import EventKind
from windsim.fitting.logs.evidence import Finding
from windsim.fitting.logs.fit import GroupFit, LogFit
from windsim.fitting.logs.times import written
from windsim.report.elements import Section, TextTable
from windsim.report.fit import log_figures
from windsim.report.fit.summary import FitReport, FitSource
from windsim.report.words import listed, number
from windsim.scenario.units import DAYS_PER_YEAR

_MOST_ROWS = 40
_TAKEN_AS = {
    EventKind.FAILURE: "a failure",
    EventKind.PLANNED: "planned work",
    EventKind.EXTERNAL: "an outside cause, no outage",
    EventKind.RUNNING: "running, no outage",
    EventKind.UNKNOWN: "not counted",
}
_WEAR = {1: "wear-out", -1: "clusters", 0: "none shown"}
_TREND = {1: "rising", -1: "falling", 0: "none shown"}


def log_report(fit: LogFit) -> FitReport:
    log, (since, until) = fit.log, map(written, fit.log.window)
    measure = "downtime" if log.has_ends else "failures"
    caption = "Each stop marks the strip of time that it falls in, however short it is."
    return FitReport(
        "log",
        FitSource(log.source, log.notes),
        _finding(fit),
        f"{counted(len(log.units), 'turbine')} from {since} to {until}: "
        f"{number(fit.unit_years)} turbine-years.",
        {"rate_per_year": fit.rate},
        _keys(fit),
        [_groups_table(fit), _categories_table(fit)],
        log_block(fit),
        log_figures.pareto(fit),
        f"The groups by their share of the {measure}, with the running total.",
        [Section("Each turbine's timeline", caption, [log_figures.timeline(fit)])],
        "turbine",
    )


def _finding(fit: LogFit) -> str:
    rate, (name, worst) = fit.rate, next(iter(fit.groups.items()))
    said = (
        f"{counted(fit.events, 'failure')}: {number(rate.value)} a turbine-year (95% interval "
        f"{number(rate.low)} to {number(rate.high)}), about {number(DAYS_PER_YEAR / rate.value)} "
        "days apart."
    )
    if fit.availability is not None:
        said += f" Availability by time is {fit.availability:.2%}"
        said += f", with {fit.planned.hours:,.0f} h of planned work." if fit.planned.hours else "."
    if fit.restarts.events:
        said += f" There were also {counted(fit.restarts.events, 'automatic restart')}."
    if len(fit.groups) > 1 and worst.downtime_hours:
        share = worst.downtime_hours / sum(g.downtime_hours for g in fit.groups.values())
        said += f" {name} causes {share:.0%} of the failures' downtime."
    worn = [name for name, group in fit.groups.items() if group.wear.sign > 0][:5]
    return said + (
        f" The log shows wear-out in {listed(worn)}." if worn else " It shows no wear-out."
    )


def _keys(fit: LogFit) -> dict[str, Any]:
    log = fit.log
    return {
        "since": written(log.window[0]),
        "until": written(log.window[1]),
        "units": len(log.units),
        "unit_years": fit.unit_years,
        "events": fit.events,
        "time_availability": fit.availability,
        "groups": {name: _group_keys(g, has_ends=log.has_ends) for name, g in fit.groups.items()},
        "carried_over_hours": fit.carried_over_hours,
        "automatic_restarts": fit.restarts._asdict(),
        "planned": fit.planned._asdict(),
        "external": fit.totals(EventKind.EXTERNAL)._asdict(),
        "categories": [
            {"name": name, "taken_as": kind.name.lower(), "rows": rows}
            for name, kind, rows in fit.rows_by_category()
        ],
    }


def _group_keys(group: GroupFit, *, has_ends: bool) -> dict[str, Any]:
    return {
        "events": group.events,
        "rate_per_year": group.rate.value,
        "rate_interval": {"low": group.rate.low, "high": group.rate.high},
        "downtime_hours": group.downtime_hours if has_ends else None,
        "mean_downtime_hours": group.downtime_hours / group.events if has_ends else None,
        "wears_out": group.wear.sign > 0,
        "shape": group.weibull and group.weibull.shape.value,
        "shape_p_value": group.wear.p_value,
        "trend": _TREND[group.trend.sign] if group.trend.sign else None,
        "trend_p_value": group.trend.p_value,
    }


def _groups_table(fit: LogFit) -> TextTable:
    def said(finding: Finding, words: dict[int, str]) -> str:
        return "not tested" if finding.p_value is None else words[finding.sign]

    downtimes = 2 * fit.log.has_ends
    rows = [
        [
            name,
            f"{group.events:,}",
            number(group.rate.value),
            f"{number(group.rate.low)} to {number(group.rate.high)}",
            *[number(group.downtime_hours / group.events), number(group.downtime_hours)][
                :downtimes
            ],
            said(group.wear, _WEAR),
            said(group.trend, _TREND),
        ]
        for name, group in list(fit.groups.items())[:_MOST_ROWS]
    ]
    downtime = ["Mean downtime, h", "All, h"] * fit.log.has_ends
    header = ["Group", "Failures", "A turbine-year", "95% interval", *downtime, "Ageing", "Trend"]
    return _with_count_of_rest(TextTable(header, rows), len(fit.groups))


def _categories_table(fit: LogFit) -> TextTable:
    found = fit.rows_by_category()
    rows = [[name, f"{count:,}", _TAKEN_AS[kind]] for name, kind, count in found[:_MOST_ROWS]]
    return _with_count_of_rest(TextTable(["Category", "Rows", "Taken as"], rows), len(found))


def _with_count_of_rest(table: TextTable, total: int) -> TextTable:
    if total > len(table.rows):
        table.rows.append(
            [f"{total - len(table.rows):,} more in fit.json", *[""] * (len(table.header) - 1)]
        )
    return table
