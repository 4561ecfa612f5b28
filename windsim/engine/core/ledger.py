"""The costs, counts and downtime of one run, and its log of events."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from windsim.engine.core.accounts import TaskAccount
from windsim.engine.core.downtime import DowntimeLog
from windsim.engine.core.jobs import Job, PartState, WorkKind
from windsim.market.discount import Discount
from windsim.market.inflation import RunYears
from windsim.scenario.units import DAY, DAYS_PER_YEAR, Seconds
from windsim.weather.climate import RunPeriod

COSTS = (
    "corrective",
    "preventive",
    "service",
    "inspection",
    "stops",
    "visits",
    "crews",
    "charters",
    "technicians",
    "spares",
    "monitoring",
    "fixed",
    "ports",
)
LONG_WAIT = DAYS_PER_YEAR * DAY
TASK_NAMES = {kind: kind.name.lower() for kind in WorkKind}


class Event(NamedTuple):
    """A row of the event log. `turbine` counts through the whole fleet, from 0."""

    time: Seconds
    event: str
    site: int | None
    turbine: int | None = None
    component: str = ""
    task: str = ""
    detail: str = ""
    crew: str = ""
    cost: float = 0.0


class LongWait(NamedTuple):
    """A job that waited over `LONG_WAIT` to start or to resume, beyond its lead time and date."""

    days: float
    site: int
    component: str
    task: str


@dataclass
class VesselUse:
    """The totals of all vessels of one kind."""

    charters: int = 0
    hired_days: float = 0.0
    trips: int = 0
    at_sea_days: float = 0.0
    mobilisation_cost: float = 0.0
    day_rate_cost: float = 0.0


class Ledger:
    """The accounts of one run, in which every model books its costs, counts and downtime.

    Only breakdowns are kept, so no total can disagree with its parts. Events are kept if `logged`.
    """

    def __init__(
        self, sites: int, span: RunPeriod, discount: Discount, years: RunYears, *, logged: bool
    ) -> None:
        self._months, self._discount = span.months(), discount
        self._year_starts: list[float] = [-math.inf, *years.edges[1:-1].tolist()]
        self._cost_index: list[float] = years.cost_index.tolist()
        self.accounts: dict[tuple[int, str, WorkKind], TaskAccount] = defaultdict(TaskAccount)
        """By site, component and kind of work."""
        self._sites = sites
        self.logged = logged
        self.open()

    def open(self) -> None:
        """Forgets all that came before, as at the end of a warm-up."""
        self.costs = dict.fromkeys(COSTS, 0.0)
        self.present_cost = 0.0
        self.yearly_costs = [0.0] * len(self._cost_index)
        self.begin_year(0)
        for account in self.accounts.values():
            account.clear()
        self.downtime = DowntimeLog(*self._months)
        self.unused_life = 0.0
        self.failures = self.alarms = self.false_alarms = 0
        self.visits = 0
        self.jobs = dict.fromkeys(WorkKind, 0)
        self.spells: list[list[tuple[float, float, float]]] = [[] for _ in range(self._sites)]
        """By site, each spell of lost output: its start, its end and the share lost."""
        self.vessels: dict[str, VesselUse] = defaultdict(VesselUse)
        self.long_waits: list[LongWait] = []
        self.events: list[Event] = []

    def begin_year(self, year: int) -> None:
        """From now on, bills fall in this year of the run, counted from 0."""
        self._year, self._index = year, self._cost_index[year]

    def failure(self, now: Seconds, part: PartState) -> None:
        self.failures += 1
        part.repair.account.failures += 1
        if self.logged:
            group, mode = part.group, part.repair.name
            self.events.append(
                Event(now, "failure", group.site, part.turbine, group.name, "", mode)
            )

    def alarm(self, now: Seconds, part: PartState, *, is_true: bool) -> None:
        self.alarms += 1
        self.false_alarms += not is_true
        if self.logged:
            group, kind = part.group, "true_alarm" if is_true else "false_alarm"
            self.events.append(Event(now, "alarm", group.site, part.turbine, group.name, "", kind))

    def job_started(self, now: Seconds, job: Job, crew: str) -> None:
        task = job.task
        self.jobs[task.kind] += 1
        cost = self.bill(now, TASK_NAMES[task.kind], task.cost)
        task.account.jobs += 1
        task.account.cost += cost
        if self.logged:
            self.log_job(now, "start", job, crew, cost)

    def replaced_early(self, life_left: Seconds) -> None:
        if life_left < math.inf:
            self.unused_life += life_left

    def wait_ends(self, now: Seconds, job: Job) -> None:
        """Notes the job if it has waited for over a year."""
        if now - job.waits_since > LONG_WAIT:
            group, days = job.part.group, (now - job.waits_since) / DAY
            self.long_waits.append(
                LongWait(days, group.site, group.name, TASK_NAMES[job.task.kind])
            )

    def visit(self, now: Seconds, site: int, cost: float) -> None:
        self.visits += 1
        self.log(now, "visit", site, cost=self.bill(now, "visits", cost))

    def planned_stop(self, site: int, turbine: int, cost: float, now: Seconds) -> None:
        self.log(now, "stop_cost", site, turbine, self.bill(now, "stops", cost))

    def bill(self, now: Seconds, kind: str, cost: float) -> float:
        """Books a cost at its stated amount, and returns what that comes to this year."""
        if cost:
            cost *= self._index
            self.costs[kind] += cost
            self.yearly_costs[self._year] += cost
            self.present_cost += cost * self._discount.at(now) if self._discount.rate else cost
        return cost

    def bill_steady(self, start: Seconds, end: Seconds, kind: str, cost: float) -> float:
        """The same for a cost that is spread evenly over the time, which ends in this year."""
        year, billed, discount = self._year, 0.0, self._discount
        while cost:
            since = max(start, self._year_starts[year])
            share = cost * (end - since) / (end - start) if since > start else cost
            amount = share * self._cost_index[year]
            self.yearly_costs[year] += amount
            self.present_cost += amount * discount.between(since, end) if discount.rate else amount
            cost, end, year, billed = cost - share, since, year - 1, billed + amount
        self.costs[kind] += billed
        return billed

    def charter(self, now: Seconds, kind: str, vessel: str, cost: float) -> None:
        self.vessels[kind].charters += 1
        cost = self.bill(now, "charters", cost)
        self.vessels[kind].mobilisation_cost += cost
        self.log_vessel(now, "mobilise", vessel, cost=cost)

    def on_hire(self, start: Seconds, end: Seconds, kind: str, day_rate: float) -> None:
        use, days = self.vessels[kind], (end - start) / DAY
        use.hired_days += days
        use.day_rate_cost += self.bill_steady(start, end, "charters", days * day_rate)

    def trip(self, now: Seconds, site: int, kind: str, vessel: str) -> None:
        self.vessels[kind].trips += 1
        self.log_vessel(now, "sail", vessel, site)

    def at_sea(self, start: Seconds, end: Seconds, kind: str, day_rate: float) -> None:
        use, days = self.vessels[kind], (end - start) / DAY
        use.at_sea_days += days
        if day_rate:
            use.day_rate_cost += self.bill_steady(start, end, "crews", days * day_rate)

    def log_part(self, now: Seconds, event: str, part: PartState) -> None:
        if self.logged:
            self.events.append(Event(now, event, part.group.site, part.turbine, part.group.name))

    def log_tow(
        self, now: Seconds, event: str, part: PartState, port: str, tug: str, cost: float = 0.0
    ) -> None:
        if self.logged:
            site = part.group.site
            self.events.append(Event(now, event, site, part.turbine, "", "", port, tug, cost))

    def log_stock(self, now: Seconds, event: str, spare: str, units: int) -> None:
        if self.logged:
            self.events.append(Event(now, event, None, component=spare, detail=str(units)))

    def log_vessel(
        self, now: Seconds, event: str, vessel: str, site: int | None = None, cost: float = 0.0
    ) -> None:
        if self.logged:
            self.events.append(Event(now, event, site, crew=vessel, cost=cost))

    def log(
        self,
        now: Seconds,
        event: str,
        site: int,
        turbine: int | None = None,
        cost: float = 0.0,
    ) -> None:
        if self.logged:
            self.events.append(Event(now, event, site, turbine, cost=cost))

    def log_job(
        self, now: Seconds, event: str, job: Job, crew: str = "", cost: float = 0.0
    ) -> None:
        if self.logged:
            group, task = job.part.group, TASK_NAMES[job.task.kind]
            where = (group.site, job.part.turbine, group.name)
            self.events.append(Event(now, event, *where, task, job.task.name, crew, cost))
