"""Finds tasks that could never be done, and monitors that do not fit their wear."""

import math
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from windsim.agent.fleet import days_off, sailing_limits
from windsim.agent.tows import TowTimes, tow_task
from windsim.engine.world.case import Case
from windsim.errors import InputProblem, shown
from windsim.scenario.components import Component
from windsim.scenario.document import Document, KeyPath
from windsim.scenario.logistics import Crew, OnDemand
from windsim.scenario.monitors import Monitor, inspection_task
from windsim.scenario.schema import Scenario
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAY, HOUR, seconds
from windsim.weather.calendar import Shift, WorkCalendar
from windsim.weather.climate import Climate, Conditions, Limits


def unsuitable_monitors(scenario: Scenario, document: Document) -> Iterator[InputProblem]:
    for turbine, spec in scenario.turbines.items():
        for name, component in spec.components.items():
            component_key = ("turbines", turbine, "components", name)
            for where, monitor in monitors_of(scenario, component_key, component):
                if cause := why_unsuitable(monitor, component):
                    yield document.problem(where, cause)


def impossible_tasks(case: Case, document: Document) -> Iterator[InputProblem]:
    for index, site in enumerate(case.scenario.sites):
        for where, task in _tasks(case.scenario, site):
            if not set(task.crews) <= case.scenario.crews.keys():
                continue
            causes = [_tow_obstacle(case, index, task, is_of_grid=where[0] == "sites")]
            for own in task.by_each_crew():
                causes.append(
                    _crew_obstacle(case, index, own) or _weather_obstacle(case, index, own)
                )
            for cause in filter(None, causes):
                yield document.problem(where, f"can never be done at {site}: {cause}")


def unfit_tugs(scenario: Scenario, document: Document) -> Iterator[InputProblem]:
    for name, crew in scenario.crews.items():
        if crew.port and (tug := scenario.crews.get(crew.port.tug)):
            where = ("crews", name, "port", "tug")
            if not tug.speed:
                yield document.problem(where, f"{crew.port.tug} needs a `speed` to be a tug")
            elif isinstance(tug.charter, OnDemand) and tug.charter.jobs_to_call > 1:
                cause = "a tug is called for each tow, so its charter can have no threshold"
                yield document.problem(where, cause)


def every_task(scenario: Scenario) -> Iterator[tuple[KeyPath, Task]]:
    """Each task at each site, with its key in the scenario."""
    return (task for site in scenario.sites for task in _tasks(scenario, site))


def _tasks(scenario: Scenario, site: str) -> Iterator[tuple[KeyPath, Task]]:
    turbine = scenario.sites[site].turbine
    for name, component in scenario.turbines[turbine].components.items():
        component_key = ("turbines", turbine, "components", name)
        yield from (((*component_key, *keys), task) for keys, task in component.tasks().items())
        for where, monitor in monitors_of(scenario, component_key, component):
            if task := inspection_task(monitor):
                yield (where if task is monitor else (*where, "check")), task
    for name, service in scenario.turbines[turbine].services.items():
        yield ("turbines", turbine, "services", name), service
    for name, asset in scenario.sites[site].grid.items():
        yield ("sites", site, "grid", name, "corrective"), asset.corrective
        for label, service in asset.services.items():
            yield ("sites", site, "grid", name, "services", label), service


def monitors_of(
    scenario: Scenario, component_key: tuple[str, ...], component: Component
) -> Iterator[tuple[KeyPath, Monitor]]:
    """A component's own monitor, and each that a policy puts in its place, with their keys."""
    yield (*component_key, "monitor"), component.monitor
    for policy, entry in scenario.policies.items():
        if (monitor := entry.monitor(component_key[-1], component)) is not component.monitor:
            yield ("policies", policy, "monitors", component_key[-1]), monitor


def why_unsuitable(monitor: Monitor, component: Component) -> str | None:
    if monitor.model == "signal" and component.wear.model != "signal":
        return f"the `signal` monitor needs `signal` wear, and this is `{component.wear.model}`"
    if (
        monitor.model == "life_prediction"
        and monitor.alarm_cycles
        and component.wear.model != "usage"
    ):
        return "`alarm_cycles` needs `usage` wear; give `alarm` as a duration"
    if monitor.model == "inspection" and monitor.alarm and component.states:
        return "an inspection of `markov` wear shows its state, so `alert` and `alarm` do not apply"
    return None


def _crew_obstacle(case: Case, site: int, task: Task) -> str | None:
    """Why the technicians or the crew could never do a task at a site, if so."""
    staff, needs = case.scenario.technicians, f"it needs {task.technicians} technicians"
    if staff and task.technicians > staff.count:
        return f"{needs}, and there are {staff.count}"
    crew = case.scenario.crews[task.crew] if task.crew else Crew()
    if crew.seats and task.technicians > crew.seats:
        return f"{needs}, and {task.crew} has {crew.seats} seats"
    if crew.seats and not task.technicians:
        return f"{task.crew} has `seats`, so the task must say how many `technicians` it needs"
    if crew.closed and days_off(crew, np.arange("2800", "2801", dtype="datetime64[D]")).all():
        return f"{task.crew} is `closed` all year"
    if crew.speed and crew.distance is list(case.scenario.sites.values())[site].distance is None:
        return f"{task.crew} has a speed, so the site needs its `distance` from port"
    return None


def _tow_obstacle(case: Case, site: int, task: Task, *, is_of_grid: bool) -> str | None:
    crews, where = case.scenario.crews, list(case.scenario.sites.values())[site]
    port = next(filter(None, (crews[name].port for name in task.crews)), None)
    if port is None or port.tug not in crews:
        return None
    if is_of_grid or task.other_crews:
        return "a port takes only turbines, and must be a task's only crew"
    if port.distance is crews[port.tug].distance is where.distance is None:
        return "a tow needs the `distance` of the site or of the port"
    times, climate = TowTimes.of(port, crews[port.tug], where), case.climates[site]
    allowed, trip = case.limits(tow_task(port)), max(times.fetching, times.returning)
    if cause := _missing_weather(climate, allowed):
        return f"its tow {cause}"
    if not _calendar(case, climate, allowed, Shift()).has_window(trip):
        return f"the weather has no window of {trip / HOUR:.3g} h within the limits of its tow"
    return None


def _missing_weather(climate: Climate, allowed: Limits) -> str | None:
    if allowed.waves < math.inf and climate.record.waves is None:
        return "has a wave limit, but the weather has no wave heights"
    for column, *_ in allowed.others:
        if column not in climate.record.others:
            return f"has a limit on {shown(column)}, but the weather has no such column"
    return None


def _weather_obstacle(case: Case, site: int, task: Task) -> str | None:
    """Why no weather window in the whole record would allow a task at a site, if so."""
    climate, allowed = case.climates[site], case.limits(task)
    if cause := _missing_weather(climate, allowed):
        return f"it {cause}"
    if not climate.record.allow(allowed).any():
        return f"no hour of the weather is within its limit of {_shown_limits(allowed)}"
    crew = case.scenario.crews[task.crew] if task.crew else Crew()
    trip_seconds = 2 * (case.transit(site, crew) + seconds(crew.transfer)) + case.least_work(task)
    if crew.sailing:  # its way out and home need not be as fair as its work
        trip_seconds -= 2 * case.transit(site, crew)
        sailing = _calendar(case, climate, sailing_limits(crew.sailing), case.shift(site, task))
        whole = trip_seconds + 2 * case.transit(site, crew)
        if not sailing.has_window(whole):
            return f"its shift and `sailing` limits leave no window of {whole / HOUR:.3g} h"
    if _calendar(case, climate, allowed, case.shift(site, task)).has_window(trip_seconds):
        return None
    if not trip_seconds:
        return f"no hour of its shift is ever within its limit of {_shown_limits(allowed)}"
    return (
        f"the weather has no window of {trip_seconds / HOUR:.3g} h within its shift and limits, "
        f"which {task.crew} needs to get there, do useful work and get back"
    )


def _calendar(case: Case, climate: Climate, allowed: Limits, shift: Shift) -> WorkCalendar:
    """Of the whole record, with the shift moved from the run's clock to the record's."""
    if climate.years is None:
        record = climate.record
        return WorkCalendar(
            Conditions(record.wind, record.waves, record.power, 400 * DAY),
            allowed,
            Shift(shift.opens, shift.length),
        )
    offset_seconds = (climate.years.start - case.span.origin) / timedelta(seconds=1)
    return WorkCalendar(climate.record, allowed, Shift(shift.opens - offset_seconds, shift.length))


def _shown_limits(allowed: Limits) -> str:
    bounds = {"m/s of wind": allowed.wind, "m of waves": allowed.waves}
    said = [f"{most:g} {unit}" for unit, most in bounds.items() if most < math.inf]
    return " and ".join([*said, *(column for column, *_ in allowed.others)])
