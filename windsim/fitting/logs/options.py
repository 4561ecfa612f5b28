"""What a user can say about a log."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class LogOptions:
    """The options of `windsim fit log`, as typed. `end` may be `next`, and `category` `none`."""

    unit: str | None = None
    start: str | None = None
    end: str | None = None
    duration: str | None = None
    by: str | None = None
    category: str | None = None
    failure: Sequence[str] = ()
    where: Sequence[str] = ()
    since: str | None = None
    until: str | None = None
    units: int | None = None
    shortest: str | None = None
    sheet: str | None = None
    time_unit: str | None = None
    day_first: bool | None = None

    @property
    def lasts_until_next(self) -> bool:
        return (self.end or "").casefold() == "next"
