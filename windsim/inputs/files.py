"""Files on disk: finding them, reading their bytes, and naming them in error messages."""

import os
from collections.abc import Iterable
from pathlib import Path

from windsim.errors import InputError, InputProblem, Place, nearest

MEGABYTE = 1_000_000

BACKSLASH_HINT = (
    "in double quotes, YAML reads a backslash as an escape; put a Windows path in single quotes, "
    "or write it with /"
)

GIVEN_TABLES = "windsim-tables-"
"""How the name begins of the temporary folder that holds tables given in Python."""


def label(path: Path) -> str:
    """The path as messages show it: relative, if it is under the working folder."""
    if path.parent.name.startswith(GIVEN_TABLES):
        return "the pandas table"
    here = Path.cwd()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


def short_label(path: Path) -> str:
    """The file as notes and titles name it, which are stored and so hold no folder."""
    return label(path) if path.parent.name.startswith(GIVEN_TABLES) else path.name


def file_error(path: Path, cause: str, line: int | None = None) -> InputError:
    return InputError(InputProblem(cause, Place(label(path), line)))


def is_file(path: Path) -> bool:
    """`Path.is_file`, but False too for a name that the system cannot even look up."""
    return os.path.isfile(path)  # noqa: PTH113


def no_such_file(path: Path, others: tuple[str, ...] = ()) -> str:
    """Says that a file is missing, and names the closest neighbour or one of `others`."""
    try:
        names = [*others, *(n.name for n in path.parent.iterdir() if n.suffix == path.suffix)]
    except (OSError, ValueError):
        names = list(others)
    hint = nearest(path.name, (name for name in names if name != path.name))
    if not hint.endswith("?"):
        hint = nearest(path.name, others) if others else ""
    if not str(path).isprintable():  # "C:\temp" has a tab
        hint = BACKSLASH_HINT
    return f"there is no file {label(path)!r}" + (f"; {hint}" if hint else "")


def versions(paths: Iterable[Path]) -> tuple[tuple[int, ...], ...]:
    """What changes when one of the files does, even if a copy keeps its date and its size."""
    return tuple(
        (status.st_mtime_ns, status.st_ctime_ns, status.st_ino, status.st_size)
        for status in map(Path.stat, paths)
    )


def too_large(limit: int) -> str:
    return f"the file is larger than the limit of {limit / MEGABYTE:g} MB"


def read_file(path: Path, limit: int) -> bytes:
    if not is_file(path):
        raise InputError(no_such_file(path))
    try:
        if path.stat().st_size > limit:
            raise file_error(path, too_large(limit))
        return path.read_bytes()
    except OSError as error:
        raise file_error(path, f"cannot be read: {error}") from None
