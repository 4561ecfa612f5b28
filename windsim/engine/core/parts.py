"""The state of every part, kept in arrays so that a decision can read the fleet at once."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from windsim import random_streams
from windsim.agent.group import Group
from windsim.arrays import Flags, Floats, Ints
from windsim.engine.core.jobs import Job, Work
from windsim.health.monitors import Monitor
from windsim.health.wear import Life
from windsim.scenario.units import DAY, seconds
from windsim.weather.series import RunningSum


class Board:
    """What an operator could read off the farm.

    It has an entry for each of the fleet's parts, and then for `extra` others (services, cables).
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
        self.losing: dict[int, tuple[float, float]] = {}
        """For each turbine below full output: since when, and the share that it loses."""

    def of_fleet(self, array: np.ndarray) -> np.ndarray:
        return array[: self.size].reshape(self.shape)

    def age_in_days(self, now: float) -> Floats:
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
    """A turbine's running time. Most parts wear by it, so a stop need not touch them."""

    def __init__(self, board: Board, turbine: int) -> None:
        self._board, self._turbine = board, turbine
        self._offset, self._running = 0.0, True

    def at(self, now: float) -> float:
        return self._offset + now if self._running else self._offset

    def reaches(self, uptime: float) -> float:
        """When, if it keeps running."""
        return uptime - self._offset

    def set_running(self, now: float, running: bool) -> None:
        self._offset += -now if running else now
        self._board.uptime_offset[self._turbine] = self._offset
        self._running = self._board.running[self._turbine] = running

    def set_loss(self, now: float, share: float) -> None:
        if share:
            self._board.losing[self._turbine] = (now, share)
        else:
            self._board.losing.pop(self._turbine, None)


@dataclass(frozen=True)
class Works:
    """What a group's parts share: the tasks that they can have done, and their clock."""

    group: Group
    repairs: Sequence[Work]
    levels: Mapping[str, Work]
    inspection: Work | None
    clock: RunningSum | None
    """What wears them, if not time."""


class PartState:
    """One place in a turbine, and the part that is installed there now.

    `due` is when it will fail: in its turbine's uptime if it `follows_uptime`, else on the clock.
    """

    def __init__(
        self,
        place: tuple[int, int],
        works: Works,
        board: Board,
        uptime: Uptime,
        watcher: tuple[Monitor, int],
        key: int,
    ) -> None:
        self.index, self.turbine = place
        self.works, self.group, self.uptime = works, works.group, uptime
        self.job: Job | None = None
        self.failed = self.stops_turbine = False
        self.is_order_firm = True
        """False from a cancelled preventive order until preventive work next starts here."""
        self.due = math.inf
        self.output_when_failed = self.group.spec.output_when_failed
        self.by_calendar = self.group.spec.wear.clock == "calendar"
        self.follows_uptime = not self.by_calendar and works.clock is None
        board.follows_uptime[self.index] = self.follows_uptime
        self._board = board
        self.monitor, self.slot = watcher
        self._key = key
        self._lives = 0
        self._ageing = False
        self._offset = 0.0

    def install(self, age: float = 0.0, state: int = 0) -> None:
        """Begins the part's next life, at rest."""
        self._begin(
            self.group.wear.draw(random_streams.branch(self._key, self._lives), age / DAY, state),
            age,
        )

    def resume(self, age: float, draw: Callable[[int], Life]) -> None:
        """The same, with a life that `draw` makes from its key."""
        self._begin(draw(random_streams.branch(self._key, self._lives)), age)

    def _begin(self, life: Life, age: float) -> None:
        self.life = life
        self._lives += 1
        self._span = max(seconds(life.span), age + 1)
        self.monitor.install(self.slot, life)
        self.failed = self.stops_turbine = self._board.failed[self.index] = False
        self._offset = self._board.age_offset[self.index] = age

    def fail(self, now: float) -> None:
        self.set_ageing(now, False)
        self.failed = self._board.failed[self.index] = True
        self.stops_turbine = not self.output_when_failed
        self._board.mode[self.index] = self.life.mode

    @property
    def repair(self) -> Work:
        return self.works.repairs[self.life.mode]

    def inspect(self, now: float) -> None:
        self.monitor.inspect(self.slot, self._age(now) / DAY)

    def set_ageing(self, now: float, ageing: bool) -> None:
        if ageing == self._ageing:
            return
        self._offset += -self._clock(now) if ageing else self._clock(now)
        self._board.age_offset[self.index] = self._offset
        self._ageing = self._board.ageing[self.index] = ageing
        self.due = self._span - self._offset if ageing else math.inf
        if ageing and self.works.clock:
            self.due = max(seconds(self.works.clock.reaches(self.due) / DAY), now)

    def remaining(self, now: float) -> float:
        """The true life left."""
        return max(self._span - self._age(now), 0.0)

    def fails_in(self, now: float) -> float:
        """The true time until it fails, if it runs from now on."""
        clock, left = self.works.clock, self.remaining(now)
        return clock.reaches(clock.by(now) + left) - now if clock else left

    def _age(self, now: float) -> float:
        return self._offset + self._clock(now) if self._ageing else self._offset

    def _clock(self, now: float) -> float:
        if self.follows_uptime:
            return self.uptime.at(now)
        return self.works.clock.by(now) if self.works.clock else now
