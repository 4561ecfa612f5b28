"""Whether to check an alarm: the value of knowing if it is true, against what that costs."""

from collections.abc import Iterator

import numpy as np

from windsim.agent.orders import Inspect, Part
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats, Ints
from windsim.policies.lookahead.cost_curves import CostCurves
from windsim.policies.lookahead.horizon import Horizon
from windsim.policies.lookahead.monitoring import PartOutlook
from windsim.policies.lookahead.stocks import Stocks
from windsim.policies.lookahead.visit_planning import Bookings
from windsim.policies.timing import INSTANT, fair_weather_days


def worthwhile_checks(
    farm: FarmView, curves: CostCurves, unchecked: Flags, horizon: Horizon, bookings: Bookings
) -> Iterator[Inspect]:
    """Checks on those of a group's `unchecked` alarms for which one pays.

    With p the chance that the alarm is true, and B(·) the cost of the best course given what is
    known, a check pays if

        its cost  <  B(as things stand) − p B(true, once the check is done) − (1 − p) B(false)
    """
    renewals, group = curves.renewals, curves.renewals.group
    if not (check := group.check) or not unchecked.any():
        return
    notice = farm.notice(check)
    cost, wait = renewals.task_costs.planned(horizon.weather, check, np.array([notice]))
    outlay = float(cost[0]) + bookings.cost_of_trip(group.site, check)
    if_true = curves.failure_chance * (1 - curves.outlook.unwarned)
    # No check can save more than the failure that it may find.
    rows = np.flatnonzero(unchecked & (if_true.sum(axis=1) * renewals.failure_cost > outlay))
    if not len(rows):
        return
    delay = notice + float(wait[0]) + fair_weather_days(farm, check)
    value = _value_of_knowing(farm, curves, rows, horizon, bookings, delay)
    for row in rows[value > outlay].tolist():
        part = Part(group.rows.start + row, group.column)
        yield Inspect(part, reason="knowing whether the alarm is true is worth more than a check")


def _value_of_knowing(
    farm: FarmView,
    curves: CostCurves,
    rows: Ints,
    horizon: Horizon,
    bookings: Bookings,
    delay: float,
) -> Floats:
    """For these rows' alarms, if the answer takes `delay` days."""
    renewals, stocks, days = curves.renewals, Stocks(farm), horizon.days
    chance = curves.failure_chance[rows]
    if_true = chance * (1 - curves.outlook.unwarned[rows])
    p = if_true.sum(axis=1)
    outlook = PartOutlook(
        np.vstack((_survival(if_true, p), _survival(chance - if_true, 1 - p))),
        np.repeat([[0.0], [1.0]], len(rows), axis=0),
    )
    known = curves.given(farm, outlook)
    slack = np.maximum(days - renewals.notice, 0)
    usual = renewals.visits.cost_per_job + renewals.visits.surcharge_within(slack)
    shares = np.minimum(bookings.visit_cost(renewals.visits, days), usual) + renewals.stop_share
    soonest = max(stocks.earliest(curves.tasks[0]), renewals.notice)
    now = _best(curves.costs[0][rows] + shares, curves.unplanned[rows], days, soonest)
    after = _best(known.costs[0] + shares, known.unplanned, days, soonest + delay).reshape(2, -1)
    return np.asarray(now - p * after[0] - (1 - p) * after[1])


def _survival(failure_chance: Floats, total: Floats) -> Floats:
    """The survival curves of the parts' shares of a mixture, which has this chance in each."""
    failed = np.cumsum(np.column_stack((np.zeros(len(total)), failure_chance)), axis=1)
    return np.asarray(1 - np.minimum(failed / np.maximum(total, 1e-12)[:, None], 1))


def _best(planned: Floats, unplanned: Floats, days: Floats, soonest: float) -> Floats:
    """Each part's least cost to go, if no work can be ready before the day `soonest`."""
    is_open = np.isfinite(planned[0])
    if not is_open.any() or soonest > days[-1] + INSTANT:
        return unplanned
    planned, days = planned[:, is_open], days[is_open]
    before, share = divmod(float(np.interp(soonest, days, np.arange(len(days)))), 1)
    ahead = planned[:, int(before) :]
    at_once = ahead[:, 0] * (1 - share) + ahead[:, min(1, ahead.shape[1] - 1)] * share
    later = ahead[:, 1:].min(axis=1, initial=np.inf)
    return np.asarray(np.minimum(np.minimum(at_once, later), unplanned))
