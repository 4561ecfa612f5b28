"""The one reader under every table, whatever its packing, encoding, separator and preamble."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from windsim.arrays import Flags, Floats, Ints, Times
from windsim.errors import InputError, nearest, shown
from windsim.inputs.files import MEGABYTE
from windsim.inputs.tables.body import TableBody, read_body
from windsim.inputs.tables.cells import ColumnCells, Words
from windsim.inputs.tables.guessing import any_layout
from windsim.inputs.tables.layout import BRACKETS, TableLayout, bare, named_layout, tidy
from windsim.inputs.tables.numbers import CellError, DecimalMark, decimal_mark, parse_numbers
from windsim.inputs.tables.places import RowPlaces
from windsim.inputs.tables.stamps import NOT_A_STAMP, DateOrder, parse_stamps

__all__ = ["InputTable", "read_records", "read_table", "tidy"]

MAX_BYTES = 250 * MEGABYTE


@dataclass(frozen=True)
class InputTable:
    """A table read from a user's file: named columns, and the line that each row came from.

    Methods count columns from 0. A table without a header has the headings "1", "2" and so on.
    `notes` say what was assumed or left out in reading it, for the caller to pass on.
    """

    path: Path
    header: list[str]
    body: TableBody
    rows: Ints | slice = field(default_factory=lambda: slice(None))

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def lines(self) -> Ints:
        return self.body.lines[self.rows]

    @cached_property
    def places(self) -> RowPlaces:
        return RowPlaces(self.path, self.lines, self.body.sheets)

    @property
    def has_header(self) -> bool:
        return self.body.layout.has_header

    @property
    def notes(self) -> list[str]:
        return self.body.notes

    def only(self, rows: Flags) -> Self:
        """The table of the rows that are flagged."""
        return replace(self, rows=np.arange(len(self.body.lines))[self.rows][rows])

    def taking(self, rows: Ints) -> Self:
        """The table of these rows, in this order."""
        return replace(self, rows=np.arange(len(self.body.lines))[self.rows][rows])

    def rebuilt(self, columns: Mapping[str, Sequence[str]], rows: Ints) -> "InputTable":
        """A table of other cells, whose errors name the lines of these `rows` of this one."""
        cells = [ColumnCells.of(texts) for texts in columns.values()]
        layout = replace(self.body.layout, header=list(columns), has_header=True, other_names=())
        body = replace(
            self.body, layout=layout, column=lambda n, some: cells[n][some], lines=self.lines[rows]
        )
        return InputTable(self.path, layout.header, body)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that any has, in any letter case.

        A unit in brackets may be left out: `age` finds `Age (days)`.
        """
        for name, header in product(names, (self.header, self.body.layout.other_names)):
            for form in (str.strip, tidy, bare):
                wanted = name.strip() if form is str.strip else tidy(name)
                found = [n for n, h in enumerate(header) if wanted and form(h) == wanted]
                if len(found) > 1:
                    places = " and ".join(str(n + 1) for n in found)
                    raise self.error(f"columns {places} are all called {shown(name)}")
                if found:
                    return found[0]
        return None

    def column(self, name: str | int) -> int:
        """The column that a user means by a name, or by a number from 1."""
        name, count = str(name).strip(), len(self.header)
        if (found := self.find(name)) is not None:
            return found
        if re.fullmatch("[0-9]{1,9}", name) and 1 <= int(name) <= count:
            return int(name) - 1
        hint = nearest(name, filter(None, self.header))
        if name.isdigit() or not self.has_header:
            hint = f"the columns are numbered from 1 to {count}"
        raise self.error(f"there is no column {shown(name)}; {hint}")

    def unit(self, column: int) -> str:
        """What the heading has in brackets, or a row of units had under it."""
        return next(iter(BRACKETS.findall(self.header[column])), "").strip()

    def text(self, column: int) -> "pd.Series[str]":
        return pd.Series(self._cells(column).text(), dtype=str)

    def words(self, column: int) -> Words:
        """A column as an array of bytes, which is far quicker than `text` for numbers and dates."""
        return self._cells(column).words()

    def head(self, column: int) -> list[bytes]:
        """The first few cells."""
        rows = slice(5) if isinstance(self.rows, slice) else self.rows[:5]
        return list(self.body.column(column, rows).words().tolist())

    def numbers(
        self, column: int, *, required: bool = False, codes: Collection[float] = ()
    ) -> Floats:
        """NaN for a blank, a word such as N/A, or one of `codes`; an error if `required`."""
        with self.reading(column):
            values = parse_numbers(self.words(column), self._mark)
        values[np.isin(values, list(codes))] = np.nan
        if required and (missing := np.isnan(values)).any():
            raise self.cell_error(column, int(missing.argmax()), "is not a number")
        return values

    def dates(
        self,
        column: int,
        *,
        required: bool = False,
        day_first: bool | None = None,
        remedy: str = DateOrder.remedy,
    ) -> Times:
        """Times to the second, in UTC where they carry an offset. NaT for a blank.

        Where day and month cannot be told apart, the error ends with `remedy`.
        """
        with self.reading(column):
            stamps = parse_stamps(self.words(column), DateOrder(day_first, remedy))
        self.notes.extend(note for note in stamps.notes if note not in self.notes)
        if required and (missing := np.isnat(stamps.clock)).any():
            raise self.cell_error(column, int(missing.argmax()), NOT_A_STAMP)
        return stamps.utc

    def error(self, cause: str, row: int | None = None) -> InputError:
        return self.places.error(cause, row)

    def cell_error(self, column: int, row: int, cause: str) -> InputError:
        cell = shown(self._cells(column)[row : row + 1].text()[0])
        name = shown(self.header[column]) if self.has_header else self.header[column]
        return self.error(f"column {name}: {cell} {cause}", row)

    @contextmanager
    def reading(self, column: int) -> Iterator[None]:
        """Adds the file, the line and the column to the error of a cell that cannot be read."""
        try:
            yield
        except CellError as error:
            raise self.cell_error(column, error.row, error.cause) from None

    def _cells(self, column: int) -> ColumnCells:
        return self.body.column(column, self.rows)

    @cached_property
    def _mark(self) -> DecimalMark:
        unknown: DecimalMark = ";" if self.body.layout.separator == ";" else ""
        return decimal_mark(self.body.sample) or unknown


def open_table(
    path: Path,
    find: Callable[[list[str]], TableLayout | None],
    wanted: str,
    sheet: str | None = None,
    data: bytes | None = None,
) -> InputTable:
    """Reads the table that `find` makes out in the first lines of a file, or of each sheet.

    `data` is the file's content, if it has been read already.
    """
    body = read_body(path, MAX_BYTES, find, wanted, sheet, data)
    return InputTable(path, body.layout.header, body)


def read_table(
    path: Path, is_header: Callable[[list[str]], bool], wanted: str, sheet: str | None = None
) -> InputTable:
    """Reads the rows under the first line whose tidied cells satisfy `is_header`."""
    return open_table(path, lambda lines: named_layout(lines, is_header), wanted, sheet)


def read_records(path: Path, sheet: str | None = None, data: bytes | None = None) -> InputTable:
    """Reads a table whose headings are not known in advance, or which has none."""
    return open_table(path, any_layout, "any columns", sheet, data)
