"""Recurring service, which every policy gets on the same dates."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from datetime import MAXYEAR, datetime, timedelta
from heapq import heappush, heapreplace
from itertools import repeat
from typing import NamedTuple

import simpy
from dateutil.relativedelta import relativedelta

from windsim.engine.core.atomic import AtomicModel, OutputPort, Phase
from windsim.engine.core.jobs import Job, PartState
from windsim.scenario.schema import Scenario
from windsim.scenario.tasks import Service
from windsim.scenario.units import DAY, DAYS_PER_YEAR, Seconds

# Dates are spread over a month's first half, so that the work can end within it. None is on the
# first, or years of 365.25 days would now and then hold one service too many.
_FIRST_DAY, DATES_IN_A_MONTH = 2, 14
# A service is on time if it is finished within this long of its date.
ON_TIME = 30 * DAY


def service_turns(scenario: Scenario) -> dict[tuple[int, int], tuple[int, int]]:
    """By site and turbine: its turn among all turbines of its type, and how many those are.

    Sites take their turns alternately, so the dates do not depend on how a farm is divided.
    """
    by_type: dict[str, list[tuple[float, str, int, int]]] = defaultdict(list)
    for index, (name, site) in enumerate(scenario.sites.items()):
        if scenario.turbines[site.turbine].services:
            by_type[site.turbine] += [(n / site.count, name, index, n) for n in range(site.count)]
    return {
        (index, n): (turn, len(turbines))
        for turbines in by_type.values()
        for turn, (_, _, index, n) in enumerate(sorted(turbines))
    }


def due_times(origin: datetime, service: Service, number: int, turbines: int) -> Iterator[float]:
    """When one of these turbines is due, again and again."""
    years = round(service.every / DAYS_PER_YEAR)
    if service.first is None and years and abs(service.every - years * DAYS_PER_YEAR) <= years:
        dates = _in_months(origin.year + number % years, years, service, (number, turbines))
    else:
        first = service.first or origin + timedelta(
            hours=round((number + 0.5) / turbines * service.every * 24)
        )
        dates = _at_intervals(first, service)
    yield from ((due - origin).total_seconds() for due in dates if due >= origin)
    yield from repeat(math.inf)


def _in_months(
    first_year: int, years: int, service: Service, turn: tuple[int, int]
) -> Iterator[datetime]:
    """The turbines are spread over the months, and over the years of an interval of several."""
    chosen = sorted(set(service.months))
    index, share = divmod(turn[0] * len(chosen) / turn[1], 1)
    for year in range(first_year, MAXYEAR, years):
        yield datetime(year, chosen[int(index)], _FIRST_DAY + int(share * DATES_IN_A_MONTH))


def _at_intervals(first: datetime, service: Service) -> Iterator[datetime]:
    """One that falls outside the months is put off to the next of them, where it counts once."""
    last, months = None, round(service.every * 12 / DAYS_PER_YEAR, 9)
    for number in range(int((MAXYEAR - 3 - first.year) * DAYS_PER_YEAR / service.every) + 1):
        if months.is_integer():
            due = first + relativedelta(months=number * int(months))
        else:
            due = first + timedelta(hours=round(number * service.every * 24))
        while due.month not in service.months:
            due = datetime(due.year + due.month // 12, due.month % 12 + 1, _FIRST_DAY)
        if last is None or due > last:
            yield (last := due)


class _NextService(NamedTuple):
    """A turbine's next service of one kind."""

    ordered: float
    tie_break: tuple[str, int, str]
    due: float
    part: PartState
    later: Iterator[float]


class ServicePlan(AtomicModel):
    """The calendar of all turbines' services.

    Its timer marks the next order, which goes out one lead time before its service is due.
    """

    phase = Phase.DECISIONS

    def __init__(
        self, env: simpy.Environment, tie_break: Callable[[PartState], tuple[str, int, str]]
    ) -> None:
        super().__init__(env)
        self.due: OutputPort[tuple[PartState, float]] = OutputPort()
        self._tie_break = tie_break
        self._next: list[_NextService] = []
        self._undone: dict[PartState, deque[Seconds]] = {}
        """The dates of each turbine's services that have been ordered or are owed."""

    def add(self, part: PartState, times: Iterator[float]) -> None:
        heappush(self._next, self._entry(part, times))
        self._undone[part] = deque()
        self.timer.set(max(self._next[0].ordered, self.env.now))

    def on_timer(self, now: Seconds) -> None:
        while (service := self._next[0]).ordered <= now:
            heapreplace(self._next, self._entry(service.part, service.later))
            self._undone[service.part].append(service.due)
            if service.part.job is None:
                self.due.send((service.part, service.due))
        self.timer.set(self._next[0].ordered)

    def on_job_finished(self, job: Job) -> None:
        """A service that fell due while last year's was still open follows it."""
        if undone := self._undone.get(job.part):
            job.task.account.finished += 1
            job.task.account.on_time += self.env.now <= undone.popleft() + ON_TIME
            if undone:
                self.due.send((job.part, self.env.now))

    def count_overdue(self, now: Seconds) -> None:
        """At the run's end, counts as late the services that can no longer be on time."""
        for part, dates in self._undone.items():
            part.tasks.levels[""].account.finished += sum(now > due + ON_TIME for due in dates)

    def _entry(self, part: PartState, times: Iterator[float]) -> _NextService:
        due = next(times)
        return _NextService(
            due - part.tasks.levels[""].notice, self._tie_break(part), due, part, times
        )
