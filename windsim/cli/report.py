"""`windsim report`: the page of stored results, written again."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from windsim.cli import screen
from windsim.cli.options import (
    out_option,
)


def report(
    folder: Annotated[
        Path, Argument(metavar="DIR", help="What run, sweep, tune, compare or suite wrote.")
    ],
    out: Annotated[Path | None, out_option("beside the results")] = None,
) -> None:
    """Rebuild report.html from stored results alone."""
    from windsim.report.saving import rebuild
    from windsim.runs.storage.result_files import REPORT

    rebuild(folder, out or folder)
    screen.say(f"Report: {(out or folder) / REPORT}")
