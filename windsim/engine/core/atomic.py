"""The atomic model of DEVS: a state, a timer for its next own event, and output ports."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from heapq import heappush
from operator import attrgetter
from typing import Any, Generic, TypeVar

import simpy
from simpy.events import EventPriority

from windsim.scenario.units import Seconds

_Message = TypeVar("_Message")


class Phase:
    """The order in which events at one instant resolve. SimPy stops a run at priority 0."""

    FINISHED_WORK = EventPriority(1)
    FAILURES = EventPriority(2)
    DECISIONS = EventPriority(3)
    DISPATCH = EventPriority(4)
    BILLING = EventPriority(5)


class Environment(simpy.Environment):
    """SimPy's, with a clock that is read without a call into Python."""

    now = property(attrgetter("_now"))


class OutputPort(Generic[_Message]):
    """An output of a model. `send` calls each listener that has been connected, in that order."""

    def __init__(self) -> None:
        self._listeners: list[Callable[[_Message], None]] = []
        self.send: Callable[[_Message], None] = self._send_to_all

    def connect(self, *listeners: Callable[[_Message], None]) -> None:
        self._listeners += listeners
        # Most ports have one listener, and calling it directly is measurably faster.
        self.send = self._listeners[0] if len(self._listeners) == 1 else self._send_to_all

    def _send_to_all(self, message: _Message) -> None:
        for listener in self._listeners:
            listener(message)


class _Timeout(simpy.Event):
    """A timeout with a priority, which SimPy's own lacks. It carries no value and cannot fail."""

    _ok, _value = True, None
    __init__ = object.__init__


class Timer:
    """Calls `on_time` at its `time`, which is infinite while it is not set."""

    __slots__ = ("_callbacks", "_events", "_numbers", "_on_time", "_phase", "_timeout", "time")

    def __init__(
        self, env: simpy.Environment, phase: EventPriority, on_time: Callable[[Seconds], None]
    ) -> None:
        self.time: Seconds = math.inf
        self._events, self._numbers = env._queue, env._eid
        self._phase, self._on_time = phase, on_time
        self._callbacks: Any = (self._fire,)
        self._timeout = _Timeout()
        """It is used again once it has fired."""

    def set(self, time: Seconds) -> None:
        """Replaces any earlier setting. SimPy cannot withdraw an event, so the old does nothing."""
        if time == self.time:
            return
        if self.time < math.inf:
            self._timeout.callbacks, self._timeout = [], _Timeout()
        self.time = time
        if time < math.inf:
            self._timeout.callbacks = self._callbacks
            # This is `env.schedule`, less two calls, on the engine's busiest line.
            heappush(self._events, (time, self._phase, next(self._numbers), self._timeout))

    def _fire(self, _: simpy.Event) -> None:
        now, self.time = self.time, math.inf
        self._on_time(now)


class AtomicModel(ABC):
    """A part of the simulation that acts by itself, such as a turbine or a crew.

    It has one timer. Other models reach it through its `on_...` methods.
    """

    phase: EventPriority

    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.timer = Timer(env, self.phase, self.on_timer)

    @abstractmethod
    def on_timer(self, now: Seconds) -> None:
        """The model's own event."""
