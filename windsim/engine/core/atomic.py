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


class _Timer(simpy.Event):
    """A timeout with a priority, which SimPy's own lacks. It carries no value and cannot fail."""

    _ok, _value = True, None
    __init__ = object.__init__
    model: "AtomicModel | None"
    """None once the model has set its timer again."""


def _fire(timer: _Timer) -> None:
    if (model := timer.model) is not None:
        now, model.next_event = model.next_event, math.inf
        model.on_timer(now)


_CALLBACKS: Any = (_fire,)


class AtomicModel(ABC):
    """A part of the simulation that acts by itself, such as a turbine or a crew.

    It has one timer. Other models reach it through its `on_...` methods.
    """

    phase: EventPriority

    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.next_event: Seconds = math.inf
        self._timer = _Timer()
        """It is used again once it has fired."""
        self._timer.model = self

    @abstractmethod
    def on_timer(self, now: Seconds) -> None:
        """The model's own event."""

    def set_timer(self, time: Seconds) -> None:
        """Replaces any earlier setting. SimPy cannot withdraw an event, so the old is ignored."""
        pending, self.next_event = self.next_event, time
        if time == pending:
            return
        timer = self._timer
        if pending < math.inf:
            timer.model = None
            timer = self._timer = _Timer()
            timer.model = self
        if time < math.inf:
            env, timer.callbacks = self.env, _CALLBACKS
            # This is `env.schedule`, less two calls, on the engine's busiest line.
            heappush(env._queue, (time, self.phase, next(env._eid), timer))


class Reminder(AtomicModel):
    """A second timer for a model, so that a time set far ahead outlasts those set before it."""

    def __init__(self, owner: AtomicModel) -> None:
        super().__init__(owner.env)
        self.phase, self._owner = owner.phase, owner

    def on_timer(self, now: Seconds) -> None:
        if self._owner.next_event > now:
            self._owner.on_timer(now)
