"""The file in which a folder keeps every finished run.

Each line is a format, a key, a piece in base 64, and a checksum of those three. A line counts only
if its checksum holds, so a run is stored whole or not at all, and damage costs only its own lines.
"""

import base64
import os
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from windsim.inputs.files import file_error
from windsim.runs.storage.folder import writing_to

JOURNAL = ".windsim-runs"
_COPY = JOURNAL + ".new"
_FORMAT = b"1"
# A killed process loses nothing that it wrote. Only a power cut needs this, and it is slow.
_SECONDS_BETWEEN_SYNCS = 1.0


class Journal:
    """Open it only under the folder's lock. `damaged` counts the lines that failed their check."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / JOURNAL
        self._places: dict[str, tuple[int, int]] = {}
        self._end = 0
        self._synced = time.monotonic()
        self.damaged = 0
        if self._path.is_symlink() or self._path.is_dir():
            raise file_error(self._path, "windsim did not write this file; move it, or use --out")
        with writing_to(folder):
            (folder / _COPY).unlink(missing_ok=True)
            self._file: BinaryIO = self._path.open("a+b", buffering=0)
            self._scan()
        self._earlier = self._end

    def _scan(self) -> None:
        with self._path.open("rb") as lines:
            for line in lines:
                body = line[:-10]
                if line == _sealed(body) and body.startswith(_FORMAT + b" "):
                    self._places[body.split(b" ", 2)[1].decode()] = (self._end, len(line))
                else:
                    self.damaged += 1
                self._end += len(line) if line.endswith(b"\n") else 0
        self._file.truncate(self._end)

    def __len__(self) -> int:
        return len(self._places)

    def __contains__(self, key: str) -> bool:
        return key in self._places

    def is_from_earlier(self, key: str) -> bool:
        """Whether an earlier command stored it."""
        return key in self._places and self._places[key][0] < self._earlier

    def read(self, key: str) -> bytes:
        return base64.b64decode(self._line(key).split(b" ")[2])

    def _line(self, key: str) -> bytes:
        start, length = self._places[key]
        self._file.seek(start)
        return self._file.read(length)

    def add(self, key: str, piece: bytes) -> None:
        if key in self._places:
            return
        line = _sealed(b" ".join((_FORMAT, key.encode(), base64.b64encode(piece))))
        with writing_to(self._path.parent):
            try:
                written = 0
                while written < len(line):
                    written += self._file.write(line[written:])
            except BaseException:
                self._file.truncate(self._end)
                raise
            self._places[key] = (self._end, len(line))
            self._end += len(line)
            if time.monotonic() > self._synced + _SECONDS_BETWEEN_SYNCS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()

    def keep_only(self, is_wanted: Callable[[str], bool]) -> None:
        """Drops the other pieces and closes the file. With no room for a copy, it drops none."""
        wanted = list(filter(is_wanted, self._places))
        if len(wanted) == len(self._places) and not self.damaged:
            return
        fresh = self._path.with_name(_COPY)
        try:
            with fresh.open("xb") as copy:
                copy.writelines(map(self._line, wanted))
                copy.flush()
                os.fsync(copy.fileno())
            self._file.close()
            fresh.replace(self._path)
        except OSError:
            with suppress(OSError):
                fresh.unlink()

    def close(self) -> None:
        self._file.close()
        if not self._places:
            self._path.unlink(missing_ok=True)


def _sealed(body: bytes) -> bytes:
    return b"%b %08x\n" % (body, zlib.crc32(body))
