"""The demo's time, and the slowest replication of each built-in policy in the suite's worlds."""

import tempfile
from pathlib import Path

from timing import command, cpu_seconds, replication_seconds

from windsim.engine.outcome import simulate
from windsim.engine.world.world import World
from windsim.study.suite.suite_runner import SuiteRunner

STALL = Path(__file__).parent.parent / "tests/engine/cases/aomo_stall.yaml"


def measure():
    with tempfile.TemporaryDirectory() as out:
        line = ("run", "typical_onshore", "--jobs", 2, "--out")
        least, usual, most = sorted(command(*line, f"{out}/{n}")[0] for n in range(3))
    spread = f"{usual:.1f} s ({least:.1f} to {most:.1f})"
    yield "windsim run typical_onshore, on two processes: median of three", spread
    slowest = max(replication_seconds(STALL, "aomo", repeats=2))
    yield "aomo with 90-day alarms on 400 parts, for 10 years", f"{slowest:.1f} CPU s"
    yield from in_the_worlds()


def in_the_worlds():
    times = {}
    for suite in (SuiteRunner([], 0, [], {}, None), SuiteRunner([], 12, [], {"seed": 12}, None)):
        for world, loaded in suite.with_stored_presets().items():
            for policy in loaded.configured_policies:
                run = World(loaded.case, 0), policy
                seconds, _ = cpu_seconds(lambda run=run: simulate(*run))
                times[policy.name] = max(times.get(policy.name, (0, "")), (seconds, world))
    for policy, (seconds, world) in times.items():
        yield f"{policy}: its slowest world, {world}", f"{seconds:.1f} CPU s"
