"""A stored suite's worlds and policies, as its page names them."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from windsim.report.words import labelled

Scores = Mapping[str, Any]


def titled_worlds(summary: Scores) -> list[Scores]:
    """Where two have one title, each goes by the name that the command was given."""
    titles = Counter(world["title"] for world in summary["worlds"].values())
    return [
        {**world, "title": name} if titles[world["title"]] > 1 else world
        for name, world in summary["worlds"].items()
    ]


def open_worlds(summary: Scores) -> list[Scores]:
    """Those in which there is something to gain."""
    return [w for w in titled_worlds(summary) if w["policies"][summary["yardstick"]]["share"]]


def yardsticks(summary: Scores) -> list[str]:
    """A guest may be one too."""
    return [summary["yardstick"], *titled_worlds(summary)[0].get("yardsticks", ())]


def name_of(summary: Scores, policy: str) -> str:
    return labelled(policy, yardsticks(summary))
