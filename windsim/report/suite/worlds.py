"""A stored suite's worlds and policies, as its page names them."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from windsim.report.words import labelled

SummaryBlock = Mapping[str, Any]


def titled_worlds(summary: SummaryBlock) -> list[SummaryBlock]:
    """The worlds' summaries. Two that share a title go by their names on the command line."""
    titles = Counter(world["title"] for world in summary["worlds"].values())
    return [
        {**world, "title": name} if titles[world["title"]] > 1 else world
        for name, world in summary["worlds"].items()
    ]


def worlds_with_gain(summary: SummaryBlock) -> list[SummaryBlock]:
    """The worlds in which the yardstick beats the baseline, so that shares of its gain exist."""
    return [w for w in titled_worlds(summary) if w["policies"][summary["yardstick"]]["share"]]


def yardsticks(summary: SummaryBlock) -> list[str]:
    """The suite's own yardstick, and any among the policies that the user added."""
    return [summary["yardstick"], *titled_worlds(summary)[0].get("yardsticks", ())]


def policy_label(summary: SummaryBlock, policy: str) -> str:
    return labelled(policy, yardsticks(summary))
