"""`windsim init`: files for a new user to start from."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder to write into.")],
    source: Annotated[
        str, Option("--from", metavar="NAME", help="The bundled scenario to start from.")
    ] = "first_farm",
) -> None:
    """Write a scenario and a policy class to start from."""
    from windsim.study.starter import write_starter

    scenario, policy = write_starter(folder, source)
    print(f"Wrote {scenario} and {policy}.\nRun them with: windsim run {scenario}")
