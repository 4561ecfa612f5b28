"""The farm's long-run rhythm: how often it is visited, and each job's share of what is shared.

These are rough figures, from the economic order quantity. They price what the plan leaves out.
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
from windsim.policies.lookahead.news import warning_days
from windsim.policies.timing import day_rate, stop_days, teams
from windsim.scenario.logistics import OnDemand
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAYS_PER_YEAR

# Of parts that are looked after: the share that fail anyway, and the inspections in a life.
_USUAL_FAILURES, _USUAL_INSPECTIONS = 0.1, 4
_LONGEST_INTERVAL = 1e5
# A part with a longer mean life is left to fail, since a plan's periods would outrun the calendar.
_AGELESS = 10_000 * DAYS_PER_YEAR
# In multiples of the upkeep, so that standing still never looks like a saving.
_LEAST_LOSS = 3
# Urgent jobs go first, so they wait behind less than half of their visit.
_AHEAD_IN_VISIT = 0.3
_DAYS_TO_SHIFT = 0.3
# A job's price understates what moving it costs: there are also its shares, and the risk.
_HASTE = 3
# An alarm's warning is used up by the notice of its work, and by a margin for its error.
_NOTICES_USED = 1.5


@dataclass(frozen=True, eq=False)
class Deployment:
    """The visits to one site: those that need one vessel on demand, or those that need none."""

    site: int
    vessel: str | None
    charter: OnDemand | None
    hire: float
    """What the charter adds to the cost of a visit."""
    cost: float
    interval: float
    """The usual days between visits."""
    jobs: float
    """In a usual visit."""
    overrun: float
    """The chance that one more job lengthens the charter."""
    alarms: float
    """A day, of those whose work these visits do."""
    call_outs: float
    """The visits a day that failures bring about, of those that nothing forestalls."""
    is_sure: bool
    """Whether enough failures would pay for a visit. If not, each could wait for one for ever."""

    @property
    def share(self) -> float:
        return self.cost / self.jobs

    @property
    def extra(self) -> float:
        """What a job pays on top for a visit out of turn, which some others will then join."""
        return (self.cost - self.share) * (1 + 1 / self.jobs) / 2


class _Demand(NamedTuple):
    group: Group
    task: Task
    daily: float
    """Jobs a day, over the whole group."""
    is_repair: bool

    @property
    def warning(self) -> float | None:
        """The days that an alarm gives, if it is one that calls for this work."""
        is_called_for = self.task is self.group.preventive and self.daily
        return warning_days(self.group) if is_called_for else None


def wears_out(group: Group) -> bool:
    """Whether preventive work could ever forestall a failure."""
    life = group.wear.mean_life
    if not group.levels or life > _AGELESS:
        return False
    young, old = group.wear.log_survival(np.array([0.0, life]), np.array(life / 10))
    return group.monitor.model != "none" or group.has_own_states or old < young * 1.001


def groups_by_name(farm: FarmView) -> list[Group]:
    """Work is planned group by group, and the order of a scenario's keys must not choose how."""
    return sorted(farm.groups, key=lambda group: (farm.sites[group.site], group.name))


class Rhythm:
    def __init__(self, farm: FarmView) -> None:
        self._farm = farm
        revenue = farm.forecast(1, DAYS_PER_YEAR, normals_from=farm.date).lost_revenue[:, 0]
        costs = np.where(farm.maintainable, farm.preventive.cost, farm.corrective.cost)
        upkeep = (costs / farm.mean_life).sum(axis=1)[np.unique(farm.site, return_index=True)[1]]
        is_worth_running = revenue / DAYS_PER_YEAR > upkeep
        self.least_loss = np.where(is_worth_running, -math.inf, _LEAST_LOSS * upkeep + 1e-6)
        """Where energy earns less than the upkeep, a failed turbine must still be repaired."""
        self.daily_loss = np.maximum(revenue / DAYS_PER_YEAR, self.least_loss)
        self._load: dict[str | None, float] = defaultdict(float)
        demands: dict[tuple[int, str | None, bool], list[_Demand]] = defaultdict(list)
        for demand in (demand for group in groups_by_name(farm) for demand in _demands(group)):
            site, task = demand.group.site, demand.task
            demands[site, self._vessel(task), task.visit].append(demand)
            self._load[task.crew] += demand.daily * stop_days(farm, site, task)
        self._deployments = {key: self._deployment(*key, own) for key, own in demands.items()}
        self.deployments = sorted(self._deployments.values(), key=lambda each: -each.cost)
        """The dearest first, since the others can join its visits."""

    def of(self, site: int, task: Task) -> Deployment:
        return self._deployments[site, self._vessel(task), task.visit]

    def day_rate(self, site: int, task: Task) -> float:
        """What one more day of the task adds."""
        deployment = self.of(site, task)
        if deployment.vessel:
            return deployment.overrun * self._farm.crews[deployment.vessel].terms.day_rate
        return day_rate(self._farm, task)

    def queue_days(self, site: int, task: Task) -> float:
        """The usual wait behind other work, by Sakasegawa's formula for several servers."""
        servers = teams(self._farm, task)
        busy = min(self._load[task.crew] / servers, 0.9)
        ahead = busy ** (math.sqrt(2 * servers + 2) - 1) / (1 - busy) / 2
        return float(ahead * stop_days(self._farm, site, task) / servers)

    def start_days(self, site: int, task: Task) -> float:
        """Planned work also waits for its shift, and behind the rest of its own visit."""
        servers = teams(self._farm, task)
        batch = (
            max(self.of(site, task).jobs - servers, 0) * stop_days(self._farm, site, task) / servers
        )
        has_shift = bool(task.crew and self._farm.crews[task.crew].terms.shift)
        return self.queue_days(site, task) + _AHEAD_IN_VISIT * batch + _DAYS_TO_SHIFT * has_shift

    def failure_share(self, site: int, task: Task) -> float:
        """A repair makes a visit that others may then join, or else it waits for the next."""
        visits = self.of(site, task)
        return visits.share + min(visits.extra, float(self.daily_loss[site]) * visits.interval / 2)

    def stop_share(self, group: Group, task: Task) -> float:
        """Another part joins a stop the more often, the less its life is worth beside the stop."""
        stop = float(self._farm.stop_cost[group.rows.start]) * bool(task.stops_turbine)
        fellows = sum(
            stop / max(other.preventive.cost + stop, 1e-9)
            for other in self._farm.groups
            if other is not group and other.site == group.site and wears_out(other)
            if other.preventive and other.preventive.crew == task.crew
        )
        return stop / (1 + fellows)

    def _vessel(self, task: Task) -> str | None:
        is_hired = task.crew and isinstance(self._farm.crews[task.crew].terms.charter, OnDemand)
        return task.crew if is_hired else None

    def _deployment(
        self, site: int, vessel: str | None, needs_visit: bool, demands: list[_Demand]
    ) -> Deployment:
        farm, groups = self._farm, {demand.group for demand in demands}
        hire, visit = farm.charter_cost(demands[0].task), float(farm.visit_cost[site]) * needs_visit
        rate = sum(demand.daily for demand in demands)
        alarms = sum(demand.daily for demand in demands if demand.warning)
        interval = self._interval(demands, visit + hire, alarms)
        jobs = min(1 + rate * interval, sum(len(group.parts) for group in groups))
        terms, overrun = farm.crews[vessel].terms if vessel else None, 0.0
        charter = terms.charter if terms and isinstance(terms.charter, OnDemand) else None
        if terms and charter and rate:
            days = jobs * sum(d.daily * stop_days(farm, site, d.task) for d in demands) / rate
            overrun = min(max(days / max(charter.length, 1e-9) - 0.5, 0.0), 1.0)
            hire -= overrun * charter.length * terms.day_rate
        cost = visit + hire
        failures = self._failures(site, demands, cost, interval)
        return Deployment(
            site, vessel, charter, hire, cost, interval, jobs, overrun, alarms, *failures
        )

    def _interval(self, demands: list[_Demand], cost: float, alarms: float) -> float:
        """The cheapest days between visits: in visits, in jobs moved, and in alarms missed."""
        haste = sum(demand.daily * self._haste(demand) for demand in demands)
        shortest = min(_LONGEST_INTERVAL, *(demand.group.wear.mean_life for demand in demands))
        longest = min(math.sqrt(2 * cost / max(haste, 1e-12)), shortest)
        if not (alarms and longest):
            return longest
        days = np.linspace(0.02, 1, 50) * longest
        missed = sum(self._missed(demand, days, alarms) for demand in demands if demand.warning)
        return float(days[np.argmin(cost / days + haste * days / 2 + missed)])

    def _missed(self, demand: _Demand, interval: Floats, alarms: float) -> Floats:
        """The daily cost of parts that fail between visits, having raised no alarm by the last.

        A visit can wait for the first alarm after the last one, and then through its warning.
        """
        group, task = demand.group, demand.task
        spare = max((demand.warning or 0.0) - _NOTICES_USED * self._farm.notice(task), 0)
        late = np.maximum(interval - 1 / alarms - spare, 0)
        dearer = group.wear.mode_chances @ [repair.cost for repair in group.repairs] - task.cost
        down = self.daily_loss[group.site] * late / 2
        return np.asarray(demand.daily * late / interval * (dearer + down))

    def _failures(
        self, site: int, demands: list[_Demand], cost: float, interval: float
    ) -> tuple[float, bool]:
        """A deployment's `call_outs` and `is_sure`."""
        repairs, loss = [d for d in demands if d.is_repair], float(self.daily_loss[site])
        daily = sum(repair.daily for repair in repairs)
        call_outs = min(daily, math.sqrt(2 * daily * loss / max(cost, 1e-9)))
        stopping = sum(r.daily * (1 - r.group.spec.output_when_failed) for r in repairs)
        all_failed = len(demands[0].group.parts) * loss * stopping / (daily or 1)
        return call_outs, bool(all_failed > cost * max(call_outs, 2 / max(interval, 1e-9)))

    def _haste(self, demand: _Demand) -> float:
        """What a job loses for each day that it is moved to fit a visit."""
        group = demand.group
        if demand.is_repair:
            return float(self.daily_loss[group.site]) * (not wears_out(group))
        stop = float(self._farm.stop_cost[group.rows.start])
        price = (group.preventive.cost if group.preventive else 0.0) + stop / 2
        return _HASTE * price / group.wear.mean_life


def _demands(group: Group) -> Iterator[_Demand]:
    lives, is_tended = len(group.parts) / group.wear.mean_life, wears_out(group)
    failing = _USUAL_FAILURES if is_tended else 1.0
    for task, chance in zip(group.repairs, group.wear.mode_chances, strict=True):
        yield _Demand(group, task, lives * failing * chance, is_repair=True)
    for n, task in enumerate(group.levels.values()):
        yield _Demand(group, task, lives * (1 - failing) * (n == 0), is_repair=False)
    if group.inspection:
        looks = lives * _USUAL_INSPECTIONS * is_tended
        yield _Demand(group, group.inspection, looks, is_repair=False)
