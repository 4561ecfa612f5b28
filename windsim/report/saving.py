"""Saves any kind of result with its page, and rebuilds the page of a stored one."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from windsim.errors import nearest, shown
from windsim.inputs.text import MEGABYTE, file_error, read_text
from windsim.report.compare import page as compare_page
from windsim.report.html import fill
from windsim.report.run import page
from windsim.report.section import Page
from windsim.report.suite import page as suite_page
from windsim.report.sweep import page as sweep_page
from windsim.report.tune import page as tune_page
from windsim.runs.results import Results
from windsim.runs.storage.folder import write_files
from windsim.runs.storage.formats import SUMMARY
from windsim.runs.storage.result_files import REPORT, RESULT_FILES, load_results
from windsim.runs.storage.study_result import StudyResult, read_summary
from windsim.study.compare.comparison import Comparison
from windsim.study.suite.suite_runner import Suite
from windsim.study.sweep.sweeper import Sweep
from windsim.study.tune.tuner import Tuning

_PAGES: dict[type[StudyResult], Callable[[Any], Page]] = {
    Tuning: tune_page.page,
    Sweep: sweep_page.page,
    Comparison: compare_page.page,
    Suite: suite_page.page,
}


def save(
    results: Results | StudyResult, folder: str | os.PathLike[str], *, report: bool = True
) -> None:
    """Writes what `run`, `sweep`, `tune` or `compare` gave into a folder, with its page.

    It replaces the files of an earlier result, and refuses to replace others.
    """
    if isinstance(results, Results):
        page.save(results, folder, report=report)
    else:
        files = results.files() | ({REPORT: _render(results)} if report else {})
        write_files(Path(folder), files, RESULT_FILES)


def rebuild(folder: Path, out: Path) -> None:
    """Writes the page of the results in `folder` into `out`. It reads nothing else."""
    summary = read_summary(folder)
    kinds, kind = {findings.kind: findings for findings in _PAGES}, summary.get("kind", "run")
    if kind not in ("run", *kinds):
        cause = f"unknown kind of result {shown(kind)}; {nearest(kind, ['run', *kinds])}"
        raise file_error(folder / SUMMARY, cause)
    try:
        if kind == "run":
            results = load_results(folder)
            html = page.render(results, read_text(folder / "scenario.yaml", 50 * MEGABYTE))
        else:
            html = _render(kinds[kind].read(folder, summary))
    except (KeyError, IndexError, TypeError) as error:
        raise file_error(folder, f"the results here are damaged: {error!r}") from None
    write_files(out, {REPORT: html})


def _render(findings: StudyResult) -> str:
    summary, parts = findings.summary, _PAGES[type(findings)](findings)
    return fill(
        "findings.html", summary["windsim"], title=parts.title, page=parts, notes=summary["notes"]
    )
