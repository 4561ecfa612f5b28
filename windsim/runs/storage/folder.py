"""Writes a set of files into a folder, without harm to anything that was there."""

import errno
import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path

from windsim.errors import InputError
from windsim.inputs.files import file_error, label
from windsim.runs.storage.lock import holding, is_held_here

# The hash and size of each file that windsim wrote here. A file that differs has become the user's.
_RECEIPT = ".windsim-files.json"
_STAGING = ".windsim-writing-"


def check_writable(folder: Path, names: Collection[str]) -> None:
    """Refuses a folder in which writing `names` would fail, or would destroy someone's file."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise file_error(nearest, "this is a file, so results cannot be written inside it")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise file_error(nearest, "there is no permission to write here")
    receipt = _read_receipt(folder)
    # Whether a file was cut short or was edited shows only once its new contents are known.
    if receipt or not (folder / _RECEIPT).is_file():
        _refuse([f for f in _foreign(folder, names, receipt) if not _is_shorter(f, receipt)])


def write_files(folder: Path, files: Mapping[str, str], outdated: Collection[str] = ()) -> None:
    """Puts `files` in place of the earlier ones, once every one of them is safely on disk.

    Of windsim's other files there, those that are `outdated` go, and the rest stay.
    """
    check_writable(folder, files)
    with writing_to(folder), nullcontext() if is_held_here(folder) else holding(folder):
        _swap(folder, {name: text.encode() for name, text in files.items()}, outdated)


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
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


def _swap(folder: Path, files: Mapping[str, bytes], outdated: Collection[str]) -> None:
    earlier = _read_receipt(folder)
    _refuse([f for f in _foreign(folder, files, earlier) if not _begins(f, files[f.name])])
    receipt = {
        name: [hashlib.sha256(data).hexdigest(), f"{len(data)} bytes"]
        for name, data in files.items()
    }
    receipt = {name: own for name, own in earlier.items() if name not in outdated} | receipt
    # If the swap is cut short, old and new files must both still be known as windsim's.
    both = {name: earlier.get(name, []) + receipt.get(name, []) for name in earlier | receipt}
    contents = {**files, "both": json.dumps(both).encode(), "new": json.dumps(receipt).encode()}
    for left_by_a_kill in folder.glob(f"{_STAGING}*"):
        shutil.rmtree(left_by_a_kill, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=_STAGING, dir=folder) as staging:
        for name, data in contents.items():
            Path(staging, name).write_bytes(data)
        Path(staging, "both").replace(folder / _RECEIPT)
        for name in files:
            Path(staging, name).replace(folder / name)
        for name in earlier.keys() - receipt.keys():
            if _is_ours(folder / name, earlier):
                (folder / name).unlink()
        Path(staging, "new").replace(folder / _RECEIPT)


def _foreign(folder: Path, names: Collection[str], receipt: Mapping[str, list[str]]) -> list[Path]:
    files = (folder / name for name in names)
    return [file for file in files if os.path.lexists(file) and not _is_ours(file, receipt)]


def _refuse(files: list[Path]) -> None:
    if files:
        cause = "windsim did not write this file, or it was changed since; move it, or use --out"
        raise InputError(*(file_error(file, cause).problems[0] for file in files))


def _is_shorter(file: Path, receipt: Mapping[str, list[str]]) -> bool:
    sizes = re.findall(r"(\d+) bytes", str(receipt.get(file.name)))
    return file.is_file() and any(file.stat().st_size < int(size) for size in sizes)


def _begins(file: Path, data: bytes) -> bool:
    """Whether `data` starts with all that the file holds, so that replacing it loses nothing."""
    return not file.is_symlink() and file.is_file() and data.startswith(file.read_bytes())


def _read_receipt(folder: Path) -> dict[str, list[str]]:
    try:
        receipt = json.loads((folder / _RECEIPT).read_bytes())
        return {name: list(hashes) for name, hashes in receipt.items()}
    except (OSError, ValueError, AttributeError, TypeError):
        return {}


def _is_ours(file: Path, receipt: Mapping[str, list[str]]) -> bool:
    if file.is_symlink() or not file.is_file():
        return False
    return hashlib.sha256(file.read_bytes()).hexdigest() in receipt.get(file.name, ())
