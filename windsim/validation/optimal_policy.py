"""The exact optimum of a small world as a policy, and the states of knowledge that it uses."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import product
from typing import Protocol

import numpy as np

from windsim.agent.group import Group
from windsim.agent.orders import Inspect, Maintain, Order, Part
from windsim.agent.policy import Policy
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.health.markov import Markov
from windsim.health.wear import Wear
from windsim.scenario.monitors import AlarmMonitor, Monitor, inspection_task
from windsim.solvers.shared_visits import (
    SharedVisitProblem,
    SharedVisitSolution,
    solve_shared_visits,
)

# A part is taken to fail at this many mean lives. No best policy here keeps one so long.
_OLDEST_BY_AGE, _OLDEST_WITH_ALARMS = 1.3, 2.0


class Knowledge(Protocol):
    """The states in which one part can be known to be. The first is new, and the last failed."""

    step: Floats

    @property
    def findings(self) -> Floats | None:
        """The chance of each state after an inspection, if there can be one."""

    def states(self, farm: FarmView) -> list[int]:
        """The nearest state to each working part's."""


class ByAge:
    """A part's age in steps."""

    findings = None

    def __init__(self, wear: Wear, days: float) -> None:
        self._days, self._oldest = days, round(_OLDEST_BY_AGE * wear.mean_life / days)
        lasts = np.exp(
            wear.log_survival(np.arange(self._oldest, dtype=float) * days, np.array(days))
        )
        self.step = np.diag(np.append(lasts, 0.0), 1)
        self.step[:, -1] = 1 - self.step.sum(axis=1)

    def states(self, farm: FarmView) -> list[int]:
        return [min(round(age / self._days), self._oldest) for age in farm.age[:, 0].tolist()]


class ByInspection:
    """The chain's state when the part was last seen, and the steps since then."""

    def __init__(self, wear: Markov, days: float) -> None:
        chain, longest = wear.chain(days), round(wear.mean_life / days)
        beliefs: list[Floats] = []
        onward, firsts = [], []
        for belief in np.eye(len(chain.states)):
            firsts.append(len(beliefs))
            for _ in range(longest):
                beliefs.append(belief)
                onward.append(len(beliefs))
                belief = belief @ chain.stay / (belief @ chain.stay).sum()
                if np.abs(belief - beliefs[-1]).max() < 1e-3:
                    break
            onward[-1] -= 1  # the belief has settled
        self._beliefs, size = np.array(beliefs), len(beliefs)
        self.step, self.findings = np.zeros((size + 1, size + 1)), np.zeros((size + 1, size + 1))
        self.step[np.arange(size), onward] = (self._beliefs @ chain.stay).sum(axis=1)
        self.step[:, -1] = 1 - self.step.sum(axis=1)
        self.findings[:-1, firsts], self.findings[-1, -1] = self._beliefs, 1.0

    def states(self, farm: FarmView) -> list[int]:
        apart = np.abs(farm.belief(farm.groups[0])[:, None] - self._beliefs).sum(axis=2)
        return [int(state) for state in apart.argmin(axis=1)]


class ByAlarms:
    """A part's age, and which of the last w steps raised an alarm, or which one was confirmed.

    The warning is fixed, at w steps. A true alarm in one step means a failure w steps on.
    """

    def __init__(self, wear: Wear, monitor: AlarmMonitor, days: float) -> None:
        self._days, self._warning = days, round(monitor.warning / days)
        self._oldest = round(_OLDEST_WITH_ALARMS * wear.mean_life / days)
        self._detects, self._false = monitor.detects, -np.expm1(-(monitor.false_alarms or 0) * days)
        ages = np.arange(self._oldest + self._warning + 2, dtype=float) * days
        self._alive = np.exp(wear.log_survival(np.zeros(1), ages))
        unchecked = product(range(self._oldest + 1), product((0, 1), repeat=self._warning))
        names = [*unchecked, *range(self._warning), "failed"]
        self._index = {name: n for n, name in enumerate(names)}
        self.step, self.findings = np.zeros((2, len(names), len(names)))
        for n, name in enumerate(names):
            if isinstance(name, tuple):
                self._fill(n, *name)
            else:  # a confirmed alarm of so many steps ago
                self.step[n, min(n + 1, len(names) - 1)] = self.findings[n, n] = 1.0

    def states(self, farm: FarmView) -> list[int]:
        found = []
        for age, since, is_confirmed in zip(
            farm.age[:, 0], *np.squeeze(farm.alarms(), 2), strict=True
        ):
            stage = min(int(since // self._days), self._warning - 1) if since >= 0 else None
            alarms = tuple(int(n == stage) for n in range(self._warning))
            name = min(round(age / self._days), self._oldest), alarms
            found.append(self._index[stage if is_confirmed else name])
        return found

    def _fill(self, n: int, age: int, alarms: tuple[int, ...]) -> None:
        """`alarms` has the latest step first. By Bayes' rule, weighs each coming step's failure."""
        d, p, w = self._detects, self._false, self._warning
        prior = -np.diff(self._alive[age : age + w + 2])
        if_true = prior[:w] * np.array(alarms[::-1]) * d / max(p, 1e-12)
        near, later = prior[:w] * (1 - d) + if_true, self._alive[age + w]
        total = near.sum() + later
        lasts = (total - near[0]) / total
        raises = p * lasts + (1 - p) * d * prior[w] / total
        if age < self._oldest:
            self.step[n, self._index[age + 1, (1, *alarms[:-1])]] = raises
            self.step[n, self._index[age + 1, (0, *alarms[:-1])]] = lasts - raises
        self.step[n, -1] = 1 - self.step[n].sum()
        self.findings[n, [self._index[stage] for stage in range(w)]] = if_true[::-1] / total
        self.findings[n, self._index[age, (0,) * w]] = 1 - if_true.sum() / total


def solved(farm: FarmView, days: float) -> tuple[Knowledge, SharedVisitSolution]:
    """For a farm of one site and one component, whose work takes no time."""
    group = farm.groups[0]
    return _solved(group.wear, group.monitor, days, len(group.parts), _costs(farm, group))


def _costs(farm: FarmView, group: Group) -> tuple[float, float, float]:
    planned, failed = farm.preventive.cost[0, group.column], farm.corrective.cost[0, group.column]
    return float(planned), float(failed), float(farm.visit_cost[0])


@lru_cache(maxsize=4)
def _solved(
    wear: Wear, monitor: Monitor, days: float, parts: int, costs: tuple[float, float, float]
) -> tuple[Knowledge, SharedVisitSolution]:
    known: Knowledge
    if isinstance(monitor, AlarmMonitor):
        known = ByAlarms(wear, monitor, days)
    else:
        known = ByInspection(wear, days) if isinstance(wear, Markov) else ByAge(wear, days)
    look = inspection_task(monitor)
    findings, fee = (known.findings, look.cost) if look else (None, 0.0)
    problem = SharedVisitProblem(parts, known.step, *costs, findings, fee)
    return known, solve_shared_visits(problem)


class ExactOptimum(Policy):
    """Follow the dynamic programme's solution, at each of its steps and at each event."""

    wakes_on = ("alarm", "failure", "inspected")

    def start(self, farm: FarmView) -> None:
        self._known, self._solution = solved(farm, self.params.decide_every)

    def decide(self, farm: FarmView) -> Iterable[Order]:
        failed, known = len(self._known.step) - 1, self._known.states(farm)
        states = np.where(farm.failed[:, 0], failed, known).tolist()
        return self._orders(farm, tuple(states))

    def records(self) -> dict[str, float]:
        return {"cost_per_day": self._solution.cost_per_step / self.params.decide_every}

    def _orders(self, farm: FarmView, states: tuple[int, ...]) -> Iterator[Order]:
        inspect, replace = self._solution.action(states)
        if inspect is not None and not farm.has_order[inspect, 0]:
            yield Inspect(Part(inspect, 0))
        yield from (Maintain(Part(n, 0)) for n in replace if not farm.has_order[n, 0])
