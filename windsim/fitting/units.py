"""Groups the rows of a table of histories by the unit that they are about."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windsim.arrays import Floats, Ints
from windsim.fitting.records import TIME_UNIT_WORDS, Records

UNIT_HEADINGS = (
    "unit|units|unit_(id|n[or]|number)",
    "(part|component|serial|specimen|bearing|gearbox|engine|item)(_?(id|n[or]|number))?|id",
    "(turbine|wtg|asset|machine|device|subject)(_?(id|n[or]|number|name))?",
)
_TIME_HEADINGS = (
    f"(.*_)?age(_.*)?|(.*_)?({TIME_UNIT_WORDS})(_.*)?|t",
    "(.*_)?(time|date|timestamp)(_.*)?",
)


@dataclass(frozen=True)
class UnitHistories:
    """The rows of a table grouped by unit (one part, such as a gearbox), in order of `time`."""

    rows: dict[str, Ints]
    time: Floats
    unit_column: int
    time_column: int

    @property
    def taken(self) -> list[int]:
        return [self.unit_column, self.time_column]

    @property
    def usual_gap(self) -> float:
        """The median time between a unit's rows."""
        gaps = np.concatenate([np.diff(self.time[rows]) for rows in self.rows.values()])
        return float(np.median(gaps[gaps > 0])) if gaps.any() else 1.0


def stack_units(records: Records, time: str | None, *, is_wide: bool) -> None:
    """Turns a table with a column for each unit into one with a row for each unit and time.

    Unless the user says that it `is_wide`, its headings must differ only in their numbers, as
    `Unit 1` and `Unit 2` do. Columns such as `rms` and `temperature` are one unit's sensors.
    """
    table = records.table
    clock = records.choose(time, "--time", _TIME_HEADINGS) if table.has_header else None
    units = [n for n, heading in enumerate(table.header) if heading and n != (clock or 0)]
    are_alike = len({re.sub(r"\d+", "", table.header[n]) for n in units}) == 1 < len(units)
    if not (is_wide or (are_alike and table.has_header)):
        return
    heading = table.header[clock or 0]
    heading = heading or ("date" if records.holds_dates(0) else "time")
    cells = {
        "unit": [table.header[n] for n in units for _ in range(len(table))],
        heading: table.text(clock or 0).tolist() * len(units),
        "value": [cell for n in units for cell in table.text(n)],
    }
    records.table = table.rebuilt(cells, np.tile(np.arange(len(table)), len(units)))
    records.notes.append(f"Each of the {len(units)} columns beside the time is read as one unit.")


def read_units(records: Records, unit: str | None, time: str | None) -> UnitHistories:
    """Groups the rows by unit. Dates become days since each unit's first row."""
    if not records.table.has_header and unit is None and time is None:
        unit, time = "1", "2"
        records.notes.append(
            "There is no header, so column 1 is read as the unit and column 2 as the time. "
            "--unit and --time choose others."
        )
    unit_column = records.choose(unit, "--unit", UNIT_HEADINGS)
    if unit_column is None:
        raise records.missing("the unit", "--unit")
    time_column = records.choose(time, "--time", _TIME_HEADINGS, [unit_column])
    if time_column is None:
        raise records.missing("the age or the date", "--time")
    names = records.words(unit_column)
    records.refuse(unit_column, names == "", "does not name a unit")
    times = (records.days if records.holds_dates(time_column) else records.ages)(time_column)
    records.is_dated |= records.are_years(times)
    codes, labels = pd.factorize(names)
    order = np.lexsort((times, codes))
    groups = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
    for rows in groups if records.is_dated else ():
        times[rows] -= times[rows[0]]
    return UnitHistories(dict(zip(labels, groups, strict=False)), times, unit_column, time_column)
