"""Picks a table's rows: those of one station or zone, or those that meet the user's conditions."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from windsim.arrays import Flags, Ints, Times
from windsim.errors import InputError, nearest, shown
from windsim.inputs.tables.cells import distinct
from windsim.inputs.tables.layout import is_value, tidy
from windsim.inputs.tables.table import InputTable

# A column with more distinct cells than this holds no stations or zones.
_MOST_NAMES = 30_000


class Labels(NamedTuple):
    """A column of labels: each row's index in `names`, which are in order of first appearance."""

    codes: Ints
    names: list[str]


class Condition(NamedTuple):
    """A condition on rows, written as `COLUMN=VALUE` or `COLUMN!=VALUE`."""

    column: str
    value: str
    is_negated: bool

    @classmethod
    def of(cls, text: str) -> "Condition":
        """Raises ValueError."""
        column, equals, value = text.partition("=")
        if not equals:
            raise ValueError(f"expected COLUMN=VALUE, not {shown(text)}")
        return cls(column.removesuffix("!"), value, column.endswith("!"))


def conditions(texts: Iterable[str]) -> list[Condition]:
    try:
        return list(map(Condition.of, texts))
    except ValueError as error:
        raise InputError(f"--where: {error}") from None


def labels(table: InputTable, column: int) -> Labels:
    """Only one cell of each kind is turned to text, so a million rows take no longer than a few."""
    words = table.words(column)
    if np.strings.endswith(words, b"?").any():  # too long to be told apart by their beginnings
        codes, texts = pd.factorize(table.text(column))
    else:
        codes, firsts = distinct(words)
        texts = pd.Index(table.taking(firsts).text(column))
    merged, names = pd.factorize(pd.Series(map(_label, texts), dtype=object))
    return Labels(merged[codes], list(names))


def _label(cell: str) -> str:
    """1.0 and 1 are one label."""
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", unicodedata.normalize("NFKC", cell).strip())


def meeting(table: InputTable, wanted: Iterable[Condition]) -> Flags:
    """The rows that meet all conditions. Of several values for one column, any will do."""
    by_column: dict[tuple[int, bool], set[str]] = defaultdict(set)
    for condition in wanted:
        value = _label(condition.value).casefold()
        by_column[table.column(condition.column), condition.is_negated].add(value)
    kept = np.ones(len(table), bool)
    for (column, is_negated), values in by_column.items():
        codes, names = labels(table, column)
        kept &= np.array([name.casefold() in values for name in names])[codes] != is_negated
    return kept


def rows_where(table: InputTable, texts: Sequence[str]) -> InputTable:
    wanted = conditions(texts)
    for condition in (each for each in wanted if not each.is_negated):
        if not meeting(table, [condition]).any():
            raise no_row_error(table, condition)
    if not (kept := meeting(table, wanted)).any():
        raise table.error(f"no row has all of {', '.join(map(shown, texts))}")
    return table.only(kept) if wanted else table


def no_row_error(table: InputTable, condition: Condition) -> InputError:
    hint = nearest(condition.value, names_in(table, table.column(condition.column))[:1000])
    return table.error(f"no row has {shown(f'{condition.column}={condition.value}')}; {hint}")


def names_in(table: InputTable, column: int) -> list[str]:
    """The stations or zones that a column lists, once each."""
    return labels(table, column).names


def rows_of(table: InputTable, column: int, name: str, kind: str) -> InputTable:
    """The rows of one station or zone, in a table that lists several."""
    codes, names = labels(table, column)
    fitting = [n for n, own in enumerate(names) if plain_name(own) == plain_name(name)]
    if not fitting:
        raise table.error(f"there is no {kind} {shown(name)}; {nearest(name, names)}")
    return table.only(np.isin(codes, fitting))


def plain_name(name: str) -> str:
    """ENTSO-E's `BZN|DE-LU` is `delu`, and DWD's station 02812 is 2812."""
    return tidy(name).removeprefix("bzn_").replace("_", "").lstrip("0")


def name_columns(table: InputTable) -> list[int]:
    """The columns that hold words, and not numbers or dates."""
    heads = ([w.decode(errors="replace") for w in table.head(n)] for n in range(len(table.header)))
    worded = (n for n, cells in enumerate(heads) if any(c and not is_value(c) for c in cells))
    return [n for n in worded if len(distinct(table.words(n))[1]) <= _MOST_NAMES]


def column_holding(table: InputTable, name: str) -> int | None:
    """The first column of words that has this name in some row, whatever its heading."""
    wanted = plain_name(name)
    found = (n for n in name_columns(table) if wanted in map(plain_name, names_in(table, n)))
    return next(found, None)


def column_parting(table: InputTable, times: Times) -> int | None:
    """If many times repeat: the column of words that best tells those rows apart, if any does."""
    stamps = pd.Index(times)
    if (repeats := stamps.duplicated().sum()) <= 0.05 * len(times):
        return None
    if np.ptp(times[stamps.duplicated()]) < np.timedelta64(1, "h"):  # the clocks went back
        return None
    numbered = pd.factorize(stamps)[0]
    left = {
        n: pd.Index(numbered * (_MOST_NAMES + 1) + labels(table, n).codes).duplicated().sum()
        for n in name_columns(table)
    }
    best = min(left, key=left.__getitem__, default=None)
    return best if best is not None and left[best] < 0.8 * repeats else None
