"""What is booked to each kind of work on each component."""

from dataclasses import dataclass, fields

from windsim.scenario.units import Seconds


@dataclass(slots=True, eq=False)
class TaskAccount:
    """The totals of one kind of work, such as repairs, on one component at one site."""

    failures: int = 0
    jobs: int = 0
    cost: float = 0.0
    """The tasks' own."""
    crew_cost: float = 0.0
    """The day rates of land crews while on these jobs."""
    downtime: Seconds = 0.0
    finished: int = 0
    """Repairs that have ended; or services that have ended or are overdue."""
    time_to_repair: Seconds = 0.0
    """From each failure to the end of its repair, summed."""
    on_time: int = 0
    """Of the services."""

    def clear(self) -> None:
        for field in fields(self):
            setattr(self, field.name, field.default)
