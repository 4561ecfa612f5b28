"""The next work orders for a real fleet: the first decision of a run that begins from its state."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.agent.orders import Cancel, Inspect, Maintain, Order, Repair
from windsim.agent.view import FarmView
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.snapshot import decision_from
from windsim.engine.world.world import World
from windsim.errors import InputError
from windsim.loading.load import LoadedScenario
from windsim.scenario.schema import FixedForecast
from windsim.scenario.tasks import Task
from windsim.scenario.units import seconds
from windsim.study.simulated_state import turbine_name

COLUMNS = ("policy", "date", "site", "turbine", "component", "work", "cost", "risk", "reason")
RISK_DAYS = 90
_AT_ONCE = "failures are repaired at once"


@dataclass(frozen=True)
class WorkPlan:
    """The work orders that one policy would give today.

    `orders` has `COLUMNS`. Its `date` is when the work can start, crews and weather permitting, and
    its `risk` is the chance that the part fails within `RISK_DAYS`.
    """

    policy: str
    orders: pd.DataFrame
    next_decision: datetime | None
    notes: list[str]


def plans(loaded: LoadedScenario) -> list[WorkPlan]:
    """A plan from each of the scenario's policies, other than yardsticks."""
    case = loaded.case
    if case.state is None:
        raise InputError("a plan needs today's fleet; give --state FILE")
    # A simulated forecast is of simulated weather, which says nothing of the real coming days.
    seasonal = case.scenario.model_copy(update={"forecast": FixedForecast(model="climatology")})
    world = World(replace(case, scenario=seasonal), 0)
    policies = [
        configured for configured in loaded.configured_policies if not configured.is_yardstick
    ]
    if not policies:
        raise InputError("a yardstick cannot plan, as nobody knows a real fleet's failure times")
    return [_plan(world, configured) for configured in policies]


def _plan(world: World, configured: ConfiguredPolicy) -> WorkPlan:
    decision, state = decision_from(world, configured, 0.0), world.case.state
    assert decision is not None and state is not None
    farm, fleet = decision.view, world.case.fleet(configured.entry)
    orders = [
        order
        for order in decision.orders
        if isinstance(order, Maintain | Inspect | Repair | Cancel)
    ]
    given = {order.part for order in orders}
    repairs_on_order = farm.parts(farm.failed & farm.has_order)
    orders += [
        Repair(p, reason=_AT_ONCE)
        for p in repairs_on_order
        if p not in given and not state.parts[p].order
    ]
    risk = -np.expm1(farm.log_survival(RISK_DAYS))
    rows = [
        {"policy": configured.name, "turbine": turbine_name(state, fleet, order.part[0])}
        | _row(order, farm, fleet)
        | {"risk": round(float(risk[tuple(order.part)]), 4)}
        for order in orders
    ]
    _add_shared_visits(rows)
    table = pd.DataFrame(rows, columns=list(COLUMNS)).sort_values("date", kind="stable")
    repairs_deferred = [
        part for part in farm.parts(farm.failed & ~farm.has_order) if part not in given
    ]
    notes = [
        f"The repair of {len(repairs_deferred)} failed parts is left to a later decision."
    ] * bool(repairs_deferred)
    next_day = decision.next_decision
    return WorkPlan(
        configured.name, table, _date(farm, next_day) if next_day < 1e5 else None, notes
    )


def _row(order: Order, farm: FarmView, fleet: Fleet) -> dict[str, Any]:
    turbine, column = order.part
    site = int(farm.site[turbine])
    group = next(g for g in farm.groups if (g.site, g.column) == (site, column))
    work, task = _work(order, group, int(farm.failure_mode[turbine, column]))
    day = max(getattr(order, "day", None) or 0.0, farm.notice(task))
    life = f"its mean life of {group.wear.mean_life:,.0f}" * (group.wear.mean_life < math.inf)
    age = f"{farm.age[turbine, column]:,.0f} days old" + f", against {life}" * bool(life)
    facts = ["it has failed"] if farm.failed[turbine, column] else [age, _evidence(order, farm)]
    return {
        "date": _date(farm, day),
        "site": fleet.sites[site],
        "component": group.name,
        "work": work,
        "cost": task.cost,
        "reason": "; ".join(filter(None, (*facts, order.reason))),
    }


def _evidence(order: Order, farm: FarmView) -> str:
    """The alarm or the prediction that the part's monitor shows, if any."""
    part = tuple(order.part)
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


def _add_shared_visits(rows: list[dict[str, Any]]) -> None:
    visits = Counter((row["site"], row["date"]) for row in rows)
    for row in rows:
        if (jobs := visits[row["site"], row["date"]]) > 1:
            row["reason"] += f"; one of {jobs} jobs in a visit"


def _date(farm: FarmView, day: float) -> datetime:
    return farm.date + timedelta(seconds=seconds(day - farm.day))
