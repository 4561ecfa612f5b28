"""`windsim state`: a simulated fleet, in the form that `--state` reads."""

from typing import Annotated

from typer import Option

from windsim.cli.options import (
    ScenarioName,
    Settings,
    overrides,
)
from windsim.cli.simulation import load
from windsim.streams import print_csv, stdout_to_stderr


def print_state(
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
    from windsim.runs.storage.formats import csv_text
    from windsim.study.simulated_state import simulated_state

    loaded = load(scenario, overrides(settings), [policy] if policy else None)
    with stdout_to_stderr():
        table = simulated_state(loaded, day)
    print_csv(csv_text(table))
