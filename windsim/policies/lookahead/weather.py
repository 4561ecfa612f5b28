"""What weather does to a task that is ready on each coming day."""

from datetime import datetime
from typing import NamedTuple

import numpy as np

from windsim.agent.outlook import MOST_BLOCKED
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.timing import fair_weather_days
from windsim.scenario.logistics import Seasonal
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAYS_PER_YEAR

# Bad weather comes in spells. One that blocks a start takes up about this much workable time.
_SPELL_DAYS = 1.0


class Quote(NamedTuple):
    wait: Floats
    """The days until weather lets the work start."""
    work: Floats
    """The days from its start to its end."""
    lost_waiting: Floats
    lost_working: Floats
    """The revenue of one turbine over each of those."""


class Seasons:
    """The coming year, by the forecast or else by the normals from a date. Then it repeats.

    No day's revenue is taken to be below `least_loss`, which has one value for each site.
    """

    def __init__(
        self, farm: FarmView, step: float, least_loss: Floats, normals_from: datetime | None = None
    ) -> None:
        # Work that is ready at the year's end runs on into the next.
        periods = int(1.5 * DAYS_PER_YEAR / step) + 2
        self._farm, self._from, self._step = farm, normals_from or farm.date, step
        self._outlook = farm.forecast(periods, step, normals_from=normals_from)
        self._edges = np.arange(periods + 1.0) * step
        self._losses = np.maximum(self._outlook.lost_revenue, least_loss[:, None] * step)
        self._revenue = np.zeros((len(least_loss), periods + 1))
        np.cumsum(self._losses, axis=1, out=self._revenue[:, 1:])

    def revenue(self, site: int, days: Floats) -> Floats:
        """One turbine's, from now until each day."""
        years, rest = np.divmod(days, DAYS_PER_YEAR)
        return np.asarray(self._by(site, rest) + years * self._by(site, DAYS_PER_YEAR))

    def worth(self, site: int, days: Floats) -> Floats:
        """Of one MWh on each day. After a year it stays as it is then."""
        period = (np.minimum(days, DAYS_PER_YEAR) / self._step).astype(np.int64)
        return np.asarray(
            self._losses[site, period] / self._outlook.energy[site, period].clip(1e-9)
        )

    def quote(self, site: int, task: Task, days: Floats) -> Quote:
        edges, blocked, ready = self._edges, self._blocked(site, task), days % DAYS_PER_YEAR
        workable = np.zeros(len(edges))
        np.cumsum((1 - blocked) * self._step, out=workable[1:])
        spell = _SPELL_DAYS * blocked[(ready / self._step).astype(np.int64)]
        begun = np.interp(ready, edges, workable) + spell
        start = np.interp(begun, workable, edges)
        end = np.interp(begun + fair_weather_days(self._farm, task), workable, edges)
        by_ready, by_start, by_end = self._by(site, np.array((ready, start, end)))
        return Quote(start - ready, end - start, by_start - by_ready, by_end - by_start)

    def _by(self, site: int, days: Floats | float) -> Floats:
        return np.asarray(np.interp(days, self._edges, self._revenue[site]))

    def _blocked(self, site: int, task: Task) -> Floats:
        """A vessel that is out of its season is as good as weather-bound."""
        blocked = self._outlook.blocked_chance(site, task)
        charter = self._farm.crews[task.crew].terms.charter if task.crew else None
        if not isinstance(charter, Seasonal):
            return blocked
        dates = np.datetime64(self._from, "D") + self._edges[:-1].astype("timedelta64[D]")
        months = dates.astype("datetime64[M]").astype(np.int64) % 12 + 1
        return np.where(np.isin(months, charter.months), blocked, MOST_BLOCKED)
