"""Writes a set of files into a folder, without harm to anything that was there."""

import hashlib
import json
import os
import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path

from windsim.faults import InputError
from windsim.inputs.text import file_error

# The hash of each file that windsim wrote here. A file that differs has become the user's.
_RECEIPT = ".windsim-files.json"


def check_writable(folder: Path, names: Collection[str]) -> None:
    """Refuses a folder in which writing `names` would fail, or would destroy someone's file."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise file_error(nearest, "this is a file, so results cannot be written inside it")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise file_error(nearest, "there is no permission to write here")
    receipt = _read_receipt(folder)
    foreign = [
        n for n in names if os.path.lexists(folder / n) and not _is_ours(folder / n, receipt)
    ]
    if foreign:
        cause = "windsim did not write this file, or it was changed since; move it, or use --out"
        raise InputError(*(file_error(folder / name, cause).faults[0] for name in foreign))


def write_files(folder: Path, files: Mapping[str, str], *, keep: bool = False) -> None:
    """Puts `files` in place of the earlier run's, once every one of them is safely on disk.

    With `keep`, the earlier run's other files stay.
    """
    check_writable(folder, files)
    earlier = _read_receipt(folder)
    contents = {name: text.encode() for name, text in files.items()}
    receipt = {name: [hashlib.sha256(data).hexdigest()] for name, data in contents.items()}
    receipt = earlier | receipt if keep else receipt
    # If the swap is cut short, old and new files must both still be known as windsim's.
    both = {name: earlier.get(name, []) + receipt.get(name, []) for name in earlier | receipt}
    contents |= {"both": json.dumps(both).encode(), "new": json.dumps(receipt).encode()}
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as staging:
        for name, data in contents.items():
            Path(staging, name).write_bytes(data)
        Path(staging, "both").replace(folder / _RECEIPT)
        for name in files:
            Path(staging, name).replace(folder / name)
        for name in earlier.keys() - receipt.keys():
            if Path(name).name == name and _is_ours(folder / name, earlier):
                (folder / name).unlink()
        Path(staging, "new").replace(folder / _RECEIPT)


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
