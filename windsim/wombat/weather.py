"""A library's weather, cut to the years of its run."""

import gzip

import pandas as pd

from windsim.errors import counted
from windsim.inputs.tables.table import read_table
from windsim.wombat.library import Library

_COLUMNS = {"windspeed": "wind_speed", "waveheight": "wave_height"}
_HEADINGS = ["wind_speed (m/s)", "wave_height (m)"]


def read_weather(library: Library) -> pd.DataFrame:
    """Hourly, by time. As in WOMBAT, a blank is 0 and a missing hour is interpolated."""
    path, notes = library.named_file("weather", "weather"), library.notes
    table = read_table(path, lambda cells: "datetime" in cells, "a column `datetime`")
    times = table.dates(table.column("datetime"), required=True, day_first=False)
    found = {
        own: column for name, own in _COLUMNS.items() if (column := table.find(name)) is not None
    }
    if "wind_speed" not in found:
        table.column("windspeed")  # raises the error that suggests the nearest
    known = ("datetime", "index", "hour", *_COLUMNS)
    notes.drop("the weather", *(name for name in table.header if name.strip().lower() not in known))
    given = pd.DataFrame({name: table.numbers(n) for name, n in found.items()}, pd.Index(times))
    if blanks := int(given.isna().sum().sum()):
        notes.surprise(f"The weather has {counted(blanks, 'blank')}, which count as calm.")
    hourly = given.fillna(0).resample("h").mean()
    if missing := int(hourly["wind_speed"].isna().sum()):
        notes.surprise(f"The weather lacks {counted(missing, 'hour')}, which are interpolated.")
    return _years_of_run(library, hourly.interpolate()).rename_axis("time")


def weather_file(weather: pd.DataFrame) -> bytes:
    named = weather.round(3).set_axis(_HEADINGS[: weather.shape[1]], axis=1)
    text = named.to_csv(date_format="%Y-%m-%d %H:%M", lineterminator="\n")
    return gzip.compress(text.encode(), 6, mtime=0)


def _years_of_run(library: Library, hourly: pd.DataFrame) -> pd.DataFrame:
    keys, years = library.configuration, pd.DatetimeIndex(hourly.index).year
    first, last = keys.start_year or years[0], keys.end_year or years[-1]
    for key, year in (("start_year", first), ("end_year", last)):
        if not years[0] <= year <= years[-1]:
            raise keys.error(key, f"the weather runs from {years[0]} to {years[-1]}")
    if last < first:
        raise keys.error("end_year", "this is before `start_year`")
    return hourly[(years >= first) & (years <= last)]
