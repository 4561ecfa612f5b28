"""Reads a list of failures and suspensions: by age or by dates, a row for each part or group."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windsim.arrays import Floats
from windsim.fitting.ages import Ages, between_dates, by_age
from windsim.fitting.not_lives import refuse_events, refuse_stop_log
from windsim.fitting.records import TIME_UNIT_WORDS, Records
from windsim.fitting.status import FAILED_HEADING, SUSPENDED_HEADING, find_status, read_failed
from windsim.fitting.weibull import Lifetimes

_AGES = (
    "(.*_)?(age|life|lifetime|duration|ttf|runtime)(_.*)?",
    f"(.*_)?({TIME_UNIT_WORDS}|time)(_.*)?|t",
)
_NOT_AGES = "(.*_)?(down|downtime|repair|outage|lead|install.*|commission.*|built)(_.*)?"
_ENTRY = "(.*_)?entry(_.*)?"
_COUNT = (
    "counts?|n|qty|quantity|freq|frequency|weights?|number_in_state"
    "|(n|no|num|number)_(of_)?(units|parts|items|turbines)"
)
_COUNT_OR_NAME = "number|num|no|units|parts|items|turbines|size|anzahl|antal|aantal"
_WHY = "(.*_)?(reason|cause|mode|action)(_.*)?"
_COUNT_HEADINGS = (FAILED_HEADING, SUSPENDED_HEADING)


@dataclass(frozen=True)
class FailureColumns:
    """The options that name a failure list's columns. `until` is the day that the records end."""

    time: str | None = None
    status: str | None = None
    failed: Sequence[str] = ()
    count: str | None = None
    entry: str | None = None
    installed: str | None = None
    removed: str | None = None
    until: str | None = None


def read_lifetimes(records: Records, given: FailureColumns) -> Lifetimes:
    refuse_stop_log(records)
    entry = records.choose(given.entry, "--entry", [_ENTRY])
    taken = [] if entry is None else [entry]
    dates = [c for c in range(len(records.table.header)) if records.holds_dates(c)]
    time = None if given.installed or given.removed else _age_column(records, given, taken + dates)
    if time is None:
        ages = between_dates(records, dates, given.installed, given.removed, given.until)
        refuse_events(records, ages)
    else:
        ages = by_age(records, time)
    age, taken = ages.age, taken + ages.columns
    counted = _count_column(records, given.count, taken)
    taken += counted
    outcomes, marks = _outcomes(records, given, taken + dates, ages)
    for column in counted:
        cause = "counts a row that has counts of its own; give --count none"
        records.refuse(column, outcomes.sum(axis=0) > 1, cause)
        outcomes *= _counts(records, column, required=True)
    since = np.zeros(len(age))
    records.refuse(ages.columns[-1], (age == 0) & (outcomes[0] > 0), "gives a failure at age zero")
    if entry is not None:
        records.check_unit(entry)
        since = np.nan_to_num(records.numbers(entry, required=False))
        late = (since > age) | ((since == age) & (outcomes[0] > 0))
        records.refuse(entry, late, "is not below the age at the end")
    unused = sorted(set(range(len(records.table.header))) - {*taken, *marks})
    uses = {"Ages": ages.columns, "Failures": marks, "Counts": counted, "Not used": unused[:10]}
    said = (f"{use}: {', '.join(map(records.name, each))}." for use, each in uses.items() if each)
    records.notes.insert(0, " ".join(said))
    count = outcomes.ravel()
    kept, failed = count > 0, np.arange(len(count)) < len(age)
    return Lifetimes(np.tile(age, 2)[kept], failed[kept], count[kept], np.tile(since, 2)[kept])


def _age_column(records: Records, given: FailureColumns, taken: list[int]) -> int | None:
    if given.time is not None:
        if records.holds_dates(column := records.table.column(given.time)):
            cause = "holds dates; name both ends of a life with --installed and --removed"
            raise records.table.error(f"{records.name(column)} {cause}")
        return column
    if len(records.table.header) == 1 and not taken:
        return 0
    return records.choose(None, "--time", _AGES, taken + records.columns_headed(_NOT_AGES))


def _count_column(records: Records, given: str | None, taken: list[int]) -> list[int]:
    if given is not None and given.lower() == "none":
        return []
    if (column := records.choose(given, "--count", [_COUNT], taken)) is not None:
        return [column]
    for column in records.columns_headed(_COUNT_OR_NAME):
        is_open = column not in taken and _holds_numbers(records, column)
        if is_open and (np.diff(records.table.numbers(column)) != 1).any():
            cause = "may count the parts in each row; name it with --count, or give --count none"
            raise records.table.error(f"{records.name(column)} {cause}")
    return []


def _outcomes(
    records: Records, given: FailureColumns, taken: list[int], ages: Ages
) -> tuple[Floats, list[int]]:
    """The failures and the suspensions in each row, and the columns that tell them."""
    if given.status is None and not given.failed:
        pair = [records.choose(None, "--status", [heading], taken) for heading in _COUNT_HEADINGS]
        count_columns = [c for c in pair if c is not None and _holds_numbers(records, c)]
        if len(count_columns) == 2:
            counts = np.array(
                [_counts(records, column, required=False) for column in count_columns]
            )
            neither = (counts.sum(axis=0) == 0) & (counts.max() == 1)
            cause = "marks neither a failure nor a suspension; choose one column with --status"
            records.refuse(count_columns[0], neither, cause)
            return counts, count_columns
    column = find_status(records, given.status, taken)
    if column is None:
        _check_none_is_needed(records, given, taken, ages)
        return np.array([ages.ended, ~ages.ended], dtype=np.float64), []
    failed = np.zeros(len(records.table), bool)
    # A part with no end date still runs, and needs no status.
    rows = (records.words(column) != "").to_numpy() | ages.ended
    failed[rows] = read_failed(records.only(rows), column, given.failed)
    records.refuse(column, failed & ~ages.ended, "is a failure, but has no date")
    return np.array([failed, ~failed], dtype=np.float64), [column]


def _check_none_is_needed(
    records: Records, given: FailureColumns, taken: list[int], ages: Ages
) -> None:
    if given.failed:
        raise records.missing("the values of --failed", "--status")
    if given.status is not None or ages.end_in_failure:
        return
    for column in sorted(set(range(len(records.table.header))) - set(taken)):
        # Taking suspensions for failures would shorten every life, so any doubt stops the fit.
        has_two_values = records.words(column)[ages.ended].nunique() == 2 < len(records.table)
        if has_two_values or column in records.columns_headed(_WHY):
            raise records.table.error(
                f"{records.name(column)} may tell failures from suspensions; "
                "name it with --status, or give --status none if every row is a failure"
            )
    records.notes.append(
        "No column tells failures from suspensions, so every life that ended is a failure. "
        "If there is one, name it with --status."
    )


def _holds_numbers(records: Records, column: int) -> bool:
    return not records.words(column).str.contains(r"^[^\W\d]").any()


def _counts(records: Records, column: int, *, required: bool) -> Floats:
    counts = np.nan_to_num(records.numbers(column, required=required))
    records.refuse(column, counts % 1 != 0, "is not a whole number")
    return counts
