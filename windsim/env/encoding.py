"""A `FarmView` as an agent's arrays, and its actions as orders. Nothing else is read."""

import math
from abc import abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windsim.agent.orders import Cancel, Inspect, Maintain, Order, Part, Repair
from windsim.agent.policy import Policy
from windsim.agent.view import FarmView
from windsim.arrays import Flags

Observation = dict[str, NDArray[np.float32]]

PART_FEATURES = (
    *("age", "risk_30_days", "risk_180_days", "alarm", "confirmed"),
    *("failed", "has_order", "under_way", "running"),
)
NOTHING, MAINTAIN, INSPECT, CANCEL, FIRST_LEVEL = range(5)
_HORIZONS = np.array([30.0, 180.0])


class Encoder:
    """One farm's observations and actions. A part's row is `turbine × components + component`."""

    def __init__(self, farm: FarmView) -> None:
        self._mean_life, self._components = farm.mean_life, farm.age.shape[1]
        self._has_alarms = any(group.monitor.model == "alarm" for group in farm.groups)
        self._price = abs(farm.price) or 1.0
        self._levels: list[list[str]] = [[] for _ in range(farm.age.size)]
        """Each part's preventive levels other than the most thorough."""
        can_inspect = farm.inspectable.copy()
        for group in farm.groups:
            can_inspect[group.rows, group.column] |= group.check is not None
            for row in np.arange(farm.age.size).reshape(farm.age.shape)[group.rows, group.column]:
                self._levels[row] = list(group.levels)[1:]
        counts = np.array(list(map(len, self._levels)))
        self._has_task = np.zeros((farm.age.size, FIRST_LEVEL + counts.max()), np.bool_)
        self._has_task[:, MAINTAIN] = farm.maintainable.ravel()
        self._has_task[:, INSPECT] = can_inspect.ravel()
        self._has_task[:, FIRST_LEVEL:] = np.arange(counts.max()) < counts[:, None]

    def observe(self, farm: FarmView) -> Observation:
        """Every value is from 0 to 1. An amount x with no upper limit is given as x / (1 + x)."""
        parts = np.zeros((*farm.age.shape, len(PART_FEATURES)), np.float32)
        np.divide(farm.age, farm.age + self._mean_life, parts[..., 0], where=farm.exists)
        parts[..., 1:3] = -np.expm1(np.minimum(farm.log_survival(_HORIZONS), 0))
        if self._has_alarms:
            alarms = farm.alarms()
            parts[..., 3], parts[..., 4] = alarms.days >= 0, alarms.confirmed
        parts[..., 5], parts[..., 6], parts[..., 7] = farm.failed, farm.has_order, farm.under_way
        parts[..., 8] = farm.running[:, None]
        season = 2 * math.pi * farm.date.timetuple().tm_yday / 366
        amounts = [farm.days_left / 365.25, max(farm.price, 0) / self._price]
        for crew in farm.crews.values():
            amounts += (crew.busy, crew.waiting, crew.on_hire, crew.mobilising)
        for stock in farm.spares.values():
            amounts += (stock.free, stock.on_order)
        whole = [(1 + math.sin(season)) / 2, (1 + math.cos(season)) / 2]
        whole += [amount / (1 + amount) for amount in amounts]
        return {"parts": parts.reshape(-1, len(PART_FEATURES)), "farm": np.array(whole, np.float32)}

    def mask(self, farm: FarmView) -> Flags:
        """Parts × actions: which are possible now."""
        failed, has_order = farm.failed.ravel(), farm.has_order.ravel()
        mask: Flags = self._has_task & ~(failed | has_order)[:, None]
        mask[:, NOTHING] = True
        mask[:, MAINTAIN] |= failed & ~has_order
        mask[:, CANCEL] = has_order & ~(failed | farm.under_way.ravel())
        return mask

    def orders(self, farm: FarmView, action: ArrayLike, mask: Flags) -> list[Order]:
        """An action that is not possible orders nothing."""
        chosen, (parts, actions) = np.ravel(action), mask.shape
        if len(chosen) != parts or chosen.dtype.kind not in "iub":
            raise ValueError(f"an action is {parts} whole numbers, one for each part")
        orders: list[Order] = []
        for row in np.flatnonzero(chosen).tolist():
            if not 0 <= (number := int(chosen[row])) < actions:
                raise ValueError(f"a part's action is from 0 to {actions - 1}, not {number}")
            if mask[row, number]:
                orders.append(self._order(farm, row, number))
        return orders

    def _order(self, farm: FarmView, row: int, action: int) -> Order:
        part = Part(*divmod(row, self._components))
        if action == MAINTAIN:
            return Repair(part) if farm.failed[part] else Maintain(part)
        if action >= FIRST_LEVEL:
            return Maintain(part, level=self._levels[row][action - FIRST_LEVEL])
        return Inspect(part) if action == INSPECT else Cancel(part)


class AgentPolicy(Policy):
    """A trained agent as a policy, to be ranked beside the others. A subclass defines `act`.

    Args:
        params: As for `Policy`. Give `decide_every` as it was in training.

    Example:
        import windsim
        from windsim.env import PART_FEATURES, AgentPolicy

        class Agent(AgentPolicy):
            def act(self, observation, mask):
                return observation["parts"][:, PART_FEATURES.index("risk_180_days")] > 0.5

        scenario = windsim.load_scenario("starter", {"duration": "2 years", "policies.rl": Agent})
        print(windsim.run(scenario, replications=2).ranked)
    """

    def start(self, farm: FarmView) -> None:
        """Prepares the encoding. A subclass that has its own `start` must call this.

        Args:
            farm: The farm at the outset.
        """
        self._encoder = Encoder(farm)

    @abstractmethod
    def act(self, observation: Observation, mask: Flags) -> Any:
        """Chooses an action, as for `MaintenanceEnv.step`.

        Args:
            observation: As the environment gives it.
            mask: Parts × actions: which are possible.

        Returns:
            A whole number for each part.
        """

    def decide(self, farm: FarmView) -> Iterable[Order]:
        """Gives the orders that `act` chooses.

        Args:
            farm: What the operator knows now.

        Returns:
            The orders.
        """
        mask = self._encoder.mask(farm)
        return self._encoder.orders(farm, self.act(self._encoder.observe(farm), mask), mask)
