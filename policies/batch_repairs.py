"""An example of a policy that takes over the repairs."""

from collections.abc import Iterable
from typing import Annotated

from windsim import FarmView, Order, Policy, Repair, Tunable


class BatchRepairs(Policy):
    """Leave failed parts until there are enough of them to be worth a visit."""

    class Params(Policy.Params):
        batch: Annotated[int, Tunable(1, 20)] = 3

    wakes_on = ("failure",)

    def holds_repairs(self, farm: FarmView) -> bool:
        return True

    def decide(self, farm: FarmView) -> Iterable[Order]:
        waiting = farm.parts(farm.failed & ~farm.has_order)
        return [Repair(part) for part in waiting] if len(waiting) >= self.params.batch else []
