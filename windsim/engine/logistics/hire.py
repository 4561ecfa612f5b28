"""When a vessel is on hire, and what that costs."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import count

import simpy

from windsim.engine.core.atomic import Atomic, Phase
from windsim.engine.core.ledger import Ledger
from windsim.scenario.logistics import Crew, OnDemand, Seasonal
from windsim.scenario.units import seconds


@dataclass(frozen=True)
class Owner:
    """What the charters of one kind of vessel share. `on_change` hears of each start and end."""

    env: simpy.Environment
    ledger: Ledger
    name: str
    terms: Crew
    origin: datetime
    on_change: Callable[[], None]


class Hire(Atomic):
    """Off hire, mobilising, or on hire. Its own event is the start or the end of a charter.

    A charter on demand only becomes `is_due` to end, and runs on until the harbour releases it.
    """

    phase = Phase.FINISHED_WORK

    def __init__(self, owner: Owner, vessel: str) -> None:
        super().__init__(owner.env)
        self._owner, self._vessel, self._charter = owner, vessel, owner.terms.charter
        self.is_on = self.is_mobilising = self.is_due = False
        self.ends = math.inf
        self._billed_to = 0.0
        if isinstance(self._charter, Seasonal):
            self._seasons = _seasons(owner.origin, self._charter.months)
            self._await_season()
        elif not isinstance(self._charter, OnDemand):
            self.is_on = True

    def call(self, now: float, charter: OnDemand) -> None:
        self.is_mobilising = True
        self._owner.ledger.charter(now, self._owner.name, self._vessel, charter.mobilisation_cost)
        self.expire_at(now + seconds(charter.mobilisation))

    def expire(self, now: float) -> None:
        if not self.is_on:
            self._begin(now)
        elif isinstance(self._charter, OnDemand):
            self.is_due = True
        else:
            self.release(now)
            self._await_season()
        self._owner.on_change()

    def release(self, now: float) -> None:
        self.settle(now)
        self.is_on = self.is_due = False
        self._owner.ledger.log_vessel(now, "off_hire", self._vessel)

    def settle(self, now: float) -> None:
        if self.is_on and self._charter:
            owner = self._owner
            owner.ledger.on_hire(self._billed_to, now, owner.name, owner.terms.day_rate)
            self._billed_to = now

    def _begin(self, now: float) -> None:
        owner, charter = self._owner, self._charter
        self.is_on, self.is_mobilising, self._billed_to = True, False, now
        if isinstance(charter, Seasonal):
            owner.ledger.charter(now, owner.name, self._vessel, charter.mobilisation_cost)
        owner.ledger.log_vessel(now, "on_hire", self._vessel)
        self.expire_at(
            now + seconds(charter.length) if isinstance(charter, OnDemand) else self.ends
        )

    def _await_season(self) -> None:
        begins, self.ends = next(self._seasons)
        self.expire_at(begins)


def _seasons(origin: datetime, months: list[int]) -> Iterator[tuple[float, float]]:
    """Each unbroken run of the months, on the engine's clock."""
    if len(set(months)) == 12:
        yield 0.0, math.inf
    began = None
    for n in count(origin.year * 12 + origin.month - 1):
        time = max((datetime(n // 12, n % 12 + 1, 1) - origin).total_seconds(), 0.0)
        if n % 12 + 1 in months and began is None:
            began = time
        elif n % 12 + 1 not in months and began is not None:
            yield began, time
            began = None
