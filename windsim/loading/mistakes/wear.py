"""Ages and monitors that do not fit how parts wear."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from windsim.agent.group import Group
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.world.case import Case
from windsim.errors import counted
from windsim.health.catalogue import alarm_days, build_wear
from windsim.health.lognormal import Lognormal
from windsim.health.markov import Markov
from windsim.health.wear import Wear
from windsim.health.weibull import Weibull
from windsim.loading.mistakes.mistake import LikelyMistake, components
from windsim.loading.task_checks import monitors_of
from windsim.scenario.document import KeyPath
from windsim.scenario.monitors import Monitor
from windsim.scenario.schema import Scenario, Site
from windsim.scenario.units import DAYS_PER_YEAR, Duration

# An age is suspect if it is this many mean lives, and less than this share of parts reach it.
_MANY_LIVES, _FEW_SURVIVE = 1.5, 0.001


def large_prediction_errors(scenario: Scenario) -> Iterator[LikelyMistake]:
    """Prediction errors of 100% or more, which were probably meant as percentages."""
    for home, component in components(scenario):
        for where, monitor in monitors_of(scenario, home, component):
            if monitor.model == "life_prediction" and (error := monitor.error) >= 1:
                yield LikelyMistake(
                    (*where, "error"),
                    f"this is a share of the life, so {error:g} is {error:.0%}, and predictions "
                    f"say next to nothing. For {error:g}%, write {error / 100:g}.",
                )


def implausible_ages(case: Case) -> Iterator[LikelyMistake]:
    """Starting ages that hardly any part would reach. A `state` gives its own, and is skipped."""
    for site, part, wear, turbines in () if case.state else _parts(case):
        key, age = _oldest(case.scenario.sites[site], part, turbines)
        if age and _is_far_past(wear, age):
            yield LikelyMistake(
                ("sites", site, *key),
                f"{age} is far past the mean life of {part}, "
                f"{counted(round(wear.mean_life / DAYS_PER_YEAR, 2), 'year')}: fewer than "
                f"{_FEW_SURVIVE:.1%} last so long. `age` is the time since a part was last "
                f"renewed, not the farm's age. Give each part its own, as in {{{part}: ...}}, or "
                "use `warm_up`.",
            )


def _parts(case: Case) -> Iterator[tuple[str, str, Wear, Sequence[int]]]:
    """Each component and grid asset: its site, name, wear, and its turbines' numbers from 1."""
    sites = case.scenario.sites
    for site, group in _groups(case):
        yield site, group.name, group.wear, range(1, sites[site].count + 1)
    for site, spec in sites.items():
        for name, asset in spec.grid.items():
            yield site, name, build_wear(asset.wear), spec.behind(asset)


def _groups(case: Case) -> Iterator[tuple[str, Group]]:
    """With their sites' names. Their wear is the same under every policy."""
    fleet = case.fleet(next(iter(case.scenario.policies.values())))
    return ((fleet.sites[group.site], group) for group in fleet.groups)


def _oldest(site: Site, part: str, turbines: Sequence[int]) -> tuple[KeyPath, Duration | None]:
    ages = site.age.get(part) if isinstance(site.age, dict) else site.age
    key = ("age", part) if isinstance(site.age, dict) else ("age",)
    if isinstance(ages, list):
        return key, max(ages[n - 1] for n in turbines)
    return key, ages


def _is_far_past(wear: Wear, age: float) -> bool:
    if age < _MANY_LIVES * wear.mean_life or not _hazard_trends(wear):
        return False
    return bool(wear.log_survival(np.zeros(1), np.array([age]))[0] < math.log(_FEW_SURVIVE))


def foreseen_random_failures(
    case: Case, configured_policies: Sequence[ConfiguredPolicy]
) -> Iterator[LikelyMistake]:
    """Monitors that know from the first day when a part that never wears out will fail."""
    for site, group in _groups(case):
        monitors = {
            c.name: c.entry.monitor(group.name, group.spec)
            for c in configured_policies
            if not c.is_yardstick
        }
        foreseeing = {
            policy: monitor for policy, monitor in monitors.items() if _sees_from_new(monitor)
        }
        if not (foreseeing and group.preventive and _fails_by_chance(group.wear)):
            continue
        own = ("turbines", case.scenario.sites[site].turbine, "components", group.name, "monitor")
        for policy, monitor in foreseeing.items():
            yield LikelyMistake(
                own if monitor is group.spec.monitor else ("policies", policy, "monitors"),
                f"{group.name} fails at random, and no more often with age, yet `{monitor.model}` "
                "foresees each failure from the day the part is new. No monitor could do that, so "
                "what it gains is overstated. Use the `alarm` monitor, or `life_prediction` with "
                "an `alarm`: the warning that a real monitor gives.",
            )


def _fails_by_chance(wear: Wear) -> bool:
    return wear.mean_life < math.inf and 1 not in _hazard_trends(wear)


def _sees_from_new(monitor: Monitor) -> bool:
    return monitor.model in ("perfect", "life_prediction") and alarm_days(monitor, 1.0) is None


def _hazard_trends(wear: Wear) -> set[int]:
    """Holds 1 if the hazard ever rises with age, and −1 if it ever falls. Empty if memoryless."""
    if isinstance(wear, Weibull):
        return {int(np.sign(wear.shape - 1))} - {0}
    if isinstance(wear, Lognormal):
        return {1, -1}
    if not isinstance(wear, Markov):
        return {1}
    steps = np.unique(np.geomspace(1, 1 + 5 * wear.mean_life / wear.period, 100).round()) - 1
    hazards = -wear.log_survival(steps * wear.period, np.array([wear.period]))
    changes = np.diff(hazards)
    return {int(sign) for sign in np.sign(changes[np.abs(changes) > 1e-6 * hazards.max()])}
