"""The long-run cost g and the biases b in constant weather, by policy iteration (section 4.1)."""

from typing import NamedTuple

import numpy as np

from windsim.arrays import Floats, Ints
from windsim.solvers.pomdp.model import PartModel, WeatherTerms

# Gives every policy one recurrent class, so that its equations always have a solution.
_LEAK = 1e-12
_MOST_ROUNDS = 200


class GainAndBias(NamedTuple):
    """The solution of the average-cost problem: the gain g, and the biases b.

    g is the long-run cost per period. b is how much more each of the model's `starts` costs in all
    than a new part does.
    """

    gain: float
    bias: Floats


def downtime(model: PartModel, blocked_chance: Floats) -> Floats:
    """Each task's expected periods from being ready to being done (in equations 11 and 12).

    With μ periods of work and the blocked chance W, it is μ / (1 − W), or W / (1 − W) if μ is 0.
    """
    return np.asarray((model.work + (model.work == 0) * blocked_chance) / (1 - blocked_chance))


def downtime_with_lead(model: PartModel, blocked_chance: Floats) -> Floats:
    """The same with each repair's lead time, through which the turbine stands still too."""
    periods = downtime(model, blocked_chance)
    periods[: model.modes] += model.lead_time
    return periods


def solve(model: PartModel, terms: WeatherTerms) -> GainAndBias:
    """Policy iteration on b = min(cost − g × time + onward · b), over each start's choices.

    Along a sample path nothing is learnt but survival. So a policy is, for each start, how long to
    wait and what to do then, and there is one unknown for each start.
    """
    choices = _Choices(model, terms)
    chosen = np.full(len(model.starts), choices.cost.shape[1] - 1)
    for _ in range(_MOST_ROUNDS):
        values = choices.evaluate(chosen)
        relative_cost = choices.cost - values.gain * choices.time + choices.onward @ values.bias
        rows = np.arange(len(chosen))
        noise = 1e-9 * max(np.abs(values.bias).max(), abs(values.gain), 1e-9)
        better = relative_cost.min(axis=1) < relative_cost[rows, chosen] - noise
        if not better.any():
            break
        chosen = np.where(better, relative_cost.argmin(axis=1), chosen)
    return values


class _Choices:
    """The ways to go on from each start: a wait and then an action, or lastly a run to failure.

    Each has the expected `cost` and `time` until the next start, and the chance of each (`onward`).
    """

    def __init__(self, model: PartModel, terms: WeatherTerms) -> None:
        self._model = model
        self._stop = downtime_with_lead(model, terms.blocked_chance)
        self._charge = terms.cost + self._stop * terms.lost_revenue
        paths = model.paths
        periods = np.cumsum(paths, axis=1) - paths
        options = [self._maintain(task, periods) for task in range(model.modes, len(model.work))]
        if model.inspection < np.inf:
            options.append(self._inspect(periods))
        whole = np.linalg.solve((np.eye(paths.shape[2]) - model.chain.stay).T, model.starts.T).T
        options.append(self._wait(whole[:, None].astype(np.float64)))
        self.cost, self.time, self.onward = (
            np.concatenate(o, 1) for o in zip(*options, strict=True)
        )

    def evaluate(self, chosen: Ints) -> GainAndBias:
        rows = np.arange(len(chosen))
        equations = np.eye(len(chosen)) - (1 - _LEAK) * self.onward[rows, chosen]
        equations[:, 0] = self.time[rows, chosen]
        unknowns = np.linalg.solve(equations, self.cost[rows, chosen])
        return GainAndBias(float(unknowns[0]), np.concatenate(([0.0], unknowns[1:])))

    def _wait(self, periods: Floats) -> tuple[Floats, Floats, Floats]:
        """What waiting costs, given the expected periods spent in each state."""
        modes = self._model.modes
        failures = periods @ self._model.chain.fail
        onward = np.zeros((*periods.shape[:2], len(self._model.starts)))
        onward[..., 0] = failures.sum(axis=2)
        time = periods.sum(axis=2) + failures @ self._stop[:modes]
        return failures @ self._charge[:modes], time, onward

    def _maintain(self, task: int, periods: Floats) -> tuple[Floats, Floats, Floats]:
        model, (cost, time, onward) = self._model, self._wait(periods)
        alive = model.paths.sum(axis=2)
        cost += alive * self._charge[task]
        onward[..., model.leads_to[task]] += alive
        cost[~model.improves[:, task - model.modes], 0] = np.inf
        return cost, time + alive * self._stop[task], onward

    def _inspect(self, periods: Floats) -> tuple[Floats, Floats, Floats]:
        model, (cost, time, onward) = self._model, self._wait(periods)
        cost += model.paths.sum(axis=2) * model.inspection
        onward[..., 1:] += model.paths
        cost[:, 0] = np.inf
        return cost, time, onward
