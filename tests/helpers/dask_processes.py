"""Dask's scheduler and workers as real processes, which listen on 127.0.0.1 alone."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager

from mishaps import until

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def dask(home, *arguments):
    home.mkdir()
    with (home / "log").open("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *map(str, (*arguments, *LOOPBACK))],
            cwd=home,
            env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(home)},
            stdout=log,
            stderr=log,
        )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def scheduler(home):
    card = home / "scheduler.json"
    with dask(home, "scheduler", "--port", 0, "--scheduler-file", card) as process:
        until(lambda: card.exists() and card.read_text().endswith("}"))
        yield json.loads(card.read_text())["address"], process


def worker(home, address):
    return dask(home, "worker", address, "--nthreads", 1, "--no-nanny")
