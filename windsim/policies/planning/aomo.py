"""Adaptive opportunistic maintenance and operations: Yildirim, Gebraeel and Sun (2017)."""

from collections.abc import Iterable, Iterator
from typing import Annotated, NamedTuple

import numpy as np

from windsim.agent.orders import Maintain, Order, Part, Repair
from windsim.agent.outlook import Outlook
from windsim.agent.tunable import Tunable
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats, Ints
from windsim.policies.planning.labour import jobs_per_period, travel_periods
from windsim.policies.planning.rolling import REASON, RollingParams, RollingPolicy
from windsim.policies.timing import deployment_cost, in_name_order
from windsim.scenario.fields import Chance, Positive, Switch
from windsim.solvers.scheduling import LATER, VisitProblem, solve_visits


class CandidateJobs(NamedTuple):
    """The work that could be planned: a row for each job."""

    turbine: Ints
    component: Ints
    cost: Floats
    """Of doing it in each period; inf where that is not allowed."""
    later: Floats
    """Of leaving it until after the horizon."""
    lead_time: Floats
    """In days."""
    deadline: Ints
    """The last period in which it is not overdue."""


class Aomo(RollingPolicy):
    """Plan the whole fleet's work and repairs into shared visits, by a rolling-horizon MIP."""

    class Params(RollingParams):
        opportunistic: Switch = True
        """False plans as if visits were free: the paper's non-opportunistic rival."""
        preventive: Switch = True
        """False plans repairs alone: the paper's reactive rival."""
        criticality: Annotated[Positive | None, Tunable(10, 3000, log=True)] = None
        """Periods that turn a cost rate into a cost (ξ). Default: the part's expected cycle."""
        closed_above: Chance = 0.9
        """No work is planned for a period in which weather blocks more of its hours than this."""
        one_party: Switch = False
        """True is the paper's way: crews that `travel` move together, to one site in a period."""

    params: Params

    def start(self, farm: FarmView) -> None:
        super().start(farm)
        self._travel = travel_periods(farm, self.period, one_party=self.params.one_party)
        self._deployment = deployment_cost(farm)
        self._plans_failed = np.zeros(len(farm.site))

    def holds_repairs(self, farm: FarmView) -> Flags:
        """With no revenue to lose, a failed turbine would be cheapest left as it is."""
        return np.asarray(farm.maintainable & (self.daily_revenue > 0))

    def decide(self, farm: FarmView) -> Iterable[Order]:
        outlook = farm.forecast(self.periods, self.period)
        pieces = (self._preventive(farm, outlook), self._corrective(farm, outlook))
        jobs = CandidateJobs._make(map(np.concatenate, zip(*pieces, strict=True)))
        plan = solve_visits(self._problem(farm, outlook, jobs), self.settings)
        # What the next plan could still order in time is left to it.
        reach = self.frozen_periods + self.first_period(jobs.lead_time)
        period = np.where(plan.period == LATER, self.periods, plan.period)
        self.note_solve(plan.solve, int(((jobs.deadline < reach) & (period > jobs.deadline)).sum()))
        due = np.flatnonzero(period < reach)
        return in_name_order(
            farm, self._orders(farm, CandidateJobs._make(a[due] for a in jobs), period[due])
        )

    def _orders(self, farm: FarmView, jobs: CandidateJobs, period: Ints) -> Iterator[Order]:
        """A visit's jobs are dated together: at the period's start, or when the last is ready."""
        visit = farm.site[jobs.turbine], period
        days = np.tile(np.arange(self.periods + 1.0) * self.period, (len(farm.sites), 1))
        np.maximum.at(days, visit, jobs.lead_time)
        for turbine, component, day in zip(jobs.turbine, jobs.component, days[visit], strict=True):
            part = Part(int(turbine), int(component))
            order = Repair if farm.failed[part] else Maintain
            yield order(part, farm.day + float(day), reason=REASON)

    def _preventive(self, farm: FarmView, outlook: Outlook) -> CandidateJobs:
        """A job for each worn part that has no order. In period t it costs

            ξ × cost rate(t) + revenue lost during the work + a penalty if t is past its deadline

        ξ is `criticality` periods, or else the part's expected cycle at its best time. The paper's
        deadlines are hard, and can leave no feasible plan, so here they are penalties.
        """
        chosen = self.wearing_out & ~farm.failed & ~farm.has_order & self.params.preventive
        survival = np.zeros((*chosen.shape, len(self.horizons)))
        if chosen.any() and not self.params.window:
            survival = farm.survival(self.horizons)
            chosen &= self.is_worn(survival)
        turbine, component = parts = np.nonzero(chosen)
        periods, age, lead_time = self.periods, farm.age[parts], farm.preventive.lead_time[parts]
        wear = survival = survival[parts]
        if not self.params.window:
            rate, cycle = self.rates((turbine, component), survival, age)
            best = cycle[np.arange(len(age)), rate.argmin(axis=1)]
            wear = rate * (self.period * (self.params.criticality or 0) or best[:, None])
        opens, deadline = self.deadlines(survival, age)
        opens = np.maximum(opens, self.first_period(lead_time))
        deadline = np.maximum(deadline, opens)
        # A missed deadline costs a failure with its share of a visit, and more the longer it lasts.
        # The periodic rival keeps to its window even if that takes a whole visit.
        site = farm.site[turbine]
        sharers = 1 if self.params.window else np.bincount(farm.site)[site]
        penalty = (
            self.failure_cost[parts] + self._deployment[site] / sharers + farm.stop_cost[turbine]
        )
        late = (np.arange(periods + 1) - deadline[:, None]).clip(0)
        overdue = penalty[:, None] * ((late > 0) + late / periods)
        blocked = self._blocked(farm, outlook, repairs=False)[parts]
        daily = outlook.lost_revenue[site] / self.period
        lost = self.work_days[parts][:, None] / (1 - blocked) * daily
        cost = self._forbid(wear[:, :periods] + overdue[:, :-1] + lost, opens, blocked)
        # Work left for later will need a stop too, and its share of one is counted.
        share = farm.stop_cost[turbine] / self.wearing_out.sum(axis=1)[turbine]
        later = wear[:, periods:].min(axis=1) + overdue[:, -1] + lost.min(axis=1) + share
        return CandidateJobs(turbine, component, cost, later, lead_time, deadline)

    def _corrective(self, farm: FarmView, outlook: Outlook) -> CandidateJobs:
        """Constraint 14: a failed turbine loses its revenue until the period of its repair."""
        waiting = farm.failed & ~farm.has_order
        turbine, component = parts = np.nonzero(waiting)
        lead_time = np.zeros(farm.age.shape)
        for group in farm.groups:
            by_mode = np.array([farm.notice(task) for task in group.repairs])
            lead_time[group.rows, group.column] = by_mode[
                farm.failure_mode[group.rows, group.column]
            ]
        shares = waiting.sum(axis=1)[turbine]
        lost = np.cumsum(outlook.lost_revenue[farm.site[turbine]], axis=1) / shares[:, None]
        # The problem charges every stop, and one for a repair is free.
        cost = lost - (farm.stop_cost[turbine] / shares)[:, None]
        blocked = self._blocked(farm, outlook, repairs=True)[parts]
        cost = self._forbid(cost, self.first_period(lead_time[parts]), blocked)
        # The paper could leave a turbine for ever if one horizon's revenue were less than a visit.
        self._plans_failed = (self._plans_failed + 1) * waiting.any(axis=1)
        horizons_lost = np.maximum(
            self._plans_failed[turbine] * self.frozen_periods / self.periods, 1
        )
        later = lost[:, -1] + np.abs(lost[:, -1]) * (horizons_lost - 1)
        no_deadline = np.full(len(turbine), self.periods)
        return CandidateJobs(turbine, component, cost, later, lead_time[parts], no_deadline)

    def _blocked(self, farm: FarmView, outlook: Outlook, *, repairs: bool) -> Floats:
        """For each part and period, the chance that weather blocks its task."""
        blocked = np.zeros((*farm.age.shape, self.periods))
        for group in farm.groups:
            parts = group.rows, group.column
            if repairs:
                by_mode = np.array([outlook.blocked_chance(group.site, t) for t in group.repairs])
                blocked[parts] = by_mode[farm.failure_mode[parts]]
            elif group.preventive:
                blocked[parts] = outlook.blocked_chance(group.site, group.preventive)
        return blocked

    def _forbid(self, cost: Floats, opens: Ints, blocked: Floats) -> Floats:
        """Lead times and constraint 10. A task's fairest period is never closed."""
        worst = np.maximum(self.params.closed_above, blocked.min(axis=1, keepdims=True))
        is_open = (np.arange(self.periods) >= opens[:, None]) & (blocked <= worst)
        return np.where(is_open, cost, np.inf)

    def _problem(self, farm: FarmView, outlook: Outlook, jobs: CandidateJobs) -> VisitProblem:
        """Open orders have their visits, stops and labour already; those held up are due now."""
        across = np.ones(self.periods)
        visit_cost = np.outer(self._deployment * self.params.opportunistic, across)
        stop_cost = np.outer(farm.stop_cost, across)
        capacity = jobs_per_period(farm, outlook, self.period)
        if self.params.capacity is not None:
            capacity[:] = self.params.capacity
        turbine, component = np.nonzero(farm.has_order & farm.maintainable)
        period = ((farm.ready_day[turbine, component] - farm.day) / self.period + 1e-6).clip(0)
        turbine, booked = turbine[period < self.periods], period[period < self.periods].astype(int)
        site = farm.site[turbine]
        visit_cost[site, booked] = stop_cost[turbine, booked] = 0
        np.subtract.at(capacity, (site, booked), 1)
        self._close_unreachable(capacity, site, booked)
        return VisitProblem(
            *(jobs.cost, jobs.later, jobs.turbine, farm.site),
            *(stop_cost, visit_cost, capacity.clip(0), self._travel),
        )

    def _close_unreachable(self, capacity: Floats, site: Ints, booked: Ints) -> None:
        """Constraints 9 and 11, around visits that are already ordered."""
        if self._travel is None:
            return
        for here, period in set(zip(site.tolist(), booked.tolist(), strict=True)):
            for there in set(range(len(capacity))) - {here}:
                first, last = period - self._travel[there, here], period + self._travel[here, there]
                capacity[there, max(first, 0) : max(last + 1, 0)] = 0
