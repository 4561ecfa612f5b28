"""The policy that is being tuned, and its entry with other values."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

from windsim.agent.tunable import Tunable, declared, written
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.errors import InputError, InputProblem, Place, nearest, shown
from windsim.inputs import bundled
from windsim.loading.load import LoadedScenario
from windsim.loading.variants import loaded_variant
from windsim.scenario.document import Document
from windsim.scenario.messages import validate
from windsim.scenario.schema import PolicyEntry
from windsim.scenario.yaml_file import read_yaml
from windsim.study.tune.candidates import ParameterValues
from windsim.study.tune.space import axes_of

_SHARED_KEYS = ("monitors", "believes")


class TunablePolicy:
    """The policy being tuned: its `axes` to search, its `start` values, and its variants."""

    def __init__(
        self, loaded: LoadedScenario, policy: str | None, ranges: Mapping[str, Tunable], seed: int
    ) -> None:
        self._scenario = loaded.case.scenario
        self._turbines = self._scenario.as_document().data["turbines"]
        self.name, self._entry = _find_policy(loaded, policy)
        self.search_scenario = self.scenario_with({self.name: self._entry}, seed)
        """The scenario with this policy alone, and with the search's seed."""
        (self._configured,) = self.search_scenario.configured_policies
        self.axes = axes_of(self._configured.policy.Params, ranges)
        if not self.axes:
            raise InputError(
                f"{self.name} declares no parameter to search; mark one with windsim.Tunable, "
                "or give --range NAME=LOW..HIGH"
            )
        given = self._configured.params.model_dump(mode="json", by_alias=True, fallback=str)
        self.start: ParameterValues = {axis.name: given[axis.name] for axis in self.axes}
        if problems := [problem for name in ranges for problem in self._never_valid(name)[:1]]:
            raise InputError(*problems)

    def scenario_with(self, entries: Mapping[str, Any], seed: int) -> LoadedScenario:
        """The scenario with these policies in place of its own, and with this seed."""
        return loaded_variant(self._scenario, "tune", {"policies": deepcopy(entries), "seed": seed})

    def entry(self, values: ParameterValues) -> dict[str, Any]:
        """What a scenario file would say of the policy with these values."""
        return self._document(values).block("policies", self.name)

    def configured(self, values: ParameterValues) -> ConfiguredPolicy:
        """The policy with these values. It is named for them, so that an error says which."""
        document, where = self._document(values), ("policies", self.name)
        entry = PolicyEntry.model_validate(document.get(*where))
        params = validate(self._configured.policy.Params, entry.parameters, document, where)
        name = f"{self.name} {written(values)}"
        return replace(self._configured, name=name, entry=entry, params=params)

    def refusal(self, values: ParameterValues) -> str:
        """Why the policy does not accept these values together. Empty if it does."""
        return "; ".join(
            f"{problem.key.removeprefix(f'policies.{self.name}')[1:]} {problem.cause}".strip()
            for problem in self._problems(values)
        )

    def _problems(self, values: ParameterValues) -> tuple[InputProblem, ...]:
        try:
            self.configured(values)
        except InputError as error:
            return error.problems
        return ()

    def _document(self, values: ParameterValues) -> Document:
        """The values are laid over the entry as `--set` would, so `interval` displaces `dates`."""
        data = {"turbines": self._turbines, "policies": {self.name: deepcopy(self._entry)}}
        document = Document(data)
        changes = {k: v for k, v in values.items() if v is not None or k in self._entry}
        document.overlay(Document({"policies": {self.name: changes}}))
        return document

    def _never_valid(self, name: str) -> list[InputProblem]:
        """A range's values that the parameter itself refuses, whatever the others are."""
        axis = next(axis for axis in self.axes if axis.name == name)
        return [
            InputProblem(problem.cause, Place("--range"), name)
            for value in axis.choices or (axis.at(0.01), axis.at(0.99))
            for problem in self._problems(self.start | {name: value})
            if problem.key.startswith(f"policies.{self.name}.{name}")
        ]


def _find_policy(loaded: LoadedScenario, wanted: str | None) -> tuple[str, dict[str, Any]]:
    """A policy's name and entry, found by its name, or else its type, or else as a preset."""
    by_name = {configured.name: configured for configured in loaded.configured_policies}
    if wanted is None:
        competing = {name: c for name, c in by_name.items() if not c.is_yardstick} or by_name
        found = [name for name, c in competing.items() if declared(c.policy.Params)] or list(
            competing
        )
    elif wanted in by_name:
        found = [wanted]
    else:
        found = [name for name, configured in by_name.items() if configured.entry.type == wanted]
    if len(found) > 1:
        raise InputError(f"say which policy to tune with --policy: {', '.join(found)}")
    if found:
        entry = by_name[found[0]].entry.model_dump(mode="json", exclude_none=True)
        return found[0], {k: v for k, v in entry.items() if v != {} or k not in _SHARED_KEYS}
    if wanted is None or wanted not in bundled.presets():
        hint = nearest(wanted, [*by_name, *bundled.presets()])
        raise InputError(f"unknown policy {shown(wanted)}; {hint}")
    return wanted, read_yaml(bundled.presets()[wanted], []).data
