"""Which runs are being simulated now, for the progress line and for the message after Ctrl-C."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from windsim.runs.workers.run_spec import RunSpec

SLOW_SECONDS = 3.0
_SECONDS_BETWEEN_REPORTS = 1.0

SlowRunsCallback = Callable[[dict[str, float]], None]


class ActiveRuns:
    """The runs that are being simulated now, and when each began by the wall clock.

    About once a second, `on_slow` is given the name of each policy whose run has taken
    `SLOW_SECONDS` or more, with its seconds so far. Once those runs have ended, it is given an
    empty mapping.
    """

    def __init__(self, on_slow: SlowRunsCallback | None = None) -> None:
        self._on_slow = on_slow
        self._started_at: dict[RunSpec, float] = {}
        self._was_slow = False

    @property
    def policy_names(self) -> list[str]:
        return list(dict.fromkeys(run.policy.configured.name for run in self._started_at))

    def update(self, running: Iterable[RunSpec]) -> None:
        """Replaces the set of active runs. Any that was active already keeps its start time."""
        now = time.monotonic()
        self._started_at = {run: self._started_at.get(run, now) for run in running}
        self._report()

    @contextmanager
    def in_this_thread(self, run: RunSpec) -> Iterator[None]:
        """Marks a run as active while this thread simulates it, and has a second thread report.

        The second thread ends with the run, so it is never alive when worker processes are forked.
        An interrupted run stays active, so that the message can name its policy.
        """
        self.update([run])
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
        for run, started_at in sorted(self._started_at.items(), key=lambda entry: entry[1]):
            if now - started_at >= SLOW_SECONDS:
                slow.setdefault(run.policy.configured.name, now - started_at)
        if self._on_slow and (slow or self._was_slow):
            self._on_slow(slow)
        self._was_slow = bool(slow)
