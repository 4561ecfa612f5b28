"""For each part of a group, the whole cost to go if its next job is ready on each coming day."""

import numpy as np

from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.lookahead import news
from windsim.policies.lookahead.coming import Coming
from windsim.policies.lookahead.worth import Worth
from windsim.policies.timing import INSTANT
from windsim.scenario.tasks import Level, Task

_SURE = 1 - 1e-9


class Curves:
    """Arrays have a row for each part. No cost has the job's own stop or visit in it."""

    def __init__(self, farm: FarmView, worth: Worth, coming: Coming, seen: news.Seen) -> None:
        self.worth, self._coming, self._seen = worth, coming, seen
        group, forecast = worth.group, coming.seasons if farm.contract else None
        self._after = worth.to_go(coming.left_at_middles)
        failure = worth.prices.failure(farm.date, coming.middles, forecast) + self._after[:, None]
        if group.has_own_states:
            self._alive, by_mode = self._by_state(farm.belief(group))
            self._survival, self.failing = self._alive.sum(axis=2), by_mode.sum(axis=2)
            self._lost = np.einsum("pdm,dm->pd", by_mode, failure)
        else:
            self._survival = seen.survival(group)
            self.failing = self._survival[:, :-1] - self._survival[:, 1:]
            """The chance of failure in each interval."""
            self._lost = self.failing * (failure @ group.wear.mode_chances)
        self.tasks: list[Task] = [*worth.levels.values(), *filter(None, [group.inspection])]
        self.costs = [self._cost(task) for task in self.tasks]
        self.unplanned = self._unplanned()
        """The cost if no job is planned, and the part is left to its monitor or to fail."""

    def _cost(self, task: Task) -> Floats:
        coming = self._coming
        price, wait = self.worth.prices.planned(coming.seasons, task, coming.days)
        cost = self._work(task, price, wait) if isinstance(task, Level) else self._look(price)
        cost[:, coming.days < task.lead_time - INSTANT] = np.inf
        return cost

    def _work(self, level: Level, price: Floats, wait: Floats) -> Floats:
        group = self.worth.group
        state = group.spec.state_after(level) if group.has_own_states else 0
        exposed = self._coming.exposure(wait * (not level.stop_on_order))
        done = price + self.worth.to_go(self._coming.left, state)
        # The plan charges every job its stop, but a part that fails first will not need one.
        spared = done + self.worth.stop_share * bool(level.stops_turbine)
        return np.asarray(self._lost @ exposed + done - (self.failing @ exposed) * spared)

    def _look(self, price: Floats) -> Floats:
        worth, coming = self.worth, self._coming
        cost = self._survival * price
        cost[:, 1:] += np.cumsum(self._lost, axis=1)
        if worth.group.has_own_states:
            known = [worth.to_go(coming.left, state) for state in range(self._alive.shape[2])]
            # A look at a sure state shows nothing, and would only put the work off again and again.
            cost[self._alive.max(axis=2) >= self._survival * _SURE] = np.inf
            return np.asarray(cost + np.einsum("pds,sd->pd", self._alive, known))
        ahead = coming.middles[:, None] - coming.days
        in_time = ahead > worth.notice
        then = worth.planned + worth.looks.after(coming, worth.to_go, worth.notice)
        cost += self.failing @ (then * in_time) + self._lost @ ((ahead > 0) & ~in_time)
        return np.asarray(cost + self._beyond(worth.renewal)[:, None])

    def _unplanned(self) -> Floats:
        """This is where news to come has its worth: it can still forestall a far failure."""
        worth, visits, days = self.worth, self.worth.deployment, self._coming.middles
        foreseen, notice = news.to_come(worth.group, days, worth.warning)
        cost = self._lost.sum(axis=1) + self._beyond(
            worth.renewal if foreseen[-1] else worth.failure
        )
        if not foreseen.any():
            return np.asarray(cost)
        # News that comes too late for the usual visits needs a visit of its own.
        alone = visits.extra * (1 - notice / max(visits.interval, 1e-9)).clip(0, 1)
        forestalled = self.failing * (worth.renewal + alone + self._after)
        saved = np.maximum(self._lost - forestalled, 0) @ foreseen
        return np.asarray(cost - saved * ~self._seen.has_alarmed(worth.group))

    def _beyond(self, price: float) -> Floats:
        """For lives that outlast the days weighed."""
        then = price + self.worth.to_go(self._coming.left[-1])
        return np.asarray(self._survival[:, -1] * then * (not self._coming.sees_the_end))

    def _by_state(self, belief: Floats) -> tuple[Floats, Floats]:
        """Each part's chance of each state on each day, and of each failure in each interval."""
        problem = self.worth.problem
        periods = np.minimum(self._coming.days / self.worth.period, len(problem.fails) - 1e-9)
        period = periods.astype(np.int64)
        share = (periods - period)[:, None, None]
        alive = problem.alive[period] * (1 - share) + problem.alive[period + 1] * share
        failed = problem.failed[period] - problem.fails[period] * (1 - share)
        return np.tensordot(belief, alive, (1, 1)), np.tensordot(
            belief, np.diff(failed, axis=0), (1, 1)
        )
