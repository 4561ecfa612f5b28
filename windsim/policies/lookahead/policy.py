"""The `lookahead` policy and its yardstick: what they work out once, and when they decide."""

import math
from collections.abc import Iterable, Sequence
from datetime import timedelta

import numpy as np

from windsim.agent.group import Group
from windsim.agent.orders import Inspect, Order
from windsim.agent.policy import Policy, Untimed, Yardstick
from windsim.agent.view import FarmView
from windsim.arrays import Flags
from windsim.policies.lookahead.cost_curves import CostCurves
from windsim.policies.lookahead.decision import PlanningPass
from windsim.policies.lookahead.horizon import Horizon, candidate_days
from windsim.policies.lookahead.monitoring import PooledPrognosis, is_preventable, warning_days
from windsim.policies.lookahead.renewal_costs import FinalStretch, RenewalCosts
from windsim.policies.lookahead.task_costs import TaskCosts, YearOutlook
from windsim.policies.lookahead.visit_economics import VisitEconomics
from windsim.policies.lookahead.visit_planning import Bookings
from windsim.policies.timing import INSTANT, NEW_YEAR, groups_by_name, in_name_order
from windsim.scenario.fields import Interval, Switch
from windsim.scenario.units import DAYS_PER_YEAR

# The run's end is taken to sway decisions for this many of the longest mean life before it, and
# never for more than this many years.
_LIVES_TO_END, _YEARS_TO_END = 5, 200
# The horizon is this many of the longest mean life, so that few parts outlast it.
_LIVES_IN_HORIZON = 2.5
_STEPS_IN_A_LIFE, _STEPS_IN_A_WARNING, _LONGEST_STEP_DAYS = 60, 6, 21


class Lookahead(Policy):
    """Compare maintaining each part now and later, share visits, and order what cannot wait.

    This is a rolling-horizon policy. It decides at every step, after an inspection, and after the
    failure of a part whose repairs it holds back to share a visit.
    """

    class Params(Untimed):
        step: Interval | None = None
        """The time between decisions. Default: about 1/60 of the shortest life, 1 to 21 days."""
        to_the_end: Switch = True
        """False plans as if the farm went on after the run, and so does not run the fleet down."""

    params: Params

    def start(self, farm: FarmView) -> None:
        self._economics = economics = VisitEconomics(farm)
        groups = groups_by_name(farm)
        preventable = [group for group in groups if is_preventable(group)]
        self._step_days = step = float(self.params.step or _default_step(preventable, economics))
        normal = YearOutlook(farm, step, economics.least_daily_revenue, NEW_YEAR)
        costs = {group: TaskCosts(farm, economics, group, normal) for group in farm.groups}
        self._held_repairs = {g: costs[g] for g in groups if self._repairs_may_wait(g)}
        life = max([DAYS_PER_YEAR, *(group.wear.mean_life for group in preventable)])
        span = min(_LIVES_TO_END * life, _YEARS_TO_END * DAYS_PER_YEAR)
        # The end is put off by whole years, so that it stays in the same season.
        self._extra_years = 0 if self.params.to_the_end else math.ceil(2 * span / DAYS_PER_YEAR)
        left = self._days_left(farm)
        stretch = FinalStretch(farm.date + timedelta(days=left), min(left, span))
        self._renewals = [
            RenewalCosts(farm, economics, group, costs[group], step, stretch)
            for group in preventable
        ]
        horizon_days = min(_LIVES_IN_HORIZON * life, span / 2)
        self._candidate_days = candidate_days(self._lead_times(farm), step, horizon_days)
        inspects = any(group.inspection for group in preventable)
        self.wakes_on = ("failure",) * bool(self._held_repairs) + ("inspected",) * inspects
        self._next_day = farm.day
        self._inspecting, self._failed = np.zeros((2, *farm.age.shape), dtype=np.bool_)
        self._inspect_from = np.full(farm.age.shape, -math.inf)

    def holds_repairs(self, farm: FarmView) -> Flags:
        held = np.zeros(farm.age.shape, dtype=np.bool_)
        for group in self._held_repairs:
            held[group.rows, group.column] = True
        return held

    def next_decision(self, farm: FarmView) -> float:
        return self._next_day if self._renewals or self._held_repairs else math.inf

    def decide(self, farm: FarmView) -> Iterable[Order]:
        inspected = self._sites_just_inspected(farm)
        has_new_failure = (farm.failed & ~self._failed & ~farm.has_order).any()
        self._failed = farm.failed
        if not (has_new_failure or inspected.any() or farm.day > self._next_day - INSTANT):
            return []
        economics, step = self._economics, self._step_days
        bookings = Bookings(farm, inspected)
        weather = YearOutlook(farm, step, economics.least_daily_revenue)
        days = np.append(self._candidate_days, bookings.days)
        horizon = Horizon.within_run(days, self._days_left(farm), weather)
        prognosis = PooledPrognosis(farm, horizon.days)
        curves = [CostCurves(farm, renewals, horizon, prognosis) for renewals in self._renewals]
        decision = PlanningPass(farm, economics, bookings, horizon, step, self._inspect_from)
        orders = in_name_order(farm, decision.orders(curves, self._held_repairs))
        for order in orders:
            self._inspecting[order.part] |= isinstance(order, Inspect)
        self._next_day = farm.day + decision.days_to_next
        return orders

    def _repairs_may_wait(self, group: Group) -> bool:
        """Rule of thumb: waiting to share a visit pays only if it costs over a day's revenue."""
        dearest = max(self._economics.visits_for(group.site, task).cost for task in group.repairs)
        daily_loss = self._economics.daily_loss[group.site]
        return bool(dearest > daily_loss and group.wear.mean_life < math.inf)

    def _lead_times(self, farm: FarmView) -> set[float]:
        """The lead time and the notice of every task that the policy may order."""
        tasks = [task for group in self._held_repairs for task in group.repairs]
        for renewals in self._renewals:
            tasks += filter(None, (*renewals.levels.values(), renewals.group.inspection))
        return {float(days) for task in tasks for days in (task.lead_time, farm.notice(task))}

    def _days_left(self, farm: FarmView) -> float:
        return farm.days_left + self._extra_years * DAYS_PER_YEAR

    def _sites_just_inspected(self, farm: FarmView) -> Flags:
        """The sites whose last due inspection has just been done, so that the visit is still open.

        It also bars each inspected part from another inspection for half a step.
        """
        sites = np.zeros(len(farm.sites), dtype=np.bool_)
        if self._inspecting.any():
            done = self._inspecting & ~farm.has_order & ~farm.failed
            self._inspect_from[done] = farm.day + self._step_days / 2
            self._inspecting &= farm.has_order & ~farm.failed
            due = self._inspecting & (farm.ready_day < farm.day + INSTANT)
            sites[farm.site[done.any(axis=1)]] = True
            sites[farm.site[due.any(axis=1)]] = False
        return sites


class Clairvoyant(Lookahead, Yardstick):
    """A yardstick, not a policy: it plans with the true failure times and the true weather."""


def _default_step(groups: Sequence[Group], economics: VisitEconomics) -> float:
    """Whole days between decisions. Rule of thumb: short beside every life and every warning.

    It is the least of a 60th of each mean life, a sixth of each alarm's warning, and 21 days.
    Where visits are too cheap to wait for, timing is all there is to win, so it is a 120th of a
    life.
    """
    by_life = []
    for group in groups:
        step, task = group.wear.mean_life / _STEPS_IN_A_LIFE, group.preventive
        is_cheap = task and economics.visits_for(group.site, task).interval_days < step
        by_life.append(step / 2 if is_cheap else step)
    by_warning = [days / _STEPS_IN_A_WARNING for group in groups if (days := warning_days(group))]
    return max(round(min([*by_life, *by_warning, _LONGEST_STEP_DAYS])), 1)
