"""The page of `windsim run`: puts the sections together, and saves the results' folder."""

import os
from collections.abc import Iterator
from pathlib import Path

from windsim.errors import counted
from windsim.loading.python_values import with_given_tables
from windsim.report import words
from windsim.report.elements import Section
from windsim.report.html import fill
from windsim.report.run import (
    components,
    decision_regions,
    farm,
    figures,
    money,
    real_options,
    schedules,
    signals,
    tables,
    uncertainty,
    vessels,
    years,
)
from windsim.report.run.inputs import inputs
from windsim.report.run.monitor_worth import monitor_hint, monitor_verdict
from windsim.report.run.timeline import TurbineTimeline
from windsim.report.run.verdict import verdict
from windsim.report.run.workbook import workbook
from windsim.runs.results import Results
from windsim.runs.storage.folder import write_files
from windsim.runs.storage.result_files import REPORT, RESULT_FILES, WORKBOOK, as_files
from windsim.scenario.units import DAYS_PER_YEAR

# By the key under which a policy's `records()` gives their data.
_POLICY_SECTIONS = {
    "beliefs": decision_regions.sections,
    "schedule": schedules.sections,
    "options": real_options.sections,
}


def save(
    results: Results,
    folder: str | os.PathLike[str],
    *,
    report: bool = True,
    with_workbook: bool = False,
) -> None:
    """Writes a run's folder. It replaces an earlier run's files, and refuses to replace others."""
    texts = as_files(results)
    files: dict[str, str | bytes] = dict(texts)
    if report:
        files[REPORT] = render(results, texts["scenario.yaml"])
    if with_workbook:
        files[WORKBOOK] = workbook(results)
    write_files(Path(folder), with_given_tables(files), RESULT_FILES)


def render(results: Results, scenario_yaml: str) -> str:
    scenario = results.scenario
    return fill(
        "run.html",
        results.provenance["windsim"],
        title=scenario.name,
        scenario=scenario,
        scope=words.scope(scenario),
        verdict=verdict(results),
        standings=tables.ranking_rows(results),
        descriptions=tables.descriptions(results),
        monitors=monitor_verdict(results),
        monitor_hint=monitor_hint(results),
        ranking=figures.ranking(results) if len(results.ranked) > 1 else None,
        leader=words.labelled(results.ranked[0], results.yardsticks),
        key_figures=farm.key_figures(results),
        money_basis=farm.money_basis(results),
        has_uncertain_inputs=bool(len(results.draws)),
        sections=sections(results),
        inputs=inputs(scenario, results.yardsticks),
        scenario_yaml=scenario_yaml,
        provenance=results.provenance,
    )


def sections(results: Results) -> list[Section]:
    return [
        *uncertainty.sections(results),
        *farm.sections(results),
        *years.sections(results),
        *money.sections(results),
        _costs(results),
        _downtime(results),
        *components.sections(results),
        *vessels.sections(results),
        *_over_time(results),
        _life_left(results),
        *_policy_sections(results),
        *signals.sections(results),
    ]


def _costs(results: Results) -> Section:
    unit, per_year = f"{results.scenario.currency} a year", 1 / results.years
    kinds = _nonzero_metrics(results, words.COST_NAMES)
    known = {m: name for m, name in words.COST_NAMES.items() if m in results.replications}
    lost = {"lost_revenue": "Lost revenue"}
    return Section(
        "Cost by kind",
        f"In {unit}. Lost revenue is what the farm would have earned with no downtime. "
        "It is not part of the O&M cost, but the best policy has the least of the two together.",
        [figures.breakdown(results, known | lost, per_year, unit)],
        tables.means(results, kinds | {"om_cost": "O&M cost"} | lost, per_year),
    )


def _downtime(results: Results) -> Section:
    turbines = sum(site.count for site in results.scenario.sites.values())
    unit, per_turbine_year = "days per turbine-year", 1 / results.years / turbines
    causes = _nonzero_metrics(results, words.CAUSE_NAMES)
    return Section(
        "Downtime by cause",
        f"In {unit}. A stormy night counts as off shift.",
        [figures.breakdown(results, words.CAUSE_NAMES, per_turbine_year, unit)],
        tables.means(results, causes | {"downtime_days": "Total"}, per_turbine_year),
    )


def _over_time(results: Results) -> list[Section]:
    timeline = TurbineTimeline(results, [results.ranked[0], results.baseline])
    turbines = counted(timeline.turbines, "turbine")
    length = counted(round(timeline.days / DAYS_PER_YEAR, 2), "year")
    counts = {"failures": "Failures", "preventive_jobs": "Preventive jobs", "visits": "Visits"}
    counts |= _nonzero_metrics(results, {"services": "Services", "inspections": "Inspections"})
    counts |= _nonzero_metrics(results, {"alarms": "Alarms", "false_alarms": "False alarms"})
    return [
        Section(
            "Availability by month",
            "The share of time that turbines could produce, over all years and replications.",
            [figures.availability(results)],
        ),
        Section(
            "One replication",
            f"The first replication at {timeline.site}: {turbines} over {length}. "
            "The table has the whole farm's yearly means over all replications.",
            [timeline.picture()],
            tables.means(results, counts, 1 / results.years, one_unit=False),
        ),
    ]


def _life_left(results: Results) -> Section:
    return Section(
        "Life left in the fleet",
        "A policy can look cheap by running the fleet down. This is the parts' true remaining life "
        "when the run ends, and its worth at the cost of replacing them. It is not in net profit.",
        [figures.life_left(results)],
        tables.life_left(results),
    )


def _policy_sections(results: Results) -> Iterator[Section]:
    """The sections that show how particular policies decide, drawn from what those recorded."""
    for kind, sections_of in _POLICY_SECTIONS.items():
        records = {
            policy: results.records[policy][kind]
            for policy in results.ranked
            if kind in results.records.get(policy, {}) and policy not in results.yardsticks
        }
        if records:
            yield from sections_of(results, records)


def _nonzero_metrics(results: Results, names: dict[str, str]) -> dict[str, str]:
    """Those of the named metrics that are not zero in every run. Older results lack some."""
    table = results.replications
    return {key: name for key, name in names.items() if key in table and table[key].any()}
