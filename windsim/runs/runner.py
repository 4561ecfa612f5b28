"""Holds the workers, a folder's lock and its stored replications for the length of a command.

    with Lab(jobs=4, folder=out) as lab:       # or executor=..., or scheduler="tcp://..."
        results = lab.run(studies, Precision.parse("5%"))        # a Results for each study
        candidates = [subject.contender({"d1": d1}) for d1 in (0.1, 0.2)]
        profit = lab.metrics(study, candidates, range(8))[0]["net_profit"]    # 8 numbers
        save(results[0], out)                  # inside the block, under its lock

Every finished replication is stored in `folder`, under a key made of all that it depends on. Both
calls look there first, so a deterministic caller resumes by simply asking for the same again. No
number depends on the workers, on an interruption, or on what else was asked for.

A command opens its lab with `windsim.cli.running.open_runner`. A public Python call takes `jobs`,
`executor`, `folder`, `precision` and `max_replications`, as `windsim.run` does, and hands them on.
"""

import os
import sys
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, Self

import numpy as np

from windsim.arrays import Floats
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.outcome import Outcome
from windsim.errors import InputError
from windsim.inputs.files import label
from windsim.loading.load import LoadedScenario
from windsim.runs.precision import Precision
from windsim.runs.results import Results
from windsim.runs.results_builder import ResultsBuilder
from windsim.runs.run_size import size_notes
from windsim.runs.storage.folder import check_writable, writing_to
from windsim.runs.storage.journal import Journal
from windsim.runs.storage.lock import holding
from windsim.runs.workers.cluster import Cluster, connect
from windsim.runs.workers.executors import ExternalExecutor, InProcessWorkers, Workers
from windsim.runs.workers.pieces import from_piece
from windsim.runs.workers.processes import Processes
from windsim.runs.workers.turns import Roster, RunSpec
from windsim.runs.workers.underway import SlowRuns, Underway

Progress = Callable[[int, int], None]


class ReplicationRunner:
    """Runs on `executor` (any of `concurrent.futures`, or a Dask client), or else on the Dask
    `scheduler` at an address, or else on `jobs` processes. With no `folder` it stores nothing.

    `progress` is called with the runs done and the runs asked for so far, over all calls. `say` is
    called with each sentence that the user should see at once, such as that a run is resumed; by
    default they go to stderr. `on_slow` hears of runs that take long, as `Underway` says.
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
        on_slow: SlowRuns | None = None,
    ) -> None:
        if jobs < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}")
        if executor is not None and not hasattr(executor, "submit"):
            raise TypeError("executor must be a Dask client or a concurrent.futures executor")
        self._jobs, self._executor, self._scheduler = jobs, executor, scheduler
        self._folder = None if folder is None else Path(folder).absolute()
        self._progress = progress or (lambda done, asked: None)
        self._say = say or (lambda sentence: print(f"note: {sentence}", file=sys.stderr))
        self._underway = Underway(on_slow)
        self._roster = Roster()
        self._journal: Journal | None = None
        self._done = self._asked = 0
        self._has_resumed = False

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            if self._folder:
                check_writable(self._folder, ())
                with writing_to(self._folder):
                    stack.enter_context(holding(self._folder))
                self._journal = stack.enter_context(closing(Journal(self._folder)))
            self._workers = stack.enter_context(closing(self._engage()))
            self._held = stack.pop_all()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        with self._held:
            if self._journal and kind is None:
                self._journal.keep_only(self._roster.is_current)
        if kind is KeyboardInterrupt:
            self._say_stopped()

    def _say_stopped(self) -> None:
        running = ", ".join(self._underway.policies)
        stopped = f"Stopped while running {running}." if running else "Stopped."
        if self._journal:
            self._say(
                f"{stopped} Finished runs are stored, and the same command goes on from them."
            )
        elif running:
            self._say(stopped)

    def _engage(self) -> Workers:
        if hasattr(self._executor, "scheduler_info"):
            return Cluster(self._executor, self._say, is_own=False)
        if self._executor is not None:
            return ExternalExecutor(self._executor)
        if self._scheduler is not None:
            return Cluster(connect(self._scheduler), self._say, is_own=True)
        return InProcessWorkers() if self._jobs == 1 else Processes(self._jobs, self._say)

    def run(
        self,
        studies: Iterable[LoadedScenario],
        precision: Precision | None = None,
        *,
        logged: bool = True,
    ) -> list[Results]:
        """Each study's results. With a `precision`, each gets as many replications as it needs.

        Unless `logged`, the results have no `events` and no `records`, which saves much memory.
        """
        builders = [ResultsBuilder(loaded) for loaded in studies]
        for note in size_notes([builder.loaded for builder in builders], logged=logged):
            self._say(note)
        while turns := [(t, turn) for t in builders for turn in self._due(t, precision, logged)]:
            with closing(self._outcomes([turn for _, turn in turns])) as outcomes:
                for (builder, _), outcome in zip(turns, outcomes, strict=True):
                    builder.add(outcome)
        return [
            precision.results(builder) if precision else builder.results() for builder in builders
        ]

    def _due(
        self, builder: ResultsBuilder, precision: Precision | None, logged: bool
    ) -> list[RunSpec]:
        loaded = builder.loaded
        wanted = precision.wanted(builder) if precision else loaded.case.scenario.replications
        numbers = range(builder.replications, wanted)
        entrants = [self._roster.enter(loaded, c) for c in loaded.configured_policies if numbers]
        return [RunSpec(entrant, n, logged and n == 0) for n in numbers for entrant in entrants]

    def metrics(
        self,
        loaded: LoadedScenario,
        configured_policies: Sequence[ConfiguredPolicy],
        replications: Iterable[int],
    ) -> list[dict[str, Floats]]:
        """For each contender, each metric's values in these replications, which count from 0.

        The contenders are the study's own, or are made from them by `Subject`; their names
        need not differ. Any replication number will do, and `run` uses 0, 1, 2 and so on.
        """
        numbers = list(replications)
        return self.samples(loaded, [(configured, numbers) for configured in configured_policies])

    def samples(
        self, loaded: LoadedScenario, asked: Sequence[tuple[ConfiguredPolicy, Sequence[int]]]
    ) -> list[dict[str, Floats]]:
        """Like `metrics`, with each contender in replications of its own, all in one batch."""
        samples: list[dict[str, list[float]]] = [{} for _ in asked]
        entrants = [self._roster.enter(loaded, configured) for configured, _ in asked]
        # Replication by replication, so that a worker can keep one world for several contenders.
        due = sorted((k, n, int(r)) for n, (_, own) in enumerate(asked) for k, r in enumerate(own))
        turns = [RunSpec(entrants[n], replication, False) for _, n, replication in due]
        with closing(self._outcomes(turns)) as outcomes:
            for outcome, (_, n, _) in zip(outcomes, due, strict=True):
                for metric, value in outcome.metrics.items():
                    samples[n].setdefault(metric, []).append(value)
        return [{m: np.array(values, float) for m, values in own.items()} for own in samples]

    def _outcomes(self, turns: list[RunSpec]) -> Generator[Outcome, None, None]:
        """In the order of `turns`, so that sums come out the same however the work was shared."""
        journal = self._journal
        # A sweep of one policy's parameter asks for the same runs of the others at every point.
        uses = Counter(turn.key for turn in turns)
        missing: dict[str, RunSpec] = {}
        for turn in turns:
            if journal is None or turn.key not in journal:
                missing.setdefault(turn.key, turn)
        self._announce(turns)
        self._count(len(turns) - len(missing), len(turns))
        early: dict[str, bytes] = {}
        with closing(self._workers.take(missing.values(), self._underway)) as finished:
            for key in (turn.key for turn in turns):
                if journal is not None and key not in missing:
                    early[key] = journal.read(key)
                while key not in early:
                    ended, piece = next(finished)
                    if journal is not None:
                        journal.add(ended.key, piece)
                    early[ended.key] = piece
                    self._count(1, 0)
                uses[key] -= 1
                yield from_piece(early[key] if uses[key] else early.pop(key))

    def _count(self, done: int, asked: int) -> None:
        self._done += done
        self._asked += asked
        if done:
            self._progress(self._done, self._asked)

    def _announce(self, turns: list[RunSpec]) -> None:
        journal = self._journal
        if journal is None or self._folder is None or self._has_resumed:
            return
        where, is_first = label(self._folder), not self._asked
        if is_first and journal.damaged:
            self._say(f"Part of the store in {where} was cut short or damaged, and is left out.")
        if stored := sum(journal.is_from_earlier(turn.key) for turn in turns):
            self._has_resumed = True
            self._say(
                f"Resuming: going on from the runs stored in {where}, "
                f"where {stored:,} of the {len(turns):,} needed so far are already done."
            )
        elif is_first and journal:
            self._say(
                f"Starting afresh: what is stored in {where} was made with another scenario, "
                "input file, policy or version of windsim."
            )
