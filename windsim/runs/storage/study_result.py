"""What the results of `tune`, `sweep`, `compare` and `suite` share: a summary, tables and files."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Self

import pandas as pd

from windsim._version import __version__
from windsim.agent.tunable import written
from windsim.inputs.decoding import read_text
from windsim.inputs.files import file_error
from windsim.runs.storage.formats import SUMMARY, check_format, csv_text, read_csv, read_json
from windsim.scenario import limits

FORMAT = 1


@dataclass(frozen=True, eq=False)
class _FolderStorage:
    """Internal: how `windsim.save` and `windsim report` write a study's folder and read it back.

    Scripts should not need these members, but they keep working, since a release had them.
    """

    kind: ClassVar[str]
    """The command that makes it, as `summary.json` names it."""
    table_names: ClassVar[tuple[str, ...]]
    """Its CSV files."""
    text_names: ClassVar[tuple[str, ...]] = ()
    """Its YAML files."""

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
        """Builds a result. The summary gains its format, its kind and the tables' lengths."""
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
        return {**tables, **self._texts, SUMMARY: _json_text(self.summary)}

    @classmethod
    def read(cls, folder: Path, summary: dict[str, Any]) -> Self:
        """Reads a result from a folder, given the contents of its `summary.json`."""
        check_format(folder / SUMMARY, summary.get("format"), FORMAT)
        tables = {name: read_csv(folder / name) for name in cls.table_names}
        for name, table in tables.items():
            if len(table) != summary["rows"][name]:
                raise file_error(folder / name, "this file is damaged: rows are missing")
        texts = {name: read_text(folder / name, limits.SCENARIO_BYTES) for name in cls.text_names}
        return cls(summary, tables, texts)


class StudyResult(_FolderStorage):
    """The result of a study. Each kind has `summary`, `as_json` and `text`, and its own tables."""

    def as_json(self) -> str:
        """The summary as JSON.

        Returns:
            The text of `summary.json`.

        Example:
            import windsim

            scenario = windsim.load_scenario("starter", {"duration": "1 year"})
            sweep = windsim.sweep(scenario, {"market.price": [30, 70]}, replications=2)
            print(sweep.as_json()[:200])
        """
        return _json_text(self.summary)

    def text(self, name: str) -> str:
        """One of the YAML files of the result's folder.

        Args:
            name: `"scenario.yaml"` of a sweep or a tuning, or `"preset.yaml"` of a tuning.

        Returns:
            The file's text.

        Raises:
            KeyError: If this kind of result has no such file.

        Example:
            import windsim

            scenario = windsim.load_scenario("starter", {"duration": "1 year"})
            sweep = windsim.sweep(scenario, {"market.price": [30, 70]}, replications=2)
            print(sweep.text("scenario.yaml"))
        """
        return self._texts[name]


def _json_text(summary: Mapping[str, Any]) -> str:
    return json.dumps(summary, indent=2) + "\n"


def table_cell(value: Any) -> Any:
    """A scenario's value in a table: a number as it is, and anything else as it is written."""
    return value if type(value) in (int, float) else written(value)


def read_summary(folder: Path) -> dict[str, Any]:
    """The contents of a folder's `summary.json`, or an error that says what the folder lacks."""
    if not folder.is_dir():
        raise file_error(folder, "this is not a folder; give the folder that --out named")
    if not (folder / SUMMARY).is_file():
        raise file_error(folder, f"there are no finished results here, as {SUMMARY} is missing")
    return read_json(folder / SUMMARY)


def is_cumulative(metric: str) -> bool:
    """Whether a metric adds up over a run, and so can be read per year."""
    is_ratio = metric.endswith(("availability", "capacity_factor", "per_kw_year", "lcoe"))
    return not (is_ratio or metric.startswith("life_left") or metric == "npv")
