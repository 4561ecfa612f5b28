"""A vessel's trip: out from port, teams dropped and collected one at a time, and home."""

from typing import TYPE_CHECKING

from windsim.engine.core.atomic import Atomic, Phase
from windsim.engine.core.downtime import Outing
from windsim.engine.core.jobs import ASSIGNED, CLOSED, STARTED, Job, Queue
from windsim.engine.logistics.hire import Hire

if TYPE_CHECKING:
    from windsim.engine.logistics.vessel_pool import Harbour


class Vessel(Atomic):
    """In port, out with teams, or on its way home. Its own event is its return."""

    phase = Phase.FINISHED_WORK

    def __init__(self, harbour: "Harbour", name: str, hire: Hire) -> None:
        super().__init__(harbour.env)
        self.harbour = harbour
        self.name = name
        self.hire = hire
        self.site = 0
        self.is_out = False
        self.aboard = 0
        """Technicians on this trip, of whom `idle` are on no turbine."""
        self.idle = 0
        self.turns: set[int] = set()
        """Each team has its turn to be collected, counted back from the window's end."""
        self._transit = 0.0
        self._free_at = 0.0
        self._billed_to = 0.0

    def sail(self, now: float, site: int) -> None:
        self.site, self._transit, self.is_out = site, self.harbour.transit[site], True
        self._free_at, self._billed_to = now + self._transit, now
        self.harbour.ledger.trip(now, site, self.harbour.name, self.name)

    def drop(self, now: float, queue: Queue, window_ends: float) -> bool:
        """Puts a team on the queue's first job, if it can do useful work before any must leave."""
        harbour, turns = self.harbour, self.turns
        begins = (self._free_at if self._free_at > now else now) + harbour.transfer
        leaves = (window_ends if window_ends < self.hire.ends else self.hire.ends) - self._transit
        if begins + queue.useful > leaves:
            return False
        turn = 1
        while turn in turns:
            turn += 1
        last_turn = max(turn, *turns) if turns else turn
        if begins + queue.useful > leaves - harbour.transfer * last_turn:
            return False
        job = queue.first()[1]
        queue.remove(job)
        turns.add(turn)
        self._free_at = begins
        self.idle -= queue.team
        if self.idle < 0:
            harbour.staff.free += self.idle
            harbour.staff.at_sea[self.site] -= self.idle
            self.aboard, self.idle = self.aboard - self.idle, 0
        Team(self, job, turn, begins, min(job.left, leaves - harbour.transfer * turn - begins))
        return True

    def collect(self, now: float, team: int, turn: int) -> None:
        self.turns.remove(turn)
        self.idle += team
        self._free_at = (self._free_at if self._free_at > now else now) + self.harbour.transfer
        self.harbour.spare[self] = None

    def head_home(self) -> None:
        self.expire_at(self._free_at + self._transit)

    def expire(self, now: float) -> None:
        self.settle(now)
        self.harbour.staff.free += self.aboard
        self.harbour.staff.at_sea[self.site] -= self.aboard
        self.aboard = self.idle = 0
        self.is_out = False
        self.harbour.ledger.log_vessel(now, "return", self.name, self.site)
        self.harbour.on_return(self)

    def settle(self, now: float) -> None:
        if self.is_out:
            harbour = self.harbour
            harbour.ledger.at_sea(self._billed_to, now, harbour.name, harbour.rate_at_sea)
            self._billed_to = now


class Team(Atomic):
    """On its way to a turbine, or working there for `stint` seconds before it is collected."""

    phase = Phase.FINISHED_WORK

    def __init__(self, vessel: Vessel, job: Job, turn: int, begins: float, stint: float) -> None:
        Atomic.__init__(self, vessel.env)
        self._vessel, self._job, self._turn, self._stint = vessel, job, turn, stint
        self._is_there = False
        job.delay = Outing(begins)
        if job.stage != STARTED:
            job.stage = ASSIGNED
        vessel.harbour.assigned.send(job)
        self.expire_at(begins)

    def expire(self, now: float) -> None:
        vessel, job = self._vessel, self._job
        harbour = vessel.harbour
        if not self._is_there and job.stage != CLOSED:
            self._is_there, job.stint = True, self
            (harbour.started if job.stage == ASSIGNED else harbour.resumed).send((job, vessel.name))
            self.expire_at(now + self._stint)
            return
        job.stint = None
        vessel.collect(now, job.work.queue.team, self._turn)
        is_news = harbour.waiting > 0
        if job.stage != CLOSED and job.left > self._stint:
            job.left -= self._stint
            job.work.queue.add(job)
            harbour.paused.send((job, vessel.name))
            # Its time was up, so no other team could go out now either.
            is_news = job.work.queue.size == 1
        elif job.stage != CLOSED:  # or else the part has failed, and the job was withdrawn
            harbour.ledger.log_job(now, "finish", job, vessel.name)
            harbour.finished.send(job)
        if is_news or not vessel.turns:
            harbour.wake()
