"""Puts a group of the farm's parts into the paper's terms: states, tasks and whole periods."""

import math

import numpy as np

from windsim.agent.group import Group
from windsim.agent.outlook import Outlook
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.table_cache import TableCache
from windsim.policies.timing import NEW_YEAR, day_rate, fair_weather_days, visit_cost
from windsim.scenario.units import DAYS_PER_YEAR
from windsim.solvers.pomdp.model import PartModel, WeatherTerms
from windsim.solvers.pomdp.rules import periods_needed

# The paper loses a whole period to each blocked attempt. Work much shorter than a period needs
# only a lull, and is taken to try again the next day.
_RETRY_DAYS = 1.0


_group_models: TableCache["GroupModel"] = TableCache(256)


def group_model_of(farm: FarmView, group: Group, period: float) -> "GroupModel":
    """Groups that are alike get the same object, which can therefore stand in a key."""
    tasks = (group.repairs, tuple(group.levels.items()))
    inspection = _inspection_cost(farm, group)
    fixed = (farm.visit_cost[group.site], farm.stop_cost[group.rows.start], inspection)
    crews = tuple((name, crew.terms.model_dump_json()) for name, crew in farm.crews.items())
    key = (group.wear, group.has_own_states, group.bands, group.site, period, tasks, fixed, crews)
    return _group_models.get(key, lambda: GroupModel(farm, group, period))


class GroupModel:
    """One group of like parts as the paper's model, with its tasks in whole periods.

    The paper knows no shared visits, so each task bears a whole visit, charter and stop.
    """

    def __init__(self, farm: FarmView, group: Group, period: float) -> None:
        # Bands cannot say what a partial repair does, so there only the fullest level is used.
        levels = dict(list(group.levels.items())[: None if group.has_own_states else 1])
        self.levels = list(levels)
        self._site, self._period = group.site, period
        self._tasks = [*group.repairs, *levels.values()]
        modes = len(group.repairs)
        is_repair = np.arange(len(self._tasks)) < modes
        self._waits_down = np.array([True] * modes + [t.stop_on_order for t in levels.values()])
        lead = np.array([farm.notice(task) for task in self._tasks]) / period
        self._work = np.array([fair_weather_days(farm, task) for task in self._tasks]) / period
        self._crew_cost = np.array([day_rate(farm, task) for task in self._tasks]) * period
        costs = np.array(
            [task.cost + farm.charter_cost(task) + farm.tow(task).cost for task in self._tasks]
        )
        visits = np.array([visit_cost(farm, group.site, task) for task in self._tasks])
        stops = ~is_repair & [bool(task.stops_turbine) for task in self._tasks]
        self._fixed_cost = costs + visits + stops * farm.stop_cost[group.rows.start]
        whole_lead = np.rint(lead).astype(np.int64)
        self._odd_lead = (lead - whole_lead * is_repair) * self._waits_down
        self._delay = whole_lead * ~is_repair
        chain = group.chain(period)
        states = [group.spec.state_after(level) for level in levels.values()]
        self.model = PartModel(
            chain,
            whole_lead[:modes],
            np.rint(self._work).astype(np.int64),
            np.eye(len(chain.new))[states] if group.has_own_states else chain.new[None],
            _inspection_cost(farm, group),
        )

    def periods_for(self, periods: int | None = None) -> int:
        """How long an outlook must be to give terms for `periods`, or for one use of the rules."""
        return (periods or periods_needed(self.model)) + int(self._delay.max())

    def weather(self, outlook: Outlook) -> Floats:
        """A row for each period: the lost revenue, and then each task's blocked chance."""
        blocked = (outlook.blocked_chance(self._site, task) for task in self._tasks)
        return np.array([outlook.lost_revenue[self._site], *blocked]).T

    def terms(self, weather: Floats) -> WeatherTerms:
        """The model's costs and blocked chances in each period of this `weather`.

            cost = fixed costs + odd periods × lost revenue + crew × work / (1 − W)

        W is the blocked chance, and the odd periods are the downtime that rounding to whole periods
        leaves out. Preventive work with a lead time meets the weather of that much later.
        """
        periods = len(weather) - int(self._delay.max())
        when = np.arange(periods)[:, None] + self._delay
        lost, blocked = weather[when, 0], weather[when, np.arange(len(self._tasks)) + 1]
        is_short = self.model.work == 0
        retries = is_short * self._waits_down * blocked * min(_RETRY_DAYS / self._period, 1.0)
        odd_stop = self._odd_lead + (self._work - self.model.work + retries) / (1 - blocked)
        cost = self._fixed_cost + odd_stop * lost + self._crew_cost * self._work / (1 - blocked)
        return WeatherTerms(weather[:periods, 0], blocked * ~is_short, cost)


def _inspection_cost(farm: FarmView, group: Group) -> float:
    """C_OB: the task, a visit, and the crew and mean lost revenue for its days in fair weather."""
    task = group.inspection
    if task is None:
        return math.inf
    year = farm.forecast(1, DAYS_PER_YEAR, normals_from=NEW_YEAR)
    daily = day_rate(farm, task) + year.lost_revenue[group.site, 0] / DAYS_PER_YEAR
    visit = visit_cost(farm, group.site, task)
    return float(task.cost + visit + fair_weather_days(farm, task) * daily)
