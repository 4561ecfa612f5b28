"""All the policies' plans for one fleet on one day, and their files."""

import json
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from windsim.engine.world.world import World
from windsim.loading.forecast import read_forecasts
from windsim.loading.load import LoadedScenario
from windsim.loading.python_values import file_of
from windsim.loading.variants import document_of, loaded_variant
from windsim.policies.registry import types
from windsim.runs.run import select_policies
from windsim.scenario.schema import Scenario
from windsim.study.plan.planner import WorkPlan, planning_world, plans


@dataclass(frozen=True)
class FleetPlan:
    """The result of `plan`: each policy's work orders for one fleet on one day."""

    policies: dict[str, WorkPlan] = field(repr=False)
    """By name, each one's plan."""
    date: datetime
    """The state's date. All times are on its clock."""
    notes: list[str] = field(repr=False)
    """What was assumed of the forecast."""
    input_notes: list[str] = field(repr=False)
    """What was assumed of the scenario and the state."""
    _world: World = field(repr=False)

    @property
    def orders(self) -> pd.DataFrame:
        """Every policy's new orders, as `orders.csv` has them."""
        tables = [plan.orders for plan in self.policies.values()]
        return pd.concat([own for own in tables if len(own)] or tables[:1], ignore_index=True)

    def _repr_html_(self) -> str:
        return self.orders.to_html(index=False)

    def as_json(self) -> str:
        """What `windsim plan --json` prints.

        Returns:
            The text.
        """
        policies = {
            name: {
                "orders": _records(plan.orders.drop(columns="policy")),
                "next_decision": plan.next_decision,
                "notes": plan.notes,
                "jobs": _records(plan.jobs),
                "at_risk": _records(plan.at_risk),
            }
            for name, plan in self.policies.items()
        }
        notes = [*self.input_notes, *self.notes]
        whole = {"format": 1, "date": self.date, "policies": policies, "notes": notes}
        return json.dumps(whole, indent=2, default=str)


def plan(
    scenario: Scenario,
    state: "str | os.PathLike[str] | pd.DataFrame | None" = None,
    *,
    forecast: Any = None,
    policies: Collection[str] | None = None,
    today: str | date | None = None,
) -> FleetPlan:
    """Asks policies for a real fleet's next work orders, as `windsim plan` does.

    Args:
        scenario: From `load_scenario`.
        state: The fleet's state, as a file or a table. By default the scenario's `state`.
        forecast: The weather forecast, as a file or a table; or a dict of them by site.
        policies: The names, or the types, of those to ask. By default, all of the scenario's.
        today: The date of a state that has none. By default it is today's.

    Returns:
        Each policy's orders and their schedule. `save` writes them with their page.

    Raises:
        InputError: If the state or the forecast cannot be used.

    Example:
        import pandas as pd
        import windsim

        scenario = windsim.load_scenario("starter", {"sites.farm.count": 3})
        state = pd.DataFrame({"turbine": [1, 2, 3], "age_days": [100, 1500, 900]})
        print(windsim.plan(scenario, state, policies=["scheduled"]).orders)
    """
    asked = [policies] if isinstance(policies, str) else list(policies or ())
    entries = document_of(scenario, "plan", {}).block("policies")
    keys = {
        "state": None if state is None else Path(file_of(state, "state")).absolute(),
        "start": today or date.today(),
        "policies": entries | unlisted_policies(asked, entries),
    }
    if isinstance(forecast, Mapping):
        files = [f"{site}={file_of(own, 'forecast')}" for site, own in forecast.items()]
    else:
        files = [] if forecast is None else [file_of(forecast, "forecast")]
    return fleet_plan(select_policies(loaded_variant(scenario, "plan", keys), asked), files, {})


def fleet_plan(
    loaded: LoadedScenario, forecast: Sequence[str], forecast_keys: Mapping[str, Any]
) -> FleetPlan:
    notes: list[str] = []
    given = forecast if loaded.case.state else ()
    world = planning_world(loaded, read_forecasts(loaded.case, given, forecast_keys, notes))
    if loaded.case.scenario.forecast.model != "climatology" and not forecast:
        notes.append("A plan expects each season's usual weather, whatever `forecast` says.")
    by_name = {plan.policy: plan for plan in plans(loaded, world)}
    return FleetPlan(by_name, loaded.case.span.start, notes, loaded.notes, world)


def world_of(plan: FleetPlan) -> World:
    """The weather that it expects. A function, to keep it out of the public interface."""
    return plan._world


def unlisted_policies(asked: Sequence[str], listed: Collection[str]) -> dict[str, dict[str, str]]:
    """An entry, by its name, for each type or class that is asked for and is not listed."""
    kinds = (name for name in asked if name not in listed and (name in types() or ":" in name))
    return {kind: {"type": kind} for kind in kinds}


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")
