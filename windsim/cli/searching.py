"""`windsim tune`, `sweep`, `suite`, `compare` and `report`."""

import re
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from pathlib import Path

from windsim.cli import running, screen
from windsim.cli.output import Options, default_folder, show
from windsim.faults import Fault, InputError
from windsim.inputs.text import file_error
from windsim.report import compared
from windsim.report import suite as suite_page
from windsim.report.saving import rebuild, save
from windsim.report.sweep import swept
from windsim.report.tune import tuned
from windsim.scenario.loader import assemble, parse_settings
from windsim.study.compare import comparing
from windsim.study.loading import Study
from windsim.study.storage.store import REPORT
from windsim.study.suite.running import Judge, Suite
from windsim.study.sweep.grid import parse_vary
from windsim.study.sweep.sweeping import Sweep, Sweeper
from windsim.study.tune.space import parse_ranges
from windsim.study.tune.tuning import PRESET, Tuner, Tuning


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
    folder = options.folder(default_folder(source, f"_tune_{name}"), Tuning.file_names())
    with running.open_lab(folder, options) as lab:
        tuning = tuner.run(lab, options.precision)
        save(tuning, folder, report=options.report)
    screen.warn(note for note in tuning.summary["notes"] if note not in study.notes)
    if options.as_json:
        print(tuning.as_json(), end="")
        return
    tables = [tuned.values(tuning), tuned.judged(tuning)]
    show(tuned.title(tuning), tuned.scope(tuning), tables, tuned.verdict(tuning))
    screen.say(f"Preset: {folder / PRESET}")
    options.say_where(folder)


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
    folder = options.folder(default_folder(source, "_sweep"), Sweep.file_names())
    with running.open_lab(folder, options) as lab:
        found = sweeper.run(lab, options.precision)
        save(found, folder, report=options.report)
    screen.warn(note for note in found.summary["notes"] if note not in sweeper.notes)
    if options.as_json:
        print(found.as_json(), end="")
        return
    scope = f"{swept.scope(found)}\nMoney is in {found.summary['currency']} a year."
    show(swept.title(found), scope, [swept.points(found)], swept.verdict(found))
    options.say_where(folder)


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
    folder = options.folder(Path("reports", "suite"), Suite.file_names())
    screen.warn(
        [f"Tuning for {name} comes first, and takes some minutes." for name in judge.untuned]
    )
    with running.open_lab(folder, options) as lab:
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
    show(suite_page.TITLE, suite_page.scope(found), tables, suite_page.verdict(found))
    options.say_where(folder)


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
    show(compared.title(found), scope, tables, compared.verdict(found))
    options.say_where(folder)


def report(folder: Path, out: Path | None) -> None:
    rebuild(folder, out or folder)
    screen.say(f"Report: {(out or folder) / REPORT}")
