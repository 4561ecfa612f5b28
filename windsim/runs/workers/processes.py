"""Local worker processes, each on a pipe of its own.

`ProcessPoolExecutor` will not do. One death breaks the whole pool without saying which task was to
blame, its workers outlive a killed parent, and they share one pipe, so that stopping a worker in
the middle of a reply can leave the pool waiting for the rest for ever.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections import Counter, deque
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from types import ModuleType

from windsim.policies.code import needs_main_script
from windsim.runs.storage.fingerprint import software_version
from windsim.runs.workers.active_runs import ActiveRuns
from windsim.runs.workers.executors import FinishedRuns, Workers
from windsim.runs.workers.run_spec import RunSpec
from windsim.runs.workers.worker import perform_run

_TRIES_PER_RUN = 3
_SECONDS_TO_UNWIND = 2.0
# A wait there takes 63 handles, of which Python may need two.
_MOST_ON_WINDOWS = 61
_starting = threading.Lock()
_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}


class _WorkerProcess:
    """One child process, the pipe to it, and the run that it is busy with, if any."""

    def __init__(self) -> None:
        self.pipe, self._child_pipe = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=_serve, args=(self._child_pipe,))
        self.run: RunSpec | None = None

    def start(self) -> None:
        with self._child_pipe, _stop_signals_blocked(), _main_script_hidden():
            self.process.start()

    def send(self, run: RunSpec, missing: Collection[str] = ()) -> None:
        """Asks for a run, attaching the large inputs that the process said were `missing`."""
        self.run = run
        inputs = {p.key: p.pickled for p in run.policy.inputs if p.key in missing}
        with suppress(OSError):  # it has died, which `reply` will find
            self.pipe.send((software_version(), run.pickled_request(), inputs))

    def reply(self) -> object:
        """The encoded outcome, the keys of missing inputs, an exception, or None if it has died."""
        try:
            return self.pipe.recv() if self.pipe.poll() else None
        except (EOFError, OSError):
            return None


class LocalProcessWorkers(Workers):
    """Worker processes on this machine, started as they are needed: what `--jobs` gives.

    Each has one run at a time. So if a process dies, only that run is lost, and it is tried again.
    `say` tells the user so.
    """

    def __init__(self, most_processes: int, say: Callable[[str], None]) -> None:
        if sys.platform == "win32" and most_processes > _MOST_ON_WINDOWS:
            say(
                f"Windows can wait for {_MOST_ON_WINDOWS} processes at most, so that many are used."
            )
            most_processes = _MOST_ON_WINDOWS
        self._most_processes, self._say = most_processes, say
        self._workers: list[_WorkerProcess] = []

    def execute(self, runs: Iterable[RunSpec], active_runs: ActiveRuns) -> FinishedRuns:
        waiting, deaths = deque(runs), Counter[RunSpec]()
        try:
            self._hand_out(waiting)
            while busy := [worker for worker in self._workers if worker.run]:
                active_runs.update(self._running())
                ready = wait([worker.pipe for worker in busy], timeout=1)
                for worker in (w for w in busy if w.pipe in ready or not w.process.is_alive()):
                    run, reply = worker.run, worker.reply()
                    assert run is not None
                    if isinstance(reply, list):
                        worker.send(run, reply)
                        continue
                    if reply is None:
                        deaths[run] += 1
                        self._handle_death(worker, run, deaths[run])
                        waiting.appendleft(run)
                    worker.run = None
                    if isinstance(reply, BaseException):
                        raise reply
                    self._hand_out(waiting)
                    active_runs.update(self._running())
                    if isinstance(reply, bytes):
                        yield run, reply
        finally:
            self._stop([worker for worker in self._workers if worker.run])

    def _running(self) -> list[RunSpec]:
        return [worker.run for worker in self._workers if worker.run]

    def _hand_out(self, waiting: deque[RunSpec]) -> None:
        """Gives waiting runs to idle processes, and starts more processes up to the limit."""
        while waiting:
            idle = next((worker for worker in self._workers if not worker.run), None)
            if idle:
                idle.send(waiting.popleft())
            elif len(self._workers) < self._most_processes:
                self._workers.append(_WorkerProcess())
                self._workers[-1].start()
            else:
                return

    def _handle_death(self, worker: _WorkerProcess, run: RunSpec, deaths: int) -> None:
        worker.process.join(_SECONDS_TO_UNWIND)
        self._stop([worker])
        code = worker.process.exitcode or 0
        how = f"signal {-code}" if code < 0 else f"exit status {code}"
        if deaths >= _TRIES_PER_RUN:
            raise BrokenExecutor(
                f"{deaths} workers in a row died ({how}) while running {run}. The policy may "
                "crash Python, or memory may have run out, which fewer --jobs would ease"
            )
        self._say(f"A worker died ({how}) while running {run}, so that is run again.")

    def close(self) -> None:
        self._stop(list(self._workers))

    def _stop(self, workers: list[_WorkerProcess]) -> None:
        started = [worker.process for worker in workers if worker.process.pid]
        try:
            for process in started:
                process.terminate()
            deadline = time.monotonic() + _SECONDS_TO_UNWIND
            for process in started:
                process.join(max(deadline - time.monotonic(), 0))
        finally:
            for process in started:
                process.kill()
            for process in started:
                process.join()
            for worker in workers:
                worker.pipe.close()
                self._workers.remove(worker)


@contextmanager
def _main_script_hidden() -> Iterator[None]:
    """Unless it is forked, a new process runs the user's script again, which would start more.

    Workers are sent all the code that they need, so they are told that there is no script.
    """
    if multiprocessing.get_start_method() == "fork" or needs_main_script():
        yield
        return
    with _starting:
        script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = script


@contextmanager
def _stop_signals_blocked() -> Iterator[None]:
    """A new worker must not hear Ctrl-C before it has set its own handlers."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    """The main loop of a child process: it answers each request until it is told to stop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # When told to stop, unwind first, so that a solver's process and files are cleaned up.
    signal.signal(signal.SIGTERM, _unwind)
    # A policy's print() must not end up inside `--json` output.
    sys.stdout = sys.stderr
    threading.Thread(target=_die_with_parent, args=(os.getppid(),), daemon=True).start()
    with suppress(KeyboardInterrupt, EOFError, OSError):
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
        while True:
            message = pipe.recv()
            try:
                reply: object = perform_run(*message)
            except Exception as error:
                reply = _picklable_error(error)
            pipe.send(reply)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _unwind(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise KeyboardInterrupt


def _picklable_error(error: Exception) -> Exception:
    trace = "In a worker:\n" + "".join(traceback.format_exception(error))
    try:
        copy: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(str(error))
    copy.add_note(trace)
    return copy


def _die_with_parent(first_parent: int) -> None:
    """Ends this child process once its parent has gone, even if the parent was killed."""
    parent = multiprocessing.parent_process()
    # Forked siblings hold the parent's sentinel open, so adoption is watched for as well.
    while parent and parent.is_alive() and os.getppid() == first_parent:
        parent.join(0.2)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_SECONDS_TO_UNWIND)
    os._exit(1)
