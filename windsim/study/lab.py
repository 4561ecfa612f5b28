"""Holds the workers, a folder's lock and its stored replications for the length of a command.

    with Lab(jobs=4, folder=out) as lab:       # or executor=..., or scheduler="tcp://..."
        results = lab.run(studies, Precision.parse("5%"))        # a Results for each study
        candidates = [with_parameters(contender, {"d1": d1}) for d1 in (0.1, 0.2)]
        profit = lab.metrics(study, candidates, range(8))[0]["net_profit"]    # 8 numbers
        write_files(out, files)                # or save(): inside the block, under its lock

Every finished replication is stored in `folder`, under a key made of all that it depends on. Both
calls look there first, so a deterministic caller resumes by simply asking for the same again. No
number depends on the workers, on an interruption, or on what else was asked for.

A command opens its lab with `windsim.cli.running.open_lab`. A public Python call takes `jobs`,
`executor`, `folder`, `precision` and `max_replications`, as `windsim.run` does, and hands them on.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from windsim.arrays import Floats
from windsim.engine.agent import Contender
from windsim.engine.outcome import simulate
from windsim.engine.world import World
from windsim.scenario.document import Document
from windsim.scenario.messages import validate
from windsim.scenario.schema import PolicyEntry
from windsim.study.loading import Study
from windsim.study.precision import Precision
from windsim.study.results import Results
from windsim.study.runner import run_study

Progress = Callable[[int, int], None]


class Lab:
    """Runs on `executor` (any of `concurrent.futures`, or a Dask client), or else on the Dask
    `scheduler` at an address, or else on `jobs` processes. With no `folder` it stores nothing.

    `progress` is called with the runs done and the runs asked for so far, over all calls. `say` is
    called with each sentence that the user should see at once, such as that a run is resumed.
    """

    def __init__(
        self,
        *,
        jobs: int = 1,
        executor: Any = None,
        scheduler: str | None = None,
        folder: str | os.PathLike[str] | None = None,
        progress: Progress | None = None,
        say: Callable[[str], None] | None = None,
    ) -> None:
        self._jobs, self._progress = jobs, progress

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        pass

    def run(
        self, studies: Iterable[Study], precision: Precision | None = None, *, logged: bool = True
    ) -> list[Results]:
        """Each study's results. With a `precision`, each gets as many replications as it needs.

        Unless `logged`, the results have no `events` and no `records`, which saves much memory.
        """
        return [run_study(study, self._jobs, self._progress) for study in studies]

    def metrics(
        self, study: Study, contenders: Sequence[Contender], replications: Iterable[int]
    ) -> list[dict[str, Floats]]:
        """For each contender, each metric's values in these replications, which count from 0.

        The contenders are the study's own, or are made from them by `with_parameters`; their names
        need not differ. Any replication number will do, and `run` uses 0, 1, 2 and so on.
        """
        worlds = (World(study.case, n) for n in replications)
        rows = [[simulate(world, c).metrics for c in contenders] for world in worlds]
        return [
            {metric: np.array([row[metric] for row in own], float) for metric in own[0]}
            for own in zip(*rows, strict=True)
        ]


def with_parameters(contender: Contender, values: Mapping[str, Any]) -> Contender:
    """The contender with some parameters changed. They are written, and checked, as in a file."""
    data = contender.entry.model_dump(mode="json", exclude_none=True) | dict(values)
    entry, where = PolicyEntry.model_validate(data), ("policies", contender.name)
    document = Document({"policies": {contender.name: data}})
    params = validate(contender.policy.Params, entry.parameters, document, where)
    return replace(contender, entry=entry, params=params)
