"""The parts of a page, which the screen shows too."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Picture:
    """A figure drawn twice, so that a phone gets legible text and not a shrunken page."""

    wide: str
    narrow: str
    alt: str


@dataclass(frozen=True)
class Table:
    """The first cell of a row is its heading."""

    header: list[str]
    rows: list[list[str]]
    numeric: bool = True


@dataclass(frozen=True)
class Verdict:
    """`is_clear` only if the leader's lead over every rival holds, allowing for their number."""

    answer: str
    details: list[str]
    is_clear: bool


@dataclass(frozen=True)
class Section:
    title: str
    caption: str
    pictures: list[Picture] = field(default_factory=list)
    table: Table | None = None


@dataclass(frozen=True)
class Page:
    """The page of a sweep, a search or a comparison. `listings` are folded away at its end."""

    title: str
    verdict: Verdict
    scope: str
    sections: list[Section]
    listings: dict[str, str] = field(default_factory=dict)
