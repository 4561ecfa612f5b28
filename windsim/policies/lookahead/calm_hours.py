"""Moves a decision's preventive work to the best hours of a real forecast.

The plan itself goes by days or weeks. Here each visit's jobs move together, to the hour at which

    revenue lost + the crew's day rate until the end + the cost of being early or late

is least. So work keeps out of a storm, and stops turbines when they would earn little.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from windsim.agent.orders import Maintain, Order
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.lookahead.cost_curves import CostCurves
from windsim.policies.timing import INSTANT, day_rate, teams
from windsim.scenario.tasks import Level

_REASON = "the forecast makes these the cheapest hours"


class _Job(NamedTuple):
    """A preventive order, by its place in the list, and its part's row in the cost curves."""

    place: int
    task: Level
    curves: CostCurves
    row: int


def in_calm_hours(
    farm: FarmView, orders: list[Order], curves: Sequence[CostCurves], days: Floats, reach: float
) -> list[Order]:
    """A visit is put off by at most `reach` days. One that joins other work keeps its date."""
    visits: dict[tuple[int, float], list[_Job]] = defaultdict(list)
    fixed = {(farm.site[t], farm.ready_day[t, c]) for t, c in np.argwhere(farm.has_order)}
    for place, order in enumerate(orders):
        if (day := getattr(order, "day", None)) is None:
            continue
        visit = int(farm.site[order.part.turbine]), day
        if isinstance(order, Maintain):
            visits[visit].append(_job(place, order, visit[0], curves))
        else:
            fixed.add(visit)
    moved = list(orders)
    for (site, day), jobs in visits.items():
        is_free = not any(s == site and abs(d - day) < INSTANT for s, d in fixed)
        if is_free and (best := _best_hour(farm, site, jobs, days, day - farm.day, reach)) >= 0:
            for order, job in ((orders[job.place], job) for job in jobs):
                assert isinstance(order, Maintain)
                reason = f"{order.reason}; {_REASON}"
                moved[job.place] = replace(order, day=farm.day + best / 24, reason=reason)
    return moved


def _job(place: int, order: Maintain, site: int, curves: Sequence[CostCurves]) -> _Job:
    groups = ((each, each.renewals.group) for each in curves)
    own, group = next(
        (c, g) for c, g in groups if (g.site, g.column) == (site, order.part.component)
    )
    return _Job(place, group.levels[order.level or ""], own, order.part.turbine - group.rows.start)


def _best_hour(
    farm: FarmView, site: int, jobs: list[_Job], days: Floats, planned: float, reach: float
) -> int:
    """Counted from now. It is −1 if the forecast does not reach the day that was `planned`."""
    known = len(farm.coming_hours(site, jobs[0].task).workable)
    if planned * 24 >= known or any(job.task.stop_on_order for job in jobs):
        return -1
    earliest = np.ceil(max(farm.notice(job.task) for job in jobs) * 24 - 1e-6)
    hours = np.arange(min(earliest, np.ceil(planned * 24)), min((planned + reach) * 24, known))
    cost, ahead = np.zeros(len(hours)), defaultdict[str | None, float](float)
    for job in jobs:
        start, stopped = _timing(farm, site, job.task, hours, ahead[job.task.crew])
        ahead[job.task.crew] += job.task.work * 24 / teams(farm, job.task)
        cost += stopped + _cost_of_date(job, days, start / 24)
    return int(hours[cost.argmin()]) if np.isfinite(cost).any() else -1


def _timing(
    farm: FarmView, site: int, task: Level, hours: Floats, ahead: float
) -> tuple[Floats, Floats]:
    """For work that is ready at each hour, behind `ahead` hours of other work: its start and cost.

    The cost is infinite if the work would not end within the forecast.
    """
    workable, revenue = farm.coming_hours(site, task)
    clock, worked = np.arange(len(workable) + 1.0), np.append(0.0, workable.cumsum())
    before = np.interp(hours, clock, worked) + ahead
    after = before + max(task.work * 24, 1e-3)
    start, end = np.interp(before + 1e-6, worked, clock), np.interp(after - 1e-6, worked, clock)
    lost = revenue * (workable if task.stops_turbine == "while_working" else task.stops_turbine)
    earned = np.append(0.0, lost.cumsum())
    cost = np.interp(end, clock, earned) - np.interp(start, clock, earned)
    cost += day_rate(farm, task) * (end - start) / 24
    # Of hours that lead to the same start, the last is best: the order then says when to come.
    return start, np.where(after <= worked[-1], cost + 1e-6 * (start - hours), np.inf)


def _cost_of_date(job: _Job, days: Floats, start: Floats) -> Floats:
    """The part's risk and its life thrown away: its cost curve, less the work's own cost."""
    curve = job.curves.costs[0][job.row] - job.curves.work_cost(job.task)
    is_open = np.isfinite(curve)
    return np.interp(start, days[is_open], curve[is_open]) if is_open.any() else 0 * start
