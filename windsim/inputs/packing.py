"""Reads a file's bytes, unpacked, and refuses at once one that is past the size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from windsim.errors import InputError, shown
from windsim.inputs.files import file_error, is_file, read_file, too_large

_UNPACKING_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
# What zipfile raises for a password, an unknown method or a damaged directory.
_ZIP_ERRORS = (RuntimeError, ValueError, OverflowError)
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
_NOT_TABLES = re.compile(r"__MACOSX/|(^|/)(\.|metadaten|readme|licen[cs]e)|\.(html?|pdf)$|/$", re.I)


@contextmanager
def unpacking(path: Path) -> Iterator[None]:
    """Turns the errors of a damaged archive into an `InputError` that names the file."""
    try:
        yield
    except InputError:
        raise
    except (*_UNPACKING_ERRORS, *_ZIP_ERRORS) as error:
        raise file_error(path, f"cannot be unpacked: {error}") from None


def read_bytes(path: Path, limit: int) -> bytes:
    """Unpacks gzip, bzip2, xz, and a zip that holds one table. A workbook stays as it is."""
    data = read_file(path, limit)
    with unpacking(path):
        if data.startswith(b"\x1f\x8b"):
            # The last four bytes give the size unpacked, unless the file is cut short.
            if limit < int.from_bytes(data[-4:], "little") <= 1032 * len(data):
                raise file_error(path, f"{too_large(limit)} when unpacked, or it is cut short")
            return _at_most(path, gzip.GzipFile(fileobj=io.BytesIO(data)), limit)
        if re.match(rb"BZh\d1AY", data):
            return _at_most(path, bz2.BZ2File(io.BytesIO(data)), limit)
        if data.startswith(b"\xfd7zXZ"):
            return _at_most(path, lzma.LZMAFile(io.BytesIO(data)), limit)
        return _unzipped(path, data, limit) if data.startswith(b"PK\x03\x04") else data


def read_members(path: Path, limit: int, preferred: str) -> Iterator[tuple[Path, bytes | None]]:
    """Each table in a zip of several, or else the file itself.

    If some members' names match `preferred`, the others are not unpacked, and come with no bytes.
    """
    with unpacking(path):
        names = _tables_in(path) if is_file(path) and zipfile.is_zipfile(path) else []
        if len(names) < 2:
            yield path, read_bytes(path, limit)
            return
        wanted = {name for name in names if re.search(preferred, Path(name).name, re.I)} or names
        with zipfile.ZipFile(path) as archive:
            if sum(archive.getinfo(name).file_size for name in wanted) > limit:
                raise file_error(path, f"{too_large(limit)} when unpacked")
            for name in names:
                yield path / name.lstrip("/"), archive.read(name) if name in wanted else None


def _tables_in(path: Path) -> list[str]:
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
    is_workbook = _WORKBOOK_PARTS & set(names)
    return [] if is_workbook else sorted(name for name in names if not _NOT_TABLES.search(name))


def _at_most(path: Path, packed: io.BufferedIOBase, limit: int) -> bytes:
    unpacked = io.BytesIO()
    while piece := packed.read(1 << 20):
        if unpacked.tell() + len(piece) > limit:
            raise file_error(path, f"{too_large(limit)} when unpacked")
        unpacked.write(piece)
    return unpacked.getvalue()


def _unzipped(path: Path, data: bytes, limit: int) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limit:
        raise file_error(path, f"{too_large(limit)} when unpacked")
    if _WORKBOOK_PARTS & set(archive.namelist()):
        return data
    # DWD packs its table with a dozen files that describe the station.
    names = [name for name in archive.namelist() if not _NOT_TABLES.search(name)]
    if len(names) != 1:
        listed = ", ".join(map(shown, names[:5]))
        raise file_error(path, f"holds {len(names)} files ({listed}); unpack the one to read")
    with archive.open(names[0]) as member:
        assert isinstance(member, io.BufferedIOBase)
        return _at_most(path, member, limit)
