"""The keys that say how to read a table: of weather, of prices, or of the fleet."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, StrictStr, Tag

from windsim.inputs.choices import MAX_GAP, Choices
from windsim.inputs.hourly.zones import known_zone
from windsim.inputs.tables.selection import Condition
from windsim.scenario.fields import Block, Switch, list_or_one
from windsim.scenario.units import Duration

Files = Annotated[
    Annotated[StrictStr, Tag("<one>")]
    | Annotated[tuple[StrictStr, ...], Field(min_length=1, max_length=5000), Tag("<list>")],
    Discriminator(list_or_one),
]


def _as_conditions(given: Any) -> Any:
    if not isinstance(given, dict):
        return [given] if isinstance(given, str) else given
    listed = {
        key: values if isinstance(values, list) else [values] for key, values in given.items()
    }
    return [f"{key}={value}" for key, values in listed.items() for value in values]


def _a_condition(text: str) -> str:
    Condition.of(text)
    return text


_Value = str | float
_Where = Annotated[
    tuple[Annotated[StrictStr, AfterValidator(_a_condition)], ...],
    BeforeValidator(_as_conditions, dict[str, _Value | list[_Value]] | list[str] | str),
]


class TableKeys(Block):
    """A block that says which of a file's rows to read, and how to read their dates."""

    sheet: str | None = None
    """In a workbook, the one sheet to read. Default: all that have like columns."""
    where: _Where | None = None
    """Keeps only some rows: `{COLUMN: VALUE}`, or a list such as `["Type!=Intraday"]`."""
    day_first: Switch | None = None
    """Whether 01/02/2020 is 1 February, where the file does not show it."""


class StateTable(TableKeys):
    """How to read the table of a fleet's state."""

    columns: dict[str, str] = Field(default_factory=dict)
    """The heading of each column that has another name, as `{installed: Commissioned}`."""
    ignore: list[str] = Field(default_factory=list)
    """Headings to pass over, though they look as if they mattered."""


class SeriesFiles(TableKeys):
    """A block that may name files of values in time."""

    file: Files | None = None
    column: str | None = None
    time_column: str | None = None
    """The file's column of time stamps, where it has several or an unusual heading."""
    stamps: Literal["start", "end"] | None = None
    """Whether a stamp marks the start or the end of its period. Default: the provider's way."""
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
