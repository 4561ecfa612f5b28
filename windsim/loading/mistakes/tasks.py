"""Costs and times of work that are out of all proportion."""

from collections.abc import Iterator

from windsim.loading.mistakes.mistake import LikelyMistake, components
from windsim.loading.run_to_failure import service_dates
from windsim.loading.task_checks import every_task
from windsim.scenario.components import Component
from windsim.scenario.document import KeyPath
from windsim.scenario.logistics import OnDemand
from windsim.scenario.schema import Scenario
from windsim.scenario.units import Duration

_DECIMAL_POINT_HINT = "Check both costs: a point is a decimal mark, so 152.000 is 152."
# One failure mode of several may well be cheaper than preventive work, but not by this factor.
_CHEAP_MODE = 10
# A cost written as 152.000 for 152,000 is too small by this factor.
_THOUSAND = 1000
_COSTLY_VISIT_FACTOR = 5
_LONGEST = {
    "work": Duration("1 year"),
    "lead_time": Duration("5 years"),
    "mobilisation": Duration("3 years"),
    "length": Duration("50 years"),
    "travel": Duration("1 year"),
}


def odd_costs(scenario: Scenario) -> Iterator[LikelyMistake]:
    """Repairs that cost less than preventive work, or a thousand times as much."""
    for home, component in components(scenario):
        if component.preventive:
            yield from _odd_costs(home, component)


def _odd_costs(home: KeyPath, component: Component) -> Iterator[LikelyMistake]:
    costs = {keys: task.cost for keys, task in component.tasks().items()}
    repairs, levels = (
        sorted((keys for keys in costs if keys[0] == kind), key=lambda keys: costs[keys])
        for kind in ("corrective", "preventive")
    )

    def mistake(
        suspect: tuple[str, ...], relation: str, other: tuple[str, ...], so: str
    ) -> LikelyMistake:
        compared = f"{costs[suspect]:,.10g} is {relation} the {costs[other]:,.10g}"
        return LikelyMistake(
            (*home, *suspect, "cost"),
            f"{compared} of `{'.'.join(other)}`{so}. {_DECIMAL_POINT_HINT}",
        )

    if costs[repairs[-1]] < costs[levels[-1]]:
        yield mistake(
            repairs[-1], "less than", levels[-1], ", so a repair is cheaper than prevention"
        )
        return
    for repair in repairs:
        if 0 < costs[repair] * _CHEAP_MODE < costs[levels[0]]:
            yield mistake(repair, "far less than", levels[0], ", so this repair is the cheaper")
    if 0 < costs[levels[-1]] * _THOUSAND <= costs[repairs[-1]]:
        yield mistake(levels[-1], "at most a thousandth of", repairs[-1], "")


def long_times(scenario: Scenario) -> Iterator[LikelyMistake]:
    for home, key, time in _times(scenario):
        if time > _LONGEST[key]:
            advice = f"{time} is more than {_LONGEST[key]}, which is hardly ever so."
            yield LikelyMistake(home, f"{advice} Check the number and its unit.")


def _times(scenario: Scenario) -> Iterator[tuple[KeyPath, str, Duration]]:
    """Each time that work takes or waits: its key, its kind and its value."""
    for home, task in every_task(scenario):
        yield (*home, "work"), "work", task.work
        yield (*home, "lead_time"), "lead_time", task.lead_time
    for name, spare in scenario.spares.items():
        yield ("spares", name, "lead_time"), "lead_time", spare.lead_time
    for name, crew in scenario.crews.items():
        if isinstance(crew.charter, OnDemand):
            for key in ("mobilisation", "length"):
                yield ("crews", name, "charter", key), key, getattr(crew.charter, key)
        if isinstance(crew.travel, dict):
            for origin, times in crew.travel.items():
                for site, time in times.items():
                    yield ("crews", name, "travel", origin, site), "travel", time
        elif crew.travel:
            yield ("crews", name, "travel"), "travel", crew.travel


def costly_visits(scenario: Scenario) -> Iterator[LikelyMistake]:
    """Services whose visits cost many times what the work itself does."""
    for name, site in scenario.sites.items():
        for service, task in scenario.turbines[site.turbine].services.items():
            day_rate = scenario.crews[task.crew].day_rate if task.crew else 0.0
            own = site.count * task.per_year * (task.cost + task.work * day_rate)
            visits = service_dates(task, site.count) * site.visit_cost
            if task.visit and visits > _COSTLY_VISIT_FACTOR * own:
                yield LikelyMistake(
                    ("turbines", site.turbine, "services", service),
                    f"at {name} it costs {own:,.0f} a year, but its visits up to {visits:,.0f}, "
                    "as each is billed the site's `visit_cost`. If it needs no deployment, give "
                    "it `visit: false`.",
                )
