"""The tables that compare policies."""

from collections.abc import Mapping
from dataclasses import dataclass

from windsim.report.elements import TextTable
from windsim.report.words import interval, labelled, number
from windsim.runs.results import Results

_OPEX = "opex_per_kw_year"


@dataclass(frozen=True)
class RankingRow:
    """A policy's row in the ranking, as text. Money and failures are per year."""

    policy: str
    is_yardstick: bool
    profit: str
    profit_interval: str
    gain: str
    gain_interval: str
    cost_per_mwh: str
    opex: str
    """For each kW and year. A dash for results of the first release."""
    availability: str
    failures: str


def means(
    results: Results, metrics: Mapping[str, str], factor: float, *, one_unit: bool = True
) -> TextTable:
    """Each policy's mean of each metric, times `factor`. `metrics` maps a metric to its heading.

    With `one_unit`, all cells share a suffix (k, M) and their decimals.
    """
    values = results.ranking()[list(metrics)] * factor
    largest = float(values.to_numpy(float).max()) if one_unit else None
    rows = [
        [labelled(str(policy), results.yardsticks), *(number(value, like=largest) for value in row)]
        for policy, row in zip(values.index, values.to_numpy(float), strict=True)
    ]
    return TextTable(["Policy", *metrics.values()], rows)


def life_left(results: Results) -> TextTable:
    rows = [
        [
            labelled(policy, results.yardsticks),
            f"{results.estimate(policy, 'life_left').mean:.1%}",
            number(results.estimate(policy, "life_left_value").mean),
            number(results.estimate(policy, "unused_life_days").mean / results.years),
        ]
        for policy in results.ranked
    ]
    worth = f"Worth, {results.scenario.currency}"
    return TextTable(["Policy", "Life left", worth, "Life thrown away, days a year"], rows)


def descriptions(results: Results) -> dict[str, str]:
    """What each policy does, by name. Those of one class share a line; older folders have none."""
    stored = results.provenance.get("descriptions", {})
    names: dict[str, list[str]] = {}
    for policy in (policy for policy in results.ranked if policy in stored):
        names.setdefault(stored[policy], []).append(policy)
    return {", ".join(policies): line for line, policies in names.items()}


def ranking_rows(results: Results) -> list[RankingRow]:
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
            RankingRow(
                labelled(policy, results.yardsticks),
                policy in results.yardsticks,
                number(profits[policy].mean, like=top_profit, digits=4),
                interval(profits[policy], like=top_profit),
                "baseline"
                if is_baseline
                else number(gains[policy].mean, like=top_gain, signed=True),
                "" if is_baseline else interval(gains[policy], like=top_gain, signed=True),
                f"{cost / energy:,.2f}" if energy > 0 else "–",
                f"{results.estimate(policy, _OPEX).mean:,.1f}"
                if _OPEX in results.replications
                else "–",
                f"{availability:.2%}",
                number(failures * per_year),
            )
        )
    return rows
