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

from windsim.runs.storage.fingerprint import build
from windsim.runs.workers.bench import perform
from windsim.runs.workers.executors import Finished, Workers
from windsim.runs.workers.turns import RunSpec
from windsim.runs.workers.underway import Underway

_TRIES = 3
_SECONDS_TO_UNWIND = 2.0
_STOPS = {signal.SIGINT, signal.SIGTERM}


class _Worker:
    def __init__(self) -> None:
        self.pipe, self._theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=_serve, args=(self._theirs,))
        self.turn: RunSpec | None = None

    def start(self) -> None:
        with self._theirs, _stops_put_off():
            self.process.start()

    def give(self, turn: RunSpec, lacking: Collection[str] = ()) -> None:
        self.turn = turn
        parcels = {p.key: p.packed for p in turn.entrant.parcels if p.key in lacking}
        with suppress(OSError):  # it has died, which `reply` will find
            self.pipe.send((build(), turn.order(), parcels))

    def reply(self) -> object:
        """None if it has died."""
        try:
            return self.pipe.recv() if self.pipe.poll() else None
        except (EOFError, OSError):
            return None


class Processes(Workers):
    """Each has one turn at a time, so a death costs one turn, and it is known which."""

    def __init__(self, most: int, say: Callable[[str], None]) -> None:
        self._most, self._say = most, say
        self._workers: list[_Worker] = []

    def take(self, turns: Iterable[RunSpec], underway: Underway) -> Finished:
        waiting, deaths = deque(turns), Counter[RunSpec]()
        try:
            self._hand_out(waiting)
            while busy := [worker for worker in self._workers if worker.turn]:
                underway.update(self._running())
                ready = wait([worker.pipe for worker in busy], timeout=1)
                for worker in (w for w in busy if w.pipe in ready or not w.process.is_alive()):
                    turn, reply = worker.turn, worker.reply()
                    assert turn is not None
                    if isinstance(reply, list):
                        worker.give(turn, reply)
                        continue
                    if reply is None:
                        deaths[turn] += 1
                        self._bury(worker, turn, deaths[turn])
                        waiting.appendleft(turn)
                    worker.turn = None
                    if isinstance(reply, BaseException):
                        raise reply
                    self._hand_out(waiting)
                    underway.update(self._running())
                    if isinstance(reply, bytes):
                        yield turn, reply
        finally:
            self._stop([worker for worker in self._workers if worker.turn])

    def _running(self) -> list[RunSpec]:
        return [worker.turn for worker in self._workers if worker.turn]

    def _hand_out(self, waiting: deque[RunSpec]) -> None:
        while waiting:
            idle = next((worker for worker in self._workers if not worker.turn), None)
            if idle:
                idle.give(waiting.popleft())
            elif len(self._workers) < self._most:
                self._workers.append(_Worker())
                self._workers[-1].start()
            else:
                return

    def _bury(self, worker: _Worker, turn: RunSpec, deaths: int) -> None:
        worker.process.join(_SECONDS_TO_UNWIND)
        self._stop([worker])
        code = worker.process.exitcode or 0
        how = f"signal {-code}" if code < 0 else f"exit status {code}"
        if deaths >= _TRIES:
            raise BrokenExecutor(
                f"{deaths} workers in a row died ({how}) while running {turn}. The policy may "
                "crash Python, or memory may have run out, which fewer --jobs would ease"
            )
        self._say(f"A worker died ({how}) while running {turn}, so that is run again.")

    def close(self) -> None:
        self._stop(list(self._workers))

    def _stop(self, workers: list[_Worker]) -> None:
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
def _stops_put_off() -> Iterator[None]:
    """A new worker must not hear Ctrl-C before it has set its own handlers."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # When told to stop, unwind first, so that a solver's process and files are cleaned up.
    signal.signal(signal.SIGTERM, _unwind)
    # A policy's print() must not end up inside `--json` output.
    sys.stdout = sys.stderr
    threading.Thread(target=_die_with_parent, args=(os.getppid(),), daemon=True).start()
    with suppress(KeyboardInterrupt, EOFError, OSError):
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
        while True:
            message = pipe.recv()
            try:
                reply: object = perform(*message)
            except Exception as error:
                reply = _sendable(error)
            pipe.send(reply)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _unwind(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise KeyboardInterrupt


def _sendable(error: Exception) -> Exception:
    account = "In a worker:\n" + "".join(traceback.format_exception(error))
    try:
        copy: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(str(error))
    copy.add_note(account)
    return copy


def _die_with_parent(first_parent: int) -> None:
    parent = multiprocessing.parent_process()
    # Forked siblings hold the parent's sentinel open, so adoption is watched for as well.
    while parent and parent.is_alive() and os.getppid() == first_parent:
        parent.join(0.2)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_SECONDS_TO_UNWIND)
    os._exit(1)
