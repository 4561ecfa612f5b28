"""The age at which each row of a failure list ends: as written, or between two dates."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np

from windsim.arrays import Flags, Floats
from windsim.errors import InputError, shown
from windsim.fitting.records import Records, bare

_INSTALLED = "(.*_)?(install|commission|start|fitted).*|in_service_(date|since)|date_in_service"
# A spreadsheet's count of days, from 1982 to 2064.
_SERIAL = r"([345]\d{4}([.,]\d*)?)?"
_REMOVED_OPTION = "--removed (for a log of events, use `windsim fit log`)"
_FAILED_ON = "(.*_)?fail.*"
_REMOVED = "(.*_)?(remov|replac|retire|decommission).*|(.*_)?(end|ended|stop|last)(_.*)?"


@dataclass(frozen=True)
class Ages:
    """The age at the end of each row of a failure list, and the `columns` that gave it.

    A row has not `ended` if its last date is blank. `end_in_failure` is whether that date's heading
    says that it is a failure's.
    """

    age: Floats
    ended: Flags
    columns: list[int]
    end_in_failure: bool = False


def by_age(records: Records, column: int) -> Ages:
    age = records.ages(column)
    if records.are_years(age):
        cause = "holds calendar years, not ages; name the ages with --time"
        raise records.table.error(f"{records.name(column)} {cause}")
    return Ages(age, np.ones(len(age), bool), [column])


def between_dates(
    records: Records,
    dates: list[int],
    installed: str | None,
    removed: str | None,
    until: str | None,
) -> Ages:
    """Ages in days from installation to removal. `dates` are the columns that look like dates."""
    others = (c for c in range(len(records.table.header)) if c not in dates)
    undated = [c for c in others if not records.words(c).str.fullmatch(_SERIAL).all()]
    first = records.choose(installed, "--installed", [_INSTALLED], [] if installed else undated)
    if first is None:
        advice = " (for a log of events, use `windsim fit log`)" * bool(dates)
        options = f"--time, or two dates with --installed and --removed{advice}"
        raise records.missing("the ages", options)
    barred = [first] if removed else [first, *undated]
    last = records.choose(removed, "--removed", [f"{_FAILED_ON}|{_REMOVED}"], barred)
    if last is None:
        raise records.missing("the date on which each life ended", _REMOVED_OPTION)
    start, end = records.days(first), records.days(last, required=False)
    ended = ~np.isnan(end)
    if until is None:
        cause = "is no date, so the part still runs; say when the records end with --until DATE"
        records.refuse(last, ~ended, cause)
    else:
        day = _day(until)
        records.refuse(last, end >= day + 1, "is after --until")
        records.refuse(first, start >= day + 1, "is after --until")
        end = np.where(ended, end, np.maximum(start, day))
    records.refuse(last, end < start, "is before the installation")
    is_failure = bool(re.fullmatch(_FAILED_ON, bare(records.table.header[last])))
    return Ages(end - start, ended, [first, last], is_failure)


def _day(text: str) -> float:
    try:
        return float((date.fromisoformat(text) - date(1970, 1, 1)).days)
    except ValueError:
        raise InputError(
            f"--until: expected a date such as 2024-12-31, not {shown(text)}"
        ) from None
