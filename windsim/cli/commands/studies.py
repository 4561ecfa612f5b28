"""`windsim run`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from windsim.cli.commands.options import (
    Jobs,
    Json,
    MaxReplications,
    NoReport,
    Policies,
    Precision,
    ScenarioName,
    Scheduler,
    Seed,
    Settings,
    StateFile,
    out_option,
)

app = typer.Typer()


@app.command()
def run(
    scenario: ScenarioName,
    policy: Policies = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Replications of each policy.")
    ] = None,
    seed: Seed = None,
    settings: Settings = None,
    state: StateFile = None,
    precision: Precision = None,
    max_replications: MaxReplications = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[Path | None, out_option("reports/<scenario>")] = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Run every policy, rank them, and write a report."""
    from windsim.cli import running
    from windsim.cli.output import Options

    target = running.precision(precision, max_replications)
    options = Options(out, as_json, not no_report, jobs, scheduler, target)
    keys = {"replications": replications, "seed": seed, "state": state and str(state)}
    study = running.load(scenario, settings or [], keys, policy)
    running.run(scenario, study, options)
