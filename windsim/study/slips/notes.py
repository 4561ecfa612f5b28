"""Gathers the likely slips of a scenario. They are notes, and never stop a run."""

from collections.abc import Sequence

from windsim.engine.agent import Contender
from windsim.engine.case import Case
from windsim.scenario.document import Document
from windsim.study.slips import charters, tasks, wear


def slip_notes(case: Case, contenders: Sequence[Contender], document: Document) -> list[str]:
    """Each names its key and where that was written, and says what to do."""
    scenario = case.scenario
    slips = (
        *tasks.odd_costs(scenario),
        *tasks.long_times(scenario),
        *tasks.dear_visits(scenario),
        *wear.large_errors(scenario),
        *wear.great_ages(case),
        *wear.foreseen_chance(case, contenders),
        *charters.unmet_thresholds(scenario),
    )
    return list(dict.fromkeys(str(document.fault(*slip)) for slip in slips))
