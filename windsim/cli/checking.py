"""`windsim check`: what a sound scenario amounts to."""

import math
from collections.abc import Iterable
from functools import partial

from windsim.agent.fleet import weather_limits
from windsim.cli import screen
from windsim.health.catalogue import build_wear
from windsim.loading.load import LoadedScenario
from windsim.loading.run_to_failure import yearly_costs
from windsim.report import words
from windsim.report.run.inputs import described
from windsim.runs.run_size import size_notes
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAYS_PER_YEAR


def summarise(loaded: LoadedScenario) -> None:
    scenario = loaded.case.scenario
    screen.warn(size_notes([loaded]))
    screen.say(f"{scenario.name}: {words.scope(scenario)}", bold=True)
    screen.say(
        f"Starts {loaded.case.span.start:%Y-%m-%d %H:%M}. The farm's capacity is "
        f"{_megawatts(sum(loaded.capacity_mw.values()))}. Money is in {scenario.currency}."
    )
    _sites(loaded)
    _components(loaded)
    _services(loaded)
    _grid(loaded)
    yardsticks = [
        configured.name for configured in loaded.configured_policies if configured.is_yardstick
    ]
    rows = [
        (words.labelled(c.name, yardsticks), described(c.entry)) for c in loaded.configured_policies
    ]
    screen.table(("Policy", "Settings"), rows)
    _running_to_failure(loaded)
    screen.say("No faults found.")


def _sites(loaded: LoadedScenario) -> None:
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


def _components(loaded: LoadedScenario) -> None:
    fleet = loaded.case.fleet(loaded.configured_policies[0].entry)
    rows = []
    for group in fleet.groups:
        record = loaded.case.climates[group.site].record
        tasks = group.spec.tasks().values()
        fair = min(record.allow(weather_limits(task, fleet.crews)).mean() for task in tasks)
        names = fleet.sites[group.site], group.name, group.spec.monitor.model
        costs = _costs(group.repairs), _costs(group.levels.values())
        rows.append((*names, _life(group.wear.mean_life), *costs, f"{fair:.0%}"))
    header = ("Site", "Component", "Monitor", "Mean life", "Repair", "Preventive", "Fair weather")
    screen.table(header, rows, (3, 4, 5, 6))


def _services(loaded: LoadedScenario) -> None:
    scenario = loaded.case.scenario
    rows = [
        (name, service, task.crew or "–", str(task.work), _costs([task]))
        for name, site in scenario.sites.items()
        for service, task in scenario.turbines[site.turbine].services.items()
    ]
    if rows:
        screen.table(("Site", "Service", "Crew", "Work", "Cost a turbine-year"), rows, (3, 4))


def _grid(loaded: LoadedScenario) -> None:
    rows = []
    for name, site in loaded.case.scenario.sites.items():
        for key, asset in site.grid.items():
            life = _life(build_wear(asset.wear).mean_life)
            rows.append((name, key, asset.turbines or "all", life, _costs([asset.corrective])))
    if rows:
        screen.table(("Site", "Grid asset", "Turbines behind", "Mean life", "Repair"), rows, (3, 4))


def _running_to_failure(loaded: LoadedScenario) -> None:
    costs = {kind: cost for kind, cost in yearly_costs(loaded.case).items() if cost >= 1}
    total, kilowatts = sum(costs.values()), 1000 * sum(loaded.capacity_mw.values())
    rough = partial(words.figure, digits=2)
    amount = f"{rough(total)} {loaded.case.scenario.currency} a year in the long run"
    if costs and kilowatts:
        amount += f", or {rough(total / kilowatts)} a kW"
    if costs:
        amount += ": " + words.listed([f"{kind} {rough(cost)}" for kind, cost in costs.items()])
    screen.say(f"Running to failure would cost roughly {amount}.")
    screen.say("That leaves out lost revenue, monitors, and queues for crews and spares.")


def _costs(tasks: Iterable[Task]) -> str:
    """One cost, or the range over a component's failure modes or levels."""
    costs = [task.cost for task in tasks]
    ends = dict.fromkeys((min(costs), max(costs))) if costs else ()
    return " to ".join(f"{cost:,.10g}" for cost in ends) or "–"


def _life(days: float) -> str:
    return f"{days / DAYS_PER_YEAR:,.2f} years" if days < math.inf else "endless"


def _megawatts(capacity: float) -> str:
    return f"{round(capacity, 1 if capacity >= 10 else 3):,g} MW"
