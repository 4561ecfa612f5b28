"""The engine's speed, memory and growth on `west_texas`, and the command's start-up."""

import tempfile

from timing import command, in_turn

POLICY = "tian_thresholds"
TEN_TIMES = {
    "turbines (and crews)": {
        "sites.mesa.count": 1000,
        "crews.crane.count": 20,
        "crews.technicians.count": 20,
    },
    "years": {"duration": "200 years"},
}


def measure():
    yield "windsim --help", f"{command('--help', repeats=9)[0]:.2f} s"
    with tempfile.TemporaryDirectory() as out:
        one = ("--policy", POLICY, "--replications", 1, "--jobs", 1)
        _, peak = command("run", "west_texas", *one, "--out", out)
        yield "Peak memory of a one-replication run, report included", f"{peak:.0f} MB"
    cases = [("west_texas", POLICY, changes) for changes in ({}, *TEN_TIMES.values())]
    base, *larger = in_turn(cases, rounds=4)
    yield "One replication: 100 turbines × 4 components × 20 years", f"{base:.2f} CPU s"
    for what, seconds in zip(TEN_TIMES, larger, strict=True):
        yield f"Ten times the {what}", f"{seconds / base:.1f} times the CPU"
