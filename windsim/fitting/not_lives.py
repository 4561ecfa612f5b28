"""Refuses tables that look like lives but are logs of events, which would give a wrong Weibull."""

import re

import numpy as np
import pandas as pd

from windsim.errors import shown
from windsim.fitting.ages import Ages
from windsim.fitting.records import Records
from windsim.fitting.units import UNIT_HEADINGS
from windsim.inputs.tables.selection import labels, name_columns

_ADVICE = "`windsim fit log` reads such a table"
_LOG_HEADINGS = "(.*_)?(iec|message|alarm|error_code|status_code|event_code|stop_cat.*)(_.*)?|code"
_STOP_TIMES = "(.*_)?(duration|downtime|end|off|reset)(_.*)?"
_STARTS = "(.*_)?(start|on|begin|timestamp|detected)(_.*)?"
_PART_NAMES = "(.*_)?(serial|sn|part|position|blade|tag|item|component)(_.*)?"
# A turbine has three blades, so up to three parts may share one name and one date of installation.
_MOST_ALIKE = 3
_SHORTEST_LIFE_DAYS = 3


def refuse_stop_log(records: Records) -> None:
    """A log's rows are stops. Their lengths are downtime, and no part's life."""
    starts = [c for c in records.columns_headed(_STARTS) if _has_clock(records, c)]
    ends = records.columns_headed(_STOP_TIMES)
    is_coded = records.columns_headed(_LOG_HEADINGS) or any(
        _has_clock(records, c) and re.search("(?i)duration", records.table.header[c]) for c in ends
    )
    if starts and ends and is_coded:
        raise _stop_log_error(records)


def refuse_events(records: Records, ages: Ages) -> None:
    """For lives between two dates: refuses stops, and repeat failures counted from one date."""
    ended = ages.age[ages.ended]
    is_of_farm = records.columns_headed(f"{UNIT_HEADINGS[-1]}|{_LOG_HEADINGS}")
    if is_of_farm and len(ended) and np.median(ended) < _SHORTEST_LIFE_DAYS:
        raise _stop_log_error(records)
    units = [c for pattern in UNIT_HEADINGS for c in records.columns_headed(pattern)]
    if not units:
        return
    # Other words may tell one turbine's parts apart, unless each row has its own, as remarks do.
    words = {c: labels(records.table, c) for c in name_columns(records.table)}
    parts = [c for c, own in words.items() if len(own.names) < len(ages.age) / 2]
    columns = dict.fromkeys((*units, *parts, *records.columns_headed(_PART_NAMES)))
    keys = {c: labels(records.table, c).codes for c in columns if c not in ages.columns}
    keys[ages.columns[0]] = labels(records.table, ages.columns[0]).codes
    lives = pd.DataFrame(keys).assign(age=ages.age)[ages.ended].drop_duplicates()
    if not len(lives):
        return
    alike = lives.groupby(list(keys))["age"].transform("size")
    most, row = int(alike.max()), int(str(alike.idxmax()))
    if most > _MOST_ALIKE or (most > 1 and ages.ended.all() and (alike > 1).mean() > 0.5):
        unit = shown(records.words(units[-1]).iloc[row])
        raise records.table.error(
            f"{unit} has {most} lives that all begin on one date, so these are repeat failures, "
            f"and would look like wear-out. {_ADVICE}. If each row is another part, give the parts "
            "a column such as `position` or `serial`",
            row,
        )


def _has_clock(records: Records, column: int) -> bool:
    return any(re.search(rb"\d:\d\d", word) for word in records.table.head(column))


def _stop_log_error(records: Records) -> Exception:
    return records.table.error(f"this is a log of stops, whose lengths are no lives. {_ADVICE}")
