"""Makes variants of a scenario that is already loaded."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from windsim.errors import InputProblems
from windsim.loading.load import LoadedScenario, prepare
from windsim.loading.python_values import plain
from windsim.scenario.document import Document, KeyPath
from windsim.scenario.messages import validate
from windsim.scenario.schema import Scenario
from windsim.scenario.uncertainty import UncertainInput, with_values


def document_of(scenario: Scenario, caller: str, keys: Mapping[str, Any]) -> Document:
    """The scenario's keys, with some top-level `keys` replaced. None leaves a key as it is.

    `caller` is the public function to name if it was given something that is no scenario.
    """
    if not isinstance(scenario, Scenario):
        raise TypeError(f"{caller}() takes a Scenario; get one from windsim.load_scenario()")
    document = scenario.as_document()
    document.data |= {key: plain(value) for key, value in keys.items() if value is not None}
    return document


def loaded_variant(scenario: Scenario, caller: str, keys: Mapping[str, Any]) -> LoadedScenario:
    """The scenario with some top-level `keys` replaced, checked again and ready to run."""
    return prepare(document_of(scenario, caller, keys), InputProblems())


def with_inputs(loaded: LoadedScenario, values: Mapping[UncertainInput, float]) -> LoadedScenario:
    """The farm with other values of some inputs. Policies are still told its stated models."""
    stated = loaded.case.scenario
    document = with_values(stated, values)
    if any(_changes_files_or_capacity(each.path) for each in values):
        case = prepare(document, InputProblems()).case
    else:
        case = replace(loaded.case, scenario=validate(Scenario, document.data, document))
    policies = [
        replace(c, entry=c.entry.model_copy(update={"monitors": own.monitors}))
        if (own := case.scenario.policies.get(c.name)) and _is_drawn(c.name, values)
        else c
        for c in loaded.configured_policies
    ]
    case = replace(case, stated=stated)
    return replace(loaded, case=case, configured_policies=policies, uncertainty=None)


def _is_drawn(policy: str, inputs: Iterable[UncertainInput]) -> bool:
    return any(each.path[:2] == ("policies", policy) for each in inputs)


def _changes_files_or_capacity(path: KeyPath) -> bool:
    """Whether the weather and the power curves must be worked out again."""
    match path:
        case ("sites", _, "weather" | "count", *_) | ("market", "max_gap"):
            return True
        case ("turbines", _, key, *_):
            return key not in ("components", "services", "stop_cost")
    return False
