"""Puts a policy's orders into words: the work, its date and cost, and why it is ordered."""

import math
from collections import Counter
from datetime import datetime, timedelta
from typing import Any

from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.agent.orders import Inspect, Maintain, Order, Part, Repair
from windsim.agent.view import FarmView
from windsim.scenario.tasks import Task
from windsim.scenario.units import seconds


def order_row(order: Order, farm: FarmView, fleet: Fleet) -> dict[str, Any]:
    turbine, column = order.part
    site = int(farm.site[turbine])
    group = next(g for g in farm.groups if (g.site, g.column) == (site, column))
    work, task = _work(order, group, int(farm.failure_mode[turbine, column]))
    day = max(getattr(order, "day", None) or 0.0, farm.notice(task))
    life = f"its mean life of {group.wear.mean_life:,.0f}" * (group.wear.mean_life < math.inf)
    age = f"{farm.age[turbine, column]:,.0f} days old" + f", against {life}" * bool(life)
    facts = (
        ["it has failed"]
        if farm.failed[turbine, column]
        else [age, evidence(Part(turbine, column), farm)]
    )
    return {
        "date": date_of(farm, day),
        "site": fleet.sites[site],
        "component": group.name,
        "work": work,
        "cost": task.cost,
        "reason": "; ".join(filter(None, (*facts, order.reason))),
    }


def evidence(part: Part, farm: FarmView) -> str:
    """The alarm or the prediction that the part's monitor shows, if any."""
    days, is_confirmed = (values[part] for values in farm.alarms())
    if not math.isnan(days):
        return f"{'a confirmed' if is_confirmed else 'an'} alarm has stood for {days:,.0f} days"
    life = farm.predictions().life[part]
    return "" if math.isnan(life) else f"its monitor predicts a life of {life:,.0f} days"


def _work(order: Order, group: Group, mode: int) -> tuple[str, Task]:
    if isinstance(order, Repair):
        name = f" ({group.spec.modes[mode]})" * (len(group.repairs) > 1)
        return f"repair{name}", group.repairs[mode]
    if isinstance(order, Maintain):
        level = order.level or next(iter(group.levels))
        return "preventive" + f" ({level})" * bool(level), group.levels[level]
    if isinstance(order, Inspect) and group.inspection:
        return "inspection", group.inspection
    if isinstance(order, Inspect) and group.check:
        return "check", group.check
    return "cancel", Task()


def add_shared_visits(rows: list[dict[str, Any]]) -> None:
    visits = Counter((row["site"], row["date"]) for row in rows)
    for row in rows:
        if (jobs := visits[row["site"], row["date"]]) > 1:
            row["reason"] += f"; one of {jobs} jobs in a visit"


def date_of(farm: FarmView, day: float) -> datetime:
    return farm.date + timedelta(seconds=seconds(day - farm.day))
