"""The inputs that are varied when a scenario does not say which are uncertain."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from windsim.scenario.document import KeyPath
from windsim.scenario.ranges import InputRange
from windsim.scenario.schema import PolicyEntry, Scenario
from windsim.scenario.uncertainty import UncertainInput, uncertain_input
from windsim.scenario.wear import MarkovWear

_SHARE = 0.2
NOTE = (
    "The scenario has no `uncertain` block, so its lives, costs, lead times, monitors and price "
    f"are each varied by {_SHARE:.0%}."
)
_LIVES = ("scale", "median", "rate", "cycles", "drift_mean")
_COSTS = ("cost", "visit_cost", "stop_cost", "day_rate", "mobilisation_cost", "yearly_cost")
_CHANCES = ("detects", "misses")
_MONITORS = (*_CHANCES, "warning", "false_alarms", "error", "alarm")
_VARIED = (*_LIVES, *_COSTS, *_MONITORS, "lead_time", "mobilisation", "price")


def usual_inputs(scenario: Scenario) -> list[UncertainInput]:
    """Each of them that is not zero. The range of a chance stops at 1."""
    found = []
    for path, value in _varied_numbers(scenario, ()):
        given: InputRange | float = _SHARE
        if path[-1] in _CHANCES:
            given = InputRange(low=value * (1 - _SHARE), high=min(value * (1 + _SHARE), 1))
        found.append(uncertain_input(scenario, ("uncertain", ".".join(map(str, path))), given))
    return found


def _varied_numbers(block: Any, path: KeyPath) -> Iterator[tuple[KeyPath, float]]:
    keys = {"monitors": block.monitors} if isinstance(block, PolicyEntry) else block
    for key, value in dict(keys).items():
        is_life = isinstance(block, MarkovWear) and key == "period"
        if isinstance(value, BaseModel | dict):
            yield from _varied_numbers(value, (*path, key))
        elif isinstance(block, BaseModel) and value and (key in _VARIED or is_life):
            yield (*path, key), value
