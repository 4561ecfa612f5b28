"""Runs a scenario's replications and gathers them into results."""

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
    """Runs every policy, or those named, in every replication.

    `precision` adds replications, up to `max_replications`, until each policy's gain on the
    baseline is known to within that much money a year, or a share of itself such as `"5%"`.
    The work is done by `jobs` processes, or by `executor`: a Dask client, or any executor of
    `concurrent.futures`. A `folder` keeps each finished run, for a later call to go on from.
    `progress` is called with the number of runs done and the number in all.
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
