"""`windsim import`: a scenario from another tool's files."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from windsim.cli import screen

app = typer.Typer(help="Turn another tool's files into a scenario.", no_args_is_help=True)


@app.command()
def wombat(
    library: Annotated[
        str,
        Argument(
            metavar="LIBRARY",
            help="The library's folder, or a name such as DINWOODIE if WOMBAT is installed.",
        ),
    ],
    configuration: Annotated[
        str, Argument(metavar="CONFIG", help="A configuration in its project/config, such as base.")
    ],
    out: Annotated[Path, Option("--out", metavar="DIR", help="The folder to write into.")],
    price: Annotated[
        float | None,
        Option("--price", metavar="P", help="For a MWh. Default: 80, as in WOMBAT."),
    ] = None,
) -> None:
    """Turn a WOMBAT library (versions 0.9 to 0.13) into a scenario."""
    from windsim.wombat.importer import SCENARIO, import_library

    for heading, notes in import_library(library, configuration, out, price).by_heading().items():
        screen.say(heading, bold=True)
        for note in notes:
            screen.say(f"- {note}")
        screen.say()
    print(f"Wrote {out / SCENARIO}, which repeats these notes.")
    print(f"Run it with: windsim run {out / SCENARIO}")
