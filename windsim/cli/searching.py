"""`windsim tune`, `sweep`, `suite`, `compare` and `report`."""

import re
import sys
from collections.abc import Callable, Collection, Mapping
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import TypeVar

from windsim.cli import running, screen
from windsim.cli.output import Options, default_folder, show
from windsim.errors import InputError, InputProblem
from windsim.inputs.text import file_error
from windsim.loading.load import LoadedScenario
from windsim.report.compare import page as compare_page
from windsim.report.saving import rebuild, save
from windsim.report.suite import page as suite_page
from windsim.report.sweep import page as sweep_page
from windsim.report.tune import page as tune_page
from windsim.runs.runner import ReplicationRunner
from windsim.runs.storage.result_files import REPORT
from windsim.runs.storage.study_result import StudyResult
from windsim.scenario.loader import assemble
from windsim.study.compare import comparison
from windsim.study.suite.suite_runner import Suite, SuiteRunner
from windsim.study.sweep.grid import parse_vary
from windsim.study.sweep.sweeper import Sweep, Sweeper
from windsim.study.tune.space import parse_ranges
from windsim.study.tune.tuner import PRESET, Tuner, Tuning

_Found = TypeVar("_Found", bound=StudyResult)


def tune(
    source: str,
    loaded: LoadedScenario,
    policy: str | None,
    ranges: list[str],
    budget: int | None,
    options: Options,
) -> None:
    with redirect_stdout(sys.stderr):
        tuner = Tuner(loaded, policy, parse_ranges(ranges), budget)
    name = re.sub(r"[^\w\-]+", "_", tuner.policy.name)[:40]
    folder = options.folder(default_folder(source, f"_tune_{name}"), Tuning.file_names())
    found = _run_and_save(lambda runner: tuner.run(runner, options.precision), folder, options)
    with_preset = partial(_show_tuning, preset=folder / PRESET)
    _answer(found, with_preset, folder, options, said=loaded.notes)


def sweep(
    source: str,
    changes: Mapping[str, object],
    vary: list[str],
    policies: list[str] | None,
    options: Options,
) -> None:
    problems: list[InputProblem] = []
    base = assemble(source, changes, problems)
    if problems:
        raise InputError(*problems)
    # Loading runs the user's policy files, which may print.
    with redirect_stdout(sys.stderr):
        sweeper = Sweeper(base, parse_vary(vary), policies)
    screen.warn(sweeper.notes)
    folder = options.folder(default_folder(source, "_sweep"), Sweep.file_names())
    found = _run_and_save(lambda runner: sweeper.run(runner, options.precision), folder, options)
    _answer(found, _show_sweep, folder, options, said=sweeper.notes)


def suite(
    worlds: list[str],
    drawn: int,
    guests: list[str],
    keys: Mapping[str, object],
    budget: int | None,
    options: Options,
) -> None:
    with redirect_stdout(sys.stderr):
        judge = SuiteRunner(worlds, drawn, guests, keys, budget)
    folder = options.folder(Path("reports", "suite"), Suite.file_names())
    screen.warn(f"Tuning for {name} comes first, and takes some minutes." for name in judge.untuned)
    _answer(_run_and_save(judge.run, folder, options), _show_suite, folder, options)


def compare(runs: list[Path], options: Options) -> None:
    found = comparison.compare(*runs)
    folder = options.out or Path("reports", "comparison")
    if folder.resolve() in [run.resolve() for run in runs]:
        raise file_error(folder, "this holds one of the runs; give the comparison its own --out")
    save(found, folder, report=options.report)
    _answer(found, _show_comparison, folder, options)


def report(folder: Path, out: Path | None) -> None:
    rebuild(folder, out or folder)
    screen.say(f"Report: {(out or folder) / REPORT}")


def _run_and_save(
    run: Callable[[ReplicationRunner], _Found], folder: Path, options: Options
) -> _Found:
    with running.open_runner(folder, options) as runner:
        found = run(runner)
        save(found, folder, report=options.report)
    return found


def _answer(
    found: _Found,
    in_words: Callable[[_Found], None],
    folder: Path,
    options: Options,
    said: Collection[str] = (),
) -> None:
    """`said` are the notes that were shown before the work began."""
    screen.warn(note for note in found.summary["notes"] if note not in said)
    if options.as_json:
        print(found.as_json(), end="")
    else:
        in_words(found)
        options.say_where(folder)


def _show_tuning(found: Tuning, preset: Path) -> None:
    tables = [tune_page.values(found), tune_page.judged(found)]
    show(tune_page.title(found), tune_page.scope(found), tables, tune_page.verdict(found))
    screen.say(f"Preset: {preset}")


def _show_sweep(found: Sweep) -> None:
    scope = f"{sweep_page.scope(found)}\nMoney is in {found.summary['currency']} a year."
    show(sweep_page.title(found), scope, [sweep_page.points(found)], sweep_page.verdict(found))


def _show_suite(found: Suite) -> None:
    names = found.summary["overall"]["challengers"]
    tables = [suite_page.shares(found), *(suite_page.challenge(found, name) for name in names)]
    scope = f"{suite_page.scope(found)}\nLeads are in {suite_page.money(found)}."
    show(suite_page.TITLE, scope, tables, suite_page.verdict(found))


def _show_comparison(found: comparison.Comparison) -> None:
    inputs = compare_page.inputs(found)
    tables = [
        *[inputs] * bool(inputs.rows),
        compare_page.standings(found),
        compare_page.changes(found),
    ]
    scope = f"{compare_page.scope(found)}\nMoney is in {found.summary['currency']} a year."
    scope += "" if inputs.rows else " No input differs."
    show(compare_page.title(found), scope, tables, compare_page.verdict(found))
