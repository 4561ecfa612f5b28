"""What a policy can ask for."""

import sys
from dataclasses import dataclass, field
from typing import NamedTuple


class Part(NamedTuple):
    """One component of one turbine. It indexes the view's arrays: `farm.age[part]`."""

    turbine: int
    component: int


@dataclass(frozen=True)
class Order:
    """The base of all orders."""

    part: Part
    reason: str = field(default="", kw_only=True, compare=False)
    """Why, in a few words. `windsim plan` prints it."""
    written_at: tuple[str, int] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        # An order is checked after `decide` has returned, when no traceback leads to its line.
        caller = sys._getframe(2)
        object.__setattr__(self, "written_at", (caller.f_code.co_filename, caller.f_lineno))


@dataclass(frozen=True)
class Maintain(Order):
    """Preventive work on a working part, once its lead time has passed and not before `day`.

    `level` names one of several preventive tasks. The default is the most thorough.
    """

    day: float | None = None
    level: str | None = None


@dataclass(frozen=True)
class Inspect(Order):
    """An inspection of a working part that has an `inspection` monitor."""

    day: float | None = None


@dataclass(frozen=True)
class Repair(Order):
    """Corrective work on a failed part, once its lead time has passed and not before `day`."""

    day: float | None = None


@dataclass(frozen=True)
class Cancel(Order):
    """Withdraws the part's open order, free of charge, if the work has not started."""


@dataclass(frozen=True)
class Prioritise(Order):
    """Gives the part's open order this priority. Lower goes first."""

    priority: float
