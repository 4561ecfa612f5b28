"""Commands that simulate, and that read what a simulation stored."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from windsim.cli.commands.options import (
    Jobs,
    MaxReplications,
    Precision,
    ScenarioName,
    Scheduler,
    Settings,
    StateFile,
)

app = typer.Typer()


@app.command()
def run(
    scenario: ScenarioName,
    policy: Annotated[
        list[str] | None, Option(metavar="NAME", help="Run only this policy. Repeatable.")
    ] = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Replications of each policy.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The seed of all luck.")] = None,
    settings: Settings = None,
    state: StateFile = None,
    precision: Precision = None,
    max_replications: MaxReplications = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to write. Default: reports/<scenario>.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the summary alone, as JSON.")] = False,
    no_report: Annotated[bool, Option("--no-report", help="Do not write report.html.")] = False,
) -> None:
    """Run every policy, rank them, and write a report."""
    from windsim.cli import running

    target = running.precision(precision, max_replications)
    options = {"replications": replications, "seed": seed, "state": state and str(state)}
    study = running.load(scenario, settings or [], options, policy)
    folder = out or running.default_folder(scenario)
    running.run(study, folder, jobs, scheduler, target, as_json=as_json, report=not no_report)
