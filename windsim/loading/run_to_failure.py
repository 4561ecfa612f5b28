"""What a farm's upkeep comes to if every part runs to failure, roughly and without simulating.

These are rates for the long run, from mean lives. No job is taken to queue for a crew or a spare.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.engine.plant.services import DATES_IN_A_MONTH
from windsim.engine.world.case import Case
from windsim.health.catalogue import build_wear
from windsim.scenario.logistics import AllYear, Crew, OnDemand, Seasonal
from windsim.scenario.tasks import Service, Task
from windsim.scenario.units import DAY, DAYS_PER_YEAR

# The engine spreads a month's services over its first half.


class Workload(NamedTuple):
    """One task at one site."""

    kind: str
    """`repairs`, `services` or `grid repairs`."""
    site: int
    task: Task
    per_year: float
    days: float
    """From the start of one job to its end, with nights and bad weather."""


def workloads(case: Case) -> list[Workload]:
    fleet = case.fleet(next(iter(case.scenario.policies.values())))
    found: list[Workload] = []
    for index, site in enumerate(case.scenario.sites.values()):
        found += _repairs(case, fleet, index, site.count)
        for service in case.scenario.turbines[site.turbine].services.values():
            days = _days_at_work(case, index, service)
            found.append(Workload("services", index, service, site.count, days))
        for asset in site.grid.values():
            days = _days_at_work(case, index, asset.corrective)
            cycle = build_wear(asset.wear).mean_life + fleet.notice(asset.corrective) + days
            found.append(
                Workload("grid repairs", index, asset.corrective, DAYS_PER_YEAR / cycle, days)
            )
    return found


def yearly_costs(case: Case) -> dict[str, float]:
    """By kind, in the scenario's currency. Lost revenue and monitors are left out."""
    scenario, loads = case.scenario, workloads(case)
    costs = dict.fromkeys(("repairs", "services", "grid repairs"), 0.0)
    for load in loads:
        costs[load.kind] += load.per_year * load.task.cost
    staff = scenario.technicians
    return costs | {
        "visits": sum(
            site.visit_cost * _visits([load for load in loads if load.site == index], site.count)
            for index, site in enumerate(scenario.sites.values())
        ),
        "crews and vessels": sum(
            _hire(crew, [load for load in loads if load.task.crew == name])
            for name, crew in scenario.crews.items()
        ),
        "technicians": staff.count * staff.yearly_cost if staff else 0.0,
        "holding spares": sum(s.stock * s.holding_cost for s in scenario.spares.values()),
    }


def service_dates(service: Service, turbines: int) -> int:
    """On how many days of a year a service falls due at a site."""
    return min(turbines, DATES_IN_A_MONTH * len(set(service.months)))


def _repairs(case: Case, fleet: Fleet, site: int, turbines: int) -> Iterator[Workload]:
    """A turbine runs 1 / (1 + Σ outage / life) of the time, and most parts wear only then."""
    groups = [group for group in fleet.groups if group.site == site]
    days = {g: [_days_at_work(case, site, task) for task in g.repairs] for g in groups}

    def outage(group: Group) -> float:
        each = [fleet.notice(task) + d for task, d in zip(group.repairs, days[group], strict=True)]
        return float(group.wear.mode_chances @ each)

    running = 1 / (1 + sum(outage(g) / g.wear.mean_life for g in groups if _stops(g)))
    for group in groups:
        life = group.wear.mean_life / (running if group.spec.wear.clock == "running" else 1)
        cycle = (
            life if _stops(group) and group.spec.wear.clock == "running" else life + outage(group)
        )
        for task, chance, at_work in zip(
            group.repairs, group.wear.mode_chances.tolist(), days[group], strict=True
        ):
            per_year = turbines * chance * DAYS_PER_YEAR / cycle
            yield Workload("repairs", site, task, per_year, at_work)


def _stops(group: Group) -> bool:
    return not group.spec.output_when_failed


def _days_at_work(case: Case, site: int, task: Task) -> float:
    """Short work fits in a shift, and longer work meets its share of nights."""
    shift = min(case.shift(site, task).length / DAY, 1.0)
    fair = float(case.climates[site].record.allow(case.limits(task)).mean())
    return task.work / fair / (shift if task.work > shift / 2 else 1.0)


def _visits(loads: list[Workload], turbines: int) -> float:
    """A job begins a visit if no other is under way: a chance of exp(−mean jobs under way)."""
    loads = [load for load in loads if load.task.visit]
    dates = sum(
        service_dates(load.task, turbines) if isinstance(load.task, Service) else load.per_year
        for load in loads
    )
    return dates * math.exp(-sum(load.per_year * load.days for load in loads) / DAYS_PER_YEAR)


def _hire(crew: Crew, loads: list[Workload]) -> float:
    charter, whole_year = crew.charter, crew.count * DAYS_PER_YEAR
    if isinstance(charter, AllYear):
        return whole_year * crew.day_rate
    if isinstance(charter, Seasonal):
        months = set(charter.months)
        seasons = sum(month % 12 + 1 not in months for month in months)
        mobilising = crew.count * seasons * charter.mobilisation_cost
        return mobilising + whole_year * len(months) / 12 * crew.day_rate
    busy = min(sum(load.per_year * load.days for load in loads), whole_year)
    if isinstance(charter, OnDemand):
        charters = _charters(charter, crew.count, sum(load.per_year for load in loads))
        days = max(charters * charter.length, busy)
        return charters * charter.mobilisation_cost + days * crew.day_rate
    at_sea = min(sum(load.per_year * load.task.work for load in loads), whole_year)
    return (at_sea if crew.is_vessel else busy) * crew.day_rate


def _charters(charter: OnDemand, vessels: int, jobs: float) -> float:
    """Charters a year. Each also does the jobs that arise while it is mobilised and on hire."""
    engaged = (charter.mobilisation + charter.length) / DAYS_PER_YEAR / vessels
    return jobs / ((charter.after_jobs or 1) + jobs * engaged)
