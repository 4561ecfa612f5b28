"""A run's ranking, as text."""

from dataclasses import dataclass

from windsim.report.words import figure, interval, labelled
from windsim.runs.results import Results


@dataclass(frozen=True)
class Standing:
    """A policy's row in the ranking, as text. Money and failures are per year."""

    policy: str
    is_yardstick: bool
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
    gains = {
        p: results.estimate(p, "net_profit", minus=results.baseline).scaled(per_year)
        for p in results.ranked
    }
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
