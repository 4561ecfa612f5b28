"""Makes up the number of jobs that a charter waits for, by bringing preventive work forward."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats
from windsim.policies.lookahead.cost_curves import CostCurves
from windsim.policies.lookahead.visit_economics import VisitKind
from windsim.policies.lookahead.visit_planning import BookedJob


class EarlyJob(NamedTuple):
    """Preventive work on a group's part, on a day from now, and what doing it so early costs."""

    extra_cost: float
    curves: CostCurves
    row: int
    day: float


def jobs_to_call_vessel(
    farm: FarmView,
    visits: VisitKind,
    booked: Sequence[BookedJob],
    curves: Sequence[CostCurves],
    days: Floats,
    can_order: Flags,
    daily_loss: Floats,
) -> list[EarlyJob]:
    """The cheapest jobs that would meet `after_jobs`, if they cost less than waiting for others.

    With k jobs lacking, of which λ arise a day, those `booked` would wait k / λ days. A failed
    turbine loses its revenue in that time, and planned work climbs its cost curve.
    """
    if not (visits.vessel and visits.charter and booked and visits.jobs_per_day):
        return []
    vessel, lacking = farm.crews[visits.vessel], (visits.charter.after_jobs or 0) - len(booked)
    if lacking <= 0 or vessel.on_hire or vessel.mobilising:
        return []
    day = max(visits.charter.mobilisation, *(job.day for job in booked))
    early = [job for each in curves for job in _early_jobs(each, days, day, can_order, lacking)]
    chosen = sorted(early, key=lambda job: job.extra_cost)[:lacking]
    wait = lacking / visits.jobs_per_day
    loss = sum(_cost_of_waiting(job, curves, days, (day, day + wait), daily_loss) for job in booked)
    return chosen if len(chosen) == lacking and sum(j.extra_cost for j in chosen) < loss else []


def _early_jobs(
    curves: CostCurves, days: Floats, day: float, can_order: Flags, most: int
) -> list[EarlyJob]:
    renewals, cost = curves.renewals, curves.costs[0] + curves.renewals.stop_share
    is_open = np.isfinite(cost[0]) & (days >= day - 1e-6)
    if not is_open.any():
        return []
    first, group = int(is_open.argmax()), renewals.group
    otherwise = np.minimum(cost.min(axis=1) + renewals.visits.cost_per_job, curves.unplanned)
    extra = np.where(can_order[group.rows, group.column], cost[:, first] - otherwise, np.inf)
    rows = np.argsort(extra, kind="stable")[:most].tolist()
    return [EarlyJob(float(extra[row]), curves, row, float(days[first])) for row in rows]


def _cost_of_waiting(
    job: BookedJob,
    curves: Sequence[CostCurves],
    days: Floats,
    wait: tuple[float, float],
    daily_loss: Floats,
) -> float:
    group, (begins, ends) = job.group, wait
    if job.is_repair:
        lost = daily_loss[group.site] * (1 - group.spec.output_when_failed)
        return float(lost * (min(ends, days[-1]) - begins))
    for each in (each for each in curves if each.renewals.group is group):
        cost = each.costs[0][job.turbine - group.rows.start]
        if (is_open := np.isfinite(cost)).any():
            return float(np.diff(np.interp(wait, days[is_open], cost[is_open]))[0])
    return 0.0
