"""Turns a file into text, whatever encoding or packing it was saved with."""

import codecs
import io
from pathlib import Path

from windsim.inputs.files import MEGABYTE, file_error
from windsim.inputs.packing import read_bytes

# UTF-32's little-endian mark begins with UTF-16's, so it has to be tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, limit: int) -> str:
    """The file's text with plain line ends. `limit` bounds its bytes, packed or not."""
    data = read_bytes(path, limit)
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise file_error(path, "this is not UTF-8 text; save it as UTF-8", line) from None
    if "\0" in text:
        raise file_error(path, "this is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def as_utf8(path: Path, data: bytes) -> bytes:
    """A table's text as UTF-8, in lines that all end in a plain line end.

    What is not Unicode is read as Windows-1252. Digits and ASCII names are the same in every code
    page, so a wrong guess can garble a name but changes no number.
    """
    if (encoding := _encoding(data)) != "utf-8":
        data = _recoded(data, encoding, "replace")
    elif not data.isascii():
        try:
            data = _recoded(data, encoding, "strict")
        except UnicodeDecodeError:
            data = _recoded(data.removeprefix(codecs.BOM_UTF8), "cp1252", "replace")
    data = data.rstrip(b"\x1a\0")
    if b"\0" in data:
        raise file_error(path, "this is not a text file")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data if data.endswith(b"\n") else data + b"\n"


def _recoded(data: bytes, encoding: str, errors: str) -> bytes:
    """Piece by piece, since one euro sign makes Python store a whole text at twice the size."""
    pieces = (data[start : start + MEGABYTE] for start in range(0, len(data), MEGABYTE))
    recoded = io.BytesIO()
    for text in codecs.iterdecode(pieces, encoding, errors):
        recoded.write(text.replace("\ufeff", "").replace("\u200b", "").encode())
    return recoded.getvalue()


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows itself by a zero in every other byte.
    head = data[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > 0.4 * len(head):
            return encoding
    return "utf-8"
