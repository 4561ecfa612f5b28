"""Reads a power curve from a file."""

from pathlib import Path

import numpy as np

from windsim.errors import shown
from windsim.inputs.columns import POWER, WIND
from windsim.inputs.curves.curve import PowerCurve
from windsim.inputs.curves.turbine_files import read_turbine_file
from windsim.inputs.packing import read_bytes
from windsim.inputs.tables.guessing import any_layout
from windsim.inputs.tables.layout import (
    SEPARATORS,
    TableLayout,
    is_row,
    is_value,
    named_layout,
    split,
)
from windsim.inputs.tables.selection import names_in, rows_of
from windsim.inputs.tables.table import MAX_BYTES, InputTable, open_table

_AS_BLOCK = "say so with `power_curve: {{file: FILE, {}}}`"
# No turbine makes so many kW, and any but a toy makes more watts.
_ONLY_WATTS = 50_000


def read_power_curve(
    path: Path, column: str | None = None, unit: str | None = None, sheet: str | None = None
) -> PowerCurve:
    """Reads a table of wind speed and power, or a turbine's file. `unit` is that of the power."""
    if curve := read_turbine_file(path, read_bytes(path, MAX_BYTES), column):
        return curve
    table = open_table(path, _layout, "wind speed and power", sheet)
    if _is_across(table.header):
        table, column = _one_turbine(table, column), None
    speeds, powers = _columns(table, column)
    is_normalised = table.unit(powers) in ("-", "%", "pu", "p.u.") and not unit
    # Other columns may run on below the curve.
    table = table.only((table.words(speeds) != b"") | (table.words(powers) != b""))
    factors = (
        WIND.factor(table, speeds, None, "name it as 'wind_speed (m/s)'"),
        POWER.factor(table, powers, "kW" if is_normalised else unit, _AS_BLOCK.format("unit: kW")),
    )
    values = [table.numbers(n, required=True) for n in (speeds, powers)]
    for n, numbers, bounds in zip((speeds, powers), values, ((0, 1000), (-1e8, 1e9)), strict=True):
        if (absurd := (numbers < bounds[0]) | (numbers > bounds[1])).any():
            cause = f"is outside {bounds[0]:g} to {bounds[1]:g}"
            raise table.cell_error(n, int(absurd.argmax()), cause)
    if (coded := np.isin(values[1], (-999, -9999))).any():
        raise table.cell_error(powers, int(coded.argmax()), "marks a missing value")
    values = [numbers * factor for numbers, factor in zip(values, factors, strict=True)]
    order = np.argsort(values[0], kind="stable")
    wind, power = values[0][order], values[1][order]
    if (repeats := np.flatnonzero(np.diff(wind) == 0)).size:
        raise table.error("this wind speed is given twice", int(order[repeats[0] + 1]))
    if len(wind) < 2 or power.max() <= 0:
        raise table.error("a power curve needs at least two rows, and some power above zero")
    return PowerCurve(wind, power, notes=tuple(table.notes), is_normalised=is_normalised)


def _layout(lines: list[str]) -> TableLayout | None:
    for number, line in [(n, line) for n, line in enumerate(lines) if is_row(line)][:1]:
        for separator in SEPARATORS:
            if _is_across(header := split(line, separator)):
                return TableLayout(separator, header, number + 1)
    named = named_layout(lines, lambda cells: bool(WIND.among(cells) and POWER.among(cells)))
    # Curves for several air densities have numbers for headings.
    return named or named_layout(lines, lambda cells: bool(WIND.among(cells))) or any_layout(lines)


def _is_across(header: list[str]) -> bool:
    """Whether the headings are wind speeds, as in windpowerlib's table of turbines."""
    names = [heading for heading in header[1:] if heading]
    is_named = bool(header) and not (is_value(header[0]) or WIND.among(header[:1]))
    return is_named and len(names) > 3 and all(map(is_value, names))


def _one_turbine(table: InputTable, name: str | None) -> InputTable:
    """The row of one turbine, as a table of wind speed and power."""
    if name is not None:
        table = rows_of(table, 0, name, "turbine")
    if len(table) > 1:
        cause = (
            f"there is a row for each of several turbines ({', '.join(names_in(table, 0)[:12])})"
        )
        raise table.error(f"{cause}; {_AS_BLOCK.format('column: NAME')}")
    given = [n for n in range(1, len(table.header)) if not np.isnan(table.numbers(n)[0])]
    is_watts = max((table.numbers(n)[0] for n in given), default=0) >= _ONLY_WATTS
    table.notes.extend(["The powers are too large for kW, and are read as W."] * bool(is_watts))
    columns = {
        "wind_speed (m/s)": [table.header[n] for n in given],
        "power (W)" if is_watts else "power": [table.text(n).iloc[0] for n in given],
    }
    return table.rebuilt(columns, np.zeros(len(given), np.int64))


def _columns(table: InputTable, name: str | None) -> tuple[int, int]:
    if not table.has_header and len(table.header) == 2:
        return 0, 1
    speeds = WIND.among(table.header) or [n for n in [table.find("v", "u")] if n is not None]
    powers = POWER.among(table.header) if name is None else [table.column(name)]
    names = ", ".join(shown(heading) for heading in table.header[:20] if heading)
    if len(speeds) != 1:
        raise table.error(f"a power curve needs one column of wind speed; found {names}")
    if len(powers) != 1:
        cause = f"cannot tell which column is the power ({names})"
        raise table.error(f"{cause}; {_AS_BLOCK.format('column: NAME')}")
    return speeds[0], powers[0]
