"""Puts a site's alarmed parts, its market and its coming wind into the valuation's terms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from windsim.agent.orders import Part
from windsim.agent.outlook import WindPaths
from windsim.agent.view import FarmView
from windsim.arrays import Floats, Ints
from windsim.policies.timing import by_part, crew_costs, stop_days, visit_cost
from windsim.solvers.options import OptionValues, value_options


class Costs:
    """Each part's cost, with crew and stop, and its days down, if maintained or repaired."""

    def __init__(self, farm: FarmView) -> None:
        self.planned_days, working = by_part(farm, lambda site, task: stop_days(farm, site, task))
        planned_crew, repair_crew = crew_costs(farm)
        self.visit, repair_visit = by_part(farm, lambda site, task: visit_cost(farm, site, task))
        self.failed_days = farm.corrective.lead_time + working
        self.preventive = farm.preventive.cost + planned_crew + farm.stop_cost[:, None]
        self.corrective = farm.corrective.cost + repair_crew + farm.corrective.charter_cost
        self.corrective += repair_visit


@dataclass(frozen=True)
class Sales:
    """How a valuation over `steps` sells energy. `contract` is empty for as delivered."""

    steps: int
    price: float
    worth: float
    contract: dict[str, Any]
    running: int = 0


def sales(farm: FarmView, site: int, steps: range, days: float, *, use_contract: bool) -> Sales:
    """With the year's end among `steps`, the paths settle the contract, as in the paper.

    Otherwise energy is as delivered, at its expected worth.
    """
    position, most = farm.contract, steps[-1]
    if position and not use_contract:
        return Sales(most, position.price, position.price, {})
    outlook = farm.forecast(1, most * days)
    energy = max(float(outlook.energy[site, 0]), 1e-9)
    if not position or (to_year_end := round(position.days_left / days)) not in steps:
        worth = float(outlook.lost_revenue[site, 0]) / energy
        return Sales(most, worth, worth, {})
    contract = {
        "target": position.target,
        "delivered": max(position.delivered, 0.0),
        "excess_price": position.excess_price,
        "replacement_price": position.price + position.penalty,
    }
    running = round(float(outlook.energy[farm.site, 0].sum()) / energy)
    return Sales(to_year_end, position.price, farm.price, contract, running)


@dataclass(frozen=True)
class Valuer:
    """One site at one decision. With `repair_in`, failures wait that many days."""

    farm: FarmView
    site: int
    costs: Costs
    sales: Sales
    wind: WindPaths
    step: float
    repair_in: float | None

    def value(self, parts: Sequence[Part], life: Floats, steps: Ints, keep: int) -> OptionValues:
        """Downtime is valued in whole steps within the horizon, and the rest at its mean worth."""
        farm, costs, energy = self.farm, self.costs, self.wind.energy
        chosen = tuple(np.array(parts).T)
        daily = self.sales.worth * float(energy.mean()) / self.step
        whole, odd_days = self._downtime(costs.failed_days[chosen])
        planned = self.deployment(parts) / len(parts) + costs.planned_days[chosen] * daily
        by_usage = self.wind.wear.get(farm.components[parts[0].component])
        others = max(self.sales.running - len(parts), 0)
        down = int(farm.failed.any(axis=1).sum()) if self.repair_in is not None else 0
        return value_options(
            energy,
            np.full(energy.shape, self.step) if by_usage is None else by_usage,
            life,
            preventive_cost=np.maximum(costs.preventive[chosen] + planned, 0),
            corrective_cost=np.maximum(costs.corrective[chosen] + odd_days * daily, 0),
            price=self.sales.price,
            other_turbines=others,
            others_down=min(down, others),
            opportunities=steps,
            corrective_downtime=whole,
            keep_paths=keep,
            **self.sales.contract,
        )

    def deployment(self, parts: Sequence[Part]) -> float:
        """The visit and the charter that preventive work on these parts would share."""
        return float(self.costs.visit[parts[0]] + self.farm.preventive.charter_cost[parts[0]])

    def _downtime(self, days: Floats) -> tuple[Floats, Floats]:
        if self.repair_in is None:
            whole = np.rint(days / self.step)
            return whole, days - whole * self.step
        beyond = self.repair_in - self.sales.steps * self.step
        return np.full(len(days), math.inf), np.full(len(days), max(beyond, 0.0))
