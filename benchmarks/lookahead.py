"""The speed of `lookahead`, and of the whole suite."""

import statistics
import tempfile

from timing import command, replication_seconds


def measure():
    first, *later = replication_seconds("west_texas", "lookahead")
    yield "The first replication of west_texas, which builds the tables", f"{first:.2f} CPU s"
    yield "Each later replication", f"{statistics.median(later):.2f} CPU s"
    with tempfile.TemporaryDirectory() as out:
        seconds, _ = command("suite", "--jobs", 2, "--out", out)
        yield "windsim suite, on two processes", f"{seconds / 60:.1f} min"
