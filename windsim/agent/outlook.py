"""The coming periods' weather, in the terms that maintenance cares about."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import numpy as np

from windsim.arrays import Floats
from windsim.market.contract import Position
from windsim.scenario.market import Ppa
from windsim.scenario.tasks import Task
from windsim.weather.analogues import Analogues
from windsim.weather.series import RunningSum

# A task that is blocked for certain would never end, and no forecast is that sure.
MOST_BLOCKED = 0.99
AccessTerms = tuple[int, str | None, float | None, float | None]


def access_terms(site: int, task: Task) -> AccessTerms:
    """All that decides when weather blocks a task."""
    return site, task.crew, task.max_wind, task.max_wave


@dataclass(frozen=True, eq=False)
class Outlook:
    """A forecast of energy, revenue and access, with a row for each site and a column for each
    period.
    """

    energy: Floats
    """The MWh that one turbine would produce."""
    lost_revenue: Floats
    """What one turbine would lose by standing still for the whole period."""
    _blocked: Floats = field(repr=False)
    _rows: Mapping[AccessTerms, int] = field(repr=False)

    def blocked_chance(self, site: int, task: Task) -> Floats:
        """The share of working hours in which weather forbids a task.

        Args:
            site: An index in `farm.sites`.
            task: One of the tasks of a group at that site.

        Returns:
            The share in each period, from 0 to 0.99.
        """
        blocked: Floats = self._blocked[self._rows[access_terms(site, task)]]
        return blocked


class ComingHours(NamedTuple):
    """A real forecast at one site, hour by hour from now."""

    workable: Floats
    """The share of each hour that is on a task's shift and within its limits."""
    lost_revenue: Floats
    """What one turbine would lose by standing still."""


@dataclass(frozen=True, eq=False)
class WindPaths:
    """Sampled futures of one site's wind, with a row for each path and a column for each period."""

    energy: Floats
    """The MWh that one turbine would produce."""
    wear: Mapping[str, Floats]
    """By component, the days of age that a running part would gain, if its wear is by usage."""


@dataclass(frozen=True, eq=False)
class SiteWeatherRecord:
    """One site's weather record, as running sums of energy and of usage wear, to draw from."""

    analogues: Analogues
    energy: RunningSum
    wear: Mapping[str, RunningSum]

    def draw(
        self, moment: datetime, offsets: Floats, paths: int, ratio: Floats, rng: np.random.Generator
    ) -> WindPaths:
        """Stretches of the record from the season of `moment`, scaled to the forecast.

        `offsets` are the periods' edges, in days. Energy is multiplied by `ratio`, which is
        forecast to normal energy. Wear is multiplied by its cube root, since power goes as the cube
        of wind speed, and a rotor's speed as the wind's.
        """
        edges = self.analogues.edges(moment, offsets, paths, rng)
        wear = {n: self.analogues.amounts(s, edges) * np.cbrt(ratio) for n, s in self.wear.items()}
        return WindPaths(self.analogues.amounts(self.energy, edges) * ratio, wear)


@dataclass(frozen=True, eq=False)
class ClimateRecord:
    """The long-run facts of the weather record, whichever of its years a replication draws."""

    blocking_rows: Mapping[AccessTerms, int]
    """For each site and task, its row among a forecast's blocked chances."""
    records: Sequence[SiteWeatherRecord]
    short_chance: float
    """How often a whole contract year would fall short, with every turbine running."""

    def usual_worth(self, terms: Position | Ppa) -> float:
        """What one more MWh is expected to earn, in a contract year that has not begun.

        With p the `short_chance`, it is p × (price + penalty) + (1 − p) × excess price.
        """
        short = self.short_chance
        return short * (terms.price + terms.penalty) + (1 - short) * terms.excess_price
