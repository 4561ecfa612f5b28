"""What a policy can ask for."""

import sys
from dataclasses import dataclass, field
from typing import NamedTuple


class Part(NamedTuple):
    """One component of one turbine. It indexes the view's arrays: `farm.age[part]`.

    Args:
        turbine: The row, counted from 0 through the sites in order.
        component: The column: an index in `farm.components`.

    Example:
        import windsim

        part = windsim.Part(turbine=3, component=0)
        print(windsim.Maintain(part))
    """

    turbine: int
    component: int


@dataclass(frozen=True)
class Order:
    """An instruction about one part, which `Policy.decide` returns. It is the base of all orders.

    Args:
        part: The part that it concerns.
        reason: Why, in a few words. `windsim plan` prints it. Every kind of order takes one.
    """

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
    """An order for preventive work on a working part that has no open order.

    Args:
        part: A part that has a preventive task.
        day: The earliest day for the work, counted as `farm.day` is. Its lead time must pass too.
        level: The name of one of several preventive tasks. The default is the most thorough.

    Example:
        import windsim

        print(windsim.Maintain(windsim.Part(3, 0), day=120, reason="before the winter"))
    """

    day: float | None = None
    level: str | None = None


@dataclass(frozen=True)
class Inspect(Order):
    """An order to inspect a working part that has no open order.

    Args:
        part: A part that has an `inspection` monitor, or an `alarm` monitor with a `check`.
        day: The earliest day for the work, counted as `farm.day` is. Its lead time must pass too.

    Example:
        import windsim

        print(windsim.Inspect(windsim.Part(3, 0), reason="a year since the last"))
    """

    day: float | None = None


@dataclass(frozen=True)
class Repair(Order):
    """An order for corrective work on a failed part that has no open order.

    Failures are repaired without one, unless `Policy.holds_repairs` holds them back.

    Args:
        part: The failed part.
        day: The earliest day for the work, counted as `farm.day` is. Its lead time must pass too.

    Example:
        import windsim

        print(windsim.Repair(windsim.Part(3, 0), day=90, reason="joins the spring campaign"))
    """

    day: float | None = None


@dataclass(frozen=True)
class Cancel(Order):
    """An order that withdraws a part's open order, free of charge, if the work has not started.

    Args:
        part: A part with an open order that no crew has set out for.

    Example:
        import windsim

        part = windsim.Part(3, 0)
        print([windsim.Cancel(part), windsim.Maintain(part, day=150)])  # moves the work's date
    """


@dataclass(frozen=True)
class Prioritise(Order):
    """An order that moves a part's open order in the queue for its crew.

    Args:
        part: A part with an open order.
        priority: Lower goes first. By default repairs have 1, and preventive work has 2.

    Example:
        import windsim

        part = windsim.Part(3, 0)
        print([windsim.Maintain(part), windsim.Prioritise(part, 0.5)])  # ahead of repairs
    """

    priority: float
