"""Makes out a table whose headings are not known, from the shape of its first lines."""

import re
from collections import Counter
from dataclasses import replace

from windsim.inputs.tables.cells import SPACES
from windsim.inputs.tables.layout import (
    SEPARATORS,
    UNIT,
    TableLayout,
    filled_width,
    is_row,
    is_units_row,
    is_value,
    layout_under,
    split,
    tidy,
)
from windsim.inputs.tables.numbers import MISSING

_COMMA_NUMBER = re.compile(r"[-+]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?")
_TIME_WORD = re.compile(r"(?:^|_)(?:age|life|time|date|hours|days|years|cycles)(?:_|$)")


def any_layout(lines: list[str]) -> TableLayout | None:
    """The layout of a table whose headings are not known, or which has none."""
    numbers = [n for n, line in enumerate(lines) if is_row(line)]
    if not numbers:
        return None
    separator = _separator([lines[n] for n in numbers])
    rows = [_years_as_names(split(lines[n], separator)) for n in numbers]
    if _is_pandas_header(rows):
        return TableLayout(separator, rows[0], numbers[0] + 1)
    body = rows[len(rows) // 2 :]
    width = Counter(map(filled_width, body)).most_common(1)[0][0]
    valued = [c for c in range(width) if _mostly_values([row[c : c + 1] for row in body])]
    if not valued:
        first = next(n for n, row in enumerate(rows) if filled_width(row) >= width)
        return layout_under(lines, numbers[first], separator)
    first = _first_record(rows, valued)
    above = [n for n in range(first) if _could_head(rows[n], valued, rows[first:])]
    while len(above) > 1 and is_units_row(rows[above[-1]], rows[above[-2]]):
        if not all(map(UNIT.fullmatch, rows[above[-1]])):
            break
        above.pop()
    if above:
        layout = layout_under(lines, numbers[above[-1]], separator)
        return _with_other_names(layout, [split(lines[numbers[n]], separator) for n in above[-2:]])
    return _headless(lines, numbers, rows, first, separator)


def _years_as_names(row: list[str]) -> list[str]:
    """A header may have a column for each year, which would make it look like a record."""
    years = [int(cell) for cell in row if re.fullmatch(r"(?:19|20)\d\d", cell)]
    is_header = len(years) > 3 and years == list(range(years[0], years[0] + len(years)))
    is_header = is_header and sum(map(is_value, row)) == len(years) < filled_width(row)
    return [f"year {cell}" if is_value(cell) else cell for cell in row] if is_header else row


def _is_pandas_header(rows: list[list[str]]) -> bool:
    """pandas numbers the columns that have no name, and leaves the index's heading blank."""
    numbered = ["", *map(str, range(len(rows[0]) - 1))]
    return len(rows) > 1 and len(numbered) > 1 and rows[0] == numbered and bool(rows[1][0])


def _with_other_names(layout: TableLayout, headers: list[list[str]]) -> TableLayout:
    """Of two full rows of headings the first is the header, and the second has other names."""
    filled = [[bool(cell) for cell in row] for row in headers]
    if len(headers) < 2 or filled[0] != filled[1] or layout.header != headers[1]:
        return layout
    if len(set(names := list(filter(None, headers[0])))) < len(names):
        return layout
    return replace(layout, header=headers[0], other_names=tuple(headers[1]))


def _headless(
    lines: list[str], numbers: list[int], rows: list[list[str]], first: int, separator: str
) -> TableLayout:
    width, above = max(map(filled_width, rows[first:])), numbers[first] - 1
    comment = lines[above] if above >= 0 and lines[above].startswith("#") else ""
    if len(split(comment.lstrip("# "), separator)) == width > 1:
        return layout_under(lines, above, separator)
    # Whatever has as many cells as a record is one, even if damaged: none may be lost in silence.
    while first and filled_width(rows[first - 1]) == width > 1 and separator != SPACES:
        first -= 1
    return TableLayout(
        separator, [str(n + 1) for n in range(width)], numbers[first], has_header=False
    )


def _separator(lines: list[str]) -> str:
    body = lines[len(lines) // 2 :]
    for separator in SEPARATORS[:-1]:
        if sum(len(split(line, separator)) > 1 for line in body) >= len(body) / 2:
            return separator
    # In `Unit 7,1200` the comma does separate, as a header with a comma shows.
    has_commas = any(re.search(r"[^\W\d],[^\W\d]", line) for line in lines)
    if not has_commas and all(_has_decimal_commas(line.split()) for line in body):
        return SPACES
    if sum(len(split(line, ",")) > 1 for line in body) >= len(body) / 2:
        is_one_column = all(_COMMA_NUMBER.fullmatch(line) for line in lines[1:] + body)
        return ";" if is_one_column and re.fullmatch(r"[^\W\d]\w*", lines[0]) else ","
    is_spaced = sum(len(line.split()) > 1 for line in body) >= len(body) / 2
    return SPACES if is_spaced else ";" if "," in "".join(body) else ","


def _has_decimal_commas(words: list[str]) -> bool:
    """Whether a line's commas, if it has any, are all inside numbers that stand between spaces."""
    numbers = [word for word in words if _COMMA_NUMBER.fullmatch(word)]
    is_plain = all("," not in word for word in words if word not in numbers)
    return len(words) > 1 and bool(numbers) and is_plain


def _mostly_values(cells: list[list[str]]) -> bool:
    given = [cell[0] for cell in cells if cell and cell[0].lower() not in MISSING]
    return bool(given) and sum(map(is_value, given)) >= len(given) / 2


def _first_record(rows: list[list[str]], valued: list[int]) -> int:
    """The first row with values in their columns that is not a line of the preamble."""

    def is_record(row: list[str]) -> bool:
        cells = [row[c] for c in valued if c < len(row) and row[c].lower() not in MISSING]
        return bool(cells) and sum(map(is_value, cells)) > len(cells) / 2

    records = [n for n, row in enumerate(rows) if is_record(row)] or [len(rows) - 1]
    for start in (n for n in records if n - 1 not in records):
        # A preamble's `Turbines,12` looks like a record, but a header follows it.
        later = range(start + 1, min(start + 12, len(rows) - 1))
        if not any(_could_head(rows[n], valued, rows[:n] + rows[n + 1 :]) for n in later):
            return start
        is_headed = any(_could_head(row, valued, rows[start : start + 2]) for row in rows[:start])
        is_long = start + 1 in records and start + 2 in records
        if (is_headed or is_long) and filled_width(rows[start]) >= filled_width(rows[-1]):
            return start
    return records[0]


def _could_head(row: list[str], valued: list[int], others: list[list[str]]) -> bool:
    """Whether a row has names over the values, and shares no cell with the rows around it."""
    cells = [row[c] if c < len(row) else "" for c in valued]
    names = [cell for cell in cells if cell.lower() not in MISSING - {"mm"} and not is_value(cell)]
    if not names or any(map(is_value, row)) or len(row) <= valued[-1]:
        return False
    if len(names) < len(cells) - (not row[0]) and not all(map(UNIT.fullmatch, row)):
        return False
    # Under `age,censored` a cell may well say `censored`.
    return any(_TIME_WORD.search(tidy(name)) for name in names) or not any(
        cell and other != row and other[c : c + 1] == [cell]
        for other in others
        for c, cell in enumerate(row)
    )
