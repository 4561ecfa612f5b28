"""One decision: plans each deployment's work, and commits to what cannot wait for the next."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from windsim.agent.group import Group
from windsim.agent.orders import Inspect, Maintain, Order, Part, Prioritise, Repair
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats, Ints
from windsim.policies.lookahead.bookings import Bookings
from windsim.policies.lookahead.coming import Coming
from windsim.policies.lookahead.curves import Curves
from windsim.policies.lookahead.prices import Prices
from windsim.policies.lookahead.rhythm import Deployment, Rhythm
from windsim.policies.lookahead.visits import Diary, Stops
from windsim.policies.timing import INSTANT
from windsim.scenario.tasks import Level, Task

# What leaving a failed part for ever is taken to cost.
_NEVER = 1e15
# Visits are planned this many usual intervals ahead, or this share of a life if that is less.
_VISITS_PLANNED, _LIFE_PLANNED = 2.5, 0.7


class Job(NamedTuple):
    """The next job on each of some turbines' parts of one group. A repair has no `curves`."""

    group: Group
    turbines: Ints
    tasks: Sequence[Task]
    choice: Ints | None = None
    """With several tasks, the best for each turbine and day."""
    curves: Curves | None = None


Work = tuple[Stops, list[Job]]


class Decision:
    """`may_inspect` is the first day on which each part may be inspected again."""

    def __init__(
        self,
        farm: FarmView,
        rhythm: Rhythm,
        bookings: Bookings,
        coming: Coming,
        step: float,
        may_inspect: Floats,
    ) -> None:
        self._farm, self._rhythm, self._bookings = farm, rhythm, bookings
        self._coming, self._days, self._step = coming, coming.days, step
        self._may_inspect = may_inspect
        self._free = ~farm.has_order
        self.again_in = step
        """The days until the next decision."""

    def orders(self, curves: Sequence[Curves], held: Mapping[Group, Prices]) -> Iterator[Order]:
        for visits in self._rhythm.deployments:
            own = [each for each in curves if each.worth.deployment is visits]
            repairs = [*self._repairs(visits, held)]
            if repairs and not visits.is_sure:
                yield from self._commit(visits, repairs, self._plan_alone(visits, repairs))
                repairs = []
            # Repairs and what inspections call for go first, since others can then share the stop.
            leading = [*repairs, *self._planned(own, inspected=True)]
            following = [*self._planned(own, inspected=False)]
            plans = self._plan(visits, leading + following)
            orders = [*self._commit(visits, leading, plans[: len(leading)])]
            if orders and following:
                leading, following = [], [*self._planned(own, inspected=False)]
                plans = self._plan(visits, following)
            yield from orders
            yield from self._commit(visits, following, plans[len(leading) :])

    def _repairs(self, visits: Deployment, held: Mapping[Group, Prices]) -> Iterator[Work]:
        farm, seasons, days = self._farm, self._coming.seasons, self._days
        waiting = farm.failed & self._free
        for group, prices in held.items() if waiting.any() else ():
            parts = group.rows, group.column
            for mode in np.unique(farm.failure_mode[parts][waiting[parts]]).tolist():
                task, alike = (
                    group.repairs[mode],
                    waiting[parts] & (farm.failure_mode[parts] == mode),
                )
                if self._rhythm.of(group.site, task) is visits:
                    turbines = np.flatnonzero(alike) + group.rows.start
                    down = np.maximum(days, self._bookings.down_until[turbines, None])
                    cost = seasons.revenue(group.site, down) * (1 - group.spec.output_when_failed)
                    cost += prices.repair(seasons, task, days)
                    cost[:, days < task.lead_time - INSTANT] = np.inf
                    yield (
                        Stops.alone(cost, np.full(len(cost), _NEVER)),
                        [Job(group, turbines, [task])],
                    )

    def _planned(self, curves: Sequence[Curves], *, inspected: bool) -> Iterator[Work]:
        """Parts can be planned into one stop if one crew does them, at the same notice."""
        alike: dict[Hashable, list[Curves]] = defaultdict(list)
        for each in curves:
            worth, task = each.worth, each.tasks[0]
            if bool(worth.group.inspection) == inspected:
                can_share = worth.stop and not inspected
                alike[(task.crew, worth.notice, task.lead_time) if can_share else each].append(each)
        return map(self._stops, alike.values())

    def _stops(self, curves: Sequence[Curves]) -> Work:
        first, farm = curves[0], self._farm
        rows = first.worth.group.rows
        is_stopped = self._bookings.is_stopped(rows, first.tasks[0].crew, self._days)
        stop = np.where(is_stopped, 0.0, first.worth.stop)
        costs, unplanned, jobs = [], [], []
        for each in curves:
            group, options = each.worth.group, np.array(each.costs)
            if group.inspection:
                options[:-1] += stop
                too_soon = farm.day + self._days < self._may_inspect[rows, group.column, None]
                options[-1][too_soon], stop = np.inf, np.zeros_like(stop)
            is_free = self._free[rows, group.column] & ~farm.failed[rows, group.column]
            choice = options.argmin(axis=0) if len(options) > 1 else None
            costs.append(np.where(is_free[:, None], options.min(axis=0), np.inf))
            unplanned.append(each.unplanned * is_free)
            jobs.append(Job(group, np.arange(rows.start, rows.stop), each.tasks, choice, each))
        shares = np.array([each.worth.stop_share for each in curves])
        return Stops(np.array(costs), np.array(unplanned), shares[:, None, None], stop), jobs

    def _plan(self, visits: Deployment, work: Sequence[Work]) -> list[tuple[Ints, Flags]]:
        if not work:
            return []
        jobs = [job for _, own in work for job in own]
        # The plan holds each part's next job alone, so it must end before second jobs are common.
        shortest = min(job.group.wear.mean_life for job in jobs)
        ahead = min(_VISITS_PLANNED * visits.interval, _LIFE_PLANNED * shortest)
        reach = self._longest_notice(jobs) + max(ahead, 4 * self._step)
        near = int(np.searchsorted(self._days, reach, "right"))
        cost = self._bookings.visit_cost(visits, self._days) * (1 - self._unpaid(visits))
        diary = Diary(self._days, cost, visits.share, visits.interval, near)
        return diary.plan([stops for stops, _ in work])

    def _plan_alone(self, visits: Deployment, work: Sequence[Work]) -> list[tuple[Ints, Flags]]:
        """Counts on no visit but those that are booked. One that is hoped for may never come."""
        cost = self._bookings.visit_cost(visits, self._days)
        diary = Diary(self._days, cost, visits.share, visits.interval, near=len(self._days))
        return diary.plan([stops for stops, _ in work])

    def _unpaid(self, visits: Deployment) -> Floats:
        """The share of each day's visit that failures and alarms yet to come will bear."""
        daily = visits.call_outs + visits.alarms / visits.jobs
        return np.minimum(daily * self._days, 1 - 1 / (1 + daily * visits.interval))

    def _longest_notice(self, jobs: Sequence[Job]) -> float:
        return max(self._farm.notice(task) for job in jobs for task in job.tasks)

    def _commit(
        self, visits: Deployment, work: Sequence[Work], plans: Sequence[tuple[Ints, Flags]]
    ) -> Iterator[Order]:
        is_called = self._bookings.is_hired(visits, self._days)
        for (_, jobs), (when, done) in zip(work, plans, strict=True):
            is_near = self._days[when] < self._longest_notice(jobs) + self._step
            for job, chosen in zip(jobs, done & is_near, strict=True):
                for row in np.flatnonzero(chosen).tolist():
                    task = job.tasks[0 if job.choice is None else job.choice[row, when[row]]]
                    notice = task.lead_time if is_called[when[row]] else self._farm.notice(task)
                    if self._is_due(task, float(self._days[when[row]]) - notice):
                        yield from self._order(job, row, task, float(self._days[when[row]]))

    def _is_due(self, task: Task, slack: float) -> bool:
        """An order that stops its turbine is given at the last moment, by a decision of its own."""
        if isinstance(task, Level) and task.stop_on_order and slack > INSTANT:
            self.again_in = min(self.again_in, slack)
            return False
        return slack < self._step - INSTANT

    def _order(self, job: Job, row: int, task: Task, day: float) -> Iterator[Order]:
        part, date = Part(int(job.turbines[row]), job.group.column), self._farm.day + day
        self._free[part] = False
        self._bookings.add(job.group, part.turbine, task, day, is_repair=not job.curves)
        if not job.curves:
            yield Repair(part, date, reason="no later visit would pay for the wait")
        elif not isinstance(task, Level):
            yield Inspect(part, date, reason="what it may show is worth more than it costs")
        else:
            level = next(name for name, own in job.group.levels.items() if own is task)
            yield Maintain(part, date, level, reason="a later visit would cost more in all")
            if task.crew and task.priority is None:
                # Ahead of other preventive work by its urgency, but never ahead of a repair.
                soon = np.exp(-np.maximum(self._coming.middles - day, 0) / (2 * self._step))
                yield Prioritise(part, 2 - 0.99 * float(job.curves.failing[row] @ soon))
