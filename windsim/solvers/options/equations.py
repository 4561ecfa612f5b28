"""Equations 8 to 23 on a batch of paths.

Every running turbine yields the same energy, so one running sum per path, the `output` of a
turbine that never stops, stands in for the clock. A price changes once, at some level of that
sum, and the revenue between two moments follows from the sum at those two moments alone.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windsim.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class ContractRevenue:
    """What energy earns under a power purchase agreement, for the rest of its year.

    `owed` is the target less the energy delivered so far, ET − CE(t0). Prices are per unit of
    energy.
    """

    owed: float
    price: float
    excess_price: float
    replacement_price: float

    def revenue(self, energy: Floats, in_target: Floats) -> Floats:
        """What `energy` earns when its first `in_target` gets the contract price."""
        premium = self.price - self.excess_price
        return self.excess_price * energy + premium * np.minimum(energy, in_target)

    def penalty(self, farm_energy: Floats) -> Floats:
        """The under-delivery penalty UP = shortfall × (P_R − P_C), equations 12 and 18."""
        return np.maximum(self.owed - farm_energy, 0.0) * (self.replacement_price - self.price)

    def price_changes(self, farm_energy: Floats) -> bool:
        """Whether any path that yields at most `farm_energy` may see both prices."""
        return self.price != self.excess_price and 0 <= self.owed < farm_energy.max()

    def one_price(self, energy: Floats) -> Floats:
        """The part of `energy` that gets the contract price, where the price never changes."""
        return energy if self.owed >= 0 else np.zeros_like(energy)


class PathValues(NamedTuple):
    """The two parts of maintenance's value on each path: revenue lost and cost avoided.

    Arrays have a row per path, and a column per opportunity up to the last that any path reaches.
    """

    working: Flags
    revenue_loss: Floats
    avoided_cost: Floats


@dataclass(frozen=True)
class AlarmedTurbines:
    """The K turbines that one visit would maintain, in a farm with J others running.

    `running` is J + K. The costs are sums over the K, and the downtimes are in steps.
    """

    contract: ContractRevenue
    running: int
    preventive_cost: float
    corrective_cost: float
    preventive_downtime: int
    corrective_downtime: Ints

    @property
    def alarmed(self) -> int:
        return len(self.corrective_downtime)

    def values(self, energy: Floats, wear: Floats, life: Floats, times: Ints) -> PathValues:
        """R_L and C_A, equations 19 and 20. They mean nothing where `working` is false."""
        return self._values(_running_sum(energy), _failure_steps(wear, life), times)

    def values_of_each(
        self, energy: Floats, wear: Floats, lives: Floats, times: Ints
    ) -> PathValues:
        """The same for each column of `lives` by itself, with one's paths below another's."""
        failure = _failure_steps(wear, lives).reshape(1, -1, 1)
        return self._values(np.tile(_running_sum(energy), (lives.shape[1], 1)), failure, times)

    def _values(self, output: Floats, failure: Ints, times: Ints) -> PathValues:
        first_failure = failure.min(axis=0)
        times = times[: times.searchsorted(first_failure.max())]
        at_visit = output[:, times]
        old_parts, in_target, net_if_failed = self._run_to_failure(output, failure)
        # Up to the visit the two scenarios are the same, so either one's prices will do.
        revenue_loss = self.alarmed * self.contract.revenue(at_visit, in_target) - old_parts
        net_if_maintained = self._maintain(output, times, at_visit)
        avoided_cost = self.corrective_cost + net_if_maintained - net_if_failed
        return PathValues(times < first_failure, revenue_loss, avoided_cost)

    def _run_to_failure(self, output: Floats, failure: Ints) -> tuple[Floats, Floats, Floats]:
        """Revenue before the failures, output inside the target, and revenue less penalty."""
        contract, total = self.contract, output[:, -1:]
        last_run = np.maximum(failure - 1, 0)
        last_down = np.minimum(last_run + self.corrective_downtime[:, None, None], _steps(output))
        stop, restart = _at(output, last_run), _at(output, last_down)
        farm_energy = self.running * total - (restart - stop).sum(axis=0)
        if contract.price_changes(farm_energy):
            in_target = self._in_target_with_outages(output, stop, restart)
        else:
            in_target = contract.one_price(total)
        old_parts = contract.revenue(stop, in_target).sum(axis=0)
        new_parts = contract.revenue(total, in_target) - contract.revenue(restart, in_target)
        net = old_parts + new_parts.sum(axis=0) - contract.penalty(farm_energy)
        return old_parts, in_target, net

    def _in_target_with_outages(self, output: Floats, stops: Floats, restarts: Floats) -> Floats:
        """The output at the last step that gets the contract price, equations 13 and 16."""
        farm_energy = self.running * output
        for stop, restart in zip(stops, restarts, strict=True):
            farm_energy -= np.minimum(np.maximum(output, stop), restart) - stop
        return _at(output, _count(farm_energy <= self.contract.owed) - 1)

    def _maintain(self, output: Floats, times: Ints, at_visit: Floats) -> Floats:
        """Revenue less penalty over the whole horizon, equations 8 to 12."""
        contract, total = self.contract, output[:, -1:]
        lost = np.zeros_like(total)
        if self.preventive_downtime:
            lost = (
                output[:, np.minimum(times + self.preventive_downtime, _steps(output))] - at_visit
            )
        if contract.price_changes(self.running * total):
            in_target = self._in_target_with_visit(output, at_visit, lost)
        else:
            in_target = contract.one_price(total)
        revenue = self.alarmed * contract.revenue(total - lost, in_target)
        return revenue - contract.penalty(self.running * total - self.alarmed * lost)

    def _in_target_with_visit(self, output: Floats, at_visit: Floats, lost: Floats) -> Floats:
        """The energy of a maintained turbine that gets the contract price, equation 10."""
        share = self.contract.owed / self.running
        last_step = _count(output <= share) - 1
        if not self.preventive_downtime:
            return _at(output, last_step)
        # A stop that begins inside the target leaves more of the target to fill after it.
        stops_inside = at_visit <= share
        later_share = (self.contract.owed + self.alarmed * lost * stops_inside) / self.running
        reached = _advance(output, last_step, later_share)
        return np.where(stops_inside, np.maximum(at_visit, reached - lost), reached)


def _running_sum(amounts: Floats) -> Floats:
    """Column n holds the sum of steps 1 to n, so column 0 is zero."""
    sums = np.empty((len(amounts), amounts.shape[1] + 1))
    sums[:, 0] = 0.0
    np.cumsum(amounts, axis=1, out=sums[:, 1:])
    return sums


def _steps(output: Floats) -> int:
    return int(output.shape[1]) - 1


def _failure_steps(wear: Floats, life: Floats) -> Ints:
    """The step in which wear reaches each life, or one past the horizon: (turbines, paths, 1)."""
    return _count(_running_sum(wear) < life.T[:, :, None])


def _count(flags: Flags) -> Ints:
    counts: Ints = flags.sum(axis=-1, keepdims=True)
    return counts


def _at(output: Floats, steps: Ints) -> Floats:
    """Each path's output at its own steps."""
    return output[np.arange(len(output))[:, None], steps]


def _advance(output: Floats, start: Ints, levels: Floats) -> Floats:
    """Each path's greatest output that does not exceed each level, known to lie from `start` on."""
    span = (_count(output <= levels.max(axis=1, keepdims=True, initial=0.0)) - start).max()
    width = 1 << int(span - 1).bit_length()
    ahead = _at(output, np.minimum(start + np.arange(width), _steps(output)))
    # A bisection of all paths at once, over the few steps by which a stop can delay the target.
    found = np.arange(0, ahead.size, width)[:, None]
    while width := width // 2:
        found = found + width * (ahead.take(found + width) <= levels)
    return ahead.take(found)
