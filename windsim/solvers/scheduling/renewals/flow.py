"""APMI as an integer flow of units through the periods, on all its arcs or a chosen few.

Arcs are held in one table with a row for each place that a unit can leave (first the units'
present states, then each kind's starts) and a column for each next start, or for none.
"""

import numpy as np

from windsim.arrays import Flags, Floats, Ints
from windsim.solvers.scheduling.program import IntegerProgram, numbered
from windsim.solvers.scheduling.renewals.network import RenewalNetwork, Schedules, ShortestPaths


class Arcs:
    """Every step that a unit can take, with costs measured from the floor."""

    def __init__(self, network: RenewalNetwork) -> None:
        self.network = network
        self.units, self.periods = network.first.shape
        kinds, period = len(network.duration), np.arange(self.periods)
        self.kind = np.append(network.kind, np.repeat(np.arange(kinds), self.periods))
        self._again = network.again[:, np.maximum(period - period[:, None], 0)]
        self._step = np.column_stack(
            [
                np.vstack([network.first, self._again.reshape(-1, self.periods)]),
                np.append(network.later, network.last),
            ]
        )
        self.cost = self._plus(network.extra)
        self.cost[: self.units] -= network.unlimited.best[:, None]

    def _plus(self, arrival: Floats) -> Floats:
        cost: Floats = self._step + np.pad(arrival, ((0, 0), (0, 1)))[self.kind]
        return cost

    def reduced_costs(self, paths: ShortestPaths) -> Floats:
        """For each arc, the least by which a plan that uses it exceeds the paths' bound."""
        network = self.network
        reach = np.full(paths.start.shape, np.inf)
        np.minimum.at(reach, network.kind, network.first - paths.best[:, None])
        for period in range(self.periods):
            reach[:, period] += paths.start[:, period]
            np.minimum(reach, reach[:, period, None] + self._again[:, period], out=reach)
        return self._plus(paths.onward) + np.append(-paths.best, reach)[:, None]


class Flow:
    """The flow's MIP on the chosen arcs. At a finite `overtime` cost, labour may be exceeded."""

    def __init__(self, arcs: Arcs, chosen: Flags, overtime: float = np.inf) -> None:
        self.arcs, self.program = arcs, IntegerProgram()
        self.origin, self.target = np.nonzero(chosen)
        network, kind = arcs.network, arcs.kind[self.origin]
        most = np.where(self.origin < arcs.units, 1, np.bincount(network.kind)[kind])
        self.steps = self.program.variables(arcs.cost[chosen], most)
        arrives = self.target < arcs.periods
        place = arcs.units + (kind * arcs.periods + self.target)[arrives]
        used = np.arange(len(chosen)) < arcs.units
        used[self.origin] = used[place] = True
        supply = (np.flatnonzero(used) < arcs.units).astype(float)
        balance = numbered(used, self.program.rows(supply, equal=True))
        self.program.add(balance[self.origin], self.steps)
        self.program.add(balance[place], self.steps[arrives], -1.0)
        self.limited = np.isfinite(network.labour)
        self._limit_labour(network.duration[kind], overtime)

    def _limit_labour(self, duration: Ints, overtime: float) -> None:
        rows = self.program.rows(self.arcs.network.labour[self.limited])
        row = np.append(numbered(self.limited, rows), -1)
        for lag in range(min(duration.max(initial=0), self.arcs.periods)):
            period = np.minimum(self.target + lag, self.arcs.periods)
            self.program.add(np.where(lag < duration, row[period], -1), self.steps)
        if overtime < np.inf:
            self.program.add(rows, self.program.variables(np.full(len(rows), overtime)), -1.0)

    def schedules(self, values: Ints) -> Schedules:
        """Follow each unit along the flow. Units of a kind may take each other's way onward."""
        arcs = self.arcs
        ways: dict[int, list[int]] = {}
        for step in np.repeat(self.steps, values[self.steps]):
            ways.setdefault(int(self.origin[step]), []).append(int(self.target[step]))
        schedules: Schedules = [[] for _ in range(arcs.units)]
        for unit, starts in enumerate(schedules):
            place = unit
            while (period := ways[place].pop()) < arcs.periods:
                starts.append(period)
                place = arcs.units + int(arcs.kind[unit]) * arcs.periods + period
        return schedules
