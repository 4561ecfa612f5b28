"""A simulated fleet's state, as the table that an operator would have written."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.agent.orders import Part
from windsim.engine.core.jobs import WorkKind
from windsim.engine.snapshot import decision_from
from windsim.engine.world.fleet_state import FleetState, OpenOrder, PartRecord
from windsim.engine.world.world import World
from windsim.errors import InputError
from windsim.loading.load import LoadedScenario
from windsim.loading.state.columns import QUIET
from windsim.loading.state.parts import ORDERS, state_names
from windsim.scenario.units import seconds

_FIRST = ("site", "turbine", "component", "age_days", "failed", "order", "ready")


def simulated_state(loaded: LoadedScenario, day: float) -> pd.DataFrame:
    """The first replication under the last policy, at its first decision from `day` on."""
    *_, configured = sorted(loaded.configured_policies, key=lambda c: not c.is_yardstick)
    decision = decision_from(World(loaded.case, 0), configured, day)
    if decision is None:
        raise InputError(f"the run ends before day {day:g}")
    state, fleet = decision.state, loaded.case.fleet(configured.entry)
    groups = {Part(t, g.column): g for g in fleet.groups for t in range(g.rows.start, g.rows.stop)}
    rows = [
        _names(state, fleet, part) | row
        for part, record in sorted(state.parts.items())
        for row in _rows(record, groups[part], state.date)
    ]
    rows[0] |= _whole_farm(state)
    supplies = list(_supplies(state))
    used = dict.fromkeys(name for row in (*rows[::-1], *supplies) for name in row)
    columns = list(dict.fromkeys((*_FIRST, *used)))
    return pd.DataFrame(rows + supplies, columns=columns, dtype=object)


def turbine_name(state: FleetState, fleet: Fleet, turbine: int) -> str:
    return state.labels.get(turbine) or str(fleet.number(turbine))


def _names(state: FleetState, fleet: Fleet, part: Part) -> dict[str, Any]:
    return {
        "site": fleet.sites[fleet.site[part.turbine]],
        "turbine": turbine_name(state, fleet, part.turbine),
        "component": fleet.components[part.component],
    }


def _rows(record: PartRecord, group: Group, today: datetime) -> Iterator[dict[str, Any]]:
    known, modes = record.known, group.spec.modes
    failed = "no" if record.mode is None else "yes" if len(modes) == 1 else modes[record.mode]
    row: dict[str, Any] = {"age_days": known.age, "failed": failed}
    if record.order:
        row |= _order(record.order, today)
    if known.predicted is not None:
        row["predicted_life_days"] = known.predicted if known.predicted < math.inf else QUIET
    if known.pooled:
        row["mean_predicted_life_days"], row["predictions"] = known.pooled
    names = state_names(group)
    checks: list[dict[str, Any]] = [
        *({"checked_age_days": age, "found": names[state]} for age, state in known.inspections),
        *({"checked_age_days": age, "reading": level} for age, level in known.readings),
        *(
            {"alarm_status": "confirmed" if is_confirmed else "raised", "alarm_age_days": age}
            for age, is_confirmed in known.alarms or ()
        ),
    ]
    if known.alarms == ():
        row["alarm_status"] = QUIET
    yield row | next(iter(checks), {})
    yield from checks[1:]


def _order(order: OpenOrder, today: datetime) -> dict[str, Any]:
    level = order.level if order.kind is WorkKind.PREVENTIVE else None
    word = level or next(word for word, kind in ORDERS.items() if kind is order.kind)
    return {"order": word, "ready": today + timedelta(seconds=seconds(order.ready or 0.0))}


def _supplies(state: FleetState) -> Iterator[dict[str, Any]]:
    def date(days: float) -> datetime:
        return state.date + timedelta(seconds=seconds(days))

    for name, stock in state.stocks.items():
        coming = [{"on_order": units, "delivery": date(days)} for days, units in stock.deliveries]
        yield from ({"spare": name, "in_stock": stock.in_stock} | each for each in coming or [{}])
    for name, charters in state.charters.items():
        for begins, ends in charters:
            yield {"vessel": name, "hired_from": date(begins), "hired_until": date(ends)}


def _whole_farm(state: FleetState) -> dict[str, Any]:
    row: dict[str, Any] = {"date": state.date, "last_round": state.last_round, "end": state.end}
    if state.standing.delivered is not None:
        row |= dict(
            zip(("delivered_mwh", "contract_year", "availability"), state.standing, strict=True)
        )
    return row
