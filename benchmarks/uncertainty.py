"""The time of a sensitivity study, and what the yearly and component tables cost."""

import tempfile

from timing import command, least_seconds

from windsim.engine import breakdowns
from windsim.engine.farm import Farm
from windsim.engine.outcome import simulate
from windsim.engine.world.world import World
from windsim.loading.load import load_and_check
from windsim.market.output import Output


def share_of_tables(scenario):
    """Under `reactive`, whose runs are the quickest."""
    loaded = load_and_check(scenario, {})
    world, policy = World(loaded.case, 0), loaded.configured_policies[0]
    farm = Farm(world, policy)
    farm.run()
    sites = zip(world.energy, farm.fleet.rows, farm.ledger.spells, strict=True)
    outputs = [Output.of(energy, rows.stop - rows.start, spells) for energy, rows, spells in sites]
    tables = least_seconds(
        lambda: (breakdowns.yearly(farm, outputs), breakdowns.components(farm, 0))
    )
    return tables / (least_seconds(lambda: simulate(World(loaded.case, 0), policy)) - tables)


def measure():
    with tempfile.TemporaryDirectory() as out:
        line = ("sensitivity", "typical_onshore_uncertain", "--replications", 2, "--jobs", 2)
        seconds, _ = command(*line, "--out", f"{out}/sensitivity")
        yield "Sensitivity of 8 inputs, 3 policies and 2 replications", f"{seconds:.0f} s"
        line = ("run", "starter", "--replications", 1000, "--jobs", 1, "--out", f"{out}/run")
        _, peak = command(*line, "--policy", "reactive", "--policy", "scheduled")
        yield "Peak memory of 1,000 replications of 20 years, two policies", f"{peak:.0f} MB"
    for scenario in ("typical_onshore", "west_texas"):
        yield f"What the tables add to a run of {scenario}", f"{share_of_tables(scenario):.1%}"
