"""What a worker does, be it a thread, a local process or part of a cluster: `perform_run`.

A run is one policy in one replication. Its outcome is encoded as compressed JSON, in which form it
is both sent back and stored.
"""

import json
import pickle
import threading
import zlib
from base64 import b64decode, b64encode
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.core.ledger import LongWait
from windsim.engine.outcome import Outcome, simulate
from windsim.engine.world.case import Case
from windsim.engine.world.world import World
from windsim.errors import InputError
from windsim.policies.code import PolicyCode, rebuild
from windsim.runs.storage.fingerprint import software_version
from windsim.runs.workers.run_spec import RunRequest
from windsim.scenario.document import Document
from windsim.scenario.messages import validate

_INPUT_CACHE_BYTES = 200_000_000


class WorldCache(threading.local):
    """A thread's latest `World`: the weather and random draws of one replication.

    Every policy in a replication faces the same world, so it is built once for all of them.
    """

    _world: World | None = None

    def run(
        self, case: Case, configured: ConfiguredPolicy, replication: int, logged: bool
    ) -> bytes:
        """Simulates one policy in one replication, and returns the encoded outcome."""
        world = self._world
        if world is None or world.case is not case or world.replication != replication:
            world = self._world = World(case, replication)
        return encode_outcome(simulate(world, configured, logged=logged))


class _CachedInput(NamedTuple):
    """One unpickled input, and the size that it counts for."""

    content: Any
    pickled_bytes: int


class _InputCache:
    """The large inputs that this process has been sent. The least recently used go first."""

    def __init__(self) -> None:
        self._held: OrderedDict[str, _CachedInput] = OrderedDict()
        self._bytes = 0

    def receive(self, keys: tuple[str, ...], inputs: Mapping[str, bytes]) -> list[str]:
        """Keeps the pickled `inputs` that `keys` name, and returns the keys still missing."""
        for key in keys:
            if key in self._held:
                self._held.move_to_end(key)
            elif key in inputs:
                self._held[key] = _CachedInput(pickle.loads(inputs[key]), len(inputs[key]))
                self._bytes += len(inputs[key])
        while self._bytes > _INPUT_CACHE_BYTES and next(iter(self._held)) not in keys:
            _, oldest = self._held.popitem(last=False)
            self._bytes -= oldest.pickled_bytes
        return [key for key in keys if key not in self._held]

    def __getitem__(self, key: str) -> Any:
        return self._held[key].content


_world_cache, _input_cache, _lock = WorldCache(), _InputCache(), threading.Lock()


def perform_run(
    sender_version: str, pickled: bytes, inputs: Mapping[str, bytes]
) -> bytes | list[str]:
    """Simulates the run that a pickled `RunRequest` asks for, and returns its encoded outcome.

    If this worker lacks any of the run's large inputs, it returns their keys instead. The sender
    then asks again, with those pickled in `inputs`. `sender_version` is the sender's
    `software_version()`.
    """
    if sender_version != software_version():
        raise InputError(
            "a worker's software differs from this machine's, so its numbers could too. Install "
            "the same on both, and restart the workers.\n"
            f"  here:   {sender_version}\n  worker: {software_version()}"
        )
    request: RunRequest = pickle.loads(pickled)
    keys = (request.weather_key, request.case_key, request.code_key)
    with _lock:
        if missing := _input_cache.receive(keys, inputs):
            return missing
        case = _joined_case(request.weather_key, request.case_key)
        code = _input_cache[request.code_key]
    configured = _rebuilt_policy(request, code)
    return _world_cache.run(case, configured, request.replication, request.logged)


@lru_cache(maxsize=4)
def _joined_case(weather_key: str, case_key: str) -> Case:
    """A case from its two parts. It is cached, as the engine keeps tables for each case object."""
    climates, prices = _input_cache[weather_key]
    case: Case = _input_cache[case_key]
    return replace(case, climates=climates, prices=prices)


def _rebuilt_policy(request: RunRequest, code: PolicyCode) -> ConfiguredPolicy:
    try:
        policy = rebuild(code)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"a worker cannot load policy {request.policy_name!r}: {type(error).__name__}: "
            f"{error}. Workers are sent its Python files, but need their own copies of its "
            "libraries and data files"
        ) from error
    params = validate(
        policy.Params, request.entry.parameters, Document(), ("policies", request.policy_name)
    )
    return ConfiguredPolicy(request.policy_name, request.entry, policy, params)


def encode_outcome(outcome: Outcome) -> bytes:
    decisions = [{str(key): cell for key, cell in row.items()} for row in outcome.decisions]
    events = {name: _packed(column) for name, column in outcome.events.items()}
    data = vars(outcome) | {
        "monthly": outcome.monthly.tolist(),
        "decisions": decisions,
        "events": events,
    }
    return zlib.compress(json.dumps(data, separators=(",", ":"), default=_json_value).encode(), 1)


def decode_outcome(encoded: bytes) -> Outcome:
    data = json.loads(zlib.decompress(encoded))
    data["events"] = {name: _unpacked(**column) for name, column in data["events"].items()}
    data["monthly"] = np.array(data["monthly"], np.float64)
    data["long_waits"] = [LongWait(*wait) for wait in data["long_waits"]]
    return Outcome(**data)


def _packed(column: Sequence[Any]) -> dict[str, Any]:
    """Its different values, and each row's number among them, since a log repeats itself."""
    numbers = {value: number for number, value in enumerate(dict.fromkeys(column))}
    rows = np.fromiter(map(numbers.__getitem__, column), "<u4", len(column))
    return {"values": list(numbers), "rows": b64encode(rows.tobytes()).decode()}


def _unpacked(values: list[Any], rows: str) -> list[Any]:
    return list(np.array(values, object)[np.frombuffer(b64decode(rows), "<u4")].tolist())


def _json_value(value: object) -> object:
    """A policy may log anything. What JSON has no form for becomes the text of its CSV cell."""
    if isinstance(value, np.floating):
        return float(value)
    return value.item() if isinstance(value, np.integer | np.bool_) else str(value)
