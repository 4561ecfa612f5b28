"""The visits, charters and stops that open orders have paid for already."""

import math
from collections import defaultdict

import numpy as np

from windsim.agent.group import Group
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats
from windsim.policies.lookahead.rhythm import Deployment
from windsim.policies.timing import INSTANT, fair_weather_days, teams
from windsim.scenario.tasks import Task

# Work is joined only in this first share of its expected length, which it is fairly sure to last.
_SURE = 0.6


class Bookings:
    """Days count from now."""

    def __init__(self, farm: FarmView, open_sites: Flags) -> None:
        self._farm = farm
        self._work: dict[tuple[int, str | None, float], float] = defaultdict(float)
        """By site, crew and day, the days of work for each team."""
        self._visits: set[tuple[int, str | None, float]] = set()
        """Those of them that bring a visit."""
        self._stops: list[tuple[int, str | None, float]] = []
        self.down_until = np.full(len(farm.site), -1.0)
        for site in np.flatnonzero(open_sites).tolist():
            self._work[site, None, 0.0] = 0.0
            self._visits.add((site, None, 0.0))
        for group in farm.groups if farm.has_order.any() else ():
            for row in np.flatnonzero(farm.has_order[group.rows, group.column]).tolist():
                part = group.rows.start + row, group.column
                repair = group.repairs[farm.failure_mode[part]] if farm.failed[part] else None
                task = repair or group.preventive or Task()
                day = float(farm.ready_day[part]) - farm.day
                self.add(group, part[0], task, day, is_repair=bool(repair))

    def add(self, group: Group, turbine: int, task: Task, day: float, *, is_repair: bool) -> None:
        work = fair_weather_days(self._farm, task) / teams(self._farm, task)
        booking = group.site, task.crew, max(day, 0.0)
        self._work[booking] += work * (1 if day > -INSTANT else 0.5)
        if task.visit:
            self._visits.add(booking)
        if is_repair and not group.spec.output_when_failed:
            self.down_until[turbine] = max(self.down_until[turbine], day, 0.0)
        if day > -INSTANT and task is not group.inspection:
            self._stops.append((turbine, task.crew, day))

    @property
    def days(self) -> list[float]:
        return [day for _, _, day in self._work]

    def visit_cost(self, visits: Deployment, days: Floats) -> Floats:
        """What a visit on each day would add. It is infinite if its vessel cannot come in time."""
        is_open = np.zeros(len(days), dtype=np.bool_)
        for site, crew, day in self._visits:
            if site == visits.site:
                is_open |= _within(days, day, self._work[site, crew, day])
        cost = np.where(is_open, 0.0, visits.cost - visits.hire)
        if visits.charter:
            hire = np.where(days < visits.charter.mobilisation - INSTANT, math.inf, visits.hire)
            cost += np.where(self.is_hired(visits, days), 0.0, hire)
        return cost

    def is_hired(self, visits: Deployment, days: Floats) -> Flags:
        """Whether a vessel that is there or called already could do more work on each day."""
        if not (visits.vessel and visits.charter):
            return np.ones(len(days), dtype=np.bool_)
        vessel = self._farm.crews[visits.vessel]
        is_hired = _within(days, 0.0, vessel.hire_days_left) & bool(vessel.on_hire)
        for (_, crew, day), work in self._work.items():
            if crew == visits.vessel and (day > 0 or vessel.waiting):
                is_hired |= _within(days, day, max(visits.charter.length * (day > 0), work))
        return is_hired

    def is_stopped(self, turbines: slice, crew: str | None, days: Floats) -> Flags:
        """For each turbine and day, whether this crew's work would need no stop of its own."""
        stopped: Flags = days < self.down_until[turbines, None] + INSTANT
        for turbine, other, day in self._stops:
            if other == crew and turbines.start <= turbine < turbines.stop:
                stopped[turbine - turbines.start] |= np.abs(days - day) < INSTANT
        return stopped


def _within(days: Floats, start: float, length: float) -> Flags:
    return np.asarray((days > start - INSTANT) & (days < start + _SURE * length + INSTANT))
