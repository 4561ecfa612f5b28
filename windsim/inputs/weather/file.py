"""Reads one weather file, of any provider, as it stands: rows, times and gaps."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from windsim.arrays import Floats
from windsim.errors import counted, shown
from windsim.inputs.choices import Choices
from windsim.inputs.columns import WAVES, WIND
from windsim.inputs.hourly.series import Readings, names_in, rows_of
from windsim.inputs.hourly.timeline import Timeline, names_a_time
from windsim.inputs.tables.guessing import any_layout
from windsim.inputs.tables.layout import Layout, named_layout
from windsim.inputs.tables.numbers import MISSING_CODES
from windsim.inputs.tables.table import Table, open_table, tidy
from windsim.inputs.weather.formats import Format, headless_layout, is_ndbc, recognise
from windsim.inputs.weather.wind import choose_wind, components, read_wind, winds_in, within

_HIGHEST_WAVE = 40.0
_STATIONS = (
    *("station", "stn", "stations_id", "station_id", "location_id", "location", "site"),
    *("turbine", "turbine_id", "turbineid", "turbine_name", "wind_turbine_name", "turbid"),
    *("wtg", "asset_id", "asset", "unit", "mast", "id", "name"),
)


@dataclass(frozen=True)
class WeatherFile:
    """`zone` is what its stamps were turned to UTC from, and None if that is not known."""

    path: Path
    format: Format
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
    """Of the columns in `others`, reads those that it has. Beside other files it may lack wind."""
    table = open_table(path, lambda lines: _layout(lines, choices), "a time and a wind speed")
    form = recognise(table)
    table = _of_station(table, choices)
    wave_column = _wave_column(table, choices)
    has_wind = winds_in(table, form) or (choices.column and table.find(choices.column) is not None)
    wind = None
    if has_wind or is_alone or wave_column is None:
        wind = choose_wind(table, form, choices, near)
    timeline = Timeline(table, choices, form.clock)
    _check_one_station(table, timeline, choices)
    speeds = read_wind(table, wind, form, choices) if wind else None
    heights = None if wave_column is None else _read_waves(table, wave_column, form)
    columns = {name: table.find(name) for name in others}
    named = {name: _read_other(table, n, form) for name, n in columns.items() if n is not None}
    given = [values for values in (speeds, heights, *named.values()) if values is not None]
    times = timeline.utc(filled=np.logical_or.reduce([~np.isnan(values) for values in given]))
    return WeatherFile(
        path,
        form,
        timeline.zone_name,
        wind.name(table) if wind else None,
        (choices.wind_height or wind.height or form.height) if wind else None,
        None if speeds is None else Readings(times, speeds, table.places),
        None if heights is None else Readings(times, heights, table.places),
        {name: Readings(times, values, table.places) for name, values in named.items()},
        table.notes,
    )


def _read_waves(table: Table, column: int, form: Format) -> Floats:
    unit = None if table.unit(column) else form.wave_unit
    factor = WAVES.factor(table, column, unit, "name it as 'wave_height (m)'")
    return within(table, column, table.numbers(column), factor, _HIGHEST_WAVE)


def _read_other(table: Table, column: int, form: Format) -> Floats:
    """Its range is unknown, so only a plain code, or the provider's own, is a missing value."""
    values = table.numbers(column)
    coded = np.isin(values, MISSING_CODES)
    # 999 hPa and 99 degrees are real, but then a column's code has one nine more.
    if (highest := np.nanmax(values, initial=0)) in form.missing_codes:
        coded |= values == highest
    if coded.any():
        count, heading = counted(int(coded.sum()), "value"), shown(table.header[column])
        table.notes.append(
            f"Column {heading} has {count} of {values[coded][0]:g}, read as missing."
        )
    return np.where(coded, np.nan, values)


def _layout(lines: list[str], choices: Choices) -> Layout | None:
    def is_header(cells: list[str]) -> bool:
        is_named = choices.column is not None and tidy(choices.column) in cells
        has_wind = is_named or WIND.among(cells) or components(cells) or WAVES.among(cells)
        is_coded = "mess_datum" in cells or {"stn", "yyyymmdd"} <= set(cells)
        return bool(has_wind and names_a_time(cells)) or is_coded

    layout = (
        headless_layout(lines)
        or named_layout(lines, is_header)
        or named_layout(lines, names_a_time)
        or any_layout(lines)
    )
    # In 2000, NDBC added a column in the middle of the year.
    return replace(layout, ragged=True) if layout and is_ndbc(layout) else layout


def _of_station(table: Table, choices: Choices) -> Table:
    if choices.station is None:
        return table
    if (column := table.find(*_STATIONS)) is None:
        option = choices.option("station")
        raise table.error(f"{option} needs a column such as 'station' or 'turbine'; there is none")
    return rows_of(table, column, choices.station, "station")


def _check_one_station(table: Table, timeline: Timeline, choices: Choices) -> None:
    column = table.find(*_STATIONS)
    if column is None or len(names := names_in(table, column)) == 1:
        return
    if pd.Index(timeline.clock).duplicated().mean() > 0.01:
        raise table.error(
            f"column {shown(table.header[column])} names several stations or turbines "
            f"({', '.join(names[:20])}); choose one with {choices.option('station')}"
        )
    if len(names) <= min(20, len(table) / 10):  # more would be the rows' own numbers
        table.notes.append(
            f"Column {shown(table.header[column])} names several stations or turbines "
            f"({', '.join(names)}). Their times differ, so they are read as one record."
        )


def _wave_column(table: Table, choices: Choices) -> int | None:
    found = WAVES.among(table.header)
    if choices.wave_column is not None:
        return table.column(choices.wave_column) if found else table.find(choices.wave_column)
    if len(found) > 1:
        names = ", ".join(shown(table.header[n]) for n in found)
        cause = f"choose one with {choices.option('wave_column')}"
        raise table.error(f"there are several wave height columns ({names}); {cause}")
    return found[0] if found else None
