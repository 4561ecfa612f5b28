"""Reads a column of time stamps, and stops where day and month cannot be told apart.

A column has few *shapes*, a shape being a stamp with each digit turned to 0. A pattern finds the
fields of each shape once, and arithmetic on arrays reads them from all its rows.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from windsim.arrays import NAT, Flags, Floats, Ints, Times
from windsim.inputs.tables.cells import Words, distinct, letters_of
from windsim.inputs.tables.numbers import MISSING, CellError
from windsim.inputs.tables.spellings import CLOCK, find_fields, month_number, named_offset, shape_of

NOT_A_STAMP = "is not a date and time such as 2020-01-31 13:00"
_YEARS = (1800, 2999)
# Two-digit years from this one on are in the 1900s, as in POSIX.
_PIVOT = 69
_ZEROED = bytes.maketrans(b"123456789", b"000000000")


@dataclass(frozen=True)
class DateOrder:
    """The order of day and month in a date such as 01/02/2020, if it is known.

    `remedy` tells the user how to state it. An order that `is_usual` for the provider gives way to
    a date that shows the other.
    """

    day_first: bool | None = None
    remedy: str = "write dates year first, as 2020-01-31"
    is_usual: bool = False


@dataclass(frozen=True)
class TimeStamps:
    """Times as written, and each one's offset from UTC in seconds: NaN where it has none."""

    clock: Times
    offsets: Floats
    notes: tuple[str, ...] = ()

    @property
    def utc(self) -> Times:
        """Stamps without an offset stay as they are."""
        return shifted(self.clock, -np.nan_to_num(self.offsets))


def parse_stamps(words: Words, order: DateOrder, *, is_series: bool = False) -> TimeStamps:
    """NaT where a cell is blank. In a series, evenly spaced rows can show the day's place."""
    fields = cast(Ints, np.zeros((4, len(words)), np.int32))
    year, month, day, seconds = fields
    offsets = np.full(len(words), np.nan)
    given, unsure, short, dotted = np.zeros((4, len(words)), bool)
    for shape, rows, digits in _shapes(words):
        if shape.strip().lower() in MISSING:
            continue
        if not (found := find_fields(shape)):
            raise CellError(rows[0], NOT_A_STAMP)
        at = slice(None) if len(rows) == len(words) else rows
        for field, values in zip(fields, _fields(found, digits, rows), strict=True):
            field[at] = values
        offsets[at], given[at] = _offset(found, digits), True
        if found.groupdict().get("first"):
            unsure[at], dotted[at] = True, found["mark"] == "."
        short[at] = len(found.groupdict().get("year") or "") == 2
    year[short] = full_years(year[short])
    notes = [f"Years have two digits; the first is read as {first}." for first in year[short][:1]]
    if unsure.any():
        day_first = order.day_first
        if day_first is None or order.is_usual:
            day_first, note = _day_first(fields, unsure, dotted, order, is_series)
            notes += note
        if not day_first:
            day[unsure], month[unsure] = month[unsure], day[unsure]
    clock = from_fields(year, month, day, seconds)
    if (unreal := given & np.isnat(clock)).any():
        raise CellError(int(unreal.argmax()), NOT_A_STAMP)
    return TimeStamps(clock, offsets, tuple(notes))


def parse_clocks(words: Words) -> tuple[Ints, Floats]:
    """Times of day in seconds, and their offsets from UTC."""
    seconds, offsets = np.zeros(len(words), np.int64), np.full(len(words), np.nan)
    for shape, rows, digits in _shapes(words):
        if not (found := CLOCK.fullmatch(shape)):
            raise CellError(rows[0], "is not a time of day such as 13:00")
        seconds[rows], offsets[rows] = _seconds(found, digits, rows), _offset(found, digits)
    return seconds, offsets


def shifted(times: Times, seconds: Ints | Floats | int) -> Times:
    return np.asarray(times + np.asarray(seconds).astype("timedelta64[s]"))


def full_years(years: Ints) -> Ints:
    return np.where(years < 100, years + np.where(years < _PIVOT, 2000, 1900), years)


def from_fields(year: Ints, month: Ints, day: Ints, seconds: Ints) -> Times:
    """NaT for a date that the calendar does not have."""
    real = (year >= _YEARS[0]) & (year <= _YEARS[1]) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.arange(f"{_YEARS[0]}-01", f"{_YEARS[1] + 1}-02", dtype="datetime64[M]")
    begins = months.astype("datetime64[D]").astype(np.int64)
    index = np.where(real, (year - _YEARS[0]) * 12 + month - 1, 0)
    days = begins[index] + day - 1
    real &= days < begins[index + 1]
    return np.where(real, (days * 86400 + seconds).astype("datetime64[s]"), NAT)


def _shapes(words: Words) -> Iterator[tuple[str, Ints, Words]]:
    """Each shape, in order of appearance, with its rows and their words."""
    if len(words) and re.fullmatch(rb"\d+\.0", words[0]):  # whole numbers, saved as floats
        words = np.array([word.removesuffix(b".0") for word in words.tolist()])
    shapes = np.frombuffer(words.tobytes().translate(_ZEROED), words.dtype)
    if len(words) and shapes.tobytes() == shapes[:1].tobytes() * len(words):
        yield shape_of(shapes[0]), np.arange(len(words)), words
        return
    kinds, firsts = distinct(shapes)
    by_kind, ends = np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))
    for first, start, end in zip(firsts, [0, *ends], ends, strict=False):
        rows = by_kind[start:end]
        yield shape_of(shapes[first]), rows, words[rows]


def _field(found: re.Match[str], name: str, words: Words) -> Ints:
    value, letters = np.zeros(len(words), np.int32), letters_of(words)
    for place in range(*found.span(name)) if name in found.re.groupindex else ():
        value *= 10
        value += letters[:, place] - ord("0")
    return cast(Ints, value)  # at half the width, for speed: no field has more than four digits


def _fields(found: re.Match[str], words: Words, rows: Ints) -> tuple[Ints, ...]:
    """Year, month, day and seconds. An unsure date is read as if the day came first."""
    if "count" in found.re.groupindex:
        return _counted(words, rows)
    year, month, day, first, second = (
        _field(found, name, words) for name in ("year", "month", "day", "first", "second")
    )
    if name := found.groupdict().get("name"):
        month += month_number(name)
    return year, month + second, day + first, _seconds(found, words, rows)


def _counted(words: Words, rows: Ints) -> tuple[Ints, ...]:
    """Stamps that are one number: a spreadsheet's days, Unix time, or 2020013113."""
    count = np.strings.replace(words, b",", b".").astype(np.float64)
    if _is_date_and_hour(count):
        date, hour = np.divmod(count.astype(np.int64), 100)
        return date // 10000, date // 100 % 100, date % 100, hour * 3600
    is_days = count < 1e5
    if (unlikely := is_days & ((count < 20_000) | (count > 70_000))).any():
        raise CellError(rows[unlikely.argmax()], NOT_A_STAMP)
    # Days are often rounded to five decimals, which is most of a second.
    minutes = np.round((count - 25569) * 1440)
    seconds = np.where(is_days, minutes * 60, np.where(count > 1e11, count / 1000, count))
    time = seconds.astype(np.int64).astype("datetime64[s]")
    months = time.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    return year + 1970, month + 1, np.ones_like(year), (time - months).astype(np.int64)


def _is_date_and_hour(count: Floats) -> bool:
    return bool(((count > 1.8e9) & (count < 2.2e9) & (count % 100 <= 24)).all())


def _seconds(found: re.Match[str], words: Words, rows: Ints) -> Ints:
    hour, minute, second = (_field(found, name, words) for name in ("hour", "minute", "seconds"))
    unreal = (minute > 59) | (second > 60)
    if half := found.groupdict().get("half"):
        unreal |= hour > 12
        hour = hour % 12 + 12 * (half.lower() == "p")
    seconds = hour * 3600 + minute * 60 + second
    if found.groupdict().get("fraction"):  # a spreadsheet's 00:59:59.997 is one o'clock
        seconds += letters_of(words)[:, found.start("fraction")] >= ord("5")
    if (unreal := unreal | (seconds > 86400)).any():
        raise CellError(rows[unreal.argmax()], NOT_A_STAMP)
    return seconds


def _offset(found: re.Match[str], words: Words) -> Floats | float:
    if sign := found.groupdict().get("sign"):
        minutes = _field(found, "ahead", words) * 60 + _field(found, "ahead_minutes", words)
        return minutes * (60.0 if sign == "+" else -60.0)
    if "count" in found.re.groupindex and re.match("0{9}", found[0]):  # Unix time is UTC
        return np.nan if _is_date_and_hour(words.astype(np.float64)) else 0.0
    return named_offset(found)


def _day_first(
    fields: Ints, unsure: Flags, dotted: Flags, order: DateOrder, is_series: bool
) -> tuple[bool, list[str]]:
    year, second, first, seconds = fields[:, unsure]
    if (first > 12).any() or (second > 12).any():
        return bool((first > 12).any()), []
    if order.day_first is not None:
        return order.day_first, []
    if (dotted == unsure).all() or (first == second).all():
        return True, []
    if is_series:
        # Rows that run on through midnight reach the next day one way, and skip a month the other.
        readings = (
            from_fields(year, second, first, seconds),
            from_fields(year, first, second, seconds),
        )
        spans = [np.ptp(times.astype(np.int64)) / 86400 for times in readings]
        days = len(np.unique(year * 400 + first * 20 + second))
        if min(spans) <= days < max(spans):
            place = "day" if spans[0] < spans[1] else "month"
            return place == "day", [f"Dates are read {place} first, which puts the days in a row."]
    raise CellError(int(unsure.argmax()), f"could have the day or the month first; {order.remedy}")
