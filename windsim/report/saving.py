"""Saves any kind of result with its page, and rebuilds the page of a stored one."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from windsim.errors import nearest, shown
from windsim.inputs.decoding import read_text
from windsim.inputs.files import MEGABYTE, file_error
from windsim.report.compare import page as compare_page
from windsim.report.elements import StudyPage
from windsim.report.html import fill
from windsim.report.run import page as run_page
from windsim.report.run.workbook import workbook
from windsim.report.sensitivity import page as sensitivity_page
from windsim.report.suite import page as suite_page
from windsim.report.sweep import page as sweep_page
from windsim.report.tune import page as tune_page
from windsim.runs.results import Results
from windsim.runs.storage.folder import write_files
from windsim.runs.storage.formats import SUMMARY
from windsim.runs.storage.result_files import REPORT, RESULT_FILES, WORKBOOK, load_results
from windsim.runs.storage.study_result import StudyResult, read_summary
from windsim.study.compare.comparison import Comparison
from windsim.study.sensitivity.tornado import Sensitivity
from windsim.study.suite.suite_runner import Suite
from windsim.study.sweep.sweeper import Sweep
from windsim.study.tune.tuner import Tuning

_PAGES: dict[type[StudyResult], Callable[[Any], StudyPage]] = {
    Tuning: tune_page.page,
    Sweep: sweep_page.page,
    Comparison: compare_page.page,
    Suite: suite_page.page,
    Sensitivity: sensitivity_page.page,
}


def save(
    results: Results | StudyResult, folder: str | os.PathLike[str], *, report: bool = True
) -> None:
    """Writes a result into a folder, as its command would: tables, `summary.json` and a page.

    It replaces the files of an earlier result there, and refuses to replace any others.

    Args:
        results: What `run`, `sweep`, `tune` or `compare` returned, or `load_results` read.
        folder: Where to write. It is made if it does not exist.
        report: Whether to write `report.html` too, which takes a few seconds.

    Raises:
        InputError: The folder cannot be written, or a file that windsim did not write is
            in the way.

    Example:
        import windsim

        scenario = windsim.load_scenario("starter", {"duration": "1 year"})
        results = windsim.run(scenario, replications=2)
        windsim.save(results, "one_year", report=False)
        print(windsim.load_results("one_year").ranking())
    """
    if isinstance(results, Results):
        run_page.save(results, folder, report=report)
    else:
        files = results.files() | ({REPORT: _render(results)} if report else {})
        write_files(Path(folder), files, RESULT_FILES)


def rebuild(folder: Path, out: Path, *, with_workbook: bool = False) -> None:
    """Writes the page of the results in `folder` into `out`. It reads nothing else."""
    summary = read_summary(folder)
    kinds = {result_type.kind: result_type for result_type in _PAGES}
    kind = summary.get("kind", "run")
    if kind not in ("run", *kinds):
        cause = f"unknown kind of result {shown(kind)}; {nearest(kind, ['run', *kinds])}"
        raise file_error(folder / SUMMARY, cause)
    if with_workbook and kind != "run":
        raise file_error(folder, f"--xlsx is for a run's results, and these are of {shown(kind)}")
    files: dict[str, str | bytes] = {}
    try:
        if kind == "run":
            results = load_results(folder)
            text = read_text(folder / "scenario.yaml", 50 * MEGABYTE)
            files[REPORT] = run_page.render(results, text)
            files |= {WORKBOOK: workbook(results)} if with_workbook else {}
        else:
            files[REPORT] = _render(kinds[kind].read(folder, summary))
    except (KeyError, IndexError, TypeError) as error:
        raise file_error(folder, f"the results here are damaged: {error!r}") from None
    write_files(out, files)


def _render(result: StudyResult) -> str:
    summary, page = result.summary, _PAGES[type(result)](result)
    return fill(
        "study.html", summary["windsim"], title=page.title, page=page, notes=summary["notes"]
    )
