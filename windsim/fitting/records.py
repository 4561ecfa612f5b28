"""What every fit asks of its table: which column is which, and what its times mean."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windsim.arrays import Flags, Floats
from windsim.errors import InputError, shown
from windsim.inputs.tables.selection import rows_where
from windsim.inputs.tables.table import InputTable, read_records, tidy
from windsim.scenario.units import DAY, Duration

_UNITS = {
    "s": "s|secs?|seconds",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "days": "d|days?",
    "weeks": "wks?|weeks?",
    "months": "months?",
    "years": "y|yrs?|years?",
}
TIME_UNIT_WORDS = "hours?|hrs?|days?|weeks?|months?|years?|minutes|cycles?"
_MULTIPLE = r"\d{2,}|\de\d|k|kilo|hundreds?|thousands?|millions?|tsd|per"
_KINDS = "component|(sub_?)?(system|assembly)|(component|part|turbine)_(type|model)"
_LARGEST = 1e15


@dataclass
class Records:
    """A user's table of maintenance records, with what has been learnt of it so far.

    `unit` is the length of one of its units of time, and `is_dated` whether its times are dates.
    """

    table: InputTable
    unit: Duration | None = None
    day_first: bool | None = None
    is_dated: bool = False
    notes: list[str] = field(default_factory=list)

    def only(self, rows: Flags) -> Self:
        """These rows, with the same list of notes."""
        return replace(self, table=self.table.only(rows))

    def name(self, column: int) -> str:
        heading = self.table.header[column]
        return f"column {shown(heading) if self.table.has_header and heading else column + 1}"

    def label(self, column: int) -> str:
        """For an axis: the heading without quotes, if it is plain text."""
        heading = self.table.header[column]
        is_plain = self.table.has_header and heading and heading.isprintable()
        return heading if is_plain else self.name(column)

    def columns_headed(self, pattern: str) -> list[int]:
        """The columns whose tidied heading matches, with or without its unit in brackets."""
        return [
            column
            for column, heading in enumerate(self.table.header)
            if any(re.fullmatch(pattern, form) for form in (_words(heading), bare(heading)))
        ]

    def choose(
        self, given: str | None, option: str, patterns: Sequence[str], taken: Sequence[int] = ()
    ) -> int | None:
        """The column that the user named, or else the one that the first fitting pattern finds."""
        if given is not None:
            if (column := self.table.column(given)) in taken:
                raise self.table.error(f"{option}: {self.name(column)} is already in use")
            return column
        for pattern in patterns:
            found = [column for column in self.columns_headed(pattern) if column not in taken]
            if len(found) > 1:
                names = " or ".join(map(self.name, found[:5]))
                raise self.table.error(f"cannot tell whether to use {names}; choose with {option}")
            if found:
                return found[0]
        return None

    def choose_or_last_left(
        self, given: str | None, option: str, patterns: Sequence[str], taken: list[int], what: str
    ) -> int:
        """Like `choose`, but with no heading to go by it takes the one column that is left."""
        if (column := self.choose(given, option, patterns, taken)) is not None:
            return column
        others = [c for c in range(len(self.table.header)) if c not in taken]
        if len(others) != 1:
            raise self.missing(what, option)
        return others[0]

    def missing(self, what: str, option: str) -> InputError:
        names = ", ".join(map(shown, self.table.header[:12]))
        if not self.table.has_header:
            names = f"numbered from 1 to {len(self.table.header)}"
        return self.table.error(
            f"cannot tell which column holds {what}; name it with {option}. The columns are {names}"
        )

    def words(self, column: int) -> "pd.Series[str]":
        """A column of labels, in which 1.0 and 1 are one label."""
        cells = self.table.text(column).str.normalize("NFKC").str.strip()
        return cells.str.replace(r"^(\d+)[.,]0{1,2}$", r"\1", regex=True)

    def numbers(self, column: int, *, required: bool = True, signed: bool = False) -> Floats:
        values = self.table.numbers(column, required=required)
        self.refuse(column, np.abs(values) > _LARGEST, "is too large")
        self.refuse(column, (values != 0) & (np.abs(values) < 1 / _LARGEST**2), "is too small")
        self.refuse(column, (values < 0) & (not signed), "must not be negative")
        return values

    def refuse(self, column: int, wrong: ArrayLike, cause: str) -> None:
        """Raises an error at the first cell of the column that is flagged as `wrong`, if any."""
        if np.any(wrong):
            raise self.table.cell_error(column, int(np.argmax(wrong)), cause)

    def holds_dates(self, column: int) -> bool:
        cells = self.table.text(column).drop_duplicates().head(500)
        cells = cells[cells.str.contains(r"\d")]
        dated = cells.str.contains(r"\d[-/.]\d+[-/.]\d|\d{4}[-/]\d|[A-Za-z]{3}.*\d\d|\d:\d\d")
        is_called_so = re.search("(^|_)(date|timestamp)(_|$)", _words(self.table.header[column]))
        return bool(is_called_so or dated.sum() > len(cells) / 2)

    def days(self, column: int, *, required: bool = True) -> Floats:
        """Dates as days since 1970, with NaN for a blank."""
        if self.unit is not None and float(self.unit) != 1:
            raise self.table.error(f"--time-unit does not apply: {self.name(column)} holds dates")
        remedy = "say which with --day-first or --month-first"
        dates = self.table.dates(column, required=required, day_first=self.day_first, remedy=remedy)
        self.unit, self.is_dated = Duration("1 days"), True
        return np.where(np.isnat(dates), np.nan, dates.astype(np.int64) / DAY)

    def ages(self, column: int) -> Floats:
        """Numbers, in the unit that the user gave, or else in that which the heading names."""
        self.unit = self.unit_of(column)
        return self.numbers(column)

    def unit_of(self, column: int) -> Duration | None:
        """The unit that the user gave, or else that which the heading names."""
        return self.unit or _unit_in(self.table.header[column])

    def check_unit(self, column: int) -> None:
        """Refuses a further column of ages whose heading names another unit than theirs."""
        own = _unit_in(self.table.header[column])
        if own and self.unit and own != self.unit:
            cause = f"counts in {own.text.partition(' ')[2]}, and the ages in units of {self.unit}"
            raise self.table.error(f"{self.name(column)} {cause}; give both in one unit")

    def are_years(self, ages: Floats) -> bool:
        """Whether numbers under a heading such as `year` are those of the calendar."""
        return self.unit == Duration("1 year") and bool(((ages > 1900) & (ages < 2200)).all())

    @contextmanager
    def naming_the_file(self) -> Iterator[None]:
        """Adds the file's name to an estimator's errors, which have no place of their own."""
        try:
            yield
        except InputError as error:
            if error.problems[0].place:
                raise
            raise self.table.error(str(error)) from None


def open_records(
    path: Path,
    time_unit: str | None,
    day_first: bool | None,
    where: Sequence[str] = (),
    sheet: str | None = None,
) -> Records:
    """Reads the rows that meet every condition in `where`, such as `component=gearbox`."""
    unit = None if time_unit is None else duration(time_unit, "--time-unit")
    records = Records(rows_where(read_records(path, sheet), where), unit, day_first)
    for column in records.columns_headed(_KINDS):
        if 1 < (kinds := records.words(column).nunique()) <= min(len(records.table) / 2, 12):
            records.notes.append(
                f"All {kinds} values of {records.name(column)} are fitted as one kind of part. "
                "To fit one alone, give --where COLUMN=VALUE."
            )
    return records


def duration(text: str, option: str) -> Duration:
    """A length of time, where a unit alone means one of it."""
    try:
        length = Duration(text if re.match(r"\s*[-+.\d]", text) else f"1 {text}")
    except ValueError as error:
        hint = "For cycles and the like, give the time that one takes, such as '90 min'"
        raise InputError(f"{option}: {error}. {hint}".replace("?.", "?")) from None
    if length < 1e-15:
        raise InputError(f"{option}: must be above zero")
    return length


def bare(heading: str) -> str:
    return _words(re.sub(r"[(\[].*", "", heading))


def _words(heading: str) -> str:
    return tidy(re.sub("(?<=[a-z])(?=[A-Z][a-z])", "_", heading))


def _unit_in(heading: str) -> Duration | None:
    words = _words(heading).split("_")
    if any(re.fullmatch(_MULTIPLE, word) for word in words) or words in (["y"], ["s"], ["d"]):
        return None
    found = [u for u, forms in _UNITS.items() if any(re.fullmatch(forms, w) for w in words)]
    return Duration(f"1 {found[0]}") if len(found) == 1 else None
