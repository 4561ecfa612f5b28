"""A user's policy that keeps a diary of its runs and can come to grief, and ways to watch it."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
from farms import gearboxes, write

import windsim

MINE = """
import os, signal, time
from pathlib import Path

from limits_of_mine import LIMIT
from windsim import Maintain, Policy


class Mine(Policy):
    class Params(Policy.Params):
        home: str

    def start(self, farm):
        home, run = Path(self.params.home), str(self.rng.integers(10**9))
        with (home / "diary").open("a") as diary:
            print(os.getpid(), run, file=diary)
        if (home / f"die-{run}").exists():
            if not (home / "always").exists():
                (home / f"die-{run}").unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        while (home / f"hang-{run}").exists():
            try:
                time.sleep(0.01)
            except KeyboardInterrupt:
                if not (home / "stubborn").exists():
                    raise

    def decide(self, farm):
        risky = (farm.survival(days=60) < LIMIT) & farm.maintainable
        self.log.append({"risky": risky.sum(), "draw": self.rng.random()})
        return [Maintain(part) for part in farm.parts(risky & ~farm.has_order)]
"""


class Desk:
    """A folder with a scenario of six replications, and the results of an unbroken run."""

    def __init__(self, home):
        self.home, self.out = home, home / "out"
        write(home, MINE, "mine.py")
        write(home, "LIMIT = 0.9\n", "limits_of_mine.py")
        # The path is last, so that its length cannot wrap a value that a test edits in the file.
        mine = {"type": "mine.py:Mine", "decide_every": "30 days", "home": str(home)}
        policies = {"reactive": {"type": "reactive"}, "mine": mine}
        self.data = gearboxes(policies=policies, replications=6, duration="1 year")
        self.file = write(home, self.data)
        self.unbroken = self.run()
        self.runs = self.ran()

    def run(self, changes=None, **options):
        return windsim.run(windsim.load_scenario(self.file, changes), **options)

    def diary(self):
        path = self.home / "diary"
        return [line.split() for line in path.read_text().splitlines()] if path.exists() else []

    def ran(self):
        """The runs of the user's policy that began since this was last asked."""
        runs = [run for _, run in self.diary()]
        (self.home / "diary").unlink(missing_ok=True)
        return runs

    def plant(self, mishap, *replications):
        return [write(self.home, "", f"{mishap}-{self.runs[n]}") for n in replications]

    def start(self, *arguments):
        return subprocess.Popen(
            [sys.executable, "-m", "windsim", *map(str, (*self.command, *arguments))],
            cwd=self.home,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            # A test runner in the background ignores the signal, and its children would too.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    @property
    def command(self):
        return "run", self.file, "--out", self.out, "--no-report"

    def assert_unbroken(self, results=None):
        if results is None:
            windsim.save(self.unbroken, self.home / "unbroken", report=False)
            for file in (self.home / "unbroken").glob("[!.]*"):
                assert (self.out / file.name).read_bytes() == file.read_bytes(), file.name
        else:
            assert_same(results, self.unbroken)


def assert_same(results, expected):
    assert (results.summary, results.records) == (expected.summary, expected.records)
    for name in ("replications", "events", "monthly", "decisions", "vessels"):
        own, other = (
            getattr(r, name).drop(columns="seconds", errors="ignore") for r in (results, expected)
        )
        pd.testing.assert_frame_equal(own, other, check_exact=True)


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(pid):
    try:
        os.kill(int(pid), 0)
        # An orphan that has ended stays listed until something collects it.
        return sys.platform != "linux" or ") Z" not in Path(f"/proc/{pid}/stat").read_text()
    except (ProcessLookupError, FileNotFoundError):
        return False
