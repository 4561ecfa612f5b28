"""One decision: plans each kind of visit, and orders the jobs that cannot wait for the next.

A *visit* is one mobilisation of crews to a site, and a *stop* is one shutdown of a turbine. Jobs
that share either pay its fixed cost once. Days count from now, unless called days of the run.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from windsim.agent.group import Group
from windsim.agent.orders import Inspect, Maintain, Order, Part, Prioritise, Repair
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats, Ints
from windsim.policies.lookahead.checks import worthwhile_checks
from windsim.policies.lookahead.cost_curves import CostCurves
from windsim.policies.lookahead.horizon import Horizon
from windsim.policies.lookahead.stocks import Stocks
from windsim.policies.lookahead.task_costs import TaskCosts
from windsim.policies.lookahead.thresholds import jobs_to_call_vessel
from windsim.policies.lookahead.visit_economics import VisitEconomics, VisitKind
from windsim.policies.lookahead.visit_planning import Bookings, StopCosts, StopPlan, VisitPlanner
from windsim.policies.timing import INSTANT
from windsim.scenario.tasks import Level, Task

# What leaving a failed part for ever is taken to cost.
_NEVER_REPAIRED = 1e15
# Visits are planned this many usual intervals ahead, or this share of a life if that is less.
_INTERVALS_PLANNED, _LIFE_PLANNED = 2.5, 0.7
_USUAL_REASON = "a later visit would cost more in all"


class _TaskOptions(NamedTuple):
    """The choice of next task for one component, such as the gearbox, on some turbines."""

    group: Group
    turbines: Ints
    tasks: Sequence[Task]
    best_task: Ints | None = None
    """With several tasks, the index of the cheapest for each turbine and day."""
    curves: CostCurves | None = None
    """None for a repair."""


class _StopOptions(NamedTuple):
    """The possible shutdowns of some turbines: their costs, and the tasks that could share them."""

    costs: StopCosts
    components: list[_TaskOptions]


class PlanningPass:
    """One pass of rolling-horizon planning, which yields the orders of one decision.

    The plan is not kept. Only the jobs whose notice would run out before the next decision are
    ordered, and the rest are planned afresh then. `inspect_from` is the first day of the run on
    which each part may be inspected again.
    """

    def __init__(
        self,
        farm: FarmView,
        economics: VisitEconomics,
        bookings: Bookings,
        stocks: Stocks,
        horizon: Horizon,
        step_days: float,
        inspect_from: Floats,
    ) -> None:
        self._farm, self._economics, self._bookings = farm, economics, bookings
        self._horizon, self._days, self._step_days = horizon, horizon.days, step_days
        self._inspect_from = inspect_from
        self._unordered, self._stocks = ~farm.has_order, stocks
        self._has_plan = np.zeros(farm.age.shape, dtype=np.bool_)
        self.days_to_next = step_days
        """The time until the next decision. Read it once `orders` has run out."""
        self.least_slack = math.inf
        """The days until the first planned job must be ordered. Read it likewise."""

    def orders(
        self, curves: Sequence[CostCurves], held_repairs: Mapping[Group, TaskCosts]
    ) -> Iterator[Order]:
        """Plans each kind of visit in turn. Work that is planned later can join earlier orders."""
        yield from self._checks(curves)
        for visit_kind in self._economics.visit_kinds:
            own = [each for each in curves if each.renewals.visits is visit_kind]
            repairs = [*self._repair_stops(visit_kind, held_repairs)]
            if repairs and not visit_kind.failures_justify_visits:
                yield from self._commit(
                    visit_kind, repairs, self._plan_at_full_cost(visit_kind, repairs)
                )
                repairs = []
            # Repairs and inspected parts are planned first, so that others can share their stops.
            leading = [*repairs, *self._preventive_stops(own, with_inspections=True)]
            following = [*self._preventive_stops(own, with_inspections=False)]
            plans = self._plan(visit_kind, leading + following)
            orders = [*self._commit(visit_kind, leading, plans[: len(leading)])]
            if orders and following:
                leading, following = [], [*self._preventive_stops(own, with_inspections=False)]
                plans = self._plan(visit_kind, following)
            yield from orders
            yield from self._commit(visit_kind, following, plans[len(leading) :])
            yield from self._meet_threshold(visit_kind, own)
            for each in own:
                yield from self._inspections_apart(each)

    def _checks(self, curves: Sequence[CostCurves]) -> Iterator[Order]:
        """Checks come first, since no work is planned for a part while it awaits one."""
        farm, checked = self._farm, [each for each in curves if each.renewals.group.check]
        if not checked:
            return
        alarms = farm.alarms()
        unchecked = np.isfinite(alarms.days) & ~alarms.confirmed & self._unordered
        for each in checked:
            group = each.renewals.group
            own = unchecked[group.rows, group.column]
            for order in worthwhile_checks(farm, each, own, self._horizon, self._bookings):
                self._unordered[order.part] = False
                yield order

    def _inspections_apart(self, curves: CostCurves) -> Iterator[Order]:
        """For parts with no work planned. If any is due, others join it to save their own trip."""
        group, visits = curves.renewals.group, curves.renewals.inspection_visits
        if not (group.inspection and visits):
            return
        parts, cost = (group.rows, group.column), self._if_inspected_apart(curves)
        is_free = self._unordered[parts] & ~self._farm.failed[parts] & ~self._has_plan[parts]
        is_free &= cost.min(axis=1) < curves.unplanned
        day, notice = self._days[cost.argmin(axis=1)], self._farm.notice(group.inspection)
        is_due = is_free & (day - notice < self._step_days - INSTANT)
        if not is_due.any():
            return
        first = int(np.searchsorted(self._days, day[is_due].min()))
        joins = is_free & (cost[:, first] - cost.min(axis=1) < visits.cost_per_job)
        source = _TaskOptions(group, _turbines(group), curves.tasks, None, curves)
        for row in np.flatnonzero(is_due | joins).tolist():
            when = self._days[first] if joins[row] else day[row]
            yield from self._order(source, row, group.inspection, float(when))

    def _if_inspected_apart(self, curves: CostCurves) -> Floats:
        group = curves.renewals.group
        if curves.inspected_apart is None:
            return np.full((len(group.parts), 1), np.inf)
        return np.where(self._is_too_soon(group), np.inf, curves.inspected_apart)

    def _is_too_soon(self, group: Group) -> Flags:
        """(parts, days): whether the part has only just been inspected."""
        return self._farm.day + self._days < self._inspect_from[group.rows, group.column, None]

    def _meet_threshold(
        self, visit_kind: VisitKind, curves: Sequence[CostCurves]
    ) -> Iterator[Order]:
        booked, loss = self._bookings.by_crew[visit_kind.vessel], self._economics.daily_loss
        can_order = self._unordered & ~self._farm.failed
        for job in jobs_to_call_vessel(
            self._farm, visit_kind, booked, curves, self._days, can_order, loss
        ):
            group = job.curves.renewals.group
            source = _TaskOptions(group, _turbines(group), job.curves.tasks, None, job.curves)
            reason = "it makes up the jobs that the vessel is called for"
            yield from self._order(source, job.row, job.curves.tasks[0], job.day, reason)

    def _repair_stops(
        self, visit_kind: VisitKind, held_repairs: Mapping[Group, TaskCosts]
    ) -> Iterator[_StopOptions]:
        """For failed parts that await these visits: revenue lost until ready, and the repair."""
        farm, weather, days = self._farm, self._horizon.weather, self._days
        waiting = farm.failed & self._unordered
        for group, task_costs in held_repairs.items() if waiting.any() else ():
            parts = group.rows, group.column
            for mode in np.unique(farm.failure_mode[parts][waiting[parts]]).tolist():
                task = group.repairs[mode]
                if self._economics.visits_for(group.site, task) is not visit_kind:
                    continue
                in_mode = waiting[parts] & (farm.failure_mode[parts] == mode)
                turbines = np.flatnonzero(in_mode) + group.rows.start
                down = np.maximum(days, self._bookings.down_until[turbines, None])
                cost = weather.revenue_until(group.site, down) * (1 - group.spec.output_when_failed)
                cost += task_costs.repair(weather, task, days)
                cost[:, days < self._stocks.earliest(task) - INSTANT] = np.inf
                costs = StopCosts.alone(cost, np.full(len(cost), _NEVER_REPAIRED))
                yield _StopOptions(costs, [_TaskOptions(group, turbines, [task])])

    def _preventive_stops(
        self, curves: Sequence[CostCurves], *, with_inspections: bool
    ) -> Iterator[_StopOptions]:
        """For the groups that have inspections, or else for those that have none.

        The latter can be planned into one stop if one crew does them, at the same notice.
        """
        sharing: dict[Hashable, list[CostCurves]] = defaultdict(list)
        for each in curves:
            renewals, task = each.renewals, each.tasks[0]
            if bool(renewals.group.inspection) == with_inspections:
                can_share = renewals.stop_cost and not with_inspections
                key = (task.crew, renewals.notice, task.lead_time) if can_share else each
                sharing[key].append(each)
        return map(self._shared_stops, sharing.values())

    def _shared_stops(self, curves: Sequence[CostCurves]) -> _StopOptions:
        """For groups that can share a stop. Each part has its cheapest task on each day."""
        first, farm = curves[0], self._farm
        rows = first.renewals.group.rows
        is_stopped = self._bookings.is_stopped(rows, first.tasks[0].crew, self._days)
        stop = np.where(is_stopped, 0.0, first.renewals.stop_cost)
        planned, unplanned, components = [], [], []
        for each in curves:
            group, by_task = each.renewals.group, np.array(each.costs)
            if group.inspection:
                # The inspection, which is the last task, pays for no stop.
                by_task[:-1] += stop
                by_task[-1][self._is_too_soon(group)], stop = np.inf, np.zeros_like(stop)
            can_order = self._unordered[rows, group.column] & ~farm.failed[rows, group.column]
            best_task = by_task.argmin(axis=0) if len(by_task) > 1 else None
            planned.append(np.where(can_order[:, None], by_task.min(axis=0), np.inf))
            alone = np.minimum(each.unplanned, self._if_inspected_apart(each).min(axis=1))
            unplanned.append(alone * can_order)
            components.append(_TaskOptions(group, _turbines(group), each.tasks, best_task, each))
        shares = np.array([each.renewals.stop_share for each in curves])[:, None, None]
        costs = StopCosts(np.array(planned), np.array(unplanned), shares, stop)
        return _StopOptions(costs, components)

    def _plan(self, visit_kind: VisitKind, stops: Sequence[_StopOptions]) -> list[StopPlan]:
        if not stops:
            return []
        components = [component for stop in stops for component in stop.components]
        # Only each part's next job is planned, so the plan must be shorter than a mean life.
        shortest = min(component.group.wear.mean_life for component in components)
        ahead = min(_INTERVALS_PLANNED * visit_kind.interval_days, _LIFE_PLANNED * shortest)
        last_day = self._longest_notice(components) + max(ahead, 4 * self._step_days)
        days_planned = int(np.searchsorted(self._days, last_day, "right"))
        cost = self._bookings.visit_cost(visit_kind, self._days) * (
            1 - self._share_paid_by_call_outs(visit_kind)
        )
        planner = VisitPlanner(
            self._days, cost, visit_kind.cost_per_job, visit_kind.interval_days, days_planned
        )
        return planner.plan([stop.costs for stop in stops])

    def _plan_at_full_cost(
        self, visit_kind: VisitKind, stops: Sequence[_StopOptions]
    ) -> list[StopPlan]:
        """Counts on no visit but those that are booked. One that is hoped for may never come."""
        cost, days_planned = self._bookings.visit_cost(visit_kind, self._days), len(self._days)
        planner = VisitPlanner(
            self._days, cost, visit_kind.cost_per_job, visit_kind.interval_days, days_planned
        )
        return planner.plan([stop.costs for stop in stops])

    def _share_paid_by_call_outs(self, visit_kind: VisitKind) -> Floats:
        """The share of a visit t days from now that failures and alarms yet to come will pay for.

        Rule of thumb: if those call for r visits a day, it is r t, up to their share of all visits
        in a usual interval T, which is r T / (1 + r T). Without it, waiting would look too dear.
        """
        per_day = (
            visit_kind.call_outs_per_day + visit_kind.alarms_per_day / visit_kind.jobs_per_visit
        )
        return np.minimum(per_day * self._days, 1 - 1 / (1 + per_day * visit_kind.interval_days))

    def _longest_notice(self, components: Sequence[_TaskOptions]) -> float:
        tasks, parts = [t for each in components for t in each.tasks], self._unordered.size
        return max(max(self._farm.notice(t), self._stocks.notice(t, parts)) for t in tasks)

    def _commit(
        self, visit_kind: VisitKind, stops: Sequence[_StopOptions], plans: Sequence[StopPlan]
    ) -> Iterator[Order]:
        """Orders the planned jobs that the next decision would be too late to order."""
        has_vessel = self._bookings.has_vessel(visit_kind, self._days)
        for (_, components), (day_index, is_planned) in zip(stops, plans, strict=True):
            slack = self._days[day_index] - self._longest_notice(components)
            self.least_slack = slack.min(where=is_planned.any(axis=0), initial=self.least_slack)
            is_near = slack < self._step_days
            for each, chosen in zip(components, is_planned, strict=True):
                self._has_plan[each.turbines, each.group.column] = chosen
                for done, row in enumerate(rows := np.flatnonzero(chosen & is_near).tolist()):
                    day = float(self._days[day_index[row]])
                    best = 0 if each.best_task is None else each.best_task[row, day_index[row]]
                    task = each.tasks[best]
                    notice = (
                        task.lead_time if has_vessel[day_index[row]] else self._farm.notice(task)
                    )
                    notice = max(notice, self._stocks.notice(task, len(rows) - done))
                    if self._is_due(task, day - notice):
                        yield from self._order(each, row, task, day)

    def _is_due(self, task: Task, slack_days: float) -> bool:
        """Whether the task must be ordered now, with `slack_days` to spare.

        With `stop_on_order` an early order loses revenue, so the next decision is brought forward
        to the last moment instead.
        """
        if isinstance(task, Level) and task.stop_on_order and slack_days > INSTANT:
            self.days_to_next = min(self.days_to_next, slack_days)
            return False
        return slack_days < self._step_days - INSTANT

    def _order(
        self, source: _TaskOptions, row: int, task: Task, day: float, reason: str = _USUAL_REASON
    ) -> Iterator[Order]:
        group, curves = source.group, source.curves
        part, run_day = Part(int(source.turbines[row]), group.column), self._farm.day + day
        self._unordered[part] = False
        self._stocks.take(task)
        self._bookings.add(group, part.turbine, task, day, is_repair=not curves)
        if not curves:
            yield Repair(part, run_day, reason="no later visit would pay for the wait")
        elif not isinstance(task, Level):
            yield Inspect(part, run_day, reason="what it may show is worth more than it costs")
        else:
            level = next(name for name, own in group.levels.items() if own is task)
            yield Maintain(part, run_day, level, reason=reason)
            if task.crew and task.priority is None:
                yield Prioritise(part, self._priority(curves.failure_chance[row], day))

    def _priority(self, failure_chance: Floats, day: float) -> float:
        """From 2, as for any preventive work, down to 1.01, which is still behind every repair.

        Rule of thumb: it falls with the chance of failure, in which failures after `day` are
        weighted by exp(−days after / two steps), so that the most urgent of a visit goes first.
        """
        soon = np.exp(-np.maximum(self._horizon.midpoints - day, 0) / (2 * self._step_days))
        return 2 - 0.99 * float(failure_chance @ soon)


def _turbines(group: Group) -> Ints:
    return np.arange(group.rows.start, group.rows.stop)
