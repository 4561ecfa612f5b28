"""`windsim compare`: stored results, side by side."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from windsim.cli import screen
from windsim.cli.options import (
    Json,
    NoReport,
    out_option,
)
from windsim.cli.output import CommandOutput

if TYPE_CHECKING:
    from windsim.study.compare.comparison import Comparison


def compare(
    runs: Annotated[
        list[Path], Argument(metavar="DIR DIR...", help="Stored runs. The first is the reference.")
    ],
    out: Annotated[Path | None, out_option("reports/comparison")] = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Put stored runs side by side, with the inputs that differ."""
    from windsim.inputs.files import file_error
    from windsim.report.saving import save
    from windsim.study.compare.comparison import compare as compare_runs

    comparison = compare_runs(*runs)
    folder = out or Path("reports", "comparison")
    if folder.resolve() in [run.resolve() for run in runs]:
        raise file_error(folder, "this holds one of the runs; give the comparison its own --out")
    output = CommandOutput(folder, as_json, with_report=not no_report)
    save(comparison, folder, report=output.with_report)
    screen.warn(comparison.summary["notes"])
    output.print_answer(comparison.as_json(), partial(_show, comparison))


def _show(comparison: "Comparison") -> None:
    from windsim.report.compare import page

    inputs = page.inputs(comparison)
    tables = [page.standings(comparison), page.changes(comparison)]
    scope = f"{page.scope(comparison)}\nMoney is in {comparison.summary['currency']} a year."
    if inputs.rows:
        tables.insert(0, inputs)
    else:
        scope += " No input differs."
    screen.answer(page.title(comparison), scope, tables, page.verdict(comparison))
