"""Finds the rows of a table among all else in its file: comments, footers, further tables."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from windsim.arrays import Ints
from windsim.errors import shown
from windsim.inputs.decoding import as_utf8
from windsim.inputs.files import file_error
from windsim.inputs.packing import read_bytes
from windsim.inputs.tables import parquet, workbooks
from windsim.inputs.tables.cells import SPACES, CellIndex, ColumnCells
from windsim.inputs.tables.layout import TableLayout, is_value, split, tidy
from windsim.inputs.tables.places import RowPlaces

_HEAD_LINES, _HEAD_BYTES = 400, 400_000
_MAX_LINES, _MAX_CELLS = 12_000_000, 80_000_000
_SUMMARY = re.compile(
    r"(?:grand )?total|sum|summe|gesamt|mean|average|avg|min(?:imum)?|max(?:imum)?", re.IGNORECASE
)
_NO_TABLES = {
    "NetCDF": rb"CDF[\1\2\5]|\x89HDF",
    "GRIB": rb"GRIB",
    "JSON": rb'\s*\[?\s*\{\s*"',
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


def read_body(path: Path, limit: int, find: _FindLayout, wanted: str) -> TableBody:
    """Reads the table that `find` makes out. `wanted` names its columns, for the error if none."""
    data = read_bytes(path, limit)
    body: TableBody | None = None
    if parquet.is_parquet(data):
        header, rows, column = parquet.read_parquet(path, data, limit)
        if find(["\t".join(header), *["\t".join("0" * len(header))] * 2]):
            body = TableBody(
                TableLayout("\t", header, 1), column, np.arange(rows) + 1, sample=["0.5"]
            )
    elif workbooks.is_workbook(data):
        body = _of_sheets(path, workbooks.read_sheets(path, data, limit), find)
    else:
        _check_kind(path, data)
        data = workbooks.of_web_page(as_utf8(path, data))
        if layout := find(_head(data)):
            body = _of_text(path, data, layout, [])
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


def _of_sheets(path: Path, sheets: dict[str, bytes], find: _FindLayout) -> TableBody | None:
    """The largest sheet that holds a table, and with it all that have the same header."""
    layouts = {name: layout for name, data in sheets.items() if (layout := find(_head(data)))}
    if not layouts:
        return None
    main = layouts[max(layouts, key=lambda name: len(sheets[name]))]
    names = [name for name, layout in layouts.items() if _is_alike(layout, main)]
    layout = layouts[names[0]]
    pieces, firsts, lines = list[bytes](), [], 0
    for name in names:
        data = _rows_as(sheets[name], layouts[name], layout) if pieces else sheets[name]
        pieces.append(data)
        firsts.append((lines, name))
        lines += data.count(b"\n")
    body = _of_text(path, b"".join(pieces), layout, firsts)
    if len(names) > 1:
        body.notes.append(f"The sheets {shown(names[0])} to {shown(names[-1])} are read as one.")
    if others := [shown(name) for name in layouts if name not in names]:
        body.notes.append(f"Sheets with other columns are not read: {', '.join(others)}.")
    return body


def _is_alike(layout: TableLayout, other: TableLayout) -> bool:
    fewer, more = sorted(({*map(tidy, one.header)} - {""} for one in (layout, other)), key=len)
    is_named = layout.has_header and other.has_header and len(fewer) > 1
    return layout.separator == other.separator and (fewer == more or (is_named and fewer < more))


def _rows_as(data: bytes, own: TableLayout, layout: TableLayout) -> bytes:
    """A sheet's rows with their columns in another sheet's order, and blank lines above them."""
    rows = data[_start_of(data, own.start) :]
    names, wanted = (list(map(tidy, one.header)) for one in (own, layout))
    if names != wanted:
        mark = own.separator.encode()
        places = [names.index(name) if name in names else -1 for name in wanted]
        cut = (line.split(mark) + [b""] * len(names) for line in rows.splitlines())
        rows = b"".join(mark.join(cells[n] for n in places) + b"\n" for cells in cut)
    return b"\n" * own.start + rows


def _of_text(
    path: Path, data: bytes, layout: TableLayout, sheets: list[tuple[int, str]]
) -> TableBody:
    head, separator, notes = _head(data), layout.separator, list[str]()
    _check_size(path, data, separator)
    layout = _with_clock(layout, head)
    data, start, end = _without_comments(data, layout, head, notes)
    if start >= end:
        raise file_error(path, "there are no rows under the header")
    width = len(layout.header)
    index = CellIndex(data, start, end, separator, width)
    lines = index.lines + layout.start + 1
    count = _before_footer(data, start, end, layout, lines, notes)
    if not count:
        raise file_error(path, "there are no rows under the header")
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


def _without_comments(
    data: bytes, layout: TableLayout, head: list[str], notes: list[str]
) -> tuple[bytes, int, int]:
    """Blanks comments and repeats of the header, and finds where the rows start and end."""
    start = _start_of(data, layout.start)
    above = [line.encode() for line in head[: layout.start] if line.strip(' \t;|,"')]
    is_repeated = layout.has_header and any(data.find(line, start) >= 0 for line in above[-4:])
    asides = [rb"#(?: [^\n]*)?", *map(re.escape, above if is_repeated else ())]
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
        if count <= 1 or not (is_remark or _SUMMARY.fullmatch(cells[0].rstrip(":"))):
            break
        count -= 1
    if count < len(lines):
        notes.append(f"Totals or remarks from line {lines[count]} on are not read.")
    return count
