"""What a page is made of. The terminal shows the same tables and verdict."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Picture(Protocol):
    """A figure. A page has it as two SVG data URLs, so that its text is legible on a phone."""

    @property
    def wide(self) -> str: ...

    @property
    def narrow(self) -> str: ...

    @property
    def alt(self) -> str: ...

    def figure(self) -> "Figure": ...


@dataclass(frozen=True)
class TextTable:
    """A table whose cells are already text. The first cell of a row is its heading."""

    header: list[str]
    rows: list[list[str]]
    numeric: bool = True


@dataclass(frozen=True)
class Verdict:
    """A page's conclusion in one sentence, with the details and warnings that go with it.

    `is_clear` means that the leader's lead over every rival is statistically significant,
    allowing for the number of rivals.
    """

    answer: str
    details: list[str]
    is_clear: bool


@dataclass(frozen=True)
class Section:
    """A titled part of a page: a caption, then pictures, then a table."""

    title: str
    caption: str
    pictures: list[Picture] = field(default_factory=list)
    table: TextTable | None = None


@dataclass(frozen=True)
class StudyPage:
    """The content of the page of a sweep, a tuning, a comparison or the suite.

    `scope` says what was simulated. `listings` are texts by heading, folded away at the end.
    """

    title: str
    verdict: Verdict
    scope: str
    sections: list[Section]
    listings: dict[str, str] = field(default_factory=dict)
