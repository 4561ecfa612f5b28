"""Reads one weather file, of any provider, as it stands: rows, times and gaps."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from windsim.arrays import Floats
from windsim.errors import counted, shown
from windsim.inputs.choices import Choices
from windsim.inputs.columns import WAVES, WIND
from windsim.inputs.hourly.row_times import RowTimes, names_a_time
from windsim.inputs.hourly.series import Readings
from windsim.inputs.tables.guessing import any_layout
from windsim.inputs.tables.layout import TableLayout, named_layout
from windsim.inputs.tables.numbers import MISSING_CODES
from windsim.inputs.tables.selection import (
    column_holding,
    column_parting,
    names_in,
    plain_name,
    rows_of,
    rows_where,
)
from windsim.inputs.tables.table import InputTable, open_table, tidy
from windsim.inputs.weather.formats import ProviderFormat, headless_layout, is_ndbc, recognise
from windsim.inputs.weather.wind import (
    choose_wind,
    read_wind,
    uv_columns,
    values_in_range,
    winds_in,
)

_HIGHEST_WAVE = 40.0
# Hindcasts split the sea into wind waves and swell, beside the total that limits work.
_WAVE_PARTITION = re.compile(
    r"(?:^|_)(?:(?:wind)?sea|swell\d?|wind|ww|sw\d?|primary|secondary)(?:_|$)"
)
_STATIONS = (
    *("station", "stn", "stations_id", "station_id", "location_id", "location", "site"),
    *("turbine", "turbine_id", "turbineid", "turbine_name", "wind_turbine_name", "turbid"),
    *("wtg", "asset_id", "asset", "unit", "mast", "id", "name"),
)


@dataclass(frozen=True)
class WeatherFile:
    """What one weather file holds, row by row: wind in m/s, and wave height in m.

    `column` is the wind's heading, and `height` where it was measured. `zone` is the time zone that
    its stamps were turned to UTC from, and None if that is not known.
    """

    path: Path
    format: ProviderFormat
    zone: str | None
    column: str | None
    height: float | None
    wind: Readings | None
    waves: Readings | None
    others: dict[str, Readings]
    notes: list[str]


def read_weather_file(
    path: Path,
    choices: Choices,
    *,
    near: float | None = None,
    others: Collection[str] = (),
    is_alone: bool = True,
) -> WeatherFile:
    """Reads a file's wind and waves, and those of the columns in `others` that it has.

    Of winds at several heights, it takes that closest to `near`, in metres. Unless the file
    `is_alone`, it may hold waves and no wind.
    """
    wanted = "a time and a wind speed"
    table = open_table(path, lambda lines: _layout(lines, choices), wanted, choices.sheet)
    table = _of_station(rows_where(table, choices.where or ()), choices)
    provider = recognise(table)
    wave_column = _wave_column(table, choices)
    has_wind = winds_in(table, provider) or (
        choices.column and table.find(choices.column) is not None
    )
    wind = None
    if has_wind or is_alone or wave_column is None:
        wind = choose_wind(table, provider, choices, near)
    row_times = RowTimes(table, choices, provider.clock)
    _check_one_station(table, row_times, choices)
    speeds = read_wind(table, wind, provider, choices) if wind else None
    heights = None if wave_column is None else _read_waves(table, wave_column, provider)
    columns = {name: table.find(name) for name in others}
    named = {name: _read_other(table, n, provider) for name, n in columns.items() if n is not None}
    given = [values for values in (speeds, heights, *named.values()) if values is not None]
    times = row_times.utc(filled=np.logical_or.reduce([~np.isnan(values) for values in given]))
    return WeatherFile(
        path,
        provider,
        row_times.zone_name,
        wind.name(table) if wind else None,
        (choices.wind_height or wind.height or provider.height) if wind else None,
        None if speeds is None else Readings(times, speeds, table.places),
        None if heights is None else Readings(times, heights, table.places),
        {name: Readings(times, values, table.places) for name, values in named.items()},
        table.notes,
    )


def _read_waves(table: InputTable, column: int, provider: ProviderFormat) -> Floats:
    unit = None if table.unit(column) else provider.wave_unit
    factor = WAVES.factor(table, column, unit, "name it as 'wave_height (m)'")
    return values_in_range(table, column, table.numbers(column), factor, _HIGHEST_WAVE)


def _read_other(table: InputTable, column: int, provider: ProviderFormat) -> Floats:
    """Its range is unknown, so only a plain code, or the provider's own, is a missing value."""
    values = table.numbers(column)
    coded = np.isin(values, MISSING_CODES)
    # 999 hPa and 99 degrees are real, but then a column's code has one nine more.
    if (highest := np.nanmax(values, initial=0)) in provider.missing_codes:
        coded |= values == highest
    if coded.any():
        count, heading = counted(int(coded.sum()), "value"), shown(table.header[column])
        table.notes.append(
            f"Column {heading} has {count} of {values[coded][0]:g}, read as missing."
        )
    return np.where(coded, np.nan, values)


def _layout(lines: list[str], choices: Choices) -> TableLayout | None:
    def is_header(cells: list[str]) -> bool:
        is_named = choices.column is not None and tidy(choices.column) in cells
        has_wind = is_named or WIND.among(cells) or uv_columns(cells) or WAVES.among(cells)
        is_coded = "mess_datum" in cells or {"stn", "yyyymmdd"} <= set(cells)
        is_timed = names_a_time(cells) or tidy(choices.time_column or "?") in filter(None, cells)
        return bool(has_wind and is_timed) or is_coded

    layout = (
        headless_layout(lines)
        or named_layout(lines, is_header)
        or named_layout(lines, names_a_time)
        or any_layout(lines)
    )
    # In 2000, NDBC added a column in the middle of the year.
    return replace(layout, ragged=True) if layout and is_ndbc(layout) else layout


def _of_station(table: InputTable, choices: Choices) -> InputTable:
    if choices.station is None:
        return table
    column = table.find(*_STATIONS)
    if column is None or plain_name(choices.station) not in map(
        plain_name, names_in(table, column)
    ):
        holding = column_holding(table, choices.station)
        column = column if holding is None else holding
    if column is None:
        option = choices.option("station")
        remedy = f"none holds {shown(choices.station)}. {choices.option('where')} takes any column"
        raise table.error(f"{option} needs a column such as 'station' or 'turbine'; {remedy}")
    return rows_of(table, column, choices.station, "station")


def _check_one_station(table: InputTable, row_times: RowTimes, choices: Choices) -> None:
    column = table.find(*_STATIONS)
    if column is None or len(names_in(table, column)) == 1:
        column = column_parting(table, row_times.clock)
    if column is None or len(names := names_in(table, column)) == 1:
        return
    if pd.Index(row_times.clock).duplicated().mean() > 0.01:
        raise table.error(
            f"column {shown(table.header[column])} names several stations or turbines "
            f"({', '.join(names[:20])}); choose one with {choices.option('station')}"
        )
    if len(names) <= min(20, len(table) / 10):  # more would be the rows' own numbers
        table.notes.append(
            f"Column {shown(table.header[column])} names several stations or turbines "
            f"({', '.join(names)}). Their times differ, so they are read as one record."
        )


def _wave_column(table: InputTable, choices: Choices) -> int | None:
    found = WAVES.among(table.header)
    if choices.wave_column is not None:
        return table.column(choices.wave_column) if found else table.find(choices.wave_column)
    found = [n for n in found if not _WAVE_PARTITION.search(tidy(table.header[n]))] or found
    if len(found) > 1:
        names = ", ".join(shown(table.header[n]) for n in found)
        cause = f"choose one with {choices.option('wave_column')}"
        raise table.error(f"there are several wave height columns ({names}); {cause}")
    return found[0] if found else None
