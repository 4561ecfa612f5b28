"""The schedulers' work as it was carried out, and how well their plans were solved."""

from collections.abc import Iterator, Mapping
from typing import Any

from windsim.errors import counted
from windsim.report.elements import Section, TextTable
from windsim.report.run.timeline import TurbineTimeline
from windsim.runs.results import Results

_MOST_TURBINES, _MOST_PLANS = 100, 50
_SOLVED_STATUSES = ("optimal", "within_gap")


def sections(results: Results, records: Mapping[str, Mapping[str, Any]]) -> Iterator[Section]:
    policy, record = next(iter(records.items()))
    timeline = TurbineTimeline(results, [policy], _MOST_TURBINES)
    timeline.days = min(timeline.days, _MOST_PLANS * record["frozen"] * record["period"])
    yield Section(
        "The schedule",
        f"What {policy} did with {counted(timeline.turbines, 'turbine')} at {timeline.site} in the "
        "first replication. The table covers every plan of every replication, warm-up included.",
        [timeline.picture()],
        _solver_table(results, records),
    )


def _solver_table(results: Results, records: Mapping[str, Mapping[str, Any]]) -> TextTable:
    rows = []
    for policy, record in records.items():
        solves = results.decisions[results.decisions["policy"] == policy]
        days = (record["period"] * record[key] for key in ("periods", "frozen"))
        rows.append(
            [
                policy,
                *(f"{length:,.4g}" for length in (record["period"], *days)),
                f"{len(solves):,}",
                f"{(~solves['status'].isin(_SOLVED_STATUSES)).sum():,}",
                f"{solves['gap'].max():.2%}",
                f"{solves['missed_deadlines'].sum():,.0f}",
            ]
        )
    lengths = ["Period, days", "Horizon", "Frozen"]
    return TextTable(
        ["Policy", *lengths, "Plans", "Cut short", "Worst gap", "Missed deadlines"], rows
    )
