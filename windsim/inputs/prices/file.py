"""Reads an exchange's price exports, or plain tables, into an hourly series without gaps."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from windsim.arrays import Floats
from windsim.errors import counted, shown
from windsim.inputs.choices import Choices
from windsim.inputs.files import file_error
from windsim.inputs.hourly.gaps import fill_gaps, trimmed_extent
from windsim.inputs.hourly.row_times import RowTimes, TimeConvention, names_a_time
from windsim.inputs.hourly.series import Readings, Series, notes_of
from windsim.inputs.hourly.zones import fixed_offset
from windsim.inputs.prices.columns import PRICE, choose_prices, currency_of, unit_text, zone_of
from windsim.inputs.prices.hours_across import across_layout, by_time, is_across
from windsim.inputs.tables.guessing import any_layout
from windsim.inputs.tables.layout import TableLayout, bare, named_layout
from windsim.inputs.tables.numbers import MISSING_CODES
from windsim.inputs.tables.selection import column_parting, names_in, rows_where
from windsim.inputs.tables.table import InputTable, open_table

PRICE_UNITS = {"per MWh": 1.0, "per kWh": 1000.0, "cents per kWh": 10.0}
_HIGHEST = 1e9


class PriceSource(NamedTuple):
    """Which of a file's prices were read. `time_zone` is None if nothing says what it is."""

    zone: str | None
    column: str
    time_zone: str | None


@dataclass(frozen=True)
class Prices:
    """Energy prices per MWh for each hour from `start` on. `has_zone` is about the time zone."""

    start: np.datetime64
    hourly: Floats
    notes: list[str]
    has_zone: bool
    source: PriceSource


@dataclass(frozen=True)
class _PriceFile:
    """What one price file holds, before it is joined to the others."""

    readings: Readings
    currency: str | None
    source: PriceSource
    notes: list[str]


def read_prices(paths: Sequence[Path], choices: Choices, currency: str | None = None) -> Prices:
    """Reads and joins price files, and fills their short gaps.

    `currency` is the scenario's. It picks among columns that differ in nothing else.
    """
    files = [_read(path, choices, currency) for path in paths]
    notes = notes_of([(path, file.notes) for path, file in zip(paths, files, strict=True)])
    stated = {file.currency: path for path, file in zip(paths, files, strict=True) if file.currency}
    if len(stated) > 1:
        cause = f"prices in {' and '.join(stated)} cannot be joined"
        raise file_error(list(stated.values())[-1], cause)
    if currency and stated and currency_of(currency) not in stated:
        notes.append(
            f"The prices are in {next(iter(stated))} and the scenario's `currency` is {currency}. "
            "Nothing is converted."
        )
    series = Series("prices", [file.readings for file in files], choices)
    notes += series.notes
    start, hours = trimmed_extent(series, notes, strict=False)
    if series.step < 3600:
        notes.append(f"Prices come every {series.step / 60:g} min; each hour gets their mean.")
    hourly = fill_gaps(series, start, hours, notes)
    has_zone = all(file.source.time_zone for file in files)
    return Prices(start, hourly, notes, has_zone, files[0].source)


def _read(path: Path, choices: Choices, currency: str | None) -> _PriceFile:
    table = open_table(path, _layout, "a time", choices.sheet)
    table = by_time(table, choices) if is_across(table.header) else table
    table, column = choose_prices(rows_where(table, choices.where or ()), choices, currency)
    row_times = RowTimes(table, choices, _clock(table))
    if (parting := column_parting(table, row_times.clock)) is not None:
        heading, names = table.header[parting], ", ".join(names_in(table, parting)[:20])
        raise table.error(
            f"column {shown(heading)} gives several prices for each time ({names}); choose one "
            f"with `zone`, or with `where: {{{heading}: VALUE}}`"
        )
    values = table.numbers(column)
    if (coded := np.isin(values, MISSING_CODES)).any():
        count, code = counted(int(coded.sum()), "price"), values[coded][0]
        table.notes.append(f"{count} of {code:g} read as missing.")
        values[coded] = np.nan
    if (absurd := np.abs(values) > _HIGHEST).any():
        raise table.cell_error(column, int(absurd.argmax()), f"is outside ±{_HIGHEST:g}")
    if np.isnan(values).all():
        raise table.error(f"column {shown(table.header[column])} has no value in any row")
    unit = unit_text(table, column)
    values *= PRICE_UNITS[choices.unit or _unit(table, column, unit)]
    readings = Readings(row_times.utc(filled=~np.isnan(values)), values, table.places)
    source = PriceSource(zone_of(table, choices), table.header[column], row_times.zone_name)
    return _PriceFile(readings, currency_of(unit), source, table.notes)


def _layout(lines: list[str]) -> TableLayout | None:
    def is_header(cells: list[str]) -> bool:
        return names_a_time(cells) and any(map(PRICE.search, cells))

    named = across_layout(lines) or named_layout(lines, is_header)
    return named or named_layout(lines, names_a_time) or any_layout(lines)


def _clock(table: InputTable) -> TimeConvention:
    """The time convention of an exchange that is known by its headings."""
    names = {bare(heading).replace("_", "") for heading in table.header}
    if "settlementpointprice" in names:  # ERCOT
        return TimeConvention(ZoneInfo("America/Chicago"), day_first=False)
    if {"settlementdate", "rrp"} <= names:  # AEMO, on market time all year
        return TimeConvention(fixed_offset(10), day_first=True, ends=True)
    if {"lbmp", "timestamp"} <= names:  # NYISO, whose five-minute stamps end their period
        stamps = table.words(table.find("time_stamp", "timestamp") or 0)[:5000].tolist()
        ends = any(re.search(rb" \d\d?:(?!00)\d\d", stamp) for stamp in stamps)
        return TimeConvention(ZoneInfo("America/New_York"), day_first=False, ends=ends)
    if {"locationalmarginalprice", "hourending"} <= names:  # ISO New England
        return TimeConvention(ZoneInfo("America/New_York"), day_first=False)
    is_smard = names & {"datumvon", "startdate", "anfang", "timeofday", "uhrzeit", "start"} and any(
        re.search(r"\[(€|euro)/mwh\]", heading.casefold()) for heading in table.header
    )
    is_elspot = "hours" in names and names & {"sys", "dk1", "se1", "oslo"}
    if is_smard or is_elspot or names & {"hourdk", "timedk"}:
        return TimeConvention(ZoneInfo("Europe/Berlin"), day_first=True)
    return TimeConvention(day_first=True if names & {"mtu", "deliverystart"} else None)


def _unit(table: InputTable, column: int, text: str) -> str:
    words, heading = text.casefold(), shown(table.header[column])
    is_cents = re.search(r"(?<![a-zø])(cents?|cts?|pence|[oøö]re)(?![a-z])|\b[cp] ?/|¢", words)
    if re.search(r"kw\W?h", words):
        unit = "cents per kWh" if is_cents else "per kWh"
        table.notes.append(f"Column {heading} is read as {unit}, and turned to money per MWh.")
        return unit
    if is_cents or re.search(r"(/|per[ _])(?!mw)(\w*wh|therm|mmbtu|gj)", words):
        ways = ", ".join(PRICE_UNITS)
        raise table.error(f"cannot tell the unit of column {heading}; give `unit`: one of {ways}")
    return "per MWh"
