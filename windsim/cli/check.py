"""`windsim check`: a scenario's errors, or else a summary of its farm."""

import json
import math
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Option

from windsim.cli import screen
from windsim.cli.options import (
    ScenarioName,
    Settings,
    overrides,
)
from windsim.cli.simulation import load

if TYPE_CHECKING:
    from windsim.loading.load import LoadedScenario
    from windsim.scenario.tasks import Task


def check(
    scenario: ScenarioName,
    settings: Settings = None,
    as_json: Annotated[bool, Option("--json", help="Print what was read as JSON.")] = False,
) -> None:
    """Find every error and likely mistake in a scenario, without simulating."""
    from windsim.report import words
    from windsim.runs.run_size import size_notes

    loaded = load(scenario, overrides(settings))
    farm = loaded.case.scenario
    screen.warn(too_large := list(size_notes([loaded])))
    if as_json:
        print(_as_json(loaded, [*loaded.notes, *too_large]))
        return
    screen.say(f"{farm.name}: {words.scope(farm)}", bold=True)
    screen.say(
        f"Starts {loaded.case.span.start:%Y-%m-%d %H:%M}. The farm's capacity is "
        f"{_megawatts(sum(loaded.capacity_mw.values()))}. Money is in {farm.currency}."
    )
    _show_sites(loaded)
    _show_components(loaded)
    _show_services(loaded)
    _show_grid(loaded)
    _show_prices(loaded)
    _show_policies(loaded)
    _show_run_to_failure_cost(loaded)
    screen.say("No problems found.")


def _as_json(loaded: "LoadedScenario", notes: list[str]) -> str:
    from windsim.loading.market import prices_read

    scenario, capacity = loaded.case.scenario, sum(loaded.capacity_mw.values())
    facts = {"format": 1, "scenario": scenario.name, "capacity_mw": capacity, "sites": loaded.sites}
    return json.dumps(facts | {"prices": prices_read(scenario), "notes": notes}, indent=2)


def _show_prices(loaded: "LoadedScenario") -> None:
    from windsim.loading.market import prices_read

    if read := prices_read(loaded.case.scenario):
        zone = f" for the zone {read['zone']}," if read["zone"] else ""
        screen.say(
            f"Prices{zone} from column {read['column']!r}: {read['hours']:,} hours from "
            f"{read['start']} to {read['end']} UTC, with a mean of {read['mean']:,.2f} per MWh. "
            f"The file's clock is {read['time_zone'] or 'taken as UTC'}."
        )


def _show_sites(loaded: "LoadedScenario") -> None:
    rows = []
    for (name, site), climate in zip(
        loaded.case.scenario.sites.items(), loaded.case.climates, strict=True
    ):
        years, record = climate.years, climate.record
        span = f"{years.start:%Y-%m-%d} to {years.end:%Y-%m-%d}" if years else "constant"
        means = f"{record.wind.mean():.2f} m/s", f"{record.power.mean():.3f} MW"
        capacity = _megawatts(loaded.capacity_mw[name])
        rows.append((name, f"{site.count:,} × {site.turbine}", capacity, span, *means))
    header = ("Site", "Turbines", "Capacity", "Weather", "Mean hub wind", "Mean power")
    screen.table(header, rows, (2, 4, 5))


def _show_components(loaded: "LoadedScenario") -> None:
    from windsim.agent.fleet import weather_limits

    fleet = loaded.case.fleet(loaded.configured_policies[0].entry)
    rows = []
    for group in fleet.groups:
        record = loaded.case.climates[group.site].record
        tasks = group.spec.tasks().values()
        workable = min(record.allow(weather_limits(task, fleet.crews)).mean() for task in tasks)
        names = fleet.sites[group.site], group.name, group.spec.monitor.model
        costs = _cost_range(group.repairs), _cost_range(group.levels.values())
        rows.append((*names, _life(group.wear.mean_life), *costs, f"{workable:.0%}"))
    header = ("Site", "Component", "Monitor", "Mean life", "Repair", "Preventive", "Fair weather")
    screen.table(header, rows, (3, 4, 5, 6))


def _show_services(loaded: "LoadedScenario") -> None:
    scenario = loaded.case.scenario
    rows = [
        (
            name,
            service,
            " or ".join(task.crews) or "–",
            str(task.every),
            str(task.work),
            _cost_range([task]),
        )
        for name, site in scenario.sites.items()
        for service, task in scenario.turbines[site.turbine].services.items()
    ]
    if rows:
        screen.table(("Site", "Service", "Crew", "Every", "Work", "Cost"), rows, (3, 4, 5))


def _show_grid(loaded: "LoadedScenario") -> None:
    from windsim.health.catalogue import build_wear

    rows = []
    for name, site in loaded.case.scenario.sites.items():
        for key, asset in site.grid.items():
            life = _life(build_wear(asset.wear).mean_life)
            behind = "by string" if asset.strings else asset.turbines or "all"
            rows.append((name, key, behind, life, _cost_range([asset.corrective])))
    if rows:
        screen.table(("Site", "Grid asset", "Turbines behind", "Mean life", "Repair"), rows, (3, 4))


def _show_policies(loaded: "LoadedScenario") -> None:
    from windsim.report.run.inputs import described
    from windsim.report.words import labelled

    policies = loaded.configured_policies
    yardsticks = [policy.name for policy in policies if policy.is_yardstick]
    rows = [(labelled(policy.name, yardsticks), described(policy.entry)) for policy in policies]
    screen.table(("Policy", "Settings"), rows)


def _show_run_to_failure_cost(loaded: "LoadedScenario") -> None:
    from windsim.loading.run_to_failure import yearly_costs
    from windsim.report import words

    costs = {kind: cost for kind, cost in yearly_costs(loaded.case).items() if cost >= 1}
    total, kilowatts = sum(costs.values()), 1000 * sum(loaded.capacity_mw.values())
    rough = partial(words.number, digits=2)
    amount = f"{rough(total)} {loaded.case.scenario.currency} a year in the long run"
    if costs and kilowatts:
        amount += f", or {rough(total / kilowatts)} a kW"
    if costs:
        amount += ": " + words.listed([f"{kind} {rough(cost)}" for kind, cost in costs.items()])
    screen.say(f"Running to failure would cost roughly {amount}.")
    screen.say("That leaves out lost revenue, monitors, and queues for crews and spares.")


def _cost_range(tasks: Iterable["Task"]) -> str:
    """One cost, or the range over a component's failure modes or levels."""
    costs = [task.cost for task in tasks]
    ends = dict.fromkeys((min(costs), max(costs))) if costs else ()
    return " to ".join(f"{cost:,.10g}" for cost in ends) or "–"


def _life(days: float) -> str:
    from windsim.scenario.units import DAYS_PER_YEAR

    return f"{days / DAYS_PER_YEAR:,.2f} years" if days < math.inf else "endless"


def _megawatts(capacity: float) -> str:
    return f"{round(capacity, 1 if capacity >= 10 else 3):,g} MW"
