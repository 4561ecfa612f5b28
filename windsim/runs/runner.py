"""The one path by which every command simulates, so that all of them resume and use workers alike.

    with ReplicationRunner(jobs=4, folder=out) as runner:
        (results,) = runner.run([loaded], Precision.parse("5%"))
        save(results, out)  # inside the block, while the folder is locked

A run is one policy in one replication. Each finished run is stored in `folder`, under a key made of
all that it depends on, and is looked for there first. So a caller resumes by asking for the same
again. No number depends on the workers, on an interruption, or on what else was asked for.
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
from windsim.runs.storage.checkpoint import CheckpointFile
from windsim.runs.storage.folder import check_writable, explaining_full_disk, locked
from windsim.runs.workers.active_runs import ActiveRuns, SlowRunsCallback
from windsim.runs.workers.cluster import DaskWorkers, connect
from windsim.runs.workers.executors import ExternalExecutor, InProcessWorkers, Workers
from windsim.runs.workers.processes import LocalProcessWorkers
from windsim.runs.workers.run_spec import PolicyPreparer, RunSpec
from windsim.runs.workers.worker import decode_outcome

# Called with the number of runs done, and the number asked for so far.
Progress = Callable[[int, int], None]


class ReplicationRunner:
    """A context manager that holds a command's workers, and its folder's lock and stored runs.

    Args:
        jobs: How many local processes simulate, if there is no `executor` or `scheduler`.
        executor: A Dask client, or any executor of `concurrent.futures`.
        scheduler: The address of a Dask scheduler, used if there is no `executor`.
        folder: Where finished runs are stored. With None, nothing is.
        progress: Called with the runs done and the runs asked for so far, over all calls.
        say: Called with each sentence that the user should see at once, such as that the command
            is resuming. By default they go to stderr.
        on_slow: Called with the policies whose runs are taking long; see `ActiveRuns`.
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
        on_slow: SlowRunsCallback | None = None,
    ) -> None:
        if jobs < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}")
        if executor is not None and not hasattr(executor, "submit"):
            raise TypeError("executor must be a Dask client or a concurrent.futures executor")
        self._jobs, self._executor, self._scheduler = jobs, executor, scheduler
        self._folder = None if folder is None else Path(folder).absolute()
        self._progress = progress or (lambda done, asked: None)
        self._say = say or (lambda sentence: print(f"note: {sentence}", file=sys.stderr))
        self._active_runs = ActiveRuns(on_slow)
        self._preparer = PolicyPreparer()
        self._checkpoint: CheckpointFile | None = None
        self._done = self._asked = 0
        self._has_resumed = False

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            if self._folder:
                check_writable(self._folder, ())
                with explaining_full_disk(self._folder):
                    stack.enter_context(locked(self._folder))
                self._checkpoint = stack.enter_context(closing(CheckpointFile(self._folder)))
            self._workers = stack.enter_context(closing(self._start_workers()))
            self._resources = stack.pop_all()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        with self._resources:
            if self._checkpoint and kind is None:
                self._checkpoint.keep_only(self._preparer.is_current)
        if kind is KeyboardInterrupt:
            self._say_stopped()

    def _say_stopped(self) -> None:
        running = ", ".join(self._active_runs.policy_names)
        stopped = f"Stopped while running {running}." if running else "Stopped."
        if self._checkpoint:
            self._say(
                f"{stopped} Finished runs are stored, and the same command goes on from them."
            )
        elif running:
            self._say(stopped)

    def _start_workers(self) -> Workers:
        if hasattr(self._executor, "scheduler_info"):
            return DaskWorkers(self._executor, self._say, owns_client=False)
        if self._executor is not None:
            return ExternalExecutor(self._executor)
        if self._scheduler is not None:
            return DaskWorkers(connect(self._scheduler), self._say, owns_client=True)
        return InProcessWorkers() if self._jobs == 1 else LocalProcessWorkers(self._jobs, self._say)

    def run(
        self,
        scenarios: Iterable[LoadedScenario],
        precision: Precision | None = None,
        *,
        logged: bool = True,
    ) -> list[Results]:
        """Each scenario's results. With a `precision`, each gets the replications that it needs.

        Unless `logged`, the results have no `events` and no `records`, which saves much memory.
        """
        builders = [ResultsBuilder(loaded) for loaded in scenarios]
        for note in size_notes([builder.loaded for builder in builders], logged=logged):
            self._say(note)
        while due := [(b, run) for b in builders for run in self._runs_due(b, precision, logged)]:
            with closing(self._outcomes([run for _, run in due])) as outcomes:
                for (builder, _), outcome in zip(due, outcomes, strict=True):
                    builder.add(outcome)
        return [
            precision.results(builder) if precision else builder.results() for builder in builders
        ]

    def _runs_due(
        self, builder: ResultsBuilder, precision: Precision | None, logged: bool
    ) -> list[RunSpec]:
        """The next batch of a scenario's runs, which is empty once it has enough."""
        loaded = builder.loaded
        wanted = loaded.case.scenario.replications
        if precision:
            wanted = precision.replications_wanted(builder)
        numbers, policies = range(builder.replications, wanted), loaded.configured_policies
        prepared = self._preparer.in_replications(loaded, policies, numbers)
        return [RunSpec(policy, n, logged and n == 0) for n in numbers for policy in prepared[n]]

    def metrics(
        self,
        loaded: LoadedScenario,
        configured_policies: Sequence[ConfiguredPolicy],
        replications: Iterable[int],
    ) -> list[dict[str, Floats]]:
        """For each policy, each metric's values in these replications, which count from 0.

        The policies are the scenario's own, or those with other parameters, and their names need
        not differ. Any replication numbers will do; `run` uses 0, 1, 2 and so on.
        """
        numbers = list(replications)
        return self.samples(loaded, [(configured, numbers) for configured in configured_policies])

    def samples(
        self, loaded: LoadedScenario, asked: Sequence[tuple[ConfiguredPolicy, Sequence[int]]]
    ) -> list[dict[str, Floats]]:
        """Like `metrics`, but each policy comes with its own replications. All run in one batch."""
        samples: list[dict[str, list[float]]] = [{} for _ in asked]
        numbers = {int(number) for _, replications in asked for number in replications}
        policies = self._preparer.in_replications(loaded, [c for c, _ in asked], numbers)
        # Replication by replication, so that a worker can keep one world for several policies.
        due = sorted(
            (position, n, int(replication))
            for n, (_, replications) in enumerate(asked)
            for position, replication in enumerate(replications)
        )
        runs = [RunSpec(policies[replication][n], replication, False) for _, n, replication in due]
        with closing(self._outcomes(runs)) as outcomes:
            for outcome, (_, n, _) in zip(outcomes, due, strict=True):
                for metric, value in outcome.metrics.items():
                    samples[n].setdefault(metric, []).append(value)
        return [{m: np.array(values, float) for m, values in own.items()} for own in samples]

    def _outcomes(self, runs: list[RunSpec]) -> Generator[Outcome, None, None]:
        """Each run's outcome: from the folder if it is stored there, or else from the workers.

        They come in the order of `runs`, so that sums are the same however the work was shared.
        """
        checkpoint = self._checkpoint
        # A sweep of one policy's parameter asks for the same runs of the others at every point.
        uses = Counter(run.key for run in runs)
        missing: dict[str, RunSpec] = {}
        for run in runs:
            if checkpoint is None or run.key not in checkpoint:
                missing.setdefault(run.key, run)
        self._say_if_resuming(runs)
        self._count_progress(len(runs) - len(missing), len(runs))
        received: dict[str, bytes] = {}
        with closing(self._workers.execute(missing.values(), self._active_runs)) as finished:
            for key in (run.key for run in runs):
                if checkpoint is not None and key not in missing:
                    received[key] = checkpoint.read(key)
                while key not in received:
                    ended, encoded = next(finished)
                    if checkpoint is not None:
                        checkpoint.add(ended.key, encoded)
                    received[ended.key] = encoded
                    self._count_progress(1, 0)
                uses[key] -= 1
                yield decode_outcome(received[key] if uses[key] else received.pop(key))

    def _count_progress(self, done: int, asked: int) -> None:
        self._done += done
        self._asked += asked
        if done:
            self._progress(self._done, self._asked)

    def _say_if_resuming(self, runs: list[RunSpec]) -> None:
        checkpoint = self._checkpoint
        if checkpoint is None or self._folder is None or self._has_resumed:
            return
        where, is_first = label(self._folder), not self._asked
        if is_first and checkpoint.damaged_lines:
            self._say(f"Part of the store in {where} was cut short or damaged, and is left out.")
        if stored := sum(checkpoint.is_from_earlier_command(run.key) for run in runs):
            self._has_resumed = True
            self._say(
                f"Resuming: going on from the runs stored in {where}, "
                f"where {stored:,} of the {len(runs):,} needed so far are already done."
            )
        elif is_first and checkpoint:
            self._say(
                f"Starting afresh: what is stored in {where} was made with another scenario, "
                "input file, policy or version of windsim."
            )
