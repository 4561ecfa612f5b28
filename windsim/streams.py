"""The process's standard streams: diverting them safely among threads, and their encodings."""

import codecs
import os
import sys
import threading
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, redirect_stdout
from pathlib import Path

_PLAIN_SIGNS = {
    **dict.fromkeys("−–—", "-"),
    **{
        "×": "x",
        "±": "+/-",
        "≥": ">=",
        "≤": "<=",
        "≈": "~",
        "→": "->",
        "’": "'",
        "ł": "l",
        "Ł": "L",
    },
}


class _Shared:
    """A change to the whole process, made by the first thread in and undone by the last one out."""

    def __init__(self, change: Callable[[], AbstractContextManager[object]]) -> None:
        self._change, self._undo = change, ExitStack()
        self._lock, self._inside = threading.Lock(), 0

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._inside:
                self._undo.enter_context(self._change())
            self._inside += 1
        try:
            yield
        finally:
            with self._lock:
                self._inside -= 1
                if not self._inside:
                    self._undo.close()


@contextmanager
def _descriptor_silenced() -> Iterator[None]:
    try:
        kept = os.dup(1)
    except OSError:  # a program with no console has none
        yield
        return
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


stdout_silenced = _Shared(_descriptor_silenced)
"""Discards what even compiled code writes to standard output."""
stdout_to_stderr = _Shared(lambda: redirect_stdout(sys.stderr))
"""Sends `print` to standard error, so that a policy's own printing stays out of `--json`."""


def spell_out_what_cannot_be_encoded() -> None:
    """On Windows a redirected stream has a narrow encoding, in which a loss must keep its minus."""
    codecs.register_error("windsim", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="windsim")


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    plain = (
        _PLAIN_SIGNS.get(sign)
        or unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    )
    return plain or sign.encode("ascii", "backslashreplace").decode(), error.start + 1


def csv_bytes(text: str) -> bytes:
    """UTF-8. Excel takes it for that only after a byte-order mark, which plain ASCII can spare."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def print_csv(text: str) -> None:
    """Into a file or a pipe it goes as it would be saved, whatever the stream's own encoding."""
    if text.isascii() or sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        print(text, end="")
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(csv_bytes(text))
