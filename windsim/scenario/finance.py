"""The keys of the costs that no maintenance changes: fixed costs, and the cost of building."""

from typing import Self

from pydantic import model_validator

from windsim.scenario.fields import Block, Money


class FixedCost(Block):
    """A yearly cost that is the same under every policy, such as insurance, leases or an office."""

    per_kw_year: Money = 0
    """For each kW of the farm's capacity."""
    per_year: Money = 0
    """For the whole farm. If both are given, they add."""

    def yearly(self, kilowatts: float) -> float:
        return self.per_kw_year * kilowatts + self.per_year


class Capex(Block):
    """The cost of building the farm, paid at the start. Give one of the two keys."""

    per_kw: Money | None = None
    """For each kW of the farm's capacity."""
    total: Money | None = None
    """For the whole farm."""

    def of(self, kilowatts: float) -> float:
        return self.total or (self.per_kw or 0.0) * kilowatts

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.per_kw is None) == (self.total is None):
            raise ValueError("give one of `per_kw` and `total`")
        return self
