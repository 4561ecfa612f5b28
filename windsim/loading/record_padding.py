"""Lengthens an hourly record that only just fails to cover a run, by repeating its end days."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from windsim.arrays import Ints
from windsim.weather.climate import RunPeriod
from windsim.weather.years import Years

_HOUR = timedelta(hours=1)
# A year by the local clock begins up to this many hours from the year in UTC.
_ZONE_HOURS = 14
# Eleven months show every season.
NEARLY_A_YEAR_HOURS = 334 * 24


@dataclass(frozen=True)
class PaddedRecord:
    """A recipe for a longer record, with the `note` that tells the user of it.

    `years` is its place in the calendar, and `hours` has the original's index for each of its
    hours.
    """

    hours: Ints
    years: Years
    note: str


def pad_record(
    years: Years, span: RunPeriod, record_name: str, *, is_replayed: bool
) -> PaddedRecord | None:
    """How to lengthen a record. None if it serves as it is, or is too short to mend."""
    if years.covers(span.origin, span.hours) or (years.whole and not is_replayed):
        return None
    before = max((years.start - span.origin) // _HOUR, 0)
    after = max((span.origin - years.end) // _HOUR + span.hours, 0)
    if max(before, after) <= min(_ZONE_HOURS, years.hours // 24):
        note = (
            f"The run reaches {before + after} h outside the {record_name} ({years}); those hours"
        )
        return _padded(years, before, after, f"{note} repeat the day beside them.")
    if years.whole or years.hours < NEARLY_A_YEAR_HOURS:
        return None
    after = 365 * 24 - years.hours
    note = f"The {record_name} ({years}) is {after / 24:.0f} days short of a year"
    return _padded(years, 0, after, f"{note}, and its last days are repeated to make one.")


def _padded(years: Years, before: int, after: int, note: str) -> PaddedRecord:
    hours = np.arange(-before, years.hours + after)
    hours[:before] += 24
    hours[before + years.hours :] -= -(-after // 24) * 24
    return PaddedRecord(hours, Years(years.start - before * _HOUR, len(hours)), note)
