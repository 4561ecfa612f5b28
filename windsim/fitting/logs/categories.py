"""Tells failures from planned work, outside causes and mere warnings, by a log's own categories.

The words are the categories of IEC 61400-26-1 with their codes, and operators' usual ones.
"""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from windsim.arrays import Ints
from windsim.fitting.logs.options import LogOptions
from windsim.fitting.records import Records
from windsim.inputs.tables.layout import tidy
from windsim.inputs.tables.selection import Labels, labels


class EventKind(IntEnum):
    """How a row is taken. Where two columns differ, the later of these holds."""

    UNKNOWN = 0
    FAILURE = 1
    PLANNED = 2
    EXTERNAL = 3
    RUNNING = 4


_WORDS = {
    EventKind.FAILURE: (
        "forced_outage|ianofo|(.*_)?(fault|failure|error|trip|breakdown)s?(_.*)?|failed|alarm"
        "|corrective.*|un(scheduled|planned).*|emergency.*|anomaly|repair"
    ),
    EventKind.PLANNED: (
        "scheduled.*|planned.*|suspended.*|iano(sm|pca|s)|maintenance|service|preventive.*"
        "|inspection|manual_stop"
    ),
    EventKind.EXTERNAL: (
        "out_of_e(nvironmental|lectrical).*|requested_shutdown|(technical_)?standby|force_majeure"
        "|information_unavailable|iaong(ts|en|rs|el).*|iafm|iu|storm|grid(_.*)?|calm|icing|weather"
        "|(high|low|lack_of|no)_wind.*|environment.*|external.*|communication|test|curtail.*"
    ),
    EventKind.RUNNING: (
        "(full|partial)_performance|ready_standby|iaog[fp]p|warnings?|info(rmation(al)?)?|derated"
        "|(system_)?ok|normal.*|run(ning)?|operating|(.*_)?in_operation|operational|production"
        "|producing|generating|online|available"
    ),
}
_IEC_HEADING = "(.*_)?iec(_.*)?"
_STATUS_HEADING = "((turbine|operating|event)_)?(status|state)|severity|level"
_OTHER_HEADING = "((stop|event|outage)_?)?(cat|category|type|class|kind|label)"


class Categories(NamedTuple):
    """Each row's category, and for each of their names how it is taken."""

    labels: Labels
    kinds: list[EventKind]
    columns: list[int]


def read_categories(records: Records, options: LogOptions, taken: Sequence[int]) -> Categories:
    """With no such column, or a word that is not known, a row is a failure.

    Under IEC's own heading, a category that is blank or not of that standard stays unknown.
    """
    columns, is_iec = _category_columns(records, options, taken)
    each = [labels(records.table, column) for column in columns]
    joined = np.zeros(len(records.table), np.int64)
    for own in each:
        joined = joined * len(own.names) + own.codes
    _, firsts, codes = np.unique(joined, return_index=True, return_inverse=True)
    words = [[own.names[own.codes[row]] for own in each] for row in firsts.tolist()]
    kinds = [_kind(cells, options.failure, is_iec=is_iec) for cells in words]
    names = [", ".join(cell or "blank" for cell in cells) or "all" for cells in words]
    return Categories(Labels(np.asarray(codes, np.int64), names), kinds, columns)


def kind_of_rows(categories: Categories) -> Ints:
    return np.array(categories.kinds, np.int64)[categories.labels.codes]


def _category_columns(
    records: Records, options: LogOptions, taken: Sequence[int]
) -> tuple[list[int], bool]:
    if options.category is not None:
        is_none = options.category.casefold() == "none"
        return [] if is_none else [records.table.column(options.category)], False
    iec = records.columns_headed(_IEC_HEADING)[:1]
    headed = records.columns_headed(
        _STATUS_HEADING if iec else f"{_STATUS_HEADING}|{_OTHER_HEADING}"
    )
    wanted = set(map(tidy, options.failure))
    telling = [
        column
        for column in headed
        if column not in taken
        and any(_known(n) or tidy(n) in wanted for n in labels(records.table, column).names[:1000])
    ]
    return [*telling[:2], *iec], bool(iec)


def _kind(cells: list[str], failures: Sequence[str], *, is_iec: bool) -> EventKind:
    if set(map(tidy, failures)) & set(map(tidy, cells)):
        return EventKind.FAILURE
    kind = max(map(_known, cells), default=EventKind.UNKNOWN)
    if kind <= EventKind.FAILURE:
        is_failure = not failures and (not is_iec or _known(cells[-1]) is EventKind.FAILURE)
        return EventKind.FAILURE if is_failure else EventKind.UNKNOWN
    return kind


def _known(word: str) -> EventKind:
    found = (kind for kind, pattern in _WORDS.items() if re.fullmatch(pattern, tidy(word)))
    return max(found, default=EventKind.UNKNOWN)
