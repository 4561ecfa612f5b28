"""What the benchmarks share."""

import os
import resource
import statistics
import subprocess
import sys
import time
import timeit

from windsim.engine.outcome import simulate
from windsim.engine.world.world import World
from windsim.loading.load import load_and_check


def cpu_seconds(work):
    """CPU time of a call, with any solver process that it starts, and the call's result."""

    def clock():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    began = clock()
    result = work()
    return clock() - began, result


def least_seconds(work, calls=1):
    """CPU time of one call, from the quickest of three rounds."""
    return min(timeit.repeat(work, timer=time.process_time, number=calls, repeat=3)) / calls


def replication_seconds(scenario, policy, changes=None, repeats=5):
    """CPU time of each of some replications, from drawing the weather to closing the books."""
    loaded = load_and_check(scenario, changes or {})
    (configured,) = (c for c in loaded.configured_policies if c.name == policy)
    return [
        cpu_seconds(lambda n=n: simulate(World(loaded.case, n), configured))[0]
        for n in range(repeats)
    ]


def peak_megabytes(line, out=subprocess.DEVNULL):
    """Runs a command. On Linux the peak is at least this process's size when it started that."""
    process = subprocess.Popen(line, stdout=out)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    assert process.returncode == 0, line
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def command(*arguments, repeats=1):
    """The median wall time, and the peak megabytes, of a windsim command in a new process."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        peak = peak_megabytes([sys.executable, "-m", "windsim", *map(str, arguments)])
        times.append(time.perf_counter() - began)
    return statistics.median(times), peak


def in_turn(cases, rounds):
    """The least CPU time of each (scenario, policy, changes), over rounds that take them in turn.

    Other load on the machine only ever adds time, and this way it falls on all of them alike.
    """
    times = [[min(replication_seconds(*case, repeats=2)) for case in cases] for _ in range(rounds)]
    return [min(own) for own in zip(*times, strict=True)]
