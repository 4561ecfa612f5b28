"""`windsim report`: the page of stored results, written again."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from windsim.cli import screen
from windsim.cli.options import (
    Xlsx,
    out_option,
)


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="What run, or a study, wrote.")],
    out: Annotated[Path | None, out_option("beside the results")] = None,
    xlsx: Xlsx = False,
) -> None:
    """Rebuild report.html from stored results alone."""
    from windsim.report.saving import rebuild
    from windsim.runs.storage.result_files import REPORT, WORKBOOK

    rebuild(folder, out or folder, with_workbook=xlsx)
    if xlsx:
        screen.say(f"Workbook: {(out or folder) / WORKBOOK}")
    screen.say(f"Report: {(out or folder) / REPORT}")
