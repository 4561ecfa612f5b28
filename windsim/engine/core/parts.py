"""How parts age and fail, and the arrays from which a decision reads the whole fleet at once."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from windsim import random_streams
from windsim.agent.group import Group
from windsim.arrays import Flags, Floats, Ints
from windsim.health.knowledge import Knowledge
from windsim.health.monitors import Monitor
from windsim.health.wear import Life
from windsim.scenario.units import DAY, Seconds, seconds
from windsim.weather.series import RunningSum


class PartPlace(NamedTuple):
    """Where a part is: its entry in the `FleetArrays`, and the number of its turbine or asset."""

    entry: int
    machine: int


class MonitorSlot(NamedTuple):
    """The monitor that watches a part, and the part's position among those that it watches."""

    monitor: Monitor
    slot: int


class FleetArrays:
    """The state of all parts and turbines that an operator could see, as arrays.

    The models keep it up to date, so that building a policy's view takes no loop over parts. It
    has an entry for each of the fleet's parts, and then `extra` more for services and grid assets.
    """

    def __init__(self, shape: tuple[int, int], extra: int) -> None:
        self.shape, self.size = shape, shape[0] * shape[1]
        slots, machines = self.size + extra, shape[0] + extra
        # An age is `age_offset + ageing × its clock`, so nothing needs updating as a part runs.
        self.age_offset = np.zeros(slots)
        self.ageing = np.zeros(slots, dtype=np.bool_)
        self.follows_uptime = np.zeros(slots, dtype=np.bool_)
        self.wear_clocks: list[tuple[Ints, RunningSum]] = []
        self.failed = np.zeros(slots, dtype=np.bool_)
        self.mode = np.zeros(slots, dtype=np.int64)
        self.under_way = np.zeros(slots, dtype=np.bool_)
        self.ready = np.full(slots, np.nan)
        self.uptime_offset = np.zeros(machines)
        self.running = np.ones(machines, dtype=np.bool_)
        self.output_loss: dict[int, tuple[float, float]] = {}
        """For each turbine below full output: since when, and the share that it loses."""

    def of_fleet(self, array: np.ndarray) -> np.ndarray:
        return array[: self.size].reshape(self.shape)

    def age_in_days(self, now: Seconds) -> Floats:
        uptime = (self.uptime_offset + self.running * now)[: self.shape[0], None]
        clocks = np.where(self.of_fleet(self.follows_uptime), uptime, now)
        for parts, clock in self.wear_clocks:
            clocks.ravel()[parts] = clock.by(now)
        ages = self.of_fleet(self.age_offset) + self.of_fleet(self.ageing) * clocks
        return np.asarray(np.maximum(ages, 0.0) / DAY)

    def wearing(self) -> Flags:
        resting = self.of_fleet(self.follows_uptime) & ~self.running[: self.shape[0], None]
        return np.asarray(self.of_fleet(self.ageing) & ~resting)

    def share_down(self) -> float:
        return (self.shape[0] - np.count_nonzero(self.running[: self.shape[0]])) / self.shape[0]


class Uptime:
    """A clock that runs while a turbine does. Parts age by it, so a stop need not touch them."""

    def __init__(self, arrays: FleetArrays, turbine: int) -> None:
        self.arrays, self._turbine = arrays, turbine
        self._offset, self._running = 0.0, True

    def at(self, now: Seconds) -> float:
        return self._offset + now if self._running else self._offset

    def first_due(self, parts: "Sequence[PartWear]") -> Seconds:
        """The time of the first alarm or failure of these parts, if the turbine keeps running."""
        first = math.inf
        for part in parts:
            if part.due < first:
                first = part.due
        return first - self._offset

    def set_running(self, now: Seconds, running: bool) -> None:
        self._offset += -now if running else now
        self.arrays.uptime_offset[self._turbine] = self._offset
        self._running = self.arrays.running[self._turbine] = running


class PartWear:
    """The wear of one component of one turbine: the part now installed, its age and its failure.

    A new part's whole life is drawn when it is installed. Its age then follows one of three clocks:
    the turbine's running time, the calendar, or `usage_clock` (the wind's wear, as seconds).
    """

    def __init__(
        self,
        place: PartPlace,
        group: Group,
        usage_clock: RunningSum | None,
        arrays: FleetArrays,
        uptime: Uptime,
        monitor_slot: MonitorSlot,
        key: int,
    ) -> None:
        self.index, self.turbine = place
        self.group, self.uptime = group, uptime
        self.monitor, self.slot = monitor_slot
        self.failed = False
        self.failed_at: Seconds = 0.0
        self.stops_turbine = False
        """Whether it has failed, and leaves its turbine no output."""
        self.due: Seconds = math.inf
        """Its next alarm or failure: in uptime if it `follows_uptime`, else on the clock."""
        self.is_alarm_next = False
        self.output_when_failed = group.spec.output_when_failed
        self.by_calendar = group.spec.wear.clock == "calendar"
        self.follows_uptime = not self.by_calendar and usage_clock is None
        arrays.follows_uptime[self.index] = self.follows_uptime
        self._usage_clock, self._arrays, self._key = usage_clock, arrays, key
        self._lives = 0
        self._ageing = False
        self._offset = 0.0

    def install(self, age: float = 0.0, state: int = 0) -> None:
        """Installs the next part, in this state of its wear. It does not age until `set_ageing`."""
        self._begin(
            self.group.wear.draw(random_streams.branch(self._key, self._lives), age / DAY, state),
            age,
        )

    def install_known(self, age: float, draw: Callable[[int], Life]) -> None:
        """Installs a part of this age, whose life `draw` makes from its random key."""
        self._begin(draw(random_streams.branch(self._key, self._lives)), age)

    def _begin(self, life: Life, age: float) -> None:
        self.life = life
        self._lives += 1
        span = seconds(life.span)
        self._span = self._due_age = span if span > age + 1 else age + 1
        self.monitor.install(self.slot, life)
        self.failed = self.stops_turbine = self._arrays.failed[self.index] = False
        self._offset = self._arrays.age_offset[self.index] = age
        if self.monitor.raises_alarms:
            # Alarms from before the run may still stand, but are none of its events.
            while self.monitor.next_alarm(self.slot) < age / DAY:
                self.monitor.raise_alarm(self.slot)
            self._expect_alarm(age)

    def show(self, known: Knowledge) -> None:
        """Has its monitor show what a fleet's state records of the part just installed."""
        self.monitor.show(self.slot, self.life, known)
        self._expect_alarm(self._offset)

    def raise_alarm(self, now: Seconds) -> bool:
        """Raises the alarm that is due, and returns whether it is a true one."""
        is_true = self.monitor.raise_alarm(self.slot)
        self._expect_alarm(self._due_age)
        self.due = self._time_due(now)
        return is_true

    def _expect_alarm(self, age: float) -> None:
        alarm = self.monitor.next_alarm(self.slot)
        alarm = max(seconds(alarm), age) if alarm < math.inf else alarm
        self.is_alarm_next = alarm < self._span
        self._due_age = alarm if self.is_alarm_next else self._span

    def fail(self, now: Seconds) -> None:
        self.set_ageing(now, False)
        self.failed_at = now
        self.failed = self._arrays.failed[self.index] = True
        self.stops_turbine = not self.output_when_failed
        self._arrays.mode[self.index] = self.life.mode

    def outlast(self) -> None:
        """Goes on working for good, in place of the failure that is due."""
        self._span = self._due_age = self.due = math.inf

    def inspect(self, now: Seconds) -> None:
        self.monitor.inspect(self.slot, self._age(now) / DAY)

    def set_ageing(self, now: Seconds, ageing: bool) -> None:
        if ageing == self._ageing:
            return
        self._offset += -self._clock(now) if ageing else self._clock(now)
        self._arrays.age_offset[self.index] = self._offset
        self._ageing = self._arrays.ageing[self.index] = ageing
        self.due = self._time_due(now) if ageing else math.inf

    def _time_due(self, now: Seconds) -> Seconds:
        due = self._due_age - self._offset
        return max(seconds(self._usage_clock.reaches(due) / DAY), now) if self._usage_clock else due

    def remaining(self, now: Seconds) -> float:
        """The true life left."""
        return max(self._span - self._age(now), 0.0)

    def fails_in(self, now: Seconds) -> float:
        """The true time until it fails, if it runs from now on."""
        clock, left = self._usage_clock, self.remaining(now)
        return clock.reaches(clock.by(now) + left) - now if clock else left

    def _age(self, now: Seconds) -> float:
        return self._offset + self._clock(now) if self._ageing else self._offset

    def _clock(self, now: Seconds) -> float:
        if self.follows_uptime:
            return self.uptime.at(now)
        return self._usage_clock.by(now) if self._usage_clock else now
