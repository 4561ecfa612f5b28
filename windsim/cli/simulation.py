"""Loads a command's scenario, and opens the runner of its replications."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from windsim.cli import screen
from windsim.cli.options import (
    cores,
)
from windsim.streams import stdout_to_stderr

if TYPE_CHECKING:
    from windsim.loading.load import LoadedScenario
    from windsim.runs.runner import ReplicationRunner


def load(
    source: str, changes: Mapping[str, object], policies: list[str] | None = None
) -> "LoadedScenario":
    """Checks the scenario, keeps the named policies, and prints the notes on its input."""
    from windsim.loading.load import load_and_check
    from windsim.runs.run import select_policies

    # Loading runs the user's policy files, which may print.
    with stdout_to_stderr():
        loaded = select_policies(load_and_check(source, changes), policies)
    screen.warn(loaded.notes)
    return loaded


@contextmanager
def open_runner(
    folder: Path, jobs: int | None, scheduler: str | None
) -> Iterator["ReplicationRunner"]:
    """A runner with a progress bar, from a command's `--out`, `--jobs` and `--scheduler`.

    Write the folder's files inside the block, and print the answer after it.
    """
    from windsim.runs.runner import ReplicationRunner

    if jobs and scheduler is not None:
        screen.warn(["--jobs has no effect with --scheduler: the cluster's workers do the work."])
    with (
        screen.progress_bar() as bar,
        ReplicationRunner(
            jobs=jobs or cores(),
            scheduler=scheduler,
            folder=folder,
            progress=bar.count,
            on_slow=bar.name_slow if bar.is_shown else None,
            say=lambda sentence: screen.warn([sentence]),
        ) as runner,
    ):
        yield runner
