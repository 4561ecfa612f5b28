"""Commands that search over many runs, and that read what runs stored."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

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
def sweep(
    scenario: ScenarioName,
    vary: Annotated[
        list[str],
        Option(
            metavar="KEY.PATH=A,B,C", help="A scenario key and its values. Repeat it for a grid."
        ),
    ],
    policy: Policies = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Replications of each policy at each point.")
    ] = None,
    seed: Seed = None,
    settings: Settings = None,
    state: StateFile = None,
    precision: Precision = None,
    max_replications: MaxReplications = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[Path | None, out_option("reports/<scenario>_sweep")] = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Run a scenario over a grid of values, and show where the answer changes."""
    from windsim.cli import running, searching
    from windsim.cli.output import Options

    options = Options.parse(out, as_json, no_report, jobs, scheduler, precision, max_replications)
    changes = running.overrides(settings, replications=replications, seed=seed, state=state)
    searching.sweep(scenario, changes, vary, policy, options)


@app.command()
def tune(
    scenario: ScenarioName,
    policy: Annotated[
        str | None,
        Option(metavar="NAME", help="The policy to tune: its name in the scenario, or a type."),
    ] = None,
    ranges: Annotated[
        list[str] | None,
        Option(
            "--range",
            metavar="NAME=LOW..HIGH[:log]",
            help="Search a parameter over this range, or over the choices A,B,C. One value holds "
            "it fixed. Repeatable. `windsim list` shows the usual ranges.",
        ),
    ] = None,
    budget: Annotated[
        int | None,
        Option(
            metavar="N",
            help="The most replications for the search, over all candidates. Default: four times "
            "--replications, and at least 60.",
        ),
    ] = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Fresh replications, which judge the winner.")
    ] = None,
    seed: Seed = None,
    settings: Settings = None,
    state: StateFile = None,
    precision: Precision = None,
    max_replications: MaxReplications = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[Path | None, out_option("reports/<scenario>_tune_<policy>")] = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Search a policy's parameters, and write the best as a preset."""
    from windsim.cli import running, searching
    from windsim.cli.output import Options

    options = Options.parse(out, as_json, no_report, jobs, scheduler, precision, max_replications)
    changes = running.overrides(settings, replications=replications, seed=seed, state=state)
    searching.tune(scenario, running.load(scenario, changes), policy, ranges or [], budget, options)


@app.command()
def compare(
    runs: Annotated[
        list[Path], Argument(metavar="DIR DIR...", help="Stored runs. The first is the reference.")
    ],
    out: Annotated[Path | None, out_option("reports/comparison")] = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Put stored runs side by side, with the inputs that differ."""
    from windsim.cli import searching
    from windsim.cli.output import Options

    searching.compare(runs, Options.parse(out, as_json, no_report))


@app.command()
def report(
    folder: Annotated[
        Path, Argument(metavar="DIR", help="What run, sweep, tune, compare or suite wrote.")
    ],
    out: Annotated[Path | None, out_option("beside the results")] = None,
) -> None:
    """Rebuild report.html from stored results alone."""
    from windsim.cli import searching

    searching.report(folder, out)
