"""What each provider's files leave unsaid: names, units, heights and clocks."""

import re
from calendar import isleap
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from itertools import chain

import numpy as np

from windsim.arrays import Times
from windsim.inputs.hourly.row_times import TimeConvention, dates_of, whole_numbers
from windsim.inputs.hourly.zones import fixed_offset, zone_in
from windsim.inputs.tables.cells import SPACES
from windsim.inputs.tables.layout import SEPARATORS, TableLayout, bare, is_value, split, tidy
from windsim.inputs.tables.stamps import shifted
from windsim.inputs.tables.table import InputTable

_NUMBER = r"([-+]?\d{1,6}(?:[.,]\d+)?)"
# A year without dates of its own is laid on this one, or on the leap year before it.
_ANY_YEAR = 2001
_EPW = ["year", "month", "day", "hour", "minute", *[""] * 16, "wind_speed (m/s)"]


@dataclass(frozen=True)
class ProviderFormat:
    """What is known of one provider's weather files, such as ERA5's or NDBC's.

    `wind` names the provider's wind column, where the heading is no word for it. `height` is what
    the file states, and `usual_height` what is common for such files, both in metres.
    `fitted_wind` is the heading and the height of a wind that is preferred to the file's others.
    """

    name: str
    clock: TimeConvention = field(default_factory=TimeConvention)
    wind: tuple[str, ...] = ()
    unit: str | None = None
    wave_unit: str | None = None
    height: float | None = None
    usual_height: float | None = None
    missing_codes: tuple[int, ...] = ()
    fitted_wind: tuple[str, float | None] | None = None


def headless_layout(lines: list[str]) -> TableLayout | None:
    """The layout of the two formats whose headings are not on one line: EPW and SRW."""
    for separator in SEPARATORS:
        rows = [split(line, separator) for line in lines[:30]]
        for n, row in enumerate(rows):
            if row and row[0].upper() == "DATA PERIODS":
                width = max([35, *map(len, rows[n + 1 :])])
                return TableLayout(separator, (_EPW + [""] * width)[:width], n + 1)
            if layout := _srw_layout(rows[n : n + 3], separator, n + 3):
                return layout
    return None


def _srw_layout(rows: list[list[str]], separator: str, start: int) -> TableLayout | None:
    kinds = "temp|temperature|pres|pressure|speed|velocity|dir|direction|"
    if len(rows) < 3 or not all(re.fullmatch(kinds, cell.lower()) for cell in rows[0]):
        return None
    columns = [cells for cells in zip(*rows, strict=False) if cells[0]]
    if len(columns) < 2 or not all(is_value(h) and not is_value(unit) for _, unit, h in columns):
        return None
    return TableLayout(separator, [f"{kind} {h}m ({unit})" for kind, unit, h in columns], start)


def is_ndbc(layout: TableLayout) -> bool:
    names = [bare(heading) for heading in layout.header]
    return names[:4] in (["yy", "mm", "dd", "hh"], ["yyyy", "mm", "dd", "hh"]) and (
        layout.separator == SPACES or "wspd" in names
    )


def recognise(table: InputTable) -> ProviderFormat:
    """The provider of a table, told by its headings and preamble. A new one gets a row here."""
    names, above = {bare(heading) for heading in table.header}, "\n".join(table.body.preamble)
    folded = above.casefold()
    known: tuple[tuple[object, Callable[[InputTable, str], ProviderFormat]], ...] = (
        (is_ndbc(table.body.layout), _ndbc),
        (table.header[: len(_EPW)] == _EPW, _epw),
        (all(re.fullmatch(r"\w+ [\d.,]+m \(.*\)", heading) for heading in table.header), _srw),
        ("mess_datum" in names, _dwd),
        ({"yyyymmdd", "stn"} <= names, _knmi),
        ("nasa/power" in folded or "-end header-" in folded, _nasa_power),
        ("utc_offset_seconds" in tidy(above), _open_meteo),
        ("data_timezone" in tidy(above), _wind_toolkit),
        ("renewables.ninja" in folded or {"local_time", "electricity"} <= names, _ninja),
        (
            "valid_time" in names,
            lambda *_: ProviderFormat("ERA5", TimeConvention(UTC), unit="m/s", wave_unit="m"),
        ),
    )
    return next((describe for fits, describe in known if fits), _logger)(table, above)


def _number_after(words: str, text: str) -> float | None:
    found = re.search(rf"{words}[\"',;:=\s]*{_NUMBER}", text, re.IGNORECASE)
    return float(found[1].replace(",", ".")) if found else None


def _zone(hours: float | None) -> tzinfo | None:
    return fixed_offset(hours) if hours is not None and abs(hours) <= 14 else None


def _rows_above(table: InputTable) -> list[list[str]]:
    rows = (split(line, table.body.layout.separator) for line in table.body.preamble)
    return [row for row in rows if any(row)]


def _number_in(cells: list[str], column: int) -> float | None:
    return _number_after("^", cells[column]) if column < len(cells) else None


def _ndbc(table: InputTable, above: str) -> ProviderFormat:
    return ProviderFormat(
        "NDBC",
        TimeConvention(UTC),
        ("WSPD", "SPD"),
        "m/s",
        "m",
        usual_height=4,
        missing_codes=(99, 999, 9999),
    )


def _dwd(table: InputTable, above: str) -> ProviderFormat:
    """A stamp ends its period. Ten-minute files kept German winter time until 1999."""
    stamps = table.head(table.column("mess_datum"))
    is_old = table.find("FF_10") is not None and stamps[-1][:8] < b"19991231"
    clock = TimeConvention(fixed_offset(1) if is_old else UTC, ends=True)
    return ProviderFormat("DWD", clock, ("F", "FF_10", "FF", "FM"), "m/s", usual_height=10)


def _knmi(table: InputTable, above: str) -> ProviderFormat:
    """FH is the hour's mean, and FF the mean of its last ten minutes."""
    is_hourly = table.find("HH", "H") is not None
    return ProviderFormat(
        "KNMI", TimeConvention(UTC, ends=is_hourly), ("FH", "FF", "FG"), "0.1 m/s", usual_height=10
    )


def _nasa_power(table: InputTable, above: str) -> ProviderFormat:
    """Unless asked for UTC, POWER gives local solar time: an hour for each 15° of longitude."""
    longitude = _number_after("longitude", above)
    zone = _zone(None if longitude is None else round(longitude / 15))
    clock = TimeConvention(UTC if "in utc" in above.casefold() else zone)
    # WSC is the wind at a height that the user chose. The ground's own elevation is given too.
    lines = (line for line in above.splitlines() if re.search("(?i)wind.(speed|elevation)", line))
    stated = (re.search(rf"(?i)(?:elevation|height)\D*?{_NUMBER}", line) for line in lines)
    height = next((float(found[1].replace(",", ".")) for found in stated if found), None)
    # Corrected for a kind of ground alone, it is no better a guide to the hub than the plain wind.
    is_for_ground = height is None and "custom surface" in above.casefold()
    fitted = None if is_for_ground and table.find("WS10M", "WS50M") is not None else ("WSC", height)
    return ProviderFormat("NASA POWER", clock, unit="m/s", fitted_wind=fitted)


def _open_meteo(table: InputTable, above: str) -> ProviderFormat:
    """One offset holds for the whole file, through any clock change. Each place has its own."""
    rows, place = _rows_above(table), table.find("location_id")
    first = next((n for n, row in enumerate(rows) if "utc_offset_seconds" in map(tidy, row)), None)
    if first is None:
        return ProviderFormat("Open-Meteo")
    names, places = list(map(tidy, rows[first])), rows[first + 1 :]
    if place is not None and "location_id" in names:
        own, at = table.head(place)[0].decode(errors="replace"), names.index("location_id")
        places = [row for row in places if row[at : at + 1] == [own]] or places
    seconds = _number_in(places[0], names.index("utc_offset_seconds")) if places else None
    zone = _zone(None if seconds is None else seconds / 3600)
    return ProviderFormat("Open-Meteo", TimeConvention(zone))


def _wind_toolkit(table: InputTable, above: str) -> ProviderFormat:
    hours = _number_after("data.timezone", "\t".join(chain(*_rows_above(table))))
    return ProviderFormat("WIND Toolkit", TimeConvention(_zone(hours)))


def _ninja(table: InputTable, above: str) -> ProviderFormat:
    height = _number_after('"height', above)
    return ProviderFormat(
        "Renewables.ninja", TimeConvention(UTC), unit="m/s", height=height or None
    )


def _logger(table: InputTable, above: str) -> ProviderFormat:
    stated = re.search(r"time ?zone\b(.*)", "\n".join(table.body.preamble[:-1]), re.IGNORECASE)
    ends = re.search("time ?stamps indicate the end", above, re.IGNORECASE)
    return ProviderFormat(
        "table", TimeConvention(zone_in(stated[1]) if stated else None, ends=bool(ends))
    )


def _epw(table: InputTable, above: str) -> ProviderFormat:
    """Local standard time, in which hour 1 ends at 01:00."""
    rows = [row for row in _rows_above(table) if row[0].upper() == "LOCATION"]
    zone = _zone(_number_in(rows[0], 8)) if rows else None
    return ProviderFormat("EPW", TimeConvention(zone, stamps=_epw_stamps), usual_height=10)


def _epw_stamps(table: InputTable) -> Times:
    year, month, day, hour, minute = (
        whole_numbers(table, n, most) for n, most in enumerate((9999, 12, 31, 24, 60))
    )
    is_new_year = (month[:-1] == 12) & (month[1:] == 1)
    if (np.diff(year) != is_new_year).any() or not 1800 <= year[0] < 2999:
        year = np.full_like(year, _ANY_YEAR - ((month == 2) & (day == 29)).any())
        table.notes.append(f"This typical year has months of several years; it is dated {year[0]}.")
    minute = np.where(minute == 0, 60, minute)
    return dates_of(table, year, month, day, (hour - 1) * 3600 + (minute - minute.min()) * 60)


def _srw(table: InputTable, above: str) -> ProviderFormat:
    return ProviderFormat("SRW", TimeConvention(stamps=_srw_stamps))


def _srw_stamps(table: InputTable) -> Times:
    """Rows divide one year evenly, from 1 January, and usually leave out 29 February."""
    rows, above = len(table), _rows_above(table)[:-3]
    stated = next(filter(None, (_number_in(row, 4) for row in above if len(row) >= 8)), None)
    year = int(stated) if stated and 1800 <= stated < 2999 else _ANY_YEAR - (rows % 8784 == 0)
    each_hour = next((rows // hours for hours in (8760, 8784) if rows % hours == 0), 1)
    seconds = np.arange(rows) * 3600 // each_hour
    if isleap(year) and rows % 8760 == 0:
        seconds[seconds >= 59 * 86400] += 86400
    table.notes.append(
        f"The file has no time stamps: its {rows:,} rows are read as steps of "
        f"{60 / each_hour:g} min from 1 January {year}."
    )
    return shifted(np.full(rows, np.datetime64(f"{year}-01-01", "s")), seconds)
