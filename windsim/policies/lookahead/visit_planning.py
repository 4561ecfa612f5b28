"""Gathers jobs into turbine stops and stops into site visits, around the work already ordered."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windsim.agent.group import Group
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats, Ints
from windsim.policies.lookahead.visit_economics import VisitKind
from windsim.policies.timing import INSTANT, fair_weather_days, teams, visit_cost
from windsim.scenario.tasks import Task
from windsim.solvers.scheduling import visit_days

# Work is joined only in this first share of its expected length, which it is fairly sure to last.
_JOINABLE_SHARE = 0.6


class _SiteDay(NamedTuple):
    """A day on which a crew has work ready at a site."""

    site: int
    crew: str | None
    day: float


class _Stop(NamedTuple):
    """A day on which a turbine will be stopped for a crew."""

    turbine: int
    crew: str | None
    day: float


class BookedJob(NamedTuple):
    """An open order, which is ready on `day`."""

    group: Group
    turbine: int
    day: float
    is_repair: bool


class Bookings:
    """The visits, charters and stops that open orders pay for already, and new work can join free.

    Days count from now. `open_sites` are those where a visit is going on at this moment, and
    `inspecting` has the parts whose open order is an inspection.
    """

    def __init__(self, farm: FarmView, open_sites: Flags, inspecting: Flags) -> None:
        self._farm = farm
        self.by_crew: dict[str | None, list[BookedJob]] = defaultdict(list)
        self._work_days: dict[_SiteDay, float] = defaultdict(float)
        """How long each of the crew's teams will be at work."""
        self._visits: set[_SiteDay] = set()
        """The keys of `_work_days` that bring a visit."""
        self._stops: list[_Stop] = []
        self.down_until = np.full(len(farm.site), -1.0)
        """For each turbine, the day until which it awaits a repair anyway; −1 if it does not."""
        for site in np.flatnonzero(open_sites).tolist():
            self._work_days[_SiteDay(site, None, 0.0)] = 0.0
            self._visits.add(_SiteDay(site, None, 0.0))
        for group in farm.groups if farm.has_order.any() else ():
            for row in np.flatnonzero(farm.has_order[group.rows, group.column]).tolist():
                part = group.rows.start + row, group.column
                repair = group.repairs[farm.failure_mode[part]] if farm.failed[part] else None
                look = (group.inspection or group.check) if inspecting[part] else None
                task = repair or look or group.preventive or Task()
                day = float(farm.ready_day[part]) - farm.day
                self.add(group, part[0], task, day, is_repair=bool(repair))

    def add(self, group: Group, turbine: int, task: Task, day: float, *, is_repair: bool) -> None:
        """Books a job that is ready on `day`. One that was ready before now counts as half done."""
        work = fair_weather_days(self._farm, task) / teams(self._farm, task)
        booking = _SiteDay(group.site, task.crew, max(day, 0.0))
        self._work_days[booking] += work * (1 if day > -INSTANT else 0.5)
        if task.visit:
            self._visits.add(booking)
        if is_repair and not group.spec.output_when_failed:
            self.down_until[turbine] = max(self.down_until[turbine], day, 0.0)
        self.by_crew[task.crew].append(BookedJob(group, turbine, day, is_repair))
        if day > -INSTANT and task is not group.inspection and task is not group.check:
            self._stops.append(_Stop(turbine, task.crew, day))

    @property
    def days(self) -> list[float]:
        """The days on which booked work is ready."""
        return [booking.day for booking in self._work_days]

    def visit_cost(self, visits: VisitKind, days: Floats) -> Floats:
        """What a visit on each day would add. It is infinite if its vessel cannot come in time."""
        is_open = np.zeros(len(days), dtype=np.bool_)
        for booking in self._visits:
            if booking.site == visits.site:
                is_open |= _can_join(days, booking.day, self._work_days[booking])
        cost = np.where(is_open, 0.0, visits.cost - visits.charter_cost)
        if visits.charter:
            too_soon = days < visits.charter.mobilisation - INSTANT
            new_charter = np.where(too_soon, math.inf, visits.charter_cost)
            cost += np.where(self.has_vessel(visits, days), 0.0, new_charter)
        return cost

    def cost_of_trip(self, site: int, task: Task) -> float:
        """What the task would add in a visit and a charter, if it were done at the first chance."""
        day = np.array([self._farm.notice(task)])
        is_open = any(
            booking.site == site and _can_join(day, booking.day, self._work_days[booking])[0]
            for booking in self._visits
        )
        is_hired = task.crew is None or self._farm.crews[task.crew].on_hire
        visit = visit_cost(self._farm, site, task) * (not is_open)
        return visit + self._farm.charter_cost(task) * (not is_hired)

    def has_vessel(self, visits: VisitKind, days: Floats) -> Flags:
        """The days on which work needs no new charter, as when a vessel is on hire or called."""
        if not (visits.vessel and visits.charter):
            return np.ones(len(days), dtype=np.bool_)
        vessel = self._farm.crews[visits.vessel]
        is_hired = _can_join(days, 0.0, vessel.hire_days_left) & bool(vessel.on_hire)
        for (_, crew, day), work in self._work_days.items():
            if crew == visits.vessel and (day > 0 or vessel.waiting):
                is_hired |= _can_join(days, day, max(visits.charter.length * (day > 0), work))
        return is_hired

    def is_stopped(self, turbines: slice, crew: str | None, days: Floats) -> Flags:
        """For each turbine and day, whether this crew's work would need no stop of its own."""
        stopped: Flags = days < self.down_until[turbines, None] + INSTANT
        for stop in self._stops:
            if stop.crew == crew and turbines.start <= stop.turbine < turbines.stop:
                stopped[stop.turbine - turbines.start] |= np.abs(days - stop.day) < INSTANT
        return stopped


def _can_join(days: Floats, start: float, length: float) -> Flags:
    """Which `days` fall early enough in work or a hire of this start and length."""
    end = start + _JOINABLE_SHARE * length
    return np.asarray((days > start - INSTANT) & (days < end + INSTANT))


class StopCosts(NamedTuple):
    """The costs that decide when some turbines next stop, and which of their parts are done then.

    The first axis is over the components that can share the stop.
    """

    planned: Floats
    """(components, turbines, days): the cost curves; inf for a part that cannot be ordered."""
    unplanned: Floats
    """(components, turbines): the cost with no job planned; zero for such a part."""
    later_stop_share: Floats
    """(components, 1, 1): what a job that is left out will pay towards a later stop."""
    stop_cost: Floats
    """(turbines, days)"""

    @classmethod
    def alone(cls, planned: Floats, unplanned: Floats) -> "StopCosts":
        """For one job on each turbine, which pays for no stop, as a repair does not."""
        return cls(planned[None], unplanned[None], np.zeros((1, 1, 1)), np.zeros(planned.shape))

    def by_day(self, visit: Floats, later_visit: Floats, next_day: Ints) -> tuple[Floats, Flags]:
        """The cost of stopping each turbine on each day t, and which jobs are done in that stop.

            cost(t) = stop_cost(t) + visit(t) + Σ over components of min(planned(t), deferred(t))

        A deferred job stays unplanned, or takes its best day from the index `next_day[t]` on, where
        it pays `later_visit` and its share of another stop.
        """
        if len(self.planned) == 1:
            done = np.ones(self.planned.shape, dtype=np.bool_)
            return self.planned[0] + self.stop_cost + visit, done
        best = np.minimum.accumulate((self.planned + later_visit)[..., ::-1], axis=2)[..., ::-1]
        best = np.concatenate((best, np.full((*best.shape[:2], 1), np.inf)), axis=2)
        deferred = np.minimum(
            best[..., next_day] + self.later_stop_share, self.unplanned[..., None]
        )
        extra = self.planned - deferred
        least = extra.min(axis=0)
        jobs = (deferred + np.minimum(extra, 0)).sum(axis=0)
        # A stop has at least one job, even if each would rather wait.
        return self.stop_cost + visit + jobs + np.maximum(least, 0), (extra < 0) | (extra == least)


class StopPlan(NamedTuple):
    """The planned next stop of each turbine in a `StopCosts`."""

    day_index: Ints
    """(turbines,): its place in the horizon's days, or −1 for no stop."""
    is_done: Flags
    """(components, turbines): the jobs that are done in it."""


@dataclass(frozen=True)
class VisitPlanner:
    """Chooses the days of one kind of visit, and then each turbine's cheapest day to stop.

    Visits are placed only on the first `planned_days` of `days`. Work after those is taken to find
    a usual visit, and to pay `cost_per_job` for it.
    """

    days: Floats
    visit_cost: Floats
    """What a visit would add on each day."""
    cost_per_job: float
    interval_days: float
    planned_days: int

    def plan(self, stops: list[StopCosts]) -> list[StopPlan]:
        """A plan for each of `stops`. A turbine stops only if that beats leaving it unplanned."""
        near = self.planned_days
        visit = np.where(np.arange(len(self.days)) < near, self.visit_cost, self.cost_per_job)
        if self.cost_per_job:
            visit[:near] = np.where(self._choose_visits(stops), 0.0, visit[:near])
        plans = []
        for costs in stops:
            cost, done = costs.by_day(visit, visit, np.arange(1, len(visit) + 1))
            day, turbines = cost.argmin(axis=1), np.arange(len(cost))
            pays = cost[turbines, day] < costs.unplanned.sum(axis=0)
            plans.append(StopPlan(np.where(pays, day, -1), done[:, turbines, day] & pays))
        return plans

    def _choose_visits(self, stops: list[StopCosts]) -> Flags:
        """The days that minimise the visits' costs plus each stop's cost at its best visit.

        That is facility location on a line, which `visit_days` solves as a shortest path. A job
        that is left out of a stop is taken to wait at least half an interval for another visit.
        """
        free, near, share = np.zeros(len(self.days)), self.planned_days, self.cost_per_job
        next_day = np.searchsorted(self.days, self.days + self.interval_days / 2, "right")
        cost = np.concatenate([costs.by_day(free, free + share, next_day)[0] for costs in stops])
        later = np.concatenate([costs.unplanned.sum(axis=0) for costs in stops])
        later = np.minimum(later, cost[:, near:].min(axis=1, initial=np.inf) + share)
        due = cost[:, :near].min(axis=1) < later
        return visit_days(cost[due, :near], later[due], self.visit_cost[:near])
