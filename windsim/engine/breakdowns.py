"""A finished run's money, and its results year by year and component by component."""

from collections import defaultdict
from typing import Any

import numpy as np

from windsim.arrays import Floats
from windsim.engine.core.accounts import TaskAccount
from windsim.engine.core.jobs import WorkKind
from windsim.engine.core.ledger import TASK_NAMES
from windsim.engine.farm import Farm
from windsim.market.inflation import YEAR
from windsim.market.output import Output, delivered
from windsim.scenario.units import DAY, DAYS_PER_YEAR, HOUR

SHARED = "(shared)"
"""The component of the costs that belong to none: visits, stops, vessels, staff and the like."""
_JOBS = dict(
    zip(WorkKind, ("corrective_jobs", "preventive_jobs", "services", "inspections"), strict=True)
)
_TINY = 1e-9


def money(farm: Farm, outputs: list[Output]) -> dict[str, float]:
    case, tariff = farm.world.case, farm.world.tariff
    whole, years = case.years.edges[[0, -1]], _inflated_years(farm)
    standing = standing_costs(farm)
    costs = {kind: own + standing.get(kind, 0) * years for kind, own in farm.ledger.costs.items()}
    revenue = float(tariff.cash(outputs, whole)[0])
    return {
        "net_profit": revenue - sum(costs.values()),
        "revenue": revenue,
        "lost_revenue": float(tariff.cash([o.never_down() for o in outputs], whole)[0]) - revenue,
        "om_cost": sum(costs.values()),
        **{f"cost_{kind}": cost for kind, cost in costs.items()},
        **_present_values(farm, outputs),
    }


def by_capacity(farm: Farm, outputs: list[Output], om_cost: float) -> dict[str, float]:
    case = farm.world.case
    whole = case.years.edges[[0, -1]]
    rated = max(case.kilowatts, _TINY) * float(np.diff(whole)[0])
    possible = delivered([output.never_down() for output in outputs], whole)
    return {
        "opex_per_kw_year": om_cost / rated * YEAR,
        "capacity_factor": float(delivered(outputs, whole)[0]) * 1000 / rated * HOUR,
        "gross_capacity_factor": float(possible[0]) * 1000 / rated * HOUR,
    }


def yearly(farm: Farm, outputs: list[Output]) -> dict[str, list[float]]:
    """The main metrics in each year of the run."""
    case, tariff = farm.world.case, farm.world.tariff
    years, never_down = case.years, [output.never_down() for output in outputs]
    edges, lengths = years.edges, years.lengths
    downtime, *counts = np.diff(farm.year_ends, axis=0, prepend=0).T
    cost = (
        farm.ledger.yearly_costs + sum(standing_costs(farm).values()) * lengths * years.cost_index
    )
    revenue, energy = tariff.cash(outputs, edges), delivered(outputs, edges)
    possible, kilowatt_years = delivered(never_down, edges), max(case.kilowatts, _TINY) * lengths
    columns: dict[str, Floats] = {
        "days": lengths * DAYS_PER_YEAR,
        "net_profit": revenue - cost,
        "revenue": revenue,
        "lost_revenue": tariff.cash(never_down, edges) - revenue,
        "om_cost": cost,
        "opex_per_kw_year": cost / kilowatt_years,
        "energy_mwh": energy,
        "capacity_factor": energy * 1000 / kilowatt_years / (YEAR / HOUR),
        "time_availability": 1 - downtime / (farm.fleet.shape[0] * np.diff(edges)),
        "energy_availability": np.divide(
            energy, possible, np.ones(len(energy)), where=possible > 0
        ).clip(0, 1),
        "downtime_days": downtime / DAY,
        **dict(zip(("failures", "corrective_jobs", "preventive_jobs"), counts, strict=True)),
    }
    return {name: values.tolist() for name, values in columns.items()}


def components(farm: Farm, om_cost: float) -> list[dict[str, Any]]:
    """A row for each component, service and grid asset at each site, and one for what is shared."""
    by_component: dict[tuple[int, str], dict[WorkKind, TaskAccount]] = defaultdict(dict)
    for (site, name, kind), account in farm.ledger.accounts.items():
        by_component[site, name][kind] = account
    years = _inflated_years(farm)
    fees = {(g.site, g.name): len(g.parts) * g.monitor.yearly_cost for g in farm.fleet.groups}
    rows: list[dict[str, Any]] = [
        {"site": farm.fleet.sites[site], "component": name}
        | _row(own, fees.get((site, name), 0) * years)
        for (site, name), own in sorted(by_component.items(), key=lambda item: item[0][0])
    ]
    rest = om_cost - sum(row["cost"] for row in rows)
    shared = _row({}, 0.0) | {"cost": rest if rest > _TINY * om_cost else 0.0}
    return [*rows, {"site": "", "component": SHARED} | shared]


def _row(accounts: dict[WorkKind, TaskAccount], monitoring: float) -> dict[str, Any]:
    each = {kind: accounts.get(kind) or TaskAccount() for kind in WorkKind}
    repairs, services = each[WorkKind.CORRECTIVE], each[WorkKind.SERVICE]
    costs = {f"cost_{TASK_NAMES[kind]}": own.cost for kind, own in each.items()}
    costs |= {"cost_crews": sum(a.crew_cost for a in each.values()), "cost_monitoring": monitoring}
    downtime = {f"downtime_{TASK_NAMES[k]}_days": own.downtime / DAY for k, own in each.items()}
    return {
        "failures": repairs.failures,
        **{_JOBS[kind]: own.jobs for kind, own in each.items()},
        "cost": sum(costs.values()),
        **costs,
        "downtime_days": sum(downtime.values()),
        **downtime,
        "repairs_finished": repairs.finished,
        "repair_days": repairs.time_to_repair / DAY,
        "services_due": services.finished,
        "services_on_time": services.on_time,
    }


def standing_costs(farm: Farm) -> dict[str, float]:
    """The costs of a year that do not depend on what happens in it, before inflation."""
    case = farm.world.case
    staff, fixed = case.scenario.technicians, case.scenario.fixed_costs.values()
    return {
        "technicians": staff.count * staff.yearly_cost if staff else 0.0,
        "monitoring": sum(len(g.parts) * g.monitor.yearly_cost for g in farm.fleet.groups),
        "fixed": sum((cost.yearly(case.kilowatts) for cost in fixed), 0.0),
        "ports": sum(crew.port.yearly_fee for crew in case.scenario.crews.values() if crew.port),
    }


def _inflated_years(farm: Farm) -> float:
    years = farm.world.case.years
    return float(np.diff(years.edges) @ years.cost_index) / DAY / DAYS_PER_YEAR


def _present_values(farm: Farm, outputs: list[Output]) -> dict[str, float]:
    """NPV = PV(revenue − O&M cost) − capex, and LCOE = (capex + PV(O&M cost)) / PV(energy).

    Each day's revenue and energy are taken to be spread evenly over it.
    """
    case = farm.world.case
    if case.scenario.market.discount_rate is None:
        return {}
    years, days = (
        case.years,
        np.append(np.arange(case.span.warm_up, case.span.end, DAY), case.span.end),
    )
    by_year = years.lengths * years.cost_index * case.discount.over(years.edges)
    cost = farm.ledger.present_cost + sum(standing_costs(farm).values()) * float(by_year.sum())
    cost += case.scenario.capex.of(case.kilowatts) if case.scenario.capex else 0.0
    factors = case.discount.over(days)
    values = {"npv": float(farm.world.tariff.cash(outputs, days) @ factors) - cost}
    if case.scenario.capex:
        values["lcoe"] = cost / max(float(delivered(outputs, days) @ factors), _TINY)
    return values
