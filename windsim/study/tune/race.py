"""Candidates that run the same replications, the promising ones more of them than the rest."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from windsim.runs.statistics import estimate

Values = dict[str, Any]
Simulate = Callable[[Sequence[tuple[Values, range]]], Sequence[Sequence[float]]]
"""Each candidate's net profit in each of the replications asked for."""

# With fewer pairs than this, a small spread is too often an accident.
_PAIRS_TO_JUDGE = 3


@dataclass(eq=False)
class Candidate:
    values: Values
    refusal: str = ""
    """Why the policy does not accept these values, if it does not."""
    profits: list[float] = field(default_factory=list)
    """In the first replication, the second, and so on."""


class Race:
    def __init__(self, simulate: Simulate) -> None:
        self._simulate = simulate
        self.candidates: list[Candidate] = []

    @property
    def spent(self) -> int:
        return sum(len(candidate.profits) for candidate in self.candidates)

    def run_to(self, depths: Mapping[Candidate, int]) -> None:
        """Brings each of these candidates up to its number of replications, all in one batch."""
        due = {c: range(len(c.profits), n) for c, n in depths.items() if n > len(c.profits)}
        if due:
            results = self._simulate([(candidate.values, more) for candidate, more in due.items()])
            for candidate, profits in zip(due, results, strict=True):
                candidate.profits += profits

    def scores(self) -> dict[Candidate, float]:
        """Mean profits, best first, made comparable between candidates of different depths.

        This is the least-squares fit of profit = the candidate's worth + the replication's luck.
        Since every candidate runs the replications in order, it can be solved one at a time.
        """
        ran = [candidate for candidate in self.candidates if candidate.profits]
        random_streams = [0.0]
        worth = {candidate: candidate.profits[0] for candidate in ran}
        for n in range(1, max(len(candidate.profits) for candidate in ran)):
            ran = [candidate for candidate in ran if len(candidate.profits) > n]
            random_streams.append(math.fsum(c.profits[n] - worth[c] for c in ran) / len(ran))
            for candidate in ran:
                worth[candidate] += (
                    candidate.profits[n] - random_streams[n] - worth[candidate]
                ) / (n + 1)
        usual = math.fsum(random_streams) / len(random_streams)
        return {c: worth[c] + usual for c in sorted(worth, key=lambda c: -worth[c])}

    def final(self, finalists: Sequence[Candidate], budget: int) -> Candidate:
        """Sequential halving, until `budget` is spent in all. Of equals, the earlier one wins."""
        left = [candidate for candidate in self.candidates if candidate in finalists]
        while len(left) > 1:
            rounds = math.ceil(math.log2(len(left)))
            depth = _deepest(left, (budget - self.spent) // rounds)
            self.run_to(dict.fromkeys(left, depth))
            ranked = sorted(left, key=lambda c: -math.fsum(c.profits[:depth]))
            kept = ranked[: math.ceil(len(left) / 2)]
            left = [c for c in left if c in kept and not _is_beaten(c, ranked[0], depth)]
        return left[0]


def _deepest(candidates: Sequence[Candidate], allowance: int) -> int:
    """The most replications that all of them can be brought up to."""
    depth = min(len(candidate.profits) for candidate in candidates)
    while sum(max(depth + 1 - len(c.profits), 0) for c in candidates) <= allowance:
        depth += 1
    return depth


def _is_beaten(candidate: Candidate, leader: Candidate, depth: int) -> bool:
    lead = np.subtract(leader.profits[:depth], candidate.profits[:depth])
    return depth >= _PAIRS_TO_JUDGE and estimate(lead).is_above_zero
