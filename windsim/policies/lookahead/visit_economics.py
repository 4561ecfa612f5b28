"""How often each site is usually visited, and each job's share of visits, stops and queues.

These are long-run averages, from the economic order quantity (EOQ) and rules of thumb. They cost
only the work that lies beyond the present plan, so rough figures will do.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windsim.agent.group import Group
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.lookahead.monitoring import (
    alarms_of,
    is_preventable,
    timely_share,
    warning_days,
)
from windsim.policies.lookahead.stocks import mean_spare_wait
from windsim.policies.timing import day_rate, groups_by_name, mean_weather_days, teams
from windsim.scenario.logistics import OnDemand
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAYS_PER_YEAR

# Of parts that get preventive work: the share that fail anyway, and the inspections in a life.
_SHARE_FAILING, _INSPECTIONS_PER_LIFE = 0.1, 4
_LONGEST_INTERVAL_DAYS, _LONGEST_WAIT_DAYS = 1e5, 1e3
# The least loss from standing still, in multiples of the upkeep, so that it is never a saving.
_LEAST_LOSS_IN_UPKEEPS = 3
# Urgent jobs go first, so they wait behind less than half of their visit's other work.
_SHARE_OF_VISIT_AHEAD = 0.3
_DAYS_TO_SHIFT_START = 0.3
# Moving a job costs more than the life that it wastes: there are also its shares, and the risk.
_MOVING_MARKUP = 3
# An alarm's warning is used up by the notice of its work, and by half as much again for its error.
_NOTICES_USED = 1.5


@dataclass(frozen=True, eq=False)
class VisitKind:
    """The visits to one site that need the same vessel on demand, or none, and their averages."""

    site: int
    vessel: str | None
    charter: OnDemand | None
    charter_cost: float
    """The part of `cost` that is the charter's."""
    cost: float
    """Of one visit, however many jobs it does."""
    interval_days: float
    """The usual time between visits."""
    jobs_per_visit: float
    overrun_chance: float
    """The chance that one more job lengthens the charter."""
    alarms_per_day: float
    """Over the components that these visits serve."""
    call_outs_per_day: float
    """The visits that failures bring about."""
    failures_justify_visits: bool
    """Whether enough failures would pay for a visit. If not, each could wait for one for ever."""
    jobs_per_day: float
    threshold_wait_days: float
    """The mean wait for the charter's threshold, where no order of the policy's can meet it."""

    @property
    def cost_per_job(self) -> float:
        return self.cost / self.jobs_per_visit

    def surcharge_within(self, slack_days: Floats) -> Floats:
        """The surcharge × the chance that no usual visit falls within so many days."""
        no_visit = (1 - slack_days / max(self.interval_days, 1e-9)).clip(0, 1)
        return np.asarray(self.call_out_surcharge * no_visit)

    @property
    def call_out_surcharge(self) -> float:
        """What a job pays beyond `cost_per_job` if it cannot wait for the usual visit.

        With n jobs in a visit of cost C, it is (C − C / n) (1 + 1 / n) / 2. Rule of thumb: other
        jobs join the extra visit, and bear up to half of the rest of its cost.
        """
        return (self.cost - self.cost_per_job) * (1 + 1 / self.jobs_per_visit) / 2


class _Workload(NamedTuple):
    """How often one task is needed, over all the parts of a group."""

    group: Group
    task: Task
    per_day: float
    is_repair: bool

    @property
    def warning_days(self) -> float | None:
        """The warning that an alarm gives, if this is the work that alarms call for."""
        is_called_for = self.task is self.group.preventive and self.per_day
        return warning_days(self.group) if is_called_for else None


class VisitEconomics:
    """The farm's kinds of visit, and what a job usually pays and waits because it shares them."""

    def __init__(self, farm: FarmView) -> None:
        self._farm = farm
        revenue = farm.forecast(1, DAYS_PER_YEAR, normals_from=farm.date).lost_revenue[:, 0]
        costs = np.where(farm.maintainable, farm.preventive.cost, farm.corrective.cost)
        upkeep = (costs / farm.mean_life).sum(axis=1)[np.unique(farm.site, return_index=True)[1]]
        pays_its_way = revenue / DAYS_PER_YEAR > upkeep
        least = _LEAST_LOSS_IN_UPKEEPS * upkeep + 1e-6
        self.least_daily_revenue = np.where(pays_its_way, -math.inf, least)
        """By site, a floor on revenue: a turbine that earns less than its upkeep gets repairs."""
        self.daily_loss = np.maximum(revenue / DAYS_PER_YEAR, self.least_daily_revenue)
        """By site, what one turbine loses by standing still for an average day."""
        self._busy_teams: dict[str | None, float] = defaultdict(float)
        loads: dict[tuple[int, str | None, bool], list[_Workload]] = defaultdict(list)
        self._spares_per_day: dict[str | None, float] = defaultdict(float)
        for load in (load for group in groups_by_name(farm) for load in _workloads(farm, group)):
            site, task = load.group.site, load.task
            self._spares_per_day[task.spare] += load.per_day
            loads[site, self._vessel(task), task.visit].append(load)
            self._busy_teams[task.crew] += load.per_day * mean_weather_days(farm, site, task)
        self._kinds = {key: self._visit_kind(*key, own) for key, own in loads.items()}
        self.visit_kinds = sorted(self._kinds.values(), key=lambda kind: -kind.cost)
        """The dearest first, since the others can join its visits."""

    def visits_for(self, site: int, task: Task) -> VisitKind:
        return self._kinds[site, self._vessel(task), task.visit]

    def day_rate(self, site: int, task: Task) -> float:
        """What one more day of the task costs. A vessel on demand costs only if it overruns."""
        visits = self.visits_for(site, task)
        if visits.vessel:
            return visits.overrun_chance * self._farm.crews[visits.vessel].terms.day_rate
        return day_rate(self._farm, task)

    def spare_wait_days(self, task: Task) -> float:
        """The mean wait for its spare beyond its notice, if the task is ordered unforeseen."""
        if not task.spare:
            return 0.0
        terms, per_day = self._farm.spare_terms[task.spare], self._spares_per_day[task.spare]
        return mean_spare_wait(terms, per_day, self._farm.notice(task))

    def queue_days(self, site: int, task: Task) -> float:
        """The mean wait for a crew, by Sakasegawa's textbook approximation of the M/D/c queue.

        With c teams that are busy for a share ρ of the time (at most 0.9), and a task of τ days:

            wait = ρ^(√(2 c + 2) − 1) / (1 − ρ) × τ / (2 c)

        Any wait for a charter's threshold comes on top.
        """
        servers = teams(self._farm, task)
        busy = min(self._busy_teams[task.crew] / servers, 0.9)
        ahead = busy ** (math.sqrt(2 * servers + 2) - 1) / (1 - busy) / 2
        queue = float(ahead * mean_weather_days(self._farm, site, task) / servers)
        return queue + self.visits_for(site, task).threshold_wait_days

    def planned_wait_days(self, site: int, task: Task) -> float:
        """Planned work waits in the queue, behind some of its own visit, and for its shift."""
        servers, days = teams(self._farm, task), mean_weather_days(self._farm, site, task)
        backlog = max(self.visits_for(site, task).jobs_per_visit - servers, 0) * days / servers
        has_shift = bool(task.crew and self._farm.crews[task.crew].terms.shift)
        wait = self.queue_days(site, task) + _SHARE_OF_VISIT_AHEAD * backlog
        return wait + _DAYS_TO_SHIFT_START * has_shift

    def repair_visit_cost(self, site: int, task: Task) -> float:
        """A repair's share of a visit, plus the cheaper of a call-out and half an interval down."""
        visits = self.visits_for(site, task)
        waiting = float(self.daily_loss[site]) * visits.interval_days / 2
        return visits.cost_per_job + min(visits.call_out_surcharge, waiting)

    def stop_share(self, group: Group, task: Task) -> float:
        """A job's usual share of its stop's cost s: s / (1 + Σ s / (c + s)).

        The sum is over the turbine's other components that the same crew maintains, each at a cost
        c. Rule of thumb: the cheaper a part is beside the stop, the more often it joins one.
        """
        stop = float(self._farm.stop_cost[group.rows.start]) * bool(task.stops_turbine)
        joining = sum(
            stop / max(other.preventive.cost + stop, 1e-9)
            for other in self._farm.groups
            if other is not group and other.site == group.site and is_preventable(other)
            if other.preventive and other.preventive.crew == task.crew
        )
        return stop / (1 + joining)

    def _vessel(self, task: Task) -> str | None:
        """The task's crew, if that is chartered on demand."""
        is_hired = task.crew and isinstance(self._farm.crews[task.crew].terms.charter, OnDemand)
        return task.crew if is_hired else None

    def _visit_kind(
        self, site: int, vessel: str | None, needs_visit: bool, loads: list[_Workload]
    ) -> VisitKind:
        """A visit does the job that calls for it, and those that arise in one interval.

        Rule of thumb: the chance of an overrun rises evenly from 0 to 1, as that work goes from
        half the charter's length to one and a half. That share of the hire is left to `day_rate`.
        """
        farm, groups = self._farm, {load.group for load in loads}
        hire, visit = farm.charter_cost(loads[0].task), float(farm.visit_cost[site]) * needs_visit
        rate = sum(load.per_day for load in loads)
        alarms = sum(load.per_day for load in loads if load.warning_days)
        interval = self._best_interval_days(loads, visit + hire, alarms)
        jobs = min(1 + rate * interval, sum(len(group.parts) for group in groups))
        terms, overrun = farm.crews[vessel].terms if vessel else None, 0.0
        charter = terms.charter if terms and isinstance(terms.charter, OnDemand) else None
        threshold_wait = 0.0
        if terms and charter and rate:
            least_jobs, threshold_wait = self._threshold(charter, loads, rate)
            if least_jobs > jobs:
                jobs, interval = least_jobs, max(interval, (least_jobs - 1) / rate)
            busy = sum(load.per_day * mean_weather_days(farm, site, load.task) for load in loads)
            overrun = min(max(jobs * busy / rate / max(charter.length, 1e-9) - 0.5, 0.0), 1.0)
            hire -= overrun * charter.length * terms.day_rate
        cost = visit + hire
        call_outs, justified = self._call_outs(site, loads, cost, interval)
        averages = interval, jobs, overrun, alarms, call_outs, justified, rate, threshold_wait
        return VisitKind(site, vessel, charter, hire, cost, *averages)

    def _threshold(
        self, charter: OnDemand, loads: list[_Workload], rate: float
    ) -> tuple[float, float]:
        """The fewest jobs in a visit, and a job's mean wait in days for the rest to arise.

        With n jobs needed, of which λ arise a day, that wait is (n − 1) / (2 λ). It is zero where
        preventive work can be brought forward to make up the number.
        """
        turbines, parts = len(self._farm.site), sum(len(g.parts) for g in {x.group for x in loads})
        if charter.after_jobs and any(is_preventable(load.group) for load in loads):
            return min(charter.after_jobs, parts), 0.0
        down = math.ceil(charter.after_downtime * turbines) if charter.after_downtime else math.inf
        needed = min(charter.after_jobs or (down if down < math.inf else 1), down, parts)
        return needed, min((needed - 1) / (2 * rate), _LONGEST_WAIT_DAYS)

    def _best_interval_days(self, loads: list[_Workload], cost: float, alarms: float) -> float:
        """The days T between visits that minimise the daily cost, C / T + h T / 2 + missed(T).

        C is a visit's cost, and h sums each task's jobs per day × its `_moving_cost`. Without
        alarms to miss, this is the EOQ interval √(2 C / h). It is never above a mean life.
        """
        moving = sum(load.per_day * self._moving_cost(load) for load in loads)
        life = min(_LONGEST_INTERVAL_DAYS, *(load.group.wear.mean_life for load in loads))
        longest = min(math.sqrt(2 * cost / max(moving, 1e-12)), life)
        if not (alarms and longest):
            return longest
        days = np.linspace(0.02, 1, 50) * longest
        missed = sum(self._missed(load, days, alarms) for load in loads if load.warning_days)
        return float(days[np.argmin(cost / days + moving * days / 2 + missed)])

    def _moving_cost(self, load: _Workload) -> float:
        """What a job loses for each day that it is moved to fit a visit.

        Planned work loses `_MOVING_MARKUP` × (preventive cost + half a stop) / mean life. A repair
        loses a day's revenue, but counts only for parts that are run to failure.
        """
        group = load.group
        if load.is_repair:
            return float(self.daily_loss[group.site]) * (not is_preventable(group))
        stop = float(self._farm.stop_cost[group.rows.start])
        cost = (group.preventive.cost if group.preventive else 0.0) + stop / 2
        return _MOVING_MARKUP * cost / group.wear.mean_life

    def _missed(self, load: _Workload, interval_days: Floats, alarms: float) -> Floats:
        """The daily cost of parts that raise an alarm and fail, both between two visits.

        A visit can wait 1 / `alarms` days for the first alarm, and then through the slack in its
        warning. Any more of the interval T is late, by u days. With λ jobs a day, that costs

            λ u / T × (repair cost − preventive cost + daily loss × u / 2)
        """
        group, task = load.group, load.task
        slack = max((load.warning_days or 0.0) - _NOTICES_USED * self._farm.notice(task), 0)
        late = np.maximum(interval_days - 1 / alarms - slack, 0)
        penalty = group.wear.mode_chances @ [repair.cost for repair in group.repairs] - task.cost
        lost_revenue = self.daily_loss[group.site] * late / 2
        return np.asarray(load.per_day * late / interval_days * (penalty + lost_revenue))

    def _call_outs(
        self, site: int, loads: list[_Workload], cost: float, interval_days: float
    ) -> tuple[float, bool]:
        """A kind's `call_outs_per_day` and `failures_justify_visits`, by rules of thumb.

        λ failures a day, each losing L a day, bring about √(2 λ L / C) visits of cost C a day:
        twice the EOQ's rate, and at most λ. They justify visits if the site, with every turbine
        failed, would lose more than those cost, and more than two visits in each interval.
        """
        repairs, loss = [load for load in loads if load.is_repair], float(self.daily_loss[site])
        failures = sum(repair.per_day for repair in repairs)
        call_outs = min(failures, math.sqrt(2 * failures * loss / max(cost, 1e-9)))
        stopping = sum(r.per_day * (1 - r.group.spec.output_when_failed) for r in repairs)
        all_failed = len(loads[0].group.parts) * loss * stopping / (failures or 1)
        return call_outs, bool(all_failed > cost * max(call_outs, 2 / max(interval_days, 1e-9)))


def _workloads(farm: FarmView, group: Group) -> Iterator[_Workload]:
    """Lives end at the rate parts / mean life, each in a repair or the fullest preventive task."""
    lives, preventable = len(group.parts) / group.wear.mean_life, is_preventable(group)
    failing = _SHARE_FAILING if preventable else 1.0
    if (alarms := alarms_of(group)) and group.preventive:
        failing = max(failing, 1 - timely_share(alarms, farm.notice(group.preventive)))
    if group.check:
        yield _Workload(group, group.check, 0.0, is_repair=False)
    for task, chance in zip(group.repairs, group.wear.mode_chances, strict=True):
        yield _Workload(group, task, lives * failing * chance, is_repair=True)
    for n, task in enumerate(group.levels.values()):
        yield _Workload(group, task, lives * (1 - failing) * (n == 0), is_repair=False)
    if group.inspection:
        inspections = lives * _INSPECTIONS_PER_LIFE * preventable
        yield _Workload(group, group.inspection, inspections, is_repair=False)
