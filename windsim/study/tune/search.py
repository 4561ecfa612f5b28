"""Searches a policy's parameters: Optuna proposes candidates, and simulation ranks them.

Nothing here depends on the clock or on the number of workers. So a search gives the same answer
anywhere, and one that was cut short retraces its steps through the stored runs.
"""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution
from scipy.stats import qmc

from windsim import random_streams
from windsim.agent.tunable import written
from windsim.study.tune.candidates import Candidate, CandidatePool, ParameterValues, Simulate
from windsim.study.tune.space import SearchAxis

# The share of the budget that goes on finding candidates. The rest decides between the best.
_EXPLORING_SHARE = 0.7
# A proposal that is invalid, or was tried before, costs no replication. This many are made for
# each candidate wanted before the space is taken to be used up.
_SPREAD_TRIES, _GUIDED_TRIES = 200, 6
_MOST_REFUSALS_KEPT = 200


class ParameterSearch:
    """A search for the values with the highest mean net profit, within a `budget` of runs.

    It first spreads candidates evenly (a Halton sequence), then adds those that Optuna's
    tree-structured Parzen estimator proposes, and last decides between the best by sequential
    halving. `refusal` says why the policy does not accept some values, or is empty if it does.
    """

    def __init__(
        self,
        axes: Sequence[SearchAxis],
        refusal: Callable[[ParameterValues], str],
        seed: int,
        budget: int,
    ) -> None:
        self._axes, self._refusal, self._seed, self._budget = axes, refusal, seed, budget
        self._exploring_runs = int(budget * _EXPLORING_SHARE)
        # Rules of thumb: a larger budget buys both more candidates and more replications of each.
        # They only share out the effort, since the winner is measured on fresh replications.
        dimensions = sum(len(axis.choices) != 1 for axis in axes)
        wanted = min(3 * math.sqrt(budget * dimensions), self._exploring_runs / 1.4)
        self._first_replications = max(1, round(self._exploring_runs / 1.5 / max(wanted, 1)))
        count = self._exploring_runs / 1.5 / self._first_replications
        self._spread_count = max(3, round(count * 0.4)) | 1
        self._batch_size = max(2, 2 * round(count / 18))
        self._candidates: list[Candidate] = []
        self._seen: set[str] = set()

    def open(self, start: ParameterValues) -> list[Candidate]:
        """The starting values, and candidates spread evenly over the space. Simulates nothing."""
        self._add(Candidate(start))
        halton = qmc.Halton(len(self._axes), seed=self._seed_for("spread"))
        points = halton.random(self._spread_count * _SPREAD_TRIES).tolist()
        list(islice(self._accepted(points), self._spread_count))
        return self._candidates

    def run(self, simulate: Simulate) -> tuple[CandidatePool, Candidate]:
        """All the candidates that were tried, and the winner. Call `open` first."""
        pool, step = CandidatePool(simulate), self._first_replications
        pool.candidates = self._candidates
        pool.run_to({candidate: step for candidate in pool.candidates if not candidate.refusal})
        while pool.spent + self._batch_size * step <= self._exploring_runs:
            scores = pool.scores()
            new = list(islice(self._accepted(self._proposals(scores)), self._batch_size))
            if not new:
                break
            # The leaders run again, so that one good replication does not steer the search.
            leaders = [c for c in islice(scores, self._batch_size) if len(c.profits) < 3 * step]
            again = {c: len(c.profits) + step for c in leaders[: self._batch_size // 2]}
            pool.run_to(dict.fromkeys(new, step) | again)
        count = min(max((self._budget - pool.spent) // (4 * step), 2), 8)
        finalists = [pool.candidates[0], *islice(pool.scores(), count)]
        return pool, pool.pick_winner(finalists, self._budget)

    def _accepted(self, points: Iterable[list[float]]) -> Iterator[Candidate]:
        """Adds a candidate for each new point, and yields those that the policy accepts."""
        for point in points:
            values = {axis.name: axis.at(p) for axis, p in zip(self._axes, point, strict=True)}
            if written(values) not in self._seen:
                candidate = Candidate(values, self._refusal(values))
                self._add(candidate)
                if not candidate.refusal:
                    yield candidate

    def _add(self, candidate: Candidate) -> None:
        self._seen.add(written(candidate.values))
        refused = sum(bool(other.refusal) for other in self._candidates)
        if not candidate.refusal or refused < _MOST_REFUSALS_KEPT:
            self._candidates.append(candidate)

    def _proposals(self, scores: dict[Candidate, float]) -> Iterator[list[float]]:
        """Optuna's next points. Scores move as runs are added, so it is told them all afresh."""
        space = {axis.name: _distribution(axis) for axis in self._axes}
        worst = min(scores.values())
        with _quietly():
            sampler = optuna.samplers.TPESampler(
                n_startup_trials=0,
                multivariate=True,
                constant_liar=True,
                seed=self._seed_for(len(self._candidates)),
            )
            optuna_study = optuna.create_study(sampler=sampler, direction="maximize")
            for candidate in self._candidates:
                if (params := self._params(candidate)) is not None:
                    value = scores.get(candidate, worst - abs(worst) - 1)
                    optuna_study.add_trial(
                        optuna.trial.create_trial(params=params, distributions=space, value=value)
                    )
        for _ in range(self._batch_size * _GUIDED_TRIES):
            with _quietly():
                proposed = optuna_study.ask(space).params
            yield [proposed[axis.name] for axis in self._axes]

    def _params(self, candidate: Candidate) -> dict[str, float] | None:
        """A candidate's position on each axis. None for starting values outside the ranges."""
        params = {}
        for axis in self._axes:
            position = axis.position(candidate.values[axis.name])
            if position is None or not -1e-9 <= position <= 1 + 1e-9:
                return None
            params[axis.name] = min(max(position, 0.0), 1.0)
        return params

    def _seed_for(self, label: str | int) -> int:
        return random_streams.key(self._seed, "proposals", label) % 2**32


def _distribution(axis: SearchAxis) -> BaseDistribution:
    if axis.choices:
        return CategoricalDistribution([axis.position(choice) for choice in axis.choices])
    return FloatDistribution(0.0, 1.0)


@contextmanager
def _quietly() -> Iterator[None]:
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)
