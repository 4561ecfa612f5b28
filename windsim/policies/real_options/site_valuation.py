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
from windsim.policies.timing import by_part, crew_costs, mean_weather_days, visit_cost
from windsim.solvers.options import OptionValues, value_options


class PartCosts:
    """The cost of each part, with crew and stop, and its days down, if maintained or repaired."""

    def __init__(self, farm: FarmView) -> None:
        self.planned_days, working = by_part(
            farm, lambda site, task: mean_weather_days(farm, site, task)
        )
        planned_crew, repair_crew = crew_costs(farm)
        self.visit, repair_visit = by_part(farm, lambda site, task: visit_cost(farm, site, task))
        self.failed_days = farm.corrective.lead_time + working
        self.preventive = farm.preventive.cost + planned_crew + farm.stop_cost[:, None]
        self.corrective = farm.corrective.cost + repair_crew + farm.corrective.charter_cost
        self.corrective += repair_visit


@dataclass(frozen=True)
class EnergySales:
    """The terms on which a valuation over `steps` sells energy."""

    steps: int
    price: float
    marginal_price: float
    """What one more MWh is expected to earn."""
    contract: dict[str, Any]
    """The contract's arguments to `value_options`; empty if energy is sold as delivered."""
    running: int = 0
    """The farm's output, in turbines of this site."""


def sales(
    farm: FarmView, site: int, steps: range, days: float, *, use_contract: bool
) -> EnergySales:
    """The terms for a valuation whose length is one of `steps`, each of so many `days`.

    If the contract year ends within those, the paths settle the contract, as in the paper.
    Otherwise energy is sold as delivered, at its expected price.
    """
    position, most = farm.contract, steps[-1]
    if position and not use_contract:
        return EnergySales(most, position.price, position.price, {})
    outlook = farm.forecast(1, most * days)
    energy = max(float(outlook.energy[site, 0]), 1e-9)
    if not position or (to_year_end := round(position.days_left / days)) not in steps:
        price = float(outlook.lost_revenue[site, 0]) / energy
        return EnergySales(most, price, price, {})
    contract = {
        "target": position.target,
        "delivered": max(position.delivered, 0.0),
        "excess_price": position.excess_price,
        "replacement_price": position.price + position.penalty,
    }
    running = round(float(outlook.energy[farm.site, 0].sum()) / energy)
    return EnergySales(to_year_end, position.price, farm.price, contract, running)


@dataclass(frozen=True)
class SiteValuation:
    """The inputs to `value_options` for one site at one decision.

    `step` is in days. With `repair_in`, failures wait that many days for their repair.
    """

    farm: FarmView
    site: int
    costs: PartCosts
    sales: EnergySales
    wind: WindPaths
    step: float
    repair_in: float | None

    def value(self, parts: Sequence[Part], life: Floats, steps: Ints, keep: int) -> OptionValues:
        """The values of maintaining these parts together at each of `steps`.

        Downtime is valued in whole steps within the horizon, and the rest at the mean daily
        revenue.
        """
        farm, costs, energy = self.farm, self.costs, self.wind.energy
        chosen = tuple(np.array(parts).T)
        daily = self.sales.marginal_price * float(energy.mean()) / self.step
        whole, odd_days = self._downtime(costs.failed_days[chosen])
        planned = self.visit_cost(parts) / len(parts) + costs.planned_days[chosen] * daily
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

    def visit_cost(self, parts: Sequence[Part]) -> float:
        """The visit and the charter that preventive work on these parts would share."""
        return float(self.costs.visit[parts[0]] + self.farm.preventive.charter_cost[parts[0]])

    def _downtime(self, days: Floats) -> tuple[Floats, Floats]:
        """A failure's downtime as whole steps, and the days that those leave out."""
        if self.repair_in is None:
            whole = np.rint(days / self.step)
            return whole, days - whole * self.step
        beyond = self.repair_in - self.sales.steps * self.step
        return np.full(len(days), math.inf), np.full(len(days), max(beyond, 0.0))
