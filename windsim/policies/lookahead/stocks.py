"""How long work must wait for its spare: on average, and with the shelves as they are now."""

import numpy as np
from scipy.special import pdtrc

from windsim.agent.view import FarmView
from windsim.scenario.logistics import Spare
from windsim.scenario.tasks import Task


def mean_spare_wait(terms: Spare, per_day: float, notice: float) -> float:
    """The mean days that a job waits beyond its notice, if so many jobs a day draw on a stock.

    By Little's law it is the mean backorder over the demand λ. Demand in a lead time L is Poisson
    with the mean λ (L − notice), since notice is as good as a shorter lead time (Hariharan and
    Zipkin, 1995). The inventory position is even over the values that reordering allows.
    """
    exposed = max(terms.lead_time - notice, 0.0)
    if not (per_day and exposed):
        return exposed * (not terms.stock)
    lowest, demand = (
        terms.stock if terms.reorder_at is None else terms.reorder_at + 1,
        per_day * exposed,
    )
    exceeded = pdtrc(np.arange(terms.stock + 1), demand)
    backorders = demand - (np.cumsum(exceeded) - exceeded)
    return max(float(backorders[lowest:].mean()), 0.0) / per_day


class Stocks:
    """The spares that one decision can count on. All times are days from now."""

    def __init__(self, farm: FarmView) -> None:
        self._terms = farm.spare_terms
        self._free = {name: stock.free for name, stock in farm.spares.items()}
        self._coming = {name: s.on_order - s.waiting for name, s in farm.spares.items()}

    def earliest(self, task: Task) -> float:
        """When the task could be ready. A unit that is on its way is taken to be half-way."""
        if not task.spare or self._free[task.spare] > 0:
            return task.lead_time
        share = 0.5 if self._coming[task.spare] > 0 else 1.0
        return max(task.lead_time, share * self._terms[task.spare].lead_time)

    def notice(self, task: Task, rivals: int) -> float:
        """How early its unit must be reserved, if so many jobs will want one at about that time."""
        if not task.spare or self._free[task.spare] >= rivals:
            return 0.0
        return self._terms[task.spare].lead_time

    def take(self, task: Task) -> None:
        if task.spare and self._free[task.spare] > 0:
            self._free[task.spare] -= 1
