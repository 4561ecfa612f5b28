"""Simulates runs on a Dask cluster."""

import logging
import time
import uuid
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import suppress
from importlib import import_module
from itertools import islice
from typing import Any
from weakref import WeakKeyDictionary

from windsim.errors import InputError, shown
from windsim.runs.storage.fingerprint import software_version
from windsim.runs.workers.executors import ExternalExecutor
from windsim.runs.workers.run_spec import RunSpec, SharedInput

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 2.0


def connect(address: str) -> Any:
    """A Dask client of the scheduler at `address`, such as tcp://10.0.0.5:8786."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'windsim[dask]'") from None
    hint = "give the address that `dask scheduler` prints, such as tcp://10.0.0.5:8786"
    # Given no host, Dask would pick one, or start a cluster of its own.
    host, _, port = address.rpartition("://")[2].rpartition(":")
    if not (host and port.isdecimal() and 0 < int(port) < 2**16):
        raise InputError(f"--scheduler: {shown(address)} is not a host and a port; {hint}")
    # Dask logs a traceback for each try at a scheduler that is gone. One sentence says as much.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except Exception as error:
        cause = f"no Dask scheduler answers at {shown(address)} ({error})"
        raise InputError(f"--scheduler: {cause}; {hint}") from None


class DaskWorkers(ExternalExecutor):
    """The workers of a Dask cluster.

    Each large input is uploaded once. A worker that is missing one replies with its own address and
    the input's key. The run then goes back to that worker, which fetches the input from a peer. The
    client is closed at the end only if `owns_client`.
    """

    def __init__(self, client: Any, say: Callable[[str], None], *, owns_client: bool) -> None:
        super().__init__(client)
        self._client, self._say, self._owns_client = client, say, owns_client
        self._uploads: WeakKeyDictionary[SharedInput, Any] = WeakKeyDictionary()
        self._worker_task = _worker_task()
        self._threads: int | None = None
        self._threads_counted_at = -_SECONDS_BETWEEN_COUNTS

    def _most_submitted(self) -> int:
        self._check_connection()
        return 4 * (self._threads or 1)

    def _running_now(self, submitted: Mapping[Any, RunSpec]) -> Iterable[RunSpec]:
        """A guess: Dask's futures do not say, but its threads take the oldest tasks first."""
        pending = (run for future, run in submitted.items() if not future.done())
        return islice(pending, self._threads or 0)

    def _check_connection(self) -> None:
        """Raises if the scheduler has gone, and counts the threads, since workers come and go."""
        if time.monotonic() < self._threads_counted_at + _SECONDS_BETWEEN_COUNTS:
            return
        if self._client.status != "running":
            raise _scheduler_lost()
        try:
            threads = sum(self._client.nthreads().values())
        except Exception as error:
            raise _scheduler_lost() from error
        if not threads and self._threads != 0:
            self._say("The cluster has no workers. Waiting for one to join.")
        self._threads, self._threads_counted_at = threads, time.monotonic()

    def _submit(self, run: RunSpec, missing: Any) -> Any:
        if self._client.status != "running":
            raise _scheduler_lost()
        inputs, placement = {}, {}
        if missing:
            worker, keys = missing
            inputs = {p.key: self._upload(p) for p in run.policy.inputs if p.key in keys}
            placement = {"workers": [worker], "allow_other_workers": True, "priority": 1}
        key = f"windsim-{uuid.uuid4().hex}"
        return self._client.submit(
            self._worker_task,
            software_version(),
            run.pickled_request(),
            inputs,
            key=key,
            **placement,
        )

    def _upload(self, shared: SharedInput) -> Any:
        """The future of an input. It is a task, as scattered data would die with its worker."""
        if shared not in self._uploads:
            key = f"input-{uuid.uuid4().hex}"
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                upload = self._client.submit(bytes, shared.pickled, key=key, priority=2)
            self._uploads[shared] = upload
        return self._uploads[shared]

    def _reply(self, future: Any, run: RunSpec) -> Any:
        try:
            reply = future.result()
        except import_module("distributed").KilledWorker as error:
            cause = "The policy may crash Python, or a worker's memory may have run out"
            raise BrokenExecutor(f"workers kept dying while running {run}. {cause}") from error
        except (CancelledError, OSError) as error:
            if future.status == "error":
                raise
            raise _scheduler_lost() from error
        if isinstance(reply, str):
            raise InputError(f"{reply}; install on every worker: {software_version()}")
        return reply

    def _cancel(self, futures: Collection[Any]) -> None:
        if futures and self._client.status == "running":
            with suppress(OSError):
                self._client.cancel(list(futures))

    def close(self) -> None:
        self._uploads.clear()
        if self._owns_client:
            with suppress(OSError):
                self._client.close(timeout=2)


def _scheduler_lost() -> BrokenExecutor:
    return BrokenExecutor("the Dask scheduler has gone, or has cancelled the work")


def _worker_task() -> Callable[..., Any]:
    """The function that Dask calls for each run.

    Being nested, it is pickled by value, so the scheduler needs no windsim to read it. It returns
    the encoded outcome, or (the worker's address, the missing keys), or the text of an import
    error.
    """

    def task(sender_version: str, request: bytes, inputs: dict[str, bytes]) -> Any:
        import importlib

        worker = importlib.import_module("distributed").get_worker().address
        try:
            from windsim.runs.workers.worker import perform_run
        except ImportError as error:
            return f"the worker at {worker} has no windsim, or not this version ({error})"
        reply = perform_run(sender_version, request, inputs)
        return reply if isinstance(reply, bytes) else (worker, reply)

    return task
