"""Printing. Users' text is never read as markup."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn
from rich.table import Table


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


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    console = _console(stderr=True)
    # No refresh thread, since worker processes may be forked while the bar is up.
    with Progress(
        "Simulating",
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task("", total=None)
        drawn = 0.0

        def update(done: int, total: int) -> None:
            nonlocal drawn
            bar.update(task, completed=done, total=total)
            # Drawing can take longer than a small replication does.
            if time.monotonic() > drawn + 0.1:
                bar.refresh()
                drawn = time.monotonic()

        yield update
