"""A plan's tables and sentences, for its page and the terminal."""

from datetime import timedelta
from typing import Any

import pandas as pd

from windsim.errors import counted
from windsim.report.elements import TextTable
from windsim.study.plan.fleet_plan import FleetPlan, world_of
from windsim.study.plan.planner import RISK_DAYS, WorkPlan

_MOST_AT_RISK = 20
_RISK = f"Risk, {RISK_DAYS} d"


class PlanWords:
    """The wording of a plan. Expected times are on the clock of the shifts, if sites share one."""

    def __init__(self, plan: FleetPlan) -> None:
        self._plan, self._scenario = plan, world_of(plan).case.scenario
        offsets = {float(site.utc_offset) for site in self._scenario.sites.values()}
        self.ahead = timedelta(days=offsets.pop() if len(offsets) == 1 else 0)
        self.title = f"{self._scenario.name}, as of {plan.date:%Y-%m-%d}"

    @property
    def clock(self) -> str:
        hours = f"{self.ahead / timedelta(hours=1):+g}".replace("-", "−")
        return (
            f"Times are local, UTC{hours}." if self.ahead else "Times are on the weather's clock."
        )

    def headline(self, plan: WorkPlan) -> str:
        count = len(plan.orders)
        return f"{plan.policy}: {counted(count, 'new order') if count else 'no new orders'}"

    def remarks(self, plan: WorkPlan) -> list[str]:
        again = [f"Plan again by {plan.next_decision:%Y-%m-%d}."] if plan.next_decision else []
        clock = f"{self.clock} Those in orders.csv are UTC."
        return [*[clock] * bool(self.ahead and len(plan.orders)), *plan.notes, *again]

    def orders(self, plan: WorkPlan) -> TextTable:
        header = ["From", "Site", "Turbine", "Component", "Work", self._scenario.currency, _RISK]
        rows = [
            [
                f"{row['date']:%Y-%m-%d}",
                *(row[key] for key in ("site", "turbine", "component", "work")),
                f"{row['cost']:,.0f}",
                f"{row['risk']:.0%}",
                " to ".join(self._time(row[key]) for key in ("expected_start", "expected_end")),
                row["crew"] or "–",
                row["reason"],
            ]
            for row in plan.orders.to_dict("records")
        ]
        return TextTable([*header, "Expected", "Crew", "Why"], rows, numeric=False)

    def jobs(self, jobs: pd.DataFrame) -> TextTable:
        rows = [
            [
                row["crew"] or "–",
                *(self._time(row[key]) for key in ("expected_start", "expected_end")),
                *(row[key] for key in ("site", "turbine", "component", "work")),
            ]
            for row in jobs.sort_values("crew", kind="stable").to_dict("records")
        ]
        header = ["Crew", "Start", "End", "Site", "Turbine", "Component", "Work"]
        return TextTable(header, rows, numeric=False)

    def at_risk(self, plan: WorkPlan) -> TextTable:
        rows = [
            [row["site"], row["turbine"], row["component"], f"{row['risk']:.0%}", row["reason"]]
            for row in plan.at_risk.head(_MOST_AT_RISK).to_dict("records")
        ]
        return TextTable(
            ["Site", "Turbine", "Component", _RISK, "What is known"], rows, numeric=False
        )

    def _time(self, time: Any) -> str:
        return "?" if pd.isna(time) else f"{time + self.ahead:%a %d %b %H:%M}"
