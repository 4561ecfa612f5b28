"""`windsim suite`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from windsim.cli.commands.options import Jobs, Json, NoReport, Scheduler, Seed

app = typer.Typer()


@app.command()
def suite(
    worlds: Annotated[
        list[str] | None,
        Argument(
            metavar="[WORLD]...", help="Worlds of the suite, or scenarios. Default: the suite."
        ),
    ] = None,
    policy: Annotated[
        list[str] | None,
        Option(metavar="FILE.py:CLASS", help="Add your own class, or a preset's file. Repeatable."),
    ] = None,
    drawn: Annotated[
        int, Option(min=0, max=1000, metavar="N", help="Run this many worlds drawn at random.")
    ] = 0,
    budget: Annotated[
        int | None,
        Option(
            min=8,
            max=10_000,
            metavar="N",
            help="Tune the published policies afresh, with this many replications each, and four "
            "times as many for the best. Worlds with no stored presets get 20.",
        ),
    ] = None,
    replications: Annotated[
        int | None,
        Option(metavar="N", help="Replications in each world. Default: the world's own."),
    ] = None,
    seed: Seed = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write.")] = Path("reports", "suite"),
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Run every policy in every world of the benchmark, and write one page."""
    from windsim.cli import searching
    from windsim.cli.output import Options

    options = Options.parse(out, as_json, no_report, jobs, scheduler)
    keys = {"replications": replications, "seed": seed}
    searching.suite(worlds or [], drawn, policy or [], keys, budget, options)
