"""Turns a farm's output into revenue."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from windsim.arrays import Floats
from windsim.market.output import Output, delivered
from windsim.scenario.units import HOUR
from windsim.weather.series import RunningSum


class Tariff(Protocol):
    def cash(self, outputs: Sequence[Output], edges: Floats) -> Floats:
        """The revenue between each two edges, of which the first and last bound the counted run."""


@dataclass(frozen=True)
class FlatPrice:
    price: float

    def cash(self, outputs: Sequence[Output], edges: Floats) -> Floats:
        return self.price * delivered(outputs, edges)


class HourlyPrice:
    """All energy is sold at its hour's price, even a negative one.

    Each site has the prices that go with its own weather.
    """

    def __init__(self, energy: Sequence[RunningSum], prices: Sequence[Floats]) -> None:
        self._sales = [RunningSum(e.rates * p, HOUR) for e, p in zip(energy, prices, strict=True)]

    def cash(self, outputs: Sequence[Output], edges: Floats) -> Floats:
        sold = [output.yielded(edges, s) for output, s in zip(outputs, self._sales, strict=True)]
        return np.asarray(np.sum(sold, axis=0))
