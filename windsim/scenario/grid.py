"""The keys of a cable or a substation."""

import re
from bisect import bisect_left
from itertools import accumulate
from typing import Annotated, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from windsim.errors import shown
from windsim.scenario import limits
from windsim.scenario.fields import Block, Chance, Count, Name, list_or_one
from windsim.scenario.tasks import Service, Task
from windsim.scenario.units import Rate
from windsim.scenario.wear import WeibullWear


def numbers_in(text: str) -> list[int]:
    """The turbines that `1-8, 12` stands for."""
    numbers: set[int] = set()
    for piece in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,6})\s*(?:-\s*(\d{1,6})\s*)?", piece)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= limits.TURBINES:
            raise ValueError(f"expected turbine numbers such as '1-8, 12', not {shown(text)}")
        numbers.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(numbers)


def _readable(given: object) -> str:
    text = ", ".join(map(str, given)) if isinstance(given, list) else str(given)
    numbers_in(text)
    return text


class GridAsset(Block):
    """A cable or a substation. While it is down, the turbines behind it are cut off."""

    turbines: Annotated[str, BeforeValidator(_readable, str | list[int])] | None = None
    """Those behind it, numbered from 1, such as "1-8, 12". Default: the whole site."""
    strings: (
        Annotated[
            Annotated[Count, Tag("<one>")] | Annotated[list[Count], Tag("<list>")],
            Discriminator(list_or_one),
        ]
        | None
    ) = None
    """Makes it one cable for each of `turbines`: how many are on a string, or a list by string."""
    wear: WeibullWear = WeibullWear(model="weibull", rate=Rate("0 / year"))
    """It wears all the time. Default: it never fails."""
    corrective: Task = Task()
    """Its repair, which is ordered at once."""
    output_when_failed: Chance = 0
    """The share of their output that those behind it keep until the repair starts."""
    services: dict[Name, Service] = Field(default_factory=dict)
    """Recurring work on it, by name."""

    def cables(self, turbines: int) -> dict[int, "GridAsset"]:
        """With `strings`: by the turbine that it leads to, each cable at a site of so many.

        Strings take the site's turbines in order, the first of each nearest to the substation. A
        cable carries its own turbine and the later ones of its string.
        """
        assert self.strings
        lengths = [self.strings] * turbines if isinstance(self.strings, int) else self.strings
        lasts = [min(last, turbines) for last in accumulate(lengths)]
        return {
            n: self.model_copy(
                update={"turbines": f"{n}-{lasts[bisect_left(lasts, n)]}", "strings": None}
            )
            for n in numbers_in(self.turbines or f"1-{turbines}")
        }

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if "wear" not in self.model_fields_set and not self.services:
            raise ValueError("give its `wear`, or its `services`")
        return self
