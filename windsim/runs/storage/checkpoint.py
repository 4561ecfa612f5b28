"""The file in which a folder keeps every finished run, so that a stopped command can resume.

Each line is a format number, a run's key, its encoded outcome in base 64, and a checksum of those
three. A line counts only if its checksum holds, so a run is stored whole or not at all, and damage
costs only its own lines.
"""

import base64
import os
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from windsim.inputs.files import file_error
from windsim.runs.storage.folder import explaining_full_disk

CHECKPOINT_FILE = ".windsim-runs"
_COPY = CHECKPOINT_FILE + ".new"
_FORMAT = b"1"
# A space, eight hexadecimal digits and the end of the line.
_CHECKSUM_BYTES = 10
# A killed process loses nothing that it wrote. Only a power cut needs a sync, which is slow.
_SECONDS_BETWEEN_SYNCS = 1.0


class _LinePosition(NamedTuple):
    """Where a line is in the file, in bytes."""

    start: int
    length: int


class CheckpointFile:
    """An append-only file of the encoded outcomes of finished runs, looked up by their keys.

    Open it only while the folder is locked. `damaged_lines` counts those that failed their check.
    """

    def __init__(self, folder: Path) -> None:
        self._path = folder / CHECKPOINT_FILE
        self._lines: dict[str, _LinePosition] = {}
        self._end = 0
        self._synced_at = time.monotonic()
        self.damaged_lines = 0
        if self._path.is_symlink() or self._path.is_dir():
            raise file_error(self._path, "windsim did not write this file; move it, or use --out")
        with explaining_full_disk(folder):
            (folder / _COPY).unlink(missing_ok=True)
            self._file: BinaryIO = self._path.open("a+b", buffering=0)
            self._scan()
        self._end_when_opened = self._end

    def _scan(self) -> None:
        """Indexes the sound lines, and cuts off a last line that was left unfinished."""
        with self._path.open("rb") as lines:
            for line in lines:
                body = line[:-_CHECKSUM_BYTES]
                if line == _with_checksum(body) and body.startswith(_FORMAT + b" "):
                    self._lines[body.split(b" ", 2)[1].decode()] = _LinePosition(
                        self._end, len(line)
                    )
                else:
                    self.damaged_lines += 1
                self._end += len(line) if line.endswith(b"\n") else 0
        self._file.truncate(self._end)

    def __len__(self) -> int:
        return len(self._lines)

    def __contains__(self, key: str) -> bool:
        return key in self._lines

    def is_from_earlier_command(self, key: str) -> bool:
        return key in self._lines and self._lines[key].start < self._end_when_opened

    def read(self, key: str) -> bytes:
        return base64.b64decode(self._read_line(key).split(b" ")[2])

    def _read_line(self, key: str) -> bytes:
        start, length = self._lines[key]
        self._file.seek(start)
        return self._file.read(length)

    def add(self, key: str, encoded: bytes) -> None:
        if key in self._lines:
            return
        line = _with_checksum(b" ".join((_FORMAT, key.encode(), base64.b64encode(encoded))))
        with explaining_full_disk(self._path.parent):
            try:
                written = 0
                while written < len(line):
                    written += self._file.write(line[written:])
            except BaseException:
                self._file.truncate(self._end)
                raise
            self._lines[key] = _LinePosition(self._end, len(line))
            self._end += len(line)
            if time.monotonic() > self._synced_at + _SECONDS_BETWEEN_SYNCS:
                os.fsync(self._file.fileno())
                self._synced_at = time.monotonic()

    def keep_only(self, is_wanted: Callable[[str], bool]) -> None:
        """Rewrites the file without damaged lines or unwanted keys. Only `close` may follow.

        If the disk has no room for the copy, the file stays as it is.
        """
        wanted = list(filter(is_wanted, self._lines))
        if len(wanted) == len(self._lines) and not self.damaged_lines:
            return
        fresh = self._path.with_name(_COPY)
        try:
            with fresh.open("xb") as copy:
                copy.writelines(map(self._read_line, wanted))
                copy.flush()
                os.fsync(copy.fileno())
            self._file.close()
            fresh.replace(self._path)
        except OSError:
            with suppress(OSError):
                fresh.unlink()

    def close(self) -> None:
        self._file.close()
        if not self._lines:
            self._path.unlink(missing_ok=True)


def _with_checksum(body: bytes) -> bytes:
    return b"%b %08x\n" % (body, zlib.crc32(body))
