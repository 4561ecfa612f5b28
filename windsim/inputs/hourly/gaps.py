"""The rule for gaps: short ones are filled and reported, and long ones are refused by date."""

from calendar import isleap
from dataclasses import dataclass

import numpy as np

from windsim.arrays import Floats, hours_after
from windsim.errors import InputError, counted
from windsim.inputs.hourly.series import Series, said

_YEAR_HOURS = 8760
_DAILY_SECONDS = 23 * 3600
# The hours up to which a gap is bridged by a straight line.
_SHORT_HOURS = 6
# A larger share of the file without values at one end is a gap, and not a late start or early end.
_MOST_TRIMMED = 0.1


@dataclass(frozen=True)
class Gap:
    """A stretch of hours with no value."""

    start: np.datetime64
    hours: int

    def __str__(self) -> str:
        return f"{self.hours:,} h from {said(self.start)} to {said(self.end)}"

    @property
    def end(self) -> np.datetime64:
        return hours_after(self.start, self.hours)

    @property
    def is_leap_day(self) -> bool:
        """Whether it is 29 February in some time zone, give or take a short gap."""
        year = self.start.astype("datetime64[Y]").item().year
        if not (isleap(year) and 24 <= self.hours <= 24 + _SHORT_HOURS):
            return False
        return abs(int((self.start - np.datetime64(f"{year}-02-29T00")).astype(np.int64))) <= 14


def gaps_in(values: Floats, start: np.datetime64) -> list[Gap]:
    edges = np.flatnonzero(np.diff(np.isnan(values), prepend=False, append=False)).tolist()
    return [Gap(hours_after(start, a), b - a) for a, b in zip(edges[::2], edges[1::2], strict=True)]


def trimmed_extent(series: Series, notes: list[str], *, strict: bool) -> tuple[np.datetime64, int]:
    """The first hour with a value, and the hours to the last. Rows beyond them are left out.

    With `strict`, a long stretch of such rows is refused, unless a whole year remains.
    """
    known, length = np.flatnonzero(~np.isnan(series.hourly)), len(series.hourly)
    first, end = int(known[0]), int(known[-1]) + 1
    for gap in (Gap(series.start, first), Gap(hours_after(series.start, end), length - end)):
        is_long = gap.hours > max(series.choices.max_gap, _MOST_TRIMMED * length)
        if strict and is_long and end - first < _YEAR_HOURS:
            raise _refusal(series, [gap], "leave it out")
        if gap.hours:
            notes.append(f"The {gap} have no {series.subject}, and are left out.")
    return hours_after(series.start, first), end - first


def fill_gaps(series: Series, start: np.datetime64, hours: int, notes: list[str]) -> Floats:
    """The hourly values from `start`, with gaps filled and noted. One past `max_gap` is refused.

    A gap of up to six hours gets a straight line, and a longer one a copy of other days.
    """
    values = series.between(start, hours)
    if not (gaps := gaps_in(values, start)):
        return values
    most = series.choices.max_gap if series.step < _DAILY_SECONDS else 0
    refused = [gap for gap in gaps if gap.hours > most and not gap.is_leap_day]
    if refused or np.isnan(values).all():
        raise _refusal(series, refused or gaps, "fill it from other days")
    short, long = ([g for g in gaps if (g.hours > _SHORT_HOURS) == is_long] for is_long in (0, 1))
    known = np.flatnonzero(~np.isnan(values))
    values = np.interp(np.arange(hours), known, values[known])
    places = [int((gap.start - start).astype(np.int64)) for gap in long]
    for first, gap in zip(places, long, strict=True):
        values[first : first + gap.hours] = np.nan
    for first, gap in zip(places, long, strict=True):
        values[first : first + gap.hours] = _copy_of_other_days(series, values, first, gap)
    notes += _report(series, short, long, hours)
    return values


def _copy_of_other_days(series: Series, values: Floats, first: int, gap: Gap) -> Floats:
    """The same dates in the nearest year that has them, or else the days just before or after.

    A straight line over days would be a spell of even weather, and so a false weather window.
    """
    days = -(-gap.hours // 24)
    years = range(1, 1 if gap.is_leap_day else min(len(values) // _YEAR_HOURS, 30) + 1)
    for away in (*(round(365.25 * n) for n in years), days, 2 * days, 3 * days):
        for source in (first - 24 * away, first + 24 * away):
            copy = values[max(source, 0) : max(source + gap.hours, 0)]
            if len(copy) == gap.hours and not np.isnan(copy).any():
                return copy
    cause = f"a gap in the {series.subject}: {gap}, and no other days can stand in for it"
    raise series.error_near(gap.start, cause)


def _report(series: Series, short: list[Gap], long: list[Gap], hours: int) -> list[str]:
    notes, subject = [], series.subject
    if short:
        total = sum(gap.hours for gap in short)
        notes.append(
            f"{counted(len(short), 'short gap')} in the {subject} ({total:,} h, "
            f"{100 * total / hours:.2g}% of the record) filled by a straight line; the longest "
            f"is {max(short, key=lambda gap: gap.hours)}."
        )
    if leap := [str(gap.start.astype("datetime64[Y]")) for gap in long if gap.is_leap_day]:
        notes.append(f"29 February {', '.join(leap)} has no {subject}, and repeats the day before.")
    if others := [gap for gap in long if not gap.is_leap_day]:
        notes.append(
            f"{counted(len(others), 'longer gap')} in the {subject} "
            f"({sum(gap.hours for gap in others):,} h) filled with copies of other days; the "
            f"longest is {max(others, key=lambda gap: gap.hours)}."
        )
    return notes


def _refusal(series: Series, gaps: list[Gap], remedy: str) -> InputError:
    gap, most = max(gaps, key=lambda gap: gap.hours), series.choices.max_gap
    if series.step >= _DAILY_SECONDS:
        cause = (
            f"rows are {series.step / 3600:g} h apart; download the {series.subject} by the hour"
        )
        return series.error_near(gap.start, f"a gap after each row: {cause}")
    others = f" (the longest of {len(gaps):,})" if len(gaps) > 1 else ""
    return series.error_near(
        gap.start,
        f"a gap in the {series.subject}: {gap}{others}. Gaps of up to {most:g} h are filled; "
        f"add a file that covers this one, or raise `max_gap` to {remedy}",
    )
