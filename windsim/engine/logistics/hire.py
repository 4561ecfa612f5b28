"""When a vessel is on hire, and what that costs."""

import math

from windsim.engine.core.atomic import AtomicModel, OutputPort, Phase
from windsim.engine.logistics.crew_pool import RunContext
from windsim.engine.world.case import Case
from windsim.engine.world.fleet_state import CharterRecord
from windsim.scenario.logistics import Crew, OnDemand, Seasonal
from windsim.scenario.units import DAY, Seconds, seconds


class VesselHire(AtomicModel):
    """The charter of one vessel, which is off hire, mobilising, or on hire.

    Its timer marks the start or the end of a charter. One on demand does not end by itself: once it
    `has_served_length`, the charterer releases it when the work is done.
    """

    phase = Phase.FINISHED_WORK

    def __init__(
        self, context: RunContext, kind: str, vessel: str, terms: Crew, case: Case
    ) -> None:
        super().__init__(context.env)
        self.changed: OutputPort[None] = OutputPort()
        self._ledger, self._kind, self._vessel = context.ledger, kind, vessel
        self._charter, self._day_rate = terms.charter, terms.day_rate
        self.is_on = self.is_mobilising = self.has_served_length = False
        self.is_finishing = False
        """Whether its fixed length is over, so that it only finishes work that has begun."""
        self.season_ends: Seconds = math.inf
        self._billed_to: Seconds = 0.0
        self._agreed_end: Seconds | None = None
        if isinstance(self._charter, Seasonal):
            self._seasons = iter(case.seasons(self._charter.periods))
            self._await_season()
        elif not isinstance(self._charter, OnDemand):
            self.is_on = True

    def call(self, now: Seconds, charter: OnDemand) -> None:
        """Begins the vessel's mobilisation."""
        self.is_mobilising = True
        self._ledger.charter(now, self._kind, self._vessel, charter.mobilisation_cost)
        self.timer.set(now + seconds(charter.mobilisation))

    def take_over(self, record: CharterRecord) -> None:
        """Begins as a fleet's state has it. Its mobilisation has been paid for."""
        self.is_mobilising, self._agreed_end = True, seconds(record.ends)
        self.timer.set(seconds(record.begins))
        if not record.begins:
            self.on_timer(0.0)

    def record(self, now: Seconds) -> CharterRecord | None:
        """For a fleet's state, if it is on a charter on demand or has been called to one."""
        if not (isinstance(self._charter, OnDemand) and (self.is_on or self.is_mobilising)):
            return None
        days = 0.0 if self.has_served_length else (self.timer.time - now) / DAY
        if self.is_on:
            return CharterRecord(0.0, days)
        agreed = self._agreed_end and (self._agreed_end - now) / DAY
        return CharterRecord(days, agreed or days + self._charter.length)

    def on_timer(self, now: Seconds) -> None:
        if not self.is_on:
            self._begin(now)
        elif isinstance(self._charter, OnDemand):
            self.has_served_length, self.is_finishing = True, self._charter.fixed
        else:
            self.release(now)
            self._await_season()
        self.changed.send(None)

    def release(self, now: Seconds) -> None:
        self.accrue(now)
        self.is_on = self.has_served_length = self.is_finishing = False
        self._ledger.log_vessel(now, "off_hire", self._vessel)

    def accrue(self, now: Seconds) -> None:
        """Bills the day rate up to now."""
        if self.is_on and self._charter:
            self._ledger.on_hire(self._billed_to, now, self._kind, self._day_rate)
            self._billed_to = now

    def _begin(self, now: Seconds) -> None:
        charter = self._charter
        self.is_on, self.is_mobilising, self._billed_to = True, False, now
        if isinstance(charter, Seasonal):
            self._ledger.charter(now, self._kind, self._vessel, charter.mobilisation_cost)
        self._ledger.log_vessel(now, "on_hire", self._vessel)
        ends = now + seconds(charter.length) if isinstance(charter, OnDemand) else self.season_ends
        self.timer.set(ends if self._agreed_end is None else self._agreed_end)
        self._agreed_end = None

    def _await_season(self) -> None:
        begins, self.season_ends = next(self._seasons, (math.inf, math.inf))
        self.timer.set(begins)
