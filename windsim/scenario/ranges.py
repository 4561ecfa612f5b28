"""The keys that say how uncertain an input is."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, StrictFloat, StrictInt, StrictStr, Tag

from windsim.scenario.fields import Block, Number, block_or_plain, share


class InputRange(Block):
    """An input's 5th and 95th percentiles, each written as the input itself is."""

    low: StrictInt | StrictFloat | StrictStr
    """One chance in twenty that it is lower."""
    high: StrictInt | StrictFloat | StrictStr
    """One chance in twenty that it is higher."""
    correlation: dict[str, Annotated[Number, Field(ge=-1, le=1)]] = Field(default_factory=dict)
    """With other keys of the same `uncertain` block, by key. Default: none."""


def _one_error(value: Any) -> Any:
    """Refuses what no branch of the ends' union takes, so that there is one message."""
    for end in ("low", "high") if isinstance(value, dict) else ():
        if end in value and type(value[end]) not in (int, float, str):
            raise ValueError(f"`{end}` must be a number, or a number with its unit")
    return value


# By dotted key: a range, or a share of the stated value to give or take.
Uncertain = dict[
    str,
    Annotated[
        Annotated[InputRange, BeforeValidator(_one_error), Tag("<block>")]
        | Annotated[float, share(gt=0, le=1), Tag("<plain>")],
        Discriminator(block_or_plain),
    ],
]
