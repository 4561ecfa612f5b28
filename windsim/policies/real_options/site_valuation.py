"""Puts a site's alarmed parts, its market and its coming wind into the valuation's terms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from windsim.agent.orders import Part
from windsim.agent.outlook import WindPaths
from windsim.agent.view import FarmView
from windsim.arrays import Floats, Ints
from windsim.policies.timing import by_part, crew_costs, mean_weather_days, visit_cost
from windsim.solvers.options import OptionValues, value_options
from windsim.solvers.options.equations import AlarmedTurbines
from windsim.solvers.options.valuation import (
    committed_values,
    contract_revenue,
    joint_committed_value,
)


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


class _Terms(NamedTuple):
    """The arguments to `value_options` that depend on which parts are valued."""

    preventive_cost: Floats
    corrective_cost: Floats
    corrective_downtime: Floats
    other_turbines: int
    others_down: int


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
        """The values of maintaining these parts together at each of `steps`."""
        terms = self._terms(parts)
        return value_options(
            self.wind.energy,
            self._wear(parts[0]),
            life,
            price=self.sales.price,
            opportunities=steps,
            keep_paths=keep,
            **terms._asdict(),
            **self.sales.contract,
        )

    def committed_together(self, parts: Sequence[Part], life: Floats, steps: Ints) -> Floats:
        """The `committed` of `value`, without the work for the rest."""
        turbines = self._turbines(parts)
        return joint_committed_value(turbines, self.wind.energy, self._wear(parts[0]), life, steps)

    def committed_alone(self, like: Part, lives: Floats, steps: Ints) -> Floats:
        """(parts, steps): the committed value of each of some parts like this one, by itself."""
        turbine = self._turbines([like])
        return committed_values(turbine, self.wind.energy, self._wear(like), lives, steps)

    def _turbines(self, parts: Sequence[Part]) -> AlarmedTurbines:
        terms = self._terms(parts)
        return AlarmedTurbines(
            contract_revenue(self.sales.price, **self.sales.contract),
            len(parts) + terms.other_turbines - terms.others_down,
            float(terms.preventive_cost.sum()),
            float(terms.corrective_cost.sum()),
            0,
            np.minimum(terms.corrective_downtime, self.wind.energy.shape[1]).astype(np.int64),
        )

    @cached_property
    def _daily_revenue(self) -> float:
        return self.sales.marginal_price * float(self.wind.energy.mean()) / self.step

    def _wear(self, part: Part) -> Floats:
        by_usage = self.wind.wear.get(self.farm.components[part.component])
        return np.full(self.wind.energy.shape, self.step) if by_usage is None else by_usage

    def _terms(self, parts: Sequence[Part]) -> _Terms:
        """Downtime is in whole steps within the horizon, and the rest at the mean daily revenue."""
        costs, chosen, daily = self.costs, tuple(np.array(parts).T), self._daily_revenue
        whole, odd_days = self._downtime(costs.failed_days[chosen])
        planned = self.visit_cost(parts) / len(parts) + costs.planned_days[chosen] * daily
        others = max(self.sales.running - len(parts), 0)
        down = int(self.farm.failed.any(axis=1).sum()) if self.repair_in is not None else 0
        return _Terms(
            np.maximum(costs.preventive[chosen] + planned, 0),
            np.maximum(costs.corrective[chosen] + odd_days * daily, 0),
            whole,
            others,
            min(down, others),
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
