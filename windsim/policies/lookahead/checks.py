"""Whether to check an alarm: the value of knowing if it is true, against what that costs."""

from collections.abc import Iterator

import numpy as np

from windsim.agent.orders import Inspect, Part
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats
from windsim.policies.lookahead.cost_curves import CostCurves
from windsim.policies.lookahead.horizon import Horizon
from windsim.policies.lookahead.monitoring import PartOutlook
from windsim.policies.lookahead.stocks import Stocks
from windsim.policies.lookahead.visit_planning import Bookings
from windsim.policies.timing import INSTANT, mean_weather_days


def worthwhile_checks(
    farm: FarmView, curves: CostCurves, unchecked: Flags, horizon: Horizon, bookings: Bookings
) -> Iterator[Inspect]:
    """Checks on those of a group's `unchecked` alarms for which one pays.

    With p the chance that the alarm is true, and B(·) the cost of the best course given what is
    known, a check pays if

        its cost  <  B(as things stand) − p B(true, once the check is done) − (1 − p) B(false)
    """
    renewals, group = curves.renewals, curves.renewals.group
    if not (check := group.check) or not len(rows := np.flatnonzero(unchecked)):
        return
    chance, unwarned = curves.failure_chance[rows], curves.outlook.unwarned[rows]
    if_true = chance * (1 - unwarned)
    p = if_true.sum(axis=1)
    outlook = PartOutlook(
        np.vstack((_survival(if_true, p), _survival(chance - if_true, 1 - p))),
        np.repeat([[0.0], [1.0]], len(rows), axis=0),
    )
    stocks = Stocks(farm)
    known = CostCurves(farm, renewals, horizon, outlook, stocks)
    visit = np.minimum(
        bookings.visit_cost(renewals.visits, horizon.days), _usual_visit(curves, horizon)
    )
    cost, wait = renewals.task_costs.planned(horizon.weather, check, np.array([farm.notice(check)]))
    delay = farm.notice(check) + float(wait[0]) + mean_weather_days(farm, group.site, check)
    soonest = max(stocks.earliest(curves.tasks[0]), renewals.notice)
    after = _best(known, visit, horizon.days, soonest + delay).reshape(2, -1)
    value = _best(curves, visit, horizon.days, soonest)[rows] - p * after[0] - (1 - p) * after[1]
    outlay = float(cost[0]) + bookings.cost_of_trip(group.site, check)
    for row in rows[value > outlay].tolist():
        part = Part(group.rows.start + row, group.column)
        yield Inspect(part, reason="knowing whether the alarm is true is worth more than a check")


def _survival(failure_chance: Floats, total: Floats) -> Floats:
    """The survival curves of the parts' shares of a mixture, which has this chance in each."""
    failed = np.cumsum(np.column_stack((np.zeros(len(total)), failure_chance)), axis=1)
    return np.asarray(1 - np.minimum(failed / np.maximum(total, 1e-12)[:, None], 1))


def _usual_visit(curves: CostCurves, horizon: Horizon) -> Floats:
    """A job's share of a visit on each day, with the surcharge if no usual one comes by then."""
    renewals = curves.renewals
    slack = np.maximum(horizon.days - renewals.notice, 0)
    return renewals.visits.cost_per_job + renewals.visits.surcharge_within(slack)


def _best(curves: CostCurves, visit: Floats, days: Floats, soonest: float) -> Floats:
    """Each part's least cost to go, if no work can be ready before the day `soonest`."""
    is_open = np.isfinite(curves.costs[0][0])
    if not is_open.any() or soonest > days[-1] + INSTANT:
        return curves.unplanned
    cost = (curves.costs[0] + visit + curves.renewals.stop_share)[:, is_open]
    at_once = [np.interp(soonest, days[is_open], row) for row in cost]
    later = cost[:, days[is_open] > soonest].min(axis=1, initial=np.inf)
    return np.asarray(np.minimum(np.minimum(at_once, later), curves.unplanned))
