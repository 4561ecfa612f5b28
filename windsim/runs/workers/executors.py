"""Ways to have turns taken: in this process, or by an executor that the user lends."""

import os
import sys
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Generator, Iterable, Mapping
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import redirect_stdout
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from windsim.runs.storage.fingerprint import build
from windsim.runs.workers.bench import WorldCache, perform
from windsim.runs.workers.turns import RunSpec
from windsim.runs.workers.underway import Underway

Finished = Generator[tuple[RunSpec, bytes], None, None]


class Workers(ABC):
    @abstractmethod
    def take(self, turns: Iterable[RunSpec], underway: Underway) -> Finished:
        """Each turn with its piece, as soon as it ends. Closing this gives up on the rest.

        `underway` is kept told of the turns that are running, at least once a second.
        """

    def close(self) -> None:  # noqa: B027
        """Ends whatever was started for these workers."""


class InProcessWorkers(Workers):
    def __init__(self) -> None:
        self._bench = WorldCache()

    def take(self, turns: Iterable[RunSpec], underway: Underway) -> Finished:
        for turn in turns:
            case, configured = turn.entrant.case, turn.entrant.configured
            # A policy's print() must not end up inside `--json` output.
            with redirect_stdout(sys.stderr), underway.in_this_thread(turn):
                piece = self._bench.run(case, configured, turn.replication, turn.logged)
            yield turn, piece


class ExternalExecutor(Workers):
    """Any `concurrent.futures` executor. It stays open, since it is the user's."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        # No executor says in public how many workers it has.
        self._size: int | None = getattr(executor, "_max_workers", None)
        self._sent: Counter[str] = Counter()

    def take(self, turns: Iterable[RunSpec], underway: Underway) -> Finished:
        waiting = iter(turns)
        running: dict[Any, RunSpec] = {}
        ended: SimpleQueue[Any] = SimpleQueue()

        def start(turn: RunSpec, lacking: Any = None) -> None:
            future = self._submit(turn, lacking)
            running[future] = turn
            future.add_done_callback(ended.put)

        def report() -> None:
            underway.update(self._begun(running))

        try:
            while True:
                for turn in islice(waiting, max(self._window() - len(running), 0)):
                    start(turn)
                if not running:
                    return
                future = self._next(ended, report)
                turn = running.pop(future)
                report()
                answer = self._answer(future, turn)
                if isinstance(answer, bytes):
                    yield turn, answer
                else:
                    start(turn, answer)
        finally:
            self._cancel(running)

    def _next(self, ended: SimpleQueue[Any], report: Callable[[], None]) -> Any:
        while True:
            report()
            try:
                return ended.get(timeout=1)
            except Empty:
                self._look_in()

    def _begun(self, submitted: Mapping[Any, RunSpec]) -> Iterable[RunSpec]:
        """A pool of processes also calls a task running that is only next in line."""
        return islice((turn for future, turn in submitted.items() if future.running()), self._size)

    def _look_in(self) -> None:
        """Called each second in which nothing ends."""

    def _window(self) -> int:
        """Enough turns under way to keep every worker fed, and few enough to keep memory flat."""
        return 2 * self._size + 2 if self._size else 256

    def _submit(self, turn: RunSpec, lacking: Any) -> Any:
        """A turn cannot be aimed at a worker, so a parcel goes with the first turn for each."""
        workers, parcels = self._size or os.cpu_count() or 1, turn.entrant.parcels
        due = lacking or [parcel.key for parcel in parcels if self._sent[parcel.key] < workers]
        self._sent.update(due)
        attached = {parcel.key: parcel.packed for parcel in parcels if parcel.key in due}
        return self._executor.submit(perform, build(), turn.order(), attached)

    def _answer(self, future: Any, turn: RunSpec) -> Any:
        try:
            return future.result()
        except (BrokenExecutor, CancelledError) as error:
            cause = (
                f"the executor stopped working during {turn}: {str(error) or 'it was cancelled'}"
            )
            raise BrokenExecutor(cause) from error

    def _cancel(self, futures: Collection[Any]) -> None:
        for future in futures:
            future.cancel()
