"""Time zones: their spellings, and the way from a local clock to UTC."""

import re
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from windsim.arrays import Flags, Floats, Times
from windsim.errors import nearest, shown

# As exchanges use these names, they include summer time.
_REGIONS = {"cet": "Europe/Berlin", "eet": "Europe/Helsinki", "wet": "Europe/Lisbon"}
_OFFSET = r"(?:utc|gmt|z)?\s*(?:([-+−]?)\s*(\d\d?(?:\.\d+)?)(?::?([0-5]\d))?\s*h?)?"


def fixed_offset(hours: float) -> tzinfo:
    return timezone(timedelta(minutes=round(hours * 60))) if hours else UTC


def parse_zone(name: str) -> tzinfo:
    """From a name such as Europe/Berlin, or an offset such as UTC+1. Raises ValueError."""
    folded = name.strip().casefold()
    if folded and (offset := re.fullmatch(_OFFSET, folded)):
        hours = float(offset[2] or 0) + int(offset[3] or 0) / 60
        if hours <= 14:
            return fixed_offset(-hours if offset[1] in ("-", "−") else hours)
    if known := _REGIONS.get(folded) or _names().get(folded):
        return ZoneInfo(known)
    hint = nearest(name, _names().values())
    hint = hint if hint.endswith("?") else "give a name such as Europe/Berlin, or UTC+1"
    raise ValueError(f"unknown time zone {shown(name)}; {hint}")


def known_zone(name: str) -> str:
    """Checks a zone that the user gave. Raises ValueError."""
    parse_zone(name)
    return name


@cache
def _names() -> dict[str, str]:
    return {name.casefold(): name for name in sorted(available_timezones() - {"localtime"})}


def zone_in(text: str) -> tzinfo | None:
    """The zone that a heading or a remark names, as in `MTU (CET/CEST)` or `HourUTC`."""
    regions = re.findall(r"(?i)[a-z]+/[a-z][\w/]+", text)
    codes = r"(?i)(?:(?<![a-z])|(?<=hour)|(?<=time))(?:(?:utc|gmt)(?: ?[-+] ?\d[\d:.]*)?|[cew]et)"
    names = regions + re.findall(rf"{codes}(?![a-z])", text)
    for name in names:
        with suppress(ValueError):
            return parse_zone(name)
    return None


def offsets_in(zone: tzinfo, clock: Times, again: Flags | None = None) -> Floats:
    """Each local time's seconds ahead of UTC; NaN for one that a clock change skips.

    Of the hour that comes twice, `again` flags the second pass. Without it, the rows' order tells.
    """
    if (constant := zone.utcoffset(None)) is not None:
        return np.full(len(clock), constant.total_seconds())
    kinds, halves = pd.factorize(clock.astype(np.int64) // 1800)
    local = pd.DatetimeIndex((halves * 1800).astype("datetime64[s]"))

    def offsets(is_summer: bool) -> Floats:
        placed = local.tz_localize(zone, np.full(len(local), is_summer), nonexistent="NaT")
        return np.asarray((local - placed.tz_convert(None)).total_seconds())[kinds]

    first, second = offsets(is_summer=True), offsets(is_summer=False)
    if again is None:
        twice = np.flatnonzero(first > second)[:: 1 if clock[0] <= clock[-1] else -1]
        again = np.zeros(len(clock), bool)
        again[twice] = pd.Index(clock[twice]).duplicated()
    return np.where(again, second, first)
