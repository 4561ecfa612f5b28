"""`windsim.run`: simulates a scenario's policies over its replications."""

import os
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from windsim.errors import InputError, nearest, shown
from windsim.loading.load import LoadedScenario
from windsim.loading.variants import loaded_variant
from windsim.runs.precision import Precision
from windsim.runs.results import Results
from windsim.runs.runner import Progress, ReplicationRunner
from windsim.scenario.schema import Scenario


def run(
    scenario: Scenario,
    *,
    policies: Collection[str] | None = None,
    replications: int | None = None,
    seed: int | None = None,
    precision: float | str | None = None,
    max_replications: int | None = None,
    jobs: int = 1,
    executor: Any = None,
    folder: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Results:
    """Simulates every policy, or those named, in every replication.

    Within a replication all policies face the same weather and the same random draws (common random
    numbers), so their differences are paired.

    Args:
        scenario: From `load_scenario`.
        policies: The names of the policies to run. By default, all of the scenario's.
        replications: How many, in place of the scenario's number.
        seed: The random seed, in place of the scenario's.
        precision: Adds replications until each policy's gain on the baseline is known to within
            this much money a year, or to within a share of itself such as `"5%"`.
        max_replications: The most that `precision` may ask for. By default 1,000, or the
            scenario's number if that is more.
        jobs: How many processes simulate.
        executor: A Dask client or a `concurrent.futures` executor, to use in place of `jobs`.
        folder: Where to keep each finished run, so that a later call can resume. `save` writes
            the results themselves.
        progress: Called with the number of runs done and the number asked for so far.

    Returns:
        Each policy's metrics in each replication, with their ranking and intervals.

    Raises:
        InputError: If an argument, or a file that the scenario names, cannot be used.
        PolicyError: If a policy raises an exception, or gives an order that cannot be carried out.

    Example:
        import windsim

        scenario = windsim.load_scenario("starter", {"duration": "5 years"})
        results = windsim.run(scenario, policies=["reactive", "scheduled"], replications=3)
        print(results.ranking()[["net_profit", "gain"]])
    """
    target = Precision.parse(precision, max_replications)
    loaded = select_policies(
        loaded_variant(scenario, "run", {"replications": replications, "seed": seed}), policies
    )
    with ReplicationRunner(
        jobs=jobs, executor=executor, folder=folder, progress=progress
    ) as runner:
        return runner.run([loaded], target)[0]


def select_policies(loaded: LoadedScenario, policies: Collection[str] | None) -> LoadedScenario:
    """Keeps the named policies, in the scenario's order."""
    if not policies:
        return loaded
    wanted = [policies] if isinstance(policies, str) else policies
    known = loaded.case.scenario.policies
    if unknown := [name for name in wanted if name not in known]:
        raise InputError(*(f"unknown policy {shown(n)}; {nearest(n, known)}" for n in unknown))
    return replace(
        loaded, configured_policies=[c for c in loaded.configured_policies if c.name in wanted]
    )
