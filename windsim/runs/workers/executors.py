"""The interface of all workers, and two kinds: this process itself, and the user's own executor."""

import os
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Generator, Iterable, Mapping
from concurrent.futures import BrokenExecutor, CancelledError
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from windsim.runs.storage.fingerprint import software_version
from windsim.runs.workers.active_runs import ActiveRuns
from windsim.runs.workers.run_spec import RunSpec
from windsim.runs.workers.worker import WorldCache, perform_run
from windsim.streams import stdout_to_stderr

# Each run with its encoded outcome.
FinishedRuns = Generator[tuple[RunSpec, bytes], None, None]


class Workers(ABC):
    """Something that simulates runs, each of which is one policy in one replication."""

    @abstractmethod
    def execute(self, runs: Iterable[RunSpec], active_runs: ActiveRuns) -> FinishedRuns:
        """Yields each run with its encoded outcome as it ends. Closing this abandons the rest.

        `active_runs` is told which runs are being simulated, at least once a second.
        """

    def close(self) -> None:  # noqa: B027
        """Ends whatever was started for these workers."""


class InProcessWorkers(Workers):
    """The calling thread as the only worker, which simulates the runs one after another."""

    def __init__(self) -> None:
        self._world_cache = WorldCache()

    def execute(self, runs: Iterable[RunSpec], active_runs: ActiveRuns) -> FinishedRuns:
        for run in runs:
            case, configured = run.policy.case, run.policy.configured
            with stdout_to_stderr(), active_runs.in_this_thread(run):
                encoded = self._world_cache.run(case, configured, run.replication, run.logged)
            yield run, encoded


class ExternalExecutor(Workers):
    """The workers of a `concurrent.futures` executor. It is the user's, and so is left open.

    A worker replies with a run's encoded outcome, or else with the keys of the large inputs that it
    is missing. The run is then submitted again, with those attached. `DaskWorkers` overrides the
    private steps.
    """

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        # No executor says in public how many workers it has.
        self._worker_count: int | None = getattr(executor, "_max_workers", None)
        self._times_sent: Counter[str] = Counter()

    def execute(self, runs: Iterable[RunSpec], active_runs: ActiveRuns) -> FinishedRuns:
        waiting = iter(runs)
        submitted: dict[Any, RunSpec] = {}
        ended: SimpleQueue[Any] = SimpleQueue()

        def start(run: RunSpec, missing: Any = None) -> None:
            future = self._submit(run, missing)
            submitted[future] = run
            future.add_done_callback(ended.put)

        def report() -> None:
            active_runs.update(self._running_now(submitted))

        try:
            while True:
                for run in islice(waiting, max(self._most_submitted() - len(submitted), 0)):
                    start(run)
                if not submitted:
                    return
                future = self._next_ended(ended, report)
                run = submitted.pop(future)
                report()
                reply = self._reply(future, run)
                if isinstance(reply, bytes):
                    yield run, reply
                else:
                    start(run, reply)
        finally:
            self._cancel(submitted)

    def _next_ended(self, ended: SimpleQueue[Any], report: Callable[[], None]) -> Any:
        while True:
            report()
            try:
                return ended.get(timeout=1)
            except Empty:
                self._check_connection()

    def _running_now(self, submitted: Mapping[Any, RunSpec]) -> Iterable[RunSpec]:
        """One for each worker at most, as a process pool also calls the next in line running."""
        running = (run for future, run in submitted.items() if future.running())
        return islice(running, self._worker_count)

    def _check_connection(self) -> None:
        """Called after each second in which no run ends, for a subclass to look for trouble."""

    def _most_submitted(self) -> int:
        """Enough runs at once to keep every worker busy, and few enough to keep memory flat."""
        return 2 * self._worker_count + 2 if self._worker_count else 256

    def _submit(self, run: RunSpec, missing: Any) -> Any:
        """Submits a run with the `missing` inputs, if a worker has asked for any.

        An executor cannot be told which worker to use. So each input also goes unasked with as many
        of the first runs as there are workers.
        """
        workers, inputs = self._worker_count or os.cpu_count() or 1, run.policy.inputs
        keys = missing or [
            shared.key for shared in inputs if self._times_sent[shared.key] < workers
        ]
        self._times_sent.update(keys)
        attached = {shared.key: shared.pickled for shared in inputs if shared.key in keys}
        return self._executor.submit(
            perform_run, software_version(), run.pickled_request(), attached
        )

    def _reply(self, future: Any, run: RunSpec) -> Any:
        try:
            return future.result()
        except (BrokenExecutor, CancelledError) as error:
            cause = f"the executor stopped working during {run}: {str(error) or 'it was cancelled'}"
            raise BrokenExecutor(cause) from error

    def _cancel(self, futures: Collection[Any]) -> None:
        for future in futures:
            future.cancel()
