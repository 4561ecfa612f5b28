"""Reads each job's start, end and crew out of the log of a plan's run."""

from collections.abc import Iterable
from dataclasses import dataclass

from windsim.engine.core.ledger import Event
from windsim.scenario.units import Seconds


@dataclass
class ScheduledJob:
    """A job in a plan's run. `start` and `end` are None if the run does not reach them."""

    order: Event
    start: Seconds | None = None
    end: Seconds | None = None
    crew: str = ""
    is_cancelled: bool = False


def scheduled_jobs(events: Iterable[Event]) -> list[ScheduledJob]:
    """In the order in which they were ordered. One that was cancelled unstarted is left out."""
    jobs, open_jobs = [], dict[tuple[int | None, str], ScheduledJob]()
    for event in events:
        part = event.turbine, event.component
        if event.event == "order":
            jobs.append(ScheduledJob(event))
            open_jobs[part] = jobs[-1]
        elif event.event == "start":
            open_jobs[part].start, open_jobs[part].crew = event.time, event.crew
        elif event.event == "finish":
            open_jobs.pop(part).end = event.time
        elif event.event == "cancel":
            open_jobs.pop(part).is_cancelled = True
    return [job for job in jobs if not job.is_cancelled]
