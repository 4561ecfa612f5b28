"""Puts a table's rows on an hourly grid, and refuses gaps."""

import re

import numpy as np

from windsim.arrays import Floats, Times
from windsim.faults import nearest, shown
from windsim.inputs.stamps import parse_clocks, shifted
from windsim.inputs.table import Table, tidy

_TIME = re.compile(r"(time|time_?stamp|date_?time|date)(_utc|_gmt|_local)?")


def is_time(heading: str) -> bool:
    return bool(_TIME.fullmatch(tidy(heading)))


def named_column(table: Table, name: str) -> int:
    named = [n for n, heading in enumerate(table.header) if tidy(heading) == tidy(name)]
    if not named:
        raise table.error(f"there is no column {shown(name)}; {nearest(name, table.header)}")
    return named[0]


class Hours:
    """`start` is the table's first hour. `subject` is what messages call its contents."""

    def __init__(self, table: Table, subject: str) -> None:
        self._table, self._subject = table, subject
        stamps = self._stamps()
        order = np.argsort(stamps, kind="stable")
        self.start: np.datetime64 = stamps[order[0]].astype("datetime64[h]")
        self._hour = (stamps.astype("datetime64[h]") - self.start).astype(np.int64)
        if (repeats := np.flatnonzero(np.diff(stamps[order].astype(np.int64)) == 0)).size:
            first, again = order[repeats[0] :][:2]
            cause = (
                f"the time {_said(stamps[again])} was already given on line {table.lines[first]}"
            )
            raise table.error(cause, int(again))
        steps = np.diff(self._hour[order])
        if (gaps := np.flatnonzero(steps > 1)).size:
            before, after = order[gaps[0] :][:2]
            others = f" ({gaps.size} gaps in all)" if gaps.size > 1 else ""
            raise table.error(
                f"a gap in the {subject}: {steps[gaps[0]] - 1} h missing between "
                f"{_said(stamps[before])} and {_said(stamps[after])}{others}",
                int(after),
            )

    def means(self, column: int, bounds: tuple[float, float], factor: float = 1.0) -> Floats:
        """Each hour's mean of a column, all of whose values must be there and within bounds."""
        table, (lowest, highest) = self._table, bounds
        values = table.numbers(column) * factor
        if (missing := np.isnan(values)).any():
            cause = f"is a gap in the {self._subject} ({missing.sum()} missing in this column)"
            raise table.cell_error(column, int(missing.argmax()), cause)
        if (absurd := (values < lowest) | (values > highest)).any():
            cause = (
                f"is outside {lowest:g} to {highest:g}; if it marks a missing value, it is a gap"
            )
            raise table.cell_error(column, int(absurd.argmax()), cause)
        return np.bincount(self._hour, values) / np.bincount(self._hour)

    def _stamps(self) -> Times:
        table = self._table
        found = {m[1]: n for n, h in enumerate(table.header) if (m := _TIME.fullmatch(tidy(h)))}
        if "date" in found and "time" in found:
            with table.reading(found["time"]):
                seconds, _ = parse_clocks(table.words(found["time"]))
            return shifted(table.dates(found["date"], required=True), seconds)
        return table.dates(next(iter(found.values())), required=True)


def _said(stamp: np.datetime64) -> str:
    return str(stamp.astype("datetime64[m]")).replace("T", " ")
