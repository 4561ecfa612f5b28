"""What a worker needs for a run (one policy in one replication), and the key that it is stored by.

A key is a hash of all that the run's numbers depend on. So a stored run is used again only while
the scenario, its files, the policy and the software are unchanged.
"""

import hashlib
import os
import pickle
from collections.abc import Collection, Iterator, Sequence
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
from windsim.loading.variants import with_inputs
from windsim.market.prices import PriceRecord
from windsim.policies.code import code_of
from windsim.runs.storage.fingerprint import fingerprint, software_version, solver_version
from windsim.scenario.schema import PolicyEntry
from windsim.weather.climate import Climate

# No run's numbers depend on these keys of a scenario.
_KEYS_WITHOUT_EFFECT = {"name", "description", "replications", "policies"}
# Scenario files are hashed by their values, and a policy's file for that policy alone.
_SUFFIXES_HASHED_ELSEWHERE = (".yaml", ".yml", ".py")


@dataclass(frozen=True, eq=False)
class SharedInput:
    """A large input of many runs, such as the weather, which a worker is sent once and keeps."""

    key: str
    """A hash of the content."""
    content: Any

    @cached_property
    def pickled(self) -> bytes:
        return pickle.dumps(self.content)


class RunInputs(NamedTuple):
    """The three large things that a run needs."""

    weather: SharedInput
    """Each site's hourly weather, and any hourly energy prices."""
    case: SharedInput
    """The rest of the checked scenario."""
    code: SharedInput
    """The policy's class, with its Python files if it is the user's."""


class RunRequest(NamedTuple):
    """The small message that asks a worker for one run. It names the `RunInputs` by their keys."""

    weather_key: str
    case_key: str
    code_key: str
    policy_name: str
    entry: PolicyEntry
    replication: int
    logged: bool


@dataclass(frozen=True, eq=False)
class PreparedPolicy:
    """A policy in one case (a checked scenario), hashed and ready to be sent to workers."""

    case: Case
    configured: ConfiguredPolicy
    inputs: RunInputs
    key: str
    """Four hashes, as case/policy type/policy code/parameters: all that its results depend on."""


@dataclass(frozen=True, eq=False, slots=True)
class RunSpec:
    """One run to be simulated: a policy in one replication."""

    policy: PreparedPolicy
    replication: int
    """Counted from 0."""
    logged: bool
    """Whether the run keeps its event log."""

    def __str__(self) -> str:
        return f"policy {self.policy.configured.name!r} in replication {self.replication + 1}"

    @property
    def key(self) -> str:
        """What the run's outcome is stored by."""
        return f"{self.policy.key}/{self.replication}{'+log' if self.logged else ''}"

    def pickled_request(self) -> bytes:
        weather, case, code = (shared.key for shared in self.policy.inputs)
        name, entry = self.policy.configured.name, self.policy.configured.entry
        return pickle.dumps(
            RunRequest(weather, case, code, name, entry, self.replication, self.logged)
        )


class _SplitCase(NamedTuple):
    """A case in the two parts in which it is sent."""

    weather: SharedInput
    rest: SharedInput
    content_key: str
    """A hash of just those things in the case that can change a run's numbers."""


class PolicyPreparer:
    """The maker of `PreparedPolicy` objects for one command.

    It hashes each case only once. It also remembers what it has prepared, and so can tell which of
    a folder's stored runs are out of date.
    """

    def __init__(self) -> None:
        self._split_cases: WeakKeyDictionary[Case, _SplitCase] = WeakKeyDictionary()
        self._weathers: WeakValueDictionary[str, SharedInput] = WeakValueDictionary()
        self._codes: dict[str, SharedInput] = {}
        self._code_keys: dict[str, dict[str, set[str]]] = {}
        """The hashes of the code prepared so far, by case and then by policy type."""

    def in_replications(
        self, loaded: LoadedScenario, policies: Sequence[ConfiguredPolicy], numbers: Collection[int]
    ) -> dict[int, list[PreparedPolicy]]:
        """The policies in each of these replications, with its own draw of any uncertain inputs."""
        if not (loaded.uncertainty and numbers):
            same = [self.prepare(loaded, policy) for policy in policies if numbers]
            return dict.fromkeys(numbers, same)
        loaded, found = replace(loaded, configured_policies=list(policies)), {}
        assert loaded.uncertainty
        for number in numbers:
            drawn = with_inputs(loaded, loaded.uncertainty.draw(loaded.case.scenario.seed, number))
            found[number] = [self.prepare(drawn, policy) for policy in drawn.configured_policies]
        return found

    def prepare(self, loaded: LoadedScenario, configured: ConfiguredPolicy) -> PreparedPolicy:
        weather, case, content = self._split_case(loaded.case)
        code, params = code_of(configured.policy), configured.params
        files = sorted(
            h for n, h in loaded.inputs.items() if not n.endswith(_SUFFIXES_HASHED_ELSEWHERE)
        )
        case_key = fingerprint(software_version(), solver_version(), content, files)[:16]
        type_key, code_key = fingerprint(configured.entry.type)[:8], code.key[:16]
        param_files = sorted(_files_named_in(params))
        told = configured.entry.monitors, configured.entry.believes
        stated = loaded.case.stated and loaded.case.stated.policies.get(configured.name)
        params_key = fingerprint(params, *told, stated and stated.monitors, param_files)[:16]
        self._code_keys.setdefault(case_key, {}).setdefault(type_key, set()).add(code_key)
        shared_code = self._codes.setdefault(code.key, SharedInput(code.key, code))
        key = f"{case_key}/{type_key}/{code_key}/{params_key}"
        return PreparedPolicy(loaded.case, configured, RunInputs(weather, case, shared_code), key)

    def is_current(self, key: str) -> bool:
        """False for the key of a run of a case not prepared here, or of a policy's earlier code.

        Runs with other parameters, or of other types of policy, are still worth keeping.
        """
        if not self._code_keys:
            return True
        case, type_key, code, *_ = key.split("/")
        return case in self._code_keys and code in self._code_keys[case].get(type_key, {code})

    def _split_case(self, case: Case) -> _SplitCase:
        if case not in self._split_cases:
            # The points of a sweep differ, but mostly share their weather, which is the bulk.
            records = (case.climates, case.prices)
            weather = self._weather(records)
            key = weather.key
            rest = replace(case, climates=(), prices=None)
            scenario, stated = (
                own and own.model_copy(update=dict.fromkeys(_KEYS_WITHOUT_EFFECT))
                for own in (case.scenario, case.stated)
            )
            assert scenario
            # From a fleet state, lives are drawn to agree with every policy's monitors, so one
            # policy's results depend on the monitors of the others.
            entries = case.scenario.policies.values() if case.state else ()
            monitor_keys = list(
                dict.fromkeys(fingerprint(e.monitors) for e in entries if e.monitors)
            )
            content = fingerprint(
                key, replace(rest, scenario=scenario, stated=stated), monitor_keys
            )
            shared_rest = SharedInput(fingerprint(key, rest), rest)
            self._split_cases[case] = _SplitCase(weather, shared_rest, content)
        return self._split_cases[case]

    def _weather(self, records: tuple[tuple[Climate, ...], PriceRecord | None]) -> SharedInput:
        """Draws of uncertain inputs mostly share these very objects, which need no new hash."""
        for known in self._weathers.values():
            if known.content[0] is records[0] and known.content[1] is records[1]:
                return known
        key = fingerprint(records)
        return self._weathers.setdefault(key, SharedInput(key, records))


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
