"""Makes checked studies from a scenario that is already loaded."""

from collections.abc import Mapping
from typing import Any

from windsim.faults import Faults
from windsim.scenario.schema import Scenario
from windsim.study.loading import Study, prepare


def study_of(scenario: Scenario, caller: str, keys: Mapping[str, Any]) -> Study:
    """The scenario with some top-level `keys` replaced. None leaves a key as it is."""
    if not isinstance(scenario, Scenario):
        raise TypeError(f"{caller}() takes a Scenario; get one from windsim.load_scenario()")
    document = scenario.as_document()
    document.data |= {key: value for key, value in keys.items() if value is not None}
    return prepare(document, Faults())
