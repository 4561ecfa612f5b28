"""How many jobs the crews can do, and how they move."""

import math
from collections import defaultdict

import numpy as np

from windsim.agent.outlook import Outlook
from windsim.agent.view import FarmView
from windsim.arrays import Floats, Ints
from windsim.policies.timing import SECOND, fair_weather_days, teams
from windsim.solvers.scheduling import SAME_PERIOD


def jobs_per_period(farm: FarmView, outlook: Outlook, period: float) -> Floats:
    """By site and period, the preventive jobs that the crews can do.

    Rule of thumb: jobs come in their long-run mix, each component's at the rate 1 / mean life, and
    the busiest kind of crew sets the limit. That is the period's days / that crew's days per job,
    with weather and for each team. It is at least one, since a job may run on into the next period.
    """
    jobs = np.zeros((len(farm.sites), 1))
    crew_days: dict[str, Floats] = defaultdict(lambda: np.zeros_like(outlook.energy))
    for group in farm.groups:
        task, rate = group.preventive, 1 / group.wear.mean_life
        if task:
            jobs[group.site] += rate
        if task and task.crew:
            days = fair_weather_days(farm, task) / (1 - outlook.blocked_chance(group.site, task))
            crew_days[task.crew][group.site] += rate * days / teams(farm, task)
    busiest = np.max([np.zeros_like(outlook.energy), *crew_days.values()], axis=0)
    most = np.divide(period * jobs, busiest, np.full_like(busiest, math.inf), where=busiest > 0)
    return np.asarray(np.maximum(np.floor(most + 1e-9), 1))


def travel_periods(farm: FarmView, period: float, *, one_party: bool) -> Ints | None:
    """The periods lost between each two sites, or `SAME_PERIOD`. None if nothing is ruled out.

    The plan can follow one crew from site to site, so it does where there is only one of a kind.
    Several crews, and journeys of under half a period, are left to the dispatcher.
    """
    names = {group.preventive.crew or "" for group in farm.groups if group.preventive}
    crews = [name for name in names if name and (one_party or farm.crews[name].terms.count == 1)]
    journeys = [days for crew in crews if (days := farm.travel(crew)) is not None]
    if not journeys:
        return None
    periods = np.max(journeys, axis=0) / period
    if one_party:
        return np.asarray(np.ceil(periods - SECOND / period).clip(0), dtype=np.int64)
    is_near = np.maximum(periods, periods.T) < 0.5
    lost = np.where(is_near, SAME_PERIOD, np.floor(periods + 1e-9)).astype(np.int64)
    return None if is_near.all() else lost
