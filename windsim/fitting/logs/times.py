"""Reads a log's times and lengths as seconds, with NaN for a blank."""

import re
from datetime import date

import numpy as np

from windsim.arrays import Floats
from windsim.errors import InputError, shown
from windsim.fitting.records import Records
from windsim.inputs.tables.cells import distinct
from windsim.inputs.tables.numbers import MISSING, CellError
from windsim.inputs.tables.spellings import is_date
from windsim.inputs.tables.stamps import DateOrder, parse_clocks, parse_stamps
from windsim.scenario.units import DAY, HOUR, Duration

# As pandas, Python and .NET write a length, and as a spreadsheet does that takes it for a date.
_CLOCK = re.compile(
    r"(?:(?P<days>\d+)(?: ?d(?:ays?)?,? ?|\.)|(?P<date>1(?:899|900)-\d\d-\d\d)[ t])?"
    r"(?P<h>\d+):(?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?"
)
_ISO = re.compile(r"p(?:(\d+)d)?t?(?:(\d+)h)?(?:(\d+)m)?(?:([\d.]+)s)?")
_SPREADSHEET_ZERO = date(1899, 12, 31)
_REMEDY = "say which with --day-first or --month-first"


def read_times(records: Records, column: int, *, required: bool) -> Floats:
    """Since 1970. A column of dates takes its times of day from the next, if that has them."""
    table = records.table
    times = table.dates(column, required=required, day_first=records.day_first, remedy=_REMEDY)
    seconds = np.where(np.isnat(times), np.nan, times.astype(np.int64))
    if not (np.nan_to_num(seconds) % DAY).any() and _is_time_of_day(records, column + 1):
        given = ~np.isnan(seconds)
        dated = table.only(given)
        with dated.reading(column + 1):
            seconds[given] += parse_clocks(dated.words(column + 1))[0]
    return seconds


def holds_times(records: Records, column: int) -> bool:
    words = records.table.words(column)[:2000]
    dates = [word for word in words[distinct(words)[1][:20]].tolist() if is_date(word, counts=True)]
    return any(not word.startswith((b"1899-", b"1900-")) for word in dates)


def read_lengths(records: Records, column: int) -> Floats:
    words = records.table.words(column)
    codes, firsts = distinct(words)
    cells = [word.decode(errors="replace").strip().lower() for word in words[firsts].tolist()]
    if not any(re.search(r"\d:|\d ?[a-df-z]", cell) for cell in cells):
        lengths = records.numbers(column, required=False)
        if (unit := records.unit_of(column)) is None:
            cause = "has lengths with no unit; give --time-unit, such as min"
            raise records.table.error(f"{records.name(column)} {cause}")
        return np.asarray(np.rint(lengths * unit * DAY))
    seconds = np.array(list(map(_seconds, cells)))[codes]
    records.refuse(column, ~(np.nan_to_num(seconds, nan=0) >= 0), "is no length such as 30:00:00")
    return seconds


def moment(text: str, option: str, day_first: bool | None = None) -> float:
    """A date that the user gave, or that a preamble has."""
    try:
        stamp = parse_stamps(np.array([text.strip().encode()]), DateOrder(day_first)).utc[0]
    except CellError:
        stamp = np.datetime64("NaT", "s")
    if np.isnat(stamp) or not re.search(r"\d\D+\d|\d{8}", text):
        raise InputError(f"{option}: expected a date such as 2024-12-31, not {shown(text)}")
    return float(stamp.astype(np.int64))


def written(seconds: float) -> str:
    return str(np.datetime64(int(seconds), "s"))[:16].replace("T", " ").removesuffix(" 00:00")


def _is_time_of_day(records: Records, column: int) -> bool:
    is_called_so = column in records.columns_headed("(.*_)?(time|clock|zeit|uhrzeit)(_.*)?")
    is_length = column in records.columns_headed("(.*_)?(down|repair|duration|total)(_.*)?")
    heads = records.table.head(column) if is_called_so and not is_length else []
    return any(re.fullmatch(rb"(?i)\d\d?:\d\d(:[\d.]+)?( ?[ap]m)?", word) for word in heads)


def _seconds(cell: str) -> float:
    """Negative if the cell is no length."""
    if cell in MISSING:
        return np.nan
    try:
        if clock := _CLOCK.fullmatch(cell):
            days = int(clock["days"] or 0)
            if clock["date"]:
                days = max((date.fromisoformat(clock["date"]) - _SPREADSHEET_ZERO).days, 0)
            seconds = float((clock["s"] or "0").replace(",", "."))
            return days * DAY + int(clock["h"]) * HOUR + int(clock["m"]) * 60 + round(seconds)
        if iso := _ISO.fullmatch(cell):
            return float(np.array([float(n or 0) for n in iso.groups()]) @ [DAY, HOUR, 60, 1])
        return 0.0 if cell == "0" else round(Duration(cell) * DAY)
    except ValueError:
        return -1.0
