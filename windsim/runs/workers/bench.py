"""What a worker does, whether it is a thread, a local process or part of a cluster."""

import pickle
import threading
from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.outcome import simulate
from windsim.engine.world.case import Case
from windsim.engine.world.world import World
from windsim.errors import InputError
from windsim.policies.code import Code, rebuild
from windsim.runs.storage.fingerprint import build
from windsim.runs.workers.pieces import to_piece
from windsim.runs.workers.turns import Order
from windsim.scenario.document import Document
from windsim.scenario.messages import validate

_SHELF_BYTES = 200_000_000


class WorldCache(threading.local):
    """Keeps one replication's world while its policies take their turns. Each thread has one."""

    _world: World | None = None

    def run(
        self, case: Case, configured: ConfiguredPolicy, replication: int, logged: bool
    ) -> bytes:
        world = self._world
        if world is None or world.case is not case or world.replication != replication:
            world = self._world = World(case, replication)
        return to_piece(simulate(world, configured, logged=logged))


class _Shelf:
    """The parcels that this process has been sent, as far as they fit."""

    def __init__(self) -> None:
        self._held: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._bytes = 0

    def lacks(self, keys: tuple[str, ...], parcels: Mapping[str, bytes]) -> list[str]:
        for key in keys:
            if key in self._held:
                self._held.move_to_end(key)
            elif key in parcels:
                self._held[key] = (pickle.loads(parcels[key]), len(parcels[key]))
                self._bytes += len(parcels[key])
        while self._bytes > _SHELF_BYTES and next(iter(self._held)) not in keys:
            self._bytes -= self._held.popitem(last=False)[1][1]
        return [key for key in keys if key not in self._held]

    def __getitem__(self, key: str) -> Any:
        return self._held[key][0]


_bench, _shelf, _lock = WorldCache(), _Shelf(), threading.Lock()


def perform(sender: str, packed: bytes, parcels: Mapping[str, bytes]) -> bytes | list[str]:
    """A turn's piece, or else the keys of the parcels that must come with its order."""
    if sender != build():
        raise InputError(
            "a worker's software differs from this machine's, so its numbers could too. Install "
            f"the same on both, and restart the workers.\n  here:   {sender}\n  worker: {build()}"
        )
    order: Order = pickle.loads(packed)
    with _lock:
        if lacking := _shelf.lacks(order[:3], parcels):
            return lacking
        case, code = _case(order.weather, order.case), _shelf[order.code]
    return _bench.run(case, _configured(order, code), order.replication, order.logged)


@lru_cache(maxsize=4)
def _case(weather: str, rest: str) -> Case:
    """The engine knows a case by its identity, and keeps tables for it."""
    climates, prices = _shelf[weather]
    case: Case = _shelf[rest]
    return replace(case, climates=climates, prices=prices)


def _configured(order: Order, code: Code) -> ConfiguredPolicy:
    try:
        policy = rebuild(code)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"a worker cannot load policy {order.name!r}: {type(error).__name__}: {error}. Workers "
            "are sent its Python files, but need their own copies of its libraries and data files"
        ) from error
    params = validate(policy.Params, order.entry.parameters, Document(), ("policies", order.name))
    return ConfiguredPolicy(order.name, order.entry, policy, params)
