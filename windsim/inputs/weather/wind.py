"""Chooses a weather table's wind among its columns, and reads it in m/s."""

import re
from dataclasses import dataclass

import numpy as np

from windsim.arrays import Floats
from windsim.errors import InputError, counted, shown
from windsim.inputs.choices import Choices
from windsim.inputs.columns import POWER, WIND
from windsim.inputs.tables.layout import bare
from windsim.inputs.tables.table import InputTable
from windsim.inputs.weather.formats import ProviderFormat

# Above anything measured at a wind farm, and below the 99 and 999 that mark a missing value.
HIGHEST_WIND = 90.0
_CODES = [sign * code for code in (9, 9.9, 99, 99.9, 99.99, 999, 999.9, 999.99) for sign in (1, -1)]
_CODES += [sign * code for code in (6999, 7999, 9999, 9999.9, 99999, 999999) for sign in (1, -1)]
# A larger share of impossible values is a wrong column or unit, and not a sensor's slips.
_MOST_ABSURD = 0.01
_COMPONENT = re.compile(r"([uv])_?(\d+)m?|(\d+)m?_?([uv])(?:_component_of_wind)?")


@dataclass(frozen=True)
class WindColumns:
    """Where a table has a wind: one column of speeds, or an eastward and a northward component."""

    columns: tuple[int, ...]
    height: float | None
    is_preferred: bool = False

    def name(self, table: InputTable) -> str:
        return " and ".join(table.header[column] for column in self.columns)


def uv_columns(headings: list[str]) -> dict[tuple[str, float], int]:
    """The columns of eastward (u) and northward (v) wind, by that letter and the height."""
    matches = ((n, _COMPONENT.fullmatch(bare(heading))) for n, heading in enumerate(headings))
    return {(m[1] or m[4], float(m[2] or m[3])): n for n, m in matches if m}


def winds_in(table: InputTable, provider: ProviderFormat) -> list[WindColumns]:
    if (own := table.find(*provider.wind)) is not None:
        return [WindColumns((own,), None)]
    winds = [WindColumns((n,), WIND.height(table.header[n])) for n in WIND.among(table.header)]
    if provider.fitted_wind and (own := table.find(provider.fitted_wind[0])) is not None:
        winds.insert(0, WindColumns((own,), provider.fitted_wind[1], is_preferred=True))
    parts, heights = uv_columns(table.header), {wind.height for wind in winds}
    return winds + [
        WindColumns((column, parts["v", height]), height)
        for (way, height), column in parts.items()
        if way == "u" and ("v", height) in parts and height not in heights
    ]


def choose_wind(
    table: InputTable, provider: ProviderFormat, choices: Choices, near: float | None
) -> WindColumns:
    """The column named, or else the one at the height given, or else the one closest to `near`."""
    winds, height = winds_in(table, provider), choices.wind_height
    if choices.column is not None:
        column = table.column(choices.column)
        alone = WindColumns((column,), WIND.height(table.header[column]))
        return next((wind for wind in winds if column in wind.columns), alone)
    if not winds:
        raise no_wind_error(table, choices)
    if height is None and winds[0].is_preferred:
        return winds[0]
    known = [wind.height for wind in winds if wind.height is not None]
    if height is None and near is not None and len(known) == len(winds):
        height = min(known, key=lambda own: abs(own - near))
    fitting = [wind for wind in winds if height is None or abs((wind.height or -1) - height) < 0.05]
    fitting = fitting or [wind for wind in winds if wind.height is None]
    if len(fitting) == 1:
        return fitting[0]
    names = ", ".join(shown(wind.name(table)) for wind in (fitting or winds)[:20])
    if not fitting:
        option = choices.option("wind_height")
        raise table.error(f"no wind column is at the {option} of {height:g} m; found {names}")
    by_height = len({wind.height for wind in fitting} - {None}) > 1
    options = f"{choices.option('wind_height')} or " * by_height + choices.option("column")
    raise table.error(f"there are several wind columns ({names}); choose one with {options}")


def no_wind_error(table: InputTable, choices: Choices) -> InputError:
    remedy = f"if a column holds it, name that with {choices.option('column')}"
    parts = uv_columns(table.header)
    if any(way == "u" for way, _ in parts) or (parts and table.find("valid_time") is not None):
        found = " and ".join(
            f"{way} at {h:g} m ({table.header[n]})" for (way, h), n in parts.items()
        )
        return table.error(
            f"the file has {found}, but a wind speed needs both the u and the v component at the "
            "same height; download a matching pair, such as u100 and v100"
        )
    if power := POWER.among(table.header):
        return table.error(
            f"the file holds power ({shown(table.header[power[0]])}) but no wind speed, which "
            f"cannot be worked out from power; export the wind speed too or, {remedy}"
        )
    names = ", ".join(map(shown, table.header[:20]))
    return table.error(f"found no wind speed among the columns {names}; {remedy}")


def read_wind(
    table: InputTable, wind: WindColumns, provider: ProviderFormat, choices: Choices
) -> Floats:
    column, remedy = wind.columns[0], f"give it with {choices.option('unit')}"
    usual = "m/s" if len(wind.columns) > 1 else provider.unit
    unit = choices.unit or (None if table.unit(column) else usual)
    factor = WIND.factor(table, column, unit, remedy)
    if len(wind.columns) == 1:
        return values_in_range(table, column, table.numbers(column), factor, HIGHEST_WIND)
    east, north = (table.numbers(n, codes=[c for c in _CODES if abs(c) > 90]) for n in wind.columns)
    return values_in_range(table, column, np.hypot(east, north), factor, HIGHEST_WIND)


def values_in_range(
    table: InputTable, column: int, written: Floats, factor: float, highest: float
) -> Floats:
    """The values in windsim's unit, with NaN for a missing-value code or a rare impossible one."""
    values = written * factor
    outside = (values < 0) | (values > highest)
    absurd = outside & ~np.isin(written, _CODES)
    if count := int(absurd.sum()):
        first = int(absurd.argmax())
        if count > _MOST_ABSURD * len(values):
            cause = f"is outside 0 to {highest / factor:g} ({counted(count, 'such value')} in all)"
            raise table.cell_error(column, first, f"{cause}; check the column and its unit")
        table.notes.append(
            f"Column {shown(table.header[column])} has {counted(count, 'value')} outside 0 to "
            f"{highest / factor:g}, read as missing, from line {table.places.line(first)} on."
        )
    return np.where(outside, np.nan, values)
