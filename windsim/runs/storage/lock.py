"""Lets one run at a time write a folder."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from filelock import FileLock, Timeout

from windsim.inputs.files import file_error

_LOCK = ".windsim-lock"
# A killed run's workers may hold its lock for the moment that they take to notice.
_SECONDS_TO_WAIT = 0.5
_holders: dict[Path, int] = {}


def is_held_here(folder: Path) -> bool:
    return _holders.get(folder.resolve()) == threading.get_ident()


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Makes and locks the folder, and takes it away again if it was new and is left empty.

    The lock is the operating system's, so it ends with its process, however that ends.
    """
    real = folder.resolve()
    new = list(takewhile(lambda path: not os.path.lexists(path), (real, *real.parents)))
    try:
        real.mkdir(parents=True, exist_ok=True)
        lock = FileLock(real / _LOCK)
        try:
            lock.acquire(timeout=_SECONDS_TO_WAIT)
        except Timeout:
            cause = "another windsim run is writing to this folder; wait for it, or use --out"
            raise file_error(folder, cause) from None
        _holders[real] = threading.get_ident()
        try:
            yield
        finally:
            del _holders[real]
            # Before the release, so that it can never be the next holder's file that goes.
            with suppress(OSError):
                (real / _LOCK).unlink()
            lock.release()
    finally:
        with suppress(OSError):
            for path in new:
                path.rmdir()
