"""Reads a column of numbers, whatever its decimal mark, and stops where that cannot be told."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

import numpy as np

from windsim.arrays import Flags, Floats
from windsim.inputs.tables.cells import Words, distinct, letters_of

DecimalMark = Literal[".", ",", ";", ""]
"""A file's decimal mark. `;` is one that is unknown, in a file whose semicolons suggest a comma."""

MISSING = frozenset(
    ("", "na", "n/a", "#n/a", "n.a.", "<na>", "nan", "nat", "null", "none", "missing", "mm", "n/e")
) | {"-", "--", "---", "–", "—", "#nv", "\\n"}
# What providers write for a missing value, where a quantity has no range to tell it by.
MISSING_CODES = (-999, -9999, -99999)
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_COMMA_GROUPS = re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:,\d\d)+,\d{3})(?:\.\d*)?")
_POINT_GROUPS = re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?")
_SPACED_GROUPS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_MONEY = re.compile(r"^([-+]?)[$€£]\s*|\s*[$€£]$")
_PLAIN = np.isin(np.arange(256), list(b"0123456789+-.,eE\0"))


class CellError(Exception):
    """A cell that cannot be read. The table adds its file, line and column."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(row, cause)
        self.row, self.cause = int(row), cause


def is_missing(words: Words) -> Flags:
    kinds, firsts = distinct(words)
    cells = (word.decode(errors="replace").strip().lower() for word in words[firsts].tolist())
    return np.array([cell in MISSING for cell in cells], bool)[kinds]


def decimal_mark(cells: Iterable[str]) -> DecimalMark:
    """The mark that these cells show beyond doubt, if they agree."""
    marks = {_mark_in(cell) for cell in cells if re.fullmatch(r"[-+−]?[\d.,]+", cell)} - {""}
    return marks.pop() if len(marks) == 1 else ""


def _mark_in(cell: str) -> DecimalMark:
    # A mark before exactly three digits may be a decimal mark or a thousands mark.
    if "," in cell and "." in cell:
        return "," if cell.rfind(",") > cell.rfind(".") else "."
    if cell.count(",") == 1 and not _COMMA_GROUPS.fullmatch(cell):
        return ","
    return "." if cell.count(".") == 1 and not _POINT_GROUPS.fullmatch(cell) else ""


def parse_numbers(words: Words, mark: DecimalMark) -> Floats:
    """NaN where a value is missing. `mark` is what the rest of the file suggests."""
    kinds, firsts = distinct(words)
    try:
        values = _parse(words[firsts], mark)
    except CellError as error:
        raise CellError(firsts[error.row], error.cause) from None
    if (endless := np.isinf(values)).any():
        raise CellError(firsts[endless.argmax()], "is not a number")
    return values[kinds]


def _parse(words: Words, mark: DecimalMark) -> Floats:
    if len(words) > 5000 and (values := _parse_plain(words)) is not None:
        return values
    cells = [_bare(word.decode(errors="replace")) for word in words.tolist()]
    mark = _column_mark(cells, mark)
    return np.array([_number(row, cell, mark) for row, cell in enumerate(cells)], np.float64)


def _parse_plain(words: Words) -> Floats | None:
    """At array speed, a column whose one mark is plainly the decimal mark."""
    letters = letters_of(words).copy()
    mark = decimal_mark(word.decode(errors="replace") for word in words[:200].tolist())
    if not mark or (letters == ord("." if mark == "," else ",")).any():
        return None
    odd = ~_PLAIN[letters].all(axis=1) | (np.strings.strip(words, b"-") == b"")
    if not is_missing(words[odd]).all():
        return None
    letters[letters == ord(",")] = ord(".")
    with suppress(ValueError), np.errstate(over="ignore"):
        return np.where(odd, b"nan", letters.view(words.dtype).ravel()).astype(np.float64)
    return None


def _bare(cell: str) -> str:
    cell = unicodedata.normalize("NFKC", cell).strip().replace("−", "-").lstrip("'")
    if owed := re.fullmatch(r"\((.*\d.*)\)|(.*\d)-", cell):  # as accountants write a negative
        cell = f"-{owed[1] or owed[2]}"
    cell = _MONEY.sub(r"\1", cell)
    return _SPACED_GROUPS.sub("", cell)


def _column_mark(cells: list[str], of_file: DecimalMark) -> DecimalMark:
    if shown := next(filter(None, map(_mark_in, cells)), None):
        return shown
    if of_file in (".", ","):
        return of_file
    for row, cell in enumerate(cells):
        if cell.count(",") == 1:
            cause = (
                "could hold a decimal comma or a thousands mark; write it with a point or neither"
            )
            raise CellError(row, cause)
    pointed = [row for row, cell in enumerate(cells) if _POINT_GROUPS.fullmatch(cell)]
    if of_file == ";" and pointed and any(cell.isdigit() for cell in cells):
        cause = "could hold a decimal point or a thousands mark; write it without thousands marks"
        raise CellError(pointed[0], cause)
    return "."


def _number(row: int, cell: str, mark: DecimalMark) -> float:
    if cell.lower() in MISSING:
        return np.nan
    thousands, groups = (".", _POINT_GROUPS) if mark == "," else (",", _COMMA_GROUPS)
    plain = cell.replace(thousands, "").replace(",", ".")
    if not _NUMBER.fullmatch(plain):
        raise CellError(row, "is not a number")
    if thousands in cell and not groups.fullmatch(cell):
        raise CellError(row, "mixes decimal marks with the rest of its column")
    return float(plain)
