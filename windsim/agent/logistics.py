"""What a policy sees of crews, vessels and spares."""

from typing import NamedTuple

from windsim.scenario.logistics import Crew


class CrewState(NamedTuple):
    """The state of one kind of crew or vessel at a decision."""

    busy: int
    """How many are on a job, travelling or at sea."""
    waiting: int
    """Ready jobs that await one."""
    terms: Crew
    """Its keys in the scenario."""
    on_hire: int
    """How many vessels are chartered now."""
    mobilising: int
    """How many have been called, and are yet to arrive."""
    hire_days_left: float
    """The longest that any is sure to stay."""


class SpareState(NamedTuple):
    """One stock of spares: units that are unreserved, units on order, and jobs that await one."""

    free: int
    on_order: int
    waiting: int
