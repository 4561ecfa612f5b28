"""The offshore reference case beside WOMBAT, and how dispatch grows."""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median

from timing import command, in_turn, replication_seconds
from wombat_runs import environment, run_wombat

import windsim
from windsim.engine.outcome import simulate
from windsim.engine.world.world import World
from windsim.loading.load import load_and_check

CASE = ("dinwoodie_2015", "reactive")
TEN_TIMES = {
    "sites.farm.count": 800,
    "technicians.count": 200,
    "crews.transfer.count": 30,
    "crews.field_support.count": 10,
    "crews.heavy_lift.count": 10,
}


def our_jobs():
    events = windsim.run(windsim.load_scenario(CASE[0]), replications=1).events
    return events.loc[events["event"] == "finish", "component"].value_counts().to_dict()


def backlog_seconds(turbines):
    """One vessel and doubled failure rates. Most turbines come to wait, so size makes the queue."""
    changes = {"crews.transfer.count": 1, "sites.farm.count": turbines}
    return median(replication_seconds("dinwoodie_2015_failures_up", "reactive", changes, 3))


def side_by_side(scratch):
    """Our mean CPU seconds while WOMBAT's one run lasts, so that both meet the same load."""
    environment(scratch)
    loaded, times = load_and_check(CASE[0], {}), []
    with ThreadPoolExecutor(1) as waiting:
        theirs = waiting.submit(run_wombat, scratch, "code_comparison/dinwoodie", "base", 1)
        while not (times and theirs.done()):
            began = time.process_time()
            simulate(World(loaded.case, len(times)), loaded.configured_policies[0])
            times.append(time.process_time() - began)
    return mean(times), theirs.result()


def measure():
    with tempfile.TemporaryDirectory() as name:
        _, our_peak = command("run", CASE[0], "--replications", 1, "--out", Path(name, "out"))
        ours, (theirs, their_peak) = side_by_side(Path(name))
    yield "One replication: windsim", f"{ours:.2f} CPU s, {our_peak:.0f} MB with the report"
    yield "One replication: WOMBAT", f"{theirs['seconds']:.1f} CPU s, {their_peak:.0f} MB"
    ratios = f"{theirs['seconds'] / ours:.0f} times the CPU, {their_peak / our_peak:.1f} the memory"
    yield "WOMBAT over windsim", ratios
    for task, count in our_jobs().items():
        yield f"Jobs done: {task}", f"{count:,}; WOMBAT {theirs['jobs'][task.replace('_', ' ')]:,}"
    base, larger = in_turn([(*CASE, {}), (*CASE, TEN_TIMES)], rounds=2)
    yield "Ten times the turbines, vessels and technicians", f"{larger / base:.1f} times the CPU"
    small, large = backlog_seconds(80), backlog_seconds(800)
    yield "A standing backlog: 80 turbines, then 800", f"{small:.2f} and {large:.2f} CPU s"
