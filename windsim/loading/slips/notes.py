"""Gathers the likely slips of a scenario. They are notes, and never stop a run."""

from collections.abc import Sequence

from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.world.case import Case
from windsim.loading.slips import charters, tasks, wear
from windsim.scenario.document import Document


def slip_notes(
    case: Case, configured_policies: Sequence[ConfiguredPolicy], document: Document
) -> list[str]:
    """Each names its key and where that was written, and says what to do."""
    scenario = case.scenario
    slips = (
        *tasks.odd_costs(scenario),
        *tasks.long_times(scenario),
        *tasks.dear_visits(scenario),
        *wear.large_errors(scenario),
        *wear.great_ages(case),
        *wear.foreseen_chance(case, configured_policies),
        *charters.unmet_thresholds(scenario),
    )
    return list(dict.fromkeys(str(document.problem(*slip)) for slip in slips))
