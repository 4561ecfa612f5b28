"""The `lookahead` policy and its yardstick: what they work out once, and when they decide."""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

import numpy as np

from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.agent.orders import Inspect, Maintain, Order, Part
from windsim.agent.policy import Policy, Untimed, Yardstick
from windsim.agent.view import FarmView, believing, fleet_with, has_hourly_forecast
from windsim.arrays import Flags
from windsim.health.markov import Markov
from windsim.policies.lookahead.calm_hours import in_calm_hours
from windsim.policies.lookahead.cost_curves import CostCurves
from windsim.policies.lookahead.decision import PlanningPass
from windsim.policies.lookahead.horizon import Horizon, candidate_days
from windsim.policies.lookahead.learning import Learner, OrderedWork
from windsim.policies.lookahead.monitoring import (
    PooledPrognosis,
    alarms_of,
    is_preventable,
    warning_days,
)
from windsim.policies.lookahead.renewal_costs import FinalStretch, RenewalCosts
from windsim.policies.lookahead.stocks import Stocks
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
# However many alarms come, they call for no more than this many plans in one warning's time.
_PLANS_IN_A_WARNING = 12
# With a real forecast, work may be put off by this many days to find calm hours.
_FORECAST_REACH = 7.0
# With these monitors all news is an event, so up to this many steps may pass without a decision.
_NEWS_BY_EVENT, _MOST_STEPS_IDLE = ("none", "alarm"), 8


class Lookahead(Policy):
    """Compare maintaining each part now and later, share visits, and order what cannot wait.

    This is a rolling-horizon policy. It decides at every step, at an alarm, after an inspection,
    and after a failure whose repair could share a visit.
    """

    class Params(Untimed):
        step: Interval | None = None
        """The time between decisions. Default: about 1/60 of the shortest life, 1 to 21 days."""
        to_the_end: Switch = True
        """False plans as if the farm went on after the run, and so does not run the fleet down."""
        learns: Switch = True
        """False keeps to the stated lives and `detects`, whatever the farm's own record shows."""

    params: Params

    def start(self, farm: FarmView) -> None:
        economics, groups = VisitEconomics(farm), groups_by_name(farm)
        preventable = [group for group in groups if is_preventable(group)]
        self._step_days = float(self.params.step or _default_step(preventable, economics))
        self._planned = [farm.groups.index(group) for group in preventable]
        self._held = [farm.groups.index(g) for g in groups if _repairs_may_wait(g, economics)]
        self._prepare(farm, economics)
        self._calls_for_plan = self.holds_repairs(farm) | self._brings_visit(farm)
        has_alarms = any(map(alarms_of, preventable))
        inspects = any(group.inspection or group.check for group in preventable)
        events = {"alarm": has_alarms, "failure": self._calls_for_plan.any(), "inspected": inspects}
        self.wakes_on = [event for event, matters in events.items() if matters]
        self.wakes_for = self._calls_for_plan | farm.maintainable
        warnings = [days for group in preventable if (days := warning_days(group))]
        self._least_gap = min(warnings, default=0.0) / _PLANS_IN_A_WARNING
        is_quiet = all(group.monitor.model in _NEWS_BY_EVENT for group in preventable)
        self._most_steps = _MOST_STEPS_IDLE if is_quiet and not farm.contract else 1
        is_learning = self.params.learns and not isinstance(self, Yardstick)
        self._learner = Learner(farm, preventable) if is_learning else None
        self._learnt: Fleet | None = None
        self._next_day = self._last_plan = farm.day
        self._inspecting, self._failed, self._alarmed = np.zeros((3, *farm.age.shape), np.bool_)
        self._work = OrderedWork(*np.zeros((2, *farm.age.shape), dtype=np.bool_))
        self._is_checked, self._inspection_visits = np.zeros((2, *farm.age.shape), dtype=np.bool_)
        for group in preventable:
            look, parts = group.inspection or group.check, (group.rows, group.column)
            self._is_checked[parts], self._inspection_visits[parts] = (
                bool(group.check),
                bool(look and look.visit),
            )
        self._inspect_from = np.full(farm.age.shape, -math.inf)

    def holds_repairs(self, farm: FarmView) -> Flags:
        held = np.zeros(farm.age.shape, dtype=np.bool_)
        for group in self._held_repairs:
            held[group.rows, group.column] = True
        return held

    def next_decision(self, farm: FarmView) -> float:
        return self._next_day if self._renewals or self._held_repairs else math.inf

    def decide(self, farm: FarmView) -> Iterable[Order]:
        has_findings, inspected = self._just_inspected(farm)
        failures, self._failed = farm.failed & ~self._failed & self._calls_for_plan, farm.failed
        if self._has_new_alarm(farm):
            self._next_day = min(self._next_day, self._last_plan + self._least_gap)
        if not (failures.any() or has_findings or farm.day > self._next_day - INSTANT):
            return []
        if self._learner and (groups := self._learner.review(farm.day)):
            self._learnt = fleet_with(farm, groups)
            told = believing(farm, self._learnt)
            self._prepare(told, VisitEconomics(told))
        orders = self._plan(believing(farm, self._learnt) if self._learnt else farm, inspected)
        self._note(farm, orders)
        return orders

    def records(self) -> Mapping[str, Any]:
        """By component, what it has come to believe where that is not what it was told."""
        if not (learner := self._learner):
            return {}
        lives = {name: round(math.exp(log), 2) for name, log in learner.log_factors.items() if log}
        learnt = {"life_factors": lives, "detects": learner.detects}
        return {"learnt": learnt} if lives or learner.detects else {}

    def _prepare(self, farm: FarmView, economics: VisitEconomics) -> None:
        """Works out all that holds until the models of the parts change."""
        self._economics, step = economics, self._step_days
        preventable = [farm.groups[index] for index in self._planned]
        normal = YearOutlook(farm, step, economics.least_daily_revenue, NEW_YEAR)
        costs = {group: TaskCosts(farm, economics, group, normal) for group in farm.groups}
        self._held_repairs = {farm.groups[n]: costs[farm.groups[n]] for n in self._held}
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

    def _plan(self, farm: FarmView, inspected: Flags) -> list[Order]:
        economics, step = self._economics, self._step_days
        bookings, stocks = Bookings(farm, inspected, self._inspecting), Stocks(farm)
        weather = YearOutlook(farm, step, economics.least_daily_revenue)
        days = np.append(self._candidate_days, bookings.days)
        horizon = Horizon.within_run(days, self._days_left(farm), weather)
        prognosis = PooledPrognosis(farm, horizon.days)
        curves = [
            CostCurves(farm, renewals, horizon, prognosis.outlook(renewals.group), stocks)
            for renewals in self._renewals
        ]
        if self._learner:
            self._learner.observe(farm, horizon.days, curves, self._work)
        decision = PlanningPass(
            farm, economics, bookings, stocks, horizon, step, self._inspect_from
        )
        orders = in_name_order(farm, decision.orders(curves, self._held_repairs))
        if has_hourly_forecast(farm):
            orders = in_calm_hours(farm, orders, curves, horizon.days, max(step, _FORECAST_REACH))
        # Where all news comes as an event, there is no need to look again until work is near.
        idle = min(decision.least_slack / 2, self._most_steps * step) // step * step
        self._last_plan, self._next_day = farm.day, farm.day + max(decision.days_to_next, idle)
        return orders

    def _has_new_alarm(self, farm: FarmView) -> bool:
        if "alarm" not in self.wakes_on:
            return False
        alarmed = np.isfinite(farm.alarms().days) & farm.maintainable
        new, self._alarmed = alarmed & ~self._alarmed, alarmed
        return bool(new.any())

    def _note(self, farm: FarmView, orders: Iterable[Order]) -> None:
        self._work.is_preventive[~farm.has_order] = self._work.is_partial[~farm.has_order] = False
        for order in orders:
            self._inspecting[order.part] |= isinstance(order, Inspect)
            if isinstance(order, Maintain):
                group = next(g for g in farm.groups if _holds(g, order.part))
                self._work.is_preventive[order.part] = True
                state = group.spec.state_after(group.levels[order.level or ""])
                self._work.is_partial[order.part] = state > 0

    def _brings_visit(self, farm: FarmView) -> Flags:
        """The parts whose repair brings a visit that planned work could join, if ordered at once.

        Failures that come at almost every step are left out, since regular decisions meet those.
        """
        flags = np.zeros(farm.age.shape, dtype=np.bool_)
        for group in farm.groups:
            joining = [r for r in self._renewals if r.group.site == group.site and r.visits.cost]
            if len(group.parts) * self._step_days < group.wear.mean_life / 2:
                flags[group.rows, group.column] = any(
                    0 <= farm.notice(task) - renewals.notice < self._step_days * _MOST_STEPS_IDLE
                    for renewals in joining
                    for task in group.repairs
                    if self._economics.visits_for(group.site, task).cost
                )
        return flags

    def _lead_times(self, farm: FarmView) -> set[float]:
        """The lead time and the notice of every task that the policy may order."""
        tasks = [task for group in self._held_repairs for task in group.repairs]
        for renewals in self._renewals:
            tasks += filter(None, (*renewals.levels.values(), renewals.group.inspection))
        spares = [farm.spare_terms[task.spare].lead_time for task in tasks if task.spare]
        own = (days for task in tasks for days in (task.lead_time, farm.notice(task)))
        return set(map(float, (*own, *spares)))

    def _days_left(self, farm: FarmView) -> float:
        return farm.days_left + self._extra_years * DAYS_PER_YEAR

    def _just_inspected(self, farm: FarmView) -> tuple[bool, Flags]:
        """Whether there are findings to act on, and the sites whose visit is still open for that.

        Findings wait for the site's last due inspection, but a check's cannot. Each inspected part
        is barred from another inspection for half a step.
        """
        sites, still_open = np.zeros((2, len(farm.sites)), dtype=np.bool_)
        if not self._inspecting.any():
            return False, sites
        done = self._inspecting & ~farm.has_order & ~farm.failed
        self._inspect_from[done] = farm.day + self._step_days / 2
        self._inspecting &= farm.has_order & ~farm.failed
        due = self._inspecting & (farm.ready_day < farm.day + INSTANT)
        sites[farm.site[done.any(axis=1)]] = True
        sites[farm.site[due.any(axis=1)]] = False
        still_open[farm.site[(done & self._inspection_visits).any(axis=1)]] = True
        if not (done & self._is_checked).any():
            return bool(sites.any()), sites & still_open
        # A check that clears its alarm leaves nothing to act on, unless it brought a visit.
        matters = done & (~self._is_checked | self._inspection_visits | farm.alarms().confirmed)
        return bool(matters.any()), sites & still_open


class Clairvoyant(Lookahead, Yardstick):
    """A yardstick, not a policy: it plans with the true failure times and the true weather."""


def _repairs_may_wait(group: Group, economics: VisitEconomics) -> bool:
    """Rule of thumb: waiting to share a visit pays only if it costs over a day's revenue."""
    dearest = max(economics.visits_for(group.site, task).cost for task in group.repairs)
    return bool(dearest > economics.daily_loss[group.site] and group.wear.mean_life < math.inf)


def _holds(group: Group, part: Part) -> bool:
    return group.column == part.component and group.rows.start <= part.turbine < group.rows.stop


def _default_step(groups: Sequence[Group], economics: VisitEconomics) -> float:
    """Whole days between decisions. Rule of thumb: short beside every life and every warning.

    It is the least of a 60th of each mean life, a sixth of each alarm's warning, and 21 days.
    Where visits are too cheap to wait for, timing is all there is to win, so it is a 120th of a
    life. Inspecting a Markov chain more often than it moves would show nothing new.
    """
    by_life = []
    for group in groups:
        step, task = group.wear.mean_life / _STEPS_IN_A_LIFE, group.preventive
        is_cheap = task and economics.visits_for(group.site, task).interval_days < step
        step = step / 2 if is_cheap else step
        if group.inspection and isinstance(group.wear, Markov):
            step = max(step, group.wear.period)
        by_life.append(step)
    by_warning = [days / _STEPS_IN_A_WARNING for group in groups if (days := warning_days(group))]
    return max(round(min([*by_life, *by_warning, _LONGEST_STEP_DAYS])), 1)
