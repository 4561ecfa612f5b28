"""Commands for a real fleet's state."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from windsim.cli.commands.options import ScenarioName, Settings

app = typer.Typer()


@app.command()
def plan(
    scenario: ScenarioName,
    state: Annotated[
        Path | None, Option(metavar="FILE", help="Today's fleet. Default: the scenario's `state`.")
    ] = None,
    policy: Annotated[
        list[str] | None, Option(metavar="NAME", help="Ask only this policy. Repeatable.")
    ] = None,
    settings: Settings = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Where to write orders.csv. Default: reports/<scenario>-plan."),
    ] = None,
    as_csv: Annotated[bool, Option("--csv", help="Print the orders alone, as CSV.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print the orders alone, as JSON.")] = False,
) -> None:
    """Print the next work orders for a real fleet."""
    from windsim.cli import planning
    from windsim.cli.output import default_folder

    if as_csv and as_json:
        raise typer.BadParameter("give --csv or --json, not both")
    loaded = planning.load(scenario, state, settings or [], policy)
    folder = out or default_folder(scenario, "-plan")
    planning.plan(loaded, folder, as_csv=as_csv, as_json=as_json)


@app.command("state")
def write_state(
    scenario: ScenarioName,
    day: Annotated[
        float, Option(min=0, max=1e7, metavar="N", help="Take the first decision from this day on.")
    ] = 0,
    policy: Annotated[
        str | None, Option(metavar="NAME", help="The policy to follow. Default: the last.")
    ] = None,
    settings: Settings = None,
) -> None:
    """Print a simulated fleet's state as CSV: a form for your own."""
    from windsim.cli import planning, running

    loaded = running.load(scenario, running.overrides(settings), [policy] if policy else None)
    planning.show_state(loaded, day)
