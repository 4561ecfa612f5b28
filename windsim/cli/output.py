"""Where a command that simulates writes, and how it prints its answer."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from windsim.cli import screen
from windsim.report.section import Table, Verdict
from windsim.runs.precision import Precision
from windsim.runs.storage.folder import check_writable
from windsim.runs.storage.result_files import REPORT
from windsim.scenario.loader import find_scenario


@dataclass(frozen=True)
class Options:
    """Where a study runs, and what it writes."""

    out: Path | None
    as_json: bool
    report: bool
    jobs: int | None
    scheduler: str | None
    precision: Precision | None

    @classmethod
    def parse(
        cls,
        out: Path | None,
        as_json: bool,
        no_report: bool,
        jobs: int | None = None,
        scheduler: str | None = None,
        precision: str | None = None,
        max_replications: int | None = None,
    ) -> Self:
        """From the flags, as they were typed."""
        target = Precision.parse(precision, max_replications)
        return cls(out, as_json, not no_report, jobs, scheduler, target)

    def folder(self, usual: Path, names: Iterable[str]) -> Path:
        """Refuses, before any work is done, a folder in which these files cannot be written."""
        folder = self.out or usual
        check_writable(folder, (*names, *[REPORT] * self.report))
        return folder

    def say_where(self, folder: Path) -> None:
        screen.say(f"Report: {folder / REPORT}" if self.report else f"Results: {folder}")


def default_folder(source: str, suffix: str = "") -> Path:
    """Named for the scenario's file, or for its folder if the file is just `scenario.yaml`."""
    path = find_scenario(source)
    name = path.parent.name if path.stem == "scenario" else path.stem
    return Path("reports", re.sub(r"^\.*$", "scenario", name) + suffix)


def show(title: str, scope: str, tables: list[Table], verdict: Verdict) -> None:
    screen.say(title, bold=True)
    screen.say(scope)
    for table in tables:
        screen.table(table.header, table.rows, range(1, len(table.header)) if table.numeric else ())
    screen.say(verdict.answer, bold=True)
    for detail in verdict.details:
        screen.say(detail)
