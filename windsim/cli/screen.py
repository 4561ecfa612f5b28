"""Prints text, tables and progress. Users' text is never read as markup."""

import os
import sys
import time
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress

    from windsim.report.elements import TextTable, Verdict


def _console(*, stderr: bool) -> "Console":
    from rich.console import Console

    # In a pipe or a file there is no edge to wrap at.
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 160
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def say(text: str = "", *, bold: bool = False) -> None:
    _console(stderr=False).print(text, style="bold" if bold else None, soft_wrap=True)


def warn(notes: Iterable[str], already_shown: Collection[str] = ()) -> None:
    # A note may come while the progress bar is up, and takes over its line.
    clear = "\r\x1b[K" if sys.stderr.isatty() and os.name == "posix" else ""
    for note in notes:
        if note not in already_shown:
            print(f"{clear}note: {note}", file=sys.stderr)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], right: Iterable[int] = ()) -> None:
    """`right` holds the numbers of the columns to align right, from 0."""
    import rich.box
    import rich.table

    grid = rich.table.Table(box=rich.box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    numeric = set(right)
    for n, heading in enumerate(header):
        grid.add_column(heading, justify="right" if n in numeric else "left", overflow="fold")
    for row in rows:
        grid.add_row(*row)
    _console(stderr=False).print(grid)


def answer(
    title: str,
    scope: str,
    tables: Iterable["TextTable"],
    verdict: "Verdict",
    legend: Sequence[str] = (),
) -> None:
    """Prints the parts of a report's page that suit a terminal. `legend` goes under the tables."""
    say(title, bold=True)
    say(scope)
    for each in tables:
        table(each.header, each.rows, range(1, len(each.header)) if each.numeric else ())
    if legend:
        say("\n".join(legend) + "\n")
    conclude(verdict)


def conclude(verdict: "Verdict") -> None:
    say(verdict.answer, bold=True)
    for detail in verdict.details:
        say(detail)


class ProgressLine:
    """A progress bar that counts finished runs, and names the policies whose runs are slow."""

    def __init__(self, bar: "Progress") -> None:
        self._bar, self._task = bar, bar.add_task("", total=None)
        self._drawn_at = 0.0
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
        if at_once or time.monotonic() > self._drawn_at + 0.1:
            self._bar.refresh()
            self._drawn_at = time.monotonic()


@contextmanager
def progress_bar() -> Iterator[ProgressLine]:
    from rich.progress import (
        BarColumn,
        MofNCompleteColumn,
        Progress,
        TextColumn,
        TimeRemainingColumn,
    )
    from rich.table import Column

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
