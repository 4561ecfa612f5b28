"""A turn is one policy's run in one replication: what it needs, and what its result depends on."""

import hashlib
import os
import pickle
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary, WeakValueDictionary

from pydantic import BaseModel
from pydantic.types import PathType

from windsim.agent.tunable import parts_of
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.world.case import Case
from windsim.loading.load import LoadedScenario
from windsim.policies.code import code_of
from windsim.runs.storage.fingerprint import build, extras, fingerprint
from windsim.scenario.schema import PolicyEntry

# No replication's numbers depend on these keys.
_IRRELEVANT = {"name", "description", "replications", "policies"}
# Scenario files count by what they say, and a policy's file counts for that policy alone.
_COUNTED_ELSEWHERE = (".yaml", ".yml", ".py")


@dataclass(frozen=True, eq=False)
class Parcel:
    """Something that many turns need, and that is sent to a worker only if it lacks it."""

    key: str
    content: Any

    @cached_property
    def packed(self) -> bytes:
        return pickle.dumps(self.content)


class Order(NamedTuple):
    """All that is sent to a worker for every turn. The first three are keys of parcels."""

    weather: str
    case: str
    code: str
    name: str
    entry: PolicyEntry
    replication: int
    logged: bool


@dataclass(frozen=True, eq=False)
class Entrant:
    """A contender in a case. Its `key` is case/type/code/parameters, each of them a hash."""

    case: Case
    configured: ConfiguredPolicy
    parcels: tuple[Parcel, Parcel, Parcel]
    key: str


@dataclass(frozen=True, eq=False, slots=True)
class RunSpec:
    entrant: Entrant
    replication: int
    logged: bool

    def __str__(self) -> str:
        return f"policy {self.entrant.configured.name!r} in replication {self.replication + 1}"

    @property
    def key(self) -> str:
        return f"{self.entrant.key}/{self.replication}{'+log' if self.logged else ''}"

    def order(self) -> bytes:
        weather, case, code = (parcel.key for parcel in self.entrant.parcels)
        name, entry = self.entrant.configured.name, self.entrant.configured.entry
        return pickle.dumps(Order(weather, case, code, name, entry, self.replication, self.logged))


class Roster:
    """Enters contenders, reading each case once, and remembers which it has entered."""

    def __init__(self) -> None:
        self._cases: WeakKeyDictionary[Case, tuple[Parcel, Parcel, str]] = WeakKeyDictionary()
        self._weathers: WeakValueDictionary[str, Parcel] = WeakValueDictionary()
        self._codes: dict[str, Parcel] = {}
        self._entered: dict[str, dict[str, set[str]]] = {}

    def enter(self, loaded: LoadedScenario, configured: ConfiguredPolicy) -> Entrant:
        weather, case, content = self._read(loaded.case)
        code, params = code_of(configured.policy), configured.params
        files = sorted(h for n, h in loaded.inputs.items() if not n.endswith(_COUNTED_ELSEWHERE))
        case_key, kind, code_key, settings = (
            fingerprint(build(), extras(), content, files)[:16],
            fingerprint(configured.entry.type)[:8],
            code.key[:16],
            fingerprint(params, configured.entry.monitors, sorted(_files_named_in(params)))[:16],
        )
        self._entered.setdefault(case_key, {}).setdefault(kind, set()).add(code_key)
        parcels = (weather, case, self._codes.setdefault(code.key, Parcel(code.key, code)))
        return Entrant(loaded.case, configured, parcels, f"{case_key}/{kind}/{code_key}/{settings}")

    def is_current(self, key: str) -> bool:
        """False for a stored run of a case not entered here, or of a policy's earlier code."""
        if not self._entered:
            return True
        case, kind, code, *_ = key.split("/")
        return case in self._entered and code in self._entered[case].get(kind, {code})

    def _read(self, case: Case) -> tuple[Parcel, Parcel, str]:
        if case not in self._cases:
            # The points of a sweep differ, but mostly share their weather, which is the bulk.
            records = (case.climates, case.prices)
            key = fingerprint(records)
            weather = self._weathers.setdefault(key, Parcel(key, records))
            rest = replace(case, climates=(), prices=None)
            scenario = case.scenario.model_copy(update=dict.fromkeys(_IRRELEVANT))
            # From a given state, lives are drawn to fit what any policy's monitors show.
            entries = case.scenario.policies.values() if case.state else ()
            witnesses = list(dict.fromkeys(fingerprint(e.monitors) for e in entries if e.monitors))
            content = fingerprint(key, replace(rest, scenario=scenario), witnesses)
            self._cases[case] = (weather, Parcel(fingerprint(key, rest), rest), content)
        return self._cases[case]


def _files_named_in(value: Any, is_input: bool = False) -> Iterator[bytes]:
    """The hash of each `FilePath` parameter's file, however deep. Other paths may be outputs."""
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            is_marked = any(map(_marks_a_file, (*field.metadata, field.annotation)))
            yield from _files_named_in(getattr(value, name), is_marked)
    elif isinstance(value, dict | list | tuple | set | frozenset):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _files_named_in(item, is_input)
    elif is_input and isinstance(value, Path) and value.is_file():
        yield hashlib.sha256(os.fsencode(value) + b"\0" + value.read_bytes()).digest()


def _marks_a_file(annotation: Any) -> bool:
    """Whether it is `FilePath`, or holds it, as `FilePath | None` and `list[FilePath]` do."""
    return PathType("file") in parts_of(annotation)
