"""The atomic model: a state, a time to its next own event, and ports for its outputs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Generic, TypeVar

import simpy
from simpy.events import EventPriority

_Message = TypeVar("_Message")


class Phase:
    """The order in which events at one instant resolve. SimPy stops a run at priority 0."""

    FINISHED_WORK = EventPriority(1)
    FAILURES = EventPriority(2)
    DECISIONS = EventPriority(3)
    DISPATCH = EventPriority(4)
    BILLING = EventPriority(5)


class Port(Generic[_Message]):
    """An output. The farm connects it to other models' reactions."""

    def __init__(self) -> None:
        self._reactions: list[Callable[[_Message], None]] = []
        self.send: Callable[[_Message], None] = self._send_to_all

    def connect(self, *reactions: Callable[[_Message], None]) -> None:
        self._reactions += reactions
        # Most ports have one listener, and calling it directly is measurably faster.
        self.send = self._reactions[0] if len(self._reactions) == 1 else self._send_to_all

    def _send_to_all(self, message: _Message) -> None:
        for react in self._reactions:
            react(message)


class _Alarm(simpy.Event):
    """A timeout with a priority, which SimPy's own lacks. It carries no value and cannot fail."""

    _ok, _value = True, None
    __init__ = object.__init__
    model: "Atomic | None"
    """None once the event has been moved."""


def _ring(alarm: _Alarm) -> None:
    if (model := alarm.model) is not None:
        now, model.next_event, model._alarm = model.next_event, math.inf, None
        model.expire(now)


_RING: Any = (_ring,)


class Atomic(ABC):
    """A model with at most one event of its own pending."""

    phase: ClassVar[EventPriority]

    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.next_event = math.inf
        self._alarm: _Alarm | None = None

    @abstractmethod
    def expire(self, now: float) -> None:
        """The model's own event."""

    def expire_at(self, time: float) -> None:
        """Moves the model's own event. SimPy cannot withdraw one, so the old is ignored."""
        if time == self.next_event:
            return
        self.next_event = time
        if self._alarm is not None:
            self._alarm.model = None
            self._alarm = None
        if time < math.inf:
            alarm = self._alarm = _Alarm()
            alarm.model, alarm.callbacks = self, _RING
            self.env.schedule(alarm, self.phase, time - self.env.now)
