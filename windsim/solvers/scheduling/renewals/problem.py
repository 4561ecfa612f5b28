"""When to maintain each unit, perhaps several times, with limited labour."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsim.arrays import Floats, Ints
from windsim.solvers.scheduling.checks import checked, table_shape
from windsim.solvers.scheduling.progress import SolveReport
from windsim.solvers.scheduling.renewals.network import RenewalNetwork


@dataclass(frozen=True, eq=False)
class RenewalProblem:
    """The choice of maintenance periods for U units over T periods: the paper's equations 6 to 18.

    Starts t1 < ... < tn cost first[t1] + again[t2 − t1] + ... + last[tn], plus extra at each. A
    cost of inf forbids its option.
    """

    first: Floats
    """(U, T): the cost of starting a unit's first maintenance in a period."""
    later: Floats
    """(U,): the cost of no maintenance in the horizon."""
    again: Floats
    """(U, T): the cost of a further maintenance, by the periods since the last one started."""
    last: Floats
    """(U, T): the cost of no further maintenance after one that starts in a period."""
    extra: Floats
    """(U, T): added for every maintenance that starts in a period, such as lost revenue."""
    duration: Ints
    """(U,): the periods for which a maintenance holds its unit and one unit of labour (Y)."""
    labour: Floats
    """(T,): the most maintenances under way in a period (L); inf for no limit."""

    def __post_init__(self) -> None:
        units, periods = shape = table_shape("first", self.first)
        for name in ("first", "again", "last", "extra"):
            vars(self)[name] = checked(name, getattr(self, name), shape, "option")
        vars(self).update(
            later=checked("later", self.later, (units,), "option"),
            duration=checked("duration", self.duration, (units,), "count"),
            labour=checked("labour", self.labour, (periods,), "limit"),
        )
        if not self.duration.all():
            raise ValueError("duration must be at least 1 period")

    @cached_property
    def network(self) -> RenewalNetwork:
        """The problem with units that are alike after a maintenance merged into kinds."""
        kinds: dict[bytes, int] = {}
        traits = np.column_stack([self.again, self.last, self.extra, self.duration])
        kind = np.array([kinds.setdefault(row.tobytes(), len(kinds)) for row in traits], np.int64)
        model = np.unique(kind, return_index=True)[1]
        duration, lag = self.duration[model], np.arange(len(self.labour))
        closed = np.append(0, np.cumsum(self.labour == 0))
        blocked = closed[np.minimum(lag + duration[:, None], len(lag))] > closed[:-1]
        return RenewalNetwork(
            first=self.first,
            later=self.later,
            kind=kind,
            again=np.where(lag < duration[:, None], np.inf, self.again[model]),
            last=self.last[model],
            extra=np.where(blocked, np.inf, self.extra[model]),
            duration=duration,
            labour=self.labour,
        )

    @property
    def floor(self) -> float:
        """The cost if each unit had its own cheapest schedule, avoiding only closed periods."""
        return float(self.network.unlimited.best.sum())


@dataclass(frozen=True, eq=False)
class RenewalPlan:
    """A solved `RenewalProblem`: the periods in which each unit's maintenances start, in order."""

    periods: list[list[int]]
    solve: SolveReport
