"""The warning that a winner by undiscounted profit is behind on net present value."""

from collections.abc import Mapping
from typing import Any

from windsim.report.words import figure, interval
from windsim.runs.statistics import Estimate


def npv_warning(
    leader: str, winner: str, lead: Mapping[str, Any], currency: str, where: str = ""
) -> str:
    """`lead` is the leader's on the winner, over the whole run. `where` is like "in run two"."""
    amount = Estimate(**lead)
    sureness = "" if amount.low is None else f" (95% interval {interval(amount)})"
    doubt = "" if amount.is_above_zero else ", though that could be luck"
    return (
        f"Take care: {where}{', ' * bool(where)}net present value favours {leader} over {winner}, "
        f"by {figure(amount.mean)} {currency}{sureness}{doubt}. The ranking is not discounted."
    )
