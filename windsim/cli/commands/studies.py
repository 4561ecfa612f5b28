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

    options = Options.parse(out, as_json, no_report, jobs, scheduler, precision, max_replications)
    changes = running.overrides(settings, replications=replications, seed=seed, state=state)
    running.run(scenario, running.load(scenario, changes, policy), options)
