"""Thresholds for calling a vessel that the farm can never reach."""

from collections.abc import Iterator

from windsim.errors import counted
from windsim.loading.mistakes.mistake import LikelyMistake
from windsim.scenario.components import Component
from windsim.scenario.grid import numbers_in
from windsim.scenario.logistics import OnDemand
from windsim.scenario.monitors import inspection_task
from windsim.scenario.schema import Scenario, Site
from windsim.scenario.tasks import Level, Task
from windsim.scenario.wear import Wear

_CALLED_ANYWAY = (
    "The vessel is called as soon as its threshold can no longer be met. "
    "Lower the threshold, or leave it out."
)


def unmet_thresholds(scenario: Scenario) -> Iterator[LikelyMistake]:
    for vessel, crew in scenario.crews.items():
        if isinstance(crew.charter, OnDemand):
            yield from _unmet(scenario, vessel, crew.charter)


def _unmet(scenario: Scenario, vessel: str, charter: OnDemand) -> Iterator[LikelyMistake]:
    """A vessel's thresholds, if out of reach. Either of two will call it, so both must be."""
    sites = scenario.sites.values()
    jobs = sum(_most_jobs(scenario, site, vessel) for site in sites)
    share = sum(_most_stopped(scenario, s, vessel) for s in sites) / sum(s.count for s in sites)
    if (
        not jobs
        or 0 < (charter.after_jobs or 0) <= jobs
        or 0 < (charter.after_downtime or 0) <= share
    ):
        return
    home = ("crews", vessel, "charter")
    if charter.after_jobs:
        fact = f"at most {counted(jobs, 'job')} can wait for {vessel} at once"
        yield LikelyMistake(
            (*home, "after_jobs"), f"{fact}, never {charter.after_jobs}. {_CALLED_ANYWAY}"
        )
    if level := charter.after_downtime:
        fact = f"at most {100 * share:.3g}% of the turbines can stop, never {100 * level:.3g}%"
        yield LikelyMistake((*home, "after_downtime"), f"{fact}. {_CALLED_ANYWAY}")


def _most_jobs(scenario: Scenario, site: Site, vessel: str) -> int:
    """How many jobs at a site could wait for a vessel at once. A part has one job at a time."""
    turbine = scenario.turbines[site.turbine]
    jobs, stopping = sum(task.crew == vessel for task in turbine.services.values()), 0
    for name, part in turbine.components.items():
        if any(task.crew == vessel for task in _planned(scenario, name, part)):
            jobs += 1
        elif _can_fail(part.wear) and any(task.crew == vessel for task in part.repairs):
            if part.wear.clock == "calendar" or part.output_when_failed:
                jobs += 1
            else:
                stopping = 1  # once one of these has failed, the others wear no more
    grid = [asset.spec for asset in site.assets()]
    assets = sum(a.corrective.crew == vessel and _can_fail(a.wear) for a in grid)
    assets += sum(task.crew == vessel for asset in grid for task in asset.services.values())
    return site.count * (jobs + stopping) + assets


def _most_stopped(scenario: Scenario, site: Site, vessel: str) -> int:
    """How many of a site's turbines anything could stop before the vessel has come."""
    turbine = scenario.turbines[site.turbine]
    tasks: list[Task] = list(turbine.services.values())
    for name, part in turbine.components.items():
        if _can_fail(part.wear) and not part.output_when_failed:
            return site.count
        tasks += [*_planned(scenario, name, part), *(part.repairs if _can_fail(part.wear) else ())]
    if any(_stops_without(task, vessel) for task in tasks):
        return site.count
    behind = [a.turbines for _, _, a in site.assets() if _can_fail(a.wear) or a.services]
    return len({n for turbines in behind for n in numbers_in(turbines or f"1-{site.count}")})


def _planned(scenario: Scenario, name: str, part: Component) -> list[Task]:
    """The preventive work and inspections that some policy could order."""
    monitors = (entry.monitor(name, part) for entry in scenario.policies.values())
    return [*part.levels.values(), *filter(None, map(inspection_task, monitors))]


def _stops_without(task: Task, vessel: str) -> bool:
    is_on_order = isinstance(task, Level) and task.stop_on_order
    return is_on_order or bool(task.stops_turbine and task.work and task.crew != vessel)


def _can_fail(wear: Wear) -> bool:
    return wear.model != "weibull" or wear.rate is None or wear.rate > 0
