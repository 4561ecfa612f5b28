"""The model's inputs, and the sample paths along which it is solved."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from windsim.arrays import Flags, Floats, Ints
from windsim.health.chain import Chain

# Actions. Preventive level m is MAINTAIN + m.
WAIT, INSPECT, MAINTAIN = 0, 1, 2

# A belief this sure of one state is knowledge of it.
KNOWN = 1 - 1e-9
# A path ends once so few parts survive it, or at this length.
_SURVIVORS = 1e-6
_LONGEST_PATH = 5000


class WeatherTerms(NamedTuple):
    """The inputs that change with the weather: lost revenue, blocked chances and task costs.

    Tasks are the failure modes and then the preventive levels. Over a horizon, each array has one
    more axis in front, for the period.
    """

    lost_revenue: Floats
    """τ, for a period of standing still."""
    blocked_chance: Floats
    """W, for each task."""
    cost: Floats
    """C, for each task."""


@dataclass(frozen=True, eq=False)
class PartModel:
    """One part's wear chain and tasks: all of the model that does not change with the weather.

    `lead_time` is λ for each failure mode, and `work` is μ for each task, both in periods. Row m of
    `restores` is the belief after preventive level m. `inspection` is the cost C_OB, and is
    infinite where there is none.
    """

    chain: Chain
    lead_time: Ints
    work: Ints
    restores: Floats
    inspection: float

    @property
    def modes(self) -> int:
        return len(self.lead_time)

    @cached_property
    def starts(self) -> Floats:
        """The beliefs that an action can lead to: a new part's, and then each known state."""
        return np.vstack((self.chain.new, np.eye(len(self.chain.new))))

    @cached_property
    def leads_to(self) -> Ints:
        """For each task, the row of `starts` that it leaves the part in."""
        rows = [int(np.argmax((self.starts == after).all(axis=1))) for after in self.restores]
        return np.array([0] * self.modes + rows)

    @cached_property
    def improves(self) -> Flags:
        """For each start and level, whether the work would leave the part in a better state.

        Work that does not could be ordered again and again, with no wear in between.
        """
        ranks = np.arange(len(self.chain.new))
        return np.asarray((self.starts @ ranks)[:, None] > self.restores @ ranks + 1e-12)

    @cached_property
    def powers(self) -> Floats:
        """P^k over the operating states, for each step k of a sample path."""
        powers = np.eye(len(self.chain.new))[None]
        while len(powers) < _LONGEST_PATH and powers[-1].sum(axis=1).max() > _SURVIVORS:
            powers = np.concatenate((powers, powers @ (powers[-1] @ self.chain.stay)))
        alive = powers.sum(axis=2).max(axis=1) > _SURVIVORS
        return powers[: min(int(alive.sum()) + 1, _LONGEST_PATH)]

    @cached_property
    def paths(self) -> Floats:
        """From each start and after each step, the chance of being alive in each state."""
        return np.asarray(np.einsum("si,kij->skj", self.starts, self.powers))


def belief_triangle() -> Floats:
    """The 231 beliefs in three states whose chances are multiples of 5%."""
    return np.array([(1 - (a + b) / 20, a / 20, b / 20) for a in range(21) for b in range(21 - a)])
