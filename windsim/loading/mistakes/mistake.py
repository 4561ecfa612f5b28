"""What each check for likely mistakes gives, and the components that it looks through."""

from collections.abc import Iterator
from typing import NamedTuple

from windsim.scenario.components import Component
from windsim.scenario.document import KeyPath
from windsim.scenario.schema import Scenario


class LikelyMistake(NamedTuple):
    """A value that is valid but probably not meant: its key in the scenario, and what to do."""

    key: KeyPath
    advice: str


def components(scenario: Scenario) -> Iterator[tuple[tuple[str, ...], Component]]:
    """Each component of the turbines that stand at some site, with its key."""
    for turbine in dict.fromkeys(site.turbine for site in scenario.sites.values()):
        for name, component in scenario.turbines[turbine].components.items():
            yield ("turbines", turbine, "components", name), component
