"""The columns of a fleet state's table: their headings, and the type that each is read as."""

import math
import re
from datetime import datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np

from windsim.errors import InputError, nearest, shown
from windsim.inputs.files import short_label
from windsim.inputs.tables.selection import names_in, rows_where
from windsim.inputs.tables.table import read_table, tidy
from windsim.scenario.series import StateTable
from windsim.scenario.units import Duration

# Each column's name, and the other headings that it may have.
_TEXTS = {
    "site": (),
    "turbine": ("turbine_id", "wtg", "unit", "turbine_name", "title"),
    "component": ("part",),
    "failed": ("failure", "failure_mode"),
    "status": (),
    "order": ("ordered", "open_order"),
    "found": ("state", "condition"),
    "alarm_status": (),
    "spare": (),
    "vessel": (),
}
_DURATIONS = {
    "age": (),
    "checked_age": (),
    "alarm_age": (),
    "predicted_life": (),
    "remaining_life": ("rul",),
    "mean_predicted_life": (),
}
_DATES = {
    "installed": (
        "installed_on",
        "install_date",
        "commissioned",
        "commercial_operations_date",
        "cod",
    ),
    "checked": ("inspected", "last_inspection", "last_inspected"),
    "alarm_raised": (),
    "ready": (),
    "date": ("as_of", "today"),
    "last_round": (),
    "end": (),
    "delivery": (),
    "hired_from": (),
    "hired_until": (),
}
_NUMBERS = {
    "reading": (),
    "raw_reading": (),
    "predictions": (),
    "delivered_mwh": ("delivered",),
    "contract_year": (),
    "availability": (),
    "in_stock": (),
    "on_order": (),
}
NAMES = _TEXTS | _DURATIONS | _DATES | _NUMBERS
# The predicted life, or the alarm status, of a part whose monitor has raised no alarm.
QUIET = "quiet"
_CYCLES = "cycles"
FAILED_WORDS = ("failed", "failure", "broken", "down", "fault", "faulted", "stopped", "defect")
_UNITS = (*Duration.units, _CYCLES)


class Cycles(float):
    """A length of life in rotor cycles, not in days."""


class FleetStateColumns:
    """A fleet state's table, with its columns found by their headings and its cells parsed."""

    def __init__(self, path: Path, keys: StateTable) -> None:
        self._keys = keys
        for name in (name for name in keys.columns if name not in NAMES):
            raise InputError(f"a state has no column {shown(name)} to name; {nearest(name, NAMES)}")
        turbine = {"turbine", *_TEXTS["turbine"], *map(tidy, keys.columns.values())} - {""}
        wanted = (
            "`turbine`; give its heading with --column turbine=HEADING, or `state_table.columns`"
        )
        table = read_table(path, lambda cells: bool(turbine & {*cells}), wanted, keys.sheet)
        self.table = rows_where(table, keys.where or ())
        self._column_numbers = {name: table.column(own) for name, own in keys.columns.items()}
        self._settled = {*self._column_numbers.values(), *map(table.column, keys.ignore)}
        for name in (name for name in NAMES if name not in keys.columns):
            if (column := self._find(name)) is not None and column not in self._settled:
                self._column_numbers[name] = column
        self._refuse_telling_columns()
        self._cells = {
            name: self._read(name, column) for name, column in self._column_numbers.items()
        }

    def __contains__(self, name: str) -> bool:
        return name in self._column_numbers

    def has_only_ages(self) -> bool:
        """Whether it is a list of turbines, with nothing that is about one part."""
        return self._column_numbers.keys() <= {"site", "turbine", "age", "installed", "date", "end"}

    def cell(self, name: str, row: int) -> Any:
        """A word, a number, a date, days or `Cycles`; None if the cell is blank or absent."""
        return self._cells[name][row] if name in self._cells else None

    def error(self, name: str, row: int, cause: str) -> InputError:
        return self.table.cell_error(self._column_numbers[name], row, cause)

    def only(self, name: str, rows: range | list[int]) -> tuple[Any, int]:
        """The one value that these rows give, and the row that first gives it."""
        given = [(v, row) for row in rows if (v := self.cell(name, row)) is not None]
        for value, row in given[1:]:
            if value != given[0][0]:
                raise self.error(name, row, f"differs from line {self.table.lines[given[0][1]]}")
        return given[0] if given else (None, rows[0])

    def notes(self) -> list[str]:
        unused = (self.table.header[column] for column in self._unused())
        return [*self.table.notes] + [
            f"{short_label(self.table.path)}: column {shown(name)} is not used; "
            + nearest(name, NAMES)
            for name in unused
        ]

    def _unused(self) -> list[int]:
        known = {*self._column_numbers.values(), *self._settled}
        return [n for n, heading in enumerate(self.table.header) if heading and n not in known]

    def _refuse_telling_columns(self) -> None:
        """A column that could change the plan must be read, or set aside by the user."""
        absent = [name for name in NAMES if name not in self]
        for column in self._unused():
            heading, words = self.table.header[column], names_in(self.table, column)
            like = get_close_matches(tidy(heading), absent, 1, 0.85)
            if any(word.casefold() in FAILED_WORDS for word in words):
                like = ["status"]
            elif re.search(r"(^|_)(fail(ed|ure)?|broken|is_down)$", tidy(heading)):
                like = ["failed"]
            if like and any(words):
                raise self.table.error(
                    f"column {shown(heading)} may be the `{like[0]}`, which would change the plan. "
                    f'Read it with --column "{like[0]}={heading}", or list it in '
                    "`state_table.ignore`"
                )

    def _find(self, name: str) -> int | None:
        names = (name, *NAMES[name])
        if name in _DURATIONS:
            names += tuple(f"{n}_{unit}" for n in names for unit in _UNITS)
        return self.table.find(*names)

    def _read(self, name: str, column: int) -> list[Any]:
        table = self.table
        if name in _TEXTS:
            return [word or None for word in table.text(column)]
        if name in _DATES:
            remedy = "write the dates as YYYY-MM-DD, or give `state_table.day_first`"
            dates = table.dates(column, day_first=self._keys.day_first, remedy=remedy).tolist()
            return [self._date(date, column, row) for row, date in enumerate(dates)]
        if name in _DURATIONS:
            return self._durations(column)
        if name == "delivered_mwh" and tidy(table.unit(column)) not in ("", "mwh"):
            raise table.error(f"column {shown(table.header[column])} must be in MWh")
        return [
            None if math.isnan(n) else n for n in self._numbers(column, np.ones(len(table), bool))
        ]

    def _numbers(self, column: int, rows: np.ndarray) -> list[float]:
        values = np.full(len(self.table), np.nan)
        if rows.any():
            values[rows] = self.table.only(rows).numbers(column)
        if (huge := np.abs(values) > 1e18).any():
            raise self.table.cell_error(column, int(huge.argmax()), "is too large")
        return list(values.tolist())

    def _date(self, date: object, column: int, row: int) -> datetime | None:
        if date is not None and not (isinstance(date, datetime) and 1800 <= date.year <= 3000):
            raise self.table.cell_error(column, row, "is not in the years 1800 to 3000")
        return date

    def _durations(self, column: int) -> list[float | None]:
        """The unit is in the heading, as in `age (days)` or `age_days`, or in each cell."""
        table, cells = self.table, self.table.text(column)
        unit = tidy(table.header[column]).rpartition("_")[2]
        is_worded = cells.str.fullmatch(rf"(?i){QUIET}|.*\d\s*[a-z]+").to_numpy(bool)
        durations: list[float | None] = []
        for row, number in enumerate(self._numbers(column, ~is_worded)):
            try:
                text = cells[row] if is_worded[row] else f"{number!r} {unit}"
                if not is_worded[row] and not math.isnan(number) and unit not in _UNITS:
                    raise ValueError(f"put one in the heading, as '{table.header[column]} (days)'")
                durations.append(
                    _duration(text) if is_worded[row] or not math.isnan(number) else None
                )
            except ValueError as error:
                raise table.cell_error(column, row, f"is no time with a unit: {error}") from None
        return durations


def _duration(text: str) -> float:
    """Days, or `Cycles`. It may be negative, since a part can outlive its prediction."""
    if text.lower() == QUIET:
        return math.inf
    if text.startswith("-"):
        duration = _duration(text[1:])
        return type(duration)(-duration)
    # A comma before exactly three digits could be either mark, and is refused.
    text = re.sub(r"^(\d+),(?!\d{3}\b)(?=\d)", r"\1.", text)
    if text.lower().endswith(_CYCLES):
        return Cycles(Duration(text[: -len(_CYCLES)] + " s") / Duration("1 s"))
    return float(Duration(text))
