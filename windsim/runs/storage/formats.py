"""Tables as CSV that is safe to open in a spreadsheet, and reading CSV and JSON back."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from windsim.errors import shown
from windsim.inputs.decoding import read_text
from windsim.inputs.files import MEGABYTE, file_error

SUMMARY = "summary.json"
RESAVED = "Was it saved again by a spreadsheet, or cut short? Restore it, or repeat the run"
TEXT_COLUMNS = (
    *("policy", "event", "site", "component", "task", "detail", "crew", "vessel"),
    *("key", "unit"),
)

# pandas writes a cell at a time, which takes seconds for an event log.
_LONG_TABLE_ROWS = 20_000
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
# A spreadsheet runs a cell that begins with one of these, unless an apostrophe comes first.
_FORMULA = re.compile(r"\s*[=+\-@]|'")


def read_json(path: Path) -> dict[str, Any]:
    text = read_text(path, 500 * MEGABYTE)
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError) as error:
        raise file_error(path, f"this file is damaged: {error}") from None


def check_format(path: Path, found: object, known: int) -> None:
    if found != known:
        raise file_error(path, f"this windsim reads format {known}, not {shown(found)}")


def csv_text(table: pd.DataFrame) -> str:
    """The table as CSV, with an apostrophe before any text that a spreadsheet would run."""
    safe = _map_text(table, lambda text: f"'{text}" if _FORMULA.match(text) else text)
    if len(safe) < _LONG_TABLE_ROWS or len(safe.columns) < 2:
        return safe.to_csv(index=False, lineterminator="\n")
    rows = map(",".join, zip(*(_cells(column) for _, column in safe.items()), strict=True))
    return safe[:0].to_csv(index=False, lineterminator="\n") + "\n".join(rows) + "\n"


def _cells(column: "pd.Series[Any]") -> list[str]:
    """A column's cells as pandas writes them, but with each different value written only once."""
    if column.dtype == object:  # in which 1, 1.0 and True would be taken for one value
        codes, values = np.arange(len(column)), column
    else:
        codes, found = pd.factorize(column, use_na_sentinel=False)
        values = pd.Series(found)
    if values.dtype == np.float64:
        texts = [repr(value) if value == value else "" for value in values.tolist()]
    else:
        texts = [_quoted(str(text)) for text in values.astype(str).where(values.notna(), "")]
    return list(np.array(texts, object)[codes].tolist())


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def read_csv(path: Path) -> pd.DataFrame:
    """The table that `csv_text` wrote, with every number exactly as it was."""
    if not path.is_file():
        raise file_error(path, "this file is missing; copy the whole folder")
    try:
        # Read as text first: a policy may be called NA or 007, and every digit must come back.
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
    except (OSError, ValueError) as error:
        raise file_error(path, f"cannot be read: {error}") from None
    if len(table.columns) == 1:
        raise file_error(path, f"its columns are not parted by commas. {RESAVED}")
    for name in table.columns.difference(list(TEXT_COLUMNS)):
        number = int if table[name].str.fullmatch(r"-?\d+").all() else float
        with suppress(ValueError):
            table[name] = [number(cell or "nan") for cell in table[name]]
    return _map_text(table, lambda text: text.removeprefix("'"))


def _map_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    """The table with `change` applied to every heading and every cell that is text."""

    def changed(cell: Any) -> Any:
        return change(cell) if isinstance(cell, str) else cell

    table = table.copy()
    for name in table.select_dtypes(exclude=["number", "datetime", "bool"]):
        # An event log has a few words in many rows, and nearly always none to change.
        is_text = pd.api.types.is_string_dtype(table[name])
        if not is_text or any(changed(cell) != cell for cell in table[name].dropna().unique()):
            table[name] = table[name].map(changed)
    return table.rename(columns=changed)
