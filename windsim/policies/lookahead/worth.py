"""What is fixed about a group of like parts: a usual renewal, and the cost of all later lives."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from windsim.agent.group import Group
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.health.markov import Markov
from windsim.policies.lookahead import news
from windsim.policies.lookahead.looks import Looks
from windsim.policies.lookahead.prices import Prices
from windsim.policies.lookahead.rhythm import Rhythm
from windsim.policies.lookahead.weather import Seasons
from windsim.policies.memo import Memo
from windsim.scenario.tasks import Level, Task
from windsim.scenario.units import DAYS_PER_YEAR
from windsim.solvers.renewal import Renewal, cost_to_go

_MOST_PERIODS, _PERIODS_IN_A_LIFE = 1500, 50
# A part is left alone for at most this many mean lives.
_LIVES_WAITED = 4
_tables: Memo[Floats] = Memo(256)


class Ending(NamedTuple):
    """The cost to go is worked out for the `span` of days before `date`."""

    date: datetime
    span: float


class Worth:
    """`planned`, `failure` and `renewal` are what a life costs: if it ends in preventive work, if
    it ends in a failure, and on average under its monitor.
    """

    def __init__(
        self,
        farm: FarmView,
        rhythm: Rhythm,
        group: Group,
        prices: Prices,
        step: float,
        ending: Ending,
    ) -> None:
        self.group, self.prices = group, prices
        life = group.wear.mean_life
        finest = step if group.has_own_states else life / _PERIODS_IN_A_LIFE
        self.period = max(finest, ending.span / _MOST_PERIODS)
        periods = math.ceil(ending.span / self.period)
        self._left = np.arange(periods + 1.0) * self.period
        waits = _LIVES_WAITED * life / self.period
        # A chain's periods do not grow with its life, and no wait outlasts the table.
        waits = min(waits, periods) if group.has_own_states else waits
        self._waits = np.arange(waits + 2) * self.period
        first = ending.date - timedelta(days=self._left[-1])
        self._seasons = Seasons(farm, step, rhythm.least_loss, first)
        self._failures = prices.failure(first, self._left[:-1])

        self.levels = self._useful_levels()
        task = next(iter(self.levels.values()))
        self.deployment, self.notice = rhythm.of(group.site, task), farm.notice(task)
        self.stop = float(farm.stop_cost[group.rows.start]) * bool(task.stops_turbine)
        self.stop_share = self.stop if group.inspection else rhythm.stop_share(group, task)
        self._price_a_life(task, step)
        self.problem = self._by_state(farm) if group.has_own_states else self._by_life(task)
        key = tuple(np.asarray(array).tobytes() for array in vars(self.problem).values())
        self._value = _tables.get(key, lambda: cost_to_go(self.problem))[::-1].T.copy()

    def to_go(self, left: Floats, state: int = 0) -> Floats:
        """The cost of this place from a part in a known state, with so many days left.

        Further from the end than the table goes, a chain repeats its last year, seasons and all.
        Other costs grow evenly, since the steps in theirs come of counting lives to the end.
        """
        span, value = self._left[-1], self._value[state]
        beyond = np.maximum(left - span, 0)
        if not beyond.any():
            return np.asarray(np.interp(left, self._left, value))
        if not self.group.has_own_states:
            return np.asarray(np.interp(left, self._left, value) + self._rate * beyond)
        years = np.ceil(beyond / DAYS_PER_YEAR)
        yearly = value[-1] - np.interp(span - DAYS_PER_YEAR, self._left, value)
        return np.asarray(
            np.interp(left - years * DAYS_PER_YEAR, self._left, value) + years * yearly
        )

    def _cost(self, task: Task) -> Floats:
        return self.prices.planned(self._seasons, task, self._left[:-1])[0]

    def _exposed(self, farm: FarmView, level: Level) -> Floats:
        """The days from an order to its work. A turbine that stands still cannot fail in them."""
        wait = self.prices.planned(self._seasons, level, self._left[:-1] + farm.notice(level))[1]
        return (farm.notice(level) + wait) * (not level.stop_on_order)

    def _useful_levels(self) -> dict[str, Level]:
        """Only a belief in states, or the truth, can say when a partial repair is worth while."""
        levels = dict(self.group.levels)
        if self.group.has_own_states:
            return levels

        def rate(name: str) -> float:
            return float(self._cost(levels[name]).mean() / self._survival(levels[name]).sum())

        name = (
            min(levels, key=rate) if self.group.monitor.model == "perfect" else next(iter(levels))
        )
        return {name: levels[name]}

    def _survival(self, level: Level) -> Floats:
        wear, new = self.group.wear, np.zeros(1)
        if isinstance(wear, Markov):
            state = np.array(self.group.spec.state_after(level))
            return np.exp(wear.log_survival_from(state, new, self._waits))
        return np.exp(wear.log_survival(new, self._waits))

    def _price_a_life(self, task: Level, step: float) -> None:
        """A life's usual cost depends on the daily worth of life, which depends on that cost."""
        group, life, visits = self.group, self.group.wear.mean_life, self.deployment
        wait = float(self.prices.planned(self._seasons, task, self._left[:-1])[1].mean())
        # By the economic order quantity, fitting a visit costs as much in life as the visit does.
        self._shares = self.stop_share + visits.share * (2 - 1 / visits.jobs)
        self.planned = float(self._cost(task).mean()) + self._shares
        self.failure = float(self._failures.mean(axis=0) @ group.wear.mode_chances)
        self.warning = self.notice + step + wait
        """The days by which news must come before a failure, to forestall it."""
        spread = math.hypot(news.last_spread(group, self.warning, step), wait, step / 4)
        price = float(self._cost(group.inspection).mean()) if group.inspection else math.inf
        self.renewal = self.planned
        for _ in range(3):
            rate = self.renewal / life
            self.looks = Looks(group.bands, price + visits.share, rate, self.warning)
            loss = news.timing_loss(spread, self.failure - self.planned, rate)
            loss = self.looks.loss(life) if group.inspection else loss
            self.renewal = min(self.planned + loss, self.failure)

    def _by_life(self, task: Level) -> Renewal:
        """Each life ends at its monitor's usual price, or else by age if that is cheaper."""
        survival = self._survival(task)
        lived = np.cumsum(survival[1:] + survival[:-1]) * self.period / 2
        by_age = (self.failure + (self.planned - self.failure) * survival[1:]) / lived
        repair = self._failures @ self.group.wear.mode_chances
        work = self._cost(task) + self._shares
        self._rate = float(min(self.renewal / lived[-1], by_age.min()))
        if self._rate < by_age.min():
            repair = work = np.full(len(work), self.renewal)
        return Renewal(
            alive=survival[:, None, None],
            fails=-np.diff(survival)[:, None, None],
            repair=repair[:, None],
            work=work[:, None],
            restores=np.array([0]),
            lead=np.full((len(work), 1), max(round(self.notice / self.period), 1.0)),
            inspection=np.full(len(work), np.inf),
        )

    def _by_state(self, farm: FarmView) -> Renewal:
        group, levels = self.group, list(self.levels.values())
        chain = group.chain(self.period)
        alive = [np.eye(len(chain.states))]
        for _ in self._waits[1:]:
            alive.append(alive[-1] @ chain.stay)
        work = np.array([self._cost(t) + self.stop_share * bool(t.stops_turbine) for t in levels]).T
        return Renewal(
            alive=np.array(alive),
            fails=np.array(alive[:-1]) @ chain.fail,
            repair=self._failures,
            work=work,
            restores=np.array([group.spec.state_after(level) for level in levels]),
            lead=np.array([self._exposed(farm, level) for level in levels]).T / self.period,
            inspection=self._cost(group.inspection) if group.inspection else work[:, 0] + np.inf,
            visit=self.deployment.share,
        )
