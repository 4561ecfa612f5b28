"""Commands that start, check and describe scenarios."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from windsim.cli.commands.options import Jobs, ScenarioName, Settings, cores

app = typer.Typer()


@app.command()
def check(scenario: ScenarioName, settings: Settings = None) -> None:
    """Find every fault and likely slip in a scenario, without simulating."""
    from windsim.cli import checking, running

    checking.summarise(running.load(scenario, running.overrides(settings)))


@app.command()
def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder to write into.")],
    source: Annotated[
        str, Option("--from", metavar="NAME", help="The bundled scenario to start from.")
    ] = "starter",
) -> None:
    """Write a scenario and a policy class to start from."""
    from windsim.study.starter import write_starter

    scenario, policy = write_starter(folder, source)
    print(f"Wrote {scenario} and {policy}.\nRun them with: windsim run {scenario}")


@app.command("list")
def list_bundled() -> None:
    """List the bundled scenarios, policy types and presets."""
    from windsim.cli import listing

    listing.show_all()


@app.command()
def schema() -> None:
    """Print the JSON Schema of a scenario, for editors."""
    from windsim.cli import listing

    listing.show_schema()


@app.command()
def validate(
    cases: Annotated[
        list[str] | None, Argument(metavar="[CASE]...", help="Which papers. Default: all.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of all luck.")] = 1,
    jobs: Jobs = None,
    as_json: Annotated[bool, Option("--json", help="Print the figures as JSON.")] = False,
) -> None:
    """Recompute the published cases beside the published figures."""
    from windsim.cli import validating

    if not validating.validate(cases or [], seed, jobs or cores(), as_json=as_json):
        raise typer.Exit(1)
