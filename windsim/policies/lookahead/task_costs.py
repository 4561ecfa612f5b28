"""What a task or a failure costs on a given day, with weather delays, crew and lost revenue."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from windsim.agent.group import Group
from windsim.agent.outlook import MOST_BLOCKED
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.lookahead.visit_economics import VisitEconomics
from windsim.policies.timing import NEW_YEAR, fair_weather_days
from windsim.scenario.logistics import Seasonal
from windsim.scenario.periods import within
from windsim.scenario.tasks import Level, Task
from windsim.scenario.units import DAYS_PER_YEAR

# Bad weather comes in spells. One that blocks a start takes up about this much workable time.
_SPELL_DAYS = 1.0
_DAYS_OF_YEAR = np.arange(366.0)


class TaskTimes(NamedTuple):
    """How long a task waits for weather and then takes, for each day on which it could be ready."""

    wait_days: Floats
    """From ready to start."""
    elapsed_days: Floats
    """From start to end, with nights and weather stops."""
    revenue_while_waiting: Floats
    revenue_while_working: Floats
    """What one running turbine would earn over each of those."""


class YearOutlook:
    """A year of each site's expected revenue and workable weather, which then repeats.

    It is the forecast from now, or the climate's normals from the date `normals_from`, and days
    count from that moment. No day's revenue is taken to be below the site's `least_daily_revenue`,
    or a turbine whose energy is worth nothing would never be repaired.
    """

    def __init__(
        self,
        farm: FarmView,
        step_days: float,
        least_daily_revenue: Floats,
        normals_from: datetime | None = None,
    ) -> None:
        # Work that is ready at the year's end runs on into the next.
        periods = int(1.5 * DAYS_PER_YEAR / step_days) + 2
        self._farm, self._start, self._step_days = farm, normals_from or farm.date, step_days
        self._outlook = farm.forecast(periods, step_days, normals_from=normals_from)
        self._edges = np.arange(periods + 1.0) * step_days
        least = least_daily_revenue[:, None] * step_days
        self._revenue = np.maximum(self._outlook.lost_revenue, least)
        self._cumulative = np.zeros((len(least_daily_revenue), periods + 1))
        np.cumsum(self._revenue, axis=1, out=self._cumulative[:, 1:])

    def revenue_until(self, site: int, days: Floats) -> Floats:
        """What one running turbine earns from day zero until each of `days`."""
        years, rest = np.divmod(days, DAYS_PER_YEAR)
        return np.asarray(self._earned(site, rest) + years * self._earned(site, DAYS_PER_YEAR))

    def energy_price(self, site: int, days: Floats) -> Floats:
        """What one MWh earns on each of `days`. After a year it stays as it is then."""
        period = (np.minimum(days, DAYS_PER_YEAR) / self._step_days).astype(np.int64)
        energy = self._outlook.energy[site, period].clip(1e-9)
        return np.asarray(self._revenue[site, period] / energy)

    def task_times(self, site: int, task: Task, days: Floats) -> TaskTimes:
        """The expected delays of a task that is ready on each of `days`.

        With b(t) the chance that weather blocks the task, the workable days up to t are
        W(t) = ∫ (1 − b) dt. Then

            W(start) = W(ready) + b(ready) × _SPELL_DAYS
            W(end) = W(start) + the task's days in fair weather

        This is a rule of thumb. It uses mean rates in place of real weather windows, which is
        enough to tell a good season or week from a bad one.
        """
        edges, blocked, ready = self._edges, self._blocked_chance(site, task), days % DAYS_PER_YEAR
        workable = np.zeros(len(edges))
        np.cumsum((1 - blocked) * self._step_days, out=workable[1:])
        spell = _SPELL_DAYS * blocked[(ready / self._step_days).astype(np.int64)]
        workable_by_start = np.interp(ready, edges, workable) + spell
        start = np.interp(workable_by_start, workable, edges)
        end = np.interp(workable_by_start + fair_weather_days(self._farm, task), workable, edges)
        by_ready, by_start, by_end = self._earned(site, np.array((ready, start, end)))
        return TaskTimes(start - ready, end - start, by_start - by_ready, by_end - by_start)

    def _earned(self, site: int, days: Floats | float) -> Floats:
        return np.asarray(np.interp(days, self._edges, self._cumulative[site]))

    def _blocked_chance(self, site: int, task: Task) -> Floats:
        """For each period. A vessel that is out of its season counts as weather-bound."""
        blocked = self._outlook.blocked_chance(site, task)
        charter = self._farm.crews[task.crew].terms.charter if task.crew else None
        if not isinstance(charter, Seasonal):
            return blocked
        dates = np.datetime64(self._start, "D") + self._edges[:-1].astype("timedelta64[D]")
        return np.where(within(charter.periods, dates), blocked, MOST_BLOCKED)


class PlannedCost(NamedTuple):
    """The cost and delay of preventive work or an inspection, by the day on which it is ready."""

    cost: Floats
    wait_days: Floats
    """The mean time from ready to start, for weather and for a crew."""


class _RepairCost(NamedTuple):
    """A repair's cost in two parts, since only the second moves with the price of energy."""

    outlay: Floats
    lost_revenue: Floats


class TaskCosts:
    """The cost of each of one group's tasks, and of a failure, as a function of the day.

    `normal` is the weather of a normal year, from `NEW_YEAR` on.
    """

    def __init__(
        self, farm: FarmView, economics: VisitEconomics, group: Group, normal: YearOutlook
    ) -> None:
        self._site, self._normal = group.site, normal
        self._lost_when_failed = 1 - group.spec.output_when_failed
        looks = filter(None, (group.inspection, group.check))
        tasks = [*group.repairs, *group.levels.values(), *looks]
        # Keyed by id: tasks are slow to hash, and these are looked up at every decision.
        self._day_rate = {id(task): economics.day_rate(group.site, task) for task in tasks}
        self._fixed_cost = {id(task): task.cost + farm.tow(task).cost for task in tasks}
        self._crew_wait = {
            id(task): economics.planned_wait_days(group.site, task) for task in tasks
        }
        self._notice = {id(task): farm.notice(task) for task in group.levels.values()}
        by_mode = [self._normal_failure(farm, economics, task) for task in group.repairs]
        self._failure_outlay, self._failure_loss = np.transpose(by_mode, (1, 2, 0))

    def planned(self, weather: YearOutlook, task: Task, days: Floats) -> PlannedCost:
        """Preventive work or an inspection that is ready on each of `days`.

        The fixed `stop_cost` and `visit_cost` are left out, since the plan decides who shares them.

            cost = the task's own cost + day rate × days of work + revenue lost while stopped

        With `stop_on_order`, the turbine is also stopped through the notice and the weather wait.
        """
        times = weather.task_times(self._site, task, days)
        lost = times.revenue_while_working * _share_stopped(task, times.elapsed_days)
        cost = self._fixed_cost[id(task)] + self._day_rate[id(task)] * times.elapsed_days + lost
        if isinstance(task, Level) and task.stop_on_order:
            during_notice = self._revenue_before(weather, days, self._notice[id(task)])
            cost += times.revenue_while_waiting + during_notice
        return PlannedCost(cost, times.wait_days + self._crew_wait[id(task)])

    def repair(self, weather: YearOutlook, task: Task, days: Floats) -> Floats:
        """A repair that is ready on each of `days`, without its visit or the downtime until then.

        cost = the task's own cost + day rate × days of work + revenue lost from ready to end
        """
        outlay, lost_revenue = self._repair(weather, task, days)
        return outlay + lost_revenue

    def failure(self, date: datetime, days: Floats, forecast: YearOutlook | None = None) -> Floats:
        """(days, failure modes): the whole cost of a failure so many `days` after `date`.

        It is that of a normal year, since lead times put most of it beyond any weather forecast.
        A `forecast` only scales the lost revenue, by its price of energy over the normal price.
        """
        in_year = ((date - NEW_YEAR) / timedelta(days=1) + days) % DAYS_PER_YEAR
        day = in_year.astype(np.int64)
        if forecast is None:
            return np.asarray(self._failure_outlay[day] + self._failure_loss[day])
        normal = self._normal.energy_price(self._site, in_year)
        expected = forecast.energy_price(self._site, days)
        ratio = np.divide(expected, normal, np.ones(len(day)), where=normal > 0)
        return np.asarray(self._failure_outlay[day] + self._failure_loss[day] * ratio[:, None])

    def _normal_failure(self, farm: FarmView, economics: VisitEconomics, task: Task) -> _RepairCost:
        """A failure on each day of a normal year.

        cost = the repair + its share of a visit + revenue lost through its notice and its queue
        """
        wait = farm.notice(task) + economics.queue_days(self._site, task)
        wait += economics.spare_wait_days(task)
        outlay, lost_revenue = self._repair(self._normal, task, _DAYS_OF_YEAR + wait)
        until_ready = self._revenue_before(self._normal, _DAYS_OF_YEAR + wait, wait)
        visit = economics.repair_visit_cost(self._site, task)
        return _RepairCost(outlay + visit, lost_revenue + until_ready * self._lost_when_failed)

    def _repair(self, weather: YearOutlook, task: Task, days: Floats) -> _RepairCost:
        times = weather.task_times(self._site, task, days)
        return _RepairCost(
            self._fixed_cost[id(task)] + self._day_rate[id(task)] * times.elapsed_days,
            times.revenue_while_waiting * self._lost_when_failed + times.revenue_while_working,
        )

    def _revenue_before(self, weather: YearOutlook, days: Floats, span: float) -> Floats | float:
        """What one turbine earns in the `span` of days before each of `days`."""
        if not span:
            return 0.0
        site = self._site
        return weather.revenue_until(site, days) - weather.revenue_until(site, days - span)


def _share_stopped(task: Task, elapsed_days: Floats) -> Floats | bool:
    """Of the days from a task's start to its end, the share in which a sound turbine stands."""
    if task.stops_turbine == "while_working":
        return task.work / np.maximum(elapsed_days, 1e-9)
    return task.stops_turbine
