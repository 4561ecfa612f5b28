"""Finds the columns that say when each row is, and gives the start of each row's period in UTC."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import tzinfo

import numpy as np

from windsim.arrays import NAT, Flags, Ints, Times
from windsim.errors import shown
from windsim.inputs.choices import Choices
from windsim.inputs.hourly.zones import offsets_in, parse_zone, zone_in
from windsim.inputs.tables.layout import bare
from windsim.inputs.tables.spellings import is_date
from windsim.inputs.tables.stamps import (
    NOT_A_STAMP,
    TimeStamps,
    from_fields,
    full_years,
    parse_clocks,
    parse_stamps,
    shifted,
)
from windsim.inputs.tables.table import InputTable, tidy

# From the most telling name to the least.
_STAMPS = (
    r"(time|time_?stamp|date_?time|hour)_?(utc|gmt)|(utc|gmt)(_(time|time_?stamp|date_?time))?",
    r"(valid_|pc)?(time|time_?stamp|date_?(and_)?time)|mtu|mess_datum|zeit(stempel|punkt)?",
    r"((delivery|interval|period|time_?stamp|time)_?start|start_?(date|time))(_\w+)?|datum_von"
    r"|intervalstarttime_gmt|settlementdate",
    r"(delivery_?)?date(_utc|_gmt|_local)?|datum|dato|yyyymmdd|local_time|time_?stamp_\w+",
    r"(date_?)?time_(local|[cew]et)|(hour|time)_?dk|datum_\w*zeit",
)
_CLOCK = r"time(_of_day|_utc|_gmt|_local)?|(delivery_?)?hours?(_?ending|_utc)?|hh?|hr|he|(uhr)?zeit"
_CLOCK += "|anfang|start|stunde"
_FIELDS = ("year|yyyy|yy|yr|jahr", "month|mo|mm|monat", "day|dy|dd|tag", "hour|hr|hh|stunde")
_MINUTE = "minute|min|mn|mi|mm"


@dataclass(frozen=True)
class TimeConvention:
    """How a provider writes time: its zone, and the order of day and month.

    `ends` is whether a stamp marks the end of its period. `stamps` works out the rows' times for a
    format whose headings do not give them.
    """

    zone: tzinfo | None = None
    day_first: bool | None = None
    ends: bool = False
    stamps: Callable[[InputTable], Times] | None = None


def names_a_time(cells: list[str]) -> bool:
    """Whether tidied headings, which may end in a zone or a format, name a time."""
    stamp = "|".join(_STAMPS)
    return any(re.match(rf"({stamp}|{_FIELDS[0]}|hours)(_|$)", cell) for cell in cells)


def time_columns(table: InputTable) -> list[int]:
    """All the columns that are about time, whether or not they are read."""
    names = "|".join((*_STAMPS, _CLOCK, *_FIELDS, _MINUTE))
    columns = range(len(table.header))
    return [n for n in columns if re.fullmatch(names, bare(table.header[n])) or _is_dated(table, n)]


class RowTimes:
    """The time at which each row of a table begins.

    `clock` is that time on the file's own clock. `zone` is None if nothing says which zone that is.
    """

    def __init__(self, table: InputTable, choices: Choices, usual: TimeConvention) -> None:
        self._table, self._choices = table, choices
        self._column, self._heading = 0, ""
        self._ends = usual.ends if choices.stamps is None else choices.stamps == "end"
        stamps = self._read(usual)
        if self._ends:
            stamps = replace(stamps, clock=shifted(stamps.clock, -usual_step(stamps.clock)))
        self._offsets, self.clock = stamps.offsets, stamps.clock
        table.notes.extend(stamps.notes)
        self.zone = zone_in(self._heading) or usual.zone
        if choices.time_zone is not None:
            self.zone = parse_zone(choices.time_zone)
        self.has_offsets = not np.isnan(stamps.offsets).any()

    @property
    def zone_name(self) -> str | None:
        if self.has_offsets:
            return "each stamp's offset" if self._offsets.any() else "UTC"
        return None if self.zone is None else str(self.zone)

    def utc(self, filled: Flags) -> Times:
        """The times in UTC. `filled` flags the rows that have a value.

        A row in the hour that a clock change skips gets NaT, and is an error if it has a value.
        """
        offsets, table = self._offsets, self._table
        if self.zone is not None and not self.has_offsets:
            flag = table.find("repeated_hour_flag", "repeatedhourflag", "dstflag", "dst_flag")
            again = None
            if flag is not None:
                again = np.isin(np.strings.upper(table.words(flag)), [b"Y", b"TRUE"])
            offsets = np.where(np.isnan(offsets), offsets_in(self.zone, self.clock, again), offsets)
            if (skipped := np.isnan(offsets) & filled).any():
                raise table.cell_error(
                    self._column,
                    int(skipped.argmax()),
                    f"is in the hour that clocks skip in {self.zone}; if the file's clock never "
                    f"changes, give its offset as {self._choices.option('time_zone')}, like UTC+1",
                )
            return np.where(np.isnan(offsets), NAT, TimeStamps(self.clock, offsets).utc)
        return TimeStamps(self.clock, offsets).utc

    def _read(self, usual: TimeConvention) -> TimeStamps:
        table = self._table
        unknown = np.full(len(table), np.nan)
        if self._choices.time_column is not None:
            return self._of_column(table.column(self._choices.time_column), usual)
        if usual.stamps:
            return TimeStamps(usual.stamps(table), unknown)
        named = [n for pattern in _STAMPS for n in _named(table, pattern)]
        named.sort(key=lambda n: zone_in(table.header[n]) != parse_zone("UTC"))
        dated = [n for n in named if _is_dated(table, n, counts=True)]
        if not dated and all(_named(table, field) for field in _FIELDS[:3]):
            return TimeStamps(self._of_fields(), unknown)
        dated = dated or [n for n in range(len(table.header)) if _is_dated(table, n)][:1] or named
        if not dated:
            names = ", ".join(map(shown, table.header[:12]))
            remedy = f"name it with {self._choices.option('time_column')}"
            raise table.error(f"found no column of dates and times among {names}; {remedy}")
        return self._of_column(dated[0], usual)

    def _of_column(self, column: int, usual: TimeConvention) -> TimeStamps:
        table = self._table
        self._column, self._heading = column, table.header[column]
        form = re.search(r"(dd?)\W?mm?\W?yy|mm?\W?dd?\W?yy", self._heading.casefold())
        order = self._choices.date_order(bool(form[1]) if form else usual.day_first)
        clocks = [n for n in _named(table, _CLOCK) if not _is_dated(table, n)]
        with table.reading(column):
            stamps = parse_stamps(table.words(column), order, is_series=True)
        if (blank := np.isnat(stamps.clock)).any():
            raise table.cell_error(column, int(blank.argmax()), NOT_A_STAMP)
        # ISO New England's first column, H, says what kind of row each is.
        clocks = [n for n in clocks if n != column and table.head(n)[0] != b"D"]
        if not clocks or (stamps.clock.astype(np.int64) % 86400).any():
            self._heed_ending()
            return stamps
        self._heading += " " + table.header[clocks[0]]
        with table.reading(clocks[0]):
            # ISO New England marks the hour that comes twice as 02X.
            seconds, offsets = parse_clocks(np.strings.rstrip(table.words(clocks[0]), b"X*"))
        clock = shifted(stamps.clock, self._from_midnight(clocks[0], seconds))
        return TimeStamps(clock, np.where(np.isnan(offsets), stamps.offsets, offsets), stamps.notes)

    def _heed_ending(self) -> None:
        is_ending = re.search(r"(^|_|interval|period)end(ing)?(_|time|$)", tidy(self._heading))
        if is_ending and self._choices.stamps is None and not self._ends:
            self._ends = True
            self._table.notes.append(
                f"By its heading, each stamp in {shown(self._heading)} ends its period."
            )

    def _of_fields(self) -> Times:
        table = self._table
        columns = [found[0] for field in _FIELDS if (found := _named(table, field))]
        year, month, day = (whole_numbers(table, n, 9999) for n in columns[:3])
        seconds = np.zeros(len(table), np.int64)
        if len(columns) > 3:
            self._heading = table.header[columns[3]]
            seconds = self._from_midnight(columns[3], whole_numbers(table, columns[3], 24) * 3600)
        return dates_of(table, full_years(year), month, day, seconds)

    def _from_midnight(self, column: int, seconds: Ints) -> Ints:
        """Adds any minutes to a column of hours, and counts hours 1 to 24 from 0."""
        table = self._table
        if not (seconds % 3600).any():
            is_ending = re.search("ending|^he$|^delivery_?hour", bare(table.header[column]))
            is_counted = seconds.max() == 86400 and seconds.min() > 0
            if is_counted and not (is_ending or self._ends):
                table.notes.append("Hours run from 1 to 24, so hour 1 is read as 00:00 to 01:00.")
            if is_ending or is_counted or self._ends:
                seconds, self._ends = seconds - 3600, False
            if minutes := [n for n in _named(table, _MINUTE) if n > column]:
                return seconds + whole_numbers(table, minutes[0], 60) * 60
            if quarters := _named(table, "delivery_?interval"):
                return seconds + (whole_numbers(table, quarters[0], 4) - 1) * 900
        return seconds


def _named(table: InputTable, pattern: str) -> list[int]:
    names = enumerate(table.header)
    return [n for n, h in names if re.fullmatch(pattern, bare(h)) or re.fullmatch(pattern, tidy(h))]


def _is_dated(table: InputTable, column: int, *, counts: bool = False) -> bool:
    return any(is_date(word, counts=counts) for word in table.head(column))


def whole_numbers(table: InputTable, column: int, most: int) -> Ints:
    values = table.numbers(column, required=True)
    if (unfit := (values < 0) | (values > most) | (values != np.floor(values))).any():
        cause = f"is not a whole number from 0 to {most}"
        raise table.cell_error(column, int(unfit.argmax()), cause)
    return values.astype(np.int64)


def dates_of(table: InputTable, year: Ints, month: Ints, day: Ints, seconds: Ints) -> Times:
    times = from_fields(year, month, day, seconds)
    if (unreal := np.isnat(times)).any():
        row = int(unreal.argmax())
        raise table.error(f"there is no date {year[row]}-{month[row]:02}-{day[row]:02}", row)
    return times


def usual_step(times: Times) -> int:
    """The median of the seconds between rows; an hour if there is only one time."""
    rows = np.arange(0, len(times) - 1, 1 if len(times) < 200_000 else 37)
    steps = np.abs((times[rows + 1] - times[rows]).astype(np.int64))
    steps = steps[steps > 0]
    return int(np.quantile(steps, 0.5, method="lower")) if steps.size else 3600
