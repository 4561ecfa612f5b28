"""What all results but a run's have in common: a summary, tables, and a folder."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Self

import pandas as pd

from windsim._version import __version__
from windsim.agent.tunable import written
from windsim.inputs.text import file_error, read_text
from windsim.runs.storage.formats import SUMMARY, check_format, csv_text, read_csv, read_json
from windsim.scenario import limits

FORMAT = 1


@dataclass(frozen=True, eq=False)
class StudyResult:
    kind: ClassVar[str]
    table_names: ClassVar[tuple[str, ...]]
    text_names: ClassVar[tuple[str, ...]] = ()

    summary: dict[str, Any] = field(repr=False)
    """What `summary.json` holds."""
    _tables: Mapping[str, pd.DataFrame] = field(repr=False)
    _texts: Mapping[str, str] = field(default_factory=dict, repr=False)

    @classmethod
    def of(
        cls,
        summary: Mapping[str, Any],
        tables: Mapping[str, pd.DataFrame],
        texts: Mapping[str, str] | None = None,
    ) -> Self:
        """From its parts. The summary gains its format, its kind and the tables' lengths."""
        head = {"format": FORMAT, "kind": cls.kind, "windsim": __version__}
        rows = {name: len(table) for name, table in tables.items()}
        whole = json.loads(json.dumps({**head, **summary, "rows": rows}, allow_nan=False))
        return cls(whole, tables, texts or {})

    @classmethod
    def file_names(cls) -> tuple[str, ...]:
        return (*cls.table_names, *cls.text_names, SUMMARY)

    def files(self) -> dict[str, str]:
        """The text of each file that `save` writes, but for the page."""
        tables = {name: csv_text(table) for name, table in self._tables.items()}
        return {**tables, **self._texts, SUMMARY: self.as_json()}

    def as_json(self) -> str:
        return json.dumps(self.summary, indent=2) + "\n"

    def text(self, name: str) -> str:
        return self._texts[name]

    @classmethod
    def read(cls, folder: Path, summary: dict[str, Any]) -> Self:
        """From a folder, and its `summary.json` once that has been read."""
        check_format(folder / SUMMARY, summary.get("format"), FORMAT)
        tables = {name: read_csv(folder / name) for name in cls.table_names}
        for name, table in tables.items():
            if len(table) != summary["rows"][name]:
                raise file_error(folder / name, "this file is damaged: rows are missing")
        texts = {name: read_text(folder / name, limits.SCENARIO_BYTES) for name in cls.text_names}
        return cls(summary, tables, texts)


def cell(value: Any) -> Any:
    """A scenario's value in a table: a number as it is, and anything else as it is written."""
    return value if type(value) in (int, float) else written(value)


def read_summary(folder: Path) -> dict[str, Any]:
    if not folder.is_dir():
        raise file_error(folder, "this is not a folder; give the folder that --out named")
    if not (folder / SUMMARY).is_file():
        raise file_error(folder, f"there are no finished results here, as {SUMMARY} is missing")
    return read_json(folder / SUMMARY)


def is_cumulative(metric: str) -> bool:
    """Whether a metric adds up over a run, and so can be read per year."""
    return not (
        metric.endswith("availability") or metric.startswith("life_left") or metric == "npv"
    )
