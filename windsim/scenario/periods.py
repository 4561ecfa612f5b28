"""Spans of days, written as `11-01 to 02-28` for every year or with years for once."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from windsim.arrays import Flags, Times
from windsim.errors import shown

_FORM = re.compile(r"(\d{4}-)?(\d\d?-\d\d?) +to +(\d{4}-)?(\d\d?-\d\d?)")
_LEAP_YEAR = "2000-"


def _ends(text: str) -> tuple[date, date, bool]:
    """The first and the last day, and whether they come round every year."""
    form = _FORM.fullmatch(text.strip())
    try:
        if not form or bool(form[1]) != bool(form[3]):
            raise ValueError
        written = ((form[n] or _LEAP_YEAR) + form[n + 1] for n in (1, 3))
        first, last = (date(*map(int, day.split("-"))) for day in written)
    except ValueError:
        forms = "'11-01 to 02-28' or '2004-05-01 to 2006-09-30'"
        raise ValueError(f"expected days such as {forms}, not {shown(text)}") from None
    if form[1] and last < first:
        raise ValueError(f"{shown(text)} ends before it begins")
    return first, last, not form[1]


def _readable(text: str) -> str:
    _ends(text)
    return text


def is_yearly(period: str) -> bool:
    return _ends(period)[2]


def within(periods: Iterable[str], days: Times) -> Flags:
    """Whether each day is in any of the periods, both of whose ends count."""
    days = days.astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    in_year = (months.astype(np.int64) % 12 + 1) * 100 + (days - months).astype(np.int64) + 1
    found = np.zeros(len(days), bool)
    for first, last, every_year in map(_ends, periods):
        if not every_year:
            found |= (days >= np.datetime64(first)) & (days <= np.datetime64(last))
            continue
        # A period to 28 February is meant to last until March.
        opens, closes = (d.month * 100 + d.day for d in (first, last))
        after, before = in_year >= opens, in_year <= (229 if closes == 228 else closes)
        found |= (after & before) if opens <= closes else (after | before)
    return found


def of_months(months: Iterable[int]) -> list[str]:
    """Each month, from 1 to 12, as a period."""
    lasts = ((date(2000 + m // 12, m % 12 + 1, 1) - timedelta(days=1)) for m in months)
    return [f"{last.month}-1 to {last.month}-{last.day}" for last in lasts]


def unbroken_runs(flags: Flags) -> Iterator[tuple[int, int]]:
    """The index of the first of each run of true values, and of the one after its last."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return zip(changes[::2], changes[1::2], strict=True)


Periods = Annotated[
    tuple[Annotated[str, AfterValidator(_readable)], ...],
    BeforeValidator(lambda given: [given] if isinstance(given, str) else given, list[str] | str),
    Field(max_length=1000),
]
