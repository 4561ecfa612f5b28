"""Numbers and names as people read them."""

import math
from collections.abc import Collection

from windsim.errors import counted
from windsim.runs.statistics import Estimate
from windsim.scenario.schema import Scenario

YARDSTICK = " (yardstick)"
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


def figure(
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
        figure(end, like=like, signed=signed) for end in estimate[1:] if end is not None
    )


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def labelled(policy: str, yardsticks: Collection[str]) -> str:
    return policy + YARDSTICK if policy in yardsticks else policy


def scope(scenario: Scenario) -> str:
    turbines = counted(sum(site.count for site in scenario.sites.values()), "turbine")
    replications = counted(scenario.replications, "replication")
    return f"{turbines}, {scenario.duration}, {replications}, seed {scenario.seed}"
