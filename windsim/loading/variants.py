"""Makes variants of a scenario that is already loaded."""

from collections.abc import Mapping
from typing import Any

from windsim.errors import InputProblems
from windsim.loading.load import LoadedScenario, prepare
from windsim.scenario.document import Document
from windsim.scenario.schema import Scenario


def document_of(scenario: Scenario, caller: str, keys: Mapping[str, Any]) -> Document:
    """The scenario's keys, with some top-level `keys` replaced. None leaves a key as it is.

    `caller` is the public function to name if it was given something that is no scenario.
    """
    if not isinstance(scenario, Scenario):
        raise TypeError(f"{caller}() takes a Scenario; get one from windsim.load_scenario()")
    document = scenario.as_document()
    document.data |= {key: value for key, value in keys.items() if value is not None}
    return document


def loaded_variant(scenario: Scenario, caller: str, keys: Mapping[str, Any]) -> LoadedScenario:
    """The scenario with some top-level `keys` replaced, checked again and ready to run."""
    return prepare(document_of(scenario, caller, keys), InputProblems())
