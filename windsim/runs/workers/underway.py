"""Which runs are under way, for the progress line and for Ctrl-C."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from windsim.runs.workers.turns import RunSpec

SLOW_SECONDS = 3.0
_SECONDS_BETWEEN_REPORTS = 1.0

SlowRuns = Callable[[dict[str, float]], None]


class Underway:
    """`on_slow` is told the policies that have a slow run, each with its seconds so far.

    It is told so about once a second, and with no policies once those runs have ended.
    """

    def __init__(self, on_slow: SlowRuns | None = None) -> None:
        self._on_slow = on_slow
        self._began: dict[RunSpec, float] = {}
        self._was_slow = False

    @property
    def policies(self) -> list[str]:
        return list(dict.fromkeys(turn.entrant.configured.name for turn in self._began))

    def update(self, running: Iterable[RunSpec]) -> None:
        now = time.monotonic()
        self._began = {turn: self._began.get(turn, now) for turn in running}
        self._report()

    @contextmanager
    def in_this_thread(self, turn: RunSpec) -> Iterator[None]:
        """While this thread is busy with a turn, another reports on it, and ends with it.

        So it is not alive when workers are forked. If the turn is interrupted, it stays on record.
        """
        self.update([turn])
        ended = threading.Event()
        reporter = threading.Thread(target=self._report_until, args=(ended,), daemon=True)
        try:
            if self._on_slow:
                reporter.start()
            yield
        finally:
            ended.set()
            if reporter.is_alive():
                reporter.join()
        self.update([])

    def _report_until(self, ended: threading.Event) -> None:
        while not ended.wait(_SECONDS_BETWEEN_REPORTS):
            self._report()

    def _report(self) -> None:
        now, slow = time.monotonic(), dict[str, float]()
        for turn, began in sorted(self._began.items(), key=lambda entry: entry[1]):
            if now - began >= SLOW_SECONDS:
                slow.setdefault(turn.entrant.configured.name, now - began)
        if self._on_slow and (slow or self._was_slow):
            self._on_slow(slow)
        self._was_slow = bool(slow)
