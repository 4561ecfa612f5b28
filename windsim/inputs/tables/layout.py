"""Finds a table's separator and header in the first lines of its file."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from windsim.inputs.tables.cells import SPACES
from windsim.inputs.tables.numbers import MISSING

SEPARATORS = "\t;|,"
# No heading is longer, and patterns would be slow on a cell that is.
_LONGEST = 500
BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_VALUE = re.compile(
    r"['$€£]?[-+−]?[.,]?\d[-+\d.,:/'’\sTZeE%$€£]*(?:[ap]m|utc)?|\([\d.,]+\)"
    r"|(?:\w+,? )?(?:\d\d?\.?[- ][^\W\d]{3,}\.?|[^\W\d]{3,}\.? \d\d?),?[- ]\d\d.*",
    re.IGNORECASE,
)
_COMMA_NUMBER = re.compile(r"[-+]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?")
_TIME_WORD = re.compile(r"(?:^|_)(?:age|life|time|date|hours|days|years|cycles)(?:_|$)")
_UNIT = re.compile(
    r"[(\[](?![\d.,]+\)).*[)\]]|(?:in )?(?:[$€£¢](?:/\w+)?|eur|usd|gbp|dkk|nok|sek)|"
    r"[-%#°]?|.*[a-z]/[a-z].*|[°º].|[dmy]{2,4}[-/.].*"
    r"|[kmgc]?(?:wh?|m|n|pa|hz)|[hdsgcva]|hrs?|hours|days|weeks|months|years|yrs?|cycles|rpm|deg\w*"
    r"|utc|gmt|kn|kts?|knots|mph|kph|kmh|mps|m ?s-1|.* per second|price \(.*\)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """`start` is the line, from 0, below the header. A table without one has numbers for names.

    `ragged` allows rows of other lengths between spaces, where a missing cell shifts the rest.
    """

    separator: str
    header: list[str]
    start: int
    has_header: bool = True
    ragged: bool = False


def tidy(heading: str) -> str:
    """A heading in the form that readers match: `Wind Speed [m/s]` is `wind_speed_m_s`."""
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def bare(heading: str) -> str:
    """Tidied, and without what it has in brackets."""
    return tidy(BRACKETS.sub("", heading))


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        # A unit in brackets belongs to the heading before it.
        found = re.findall(r'"[^"]*"|\S+(?: [(\[][^)\]]{0,40}[)\]])?', line)
        return [cell.strip('"')[:_LONGEST] for cell in found]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip()[:_LONGEST] for cell in cells]


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number or a date."""
    return len(cell) < 80 and bool(_VALUE.fullmatch(cell))


def is_comment(line: str) -> bool:
    # A comment needs its space: #DIV/0! and #N/A are cells that went wrong.
    return line.startswith("# ") or line == "#"


def named_layout(lines: list[str], is_header: Callable[[list[str]], bool]) -> Layout | None:
    """Under the first line whose tidied cells satisfy `is_header`."""
    found = None
    for number, line in enumerate(lines):
        for separator in SEPARATORS + SPACES:
            header = split(line.lstrip("# "), separator)
            if len(header) > 1 and is_header([tidy(cell) for cell in header]):
                layout = under(lines, number, separator)
                if _has_values(lines, layout):
                    return layout
                # A title can name the columns too. If nothing better follows, the fault is here.
                found = found or (layout if separator != SPACES else None)
    return found


def _has_values(lines: list[str], layout: Layout) -> bool:
    below = next((ln for ln in lines[layout.start :] if _is_row(ln)), "")
    cells = split(below, layout.separator)
    values = sum(is_value(cell) or cell.lower() in MISSING for cell in cells)
    if layout.separator == SPACES:
        is_separated = any(cell[-1:] in SEPARATORS or ";" in cell for cell in cells)
        fits = len(cells) <= len(layout.header) + 1 and not is_separated
        return fits and values > max(len(cells), len(layout.header)) / 2
    fits = len(layout.header) / 2 <= len(cells) and _filled_width(cells) <= len(layout.header)
    return fits and len(cells) > 1 and any(map(is_value, cells))


def _is_row(line: str) -> bool:
    return bool(line.strip(' \t;|,"')) and not is_comment(line)


def under(lines: list[str], number: int, separator: str) -> Layout:
    """The layout whose header is on this line, with any rows of units taken into it."""
    header, start = split(re.sub("^#+ *", "", lines[number]) or "#", separator), number + 1
    if lines[number].startswith(f"#{separator}") and separator != SPACES:
        header[0] = "#"
    rows = [n for n in range(start, len(lines)) if _is_row(lines[n])]
    for row in rows[:3]:
        cells = split(lines[row], separator)
        if not _is_units_row(cells, header):
            break
        units = cells + [""] * len(header)
        header, start = [_with_unit(*pair) for pair in zip(header, units, strict=False)], row + 1
    return Layout(separator, header, start)


def _is_units_row(cells: list[str], header: list[str]) -> bool:
    if any(re.match(r"\W*\d", cell) and not _UNIT.fullmatch(cell) for cell in cells):
        return False
    said = [cell for cell in cells if cell.lower() not in MISSING]
    if set(cells) <= {"", "-"}:
        return True
    if said and all(re.fullmatch("(?i)-+|=+|avg|max|min|std|smp|tot|wvc", c) for c in said):
        return True
    known = sum(bool(_UNIT.fullmatch(" ".join(cell.lstrip("#").split()))) for cell in said)
    is_timed = re.search("time|date|datum|^yy|^mtu|^delivery", header[0], re.IGNORECASE)
    has_name = any(re.search(r"[^\W\d]\W?\d\d|^#[A-Z]+[!?/]", c) and "(" not in c for c in said)
    return known > (0 if is_timed else len(said) / 2) and not has_name


def _with_unit(heading: str, unit: str) -> str:
    is_time = re.search("time|date", heading, re.IGNORECASE) and not _UNIT.fullmatch(unit)
    is_format = re.match(r"\W*[dmyh]{2,4}[-/.:]", unit, re.IGNORECASE)
    is_said = not tidy(unit) or tidy(heading).endswith(f"_{tidy(unit)}")
    if is_format or is_said or (is_time and not re.match(r"\W*(utc|gmt)", unit, re.IGNORECASE)):
        return heading
    if re.fullmatch(r"\w+ \(.*\)", unit):  # Nord Pool has `Price (EUR)` under each zone
        return f"{heading} {unit}"
    return f"{heading} ({unit.strip('#()[] ')})".strip()


def any_layout(lines: list[str]) -> Layout | None:
    """Of a table whose headings are not known, or which has none."""
    numbers = [n for n, line in enumerate(lines) if _is_row(line)]
    if not numbers:
        return None
    separator = _separator([lines[n] for n in numbers])
    rows = [split(lines[n], separator) for n in numbers]
    body = rows[len(rows) // 2 :]
    width = Counter(map(_filled_width, body)).most_common(1)[0][0]
    valued = [c for c in range(width) if _mostly_values([row[c : c + 1] for row in body])]
    if not valued:
        first = next(n for n, row in enumerate(rows) if _filled_width(row) >= width)
        return under(lines, numbers[first], separator)
    first = _first_record(rows, valued)
    above = [n for n in range(first) if _could_head(rows[n], valued, rows[first:])]
    while len(above) > 1 and _is_units_row(rows[above[-1]], rows[above[-2]]):
        if not all(map(_UNIT.fullmatch, rows[above[-1]])):
            break
        above.pop()
    if above:
        return under(lines, numbers[above[-1]], separator)
    return _headless(lines, numbers, rows, first, separator)


def _headless(
    lines: list[str], numbers: list[int], rows: list[list[str]], first: int, separator: str
) -> Layout:
    width, above = max(map(_filled_width, rows[first:])), numbers[first] - 1
    comment = lines[above] if above >= 0 and lines[above].startswith("#") else ""
    if len(split(comment.lstrip("# "), separator)) == width > 1:
        return under(lines, above, separator)
    # Whatever has as many cells as a record is one, even if damaged: none may be lost in silence.
    while first and _filled_width(rows[first - 1]) == width > 1 and separator != SPACES:
        first -= 1
    return Layout(separator, [str(n + 1) for n in range(width)], numbers[first], has_header=False)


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


def _filled_width(row: list[str]) -> int:
    return max((n + 1 for n, cell in enumerate(row) if cell), default=0)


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
        if (is_headed or is_long) and _filled_width(rows[start]) >= _filled_width(rows[-1]):
            return start
    return records[0]


def _could_head(row: list[str], valued: list[int], others: list[list[str]]) -> bool:
    """Whether a row has names over the values, and shares no cell with the rows around it."""
    cells = [row[c] if c < len(row) else "" for c in valued]
    names = [cell for cell in cells if cell.lower() not in MISSING - {"mm"} and not is_value(cell)]
    if not names or any(map(is_value, row)) or len(row) <= valued[-1]:
        return False
    if len(names) < len(cells) - (not row[0]) and not all(map(_UNIT.fullmatch, row)):
        return False
    # Under `age,censored` a cell may well say `censored`.
    return any(_TIME_WORD.search(tidy(name)) for name in names) or not any(
        cell and other != row and other[c : c + 1] == [cell]
        for other in others
        for c, cell in enumerate(row)
    )
