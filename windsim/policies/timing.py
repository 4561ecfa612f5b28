"""What the policies share: estimates of a task's days and crew costs, and a fixed order of work."""

import math
from collections.abc import Callable, Iterable
from datetime import datetime

import numpy as np

from windsim.agent.group import Group
from windsim.agent.orders import Order
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.scenario.fields import shift_seconds
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAY, DAYS_PER_YEAR

# The engine's clock counts whole seconds, so two days within an instant are the same moment.
SECOND = 1 / DAY
INSTANT = SECOND / 2
# Normals are the same in every year, so any first of January will do to read them from.
NEW_YEAR = datetime(2001, 1, 1)


def fair_weather_days(farm: FarmView, task: Task) -> float:
    """The days from a task's start to its end, nights included, if no weather holds it up.

    That is its work × 24 hours / the hours of its crew's shift, and any tow there and back.
    """
    shift = farm.crews[task.crew].terms.shift if task.crew else None
    return task.work * (DAY / shift_seconds(shift)[1] if shift else 1.0) + farm.tow(task).days


def mean_weather_days(farm: FarmView, site: int, task: Task) -> float:
    """The days from a task's start to its end in a normal year's average weather.

    That is `fair_weather_days` / (1 − the share of working hours that weather blocks).
    """
    year = farm.forecast(1, DAYS_PER_YEAR, normals_from=farm.date)
    return fair_weather_days(farm, task) / (1 - float(year.blocked_chance(site, task)[0]))


def day_rate(farm: FarmView, task: Task) -> float:
    """What one more day of the task's crew costs. A chartered vessel is paid for anyway."""
    terms = farm.crews[task.crew].terms if task.crew else None
    if terms and terms.port:
        return terms.day_rate + terms.port.berth_fee
    return terms.day_rate if terms and not terms.charter else 0.0


def teams(farm: FarmView, task: Task) -> float:
    """How many such tasks can be under way at once: the crews × the teams that each seats."""
    if not task.crew:
        return math.inf
    terms = farm.crews[task.crew].terms
    if terms.port:
        return min(terms.count, terms.port.berths)
    return max(terms.count * (terms.seats // max(task.technicians, 1) if terms.seats else 1), 1)


def by_part(farm: FarmView, value: Callable[[int, Task], float]) -> tuple[Floats, Floats]:
    """`value(site, task)` for each part's preventive task, and its mean over the repairs."""
    preventive, corrective = np.zeros(farm.age.shape), np.zeros(farm.age.shape)
    for group in farm.groups:
        parts = group.rows, group.column
        preventive[parts] = value(group.site, group.preventive) if group.preventive else 0.0
        corrective[parts] = group.wear.mode_chances @ [value(group.site, t) for t in group.repairs]
    return preventive, corrective


def crew_costs(farm: FarmView) -> tuple[Floats, Floats]:
    """What each part's crew and tugs are paid for its preventive task, and for its mean repair."""

    def paid(site: int, task: Task) -> float:
        return mean_weather_days(farm, site, task) * day_rate(farm, task) + farm.tow(task).cost

    return by_part(farm, paid)


def visit_cost(farm: FarmView, site: int, task: Task) -> float:
    """What the task would pay for a visit of its own."""
    return float(farm.visit_cost[site]) * task.visit


def deployment_cost(farm: FarmView) -> Floats:
    """For each site, what grouping saves: a visit, and the dearest charter that its work needs."""
    charters = farm.preventive.charter_cost.max(axis=1)
    cost = np.zeros(len(farm.sites))
    np.maximum.at(cost, farm.site, charters)
    visits = np.zeros(len(farm.sites))
    for group in farm.groups:
        for task in group.spec.tasks().values() if group.preventive else ():
            visits[group.site] = max(visits[group.site], visit_cost(farm, group.site, task))
    return visits + cost


def in_name_order(farm: FarmView, orders: Iterable[Order]) -> list[Order]:
    """The orders by site, turbine and component name.

    Crews take like orders as they were given, and the order of a scenario's keys must not set that.
    """

    def names(order: Order) -> tuple[str, int, str]:
        turbine, component = order.part
        return sites[farm.site[turbine]], turbine, components[component]

    sites, components = farm.sites, farm.components
    return sorted(orders, key=names)


def groups_by_name(farm: FarmView) -> list[Group]:
    """The groups by site and name, so that the order of a scenario's keys cannot sway a plan."""
    return sorted(farm.groups, key=lambda group: (farm.sites[group.site], group.name))


def usual_period(farm: FarmView) -> float:
    """A step in which to plan: 1% of the shortest mean life, in whole days from 1 to 28.

    It is a rule of thumb: rounding a replacement to such a step wastes at most about 1% of a life.
    """
    shortest = farm.mean_life[farm.maintainable].min(initial=math.inf)
    return float(max(round(min(shortest / 100, 28)), 1))
