"""The like parts of one site, such as its gearboxes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from windsim.arrays import Ints
from windsim.health.bands import Bands, default_bands, estimate_chain
from windsim.health.catalogue import MonitoredParts, tracks_states
from windsim.health.chain import Chain
from windsim.health.markov import Markov
from windsim.health.wear import Wear
from windsim.scenario.components import Component
from windsim.scenario.monitors import AlarmMonitor, Inspection, Monitor
from windsim.scenario.tasks import Level, Task
from windsim.scenario.units import Duration


@dataclass(frozen=True, eq=False)
class Group:
    """The like parts of one site, such as its gearboxes, with their wear model, monitor and tasks.

    Its parts are `array[group.rows, group.column]` of any of the view's arrays.
    """

    site: int
    """Its index in `farm.sites`."""
    name: str
    """The component's name."""
    rows: slice
    column: int
    parts: Ints
    """Each part's index in a flattened array of turbines × components."""
    spec: Component
    """The component's keys in the scenario."""
    wear: Wear
    monitor: Monitor
    cycles_per_day: float
    """With `usage` wear, the rotor cycles that count as one day of age."""

    @cached_property
    def repairs(self) -> tuple[Task, ...]:
        """The corrective task for each failure mode."""
        return tuple(self.spec.repairs)

    @cached_property
    def levels(self) -> Mapping[str, Level]:
        """The preventive tasks by name, the most thorough first."""
        return self.spec.levels

    @property
    def preventive(self) -> Level | None:
        """The task that `Maintain` orders when it names no level."""
        return next(iter(self.levels.values()), None)

    @property
    def inspection(self) -> Inspection | None:
        """The inspection task, if the monitor is one."""
        return self.monitor if isinstance(self.monitor, Inspection) else None

    @property
    def check(self) -> Task | None:
        """The inspection that tells a true alarm from a false one, if the monitor has it."""
        return self.monitor.check if isinstance(self.monitor, AlarmMonitor) else None

    @cached_property
    def has_own_states(self) -> bool:
        """Whether beliefs are in the wear's own states, and not in bands of remaining life."""
        return tracks_states(self.wear, self.monitor)

    @cached_property
    def bands(self) -> Bands:
        """The days of life left at which the alert and alarm bands begin."""
        inspection = self.inspection
        if inspection and inspection.alert and inspection.alarm:
            return Bands(float(inspection.alert), float(inspection.alarm))
        lead_time = self.preventive.lead_time if self.preventive else 0.0
        return default_bands(self.wear.mean_life, lead_time)

    @property
    def watch(self) -> MonitoredParts:
        """What `windsim.health` needs to build these parts' monitor."""
        return MonitoredParts(self.parts, self.wear, self.monitor, self.bands, self.cycles_per_day)

    def with_models(self, wear: Wear, monitor: Monitor) -> "Group":
        """The same parts, as another wear model and other claims for their monitor have them."""
        if self.inspection and not self.has_own_states:
            # What an inspection shows does not change with what is believed of lives.
            bands = {key: Duration(f"{days!r} days") for key, days in self.bands._asdict().items()}
            monitor = monitor.model_copy(update=bands)
        return replace(self, wear=wear, monitor=monitor)

    def chain(self, days: float) -> Chain:
        """How the states of `farm.belief(group)` change in one period.

        Args:
            days: The period's length.

        Returns:
            A Markov chain: `.stay` has the chance of going from each working state to each, and
            `.fail` the chance of failing from each state by each mode.
        """
        if self.has_own_states and isinstance(self.wear, Markov):
            return self.wear.chain(days)
        return estimate_chain(self.wear, self.bands, float(days))
