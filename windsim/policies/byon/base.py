"""What Byon's policies share: turning each part's belief into an order."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import timedelta
from typing import Annotated, Any

import numpy as np

from windsim.agent.group import Group
from windsim.agent.orders import Inspect, Maintain, Order, Part
from windsim.agent.policy import Policy
from windsim.agent.tunable import Tunable
from windsim.agent.view import FarmView
from windsim.arrays import Floats, Ints
from windsim.policies.byon.group_model import GroupModel, group_model_of
from windsim.policies.timing import NEW_YEAR, SECOND, in_name_order
from windsim.scenario.fields import Interval
from windsim.scenario.units import Duration
from windsim.solvers.pomdp.model import INSPECT, MAINTAIN, belief_triangle

Chooser = Callable[[Floats], Ints]
"""A function from each part's belief to its action: `WAIT`, `INSPECT` or `MAINTAIN` + a level."""
WEEKS = 52
_INSPECT_REASON = "its state is unsure enough for a look to pay"
_MAINTAIN_REASON = "in its believed state, work now costs less than waiting"


class BeliefPolicy(Policy):
    """The base of the policies that choose an action from each part's chances of each state.

    It treats each component on its own, as the paper treats its gearbox.
    """

    class Params(Policy.Params):
        decide_every: Annotated[Interval, Tunable("4 days", "90 days", log=True)] = Duration(
            "7 days"
        )
        """The time between decisions, which is the model's period."""

    wakes_on = ("inspected",)

    @abstractmethod
    def choosers(self, farm: FarmView) -> list[Chooser]:
        """For each of `self.groups`, this period's action as a function of the belief."""

    @abstractmethod
    def chooser_in(self, farm: FarmView, index: int, week: int) -> Chooser:
        """The same for one group, in a week of a normal year. Only figures use it."""

    def start(self, farm: FarmView) -> None:
        self.period = float(self.params.decide_every)
        self.groups = [g for g in farm.groups if g.levels and g.wear.mean_life < math.inf]
        self.group_models = [group_model_of(farm, group, self.period) for group in self.groups]
        # Each part is inspected hundreds of times, so its order is made once.
        self._inspections = {
            g: [
                Inspect(Part(n, g.column), reason=_INSPECT_REASON)
                for n in range(g.rows.start, g.rows.stop)
            ]
            for g in self.groups
        }
        self._first_view = farm
        self._next_period = farm.day
        self._inspecting = np.zeros(farm.age.shape, dtype=np.bool_)

    def decide(self, farm: FarmView) -> Iterable[Order]:
        free = ~farm.has_order
        if is_new_period := farm.day > self._next_period - SECOND:
            self._next_period = farm.day + self.period
            self._choosers = self.choosers(farm)
        else:
            free &= self._inspecting  # what an inspection finds is acted on in the same period
        self._inspecting &= farm.has_order
        orders: list[Order] = []
        for group, choose, group_model in zip(
            self.groups, self._choosers, self.group_models, strict=True
        ):
            if (deciding := free[group.rows, group.column]).any():
                actions = choose(farm.belief(group)) * deciding
                # An inspection that may have missed is not repeated until the next period.
                actions *= is_new_period | (actions != INSPECT)
                orders += self._orders(group, group_model, actions)
        return in_name_order(farm, orders)

    def _orders(self, group: Group, group_model: GroupModel, actions: Ints) -> Iterator[Order]:
        self._inspecting[group.rows, group.column] |= actions == INSPECT
        rows, inspections = np.flatnonzero(actions), self._inspections[group]
        for row, action in zip(rows.tolist(), actions[rows].tolist(), strict=True):
            if action == INSPECT:
                yield inspections[row]
            else:
                level = group_model.levels[action - MAINTAIN]
                yield Maintain(inspections[row].part, level=level, reason=_MAINTAIN_REASON)

    def normal_weather(self, farm: FarmView, index: int, week: int, periods: int) -> Floats:
        """A group's weather from the start of a week in a normal year."""
        outlook = farm.forecast(periods, self.period, normals_from=NEW_YEAR + timedelta(weeks=week))
        return self.group_models[index].weather(outlook)

    def records(self) -> Mapping[str, Any]:
        """For the dearest component: its season, and the decisions in a mild and a harsh week."""
        if not self.groups:
            return {}
        farm = self._first_view
        index = int(np.argmax([farm.corrective.cost[g.rows.start, g.column] for g in self.groups]))
        group, group_model = self.groups[index], self.group_models[index]
        year = farm.forecast(WEEKS, 7, normals_from=NEW_YEAR)
        blocked = year.blocked_chance(group.site, group.levels[group_model.levels[0]])
        ranked = np.lexsort((year.lost_revenue[group.site], blocked.round(9))).tolist()
        record = {"component": group.name, "blocked_chance": blocked.round(4).tolist()}
        states = group_model.model.chain.states
        if len(states) >= 3:
            beliefs = np.zeros((231, len(states)))
            beliefs[:, [0, 1, -1]] = belief_triangle()
            weeks = {"mild": ranked[0], "harsh": ranked[-1]}
            record |= {
                "states": [states[1], states[-1]],
                "levels": group_model.levels,
                "weeks": weeks,
                "actions": {
                    name: self.chooser_in(farm, index, week)(beliefs).tolist()
                    for name, week in weeks.items()
                },
            }
        return {"beliefs": record}
