"""Turns the sheets of a workbook into lines of tab-separated text."""

import html
import io
import re
import zipfile
from datetime import timedelta
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from windsim.errors import InputError
from windsim.inputs.files import file_error, too_large
from windsim.inputs.packing import unpacking

# A sheet is loaded as a full rectangle, at 32 bytes a cell, however few of them are filled.
_MAX_CELLS = 30_000_000
_XML, _MOST_SKIPPED = "urn:schemas-microsoft-com:office:spreadsheet", 256
_BREAKS = str.maketrans("\t\r\n\0", "    ")


def read_sheets(path: Path, data: bytes, limit: int) -> dict[str, bytes] | None:
    """Each visible sheet by name, with a line for each row. None if the file is no workbook."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _binary_sheets(path, data, limit)
    if data[:100].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<") and _XML.encode() in data[:4000]:
        sheets = parse_xml(path, data.lstrip()).iter(f"{{{_XML}}}Worksheet")
        return {sheet.get(f"{{{_XML}}}Name", ""): _xml_rows(sheet) for sheet in sheets} or None
    return None


def parse_xml(path: Path, data: bytes) -> ElementTree.Element:
    # No table needs entities of its own, and they could expand without limit.
    if b"<!ENTITY" in data:
        raise file_error(path, "XML that declares entities is not read")
    try:
        return ElementTree.fromstring(re.sub(rb"^[^<]*<\?xml[^>]*(?i:utf-16)[^>]*>", b"", data))
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise file_error(path, f"cannot be read as XML: {error}") from None


def _xml_rows(sheet: ElementTree.Element) -> bytes:
    """A sheet in Excel 2003's XML. After blank rows or cells, the next one gives its `Index`."""

    def skipped(element: ElementTree.Element, so_far: int) -> int:
        index = element.get(f"{{{_XML}}}Index", "")
        return min(int(index[:9]) - 1 - so_far, _MOST_SKIPPED) if index.isdecimal() else 0

    lines: list[str] = []
    for row in sheet.iter(f"{{{_XML}}}Row"):
        cells: list[str] = []
        for cell in row.iter(f"{{{_XML}}}Cell"):
            value = cell.find(f"{{{_XML}}}Data")
            cells += [""] * skipped(cell, len(cells))
            cells.append("" if value is None else _text("".join(value.itertext())))
        lines += [""] * skipped(row, len(lines)) + ["\t".join(cells)]
    return "".join(line + "\n" for line in lines).encode()


def _binary_sheets(path: Path, data: bytes, limit: int) -> dict[str, bytes]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if data.startswith(b"PK"):
        _check_size(path, data, limit)
    sheets, size = {}, 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for sheet in (s for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible):
            lines = []
            for row in book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False):
                lines.append("\t".join(map(_text, row)).encode() + b"\n")
                if (size := size + len(lines[-1])) > limit:
                    raise file_error(path, f"{too_large(limit)} when unpacked")
            sheets[sheet.name] = b"".join(lines)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise file_error(path, f"cannot be read as a workbook: {error}") from None
    return sheets


def of_web_page(data: bytes) -> bytes:
    """Nord Pool's older .xls files are web pages with one table. Other text stays as it is."""
    if not (data[:100].lstrip().startswith(b"<") and re.search(rb"(?i)<table", data[:20_000])):
        return data
    text = " ".join(data.decode().split())
    text = re.sub(r"(?i) ?</tr>", "\n", re.sub(r"(?i)</t[dh]>", "\t", text))
    return html.unescape(re.sub(r"<[^<>]*>", "", text)).encode() + b"\n"


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell if cell.isprintable() else cell.translate(_BREAKS)
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def _check_size(path: Path, data: bytes, limit: int) -> None:
    with unpacking(path), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise file_error(path, f"{too_large(limit)} when unpacked")
        # Reading each member through also shows whether it is larger than it claims.
        for member in archive.infolist():
            with archive.open(member) as xml:
                if _extent(xml) > _MAX_CELLS:
                    cause = f"a sheet spans more than the limit of {_MAX_CELLS:,} cells"
                    raise file_error(path, cause)


def _extent(xml: IO[bytes]) -> int:
    """The cells in the rectangle around all that a sheet holds, at 26 columns or more."""
    rows, columns, before = 0, 26, b""
    while piece := xml.read(1 << 22):
        text, before = before + piece, piece[-20:]
        rows = max([rows, *map(int, re.findall(rb'row r="(\d{1,9})"', text))])
        for letters in set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', text)):
            columns = max(columns, sum((c - 64) * 26**n for n, c in enumerate(letters[::-1])))
    return rows * columns
