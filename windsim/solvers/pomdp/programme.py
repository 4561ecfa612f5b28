"""The exact finite-horizon dynamic programme (equations 3 to 8), with time running forwards."""

import numpy as np

from windsim.arrays import Floats, Ints
from windsim.solvers.pomdp.model import INSPECT, KNOWN, MAINTAIN, WAIT, PartModel, WeatherTerms


class Programme:
    """The solved dynamic programme, which gives the best action for any belief and period.

    It holds the cost to go from each start and each task in each period; nothing costs after the
    last. The cost from any other belief follows from those, as the best place to leave its sample
    path.
    """

    def __init__(self, model: PartModel, terms: WeatherTerms) -> None:
        self._model = model
        self.periods = periods = len(terms.lost_revenue)
        rows = periods + int(model.lead_time.max()) + 2
        self.value = np.zeros((rows, len(model.starts)))
        self._task = np.zeros((rows, len(model.work)))
        self._failing = np.zeros((rows, len(model.chain.new)))
        self._flat_powers = model.powers.transpose(1, 0, 2).copy()
        self._solve(terms)

    def actions(self, period: int, beliefs: Floats) -> Ints:
        """For each belief, the cheapest of `WAIT`, `INSPECT` and `MAINTAIN` + a level."""
        model = self._model
        costs = np.empty((len(beliefs), MAINTAIN + len(model.restores)))
        costs[:, WAIT] = self._waiting(period, beliefs)
        inspecting = model.inspection + beliefs @ self.value[period, 1:]
        unsure = beliefs.max(axis=1) < KNOWN
        costs[:, INSPECT] = np.where(unsure, inspecting, np.inf)
        ranks = np.arange(beliefs.shape[1])
        improves = unsure[:, None] | ((beliefs @ ranks)[:, None] > model.restores @ ranks + 1e-9)
        costs[:, MAINTAIN:] = np.where(improves, self._task[period, model.modes :], np.inf)
        return np.asarray(costs.argmin(axis=1))

    def _solve(self, terms: WeatherTerms) -> None:
        model = self._model
        modes, tasks = np.arange(model.modes), np.arange(len(model.work))
        padded = np.pad(terms.lost_revenue, (0, len(self.value) - self.periods))
        lost_by = np.cumsum(padded)
        # Column j is the cost to go of a task with j periods of work left, one period later.
        left = np.zeros((len(tasks), int(model.work.max()) + 1))
        for t in reversed(range(self.periods)):
            ready = t + model.lead_time + 1
            failed = lost_by[ready - 1] - lost_by[t] + self._task[ready, modes]
            self._failing[t] = model.chain.fail @ failed
            blocked = terms.blocked_chance[t, :, None]
            left[:, 0] = terms.cost[t] + self.value[t + 1, model.leads_to]
            left[:, 1:] = padded[t] + blocked * left[:, 1:] + (1 - blocked) * left[:, :-1]
            self._settle(t, terms, left[tasks, model.work])

    def _settle(self, t: int, terms: WeatherTerms, lengthy: Floats) -> None:
        """Sets period t's values. `lengthy` is the cost to go of each task that takes time.

        Work that takes no time leads to a start in the same period, so the two are solved together,
        from the best state to the worst.
        """
        model, blocked = self._model, terms.blocked_chance[t]
        held_up = blocked * (terms.lost_revenue[t] + self._task[t + 1])
        value = self._waiting(t, model.starts)
        while True:
            instant = held_up + (1 - blocked) * (terms.cost[t] + value[model.leads_to])
            self._task[t] = np.where(model.work == 0, instant, lengthy)
            maintaining = np.where(model.improves, self._task[t, model.modes :], np.inf).min(axis=1)
            if (maintaining >= value).all():
                break
            value = np.minimum(value, maintaining)
        self.value[t] = value

    def _waiting(self, t: int, beliefs: Floats) -> Floats:
        """Equation 4, unrolled: wait some periods, and then inspect or maintain."""
        model = self._model
        steps = min(len(model.powers) - 1, self.periods - t)
        alive = (beliefs @ self._flat_powers[:, : steps + 1].reshape(beliefs.shape[1], -1)).reshape(
            len(beliefs), steps + 1, -1
        )
        later, survivors = slice(t + 1, t + steps + 1), alive[:, 1:]
        so_far = np.einsum("bki,ki->bk", alive[:, :-1], self._failing[t : t + steps]).cumsum(axis=1)
        ending = survivors.sum(axis=2) * self._task[later, model.modes :].min(axis=1)
        if model.inspection < np.inf:
            inspected = np.einsum("bki,ki->bk", survivors, self.value[later, 1:] + model.inspection)
            ending = np.minimum(ending, inspected)
        return np.asarray((so_far + ending).min(axis=1))
