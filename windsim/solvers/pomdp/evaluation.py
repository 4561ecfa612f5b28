"""The expected cost of any policy in the model, by following a part's probabilities forwards."""

from collections.abc import Callable

import numpy as np

from windsim.arrays import Floats, Ints
from windsim.solvers.pomdp.model import INSPECT, MAINTAIN, WAIT, PartModel, WeatherTerms


def path_beliefs(model: PartModel) -> Floats:
    """The belief at each step of each sample path, in one list."""
    paths = model.paths.reshape(-1, model.paths.shape[2])
    return np.asarray(paths / np.maximum(paths.sum(axis=1, keepdims=True), 1e-300))


def expected_cost(model: PartModel, terms: WeatherTerms, actions: Callable[[int], Ints]) -> float:
    """From a new part, over the horizon. `actions(period)` is for each of `path_beliefs`."""
    part = _PartDistribution(model, len(terms.lost_revenue))
    for period in range(len(terms.lost_revenue)):
        part.step(period, WeatherTerms(*(array[period] for array in terms)), actions(period))
    return part.cost


class _PartDistribution:
    """One part's chance of being at each point of each sample path, or each stage of a task."""

    def __init__(self, model: PartModel, periods: int) -> None:
        self.cost = 0.0
        self._model = model
        self._beliefs = path_beliefs(model)
        self._hazard = self._beliefs @ model.chain.fail
        self._running = np.zeros(model.paths.shape[:2])
        self._running[0, 0] = 1
        self._work_left = np.zeros((len(model.work), int(model.work.max()) + 1))
        self._arriving = np.zeros((periods + int(model.lead_time.max()) + 2, model.modes))

    def step(self, period: int, terms: WeatherTerms, actions: Ints) -> None:
        model, modes = self._model, np.arange(self._model.modes)
        self._work_left[modes, model.work[modes]] += self._arriving[period]
        trying, self._work_left[:, 0] = self._work_left[:, 0].copy(), 0
        self._try_instant(trying, terms)
        while self._running.ravel()[actions != WAIT].any():
            self._act(actions, terms)
        down = self._work_left.sum() + self._arriving[period + 1 :].sum()
        self.cost += float(terms.lost_revenue * down)
        failing = self._running.ravel() @ self._hazard
        self._arriving[period + model.lead_time + 1, modes] += failing
        alive = self._running * (1 - self._hazard.sum(axis=1).reshape(self._running.shape))
        self._running = np.pad(alive[:, :-1], ((0, 0), (1, 0)))
        self._running[:, -1] += alive[:, -1]
        self._work(terms)

    def _act(self, actions: Ints, terms: WeatherTerms) -> None:
        model, running = self._model, self._running.ravel()
        taken = np.bincount(actions, running, MAINTAIN + len(model.restores))
        revealed: Floats = running[actions == INSPECT] @ self._beliefs[actions == INSPECT]
        running[actions != WAIT] = 0
        self._running[1:, 0] += revealed
        self.cost += model.inspection * taken[INSPECT] if taken[INSPECT] else 0.0
        ordered = np.concatenate((np.zeros(model.modes), taken[MAINTAIN:]))
        lengthy = np.flatnonzero(model.work)
        np.add.at(self._work_left, (lengthy, model.work[lengthy]), ordered[lengthy])
        self._try_instant(ordered * (model.work == 0), terms)

    def _try_instant(self, trying: Floats, terms: WeatherTerms) -> None:
        self._work_left[:, 0] += trying * terms.blocked_chance
        self._finish(trying * (1 - terms.blocked_chance), terms)

    def _work(self, terms: WeatherTerms) -> None:
        advanced = self._work_left[:, 1:] * (1 - terms.blocked_chance[:, None])
        self._work_left[:, 1:] -= advanced
        self._work_left[:, 1:-1] += advanced[:, 1:]
        self._finish(advanced[:, :1].sum(axis=1), terms)

    def _finish(self, done: Floats, terms: WeatherTerms) -> None:
        self.cost += float(done @ terms.cost)
        np.add.at(self._running[:, 0], self._model.leads_to, done)
