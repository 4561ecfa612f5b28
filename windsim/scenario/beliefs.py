"""What a policy is told of a component, where that is not the truth."""

from typing import Any

from pydantic import Field

from windsim.scenario.components import Component
from windsim.scenario.document import Document
from windsim.scenario.fields import Block
from windsim.scenario.monitors import Monitor

# By monitor, the keys that say how well it works. The rest say what it is, does or costs.
CLAIMS = {
    "alarm": ("detects", "warning", "warning_spread", "false_alarms"),
    "life_prediction": ("error", "persistence", "alarm", "alarm_cycles"),
    "inspection": ("misses",),
    "signal": ("prognosis",),
}


class Belief(Block):
    """Keys that are laid over a component's own, for one policy's knowledge only."""

    wear: dict[str, Any] = Field(default_factory=dict)
    """Keys of the wear model. With another `model`, give all of that model's keys."""
    monitor: dict[str, Any] = Field(default_factory=dict)
    """The keys that say how well the monitor works, such as `detects` or `error`."""

    def keys_over(self, component: Component, monitor: Monitor) -> dict[str, Any]:
        """The keys of the component as it is believed to be, if its true monitor is this."""
        true = component.model_dump(mode="json", exclude_none=True)
        true["monitor"] = monitor.model_dump(mode="json", exclude_none=True)
        document = _as_component(true)
        document.overlay(_as_component(self.model_dump()))
        keys = document.block("turbines", "", "components", "")
        if keys["wear"].get("model") != "usage":
            keys["wear"].setdefault("clock", component.wear.clock)
        return keys

    def laid_over(self, component: Component, monitor: Monitor) -> Component:
        return Component.model_validate(self.keys_over(component, monitor))


def _as_component(keys: dict[str, Any]) -> Document:
    """A document with the keys in a component's place, so that they merge as a component's do."""
    return Document({"turbines": {"": {"components": {"": keys}}}})
