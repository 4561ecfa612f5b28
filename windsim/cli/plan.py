"""`windsim plan`: the next work orders for a real fleet, and when they would be done."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from windsim.cli import screen
from windsim.cli.options import ScenarioName, Settings, Sheet, out_option, overrides
from windsim.cli.output import default_folder
from windsim.cli.simulation import load
from windsim.errors import InputError, shown
from windsim.streams import print_csv, stdout_to_stderr

if TYPE_CHECKING:
    from windsim.loading.load import LoadedScenario
    from windsim.study.plan.fleet_plan import FleetPlan


def plan(
    scenario: ScenarioName,
    state: Annotated[
        Path | None, Option(metavar="FILE", help="Today's fleet. Default: the scenario's `state`.")
    ] = None,
    forecast: Annotated[
        list[str] | None,
        Option(metavar="[SITE=]FILE", help="The weather forecast, in any format. Repeatable."),
    ] = None,
    policy: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Ask only this policy, or this type of policy. Repeatable."),
    ] = None,
    column: Annotated[
        list[str] | None,
        Option(metavar="NAME=HEADING", help="The state's heading for a column. Repeatable."),
    ] = None,
    sheet: Sheet = None,
    forecast_set: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUE", help="A key of `weather`, for the forecast. Repeatable."),
    ] = None,
    settings: Settings = None,
    out: Annotated[Path | None, out_option("reports/<scenario>-plan")] = None,
    as_csv: Annotated[bool, Option("--csv", help="Print the orders alone, as CSV.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print the orders alone, as JSON.")] = False,
    no_report: Annotated[bool, Option("--no-report", help="Do not write plan.html.")] = False,
) -> None:
    """Print the next work orders for a real fleet, and when they would be done."""
    if as_csv and as_json:
        raise typer.BadParameter("give --csv or --json, not both")
    from windsim.report.plan.files import ORDERS, PAGE, plan_files
    from windsim.runs.storage.folder import check_writable, write_files
    from windsim.study.plan.fleet_plan import fleet_plan

    # A state with no date is today's, unless `--set start` says otherwise.
    changes = overrides([f"start={date.today()}", *(settings or [])], state=state)
    loaded = _load(scenario, changes | _state_keys(column or [], sheet), policy or [])
    folder = out or default_folder(scenario, "-plan")
    check_writable(folder, [ORDERS, *[PAGE] * (not no_report)])
    with stdout_to_stderr():
        found = fleet_plan(loaded, forecast or (), overrides(forecast_set))
    screen.warn(found.notes)
    files = plan_files(found, with_page=not no_report)
    write_files(folder, files, outdated=[PAGE])
    if as_csv:
        print_csv(files[ORDERS])
    elif as_json:
        print(found.as_json())
    else:
        _show(found)
        screen.say(f"Orders: {folder / ORDERS}" + f"\nPage: {folder / PAGE}" * (not no_report))


def _state_keys(columns: list[str], sheet: str | None) -> dict[str, object]:
    keys: dict[str, object] = {} if sheet is None else {"state_table.sheet": sheet}
    for given in columns:
        name, equals, heading = given.partition("=")
        if not equals:
            raise InputError(f"--column: expected NAME=HEADING, not {shown(given)}")
        keys[f"state_table.columns.{name.strip()}"] = heading
    return keys


def _load(source: str, changes: dict[str, object], asked: list[str]) -> "LoadedScenario":
    from windsim.scenario.loader import assemble
    from windsim.study.plan.fleet_plan import unlisted_policies

    listed = assemble(source, changes, []).block("policies") if asked else {}
    if added := unlisted_policies(asked, listed):
        changes = changes | {"policies": listed | added}
    return load(source, changes, asked)


def _show(found: "FleetPlan") -> None:
    from windsim.report.plan.words import PlanWords

    words = PlanWords(found)
    screen.say(words.title, bold=True)
    for own in found.policies.values():
        screen.say(f"\n{words.headline(own)}", bold=True)
        if (table := words.orders(own)).rows:
            screen.table(table.header, table.rows, right=(5, 6))
        for line in words.remarks(own):
            screen.say(line)
