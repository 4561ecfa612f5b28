"""Writes results into a folder: one command at a time, and with no harm to the user's files."""

import errno
import hashlib
import json
import os
import re
import shutil
import threading
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from itertools import takewhile
from pathlib import Path

from filelock import FileLock, Timeout

from windsim.errors import InputError
from windsim.inputs.files import file_error, label
from windsim.streams import csv_bytes

# The manifest has the hash and size of each file that windsim wrote in a folder. A file that
# differs from it has become the user's, and is never overwritten.
_MANIFEST = ".windsim-files.json"
_STAGING = ".windsim-writing-"
_LOCK = ".windsim-lock"
# A killed command's workers may hold its lock for the moment that they take to notice.
_SECONDS_TO_WAIT = 0.5
# The thread of this process that holds each folder's lock.
_holders: dict[Path, int] = {}


def check_writable(folder: Path, names: Collection[str]) -> None:
    """Refuses a folder in which writing `names` would fail, or would destroy someone's file."""
    nearest = next(filter(os.path.lexists, (folder, *folder.absolute().parents)), None)
    if nearest is None:
        raise file_error(folder, f"there is no drive or share {folder.absolute().anchor}")
    if not nearest.is_dir():
        raise file_error(nearest, "this is a file, so results cannot be written inside it")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise file_error(nearest, "there is no permission to write here")
    manifest = _read_manifest(folder)
    _refuse_if_open(folder, manifest)
    # Whether a file was cut short or was edited shows only once its new contents are known.
    if manifest or not (folder / _MANIFEST).is_file():
        _refuse_to_overwrite(
            [f for f in _users_files(folder, names, manifest) if not _is_truncated(f, manifest)]
        )


def write_files(
    folder: Path, files: Mapping[str, str | bytes], outdated: Collection[str] = ()
) -> None:
    """Puts `files` in place of the earlier ones, once every one of them is safely on disk.

    Of windsim's other files there, those that are `outdated` go, and the rest stay.
    """
    check_writable(folder, files)
    has_lock = _holders.get(folder.resolve()) == threading.get_ident()
    with explaining_full_disk(folder), nullcontext() if has_lock else locked(folder):
        data = {name: _encoded(name, content) for name, content in files.items()}
        _replace_files(folder, data, outdated)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Makes and locks the folder, and removes it again if it was new and is left empty.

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


@contextmanager
def explaining_full_disk(folder: Path) -> Iterator[None]:
    """Gives a full disk an error that says so, and what to do."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        full = OSError(
            f"{label(folder)}: the disk is full, or a limit on its use is reached "
            f"({error.strerror}). Make room and repeat the command: what is stored is kept"
        )
        full.errno = error.errno
        raise full from error


def _replace_files(folder: Path, files: Mapping[str, bytes], outdated: Collection[str]) -> None:
    """Writes all the files to a staging folder, and only then moves them into place."""
    earlier = _read_manifest(folder)
    _refuse_to_overwrite(
        [f for f in _users_files(folder, files, earlier) if not _is_prefix_of(f, files[f.name])]
    )
    manifest = {
        name: [hashlib.sha256(data).hexdigest(), f"{len(data)} bytes"]
        for name, data in files.items()
    }
    manifest = {name: own for name, own in earlier.items() if name not in outdated} | manifest
    # If the swap is cut short, old and new files must both still be known as windsim's.
    both = {name: earlier.get(name, []) + manifest.get(name, []) for name in earlier | manifest}
    contents = {**files, "both": json.dumps(both).encode(), "new": json.dumps(manifest).encode()}
    for left_by_a_kill in folder.glob(f"{_STAGING}*"):
        shutil.rmtree(left_by_a_kill, ignore_errors=True)
    with _staging(folder) as staging:
        for name, data in contents.items():
            Path(staging, name).write_bytes(data)
        Path(staging, "both").replace(folder / _MANIFEST)
        for name in files:
            Path(staging, name).replace(folder / name)
        for name in earlier.keys() - manifest.keys():
            if _is_ours(folder / name, earlier):
                (folder / name).unlink()
        Path(staging, "new").replace(folder / _MANIFEST)


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    """Not `tempfile`'s: on Windows, files moved out of that are for their owner alone."""
    (staging := folder / f"{_STAGING}{os.getpid()}").mkdir()
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _encoded(name: str, content: str | bytes) -> bytes:
    if isinstance(content, bytes):
        return content
    return csv_bytes(content) if name.endswith(".csv") else content.encode()


def _refuse_if_open(folder: Path, names: Collection[str]) -> None:
    """Windows cannot replace a file that Excel has open, nor rename it to its own name."""
    for file in (folder / name for name in names if name == Path(name).name):
        try:
            with suppress(FileNotFoundError):
                file.replace(file)
        except PermissionError:
            cause = f"close {file.name}, which another program has open; nothing was replaced"
            raise file_error(folder, cause) from None


def _users_files(
    folder: Path, names: Collection[str], manifest: Mapping[str, list[str]]
) -> list[Path]:
    """Those of `names` that exist, and that windsim did not write or that were edited since."""
    files = (folder / name for name in names)
    return [file for file in files if os.path.lexists(file) and not _is_ours(file, manifest)]


def _refuse_to_overwrite(files: list[Path]) -> None:
    if files:
        cause = "windsim did not write this file, or it was changed since; move it, or use --out"
        raise InputError(*(file_error(file, cause).problems[0] for file in files))


def _is_truncated(file: Path, manifest: Mapping[str, list[str]]) -> bool:
    sizes = re.findall(r"(\d+) bytes", str(manifest.get(file.name)))
    return file.is_file() and any(file.stat().st_size < int(size) for size in sizes)


def _is_prefix_of(file: Path, data: bytes) -> bool:
    """Whether `data` starts with all that the file holds, so that replacing it loses nothing."""
    return not file.is_symlink() and file.is_file() and data.startswith(file.read_bytes())


def _read_manifest(folder: Path) -> dict[str, list[str]]:
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        return {name: list(hashes) for name, hashes in manifest.items()}
    except (OSError, ValueError, AttributeError, TypeError):
        return {}


def _is_ours(file: Path, manifest: Mapping[str, list[str]]) -> bool:
    if file.is_symlink() or not file.is_file():
        return False
    return hashlib.sha256(file.read_bytes()).hexdigest() in manifest.get(file.name, ())
