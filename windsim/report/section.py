"""The titled parts of a page."""

from dataclasses import dataclass, field

from windsim.report import tables
from windsim.report.canvas import Picture
from windsim.report.words import Verdict


@dataclass(frozen=True)
class Section:
    title: str
    caption: str
    pictures: list[Picture] = field(default_factory=list)
    table: tables.Table | None = None


@dataclass(frozen=True)
class Page:
    """The page of a sweep, a search or a comparison. `listings` are folded away at its end."""

    title: str
    verdict: Verdict
    scope: str
    sections: list[Section]
    listings: dict[str, str] = field(default_factory=dict)
