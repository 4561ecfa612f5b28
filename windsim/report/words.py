"""Numbers, names and warnings as text, for the pages and the terminal."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from windsim.errors import counted
from windsim.runs.statistics import Estimate
from windsim.scenario.schema import Scenario

YARDSTICK_LABEL = " (yardstick)"
_SIZES = ((1e9, " bn"), (1e6, " M"), (1e3, " k"))

COST_NAMES = {
    "cost_corrective": "Corrective",
    "cost_preventive": "Preventive",
    "cost_service": "Service",
    "cost_inspection": "Inspections",
    "cost_stops": "Planned stops",
    "cost_visits": "Visits",
    "cost_crews": "Crew day rates",
    "cost_charters": "Charters",
    "cost_technicians": "Technicians",
    "cost_spares": "Holding spares",
    "cost_monitoring": "Monitoring",
    "cost_ports": "Port fees",
    "cost_fixed": "Fixed costs",
}
CAUSE_NAMES = {
    "downtime_lead_time_days": "Lead time",
    "downtime_crew_days": "Waiting for a crew",
    "downtime_weather_days": "Weather",
    "downtime_shift_days": "Off shift",
    "downtime_work_days": "Work",
    "downtime_held_days": "Held by the policy",
    "downtime_travel_days": "Sailing out",
    "downtime_charter_days": "Waiting for a charter",
    "downtime_spares_days": "Waiting for a spare",
    "downtime_grid_days": "Cut off",
}


def unit_for(largest: float) -> tuple[float, str]:
    """The divisor and the suffix that suit numbers up to this size."""
    return next(((size, suffix) for size, suffix in _SIZES if abs(largest) >= size), (1.0, ""))


def number(
    value: float, *, like: float | None = None, signed: bool = False, digits: int = 3
) -> str:
    """A number to a few significant digits, in the unit and to the decimals that suit `like`."""
    like = abs(value if like is None else like)
    size, suffix = unit_for(like)
    decimals = max(0, digits - 1 - math.floor(math.log10(like / size))) if like else 0
    text = f"{value / size:{'+' if signed and value else ''},.{min(decimals, 6)}f}{suffix}"
    return text.replace("-", "−")


def interval(estimate: Estimate, *, like: float | None = None, signed: bool = False) -> str:
    if estimate.low is None or estimate.high is None:
        return "no interval"
    like = like or max(abs(estimate.low), abs(estimate.high))
    return " to ".join(
        number(end, like=like, signed=signed) for end in estimate[1:] if end is not None
    )


def listed(names: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def short_keys(keys: Collection[str]) -> dict[str, str]:
    """Dotted keys without the turbine's name before a component's, if they stay unlike."""
    short = {key: re.sub(r"^turbines\..+?\.components\.", "", key) for key in keys}
    counts = Counter(short.values())
    return {key: name if counts[name] == 1 else key for key, name in short.items()}


def chance(share: float) -> str:
    """A chance that was estimated, and so is never shown as certain."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def labelled(policy: str, yardsticks: Collection[str]) -> str:
    """The policy's name, marked if it is a yardstick, which sees what no real policy can."""
    return policy + YARDSTICK_LABEL if policy in yardsticks else policy


def scope(scenario: Scenario) -> str:
    """What is simulated: turbines, duration, replications and seed."""
    turbines = counted(sum(site.count for site in scenario.sites.values()), "turbine")
    replications = counted(scenario.replications, "replication")
    return f"{turbines}, {scenario.duration}, {replications}, seed {scenario.seed}"


def npv_warning(
    leader: str, winner: str, lead: Mapping[str, Any], currency: str, where: str = ""
) -> str:
    """The warning that `winner`, first by undiscounted profit, is behind on net present value.

    `lead` is the NPV of `leader` less that of `winner`, over the whole run, as a stored `Estimate`.
    `where` is like "in run two".
    """
    amount = Estimate(**lead)
    interval_text = "" if amount.low is None else f" (95% interval {interval(amount)})"
    doubt = "" if amount.is_above_zero else ", though that could be luck"
    return (
        f"Take care: {where}{', ' * bool(where)}net present value favours {leader} over {winner}, "
        f"by {number(amount.mean)} {currency}{interval_text}{doubt}. The ranking is not discounted."
    )
