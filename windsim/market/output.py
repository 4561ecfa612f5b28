"""A farm's production, from one turbine's running sum and its spells of lost output."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from windsim.arrays import Floats
from windsim.weather.series import RunningSum


@dataclass(frozen=True)
class Output:
    """One site's production: what its turbines could yield, less their spells of lost output.

        MWh from a to b = turbines · (E(b) − E(a)) − Σ share · (E(end) − E(start))

    E is `energy`, the running MWh of one turbine that is never down. The sum is over the spells,
    each cut to the interval. In each, one turbine loses a share of its output. Times are the
    engine's seconds.
    """

    energy: RunningSum
    turbines: int
    starts: Floats
    ends: Floats
    shares: Floats

    @classmethod
    def of(
        cls, energy: RunningSum, turbines: int, spells: Sequence[tuple[float, float, float]]
    ) -> "Output":
        """From spells given as (start, end, share lost)."""
        return cls(energy, turbines, *np.array(spells).reshape(-1, 3).T)

    def never_down(self) -> "Output":
        return Output.of(self.energy, self.turbines, [])

    def yielded(self, edges: Floats, series: RunningSum | None = None) -> Floats:
        """The MWh delivered between each two edges; or the sales, given a `series` of sales."""
        total = (series or self.energy).at
        return self.turbines * np.diff(total(edges)) - self.lost(edges, total)

    def lost(self, edges: Floats, total: Callable[[Floats], Floats]) -> Floats:
        """Between each two edges, how much of a running `total` the spells took."""
        return np.diff(
            self._since(self.starts, edges, total) - self._since(self.ends, edges, total)
        )

    def _since(self, moments: Floats, edges: Floats, total: Callable[[Floats], Floats]) -> Floats:
        """At each edge, the total's growth since each earlier moment, weighted and summed."""
        order = np.argsort(moments, kind="stable")
        passed, shares = np.searchsorted(moments[order], edges), self.shares[order]
        weight = np.concatenate(([0.0], np.cumsum(shares)))
        earlier = np.concatenate(([0.0], np.cumsum(shares * total(moments[order]))))
        return np.asarray(weight[passed] * total(edges) - earlier[passed])


def delivered(outputs: Sequence[Output], edges: Floats) -> Floats:
    """The whole farm's MWh between each two edges."""
    return np.asarray(np.sum([output.yielded(edges) for output in outputs], axis=0))
