"""The likelihood of a Markov chain that is seen only now and then.

It is the chain of `windsim.health.markov`: a gap of k + s periods holds k steps, and one more with
the chance s.
"""

from dataclasses import dataclass

import numpy as np

from windsim.arrays import Floats, Ints

_TINY = 1e-100


@dataclass(frozen=True)
class Moves:
    """Pairs of successive inspections: a part in the state `before`, and `periods` later `after`.

    The operating `states` are numbered first, as new first, and then the failure `modes`. With
    `exact_failures` a failure came at the end of its gap, and otherwise at any time in it.
    """

    states: tuple[str, ...]
    modes: tuple[str, ...]
    before: Ints
    after: Ints
    periods: Floats
    exact_failures: bool = False

    @property
    def failures(self) -> int:
        return int((self.after >= len(self.states)).sum())


class Likelihood:
    """The log likelihood of some moves, as a function of the transition matrix P.

    It is the sum over moves of the log of each one's chance. From i to j in k + s periods, with k
    whole and 0 < s ≤ 1, that is (1 − s) · (Pᵏ)ᵢⱼ + s · (Pᵏ⁺¹)ᵢⱼ. For a failure at a known time it
    is (Pᵏ⁺¹)ᵢⱼ − (Pᵏ)ᵢⱼ.
    """

    def __init__(self, moves: Moves) -> None:
        rows = np.column_stack((moves.before, moves.after, moves.periods.round(6)))
        rows, self._count = np.unique(rows, axis=0, return_counts=True)
        before, after = rows[:, :2].T.astype(np.int64)
        steps = np.maximum(np.ceil(rows[:, 2]) - 1, 0)
        share = np.maximum(rows[:, 2] - steps, 1e-6)
        self._size = len(moves.states) + len(moves.modes)
        timed = (after >= len(moves.states)) & moves.exact_failures
        # A failure at a known time came in the last step: failed after it, less failed before.
        self._weights = np.where(timed, [[-1.0], [1.0]], [1 - share, share])
        powers, which = np.unique(np.append(steps, steps + 1), return_inverse=True)
        self._cells = (which.reshape(2, -1) * self._size + before) * self._size + after
        bits = np.arange(int(powers[-1]).bit_length())
        self._has_bit = (powers.astype(np.int64) >> bits[:, None]) % 2 == 1

    def __call__(self, matrix: Floats) -> tuple[float, Floats]:
        """The log likelihood of a row for each state, and its slope in each entry."""
        square = np.eye(self._size)
        square[: len(matrix)] = matrix
        powers = np.tile(np.eye(self._size), (self._has_bit.shape[1], 1, 1))
        tape = []
        for chosen in self._has_bit:
            so_far = powers[chosen]
            tape.append((chosen, so_far, square))
            powers[chosen] = so_far @ square
            square = square @ square
        chances = np.maximum((powers.ravel()[self._cells] * self._weights).sum(axis=0), _TINY)
        pull = (self._weights * self._count / chances).ravel()
        by_power = np.bincount(self._cells.ravel(), pull, powers.size).reshape(powers.shape)
        # The chain rule, back through the repeated squaring.
        slope = np.zeros_like(square)
        for chosen, so_far, square in reversed(tape):
            onward = by_power[chosen]
            slope = slope @ square.T + square.T @ slope
            slope += so_far.reshape(-1, self._size).T @ onward.reshape(-1, self._size)
            by_power[chosen] = onward @ square.T
        return float(self._count @ np.log(chances)), slope[: len(matrix)]
