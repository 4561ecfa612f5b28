"""The work that could still come for a vessel whose charter waits for a threshold.

It is judged as an operator would, from what is running, and never from the parts' true lives.
"""

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from windsim.engine.core.jobs import ASSIGNED, Job, PartState
from windsim.engine.core.parts import FleetArrays


class JobSource(NamedTuple):
    """A turbine or a grid asset: its own parts, and the grid assets that carry its power."""

    parts: Sequence[PartState]
    grid: Sequence[PartState]


class Demand:
    """The farm as a source of future jobs. `sources` is set once the plant is built.

    `with_threshold` names the kinds of vessel whose jobs can wait for one.
    """

    def __init__(self, arrays: FleetArrays, with_threshold: Collection[str]) -> None:
        self._arrays, self.with_threshold = arrays, with_threshold
        self.sources: Sequence[JobSource] = ()

    def share_down(self) -> float:
        return self._arrays.share_down()

    @cached_property
    def share_stoppable(self) -> float:
        """The share of turbines that a failure or a service could ever stop."""
        turbines = self.sources[: self._arrays.shape[0]]
        return sum(any(map(_can_stop, (*t.parts, *t.grid))) for t in turbines) / len(turbines)

    def could_bring(self, needed: float, kind: str, counted: Collection[Job]) -> bool:
        """Whether this many jobs could join those `counted`, if this kind of vessel stays away."""
        for source in self.sources:
            needed -= self._further_jobs(source, kind, counted)
            if needed <= 0:
                return True
        return False

    def _further_jobs(self, source: JobSource, kind: str, counted: Collection[Job]) -> int:
        """Only one part that wears by running can stop a turbine, since the others then rest."""
        jobs, could_stop = 0, False
        will_run = not any(map(self._strands_turbine, (*source.parts, *source.grid)))
        for part in source.parts:
            if part.job and part.job.task.queue.crew == kind:
                jobs += part.job not in counted
            elif part.service:
                jobs += part.service.queue.crew == kind and not self._waits_for_threshold(part)
            elif self._could_need_repair(part, kind):
                if part.by_calendar or (will_run and part.output_when_failed):
                    jobs += 1
                else:
                    could_stop = will_run
        return jobs + could_stop

    def _could_need_repair(self, part: PartState, kind: str) -> bool:
        wear = part.group.wear
        if wear.mean_life == math.inf or (part.failed and self._is_left(part)):
            return False
        modes = zip(part.tasks.repairs, wear.mode_chances.tolist(), strict=True)
        return any(chance > 0 and task.queue.crew == kind for task, chance in modes)

    def _strands_turbine(self, part: PartState) -> bool:
        is_stopping = part.stops_turbine or bool(part.job and part.job.keeps_stopped)
        return is_stopping and self._is_left(part)

    def _is_left(self, part: PartState) -> bool:
        """Whether nothing is done for it until a policy orders work, or a threshold is met."""
        return part.job is None or self._waits_for_threshold(part)

    def _waits_for_threshold(self, part: PartState) -> bool:
        job = part.job
        return bool(job and job.stage < ASSIGNED and job.task.queue.crew in self.with_threshold)


def _can_stop(part: PartState) -> bool:
    if part.service:
        return part.service.stops_turbine
    return part.group.wear.mean_life < math.inf and not part.output_when_failed
