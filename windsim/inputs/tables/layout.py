"""A table's separator and header, and how to find them where some headings are known."""

import csv
import re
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
UNIT = re.compile(
    r"[(\[](?![\d.,]+\)).*[)\]]|(?:in )?(?:[$€£¢](?:/\w+)?|eur|usd|gbp|dkk|nok|sek)|"
    r"[-%#°]?|.*[a-z]/[a-z].*|[°º].|[dmy]{2,4}[-/.].*"
    r"|[kmgc]?(?:wh?|m|n|pa|hz)|[hdsgcva]|hrs?|hours|days|weeks|months|years|yrs?|cycles|rpm|deg\w*"
    r"|utc|gmt|kn|kts?|knots|mph|kph|kmh|mps|m ?s-1|.* per second|price \(.*\)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class TableLayout:
    """How a table is laid out in its file: its separator, its headings and its first row.

    `start` is the line, from 0, below the header. A table without one has numbers for headings.
    `ragged` allows rows of other lengths between spaces, where a missing cell shifts the rest.
    `other_names` are a second row of headings, as in another language.
    """

    separator: str
    header: list[str]
    start: int
    has_header: bool = True
    ragged: bool = False
    other_names: tuple[str, ...] = ()


def tidy(heading: str) -> str:
    """A heading in the form that readers match: `Wind Speed [m/s]` is `wind_speed_m_s`."""
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def bare(heading: str) -> str:
    """A heading tidied, and without what it has in brackets: `Age (days)` is `age`."""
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
    return line.startswith(("# ", '"# ')) or line.rstrip(" \t;,|") in ("#", '"#"')


def named_layout(lines: list[str], is_header: Callable[[list[str]], bool]) -> TableLayout | None:
    """The layout whose header is the first line with tidied cells that satisfy `is_header`.

    A table of one row gives way to a later one: Open-Meteo puts the current weather first.
    """
    found = single = None
    for number, line in enumerate(lines):
        for separator in SEPARATORS + SPACES:
            header = split(line.lstrip("# "), separator)
            if len(header) > 1 and is_header([tidy(cell) for cell in header]):
                layout = layout_under(lines, number, separator)
                if _has_values(lines, layout):
                    if any(map(is_row, lines[layout.start + 1 : layout.start + 2])):
                        return layout
                    if single is None and _is_header_next(lines, layout):
                        single = layout
                        break
                    return layout
                # A title can name the columns too. If nothing better follows, the error is here.
                found = found or (layout if separator != SPACES else None)
    return single or found


def _is_header_next(lines: list[str], layout: TableLayout) -> bool:
    following = next(filter(is_row, lines[layout.start + 1 :]), "")
    cells = split(following, layout.separator)
    return layout.header[0] in cells and not any(map(is_value, cells))


def _has_values(lines: list[str], layout: TableLayout) -> bool:
    below = next((ln for ln in lines[layout.start :] if is_row(ln)), "")
    cells = split(below, layout.separator)
    values = sum(is_value(cell) or cell.lower() in MISSING for cell in cells)
    if layout.separator == SPACES:
        is_separated = any(cell[-1:] in SEPARATORS or ";" in cell for cell in cells)
        fits = len(cells) <= len(layout.header) + 1 and not is_separated
        return fits and values > max(len(cells), len(layout.header)) / 2
    fits = len(layout.header) / 2 <= len(cells) and filled_width(cells) <= len(layout.header)
    return fits and len(cells) > 1 and any(map(is_value, cells))


def is_row(line: str) -> bool:
    return bool(line.strip(' \t;|,"')) and not is_comment(line)


def filled_width(row: list[str]) -> int:
    return max((n + 1 for n, cell in enumerate(row) if cell), default=0)


def layout_under(lines: list[str], number: int, separator: str) -> TableLayout:
    """The layout whose header is on this line, with any rows of units taken into it."""
    header, start = split(re.sub("^#+ *", "", lines[number]) or "#", separator), number + 1
    if lines[number].startswith(f"#{separator}") and separator != SPACES:
        header[0] = "#"
    rows = [n for n in range(start, len(lines)) if is_row(lines[n])]
    for row in rows[:3]:
        cells = split(lines[row], separator)
        if len(cells) > 1 and bare(cells[0]) == "height" and all(map(is_value, cells[1:])):
            # As windpowerlib writes weather: each column's height in metres, under its name.
            heights = (f"{name} {height}m" for name, height in zip(header, cells, strict=False))
            header, start = [header[0], *list(heights)[1:]], row + 1
            continue
        if not is_units_row(cells, header):
            break
        cells = [""] * len(cells) if _names_types(cells) else cells
        units = cells + [""] * len(header)
        header, start = [_with_unit(*pair) for pair in zip(header, units, strict=False)], row + 1
    return TableLayout(separator, header, start)


def is_units_row(cells: list[str], header: list[str]) -> bool:
    if any(re.match(r"\W*\d", cell) and not UNIT.fullmatch(cell) for cell in cells):
        return False
    said = [cell for cell in cells if cell.lower() not in MISSING]
    if set(cells) <= {"", "-"} or _names_types(cells):
        return True
    if said and all(re.fullmatch("(?i)-+|=+|avg|max|min|std|smp|tot|wvc", c) for c in said):
        return True
    known = sum(bool(UNIT.fullmatch(" ".join(cell.lstrip("#").split()))) for cell in said)
    is_timed = re.search("time|date|datum|^yy|^mtu|^delivery", header[0], re.IGNORECASE)
    has_name = any(re.search(r"[^\W\d]\W?\d\d|^#[A-Z]+[!?/]", c) and "(" not in c for c in said)
    return known > (0 if is_timed else len(said) / 2) and not has_name


def _names_types(cells: list[str]) -> bool:
    """ISO New England follows its header with a row of `String` and `Number`."""
    return sum(cell in ("String", "Number") for cell in cells) > len(cells) / 2


def _with_unit(heading: str, unit: str) -> str:
    is_time = re.search("time|date", heading, re.IGNORECASE) and not UNIT.fullmatch(unit)
    is_format = re.match(r"\W*[dmyh]{2,4}[-/.:]", unit, re.IGNORECASE)
    is_said = not tidy(unit) or tidy(heading).endswith(f"_{tidy(unit)}")
    if is_format or is_said or (is_time and not re.match(r"\W*(utc|gmt)", unit, re.IGNORECASE)):
        return heading
    if re.fullmatch(r"\w+ \(.*\)", unit):  # Nord Pool has `Price (EUR)` under each zone
        return f"{heading} {unit}"
    return f"{heading} ({unit.strip('#()[] ')})".strip()
