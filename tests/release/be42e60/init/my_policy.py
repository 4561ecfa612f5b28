"""A policy to start from. A scenario names it as {type: "my_policy.py:MyPolicy"}."""

from collections.abc import Iterable
from typing import Annotated

from windsim import FarmView, Maintain, Order, Policy, Tunable


class MyPolicy(Policy):
    """Replace a part once its chance of lasting two more months drops below a limit."""

    class Params(Policy.Params):
        # Each parameter becomes a key of the policy's entry in the scenario.
        # `windsim tune` searches those that are marked with a range.
        limit: Annotated[float, Tunable(0.5, 0.999)] = 0.9

    def decide(self, farm: FarmView) -> Iterable[Order]:
        # This runs weekly, unless the entry gives `decide_every`. Failures are repaired for you.
        # The farm's arrays have a row for each turbine and a column for each component.
        risky = farm.survival(days=60) < self.params.limit
        return [Maintain(part) for part in farm.parts(risky & ~farm.has_order)]
