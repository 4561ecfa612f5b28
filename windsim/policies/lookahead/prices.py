"""What each of a group's tasks costs on any date, with its crew's time and the revenue lost."""

from datetime import datetime, timedelta

import numpy as np

from windsim.agent.group import Group
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.lookahead.rhythm import Rhythm
from windsim.policies.lookahead.weather import Seasons
from windsim.policies.timing import NEW_YEAR
from windsim.scenario.tasks import Level, Task
from windsim.scenario.units import DAYS_PER_YEAR

_YEAR = np.arange(366.0)


def _share_stopped(task: Task, elapsed: Floats) -> Floats | bool:
    """Of the days from a task's start to its end, the share in which a sound turbine stands."""
    if task.stops_turbine == "while_working":
        return task.work / np.maximum(elapsed, 1e-9)
    return task.stops_turbine


class Prices:
    """`normal` is the weather of a usual year, from `NEW_YEAR` on."""

    def __init__(self, farm: FarmView, rhythm: Rhythm, group: Group, normal: Seasons) -> None:
        self._group, self._site, self._normal = group, group.site, normal
        tasks = filter(None, (*group.repairs, *group.levels.values(), group.inspection))
        # Tasks are slow to hash, and these are looked up at every decision.
        self._terms = {
            id(task): (rhythm.day_rate(group.site, task), rhythm.start_days(group.site, task))
            for task in tasks
        }
        self._notice = {id(task): farm.notice(task) for task in group.levels.values()}
        by_mode = [self._failure(farm, rhythm, task) for task in group.repairs]
        self._fixed, self._lost = np.transpose(by_mode, (1, 2, 0))

    def planned(self, seasons: Seasons, task: Task, days: Floats) -> tuple[Floats, Floats]:
        """The cost if ready on each day, and the mean wait from then until the work starts."""
        quote, (rate, queue) = seasons.quote(self._site, task, days), self._terms[id(task)]
        cost = task.cost + rate * quote.work + quote.lost_working * _share_stopped(task, quote.work)
        if isinstance(task, Level) and task.stop_on_order:
            cost += quote.lost_waiting + self._lost_before(seasons, days, self._notice[id(task)])
        return cost, quote.wait + queue

    def repair(self, seasons: Seasons, task: Task, days: Floats) -> Floats:
        """The cost from each day on, if it is ready then."""
        fixed, lost = self._repair(seasons, task, days)
        return fixed + lost

    def failure(self, date: datetime, days: Floats, forecast: Seasons | None = None) -> Floats:
        """All that a failure costs so many days after `date`, with a column for each mode.

        Lead times put most of it beyond any forecast, which is asked only what energy is worth.
        """
        in_year = ((date - NEW_YEAR) / timedelta(days=1) + days) % DAYS_PER_YEAR
        day = in_year.astype(np.int64)
        if forecast is None:
            return np.asarray(self._fixed[day] + self._lost[day])
        usual = self._normal.worth(self._site, in_year)
        ratio = np.divide(
            forecast.worth(self._site, days), usual, np.ones(len(day)), where=usual > 0
        )
        return np.asarray(self._fixed[day] + self._lost[day] * ratio[:, None])

    def _failure(self, farm: FarmView, rhythm: Rhythm, task: Task) -> tuple[Floats, Floats]:
        """On each day of a usual year: the money that it costs, and the revenue."""
        wait = farm.notice(task) + rhythm.queue_days(self._site, task)
        fixed, lost = self._repair(self._normal, task, _YEAR + wait)
        down = self._lost_before(self._normal, _YEAR + wait, wait)
        share = rhythm.failure_share(self._site, task)
        return fixed + share, lost + down * (1 - self._group.spec.output_when_failed)

    def _repair(self, seasons: Seasons, task: Task, days: Floats) -> tuple[Floats, Floats]:
        quote = seasons.quote(self._site, task, days)
        waiting = quote.lost_waiting * (1 - self._group.spec.output_when_failed)
        return task.cost + self._terms[id(task)][0] * quote.work, waiting + quote.lost_working

    def _lost_before(self, seasons: Seasons, days: Floats, before: float) -> Floats | float:
        if not before:
            return 0.0
        return seasons.revenue(self._site, days) - seasons.revenue(self._site, days - before)
