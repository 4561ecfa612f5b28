"""Dates that lie outside the run, so that what they schedule never happens."""

from collections.abc import Iterator

import numpy as np

from windsim.engine.world.case import Case
from windsim.loading.mistakes.mistake import LikelyMistake
from windsim.loading.task_checks import every_task
from windsim.scenario.document import KeyPath
from windsim.scenario.logistics import Seasonal
from windsim.scenario.periods import is_yearly, within
from windsim.scenario.schema import Scenario
from windsim.scenario.tasks import Service


def outside_the_run(case: Case) -> Iterator[LikelyMistake]:
    first, last = case.span.origin, case.span.close
    run = f"the run, which is from {first:%Y-%m-%d} to {last:%Y-%m-%d}"
    advice = "Change the dates, or the scenario's `start`."
    for key, task in every_task(case.scenario):
        if isinstance(task, Service) and task.first and task.first >= last:
            fact = f"this is after {run}, so the service is never done"
            yield LikelyMistake((*key, "first"), f"{fact}. {advice}")
    days = np.arange(np.datetime64(first, "D"), np.datetime64(last, "D") + np.timedelta64(1, "D"))
    for key, periods in _periods(case.scenario):
        dated = [period for period in periods if not is_yearly(period)]
        if dated and not within(dated, days).any():
            yield LikelyMistake(key, f"{dated[0]!r} lies outside {run}. {advice}")


def _periods(scenario: Scenario) -> Iterator[tuple[KeyPath, tuple[str, ...]]]:
    for name, crew in scenario.crews.items():
        yield ("crews", name, "closed"), crew.closed
        if isinstance(crew.charter, Seasonal):
            yield ("crews", name, "charter", "dates"), crew.charter.dates
