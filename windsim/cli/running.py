"""`windsim run`."""

import re
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from pathlib import Path

from windsim.cli import screen
from windsim.report import words
from windsim.scenario.loader import find_scenario, parse_settings
from windsim.study.folder import check_writable
from windsim.study.loading import Study, load_study
from windsim.study.results import Results
from windsim.study.runner import run_study, select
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


def run(study: Study, folder: Path, jobs: int, *, as_json: bool, report: bool) -> None:
    from windsim.report.page import REPORT, save

    check_writable(folder, (*FILES, REPORT) if report else FILES)
    with screen.progress_bar() as progress:
        results = run_study(study, jobs, progress)
    screen.warn(results.provenance["notes"][len(study.notes) :])
    save(results, folder, report=report)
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
    verdict = words.verdict(results)
    screen.say(verdict.answer, bold=True)
    for detail in verdict.details:
        screen.say(detail)
