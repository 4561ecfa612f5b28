"""`windsim tune`, `sweep`, `suite`, `compare` and `report`."""

import re
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from windsim.cli import running, screen
from windsim.faults import Fault, InputError
from windsim.inputs.text import file_error
from windsim.report import compared, swept, tuned
from windsim.report import suite as suite_page
from windsim.report.studies import rebuild, save
from windsim.report.tables import Table
from windsim.report.words import Verdict
from windsim.scenario.loader import assemble, parse_settings
from windsim.study import comparing
from windsim.study.findings import Findings
from windsim.study.folder import check_writable
from windsim.study.grid import parse_vary
from windsim.study.loading import Study
from windsim.study.precision import Precision
from windsim.study.space import parse_ranges
from windsim.study.store import REPORT
from windsim.study.suite.running import Judge, Suite
from windsim.study.sweeping import Sweep, Sweeper
from windsim.study.tuning import PRESET, Tuner, Tuning


@dataclass(frozen=True)
class Options:
    """Where a study runs, and what it writes."""

    out: Path | None
    as_json: bool
    report: bool
    jobs: int | None = None
    scheduler: str | None = None
    precision: Precision | None = None


def tune(
    source: str,
    study: Study,
    policy: str | None,
    ranges: list[str],
    budget: int | None,
    options: Options,
) -> None:
    with redirect_stdout(sys.stderr):
        tuner = Tuner(study, policy, parse_ranges(ranges), budget)
    name = re.sub(r"[^\w\-]+", "_", tuner.subject.name)[:40]
    folder = _folder(Tuning, options, source, f"tune_{name}")
    with running.open_lab(folder, options.jobs, options.scheduler) as lab:
        tuning = tuner.run(lab, options.precision)
        save(tuning, folder, report=options.report)
    screen.warn(note for note in tuning.summary["notes"] if note not in study.notes)
    if options.as_json:
        print(tuning.as_json(), end="")
        return
    tables = [tuned.values(tuning), tuned.judged(tuning)]
    _show(tuned.title(tuning), tuned.scope(tuning), tables, tuned.verdict(tuning))
    screen.say(f"Preset: {folder / PRESET}")
    _show_folder(folder, options)


def sweep(
    source: str,
    settings: list[str],
    keys: Mapping[str, object],
    vary: list[str],
    policies: list[str] | None,
    options: Options,
) -> None:
    faults: list[Fault] = []
    given = {key: value for key, value in keys.items() if value is not None}
    base = assemble(source, parse_settings(settings) | given, faults)
    if faults:
        raise InputError(*faults)
    # Loading runs the user's policy files, which may print.
    with redirect_stdout(sys.stderr):
        sweeper = Sweeper(base, parse_vary(vary), policies)
    screen.warn(sweeper.notes)
    folder = _folder(Sweep, options, source, "sweep")
    with running.open_lab(folder, options.jobs, options.scheduler) as lab:
        found = sweeper.run(lab, options.precision)
        save(found, folder, report=options.report)
    screen.warn(note for note in found.summary["notes"] if note not in sweeper.notes)
    if options.as_json:
        print(found.as_json(), end="")
        return
    scope = f"{swept.scope(found)}\nMoney is in {found.summary['currency']} a year."
    _show(swept.title(found), scope, [swept.points(found)], swept.verdict(found))
    _show_folder(folder, options)


def suite(
    worlds: list[str],
    drawn: int,
    guests: list[str],
    keys: Mapping[str, object],
    budget: int | None,
    options: Options,
) -> None:
    with redirect_stdout(sys.stderr):
        judge = Judge(worlds, drawn, guests, keys, budget)
    folder = options.out or Path("reports", "suite")
    check_writable(folder, (*Suite.file_names(), *[REPORT] * options.report))
    screen.warn(
        [f"Tuning for {name} comes first, and takes some minutes." for name in judge.untuned]
    )
    with running.open_lab(folder, options.jobs, options.scheduler) as lab:
        found = judge.run(lab)
        save(found, folder, report=options.report)
    screen.warn(found.summary["notes"])
    if options.as_json:
        print(found.as_json(), end="")
        return
    challenges = [
        suite_page.challenge(found, name) for name in found.summary["overall"]["challengers"]
    ]
    tables = [suite_page.shares(found), *challenges]
    _show(suite_page.TITLE, suite_page.scope(found), tables, suite_page.verdict(found))
    _show_folder(folder, options)


def compare(runs: list[Path], options: Options) -> None:
    found = comparing.compare(*runs)
    folder = options.out or Path("reports", "comparison")
    if folder.resolve() in [run.resolve() for run in runs]:
        raise file_error(folder, "this holds one of the runs; give the comparison its own --out")
    save(found, folder, report=options.report)
    screen.warn(found.summary["notes"])
    if options.as_json:
        print(found.as_json(), end="")
        return
    inputs = compared.inputs(found)
    tables = [*[inputs] * bool(inputs.rows), compared.standings(found), compared.changes(found)]
    scope = f"{compared.scope(found)}\nMoney is in {found.summary['currency']} a year."
    scope += "" if inputs.rows else " No input differs."
    _show(compared.title(found), scope, tables, compared.verdict(found))
    _show_folder(folder, options)


def report(folder: Path, out: Path | None) -> None:
    rebuild(folder, out or folder)
    screen.say(f"Report: {(out or folder) / REPORT}")


def _folder(kind: type[Findings], options: Options, source: str, suffix: str) -> Path:
    usual = running.default_folder(source)
    folder = options.out or usual.with_name(f"{usual.name}_{suffix}")
    check_writable(folder, (*kind.file_names(), *[REPORT] * options.report))
    return folder


def _show(title: str, scope: str, tables: list[Table], verdict: Verdict) -> None:
    screen.say(title, bold=True)
    screen.say(scope)
    for table in tables:
        screen.table(table.header, table.rows, range(1, len(table.header)) if table.numeric else ())
    screen.say(verdict.answer, bold=True)
    for detail in verdict.details:
        screen.say(detail)


def _show_folder(folder: Path, options: Options) -> None:
    screen.say(f"Report: {folder / REPORT}" if options.report else f"Results: {folder}")
