"""`windsim run`: every policy of a scenario, ranked."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from windsim.cli import screen
from windsim.cli.options import (
    Jobs,
    Json,
    MaxReplications,
    NoReport,
    Policies,
    PrecisionTarget,
    ScenarioName,
    Scheduler,
    Seed,
    Settings,
    StateFile,
    Xlsx,
    out_option,
    overrides,
)
from windsim.cli.output import CommandOutput, default_folder
from windsim.cli.simulation import load, open_runner

if TYPE_CHECKING:
    from windsim.runs.results import Results


def run(
    scenario: ScenarioName,
    policy: Policies = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Replications of each policy.")
    ] = None,
    seed: Seed = None,
    settings: Settings = None,
    state: StateFile = None,
    precision: PrecisionTarget = None,
    max_replications: MaxReplications = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[Path | None, out_option("reports/<scenario>")] = None,
    as_json: Json = False,
    no_report: NoReport = False,
    xlsx: Xlsx = False,
) -> None:
    """Run every policy, rank them, and write a report."""
    from windsim.runs.precision import Precision
    from windsim.runs.storage.result_files import FILES, WORKBOOK, summary_json

    target = Precision.parse(precision, max_replications)
    changes = overrides(settings, replications=replications, seed=seed, state=state)
    loaded = load(scenario, changes, policy)

    # Only now, so that an error in the scenario does not wait for matplotlib.
    from windsim.report.run.page import save

    output = CommandOutput(out or default_folder(scenario), as_json, with_report=not no_report)
    output.check_writable((*FILES, *[WORKBOOK] * xlsx))
    with open_runner(output.folder, jobs, scheduler) as runner:
        (results,) = runner.run([loaded], target)
        save(results, output.folder, report=output.with_report, with_workbook=xlsx)
    screen.warn(results.provenance["notes"], already_shown=loaded.notes)
    output.print_answer(summary_json(results), partial(_show, results))


def _show(results: "Results") -> None:
    from windsim.report import words
    from windsim.report.elements import TextTable
    from windsim.report.run import uncertainty
    from windsim.report.run.tables import descriptions, ranking_rows
    from windsim.report.run.verdict import verdict

    scenario = results.scenario
    scope = f"Money is in {scenario.currency}; money, OpEx and failures are per year."
    if (asked := results.provenance.get("precision")) and asked["reached"]:
        scope += f"\nThe precision of ±{asked['within']} was reached."
    header = ["Policy", "Net profit", "Gain", "95% interval", "OpEx/kW", "Avail.", "Failures"]
    rows = [
        [s.policy, s.profit, s.gain, s.gain_interval, s.opex, s.availability, s.failures]
        for s in ranking_rows(results)
    ]
    tables = [TextTable(header, rows), *filter(None, [uncertainty.table(results)])]
    title = f"{scenario.name}: {words.scope(scenario)}"
    legend = [f"{names}: {line}" for names, line in descriptions(results).items()]
    screen.answer(title, scope, tables, verdict(results), legend)
    _show_monitor_worth(results)


def _show_monitor_worth(results: "Results") -> None:
    from windsim.report.run.monitor_worth import monitor_hint, monitor_verdict

    if verdict := monitor_verdict(results):
        screen.say()
        screen.conclude(verdict)
    elif hint := monitor_hint(results):
        screen.say(hint)
