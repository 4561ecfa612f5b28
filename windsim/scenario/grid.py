"""The keys of a cable or a substation."""

import re
from typing import Annotated

from pydantic import AfterValidator

from windsim.errors import shown
from windsim.scenario import limits
from windsim.scenario.fields import Block
from windsim.scenario.tasks import Task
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


def _readable(text: str) -> str:
    numbers_in(text)
    return text


class GridAsset(Block):
    """A cable or a substation. While it is failed, the turbines behind it are cut off."""

    turbines: Annotated[str, AfterValidator(_readable)] | None = None
    """Those behind it, numbered from 1, such as "1-8, 12". Default: the whole site."""
    wear: WeibullWear
    """It wears all the time."""
    corrective: Task = Task()
    """Its repair, which is ordered at once."""
