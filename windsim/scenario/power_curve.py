"""The ways of giving a turbine's power curve."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, StrictStr, Tag, model_validator

from windsim.scenario.fields import Block, Number, block_or_plain


class InlineCurve(Block):
    """A power curve written out. The turbine cuts out above the last wind speed."""

    wind_speed: Annotated[list[Annotated[Number, Field(ge=0)]], Field(min_length=2)]
    """In m/s, rising."""
    power_kw: list[Annotated[Number, Field(ge=0, le=1e9)]]
    """One for each wind speed."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.wind_speed) != len(self.power_kw):
            raise ValueError(f"{len(self.wind_speed)} wind speeds but {len(self.power_kw)} powers")
        for lower, upper in pairwise(self.wind_speed):
            if upper <= lower:
                raise ValueError(f"`wind_speed` must rise, but {upper:g} follows {lower:g}")
        return self


class CurveFile(Block):
    """A power curve's file, with what it does not say itself."""

    file: StrictStr
    """A table, a WAsP .wtg file or a windIO turbine."""
    column: str | None = None
    """Its power column, turbine or air density, where it has several."""
    sheet: str | None = None
    """In a workbook, the one sheet to read."""
    unit: Literal["W", "kW", "MW"] | None = None
    """Of the power. Default: the heading's, or else kW."""


def _kind(value: Any) -> str:
    is_file = isinstance(value, CurveFile) or (isinstance(value, dict) and "file" in value)
    return "<file>" if is_file else block_or_plain(value)


PowerCurveSource = Annotated[
    Annotated[StrictStr, Tag("<plain>")]
    | Annotated[InlineCurve, Tag("<block>")]
    | Annotated[CurveFile, Tag("<file>")],
    Discriminator(_kind),
]
