"""The option's value at each opportunity, averaged over paths.

>>> found = value_options(
...     [[3] * 10], [[1] * 10], [[5, 7]], preventive_cost=100, corrective_cost=110, price=20
... )
>>> found.best, found.value[:5].tolist()
(4, [140.0, 260.0, 380.0, 500.0, 0.0])
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windsim.arrays import Floats, Ints
from windsim.solvers.options import arguments
from windsim.solvers.options.equations import AlarmedTurbines, ContractRevenue

# Paths are valued in batches of about this many numbers, so that working arrays stay in cache.
_BATCH = 2**16


@dataclass(frozen=True, eq=False)
class OptionValues:
    """What `value_options` found. Each array's last axis follows `opportunities`.

    `value` is the expected option value, EO_PM, and `error` its standard error (NaN with one
    path). `exercised` is the share of paths on which maintenance is done. `committed` is the
    expected value of booking the opportunity now, without hindsight: the work is then done on
    every path that has had no failure, whether it pays or not. None of these is money saved,
    since each includes a charge for the life thrown away.

    `revenue_loss` (R_L), `avoided_cost` (C_A) and `maintenance_value` (V_PM) have a row for each
    path kept, and are NaN from that path's first failure on.
    """

    opportunities: Ints
    value: Floats
    error: Floats
    exercised: Floats
    committed: Floats
    revenue_loss: Floats
    avoided_cost: Floats

    @property
    def maintenance_value(self) -> Floats:
        """V_PM = R_L + C_A, for each path kept and each opportunity."""
        return self.revenue_loss + self.avoided_cost

    @property
    def best(self) -> int | None:
        """The earliest step with the greatest `value`; None if no path ever exercises."""
        return int(self.opportunities[self.value.argmax()]) if self.value.any() else None


def value_options(
    energy: ArrayLike,
    wear: ArrayLike,
    life: ArrayLike,
    *,
    preventive_cost: ArrayLike,
    corrective_cost: ArrayLike,
    price: float,
    target: float | None = None,
    delivered: float = 0.0,
    excess_price: float | None = None,
    replacement_price: float | None = None,
    other_turbines: int = 0,
    others_down: int = 0,
    opportunities: ArrayLike | None = None,
    corrective_downtime: ArrayLike | None = None,
    preventive_downtime: int = 0,
    only: int | None = None,
    keep_paths: int = 0,
) -> OptionValues:
    """Value the choice to maintain alarmed turbines at each opportunity, or let them fail.

    This is Lei and Sandborn (2018), equations 1 to 25. Time runs in equal steps, numbered from
    1, and the last step ends the contract year. Opportunity t is the end of step t; 0 is now.

    Args:
        energy: What one running turbine yields in each step (E), shape (paths, steps).
        wear: The life that each step uses up, such as rotor cycles, in the same shape.
        life: Remaining life in the unit of `wear` (ARUL_F), shape (paths, alarmed turbines). A
            turbine yields nothing from the step in which its wear reaches its life, and the
            first failure ends the option. Zero means that it has failed already.
        preventive_cost: C_PM, one number for all alarmed turbines or one for each.
        corrective_cost: C_CM, likewise. It counts even where a life outlasts the horizon.
        price: The contract price, P_C. With no `target`, all energy is sold at it, as delivered.
        target: The energy that the farm owes over the contract year, ET.
        delivered: The energy that it has delivered so far, CE(t0).
        excess_price: P_E, paid for all of each step that ends above the target. Default `price`.
        replacement_price: P_R; a shortfall costs this less `price` per unit. Default `price`.
        other_turbines: How many turbines have no alarm.
        others_down: How many of those stand still throughout. The rest are the paper's J.
        opportunities: Step numbers in rising order. Default: every step from 1.
        corrective_downtime: The steps that a failure costs (DT), one number or one for each
            alarmed turbine. None or infinity: the rest of the horizon. What a turbine earns
            after its repair is no part of the life thrown away, as in equation 2.
        preventive_downtime: The steps after the opportunity for which maintained turbines stop.
        only: A column of `life`, to value that turbine's maintenance by itself while the other
            alarmed turbines count as running. By default one visit maintains them all.
        keep_paths: For how many of the first paths to return R_L, C_A and V_PM.

    Returns:
        The option's value at each opportunity, in the currency of the costs, and the best one.

    Raises:
        ValueError: If an argument has the wrong shape, is NaN or is out of range.

    Example:
        import windsim

        # One path of ten steps, on which two alarmed turbines would fail in steps 5 and 7.
        found = windsim.value_options(
            [[3] * 10], [[1] * 10], [[5, 7]], preventive_cost=100, corrective_cost=110, price=20
        )
        print(found.best, found.value)
    """
    energy, wear, life = arguments.paths(energy, wear, life)
    steps, alarmed = energy.shape[1], life.shape[1]
    chosen = slice(None) if only is None else [arguments.count("only", only, most=alarmed - 1)]
    others = arguments.count("other_turbines", other_turbines)
    turbines = AlarmedTurbines(
        contract_revenue(price, target, delivered, excess_price, replacement_price),
        alarmed + others - arguments.count("others_down", others_down, most=others),
        arguments.per_turbine("preventive_cost", preventive_cost, alarmed)[chosen].sum(),
        arguments.per_turbine("corrective_cost", corrective_cost, alarmed)[chosen].sum(),
        min(arguments.count("preventive_downtime", preventive_downtime), steps),
        _outages(corrective_downtime, alarmed, steps)[chosen],
    )
    life, times = life[:, chosen], arguments.opportunities(opportunities, steps)
    kept = slice(arguments.count("keep_paths", keep_paths))
    return OptionValues(
        times,
        *_averages(turbines, energy, wear, life, times),
        *_path_values(turbines, energy[kept], wear[kept], life[kept], times),
    )


def joint_committed_value(
    turbines: AlarmedTurbines, energy: Floats, wear: Floats, life: Floats, times: Ints
) -> Floats:
    """`OptionValues.committed` of parts that are one option. The arguments are not checked."""
    total, size = np.zeros(len(times)), math.ceil(_BATCH / energy.shape[1])
    for start in range(0, len(energy), size):
        batch = slice(start, start + size)
        working, loss, avoided = turbines.values(energy[batch], wear[batch], life[batch], times)
        gain = (loss + (avoided - turbines.preventive_cost)) * working
        total[: gain.shape[1]] += gain.sum(axis=0)
    return total / len(energy)


def committed_values(
    turbine: AlarmedTurbines, energy: Floats, wear: Floats, lives: Floats, times: Ints
) -> Floats:
    """(parts, opportunities): `OptionValues.committed` of like parts, each an option by itself.

    `lives` is (paths, parts). All are valued in one pass, as if each had paths of its own.
    """
    (paths, parts), values = lives.shape, np.zeros((lives.shape[1], len(times)))
    size = math.ceil(_BATCH / energy.size)
    for start in range(0, parts, size):
        life = lives[:, start : start + size]
        working, loss, avoided = turbine.values_of_each(energy, wear, life, times)
        gain = (loss + (avoided - turbine.preventive_cost)) * working
        by_part = gain.reshape(life.shape[1], paths, gain.shape[1]).sum(axis=1) / paths
        values[start : start + size, : gain.shape[1]] = by_part
    return values


def contract_revenue(
    price: float,
    target: float | None = None,
    delivered: float = 0.0,
    excess_price: float | None = None,
    replacement_price: float | None = None,
) -> ContractRevenue:
    excess, replacement = excess_price, replacement_price
    price = arguments.number("price", price)
    delivered = arguments.number("delivered", delivered, least=0)
    if target is None and (excess is not None or replacement is not None):
        raise ValueError("excess_price and replacement_price need a target")
    return ContractRevenue(
        0.0 if target is None else arguments.number("target", target, least=0) - delivered,
        price,
        price if excess is None else arguments.number("excess_price", excess),
        price if replacement is None else arguments.number("replacement_price", replacement),
    )


def _outages(downtime: ArrayLike | None, alarmed: int, steps: int) -> Ints:
    if downtime is None:
        return np.full(alarmed, steps)
    lengths = arguments.per_turbine("corrective_downtime", downtime, alarmed, steps=True)
    return np.minimum(lengths, steps).astype(np.int64)


def _averages(
    turbines: AlarmedTurbines, energy: Floats, wear: Floats, life: Floats, times: Ints
) -> tuple[Floats, Floats, Floats, Floats]:
    """The mean option value, its standard error, the share exercised, and the committed value.

    On each path, the option is worth max(R_L + C_A − C_PM, 0) until the first failure, and nothing
    from then on (equation 24). The committed value is the same without the max.
    """
    paths, steps = energy.shape
    size = math.ceil(_BATCH / steps)
    sums = np.zeros((4, len(times)))
    for start in range(0, paths, size):
        batch = slice(start, start + size)
        working, loss, avoided = turbines.values(energy[batch], wear[batch], life[batch], times)
        gain = (loss + (avoided - turbines.preventive_cost)) * working
        option = np.maximum(gain, 0.0)
        terms = (option, option * option, gain > 0, gain)
        sums[:, : gain.shape[1]] += [term.sum(axis=0) for term in terms]
    value, square, exercised, committed = sums / paths
    variance = np.maximum(square - value * value, 0.0) / (paths - 1 or math.nan)
    return value, np.sqrt(variance), exercised, committed


def _path_values(
    turbines: AlarmedTurbines, energy: Floats, wear: Floats, life: Floats, times: Ints
) -> tuple[Floats, Floats]:
    loss, avoided = np.full((2, len(energy), len(times)), np.nan)
    if len(energy):
        found = turbines.values(energy, wear, life, times)
        reached = found.working.shape[1]
        np.copyto(loss[:, :reached], found.revenue_loss, where=found.working)
        np.copyto(avoided[:, :reached], found.avoided_cost, where=found.working)
    return loss, avoided
