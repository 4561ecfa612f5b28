"""The costs, counts and downtime of one run, and its log of events."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from windsim.engine.core.downtime import CAUSES, WORK
from windsim.engine.core.jobs import Job, PartState, WorkKind
from windsim.market.discount import Discount
from windsim.scenario.units import DAY, DAYS_PER_YEAR, Seconds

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

    def __init__(self, sites: int, discount: Discount, *, logged: bool) -> None:
        self._discount = discount
        self._sites = sites
        self._logged = logged
        self.open()

    def open(self) -> None:
        """Forgets all that came before, as at the end of a warm-up."""
        self.costs = dict.fromkeys(COSTS, 0.0)
        self.present_cost = 0.0
        self.down = ([0.0] * len(CAUSES), [0.0] * len(CAUSES))
        """Seconds by cause: of turbines that have not failed, and of those that have."""
        self.unused_life = 0.0
        self.failures = self.alarms = self.false_alarms = 0
        self.visits = 0
        self.jobs = dict.fromkeys(WorkKind, 0)
        self.spells: list[list[tuple[float, float, float]]] = [[] for _ in range(self._sites)]
        """By site, each spell of lost output: its start, its end and the share lost."""
        self.vessels: dict[str, VesselUse] = defaultdict(VesselUse)
        self.long_waits: list[LongWait] = []
        self.events: list[Event] = []

    def failure(self, now: Seconds, part: PartState) -> None:
        self.failures += 1
        if self._logged:
            group, mode = part.group, part.repair.name
            self.events.append(
                Event(now, "failure", group.site, part.turbine, group.name, "", mode)
            )

    def alarm(self, now: Seconds, part: PartState, *, is_true: bool) -> None:
        self.alarms += 1
        self.false_alarms += not is_true
        if self._logged:
            group, kind = part.group, "true_alarm" if is_true else "false_alarm"
            self.events.append(Event(now, "alarm", group.site, part.turbine, group.name, "", kind))

    def job_started(self, now: Seconds, job: Job, crew: str) -> None:
        kind = job.task.kind
        self.jobs[kind] += 1
        self.bill(now, TASK_NAMES[kind], job.task.cost)
        if self._logged:
            self.log_job(now, "start", job, crew, job.task.cost)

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
        self.bill(now, "visits", cost)
        self.log(now, "visit", site, cost=cost)

    def planned_stop(self, site: int, turbine: int, cost: float, now: Seconds) -> None:
        self.bill(now, "stops", cost)
        self.log(now, "stop_cost", site, turbine, cost)

    def bill(self, time: Seconds, kind: str, cost: float) -> None:
        if cost:
            self.costs[kind] += cost
            self.present_cost += cost * self._discount.at(time) if self._discount.rate else cost

    def bill_steady(self, start: Seconds, end: Seconds, kind: str, cost: float) -> None:
        """For a cost that is spread evenly over the time."""
        self.costs[kind] += cost
        discount = self._discount
        self.present_cost += cost * discount.between(start, end) if discount.rate else cost

    def charter(self, now: Seconds, kind: str, vessel: str, cost: float) -> None:
        self.vessels[kind].charters += 1
        self.vessels[kind].mobilisation_cost += cost
        self.bill(now, "charters", cost)
        self.log_vessel(now, "mobilise", vessel, cost=cost)

    def on_hire(self, start: Seconds, end: Seconds, kind: str, day_rate: float) -> None:
        use, days = self.vessels[kind], (end - start) / DAY
        use.hired_days += days
        use.day_rate_cost += days * day_rate
        self.bill_steady(start, end, "charters", days * day_rate)

    def trip(self, now: Seconds, site: int, kind: str, vessel: str) -> None:
        self.vessels[kind].trips += 1
        self.log_vessel(now, "sail", vessel, site)

    def at_sea(self, start: Seconds, end: Seconds, kind: str, day_rate: float) -> None:
        use, days = self.vessels[kind], (end - start) / DAY
        use.at_sea_days += days
        if day_rate:
            use.day_rate_cost += days * day_rate
            self.bill_steady(start, end, "crews", days * day_rate)

    def log_stock(self, now: Seconds, event: str, spare: str, units: int) -> None:
        if self._logged:
            self.events.append(Event(now, event, None, component=spare, detail=str(units)))

    @property
    def downtime(self) -> list[float]:
        """Seconds by cause."""
        return list(map(sum, zip(*self.down, strict=True)))

    @property
    def idle(self) -> float:
        """The seconds in which failed turbines were not being worked on."""
        return sum(self.down[True]) - self.down[True][WORK]

    def log_vessel(
        self, now: Seconds, event: str, vessel: str, site: int | None = None, cost: float = 0.0
    ) -> None:
        if self._logged:
            self.events.append(Event(now, event, site, crew=vessel, cost=cost))

    def log(
        self,
        now: Seconds,
        event: str,
        site: int,
        turbine: int | None = None,
        cost: float = 0.0,
    ) -> None:
        if self._logged:
            self.events.append(Event(now, event, site, turbine, cost=cost))

    def log_job(
        self, now: Seconds, event: str, job: Job, crew: str = "", cost: float = 0.0
    ) -> None:
        if self._logged:
            group, task = job.part.group, TASK_NAMES[job.task.kind]
            where = (group.site, job.part.turbine, group.name)
            self.events.append(Event(now, event, *where, task, job.task.name, crew, cost))
