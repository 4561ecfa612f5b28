"""A vessel's trip: out from port, teams dropped and collected one at a time, and home."""

import math
from collections import defaultdict
from collections.abc import Sequence

from windsim.engine.core.atomic import AtomicModel, OutputPort, Phase
from windsim.engine.core.downtime import ON_TRIP
from windsim.engine.core.jobs import ASSIGNED, CLOSED, STARTED, Job
from windsim.engine.logistics.crew_pool import CrewPool
from windsim.engine.logistics.hire import VesselHire
from windsim.engine.logistics.trip_queue import TripQueue
from windsim.scenario.logistics import Crew
from windsim.scenario.units import Seconds, seconds


class Vessel(AtomicModel):
    """One vessel, such as a CTV or a jack-up. It is in port, out with teams, or on its way home.

    Its timer marks its return to port. `transit` is its time from port to each site.
    """

    phase = Phase.FINISHED_WORK

    def __init__(
        self, pool: CrewPool, name: str, terms: Crew, transit: Sequence[Seconds], hire: VesselHire
    ) -> None:
        super().__init__(pool.env)
        self.team_collected: OutputPort[Vessel] = OutputPort()
        self.left_site: OutputPort[Vessel] = OutputPort()
        self.returned: OutputPort[Vessel] = OutputPort()
        self.pool, self.name, self.hire = pool, name, hire
        self.site = 0
        self.is_out = False
        self.aboard = 0
        """Technicians on this trip, some of whom may be on no turbine."""
        self.idle_technicians = 0
        self.pickups: set[int] = set()
        """A number for each team that is out: 1 is the last to be collected, 2 the one before."""
        self.last_drop: Seconds = math.inf
        """On this trip, the time after which the shift is too nearly over for any further job."""
        self._teams: defaultdict[int, Team] = defaultdict(lambda: Team(self))
        """By their numbers in `pickups`. Each serves trip after trip."""
        self._transit, self._transfer = transit, seconds(terms.transfer)
        self._rate_at_sea = 0.0 if terms.charter else terms.day_rate
        self._free_at: Seconds = 0.0
        """When it will have reached the site, and made the transfers that it has promised."""
        self._billed_to: Seconds = 0.0

    def sail(self, now: Seconds, site: int, last_drop: Seconds) -> None:
        self.site, self.is_out, self.last_drop = site, True, last_drop
        self._free_at, self._billed_to = now + self._transit[site], now
        self.pool.ledger.trip(now, site, self.pool.name, self.name)

    def drop_team(self, now: Seconds, queue: TripQueue) -> bool:
        """Puts a team on the queue's first job, if it can do useful work before any must leave."""
        transfer, pickups = self._transfer, self.pickups
        at_site = self._free_at if self._free_at > now else now
        begins, in_port_by = at_site + transfer, queue.windows.in_port_by(now, at_site)
        if in_port_by > self.hire.season_ends:
            in_port_by = self.hire.season_ends
        time_at_site = in_port_by - self._transit[self.site] - begins
        pickup = 1
        while pickup in pickups:
            pickup += 1
        first_pickup = pickup if pickup > len(pickups) else max(pickups)
        if queue.least_work > time_at_site - transfer * first_pickup:
            return False
        job = queue.heap[0][3]
        if self.hire.is_finishing and job.stage != STARTED:
            return False
        job.task.queue.remove(job)
        if job.task.others:
            self.pool.claimed.send((job, self.pool))
        pickups.add(pickup)
        self._free_at = begins
        self.idle_technicians -= queue.technicians
        stint = time_at_site - transfer * pickup
        work = stint if stint < job.work_left else job.work_left
        self._teams[pickup].set_out(job, pickup, begins, work)
        return True

    def board(self) -> None:
        """As it leaves port, takes from the pool the technicians that its teams need."""
        self.aboard, self.idle_technicians = -self.idle_technicians, 0
        self.pool.technicians.free -= self.aboard
        self.pool.technicians.at_sea[self.site] += self.aboard

    def collect(self, now: Seconds, technicians: int, pickup: int) -> None:
        self.pickups.remove(pickup)
        self.idle_technicians += technicians
        self._free_at = (self._free_at if self._free_at > now else now) + self._transfer
        if now <= self.last_drop:
            self.team_collected.send(self)
        elif not self.pickups:
            self.head_home()

    def head_home(self) -> None:
        self.left_site.send(self)
        self.timer.set(self._free_at + self._transit[self.site])

    def on_timer(self, now: Seconds) -> None:
        self.accrue(now)
        self.pool.technicians.free += self.aboard
        self.pool.technicians.at_sea[self.site] -= self.aboard
        self.aboard = self.idle_technicians = 0
        self.is_out = False
        self.pool.ledger.log_vessel(now, "return", self.name, self.site)
        self.returned.send(self)

    def accrue(self, now: Seconds) -> None:
        """Books its time at sea up to now."""
        if self.is_out:
            self.pool.ledger.at_sea(self._billed_to, now, self.pool.name, self._rate_at_sea)
            self._billed_to = now


class Team(AtomicModel):
    """The technicians whom a vessel puts on one turbine, for one stint of work on one job.

    Its timer marks their arrival at `begins`, and then their collection `stint` seconds later.
    """

    phase = Phase.FINISHED_WORK

    def __init__(self, vessel: Vessel) -> None:
        super().__init__(vessel.env)
        self._vessel = vessel

    def set_out(self, job: Job, pickup: int, begins: Seconds, stint: Seconds) -> None:
        self._job, self._pickup, self._stint = job, pickup, stint
        self._has_arrived = False
        job.delay, job.delay_changes_at = ON_TRIP, begins
        if job.stage != STARTED:
            job.stage = ASSIGNED
        self._vessel.pool.assigned.send(job)
        self.timer.set(begins)

    def on_timer(self, now: Seconds) -> None:
        vessel, job = self._vessel, self._job
        pool = vessel.pool
        if not self._has_arrived and job.stage != CLOSED:
            self._has_arrived, job.worker = True, self
            (pool.started if job.stage == ASSIGNED else pool.resumed).send((job, vessel.name))
            self.timer.set(now + self._stint)
            return
        job.worker = None
        vessel.collect(now, job.task.queue.technicians, self._pickup)
        has_time = now <= vessel.last_drop
        needs_dispatch = has_time and (pool.backlog.jobs > 0 or not vessel.pickups)
        if job.stage != CLOSED and job.work_left > self._stint:
            job.work_left -= self._stint
            job.task.queue.add(job)
            pool.paused.send((job, vessel.name))
            # Its time was up, so no other team could go out now either.
            needs_dispatch = has_time and not vessel.pickups
            if job.rank and job.task.queue.size == 1:
                pool.on_ready(job)
        elif job.stage != CLOSED:  # or else the part has failed, and the job was withdrawn
            pool.ledger.log_job(now, "finish", job, vessel.name)
            pool.finished.send(job)
        if needs_dispatch:
            pool.request_dispatch()
