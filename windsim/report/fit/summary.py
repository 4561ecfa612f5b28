"""A fit's results in the form that its page, its JSON and the terminal share."""

import json
import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from windsim.fitting.blocks import ScenarioSnippet
from windsim.fitting.estimate import FittedValue
from windsim.fitting.records import Records
from windsim.inputs.files import short_label
from windsim.report.elements import Picture, Section, TextTable

_FORMAT = 1


class FitSource(NamedTuple):
    """The records that were fitted: their name, the notes on them, and their unit of time."""

    name: str
    notes: list[str]
    unit_days: float | None = None

    @classmethod
    def of(cls, records: Records) -> "FitSource":
        unit = None if records.unit is None else float(records.unit)
        return cls(short_label(records.table.path), records.table.notes + records.notes, unit)


@dataclass(frozen=True)
class FitReport:
    """A fitted model, ready to show: its estimates, tables, plot and block for a scenario.

    The JSON has `estimates`, each with an interval, and then `other_keys`.
    """

    model: str
    source: FitSource
    finding: str
    scope: str
    estimates: dict[str, FittedValue]
    other_keys: dict[str, Any]
    tables: list[TextTable]
    block: ScenarioSnippet
    picture: Picture
    caption: str
    sections: list[Section] = field(default_factory=list)
    goes_under: str = "component"

    @property
    def title(self) -> str:
        return f"{self.model.capitalize()} fit of {self.source.name}"

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(self.source.notes))

    @property
    def needs(self) -> list[str]:
        """What the user must add to the block before a scenario can use it."""
        return [f"The block needs {need}." for need in self.block.needs]

    def as_json(self) -> str:
        intervals = {k: {"low": e.low, "high": e.high} for k, e in self.estimates.items()}
        whole = {
            "format": _FORMAT,
            "model": self.model,
            **{key: estimate.value for key, estimate in self.estimates.items()},
            **self.other_keys,
            "intervals": intervals | self.other_keys.get("intervals", {}),
            "time_unit_days": self.source.unit_days,
            "block": self.block.text if self.block.loads else None,
            "uncertain": self.block.uncertain or None,
            "needs": self.block.needs,
            "notes": self.notes,
        }
        return json.dumps(_finite(whole), indent=2, allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    """JSON has no infinity, so an open end is null."""
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
