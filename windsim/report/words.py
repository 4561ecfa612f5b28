"""The answer in a sentence, and numbers as people read them."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from windsim.faults import counted
from windsim.scenario.schema import Scenario
from windsim.study.results import Results
from windsim.study.statistics import Estimate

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
    return f"{policy} (yardstick)" if policy in yardsticks else policy


@dataclass(frozen=True)
class Verdict:
    """`is_clear` only if the leader's lead over every rival holds, allowing for their number."""

    answer: str
    details: list[str]
    is_clear: bool


def verdict(results: Results) -> Verdict:
    leader, *rivals = results.summary["ranking"]
    if not rivals:
        profit = _yearly(results, results.estimate(leader, "net_profit"))
        return Verdict(
            f"{leader}, the only policy run, nets {profit}.", _to_gain(results), is_clear=False
        )
    close = results.close_rivals
    details = _against_baseline(results, close) + _life_warning(results, leader, rivals[0])
    lead = _lead(results, leader, rivals[0])
    gap = f"{leader} is ahead of {rivals[0]} by {_yearly(results, lead)}"
    if _ties(results, leader, rivals[0]):
        tied = [leader, *(rival for rival in rivals if _ties(results, leader, rival))]
        answer = f"{listed([leader, *close])} cannot be told apart."
        details.insert(0, f"{listed(tied)} tie exactly, in every replication.")
    elif lead.low is None:
        answer = f"With one replication the policies cannot be told apart from luck: {gap}."
    elif not close:
        answer = f"{leader} earns most: it is ahead of {rivals[0]} by {_yearly(results, lead)}."
        if len(rivals) > 1:
            details.append(f"Its lead holds after allowing for {len(rivals)} comparisons.")
    else:
        answer = f"{leader} is ahead, but cannot be told apart from {listed(close)}."
        details[:0] = [
            f"On average {gap}. More replications would narrow the intervals.",
            *_lost_among_many(results, close),
        ]
    return Verdict(answer, details + _to_gain(results), is_clear=not close)


def _to_gain(results: Results) -> list[str]:
    leader = results.ranked[0]
    return [
        f"The yardstick, {name}, is ahead of {leader} by "
        f"{_yearly(results, _lead(results, name, leader))}."
        for name in results.yardsticks
        if name != leader
    ]


def _ties(results: Results, policy: str, rival: str) -> bool:
    return not any(_lead(results, policy, rival))


def _lost_among_many(results: Results, close: list[str]) -> list[str]:
    leader, *rivals = results.summary["ranking"]
    if alone := [rival for rival in close if _lead(results, leader, rival).is_above_zero]:
        return [
            f"Taken alone, its lead over {listed(alone)} would count, but among {len(rivals)} "
            "comparisons it could be luck."
        ]
    return []


def _lead(results: Results, policy: str, rival: str) -> Estimate:
    return results.estimate(policy, "net_profit", minus=rival)


def _yearly(results: Results, total: Estimate) -> str:
    yearly = total.scaled(1 / results.years)
    sureness = "" if yearly.low is None else f" (95% interval {interval(yearly)})"
    return f"{figure(yearly.mean)} {results.scenario.currency} a year{sureness}"


def _against_baseline(results: Results, close: list[str]) -> list[str]:
    leader, baseline = results.ranked[0], results.baseline
    if baseline in (*results.ranked[:2], *close):
        return []
    gain = _yearly(results, _lead(results, leader, baseline))
    return [f"Against the baseline, {baseline}, {leader} gains {gain}."]


def _life_warning(results: Results, leader: str, rival: str) -> list[str]:
    used_up = results.estimate(rival, "life_left_value", minus=leader)
    if not used_up.is_above_zero or used_up.mean <= _lead(results, leader, rival).mean:
        return []
    return [
        f"Take care: {leader} leaves a more worn fleet than {rival}. At replacement cost the "
        f"difference is {figure(used_up.mean)} {results.scenario.currency}, which is more than its "
        "whole lead. That matters if the farm runs on."
    ]


@dataclass(frozen=True)
class Standing:
    """A policy's row in the ranking, as text. Money and failures are per year."""

    policy: str
    is_yardstick: bool
    is_baseline: bool
    profit: str
    profit_interval: str
    gain: str
    gain_interval: str
    cost_per_mwh: str
    availability: str
    failures: str


def standings(results: Results) -> list[Standing]:
    per_year = 1 / results.years
    profits = {p: results.estimate(p, "net_profit").scaled(per_year) for p in results.ranked}
    gains = {p: _lead(results, p, results.baseline).scaled(per_year) for p in results.ranked}
    top_profit, top_gain = (max(abs(e.mean) for e in by.values()) for by in (profits, gains))
    rows = []
    for policy in results.ranked:
        cost, energy, availability, failures = (
            results.estimate(policy, metric).mean
            for metric in ("om_cost", "energy_mwh", "time_availability", "failures")
        )
        is_baseline = policy == results.baseline
        rows.append(
            Standing(
                labelled(policy, results.yardsticks),
                policy in results.yardsticks,
                is_baseline,
                figure(profits[policy].mean, like=top_profit, digits=4),
                interval(profits[policy], like=top_profit),
                "baseline"
                if is_baseline
                else figure(gains[policy].mean, like=top_gain, signed=True),
                "" if is_baseline else interval(gains[policy], like=top_gain, signed=True),
                f"{cost / energy:,.2f}" if energy > 0 else "–",
                f"{availability:.2%}",
                figure(failures * per_year),
            )
        )
    return rows


def scope(scenario: Scenario) -> str:
    turbines = counted(sum(site.count for site in scenario.sites.values()), "turbine")
    replications = counted(scenario.replications, "replication")
    return f"{turbines}, {scenario.duration}, {replications}, seed {scenario.seed}"
