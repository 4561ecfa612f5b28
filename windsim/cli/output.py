"""Where a command writes its results, and in which form it prints them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from windsim.cli import screen


@dataclass(frozen=True)
class CommandOutput:
    """A command's `--out`, `--json` and `--no-report`."""

    folder: Path
    as_json: bool
    with_report: bool

    def check_writable(self, names: Iterable[str]) -> None:
        """Refuses, before any work is done, a folder in which these files cannot be written."""
        from windsim.runs.storage.folder import check_writable
        from windsim.runs.storage.result_files import REPORT

        check_writable(self.folder, (*names, *[REPORT] * self.with_report))

    def print_answer(self, json_text: str, show: Callable[[], None]) -> None:
        """Prints the JSON alone, or else calls `show` and says where the files are."""
        from windsim.runs.storage.result_files import REPORT

        if self.as_json:
            print(json_text, end="")
            return
        show()
        screen.say(
            f"Report: {self.folder / REPORT}" if self.with_report else f"Results: {self.folder}"
        )


def default_folder(source: str, suffix: str = "") -> Path:
    """Named for the scenario's file, or for its folder if the file is just `scenario.yaml`."""
    from windsim.scenario.loader import find_scenario

    path = find_scenario(source)
    name = path.parent.name if path.stem == "scenario" else path.stem
    return Path("reports", re.sub(r"^\.*$", "scenario", name) + suffix)
