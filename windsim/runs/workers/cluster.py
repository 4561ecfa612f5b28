"""Has turns taken by the workers of a Dask cluster."""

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
from windsim.runs.storage.fingerprint import build
from windsim.runs.workers.executors import ExternalExecutor
from windsim.runs.workers.turns import Parcel, RunSpec

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 2.0


def connect(address: str) -> Any:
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


class Cluster(ExternalExecutor):
    """A parcel is uploaded once. A worker that lacks it says so, and fetches it from a peer."""

    def __init__(self, client: Any, say: Callable[[str], None], *, is_own: bool) -> None:
        super().__init__(client)
        self._client, self._say, self._is_own = client, say, is_own
        self._uploads: WeakKeyDictionary[Parcel, Any] = WeakKeyDictionary()
        self._task = _task()
        self._threads: int | None = None
        self._counted = -_SECONDS_BETWEEN_COUNTS

    def _window(self) -> int:
        self._look_in()
        return 4 * (self._threads or 1)

    def _begun(self, submitted: Mapping[Any, RunSpec]) -> Iterable[RunSpec]:
        """Dask's futures do not say, but its threads take the oldest tasks first."""
        pending = (turn for future, turn in submitted.items() if not future.done())
        return islice(pending, self._threads or 0)

    def _look_in(self) -> None:
        """Workers come and go, as when a batch queue starts them."""
        if time.monotonic() < self._counted + _SECONDS_BETWEEN_COUNTS:
            return
        if self._client.status != "running":
            raise _lost()
        try:
            threads = sum(self._client.nthreads().values())
        except Exception as error:
            raise _lost() from error
        if not threads and self._threads != 0:
            self._say("The cluster has no workers. Waiting for one to join.")
        self._threads, self._counted = threads, time.monotonic()

    def _submit(self, turn: RunSpec, lacking: Any) -> Any:
        if self._client.status != "running":
            raise _lost()
        parcels, aim = {}, {}
        if lacking:
            worker, keys = lacking
            parcels = {p.key: self._upload(p) for p in turn.entrant.parcels if p.key in keys}
            aim = {"workers": [worker], "allow_other_workers": True, "priority": 1}
        key = f"windsim-{uuid.uuid4().hex}"
        return self._client.submit(self._task, build(), turn.order(), parcels, key=key, **aim)

    def _upload(self, parcel: Parcel) -> Any:
        """As a task, which the scheduler can repeat. Scattered data dies with its worker."""
        if parcel not in self._uploads:
            key = f"parcel-{uuid.uuid4().hex}"
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                upload = self._client.submit(bytes, parcel.packed, key=key, priority=2)
            self._uploads[parcel] = upload
        return self._uploads[parcel]

    def _answer(self, future: Any, turn: RunSpec) -> Any:
        try:
            answer = future.result()
        except import_module("distributed").KilledWorker as error:
            cause = "The policy may crash Python, or a worker's memory may have run out"
            raise BrokenExecutor(f"workers kept dying while running {turn}. {cause}") from error
        except (CancelledError, OSError) as error:
            if future.status == "error":
                raise
            raise _lost() from error
        if isinstance(answer, str):
            raise InputError(f"{answer}; install on every worker: {build()}")
        return answer

    def _cancel(self, futures: Collection[Any]) -> None:
        if futures and self._client.status == "running":
            with suppress(OSError):
                self._client.cancel(list(futures))

    def close(self) -> None:
        self._uploads.clear()
        if self._is_own:
            with suppress(OSError):
                self._client.close(timeout=2)


def _lost() -> BrokenExecutor:
    return BrokenExecutor("the Dask scheduler has gone, or has cancelled the work")


def _task() -> Callable[..., Any]:
    """A nested function travels by value, so the scheduler needs no windsim to read it."""

    def task(sender: str, order: bytes, parcels: dict[str, bytes]) -> Any:
        import importlib

        worker = importlib.import_module("distributed").get_worker().address
        try:
            from windsim.runs.workers.bench import perform
        except ImportError as error:
            return f"the worker at {worker} has no windsim, or not this version ({error})"
        answer = perform(sender, order, parcels)
        return answer if isinstance(answer, bytes) else (worker, answer)

    return task
