"""What a fit has to say, and its page and files."""

import base64
import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from windsim.fitting.blocks import ScenarioSnippet
from windsim.fitting.estimate import FittedValue
from windsim.fitting.records import Records
from windsim.report.html import fill
from windsim.report.section import Picture, Table
from windsim.runs.storage.folder import write_files

PAGE = "fit.html"
_FILES = (PAGE, "fit.svg", "fit.json")
_FORMAT = 1


@dataclass(frozen=True)
class FitReport:
    """`estimates` have intervals; `figures` are the other keys of the JSON, and come first."""

    model: str
    records: Records
    scope: str
    estimates: dict[str, FittedValue]
    figures: dict[str, Any]
    tables: list[Table]
    block: ScenarioSnippet
    picture: Picture
    caption: str

    @property
    def title(self) -> str:
        return f"{self.model.capitalize()} fit of {self.records.table.path.name}"

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(self.records.table.notes + self.records.notes))

    @property
    def needs(self) -> list[str]:
        return [f"The block needs {need}." for need in self.block.needs]

    def as_json(self) -> str:
        unit = self.records.unit
        intervals = {k: {"low": e.low, "high": e.high} for k, e in self.estimates.items()}
        whole = {
            "format": _FORMAT,
            "model": self.model,
            **{key: estimate.value for key, estimate in self.estimates.items()},
            **self.figures,
            "intervals": intervals | self.figures.get("intervals", {}),
            "time_unit_days": None if unit is None else float(unit),
            "block": self.block.text if self.block.loads else None,
            "needs": self.block.needs,
            "notes": self.notes,
        }
        return json.dumps(_finite(whole), indent=2, allow_nan=False) + "\n"


def save(report: FitReport, folder: Path) -> None:
    page = fill(PAGE, fit=report, title=report.title)
    figure = base64.b64decode(report.picture.wide.partition(",")[2]).decode()
    write_files(folder, dict(zip(_FILES, (page, figure, report.as_json()), strict=True)))


def _finite(value: Any) -> Any:
    """JSON has no infinity, so an open end is null."""
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
