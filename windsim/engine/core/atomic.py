"""The atomic model of DEVS: a state, a timer for its next own event, and output ports."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from heapq import heappush
from typing import Any, ClassVar, Generic, TypeVar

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


class _Timer(simpy.Event):
    """A timeout with a priority, which SimPy's own lacks. It carries no value and cannot fail."""

    _ok, _value = True, None
    __init__ = object.__init__
    model: "AtomicModel | None"
    """None once the model has set its timer again."""


def _fire(timer: _Timer) -> None:
    if (model := timer.model) is not None:
        now, model.next_event, model._timer = model.next_event, math.inf, None
        model.on_timer(now)


_CALLBACKS: Any = (_fire,)


class AtomicModel(ABC):
    """A part of the simulation that acts by itself, such as a turbine or a crew.

    It has one timer. Other models reach it through its `on_...` methods.
    """

    phase: ClassVar[EventPriority]

    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.next_event: Seconds = math.inf
        self._timer: _Timer | None = None

    @abstractmethod
    def on_timer(self, now: Seconds) -> None:
        """The model's own event."""

    def set_timer(self, time: Seconds) -> None:
        """Replaces any earlier setting. SimPy cannot withdraw an event, so the old is ignored."""
        if time == self.next_event:
            return
        self.next_event = time
        if self._timer is not None:
            self._timer.model = None
            self._timer = None
        if time < math.inf:
            timer = self._timer = _Timer()
            timer.model, timer.callbacks = self, _CALLBACKS
            # This is `env.schedule`, less two calls, on the engine's busiest line.
            heappush(self.env._queue, (time, self.phase, next(self.env._eid), timer))
