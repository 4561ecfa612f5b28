"""Uncertain inputs whose range disagrees with the value that the scenario states."""

from collections.abc import Iterator

from windsim.loading.mistakes.mistake import LikelyMistake
from windsim.scenario.uncertainty import Uncertainty


def outside_their_range(uncertainty: Uncertainty | None) -> Iterator[LikelyMistake]:
    """As after a `--set` of the value alone."""
    for each in uncertainty.inputs if uncertainty else ():
        if not each.low <= each.stated <= each.high:
            ends = f"{each.written(each.low)} to {each.written(each.high)}"
            yield LikelyMistake(
                each.path,
                f"this is outside its `uncertain` range, {ends}. The farm's true value is drawn "
                "from that range, so change or remove the range too",
            )
