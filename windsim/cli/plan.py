"""`windsim plan`: the next work orders for a real fleet."""

import json
import sys
from contextlib import redirect_stdout
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from windsim.cli import screen
from windsim.cli.options import (
    ScenarioName,
    Settings,
    overrides,
)
from windsim.cli.output import default_folder
from windsim.cli.simulation import load
from windsim.errors import counted

if TYPE_CHECKING:
    from windsim.loading.load import LoadedScenario
    from windsim.study.plan import WorkPlan


_ORDERS = "orders.csv"


def plan(
    scenario: ScenarioName,
    state: Annotated[
        Path | None, Option(metavar="FILE", help="Today's fleet. Default: the scenario's `state`.")
    ] = None,
    policy: Annotated[
        list[str] | None, Option(metavar="NAME", help="Ask only this policy. Repeatable.")
    ] = None,
    settings: Settings = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Where to write orders.csv. Default: reports/<scenario>-plan."),
    ] = None,
    as_csv: Annotated[bool, Option("--csv", help="Print the orders alone, as CSV.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print the orders alone, as JSON.")] = False,
) -> None:
    """Print the next work orders for a real fleet."""
    if as_csv and as_json:
        raise typer.BadParameter("give --csv or --json, not both")
    # A state with no date is today's, unless `--set start` says otherwise.
    changes = overrides([f"start={date.today()}", *(settings or [])], state=state)
    loaded = load(scenario, changes, policy)
    folder = out or default_folder(scenario, "-plan")
    policy_plans, orders_csv = _plan_and_save(loaded, folder)
    if as_csv:
        print(orders_csv, end="")
    elif as_json:
        print(_json(loaded, policy_plans))
    else:
        screen.say(
            f"{loaded.case.scenario.name}, as of {loaded.case.span.start:%Y-%m-%d}", bold=True
        )
        for policy_plan in policy_plans:
            _show(policy_plan, loaded.case.scenario.currency)
        screen.say(f"Orders: {folder / _ORDERS}")


def _plan_and_save(loaded: "LoadedScenario", folder: Path) -> tuple[list["WorkPlan"], str]:
    """Each policy's plan, and the text of `orders.csv`."""
    import pandas as pd

    from windsim.runs.storage.folder import check_writable, write_files
    from windsim.runs.storage.formats import csv_text
    from windsim.study.plan import plans

    check_writable(folder, [_ORDERS])
    with redirect_stdout(sys.stderr):
        policy_plans = plans(loaded)
    if loaded.case.scenario.forecast.model != "climatology":
        screen.warn(["A plan expects each season's usual weather, whatever `forecast` says."])
    text = csv_text(
        pd.concat([p.orders for p in policy_plans if len(p.orders)] or [policy_plans[0].orders])
    )
    write_files(folder, {_ORDERS: text})
    return policy_plans, text


def _json(loaded: "LoadedScenario", policy_plans: list["WorkPlan"]) -> str:
    policies = {
        p.policy: {
            "orders": p.orders.drop(columns="policy").to_dict("records"),
            "next_decision": p.next_decision,
            "notes": p.notes,
        }
        for p in policy_plans
    }
    whole = {"format": 1, "date": loaded.case.span.start, "policies": policies}
    return json.dumps(whole, indent=2, default=str)


def _show(policy_plan: "WorkPlan", currency: str) -> None:
    from windsim.study.plan import RISK_DAYS

    count = len(policy_plan.orders)
    screen.say(
        f"\n{policy_plan.policy}: {counted(count, 'new order') if count else 'no new orders'}",
        bold=True,
    )
    risk_heading = f"Risk, {RISK_DAYS} d"
    header = ("From", "Site", "Turbine", "Component", "Work", currency, risk_heading, "Why")
    rows = [
        (f"{day:%Y-%m-%d}", *place, f"{cost:,.0f}", f"{risk:.0%}", reason)
        for _, day, *place, cost, risk, reason in policy_plan.orders.itertuples(index=False)
    ]
    if rows:
        screen.table(header, rows, right=(5, 6))
    for note in policy_plan.notes:
        screen.say(note)
    if policy_plan.next_decision:
        screen.say(f"Plan again by {policy_plan.next_decision:%Y-%m-%d}.")
