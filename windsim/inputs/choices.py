"""What a user can say to settle a file's ambiguities, and how messages name those options."""

from dataclasses import dataclass

from windsim.inputs.tables.stamps import DateOrder

MAX_GAP = 24
"""The hours up to which a gap is filled, unless the user says otherwise."""


@dataclass(frozen=True)
class Choices:
    """The user's options for reading a weather or price file, each named as its scenario key.

    `max_gap` is in hours and `wind_height` in metres. With `as_flags`, messages name the command
    line's flags in place of the keys.
    """

    column: str | None = None
    unit: str | None = None
    day_first: bool | None = None
    time_zone: str | None = None
    max_gap: float = MAX_GAP
    wind_height: float | None = None
    wave_column: str | None = None
    station: str | None = None
    zone: str | None = None
    sheet: str | None = None
    where: tuple[str, ...] | None = None
    time_column: str | None = None
    stamps: str | None = None
    as_flags: bool = False

    def option(self, key: str) -> str:
        """A key as messages name it: `time_zone`, or --time-zone."""
        return f"--{key.removeprefix('wind_').replace('_', '-')}" if self.as_flags else f"`{key}`"

    def date_order(self, usual: bool | None) -> DateOrder:
        """The order of day and month that the user gave, or else the provider's `usual` one."""
        ways = "--day-first or --month-first" if self.as_flags else "`day_first: true` or `false`"
        day_first = usual if self.day_first is None else self.day_first
        return DateOrder(day_first, f"say which with {ways}", is_usual=self.day_first is None)
