"""Gathers the likely mistakes in a scenario. They are notes, and never stop a run.

The thresholds of the checks are rules of thumb, set wide so that a sound scenario gets no note.
"""

from collections.abc import Sequence

from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.world.case import Case
from windsim.loading.mistakes import charters, dates, ranges, tasks, wear
from windsim.scenario.document import Document
from windsim.scenario.uncertainty import Uncertainty


def mistake_notes(
    case: Case,
    configured_policies: Sequence[ConfiguredPolicy],
    uncertainty: Uncertainty | None,
    document: Document,
) -> list[str]:
    """A note for each, which names its key and where that was written, and says what to do."""
    scenario = case.scenario
    mistakes = (
        *tasks.odd_costs(scenario),
        *tasks.long_times(scenario),
        *tasks.costly_visits(scenario),
        *wear.large_prediction_errors(scenario),
        *wear.implausible_ages(case),
        *wear.foreseen_random_failures(case, configured_policies),
        *charters.unmet_thresholds(scenario),
        *dates.outside_the_run(case),
        *ranges.outside_their_range(uncertainty),
    )
    return list(dict.fromkeys(str(document.problem(*mistake)) for mistake in mistakes))
