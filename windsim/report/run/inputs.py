"""A scenario's inputs, as tables."""

from collections.abc import Collection, Iterator
from typing import Any

from windsim.report.elements import TextTable
from windsim.report.words import labelled, short_keys
from windsim.scenario.schema import Scenario
from windsim.scenario.tasks import Task
from windsim.scenario.uncertainty import uncertainty_of


def inputs(scenario: Scenario, yardsticks: Collection[str]) -> dict[str, TextTable]:
    sites = [
        [
            name,
            f"{site.count:,} × {site.turbine}",
            described(site.weather),
            f"{site.visit_cost:,.0f}",
        ]
        for name, site in scenario.sites.items()
    ]
    components = [
        [
            f"{name} ({kind})" if len(scenario.turbines) > 1 else name,
            described(component.wear),
            described(component.monitor),
            "\n".join(f"{' '.join(keys)}: {_task(t)}" for keys, t in component.tasks().items()),
        ]
        for kind, turbine in scenario.turbines.items()
        for name, component in turbine.components.items()
    ]
    crews = [[name, described(crew, defaults=("count",))] for name, crew in scenario.crews.items()]
    policies = [
        [labelled(name, yardsticks), described(entry)] for name, entry in scenario.policies.items()
    ]
    tables = {
        "Sites": (["Site", "Turbines", "Weather", "Visit cost"], sites),
        "Components": (["Component", "Wear", "Monitor", "Tasks"], components),
        "Crews": (["Crew", "Terms"], crews),
        "Other inputs": (["Name", "Terms"], list(_others(scenario))),
        "Market": (["Currency", "Terms"], [[scenario.currency, described(scenario.market)]]),
        "Uncertain inputs": (["Input", "5th to 95th percentile"], list(_ranges(scenario))),
        "Forecast": (["Known of", "As"], [["The coming weather", described(scenario.forecast)]]),
        "Beliefs": (["Policy", "Component", "It is told", "The truth"], list(_beliefs(scenario))),
        "Policies": (["Policy", "Settings"], policies),
    }
    return {title: TextTable(*table, numeric=False) for title, table in tables.items() if table[1]}


def _ranges(scenario: Scenario) -> Iterator[list[str]]:
    inputs = uncertainty.inputs if (uncertainty := uncertainty_of(scenario)) else ()
    names = short_keys([each.key for each in inputs])
    for each in inputs:
        ends = (_as_text(each.written(end)) for end in (each.low, each.high))
        yield [names[each.key], " to ".join(ends)]


def _beliefs(scenario: Scenario) -> Iterator[list[str]]:
    components = [pair for t in scenario.turbines.values() for pair in t.components.items()]
    for policy, entry in scenario.policies.items():
        for name, true in ((name, own) for name, own in components if name in entry.believes):
            monitor = entry.monitor(name, true)
            told = entry.believes[name].laid_over(true, monitor)
            for believed, actual in ((told.wear, true.wear), (told.monitor, monitor)):
                if believed != actual:
                    yield [policy, name, described(believed), described(actual)]


def _others(scenario: Scenario) -> Iterator[list[str]]:
    for turbine in scenario.turbines.values():
        yield from ([f"{n} (service)", described(task)] for n, task in turbine.services.items())
    for site in scenario.sites.values():
        yield from ([f"{n} (grid)", described(asset)] for n, asset in site.grid.items())
    yield from ([f"{n} (spare)", described(spare)] for n, spare in scenario.spares.items())
    yield from ([f"{n} (fixed cost)", described(cost)] for n, cost in scenario.fixed_costs.items())
    if scenario.capex:
        yield ["Capex", described(scenario.capex)]
    if scenario.technicians:
        yield ["Technicians", described(scenario.technicians)]


def described(block: Any, defaults: tuple[str, ...] = ()) -> str:
    """A block of the scenario on one line. Keys at their defaults are left out, unless named."""
    values = {key: getattr(block, key) for key in ("model", *defaults) if hasattr(block, key)}
    return _as_text(
        values | block.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
    )


def _task(task: Task) -> str:
    return described(task) or "free and instant"


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(_pair(key, item) for key, item in value.items() if item != {})
    if isinstance(value, list):
        return "[" + ", ".join(map(_as_text, value)) + "]"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,.10g}" if isinstance(value, int | float) else str(value)


def _pair(key: str, value: Any) -> str:
    if key in ("model", "type"):
        return str(value)
    text = f"({_as_text(value)})" if isinstance(value, dict) else _as_text(value)
    return f"{key.replace('_', ' ')} {text}"
