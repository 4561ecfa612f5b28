"""`windsim run`."""

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from windsim.cli import screen
from windsim.cli.commands.options import cores
from windsim.report import words
from windsim.scenario.loader import find_scenario, parse_settings
from windsim.study.folder import check_writable
from windsim.study.lab import Lab
from windsim.study.loading import Study, load_study
from windsim.study.precision import Precision
from windsim.study.results import Results
from windsim.study.runner import select
from windsim.study.store import FILES, summary_json


def load(
    source: str, settings: list[str], options: Mapping[str, object], policies: list[str] | None
) -> Study:
    given = {key: value for key, value in options.items() if value is not None}
    # Loading runs the user's policy files, which may print.
    with redirect_stdout(sys.stderr):
        study = select(load_study(source, parse_settings(settings) | given), policies)
    screen.warn(study.notes)
    return study


def default_folder(source: str) -> Path:
    """Named for the scenario's file, or for its folder if the file is just `scenario.yaml`."""
    path = find_scenario(source)
    name = path.parent.name if path.stem == "scenario" else path.stem
    return Path("reports", re.sub(r"^\.*$", "scenario", name))


def precision(asked: str | None, cap: int | None) -> Precision | None:
    """What `--precision` and `--max-replications` ask for."""
    return Precision.parse(asked, cap)


@contextmanager
def open_lab(folder: Path, jobs: int | None, scheduler: str | None) -> Iterator[Lab]:
    """A command's lab, from its `--out`, `--jobs` and `--scheduler`, with a progress bar.

    Write the folder's files inside the block, and print the answer after it.
    """
    if jobs and scheduler is not None:
        screen.warn(["--jobs has no effect with --scheduler: the cluster's workers do the work."])
    with (
        screen.progress_bar() as progress,
        Lab(
            jobs=jobs or cores(),
            scheduler=scheduler,
            folder=folder,
            progress=progress,
            say=lambda sentence: screen.warn([sentence]),
        ) as lab,
    ):
        yield lab


def run(
    study: Study,
    folder: Path,
    jobs: int | None,
    scheduler: str | None,
    precision: Precision | None,
    *,
    as_json: bool,
    report: bool,
) -> None:
    from windsim.report.page import save
    from windsim.study.store import REPORT

    check_writable(folder, (*FILES, REPORT) if report else FILES)
    with open_lab(folder, jobs, scheduler) as lab:
        (results,) = lab.run([study], precision)
        save(results, folder, report=report)
    screen.warn(note for note in results.provenance["notes"] if note not in study.notes)
    if as_json:
        print(summary_json(results), end="")
        return
    show_ranking(results)
    screen.say(f"Report: {folder / REPORT}" if report else f"Results: {folder}")


def show_ranking(results: Results) -> None:
    scenario = results.scenario
    screen.say(f"{scenario.name}: {words.scope(scenario)}", bold=True)
    screen.say(f"Money is in {scenario.currency}; money and failures are per year.")
    header = ("Policy", "Net profit", "Gain", "95% interval", "O&M/MWh", "Avail.", "Failures")
    rows = [
        (s.policy, s.profit, s.gain, s.gain_interval, s.cost_per_mwh, s.availability, s.failures)
        for s in words.standings(results)
    ]
    screen.table(header, rows, right=range(1, len(header)))
    if (asked := results.provenance.get("precision")) and asked["reached"]:
        screen.say(f"The precision of ±{asked['within']} was reached.")
    verdict = words.verdict(results)
    screen.say(verdict.answer, bold=True)
    for detail in verdict.details:
        screen.say(detail)
