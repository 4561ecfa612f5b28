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
    """A way of selling the farm's energy: at a flat price, at hourly prices, or under a PPA."""

    def cash(self, outputs: Sequence[Output], edges: Floats) -> Floats:
        """The revenue between each two `edges`, which span the counted run in seconds."""


@dataclass(frozen=True)
class FlatPrice:
    """A tariff with one price per MWh: revenue = price · MWh delivered."""

    price: float

    def cash(self, outputs: Sequence[Output], edges: Floats) -> Floats:
        return self.price * delivered(outputs, edges)


class HourlyPrice:
    """A tariff of spot prices: revenue = Σ over hours of price per MWh · MWh delivered.

    All energy is sold, even at a negative price. Each site has the prices that go with its weather.
    """

    def __init__(self, energy: Sequence[RunningSum], prices: Sequence[Floats]) -> None:
        self._sales = [RunningSum(e.rates * p, HOUR) for e, p in zip(energy, prices, strict=True)]

    def cash(self, outputs: Sequence[Output], edges: Floats) -> Floats:
        sold = [output.yielded(edges, s) for output, s in zip(outputs, self._sales, strict=True)]
        return np.asarray(np.sum(sold, axis=0))
