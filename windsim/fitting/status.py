"""Tells failures from suspensions, however a table marks them."""

import re
from collections.abc import Sequence

import numpy as np

from windsim.arrays import Flags
from windsim.errors import nearest, shown
from windsim.fitting.records import Records, bare
from windsim.inputs.tables.table import tidy

FAILED_WORDS = "fail(ed|ures?|s)?|broken?|breakdown|dead|died|death"
_FAILED = f"{FAILED_WORDS}|f|event|exact|observed|(un|not_)censored|corrective"
_SUSPENDED = (
    "s|c|(right_?)?censor(ed)?|right|susp(ended|ensions?)?|surviv(ed|ing|ors?)|(un|not_)failed"
    "|no_failure|(still_)?(running|operating|working|alive|in_service|in_operation)|operational"
    "|active|ok|healthy|preventive"
)
_YES, _NO = "1|y|yes|t|true|x", "0|n|no|f|false|"
_AFFIX = "(is|has|was|n|num|number|no|number_of|no_of|right)_"
FAILED_HEADING = (
    f"({_AFFIX})?({FAILED_WORDS}|observed|uncensored)(_(flag|indicator|count|observed))?"
)
SUSPENDED_HEADING = (
    f"({_AFFIX})?(censored|suspended|suspensions?|survived|survivors|(still_)?running|in_service)"
    "(_(flag|indicator|count))?"
)
# By the convention of survival analysis, these hold 1 for a failure.
_EVENT_HEADING = "status|event|event_(observed|flag|indicator)|delta"
_OTHER_HEADING = "(.*_)?(status|state|outcome|result|cens|censor|censoring)(_.*)?|event_type|f_s"


def find_status(records: Records, given: str | None, taken: Sequence[int]) -> int | None:
    """The column that tells failures from suspensions, found by its heading or else its words.

    `--status none` says that there is none.
    """
    if given is not None and given.lower() == "none":
        return None
    headings = (FAILED_HEADING, SUSPENDED_HEADING, _EVENT_HEADING, _OTHER_HEADING)
    column = records.choose(given, "--status", headings, taken)
    if column is not None:
        return column
    for other in sorted(set(range(len(records.table.header))) - set(taken)):
        words = set(map(tidy, records.words(other).unique())) - {""}
        known = [word for word in words if re.fullmatch(f"{_FAILED}|{_SUSPENDED}", word)]
        if len(known) >= max(len(words) / 2, 1):
            return other
    return None


def read_failed(records: Records, column: int, failed: Sequence[str]) -> Flags:
    """Whether each row is a failure. `failed` holds the values that mark one, if the user said."""
    cells = records.words(column)
    words = cells.map({cell: tidy(cell) if cell[:1] != "-" else cell for cell in cells.unique()})
    if len(words) and (cells == "").all():
        raise records.table.error(f"{records.name(column)} is blank, so it marks no failures")
    if failed:
        for word in failed:
            if not (words == tidy(word)).any():
                hint = nearest(word, cells.unique())
                raise records.table.error(f"{records.name(column)} has no {shown(word)}; {hint}")
        return words.isin([tidy(word) for word in failed]).to_numpy()
    remedy = "name the values that mark a failure with --failed"
    if words.str.fullmatch(f"{_YES}|{_NO}").all() and not (words == "f").all():
        # Beside `x` a blank means no. Beside 1 and 0 it means that nobody knows.
        if (words.str.fullmatch(_NO) & (words != "")).any():
            records.refuse(column, words == "", f"is blank where others say yes or no; {remedy}")
        return _flags(records, column, words.str.fullmatch(_YES).to_numpy(bool), remedy)
    known = words.str.fullmatch(f"{_FAILED}|{_SUSPENDED}").to_numpy(bool)
    strange = ~known & ~words.str.fullmatch(f"{_YES}|{_NO}").to_numpy(bool)
    cause = f"is not plainly a failure or a suspension; {remedy}"
    records.refuse(column, strange if strange.any() else ~known, cause)
    return words.str.fullmatch(_FAILED).to_numpy(bool)


def _flags(records: Records, column: int, raised: Flags, remedy: str) -> Flags:
    heading, name = bare(records.table.header[column]), records.name(column)
    if re.fullmatch(SUSPENDED_HEADING, heading):
        return np.asarray(~raised)
    if re.fullmatch(_EVENT_HEADING, heading):
        records.notes.append(f"In {name}, 1 or yes is read as a failure. If not so, {remedy}.")
    elif not re.fullmatch(FAILED_HEADING, heading):
        raise records.table.error(f"cannot tell which value in {name} is a failure; {remedy}")
    return raised
