"""A farm's yearly O&M work and cost if every part runs to failure, roughly and without simulating.

These are long-run rates from mean lives, and no job is taken to queue for a crew or a spare. That
will do for their uses: to show a mistyped input, and to warn of a long simulation.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.engine.plant.services import DATES_IN_A_MONTH
from windsim.engine.world.case import Case
from windsim.health.catalogue import build_wear
from windsim.scenario.logistics import AllYear, Crew, OnDemand, Seasonal
from windsim.scenario.periods import within
from windsim.scenario.tasks import Service, Task
from windsim.scenario.units import DAY, DAYS_PER_YEAR


class Workload(NamedTuple):
    """The jobs that one task makes at one site: how many a year, and how long each takes."""

    kind: str
    """`repairs`, `services` or `grid repairs`."""
    site: int
    task: Task
    per_year: float
    """Jobs a year, over the whole site."""
    days: float
    """From the start of one job to its end, with nights and bad weather."""


def workloads(case: Case) -> list[Workload]:
    """Every repair and service. By renewal theory, jobs a day = 1 / (mean life + mean outage)."""
    fleet = case.fleet(next(iter(case.scenario.policies.values())))
    found: list[Workload] = []
    for index, site in enumerate(case.scenario.sites.values()):
        found += _repairs(case, fleet, index, site.count)
        for service in case.scenario.turbines[site.turbine].services.values():
            days = _days_at_work(case, index, service)
            found.append(Workload("services", index, service, site.count * service.per_year, days))
        for _, _, asset in site.assets():
            for service in asset.services.values():
                days = _days_at_work(case, index, service)
                found.append(Workload("services", index, service, service.per_year, days))
            days = _days_at_work(case, index, asset.corrective)
            cycle_days = build_wear(asset.wear).mean_life + fleet.notice(asset.corrective) + days
            found.append(
                Workload("grid repairs", index, asset.corrective, DAYS_PER_YEAR / cycle_days, days)
            )
    return found


def yearly_costs(case: Case) -> dict[str, float]:
    """Cost a year by kind, in the scenario's currency. Lost revenue and monitors are left out."""
    scenario, loads = case.scenario, workloads(case)
    costs = dict.fromkeys(("repairs", "services", "grid repairs"), 0.0)
    for load in loads:
        costs[load.kind] += load.per_year * load.task.cost
    staff = scenario.technicians
    return costs | {
        "visits": sum(
            site.visit_cost
            * _visits_per_year([load for load in loads if load.site == index], site.count)
            for index, site in enumerate(scenario.sites.values())
        ),
        "crews and vessels": sum(
            _yearly_hire_cost(case, crew, [load for load in loads if load.task.crew == name])
            for name, crew in scenario.crews.items()
        ),
        "tows and ports": _yearly_port_cost(case, loads),
        "technicians": staff.count * staff.yearly_cost if staff else 0.0,
        "holding spares": sum(s.stock * s.holding_cost for s in scenario.spares.values()),
        "fixed costs": sum(cost.yearly(case.kilowatts) for cost in scenario.fixed_costs.values()),
    }


def service_dates(service: Service, turbines: int) -> float:
    """On how many days a year a service falls due at a site. Each month's are spread out."""
    dates = 1 if service.first else min(turbines, DATES_IN_A_MONTH * len(set(service.months)))
    return dates * service.per_year


def _yearly_port_cost(case: Case, loads: list[Workload]) -> float:
    tows, total = case.fleet(next(iter(case.scenario.policies.values()))).tows, 0.0
    for name, crew in case.scenario.crews.items():
        if port := crew.port:
            own = (load for load in loads if load.task.crew == name)
            total += sum(o.per_year * (tows[name].cost + o.days * port.berth_fee) for o in own)
            total += port.yearly_fee
    return total


def _repairs(case: Case, fleet: Fleet, site: int, turbines: int) -> Iterator[Workload]:
    """A site's repairs, by component and failure mode.

    With L a part's mean life and D its mean outage (notice and work), both in days, a turbine runs
    for a share A = 1 / (1 + Σ D / L) of the time, summed over the parts that stop it. That is the
    availability of a series system whose parts do not wear while it is down. Failures are then
    apart by a mean of:

        L / A        for a part that wears while running, and stops the turbine
        L / A + D    for one that wears while running, and does not stop it
        L + D        for one that wears by the calendar
    """
    groups = [group for group in fleet.groups if group.site == site]
    days = {g: [_days_at_work(case, site, task) for task in g.repairs] for g in groups}

    def outage_days(group: Group) -> float:
        each = [fleet.notice(task) + d for task, d in zip(group.repairs, days[group], strict=True)]
        return float(group.wear.mode_chances @ each)

    running = 1 / (1 + sum(outage_days(g) / g.wear.mean_life for g in groups if _stops_turbine(g)))
    for group in groups:
        life = group.wear.mean_life / (running if group.spec.wear.clock == "running" else 1)
        cycle_days = (
            life
            if _stops_turbine(group) and group.spec.wear.clock == "running"
            else life + outage_days(group)
        )
        for task, chance, at_work in zip(
            group.repairs, group.wear.mode_chances.tolist(), days[group], strict=True
        ):
            per_year = turbines * chance * DAYS_PER_YEAR / cycle_days
            yield Workload("repairs", site, task, per_year, at_work)


def _stops_turbine(group: Group) -> bool:
    return not group.spec.output_when_failed


def _days_at_work(case: Case, site: int, task: Task) -> float:
    """Calendar days for a job = days of work / workable share of hours / shift's share of a day.

    A rule of thumb: work of up to half a shift is taken to fit in one, and so meets no night.
    """
    shift = min(case.shift(site, task).length / DAY, 1.0)
    workable_share = float(case.climates[site].record.allow(case.limits(task)).mean())
    return task.work / workable_share / (shift if task.work > shift / 2 else 1.0)


def _visits_per_year(loads: list[Workload], turbines: int) -> float:
    """Visits a year = dates with a new job × exp(−mean number of jobs under way).

    A job begins a visit only if no other is under way. The exponential is the chance that an M/G/∞
    queue is empty, and the mean number is Σ jobs a day × days for each (Little's law).
    """
    loads = [load for load in loads if load.task.visit]
    dates = sum(
        service_dates(load.task, turbines) if isinstance(load.task, Service) else load.per_year
        for load in loads
    )
    return dates * math.exp(-sum(load.per_year * load.days for load in loads) / DAYS_PER_YEAR)


def _yearly_hire_cost(case: Case, crew: Crew, loads: list[Workload]) -> float:
    """A crew's cost a year = days paid × day rate + mobilisations × their cost.

    The days paid are the whole year, the season, the charters' length or the days of use, as the
    crew is hired.
    """
    charter, crew_days_a_year = crew.charter, crew.count * DAYS_PER_YEAR
    if isinstance(charter, AllYear):
        return crew_days_a_year * crew.day_rate
    if isinstance(charter, Seasonal):
        year = np.datetime64(case.span.start, "D") + np.arange(365).astype("timedelta64[D]")
        is_hired = within(charter.periods, year)
        mobilising = (
            crew.count * int((is_hired > np.roll(is_hired, 1)).sum()) * charter.mobilisation_cost
        )
        return mobilising + crew_days_a_year * float(is_hired.mean()) * crew.day_rate
    busy_days = min(sum(load.per_year * load.days for load in loads), crew_days_a_year)
    if isinstance(charter, OnDemand):
        charters = _charters_per_year(charter, crew.count, sum(load.per_year for load in loads))
        days = max(charters * charter.length, busy_days)
        return charters * charter.mobilisation_cost + days * crew.day_rate
    days_at_sea = min(sum(load.per_year * load.task.work for load in loads), crew_days_a_year)
    return (days_at_sea if crew.is_vessel else busy_days) * crew.day_rate


def _charters_per_year(charter: OnDemand, vessels: int, jobs: float) -> float:
    """Charters a year = λ / (k + λ · T), for λ `jobs` a year and a call after k jobs.

    T is a charter's mobilisation and length in years, divided by the number of vessels. Each
    charter does the k jobs that called it, and the λ · T that arise meanwhile. That is a renewal
    argument for one vessel, and a rule of thumb for more.
    """
    engaged_years = (charter.mobilisation + charter.length) / DAYS_PER_YEAR / vessels
    return jobs / ((charter.after_jobs or 1) + jobs * engaged_years)
