"""The vessels of one kind: which sail, with whom, and when another is chartered."""

import math
from collections.abc import Sequence
from datetime import datetime

from windsim.engine.core.downtime import CHARTER, CREW, SHIFT, Outing
from windsim.engine.core.jobs import Job, Queue
from windsim.engine.logistics.charterer import Broker
from windsim.engine.logistics.demand import Demand
from windsim.engine.logistics.hire import Hire, Owner
from windsim.engine.logistics.land_crews import Pool, Shared
from windsim.engine.logistics.vessel import Vessel
from windsim.scenario.logistics import Crew, OnDemand
from windsim.scenario.units import seconds
from windsim.weather.calendar import WorkCalendar


class Harbour(Pool):
    """The vessels of one kind. `transit` is the time from port to each site."""

    def __init__(
        self,
        shared: Shared,
        name: str,
        terms: Crew,
        transit: Sequence[float],
        origin: datetime,
        demand: Demand,
    ) -> None:
        super().__init__(shared, name, terms.count)
        self.transit, self.transfer = transit, seconds(terms.transfer)
        self.rate_at_sea = 0.0 if terms.charter else terms.day_rate
        self.spare: dict[Vessel, None] = {}
        """Vessels at a site that could take another job, or have none left."""
        self._seats = terms.seats
        owner = Owner(self.env, self.ledger, name, terms, origin, self._on_hire_change)
        names = [f"{name} {n + 1}" for n in range(terms.count)]
        self.vessels = [Vessel(self, vessel, Hire(owner, vessel)) for vessel in names]
        self._in_port: list[Vessel] = []
        self._lanes: dict[Queue, Lane] = {}
        charter = terms.charter
        self._broker = Broker(self, charter, demand) if isinstance(charter, OnDemand) else None
        self.has_threshold = bool(self._broker and self._broker.has_threshold)
        self._has_hire_changed = False
        self._muster()

    def serve(self, now: float) -> float:
        self.is_short = False
        wake = self._sail(now) if self.waiting else math.inf
        if self.spare:
            for vessel in [vessel for vessel in self.spare if not vessel.turns]:
                del self.spare[vessel]
                vessel.head_home()
        if self._broker:
            wake = min(wake, self._broker.review(now))
        if self._has_hire_changed:
            self._abandon_if_off_hire()
        return wake

    def could_start(self, now: float, queue: Queue) -> float:
        site = queue.site
        is_at_hand = self._in_port or any(v.is_out and v.site == site for v in self.vessels)
        if not is_at_hand or not self.staff.suffice(queue):
            return math.inf
        return self._lane(now, queue).departs

    def settle(self, now: float) -> None:
        for vessel in self.vessels:
            vessel.settle(now)
            vessel.hire.settle(now)

    def on_order(self, job: Job) -> None:
        if self._broker:
            self._broker.on_order(job)
            self.wake()

    def on_ready(self, job: Job) -> None:
        """Whatever holds up the jobs that are in a queue already will hold up one more."""
        if job.work.queue.size == 1:
            self.wake()

    def on_close(self, job: Job) -> None:
        if self._broker:
            self._broker.on_close(job)
        if not isinstance(job.delay, Outing):  # a team that is out reports when it is collected
            self.wake()

    def on_demand_changed(self, _: object) -> None:
        """Something has happened that may meet the charter's threshold, or put it out of reach."""
        if self._broker and self._broker.has_jobs:
            self.wake()

    def on_return(self, vessel: Vessel) -> None:
        self.busy -= 1
        if vessel.hire.is_on:
            self._in_port.append(vessel)
        self.wake()

    def release(self, now: float, vessel: Vessel) -> None:
        vessel.hire.release(now)
        self._muster()

    def _on_hire_change(self) -> None:
        self._has_hire_changed = True
        self._muster()
        self.wake()

    def _abandon_if_off_hire(self) -> None:
        self._has_hire_changed = False
        if not any(vessel.hire.is_on for vessel in self.vessels):
            for job in (job for queue in self.queues for job in queue.begun()):
                self.abandoned.send(job)

    def _muster(self) -> None:
        self._in_port = [v for v in reversed(self.vessels) if v.hire.is_on and not v.is_out]

    def _sail(self, now: float) -> float:
        """Uses the teams that are out already, then sends vessels while there is work for them."""
        wake, fit = math.inf, []
        for queue in self.queues:
            if queue.size:
                lane = self._lanes.get(queue)
                if lane is None or now > lane.good_until:
                    lane = self._lane(now, queue)
                if lane.departs <= now:
                    fit.append(queue)
                elif lane.departs < wake:
                    wake = lane.departs
        for vessel in list(self.spare) if self.spare else ():
            self._employ(now, vessel, can_board=False)
        while (
            fit
            and self._in_port
            and (fit := [queue for queue in fit if self._can_sail(now, queue)])
        ):
            vessel = self._in_port.pop()
            self.busy += 1
            vessel.sail(now, min(queue.first() for queue in fit)[1].work.queue.site)
            self._employ(now, vessel, can_board=True)
        for queue in self.queues if self.waiting else ():
            if queue.size and (changes := self._blame(now, queue)) < wake:
                wake = changes
        return wake

    def _lane(self, now: float, queue: Queue) -> "Lane":
        if (lane := self._lanes.get(queue)) is None:
            trip = 2 * (self.transit[queue.site] + self.transfer) + queue.useful
            lane = self._lanes[queue] = Lane(queue.calendar, trip)
        if now > lane.good_until:
            lane.look_ahead(now)
        return lane

    def _can_sail(self, now: float, queue: Queue) -> bool:
        in_hire = now + self._lanes[queue].trip <= self._in_port[-1].hire.ends
        return queue.size > 0 and queue.team <= self.staff.free and in_hire

    def _employ(self, now: float, vessel: Vessel, *, can_board: bool) -> None:
        """Gives the vessel jobs, in order of priority, while it has the people and the time."""
        queues = [queue for queue in self.queues if queue.size and queue.site == vessel.site]
        # With no way to sail, a vessel may still be out as its season ends.
        while queues and vessel.hire.is_on and (self._seats or not vessel.turns):
            hands: float = vessel.idle
            if can_board:
                hands += min((self._seats or math.inf) - vessel.aboard, self.staff.free)
            queue = min(queues, key=Queue.first) if len(queues) > 1 else queues[0]
            took = queue.team <= hands and vessel.drop(now, queue, self._lanes[queue].closes(now))
            if not took or not queue.size:
                queues.remove(queue)
        if vessel.turns and vessel.idle:
            self.spare[vessel] = None
        elif vessel.turns:
            self.spare.pop(vessel, None)

    def _blame(self, now: float, queue: Queue) -> float:
        """Notes why a queue waits, and returns when that could change with no other event."""
        lane = self._lanes[queue]
        if not self._in_port and not self.busy:
            queue.blame(now, CHARTER)
        elif lane.departs <= now:
            self.is_short |= bool(self._in_port)
            queue.blame(now, CREW, until=lane.ends)
            return lane.ends
        elif (closes := lane.closes(now)) > now and queue.calendar.shift.is_over(closes):
            # If a fair shift's last hours are too few for a trip, the weather is not to blame.
            queue.blame(now, SHIFT, closes)
        else:
            queue.blame(now, None)
        return math.inf


class Lane:
    """For one queue: the next stretch of shift and fair weather that allows a useful trip."""

    def __init__(self, calendar: WorkCalendar, trip: float) -> None:
        self._calendar, self.trip = calendar, trip
        self.departs = self.ends = self.good_until = self._closes = -math.inf

    def look_ahead(self, now: float) -> None:
        self.departs, self.ends = self._calendar.window(now, self.trip)
        self.good_until = self.ends - max(self.trip, 1.0)

    def closes(self, now: float) -> float:
        """The end of the present workable stretch, however short."""
        if self.departs <= now:
            return self.ends
        if self._closes <= now:
            self._closes = self._calendar.closes(now)
        return self._closes
