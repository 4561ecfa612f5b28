"""Two processes against one, what Dask adds to a run, and memory as replications grow."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil
from distributed import Client
from timing import command, cpu_seconds

from windsim.loading.load import load_and_check
from windsim.runs.run import select_policies
from windsim.runs.runner import ReplicationRunner
from windsim.runs.storage.checkpoint import CHECKPOINT_FILE

POLICIES = ("reactive", "tian_thresholds")
LONG, TINY = 300, 1000


def run(replications, jobs, years=20):
    """Wall seconds, CPU seconds, peak MB and stored bytes of a whole command in a new folder."""
    options = [f"--policy={policy}" for policy in POLICIES]
    options += [f"--replications={replications}", f"--jobs={jobs}", f"--set=duration={years} years"]
    with tempfile.TemporaryDirectory() as out:
        cpu, (wall, peak) = cpu_seconds(
            lambda: command("run", "west_texas", *options, "--out", out)
        )
        return wall, cpu, peak, Path(out, CHECKPOINT_FILE).stat().st_size


def cost_of_a_run(pids, **workers):
    """Wall ms, then each process's CPU ms, for a run so small that little but overhead is left."""
    changes = {"sites.mesa.count": 1, "duration": "1 day", "replications": TINY}
    loaded = select_policies(load_and_check("west_texas", changes), ["reactive"])

    def clocks():
        spent = (sum(psutil.Process(pid).cpu_times()[:2]) for pid in pids)
        return [time.perf_counter(), *spent]

    with tempfile.TemporaryDirectory() as out, ReplicationRunner(folder=out, **workers) as runner:
        runner.metrics(loaded, loaded.configured_policies, range(TINY, TINY + 20))
        before = clocks()
        runner.run([loaded])
        return [1000 * (now - then) / TINY for now, then in zip(clocks(), before, strict=True)]


@contextmanager
def dask(home, *arguments):
    loopback = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")
    line = [sys.executable, "-m", "dask", *arguments, *loopback]
    with subprocess.Popen(line, cwd=home, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.pid
        finally:
            process.kill()


def on_dask():
    """With one worker, and with the scheduler in a process of its own, to tell their shares."""
    with ExitStack() as stack:
        home = stack.enter_context(tempfile.TemporaryDirectory())
        card = Path(home, "scheduler.json")
        scheduler = stack.enter_context(
            dask(home, "scheduler", "--port=0", f"--scheduler-file={card}")
        )
        while not (card.exists() and card.read_text().endswith("}")):
            time.sleep(0.1)
        address = json.loads(card.read_text())["address"]
        worker = stack.enter_context(dask(home, "worker", address, "--nthreads=1", "--no-nanny"))
        client = stack.enter_context(Client(address))
        client.wait_for_workers(1)
        return cost_of_a_run([os.getpid(), scheduler, worker], executor=client)


def measure():
    # First, since a child's peak memory is never less than this process's size at the time.
    few, many = run(100, 2, years=2), run(1000, 2, years=2)
    yield "Peak memory at 100 and 1,000 replications", f"{few[2]:.0f} and {many[2]:.0f} MB"
    runs = 900 * len(POLICIES)
    yield "Stored for each further run", f"{(many[3] - few[3]) / runs / 1000:.1f} kB"

    one, two = run(LONG, 1), run(LONG, 2)
    yield f"{LONG} replications on one and two processes", f"{one[0]:.1f} and {two[0]:.1f} s"
    yield "  two processes are faster by", f"{one[0] / two[0]:.2f} times"
    yield "  CPU seconds of each", f"{one[1]:.1f} and {two[1]:.1f}"

    here, (wall, *shares) = cost_of_a_run([os.getpid()]), on_dask()
    yield "A tiny run in this process, and on Dask", f"{here[0]:.1f} and {wall:.1f} ms"
    yield "Dask's overhead for a run", f"{sum(shares) - here[1]:.1f} CPU ms"
    yield (
        "  in the client, the scheduler and the worker",
        f"{shares[0]:.1f}, {shares[1]:.1f} and {shares[2] - here[1]:.1f} CPU ms",
    )
