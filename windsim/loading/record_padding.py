"""Lengthens a record that only just fails to serve a run, by repeating its first or last days."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from windsim.arrays import Ints
from windsim.weather.climate import Span
from windsim.weather.years import Years

_HOUR = timedelta(hours=1)
# A year by the local clock begins up to this many hours from the year in UTC.
_ZONE_HOURS = 14
# Eleven months show every season.
NEARLY_A_YEAR_HOURS = 334 * 24


@dataclass(frozen=True)
class Stretch:
    """`hours` is the record's hour for each hour of the longer record, `years`."""

    hours: Ints
    years: Years
    note: str


def stretch(years: Years, span: Span, subject: str, *, is_replayed: bool) -> Stretch | None:
    """None if the record serves as it is, or is too far from doing so."""
    if years.covers(span.origin, span.hours) or (years.whole and not is_replayed):
        return None
    before = max((years.start - span.origin) // _HOUR, 0)
    after = max((span.origin - years.end) // _HOUR + span.hours, 0)
    if max(before, after) <= min(_ZONE_HOURS, years.hours // 24):
        note = f"The run reaches {before + after} h outside the {subject} ({years}); those hours"
        return _padded(years, before, after, f"{note} repeat the day beside them.")
    if years.whole or years.hours < NEARLY_A_YEAR_HOURS:
        return None
    after = 365 * 24 - years.hours
    note = f"The {subject} ({years}) is {after / 24:.0f} days short of a year"
    return _padded(years, 0, after, f"{note}, and its last days are repeated to make one.")


def _padded(years: Years, before: int, after: int, note: str) -> Stretch:
    hours = np.arange(-before, years.hours + after)
    hours[:before] += 24
    hours[before + years.hours :] -= -(-after // 24) * 24
    return Stretch(hours, Years(years.start - before * _HOUR, len(hours)), note)
