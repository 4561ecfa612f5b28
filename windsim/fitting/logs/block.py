"""Turns a log's fit into a turbine's `components` and `services`."""

from typing import Any

import yaml

from windsim.fitting.blocks import ScenarioSnippet
from windsim.fitting.logs.fit import GroupFit, LogFit

_MOST_COMPONENTS = 40
_NO_COSTS = "each repair's `cost`, which the log does not have"
_DOWNTIME = (
    "# Each lead_time is the log's whole downtime, with its waits for crews, spares and weather.\n"
    "# Shorten it before you add a crew or a limit, or those waits count twice.\n"
)


def log_block(fit: LogFit) -> ScenarioSnippet:
    """Parts wear only while their turbine runs, so rates are for each year of running."""
    running_years = fit.unit_years * max(fit.availability or 1.0, 1e-9)
    groups = list(fit.groups.items())
    components: dict[str, Any] = {}
    for name, group in groups[:_MOST_COMPONENTS]:
        own = _component(group.events, group.downtime_hours, running_years)
        components[_free_name(name, components)] = own | _wear_out(group)
    rest = [group for _, group in groups[_MOST_COMPONENTS:]]
    pooled = {
        "other": (sum(g.events for g in rest), sum(g.downtime_hours for g in rest)),
        "automatic_restarts": fit.restarts,
    }
    for name, (events, hours) in pooled.items():
        if events:
            components[_free_name(name, components)] = _component(events, hours, running_years)
    keys: dict[str, Any] = {"components": components}
    if hours := fit.planned.hours / fit.unit_years:
        work = {"work": f"{hours:.4g} h", "visit": False}
        keys["services"] = {_free_name("planned_work", components): work}
    text = yaml.safe_dump(keys, sort_keys=False, default_flow_style=None, allow_unicode=True)
    if fit.log.has_ends:
        return ScenarioSnippet(_DOWNTIME + text, [_NO_COSTS], loads=True)
    return ScenarioSnippet(text, [f"{_NO_COSTS}, and its `work` and `lead_time`"], loads=True)


def _component(events: int, hours: float, running_years: float) -> dict[str, Any]:
    rate = min(events / running_years, 200_000)
    wear = {"wear": {"model": "weibull", "rate": f"{rate:.4g} / year"}}
    repair = {"lead_time": f"{hours / events:.4g} h", "visit": False}
    return wear | ({"corrective": repair} if hours else {})


def _wear_out(group: GroupFit) -> dict[str, Any]:
    """A scale of under a day, or a shape of over 20, is a timer's doing and no part's wear."""
    fit = group.weibull
    if fit is None or fit.scale.value < 1 or fit.shape.value > 20:
        return {}
    keys = {"scale": f"{fit.scale.value:.4g} days", "shape": round(fit.shape.value, 2)}
    return {"wear": {"model": "weibull", **keys}}


def _free_name(name: str, used: dict[str, Any]) -> str:
    name = "".join(letter if letter.isprintable() else " " for letter in name)[:150].strip() or "_"
    while name in used:
        name += "_"
    return name
