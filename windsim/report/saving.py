"""The page of any kind of result: saved with it, rebuilt from its folder, or as figures."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from windsim.errors import nearest, shown
from windsim.inputs.decoding import read_text
from windsim.inputs.files import MEGABYTE, file_error
from windsim.loading.python_values import with_given_tables
from windsim.report.compare import page as compare_page
from windsim.report.elements import Section, StudyPage
from windsim.report.fit import page as fit_page
from windsim.report.fit.models import Fit, report_of
from windsim.report.html import fill
from windsim.report.plan import page as plan_page
from windsim.report.plan.files import PAGE as PLAN_PAGE
from windsim.report.plan.files import plan_files
from windsim.report.run import page as run_page
from windsim.report.run.figures import ranking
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
from windsim.study.plan.fleet_plan import FleetPlan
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
    results: Results | StudyResult | Fit | FleetPlan,
    folder: str | os.PathLike[str],
    *,
    report: bool = True,
) -> None:
    """Writes a result into a folder, as its command would: tables, `summary.json` and a page.

    It replaces the files of an earlier result there, and refuses to replace any others.

    Args:
        results: From `run`, `sweep`, `tune`, `compare`, `fit`, `plan` or `load_results`.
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
    elif isinstance(results, Fit):
        fit_page.save(report_of(results), Path(folder))
    elif isinstance(results, FleetPlan):
        write_files(Path(folder), plan_files(results, with_page=report), outdated=[PLAN_PAGE])
    else:
        files = results.files() | ({REPORT: _render(results)} if report else {})
        write_files(Path(folder), with_given_tables(files), RESULT_FILES)


def figures(results: Results | StudyResult | Fit | FleetPlan) -> dict[str, Figure]:
    """The figures of a result's page, as matplotlib objects to show, change or save.

    Args:
        results: Anything that `save` takes.

    Returns:
        Each by the title of its section. A section's second is `"Title (2)"`.

    Example:
        import windsim

        scenario = windsim.load_scenario("starter", {"duration": "2 years"})
        figures = windsim.figures(windsim.run(scenario, replications=2))
        figures["Cost by kind"].savefig("costs.png")
    """
    return {
        section.title + f" ({number})" * (number > 1): picture.figure()
        for section in _sections(results)
        for number, picture in enumerate(section.pictures, 1)
    }


def _sections(results: Results | StudyResult | Fit | FleetPlan) -> list[Section]:
    if isinstance(results, Results):
        gains = [ranking(results)] if len(results.ranked) > 1 else []
        return [Section("Ranking", "", gains), *run_page.sections(results)]
    if isinstance(results, Fit):
        return [Section("Fit", "", [report_of(results).picture]), *report_of(results).sections]
    page = plan_page.page if isinstance(results, FleetPlan) else _PAGES[type(results)]
    return page(results).sections  # type: ignore[arg-type]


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
