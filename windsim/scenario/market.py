"""The market's keys."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windsim.scenario import limits
from windsim.scenario.fields import Block, DayOfYear, Money, Number, share
from windsim.scenario.series import Files, SeriesFiles

_Price = Annotated[Number, Field(ge=-limits.MONEY, le=limits.MONEY)]


class Ppa(Block):
    """A power purchase agreement (PPA) for the whole farm. Prices are per MWh."""

    target_mwh: Annotated[Number, Field(ge=0, le=limits.MONEY)]
    """The energy owed in each contract year (ET). A part year owes its share by time."""
    price: _Price
    """Paid up to the target (P_C)."""
    excess_price: _Price
    """Paid beyond it (P_E)."""
    penalty: Money = 0
    """Charged for each MWh short at the year's end (P_R − P_C)."""
    year_starts: DayOfYear = "01-01"
    """The contract year's first day."""
    escalation: Annotated[float, share(gt=-1, le=1)] = 0
    """The yearly rise in both prices and the penalty, such as 2%."""


class Market(SeriesFiles):
    """What energy sells for: one of `price`, `file` and `ppa`."""

    price: _Price | None = None
    """One price for every MWh."""
    file: Files | None = None
    """An exchange's export or a table of time and price, or a list of files to join."""
    column: str | None = None
    """The file's price column, where it has several."""
    zone: str | None = None
    """The bidding zone, hub or node, where the file has several."""
    unit: Literal["per MWh", "per kWh", "cents per kWh"] | None = None
    """Of the file's prices. Default: the heading's, or else per MWh."""
    ppa: Ppa | None = None
    """A power purchase agreement."""
    discount_rate: Annotated[float, share(ge=0, le=1)] | None = None
    """A yearly rate, such as 7%. With it, the results also give net present value (NPV)."""
    cost_inflation: Annotated[float, share(gt=-1, le=1)] = 0
    """The rise in every cost at the end of each year of the run. Money is then nominal."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(kind is not None for kind in (self.price, self.file, self.ppa)) > 1:
            raise ValueError("give only one of `price`, `file` and `ppa`")
        if self.file is None and (keys := self.needing_a_file()):
            raise ValueError(f"`{keys[0]}` needs a `file`")
        return self
