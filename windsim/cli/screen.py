"""Printing. Users' text is never read as markup."""

import os
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Column, Table


def _console(*, stderr: bool) -> Console:
    # In a pipe or a file there is no edge to wrap at.
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 160
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def say(text: str = "", *, bold: bool = False) -> None:
    _console(stderr=False).print(text, style="bold" if bold else None, soft_wrap=True)


def warn(notes: Iterable[str]) -> None:
    # A note may come while the progress bar is up, and takes over its line.
    clear = "\r\x1b[K" if sys.stderr.isatty() and os.name == "posix" else ""
    for note in notes:
        print(f"{clear}note: {note}", file=sys.stderr)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], right: Iterable[int] = ()) -> None:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    numeric = set(right)
    for n, heading in enumerate(header):
        grid.add_column(heading, justify="right" if n in numeric else "left", overflow="fold")
    for row in rows:
        grid.add_row(*row)
    _console(stderr=False).print(grid)


class ProgressLine:
    """The runs done, and the policies whose runs are taking long."""

    def __init__(self, bar: Progress) -> None:
        self._bar, self._task = bar, bar.add_task("", total=None)
        self._drawn = 0.0
        self.is_shown = not bar.disable

    def count(self, done: int, total: int) -> None:
        self._bar.update(self._task, completed=done, total=total)
        self._draw()

    def name_slow(self, seconds: Mapping[str, float]) -> None:
        slow = ", ".join(f"{policy} ({spent:.0f} s)" for policy, spent in seconds.items())
        self._bar.update(self._task, description=slow and f"running {slow}")
        self._draw(at_once=not slow)

    def _draw(self, *, at_once: bool = False) -> None:
        # Drawing can take longer than a small replication does.
        if at_once or time.monotonic() > self._drawn + 0.1:
            self._bar.refresh()
            self._drawn = time.monotonic()


@contextmanager
def progress_bar() -> Iterator[ProgressLine]:
    console = _console(stderr=True)
    one_line = Column(no_wrap=True, overflow="ellipsis", max_width=max(console.width - 40, 10))
    # No refresh thread, since worker processes may be forked while the bar is up.
    with Progress(
        "Simulating",
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        TextColumn("{task.description}", markup=False, table_column=one_line),
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        disable=not console.is_terminal,
    ) as bar:
        yield ProgressLine(bar)
