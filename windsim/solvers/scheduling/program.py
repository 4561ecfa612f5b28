"""An integer programme as arrays, the same for every solver."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from windsim.arrays import Flags, Floats, Ints


class Solution(NamedTuple):
    """A MIP's best values found, if any, and a proven bound: infinite when there can be none."""

    values: Ints | None
    bound: float


class IntegerProgram:
    """A MIP: minimise cost · x over whole numbers 0 ≤ x ≤ most, with each row = or ≤ its limit."""

    def __init__(self) -> None:
        self.cost: Floats = np.empty(0)
        self.most: Floats = np.empty(0)
        self.limit: Floats = np.empty(0)
        self.equal: Flags = np.empty(0, dtype=bool)
        self._terms: list[list[Floats]] = []

    def variables(self, cost: Floats, most: ArrayLike = 1.0) -> Ints:
        """Add a variable for each cost, and return their numbers."""
        self.cost = np.append(self.cost, cost)
        self.most = np.append(self.most, np.full(len(cost), most))
        return np.arange(len(self.cost) - len(cost), len(self.cost))

    def rows(self, limit: Floats, equal: bool = False) -> Ints:
        """Add an empty row for each limit, and return their numbers."""
        self.limit = np.append(self.limit, limit)
        self.equal = np.append(self.equal, np.full(len(limit), equal))
        return np.arange(len(self.limit) - len(limit), len(self.limit))

    def add(self, rows: Ints, variables: Ints, weight: ArrayLike = 1.0) -> None:
        """Put each variable in its row. A row or a variable numbered −1 is passed over."""
        kept = (rows >= 0) & (variables >= 0)
        self._terms.append([part[kept] for part in np.broadcast_arrays(weight, rows, variables)])

    def require(self, variables: Ints, needed: Ints) -> None:
        """Hold each variable at or below the one that it needs, where that is not −1."""
        rows = self.rows(np.zeros(np.count_nonzero(needed >= 0)))
        self.add(rows, variables[needed >= 0])
        self.add(rows, needed[needed >= 0], -1.0)

    def matrix(self) -> csr_array:
        weight, row, column = map(np.concatenate, zip(*self._terms, strict=True))
        return csr_array((weight, (row, column)), shape=(len(self.limit), len(self.cost)))

    def allows(self, values: Ints) -> bool:
        slack = self.limit - self.matrix() @ values
        return bool((slack >= 0).all() and not slack[self.equal].any())


def numbered(where: Flags, numbers: Ints) -> Ints:
    """A table with these numbers at the flagged places, and −1 elsewhere."""
    table = np.full(where.shape, -1)
    table[where] = numbers
    return table
