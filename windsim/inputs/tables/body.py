"""Finds the rows of a table among all else in its file: comments, footers, further tables."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest
from pathlib import Path

import numpy as np

from windsim.arrays import Ints
from windsim.errors import InputError, nearest, shown
from windsim.inputs.decoding import as_utf8
from windsim.inputs.files import file_error
from windsim.inputs.packing import read_bytes
from windsim.inputs.tables import parquet, workbooks
from windsim.inputs.tables.cells import SPACES, CellIndex, ColumnCells
from windsim.inputs.tables.json_tables import of_json
from windsim.inputs.tables.layout import TableLayout, is_value, split, tidy
from windsim.inputs.tables.places import RowPlaces

_HEAD_LINES, _HEAD_BYTES = 400, 400_000
_MAX_LINES, _MAX_CELLS = 12_000_000, 80_000_000
_SUMMARY = re.compile(
    r"(?:grand )?total|sum|summe|gesamt|mean|average|avg|min(?:imum)?|max(?:imum)?", re.IGNORECASE
)
# The last row of ISO New England's and AEMO's reports.
_TRAILER = re.compile(r"T \d+ lines|C END OF REPORT.*")
_NO_TABLES = {
    "NetCDF": rb"CDF[\1\2\5]|\x89HDF",
    "GRIB": rb"GRIB",
    "XML": rb"\s*<\?xml",
    "PDF": rb"%PDF",
}
_FindLayout = Callable[[list[str]], TableLayout | None]


@dataclass(frozen=True)
class TableBody:
    """The rows of a table, without the rest of its file.

    `column` gives a column's cells in some rows, and `lines` each row's line in the file. `sample`
    is some of the cells, and `preamble` the lines above the first row.
    """

    layout: TableLayout
    column: Callable[[int, Ints | slice], ColumnCells]
    lines: Ints
    preamble: list[str] = field(default_factory=list)
    sample: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheets: list[tuple[int, str]] = field(default_factory=list)


class NoRowsError(InputError):
    """The error for a table with a header and no rows. `preamble` is the lines above its end."""

    preamble: Sequence[str] = ()


def read_body(
    path: Path, limit: int, find: _FindLayout, wanted: str, sheet: str | None, data: bytes | None
) -> TableBody:
    """Reads the table that `find` makes out. `wanted` names its columns, for the error if none."""
    data = read_bytes(path, limit) if data is None else data
    body: TableBody | None = None
    sheets = workbooks.read_sheets(path, data, limit)
    if sheets is not None:
        body = _of_sheets(path, _chosen(path, sheets, sheet), find)
    elif sheet is not None:
        raise file_error(path, f"this is no workbook, so it has no sheet {shown(sheet)}")
    elif parquet.is_parquet(data):
        header, rows, column = parquet.read_parquet(path, data, limit)
        if find(["\t".join(header), *["\t".join("0" * len(header))] * 2]):
            layout = TableLayout("\t", header, 1)
            body = TableBody(layout, column, np.arange(rows) + 1, sample=["0.5"])
    else:
        _check_kind(path, data)
        data = workbooks.of_web_page(of_json(path, as_utf8(path, data)))
        if found := find(_head(data)):
            body = _of_text(path, data, found, [])
    if body is None:
        raise file_error(path, f"found no header row that names {wanted}")
    return body


def _check_kind(path: Path, data: bytes) -> None:
    """Refuses an empty file, and the formats other than tables that providers offer."""
    for kind, mark in _NO_TABLES.items():
        if re.match(mark, data[:100]):
            raise file_error(path, f"this is {kind}, and not a table; download it as CSV")
    if not data or data.isspace():
        raise file_error(path, "the file is empty")


def _head(data: bytes) -> list[str]:
    """The first lines. A row with line ends inside quotes is moved whole to its last line."""
    lines = data[:_HEAD_BYTES].decode(errors="replace").split("\n", _HEAD_LINES)[:-1]
    odd = [n for n, line in enumerate(lines) if line.count('"') % 2]
    for first, last in pairwise(odd):
        opens = lines[first].count('"') % 2 and re.search(r'(^|[,;\t|])"[^"]*$', lines[first])
        if opens and re.search(r'"([,;\t|]|$)', lines[last]):
            lines[first : last + 1] = [*[""] * (last - first), " ".join(lines[first : last + 1])]
    return lines


def _start_of(data: bytes, line: int) -> int:
    start = 0
    for _ in range(line):
        start = data.index(b"\n", start) + 1
    return start


def _chosen(path: Path, sheets: dict[str, bytes], name: str | None) -> dict[str, bytes]:
    """The sheet with this name, or this number from 1. With none, all of them."""
    if name is None:
        return sheets
    numbered = {str(n): own for n, own in enumerate(sheets, 1)}
    found = (numbered | {own.casefold().strip(): own for own in sheets}).get(
        name.casefold().strip()
    )
    if found is None:
        raise file_error(path, f"there is no sheet {shown(name)}; {nearest(name, sheets)}")
    return {found: sheets[found]}


def _of_sheets(path: Path, sheets: dict[str, bytes], find: _FindLayout) -> TableBody | None:
    """The largest sheet that holds a table and all with like rows, under all of their columns."""
    layouts = {name: layout for name, data in sheets.items() if (layout := find(_head(data)))}
    if not layouts:
        return None
    main = layouts[max(layouts, key=lambda name: len(sheets[name]))]
    names = [name for name, layout in layouts.items() if _is_alike(layout, main)]
    layout = _with_all_columns([layouts[name] for name in names])
    pieces, firsts, lines = list[bytes](), [], 0
    for name in names:
        data, own = sheets[name], layouts[name]
        start = _start_of(data, own.start)
        above = b"\n" * own.start if pieces else data[:start]
        pieces.append(above + _rows_as(data[start:], own, layout))
        firsts.append((lines, name))
        lines += pieces[-1].count(b"\n")
    body = _of_text(path, b"".join(pieces), layout, firsts)
    if len(names) > 1:
        body.notes.append(f"The sheets {shown(names[0])} to {shown(names[-1])} are read as one.")
    if others := [shown(name) for name in layouts if name not in names]:
        body.notes.append(f"Sheets with other columns are not read: {', '.join(others)}.")
    return body


def _is_alike(layout: TableLayout, other: TableLayout) -> bool:
    """Whether two headings or more, and at least half of the narrower sheet's, are in both."""
    fewer, more = sorted(({*map(tidy, one.header)} - {""} for one in (layout, other)), key=len)
    is_shared = (
        len(fewer & more) >= max(2, len(fewer) / 2) and layout.has_header and other.has_header
    )
    return layout.separator == other.separator and (fewer == more or is_shared)


def _with_all_columns(layouts: list[TableLayout]) -> TableLayout:
    header = list(layouts[0].header)
    others = list(layouts[0].other_names or [""] * len(header))
    for layout in layouts[1:]:
        for heading, other in zip_longest(layout.header, layout.other_names, fillvalue=""):
            if tidy(heading) and tidy(heading) not in map(tidy, header):
                header, others = [*header, heading], [*others, other]
    return replace(layouts[0], header=header, other_names=tuple(others))


def _rows_as(rows: bytes, own: TableLayout, layout: TableLayout) -> bytes:
    """A sheet's rows, with their columns in the order of another layout."""
    names, wanted = (list(map(tidy, one.header)) for one in (own, layout))
    if names == wanted[: len(names)]:
        return rows
    mark = own.separator.encode()
    places = [names.index(name) if name in names else -1 for name in wanted]
    cut = (line.split(mark) + [b""] * len(names) for line in rows.splitlines())
    return b"".join(mark.join(cells[n] for n in places) + b"\n" for cells in cut)


def _of_text(
    path: Path, data: bytes, layout: TableLayout, sheets: list[tuple[int, str]]
) -> TableBody:
    head, separator, notes = _head(data), layout.separator, list[str]()
    _check_size(path, data, separator)
    layout = _with_row_names(_with_clock(layout, head), head)
    data, start, end = _without_comments(data, layout, head, notes)
    if start >= end:
        raise _no_rows(path, head)
    width = len(layout.header)
    index = CellIndex(data, start, end, separator, width)
    lines = index.lines + layout.start + 1
    count = _before_footer(data, start, end, layout, lines, notes)
    if not count:
        raise _no_rows(path, head)
    index.keep(count)
    misfits = index.spills & (not layout.ragged)
    if separator == SPACES and not layout.ragged:
        misfits = misfits | (index.counts < width)
    if misfits.any():
        row = int(misfits.argmax())
        among = "under a header" if layout.has_header else "among rows"
        cause = f"{index.counts[row]} cells {among} of {width}"
        raise RowPlaces(path, lines, sheets).error(cause, row)
    sample = [cell for line in head[layout.start :] for cell in split(line, separator)[:50]]
    preamble = head[: layout.start]
    return TableBody(layout, index.column, lines[:count], preamble, sample, notes, sheets)


def _no_rows(path: Path, head: list[str]) -> NoRowsError:
    error = NoRowsError(*file_error(path, "there are no rows under the header").problems)
    error.preamble = head
    return error


def _check_size(path: Path, data: bytes, separator: str) -> None:
    """Memory goes by lines and cells, of which a file of short ones can have too many."""
    if len(data) > _MAX_LINES and data.count(b"\n") > _MAX_LINES:
        raise file_error(path, f"the file is longer than the limit of {_MAX_LINES:,} lines")
    if len(data) > _MAX_CELLS and separator != SPACES and data.count(ord(separator)) > _MAX_CELLS:
        raise file_error(path, f"the file is larger than the limit of {_MAX_CELLS:,} cells")


def _with_clock(layout: TableLayout, head: list[str]) -> TableLayout:
    """Between spaces, 2020-01-31 13:00 is two cells under one heading."""
    cells = next((line.split() for line in head[layout.start :] if line.strip()), [])
    clocks = [n for n, cell in enumerate(cells) if n and re.match(r"\d\d?:\d\d", cell)]
    if layout.separator != SPACES or len(cells) != len(layout.header) + 1 or len(clocks) != 1:
        return layout
    header = [*layout.header[: clocks[0] - 1], "date", "time", *layout.header[clocks[0] :]]
    return replace(layout, header=header)


def _with_row_names(layout: TableLayout, head: list[str]) -> TableLayout:
    """R gives its column of row names no heading, so each row has one cell more than the header.

    A decimal comma could do that too, so the names must be quoted, or come before the date.
    """
    lines = [line for line in head[layout.start :] if line.strip()][:20]
    rows = [split(line, layout.separator) for line in lines]
    if not rows or not layout.has_header or {len(row) for row in rows} != {len(layout.header) + 1}:
        return layout
    is_dated = re.search("(?i)date|time", layout.header[0]) and re.match(r"\d+-\d+-", rows[0][1])
    is_named = all(row[0].isdigit() for row in rows) and (is_dated or lines[0].startswith('"'))
    return replace(layout, header=["", *layout.header]) if is_named and rows[0][-1] else layout


def _without_comments(
    data: bytes, layout: TableLayout, head: list[str], notes: list[str]
) -> tuple[bytes, int, int]:
    """Blanks comments and repeats of the header, and finds where the rows start and end."""
    start = _start_of(data, layout.start)
    above = [line.encode() for line in head[: layout.start] if line.strip(' \t;|,"')]
    is_repeated = layout.has_header and any(data.find(line, start) >= 0 for line in above[-4:])
    asides = [rb'"?# [^\n]*|#[\t;,|]*', *map(re.escape, above if is_repeated else ())]
    aside = re.compile(rb"\n(?:%b)(?=\n)" % b"|".join(asides))
    if aside.search(data, max(start - 1, 0)):
        data = data[:start] + aside.sub(b"\n", b"\n" + data[start:])[1:]
    end = _next_table(data, start, layout)
    if end < len(data):
        line = data.count(b"\n", 0, end) + 1
        notes.append(f"Another table begins on line {line}, and is not read.")
    return data, start, end


def _next_table(data: bytes, start: int, layout: TableLayout) -> int:
    """Open-Meteo puts a daily table under the hourly one: a blank line, and `time` again."""
    name = next((heading for heading in layout.header if tidy(heading) == "time"), None)
    if name is None or (found := data.find(name.encode(), start)) < 0:
        return len(data)
    begins = data.rfind(b"\n", 0, found) + 1
    above = data[data.rfind(b"\n", 0, max(begins - 1, 0)) + 1 : begins]
    cells = split(data[begins : data.find(b"\n", found)].decode(), layout.separator)
    is_header = name in cells and not any(map(is_value, cells))
    return begins if is_header and not above.strip(b'\n\t ,;"') else len(data)


def _before_footer(
    data: bytes, start: int, end: int, layout: TableLayout, lines: Ints, notes: list[str]
) -> int:
    """How many rows there are above any closing remarks and totals."""
    tail = data[max(start, end - 20_000) : end].decode(errors="replace").split("\n")
    count = len(lines)
    for line in reversed([line for line in tail if line.strip(f' \t"{layout.separator}')][-12:]):
        cells = [cell for cell in split(line, layout.separator) if cell] or [line]
        is_remark = len(layout.header) > 1 and not is_value(cells[0])
        is_remark &= " " in cells[0] or not re.search(r"\d", line) or layout.separator == SPACES
        is_remark &= len(cells) == 1 or (layout.separator == SPACES and not is_value(cells[1]))
        is_remark |= bool(_TRAILER.fullmatch(" ".join(cells)))
        if count <= 1 or not (is_remark or _SUMMARY.fullmatch(cells[0].rstrip(":"))):
            break
        count -= 1
    if count < len(lines):
        notes.append(f"Totals or remarks from line {lines[count]} on are not read.")
    return count
