"""What one life of a part usually costs, and what all later lives cost up to the run's end."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from windsim.agent.group import Group
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.health.alarm_evidence import AlarmModel
from windsim.health.catalogue import misses_of
from windsim.health.markov import Markov
from windsim.policies.lookahead.monitoring import (
    InspectionValue,
    alarms_of,
    final_error_days,
    timely_share,
    timing_loss,
)
from windsim.policies.lookahead.task_costs import TaskCosts, YearOutlook
from windsim.policies.lookahead.visit_economics import VisitEconomics, VisitKind
from windsim.policies.table_cache import TableCache
from windsim.scenario.tasks import Level, Task
from windsim.scenario.units import DAYS_PER_YEAR
from windsim.solvers.renewal import CostToGo, ReplacementProblem, cost_to_go

_MOST_PERIODS, _PERIODS_IN_A_LIFE = 1500, 50
# A part is left alone for at most this many mean lives.
_LIVES_WAITED = 4
_tables: TableCache[CostToGo] = TableCache(256)


class FinalStretch(NamedTuple):
    """The last `days` before the run's `end`, over which the cost to go is tabulated."""

    end: datetime
    days: float


class RenewalCosts:
    """The costs of renewing one group's parts, life after life. They are fixed for the run.

    The main result is `cost_to_go`, which a dynamic programme tabulates back from the run's end.
    It is what makes early replacement dear: the sooner a life ends, the more lives are to come.
    """

    planned_cost: float
    """Of a life that ends in preventive work, with its shares of a stop and a visit."""
    failure_cost: float
    """Of a life that ends in a failure."""
    monitored_cost: float
    """Of an average life, if the part is replaced when its monitor says so."""
    forestalled_cost: float
    """Of a life that is ended in time because of a warning."""
    response_days: float
    """How long before a failure a warning must come: notice, one step, and the wait to start."""
    inspection_value: InspectionValue

    def __init__(
        self,
        farm: FarmView,
        economics: VisitEconomics,
        group: Group,
        task_costs: TaskCosts,
        step_days: float,
        stretch: FinalStretch,
    ) -> None:
        self.group, self.task_costs = group, task_costs
        self.looks_needed = 1 / max(1 - misses_of(group.monitor), 1e-9)
        """Rule of thumb: an inspection that can miss is costed as repeated until it does not."""
        life = group.wear.mean_life
        finest = step_days if group.has_own_states else life / _PERIODS_IN_A_LIFE
        self.period_days = max(finest, stretch.days / _MOST_PERIODS)
        periods = math.ceil(stretch.days / self.period_days)
        self._edges = np.arange(periods + 1.0) * self.period_days
        waits = _LIVES_WAITED * life / self.period_days
        # A chain's periods do not grow with its life, and no wait outlasts the table.
        waits = min(waits, periods) if group.has_own_states else waits
        self._ages = np.arange(waits + 2) * self.period_days
        first = stretch.end - timedelta(days=self._edges[-1])
        self._weather = YearOutlook(farm, step_days, economics.least_daily_revenue, first)
        self._failure_by_period = task_costs.failure(first, self._edges[:-1])

        self.levels = self._useful_levels()
        task = next(iter(self.levels.values()))
        self.visits, self.notice = economics.visits_for(group.site, task), farm.notice(task)
        self.stop_cost = float(farm.stop_cost[group.rows.start]) * bool(task.stops_turbine)
        self.stop_share = self.stop_cost if group.inspection else economics.stop_share(group, task)
        self.inspection_visits: VisitKind | None = None
        """The visits that inspections can be made in, if they do not need the work's own."""
        if (
            group.inspection
            and (own := economics.visits_for(group.site, group.inspection)).cost < self.visits.cost
        ):
            self.inspection_visits = own
        self._spare_wait = economics.spare_wait_days(task)
        self._cost_one_life(task, step_days)
        self.problem = self._by_state(farm) if group.has_own_states else self._by_age(task)
        key = tuple(np.asarray(array).tobytes() for array in vars(self.problem).values())
        self._tables = [
            t[::-1].T.copy() for t in _tables.get(key, lambda: cost_to_go(self.problem))
        ]

    def cost_to_go(self, days_left: Floats, state: int = 0, *, is_apart: bool = False) -> Floats:
        """The cost of a part in a known `state` (0 is new), and of all that will replace it.

        Unless `is_apart`, a visit is there, so that work at once would need none of its own.

        Further from the end than the table goes, a Markov chain repeats the table's earliest year,
        seasons and all. Other wear adds its long-run daily cost, since the steps in its table come
        only of counting whole lives to the end.
        """
        edges, table = self._edges, self._tables[is_apart][state]
        beyond = np.maximum(days_left - edges[-1], 0)
        if not beyond.any():
            return np.asarray(np.interp(days_left, edges, table))
        if not self.group.has_own_states:
            return np.asarray(np.interp(days_left, edges, table) + self._cost_per_day * beyond)
        years = np.ceil(beyond / DAYS_PER_YEAR)
        # One figure for all states, or their slight differences would grow with each year.
        as_new = self._tables[0][0]
        yearly = as_new[-1] - np.interp(edges[-1] - DAYS_PER_YEAR, edges, as_new)
        within = np.interp(days_left - years * DAYS_PER_YEAR, edges, table)
        return np.asarray(within + years * yearly)

    def _cost_by_period(self, task: Task) -> Floats:
        return self.task_costs.planned(self._weather, task, self._edges[:-1]).cost

    def _days_at_risk(self, farm: FarmView, level: Level) -> Floats:
        """The days from an order to its work. A turbine that stands still cannot fail in them."""
        ready = self._edges[:-1] + farm.notice(level)
        wait = self.task_costs.planned(self._weather, level, ready).wait_days
        return (farm.notice(level) + wait) * (not level.stop_on_order)

    def _useful_levels(self) -> dict[str, Level]:
        """The preventive tasks to choose among.

        Only a belief in states can say when a partial repair is worth while, so only then are all
        kept. A perfect monitor gets the cheapest per day of life, and any other the most thorough.
        """
        levels = dict(self.group.levels)
        if self.group.has_own_states:
            return levels

        def cost_per_life(name: str) -> float:
            level = levels[name]
            return float(self._cost_by_period(level).mean() / self._survival_after(level).sum())

        is_perfect = self.group.monitor.model == "perfect"
        name = min(levels, key=cost_per_life) if is_perfect else next(iter(levels))
        return {name: levels[name]}

    def _survival_after(self, level: Level) -> Floats:
        """The chance of lasting each of `_ages` after this work."""
        wear, new = self.group.wear, np.zeros(1)
        if isinstance(wear, Markov):
            state = np.array(self.group.spec.state_after(level))
            return np.exp(wear.log_survival_from(state, new, self._ages))
        return np.exp(wear.log_survival(new, self._ages))

    def _cost_one_life(self, task: Level, step_days: float) -> None:
        """Sets the costs of a life, as means over the seasons.

            monitored = min(planned + loss(r), failure),  where r = monitored / mean life

        The loss is that of imperfect timing, or of inspections. It depends on r, the worth of a day
        of life, so the equation is iterated three times. The timing's error combines the monitor's,
        the wait to start and a quarter of a step, as independent standard deviations.
        """
        group, life, visits = self.group, self.group.wear.mean_life, self.visits
        work = self.task_costs.planned(self._weather, task, self._edges[:-1])
        wait = float(work.wait_days.mean())
        # At the economic order quantity, moving jobs to fit a visit costs as much as the visit
        # does. So its share counts twice, but for the one job that sets the date.
        self._shares = self.stop_share + visits.cost_per_job * (2 - 1 / visits.jobs_per_visit)
        self.planned_cost = planned = float(work.cost.mean()) + self._shares
        self.failure_cost = float(self._failure_by_period.mean(axis=0) @ group.wear.mode_chances)
        self.response_days = response = self.notice + step_days + wait + self._spare_wait
        if alarms := alarms_of(group):
            self._cost_with_alarms(alarms, wait, step_days)
            return
        error_days = math.hypot(final_error_days(group, response, step_days), wait, step_days / 4)
        inspection = math.inf
        if group.inspection:
            inspection = float(self._cost_by_period(group.inspection).mean())
            inspection += (self.inspection_visits or visits).cost_per_job
            inspection *= self.looks_needed
        self.monitored_cost = planned
        for _ in range(3):
            life_per_day = self.monitored_cost / life
            self.inspection_value = InspectionValue(group.bands, inspection, life_per_day, response)
            loss = timing_loss(error_days, self.failure_cost - planned, life_per_day)
            loss = self.inspection_value.loss_per_life(life) if group.inspection else loss
            self.monitored_cost = min(planned + loss, self.failure_cost)
        self.forestalled_cost = self.monitored_cost

    def _cost_with_alarms(self, alarms: AlarmModel, wait_days: float, step_days: float) -> None:
        """Only a share p of lives can be ended in time, since the rest have no timely alarm.

            monitored = p × (planned + unused life + a call-out's surcharge) + (1 − p) × failure

        The life unused is that of acting at once, or else the loss from timing the work, if less.
        """
        group, planned = self.group, self.planned_cost
        self.response_days -= step_days  # an alarm calls for a decision at once
        life_per_day = planned / group.wear.mean_life
        slack = max(alarms.warning - self.response_days, 0.0)
        error_days = math.hypot(alarms.warning * alarms.spread, wait_days, step_days / 4)
        timed = timing_loss(error_days, self.failure_cost - planned, life_per_day)
        # The alarm sets the date, so no life is lost in moving the job to fit a visit.
        unmoved = planned - self.visits.cost_per_job * (1 - 1 / self.visits.jobs_per_visit)
        self.forestalled_cost = unmoved + min(slack * life_per_day, timed)
        usable = np.array(max(slack - alarms.warning * alarms.spread, 0.0))
        in_time = self.forestalled_cost + float(self.visits.surcharge_within(usable))
        saved = timely_share(alarms, self.response_days) * max(self.failure_cost - in_time, 0.0)
        self.monitored_cost = self.failure_cost - saved

    def _by_age(self, task: Level) -> ReplacementProblem:
        """The programme for wear without states: lives end by the monitor, or by age if cheaper.

        By the monitor, a day costs `monitored_cost` / mean life. By age, it is the textbook cost
        rate of age replacement, with R the survival function, at the best age T:

            (failure cost × (1 − R(T)) + planned cost × R(T)) / ∫₀ᵀ R(t) dt
        """
        survival = self._survival_after(task)
        # Alarms lower what a life costs if it is left to run, but it may still pay to end it early.
        failure = self.monitored_cost if alarms_of(self.group) else self.failure_cost
        lived = np.cumsum(survival[1:] + survival[:-1]) * self.period_days / 2
        by_age = (failure + (self.planned_cost - failure) * survival[1:]) / lived
        repair = self._failure_by_period @ self.group.wear.mode_chances
        repair = repair * (failure / self.failure_cost if alarms_of(self.group) and failure else 1)
        work = self._cost_by_period(task) + self._shares
        self._cost_per_day = float(min(self.monitored_cost / lived[-1], by_age.min()))
        if self._cost_per_day < by_age.min() and not alarms_of(self.group):
            repair = work = np.full(len(work), self.monitored_cost)
        return ReplacementProblem(
            alive=survival[:, None, None],
            fails=-np.diff(survival)[:, None, None],
            repair=repair[:, None],
            work=work[:, None],
            restores=np.array([0]),
            lead=np.full((len(work), 1), max(round(self.notice / self.period_days), 1.0)),
            inspection=np.full(len(work), np.inf),
        )

    def _by_state(self, farm: FarmView) -> ReplacementProblem:
        """The programme for Markov wear, which chooses among inspection and each level of work."""
        group, levels = self.group, list(self.levels.values())
        chain, by_period = group.chain(self.period_days), self._cost_by_period
        alive = [np.eye(len(chain.states))]
        for _ in self._ages[1:]:
            alive.append(alive[-1] @ chain.stay)
        work = np.array([by_period(t) + self.stop_share * bool(t.stops_turbine) for t in levels]).T
        inspection = by_period(group.inspection) if group.inspection else work[:, 0] + np.inf
        apart, visits = self.inspection_visits, self.visits
        per_day = 1 / max(visits.interval_days, 1e-9) + visits.call_outs_per_day
        by_others = per_day * (1 - 1 / len(group.parts))
        return ReplacementProblem(
            alive=np.array(alive),
            fails=np.array(alive[:-1]) @ chain.fail,
            repair=self._failure_by_period,
            work=work,
            restores=np.array([group.spec.state_after(level) for level in levels]),
            lead=np.array([self._days_at_risk(farm, t) for t in levels]).T / self.period_days,
            inspection=inspection * self.looks_needed,
            # With inspections apart, a finding must either call for a visit or await another's.
            visit=visits.cost_per_job + visits.call_out_surcharge * bool(apart),
            own_visit=apart.cost_per_job if apart else math.inf,
            opportunity=-math.expm1(-by_others * self.period_days) * bool(apart),
        )
