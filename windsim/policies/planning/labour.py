"""How many jobs the crews can do, and how they move."""

import math
from collections import defaultdict

import numpy as np

from windsim.agent.outlook import Outlook
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.timing import fair_weather_days, teams


def jobs_per_period(farm: FarmView, outlook: Outlook, period: float) -> Floats:
    """By site and period, for the usual mix of preventive jobs: the busiest kind of crew decides.

    It is at least one, since a job may run on into the next period.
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


def travel_days(farm: FarmView) -> Floats | None:
    """The slowest journey between each two sites of any crew that does preventive work."""
    crews = {group.preventive.crew for group in farm.groups if group.preventive}
    journeys = [days for crew in crews if crew and (days := farm.travel(crew)) is not None]
    return np.max(journeys, axis=0) if journeys else None
