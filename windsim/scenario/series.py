"""The keys that weather files and price files share."""

from dataclasses import replace
from typing import Annotated

from pydantic import AfterValidator, Discriminator, Field, StrictStr, Tag

from windsim.inputs.choices import MAX_GAP, Choices
from windsim.inputs.hourly.zones import known_zone
from windsim.scenario.fields import Block, Switch, list_or_one
from windsim.scenario.units import Duration

Files = Annotated[
    Annotated[StrictStr, Tag("<one>")]
    | Annotated[tuple[StrictStr, ...], Field(min_length=1, max_length=5000), Tag("<list>")],
    Discriminator(list_or_one),
]


class SeriesFiles(Block):
    """A block that may name files of values in time."""

    file: Files | None = None
    column: str | None = None
    day_first: Switch | None = None
    """Whether 01/02/2020 is 1 February, where the file does not show it."""
    time_zone: Annotated[str, AfterValidator(known_zone)] | None = None
    """Of stamps without an offset: a name such as Europe/Berlin, or UTC+1."""
    max_gap: Duration | None = None
    """The longest gap to fill. Default: 24 h."""

    @property
    def files(self) -> tuple[str, ...]:
        return (self.file,) if isinstance(self.file, str) else self.file or ()

    def choices(self) -> Choices:
        """What the block says about reading its files."""
        given = {key: value for key, value in self if key in Choices.__annotations__}
        hours = MAX_GAP if self.max_gap is None else round(self.max_gap * 24, 6)
        return replace(Choices(**given), max_gap=hours)

    def needing_a_file(self) -> list[str]:
        """The keys given that are about reading files."""
        return [key for key, value in self if key in Choices.__annotations__ and value is not None]
