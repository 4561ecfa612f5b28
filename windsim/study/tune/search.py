"""Searches a policy's parameters: Optuna proposes candidates, and a race sorts them out.

Nothing here depends on the clock or on the number of workers. So a search gives the same answer
anywhere, and one that was cut short retraces its steps through the stored replications.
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
from windsim.study.tune.race import Candidate, Race, Simulate, Values
from windsim.study.tune.space import SearchAxis

# The share of the budget that goes on finding candidates. The rest decides between the best.
_EXPLORING = 0.7
# A proposal that is invalid, or was tried before, costs no replication. This many are made for
# each candidate wanted before the space is taken to be used up.
_SPREAD_TRIES, _GUIDED_TRIES = 200, 6
_MOST_REFUSALS_KEPT = 200


class Search:
    """`refusal` says why the policy does not accept some values, or is empty if it does."""

    def __init__(
        self, axes: Sequence[SearchAxis], refusal: Callable[[Values], str], seed: int, budget: int
    ) -> None:
        self._axes, self._refusal, self._seed, self._budget = axes, refusal, seed, budget
        self._exploring = int(budget * _EXPLORING)
        # A larger budget buys both more candidates and a surer first look at each.
        free = sum(len(axis.choices) != 1 for axis in axes)
        wanted = min(3 * math.sqrt(budget * free), self._exploring / 1.4)
        self._first_look = max(1, round(self._exploring / 1.5 / max(wanted, 1)))
        count = self._exploring / 1.5 / self._first_look
        self._spread = max(3, round(count * 0.4)) | 1
        self._batch = max(2, 2 * round(count / 18))
        self._candidates: list[Candidate] = []
        self._seen: set[str] = set()

    def open(self, start: Values) -> list[Candidate]:
        """The starting values, and candidates spread evenly over the space. Simulates nothing."""
        self._enter(Candidate(start))
        halton = qmc.Halton(len(self._axes), seed=self._key("spread"))
        points = halton.random(self._spread * _SPREAD_TRIES).tolist()
        list(islice(self._admitted(points), self._spread))
        return self._candidates

    def run(self, simulate: Simulate) -> tuple[Race, Candidate]:
        """The race, and its winner."""
        race, look = Race(simulate), self._first_look
        race.candidates = self._candidates
        race.run_to({candidate: look for candidate in race.candidates if not candidate.refusal})
        while race.spent + self._batch * look <= self._exploring:
            scores = race.scores()
            new = list(islice(self._admitted(self._proposals(scores)), self._batch))
            if not new:
                break
            # A second look at the leaders, so that one lucky replication does not steer the search.
            leaders = [c for c in islice(scores, self._batch) if len(c.profits) < 3 * look]
            again = {c: len(c.profits) + look for c in leaders[: self._batch // 2]}
            race.run_to(dict.fromkeys(new, look) | again)
        count = min(max((self._budget - race.spent) // (4 * look), 2), 8)
        finalists = [race.candidates[0], *islice(race.scores(), count)]
        return race, race.final(finalists, self._budget)

    def _admitted(self, points: Iterable[list[float]]) -> Iterator[Candidate]:
        """Enters each new point, and yields those that the policy accepts."""
        for point in points:
            values = {axis.name: axis.at(p) for axis, p in zip(self._axes, point, strict=True)}
            if written(values) not in self._seen:
                candidate = Candidate(values, self._refusal(values))
                self._enter(candidate)
                if not candidate.refusal:
                    yield candidate

    def _enter(self, candidate: Candidate) -> None:
        self._seen.add(written(candidate.values))
        refused = sum(bool(other.refusal) for other in self._candidates)
        if not candidate.refusal or refused < _MOST_REFUSALS_KEPT:
            self._candidates.append(candidate)

    def _proposals(self, scores: dict[Candidate, float]) -> Iterator[list[float]]:
        """Scores move as replications are added, so Optuna is told them afresh each time."""
        space = {axis.name: _distribution(axis) for axis in self._axes}
        worst = min(scores.values())
        with _quietly():
            sampler = optuna.samplers.TPESampler(
                n_startup_trials=0,
                multivariate=True,
                constant_liar=True,
                seed=self._key(len(self._candidates)),
            )
            loaded = optuna.create_study(sampler=sampler, direction="maximize")
            for candidate in self._candidates:
                if (params := self._params(candidate)) is not None:
                    value = scores.get(candidate, worst - abs(worst) - 1)
                    loaded.add_trial(
                        optuna.trial.create_trial(params=params, distributions=space, value=value)
                    )
        for _ in range(self._batch * _GUIDED_TRIES):
            with _quietly():
                proposed = loaded.ask(space).params
            yield [proposed[axis.name] for axis in self._axes]

    def _params(self, candidate: Candidate) -> dict[str, float] | None:
        """None for starting values that lie outside the space."""
        params = {}
        for axis in self._axes:
            position = axis.position(candidate.values[axis.name])
            if position is None or not -1e-9 <= position <= 1 + 1e-9:
                return None
            params[axis.name] = min(max(position, 0.0), 1.0)
        return params

    def _key(self, label: str | int) -> int:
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
