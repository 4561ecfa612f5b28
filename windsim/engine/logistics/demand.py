"""The work that could still come for a vessel whose charter waits for a threshold.

It is judged as an operator would, from what is running, and never from the parts' true lives.
"""

import math
from collections.abc import Collection, Sequence
from functools import cached_property

from windsim.engine.core.jobs import ASSIGNED, Job
from windsim.engine.core.parts import Board, PartState
from windsim.engine.logistics.land_crews import Pool
from windsim.engine.plant.machines import Machine


class Demand:
    """The farm as a source of jobs. `machines` is set once they are built."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self.machines: Sequence[Machine] = ()

    def share_down(self) -> float:
        return self._board.share_down()

    @cached_property
    def share_stoppable(self) -> float:
        """The share of turbines that a failure or a service could ever stop."""
        turbines = self.machines[: self._board.shape[0]]
        stoppable = (
            any(_can_stop(part) for machine in (turbine, *turbine.grid) for part in machine.parts)
            for turbine in turbines
        )
        return sum(stoppable) / len(turbines)

    def could_bring(self, needed: float, pool: Pool, counted: Collection[Job]) -> bool:
        """Whether this many jobs could join those `counted`, if the vessel does not come."""
        for machine in self.machines:
            needed -= _further_jobs(machine, pool, counted)
            if needed <= 0:
                return True
        return False


def _further_jobs(machine: Machine, pool: Pool, counted: Collection[Job]) -> int:
    """Of the parts that wear by running, only one can stop the turbine, as the rest then rest."""
    jobs, could_stop = 0, False
    will_run = not any(map(_is_stranded, (machine, *machine.grid)))
    for part in machine.parts:
        if part.job and part.job.work.queue.pool is pool:
            jobs += part.job not in counted
        elif not part.works.repairs:
            jobs += part.works.levels[""].queue.pool is pool and not _waits_for_threshold(part)
        elif _could_need_repair(part, pool):
            if part.by_calendar or (will_run and part.output_when_failed):
                jobs += 1
            else:
                could_stop = will_run
    return jobs + could_stop


def _could_need_repair(part: PartState, pool: Pool) -> bool:
    wear = part.group.wear
    if wear.mean_life == math.inf or (part.failed and _waits_for_threshold(part)):
        return False
    modes = zip(part.works.repairs, wear.mode_chances.tolist(), strict=True)
    is_left = part.failed and part.job is None
    return not is_left and any(chance > 0 and work.queue.pool is pool for work, chance in modes)


def _is_stranded(machine: Machine) -> bool:
    """Whether it stands until a policy orders a repair, or a charter's threshold is met."""
    return any(
        part.job is None or _waits_for_threshold(part)
        for part in machine.parts
        if part.stops_turbine or (part.job and part.job.stops)
    )


def _waits_for_threshold(part: PartState) -> bool:
    job = part.job
    return job is not None and job.stage < ASSIGNED and job.work.queue.pool.has_threshold


def _can_stop(part: PartState) -> bool:
    if not part.works.repairs:
        return part.works.levels[""].stops_turbine
    return part.group.wear.mean_life < math.inf and not part.output_when_failed
