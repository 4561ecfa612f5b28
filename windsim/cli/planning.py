"""`windsim plan` and `windsim state`."""

import json
import sys
from contextlib import redirect_stdout
from datetime import date
from pathlib import Path

import pandas as pd

from windsim.cli import running, screen
from windsim.errors import counted
from windsim.loading.load import LoadedScenario
from windsim.loading.state.writing import simulated_state
from windsim.runs.storage.folder import check_writable, write_files
from windsim.runs.storage.formats import csv_text
from windsim.study.plan import RISK_DAYS, WorkPlan, plans

_ORDERS = "orders.csv"


def load(
    source: str, state: Path | None, settings: list[str], policies: list[str] | None
) -> LoadedScenario:
    """A state with no date is today's, unless `--set start` says otherwise."""
    changes = running.overrides([f"start={date.today()}", *settings], state=state)
    return running.load(source, changes, policies)


def plan(loaded: LoadedScenario, folder: Path, *, as_csv: bool, as_json: bool) -> None:
    check_writable(folder, [_ORDERS])
    with redirect_stdout(sys.stderr):
        made = plans(loaded)
    if loaded.case.scenario.forecast.model != "climatology":
        screen.warn(["A plan expects each season's usual weather, whatever `forecast` says."])
    text = csv_text(pd.concat([p.orders for p in made if len(p.orders)] or [made[0].orders]))
    write_files(folder, {_ORDERS: text})
    if as_csv:
        print(text, end="")
    elif as_json:
        print(_json(loaded, made))
    else:
        screen.say(
            f"{loaded.case.scenario.name}, as of {loaded.case.span.start:%Y-%m-%d}", bold=True
        )
        for one in made:
            _show(one, loaded.case.scenario.currency)
        screen.say(f"Orders: {folder / _ORDERS}")


def show_state(loaded: LoadedScenario, day: float) -> None:
    with redirect_stdout(sys.stderr):
        table = simulated_state(loaded, day)
    print(csv_text(table), end="")


def _json(loaded: LoadedScenario, made: list[WorkPlan]) -> str:
    policies = {
        p.policy: {
            "orders": p.orders.drop(columns="policy").to_dict("records"),
            "next_decision": p.next_decision,
            "notes": p.notes,
        }
        for p in made
    }
    whole = {"format": 1, "date": loaded.case.span.start, "policies": policies}
    return json.dumps(whole, indent=2, default=str)


def _show(made: WorkPlan, currency: str) -> None:
    count = len(made.orders)
    screen.say(
        f"\n{made.policy}: {counted(count, 'new order') if count else 'no new orders'}", bold=True
    )
    header = (
        "From",
        "Site",
        "Turbine",
        "Component",
        "Work",
        currency,
        f"Risk, {RISK_DAYS} d",
        "Why",
    )
    rows = [
        (f"{day:%Y-%m-%d}", *place, f"{cost:,.0f}", f"{risk:.0%}", reason)
        for _, day, *place, cost, risk, reason in made.orders.itertuples(index=False)
    ]
    if rows:
        screen.table(header, rows, right=(5, 6))
    for note in made.notes:
        screen.say(note)
    if made.next_decision:
        screen.say(f"Plan again by {made.next_decision:%Y-%m-%d}.")
