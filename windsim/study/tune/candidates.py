"""The candidates of a search. All run the same replications, and the promising ones run more."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from windsim.runs.statistics import estimate

ParameterValues = dict[str, Any]
Simulate = Callable[[Sequence[tuple[ParameterValues, range]]], Sequence[Sequence[float]]]
"""Each candidate's net profit in each of the replications asked for."""

# With fewer pairs than this, a small spread is too often an accident.
_LEAST_PAIRS = 3


@dataclass(eq=False)
class Candidate:
    """One set of values for a policy's parameters, with the net profits that it has earned."""

    values: ParameterValues
    refusal: str = ""
    """Why the policy does not accept these values, if it does not."""
    profits: list[float] = field(default_factory=list)
    """In the first replication, the second, and so on."""


class CandidatePool:
    """All the candidates of a search, and the means to simulate them and to rank them."""

    def __init__(self, simulate: Simulate) -> None:
        self._simulate = simulate
        self.candidates: list[Candidate] = []

    @property
    def spent(self) -> int:
        """How many runs have been simulated, over all the candidates."""
        return sum(len(candidate.profits) for candidate in self.candidates)

    def run_to(self, counts: Mapping[Candidate, int]) -> None:
        """Brings each of these candidates up to its number of replications, all in one batch."""
        due = {c: range(len(c.profits), n) for c, n in counts.items() if n > len(c.profits)}
        if due:
            results = self._simulate([(candidate.values, more) for candidate, more in due.items()])
            for candidate, profits in zip(due, results, strict=True):
                candidate.profits += profits

    def scores(self) -> dict[Candidate, float]:
        """Mean net profits, best first, comparable between candidates with unequal replications.

        This is the least-squares fit of a two-way layout, in money for the scenario's duration:

            profit[candidate, n] = merit[candidate] + effect[n]

        Here effect[n] is what the random draws of replication n do to every candidate. Since all
        run the replications in order, the fit is updated one replication at a time. A score is the
        merit plus the mean effect.
        """
        ran = [candidate for candidate in self.candidates if candidate.profits]
        effects = [0.0]
        merit = {candidate: candidate.profits[0] for candidate in ran}
        for n in range(1, max(len(candidate.profits) for candidate in ran)):
            ran = [candidate for candidate in ran if len(candidate.profits) > n]
            effects.append(math.fsum(c.profits[n] - merit[c] for c in ran) / len(ran))
            for candidate in ran:
                merit[candidate] += (candidate.profits[n] - effects[n] - merit[candidate]) / (n + 1)
        mean_effect = math.fsum(effects) / len(effects)
        return {c: merit[c] + mean_effect for c in sorted(merit, key=lambda c: -merit[c])}

    def pick_winner(self, finalists: Sequence[Candidate], budget: int) -> Candidate:
        """Sequential halving, until `budget` runs are spent in all. Of equals, the earlier wins.

        Each round gets an equal share of the runs left. It drops the worse half of the finalists,
        and any other that is surely behind the leader.
        """
        remaining = [candidate for candidate in self.candidates if candidate in finalists]
        while len(remaining) > 1:
            rounds = math.ceil(math.log2(len(remaining)))
            count = _affordable_count(remaining, (budget - self.spent) // rounds)
            self.run_to(dict.fromkeys(remaining, count))
            ranked = sorted(remaining, key=lambda c: -math.fsum(c.profits[:count]))
            kept = ranked[: math.ceil(len(remaining) / 2)]
            remaining = [c for c in remaining if c in kept and not _is_beaten(c, ranked[0], count)]
        return remaining[0]


def _affordable_count(candidates: Sequence[Candidate], allowance: int) -> int:
    """The most replications that all of them can be brought up to with `allowance` more runs."""
    count = min(len(candidate.profits) for candidate in candidates)
    while sum(max(count + 1 - len(c.profits), 0) for c in candidates) <= allowance:
        count += 1
    return count


def _is_beaten(candidate: Candidate, leader: Candidate, count: int) -> bool:
    lead = np.subtract(leader.profits[:count], candidate.profits[:count])
    return count >= _LEAST_PAIRS and estimate(lead).is_above_zero
