"""The vessels of one kind: which of them sail, when, and with whom."""

import math
from typing import Protocol

from windsim.engine.core.downtime import ON_TRIP
from windsim.engine.core.jobs import STARTED, Job, JobQueue
from windsim.engine.logistics.charterer import Charterer
from windsim.engine.logistics.crew_pool import CrewPool, RunContext
from windsim.engine.logistics.demand import Demand
from windsim.engine.logistics.hire import VesselHire
from windsim.engine.logistics.trip_queue import TripQueue
from windsim.engine.logistics.vessel import Vessel
from windsim.engine.world.case import Case
from windsim.scenario.logistics import OnDemand
from windsim.scenario.units import Seconds, seconds
from windsim.weather.calendar import WorkCalendar
from windsim.weather.windows import SailingWindows, WeatherWindows


class Towage(Protocol):
    """What a queue of tows is to the tugs that serve it."""

    @property
    def trip(self) -> Seconds:
        """From leaving port to being back."""

    def may_begin(self, leg: Job) -> bool:
        """If not, the leg leaves its queue."""

    def begin(self, leg: Job, tug: Vessel) -> None: ...


class VesselPool(CrewPool):
    """The vessels of one kind, which work in trips."""

    def __init__(self, context: RunContext, name: str, case: Case, demand: Demand) -> None:
        terms = case.scenario.crews[name]
        super().__init__(context, name, terms.count)
        transit = [case.transit(site, terms) for site in range(len(case.scenario.sites))]
        self._transit, self._transfer, self._seats = transit, seconds(terms.transfer), terms.seats
        self.vessels = [
            Vessel(self, vessel, terms, transit, VesselHire(context, name, vessel, terms, case))
            for vessel in (f"{name} {n + 1}" for n in range(terms.count))
        ]
        self.queues: list[TripQueue] = []
        self._tows: dict[JobQueue, Towage] = {}
        self._for_teams: list[list[TripQueue]] = [[] for _ in transit]
        """By site, the queues that are not of tows."""
        self._least_work = self._smallest_team = math.inf
        self._with_free_team: dict[Vessel, None] = {}
        """Vessels at a site that have idle technicians aboard, or no team left to collect."""
        self._in_port: list[Vessel] = []
        self._has_hire_changed = False
        self._work_waits_until = -math.inf
        """The last departure for the jobs that were left when it was last served."""
        self._charterer: Charterer | None = None
        if isinstance(terms.charter, OnDemand):
            fleet = (self.vessels, self.backlog, demand, case.seasons(terms.closed))
            self._charterer = Charterer(name, terms.charter, *fleet)
            self._charterer.released.connect(self._on_release)
        for vessel in self.vessels:
            vessel.team_collected.connect(self._with_free_team.setdefault)
            vessel.left_site.connect(lambda own: self._with_free_team.pop(own, None))
            vessel.returned.connect(self._on_return)
            vessel.hire.changed.connect(self._on_hire_changed)
        self._list_vessels_in_port()

    def add_queue(
        self,
        site: int,
        calendar: WorkCalendar,
        sailing: WorkCalendar | None,
        technicians: int,
        least_work: Seconds,
    ) -> TripQueue:
        """`sailing` is when a vessel can sail, if that is not only when it can work."""
        transit = self._transit[site]
        trip = 2 * (transit + self._transfer) + least_work
        windows = WeatherWindows(calendar, trip)
        if sailing:
            windows = SailingWindows(calendar, trip, sailing, transit)
        queue = self._add_queue(site, windows, technicians, least_work)
        self._for_teams[site].append(queue)
        self._least_work = min(self._least_work, least_work)
        self._smallest_team = min(self._smallest_team, technicians)
        return queue

    def add_tows(self, site: int, calendar: WorkCalendar, towage: Towage) -> TripQueue:
        queue = self._add_queue(site, WeatherWindows(calendar, towage.trip), 0, 0.0)
        self._tows[queue] = towage
        return queue

    def serve(self, now: Seconds) -> Seconds:
        """Sends vessels out and home, reviews the charters, and returns when to be called next."""
        self._work_waits_until = -math.inf
        next_time = self._sail(now) if self.backlog.jobs else math.inf
        self.lacks_technicians_until = self._work_waits_until if self._in_port else -math.inf
        if self._with_free_team:
            for vessel in [vessel for vessel in self._with_free_team if not vessel.pickups]:
                vessel.head_home()
        if self._charterer:
            next_time = min(next_time, self._charterer.review(now))
        if self._has_hire_changed:
            self._abandon_if_off_hire()
        return next_time

    def next_chance(self, now: Seconds, queue: JobQueue) -> tuple[Seconds, Seconds]:
        """The departures of the queue's next window, if a vessel is in port or at its site."""
        assert isinstance(queue, TripQueue)
        site, windows = queue.site, queue.windows
        is_at_hand = self._in_port or any(v.is_out and v.site == site for v in self.vessels)
        if not is_at_hand or not self.technicians.suffice(queue):
            return math.inf, math.inf
        if now > windows.last_departure:
            windows.move_to(now)
        return windows.opens, windows.last_departure + 1

    def accrue(self, now: Seconds) -> None:
        for vessel in self.vessels:
            vessel.accrue(now)
            vessel.hire.accrue(now)

    def on_order(self, job: Job) -> None:
        if self._charterer:
            self._charterer.on_order(job)
            self.request_dispatch()

    def on_ready(self, job: Job) -> None:
        """Asks for dispatch once the job could go. Only a queue's first need ask."""
        queue, now = job.task.queue, self.env.now
        if queue.size > 1:
            return
        assert isinstance(queue, TripQueue)
        if now > queue.windows.last_departure:
            queue.windows.move_to(now)
        opens = queue.windows.opens
        for vessel in self._with_free_team:
            opens = now if now <= vessel.last_drop else opens
        if opens <= now or self._charterer or self._tows:
            self.request_dispatch()
        elif opens < self.next_dispatch:
            self.next_dispatch = opens
            self.needs_dispatch.send(self)

    def on_close(self, job: Job) -> None:
        if self._charterer:
            self._charterer.on_close(job)
        if job.delay is not ON_TRIP:  # a team that is out reports when it is collected
            self.request_dispatch()

    def on_demand_changed(self, _: object) -> None:
        """Something has happened that may meet the charter's threshold, or put it out of reach."""
        if self._charterer and self._charterer.has_jobs:
            self.request_dispatch()

    def _on_return(self, vessel: Vessel) -> None:
        self.busy -= 1
        if vessel.hire.is_on:
            self._in_port.insert(0 if vessel.hire.is_finishing else len(self._in_port), vessel)
        else:
            self._note_hire()
        is_wanted = self.env.now <= self._work_waits_until
        if is_wanted or self._charterer or self._tows or not vessel.hire.is_on:
            self.request_dispatch()
        else:
            self.freed_technicians.send(None)

    def _on_hire_changed(self, _: None) -> None:
        self._has_hire_changed = True
        self._list_vessels_in_port()
        self.request_dispatch()

    def _on_release(self, _: Vessel) -> None:
        self._has_hire_changed = True
        self._list_vessels_in_port()

    def _list_vessels_in_port(self) -> None:
        """The last is the next to sail, so any that only finishes its work comes first."""
        in_port = (v for v in reversed(self.vessels) if v.hire.is_on and not v.is_out)
        self._in_port = sorted(in_port, key=lambda vessel: not vessel.hire.is_finishing)
        self._note_hire()

    def _note_hire(self) -> None:
        for queue in self.queues:
            queue.set_held_up(self.env.now, not self._in_port and not self.busy)

    def _add_queue(
        self, site: int, windows: WeatherWindows, technicians: int, least_work: Seconds
    ) -> TripQueue:
        self.queues.append(
            TripQueue(self.backlog, self.name, site, windows, technicians, least_work)
        )
        self._note_hire()
        return self.queues[-1]

    def _abandon_if_off_hire(self) -> None:
        self._has_hire_changed = False
        if not any(vessel.hire.is_on for vessel in self.vessels):
            for job in (job for queue in self.queues for job in queue.begun()):
                self.abandoned.send(job)

    def _sail(self, now: Seconds) -> Seconds:
        """Uses the teams that are out already, then sends vessels while there is work for them."""
        workable, next_time = self._workable(now)
        for vessel in list(self._with_free_team) if self._with_free_team else ():
            self._give_jobs(now, vessel, 0)
        while workable and self._in_port and (urgent := self._most_urgent(now, workable)):
            self._send_vessel(now, urgent)
        for queue in workable:
            if queue.size:
                windows = queue.windows
                if windows.last_departure > self._work_waits_until:
                    self._work_waits_until = windows.last_departure
                if windows.reopens < next_time:
                    next_time = windows.reopens
        return next_time

    def _workable(self, now: Seconds) -> tuple[list[TripQueue], Seconds]:
        """The queues that have jobs and an open window, and when the first other one's opens."""
        workable, next_time = [], math.inf
        for queue in self.queues:
            if queue.size:
                windows = queue.windows
                if now > windows.last_departure:
                    windows.move_to(now)
                if windows.opens <= now:
                    workable.append(queue)
                elif windows.opens < next_time:
                    next_time = windows.opens
        return workable, next_time

    def _most_urgent(self, now: Seconds, queues: list[TripQueue]) -> TripQueue | None:
        """Of those for which the next vessel in port could sail."""
        hire, free, best = self._in_port[-1].hire, self.technicians.free, None
        for queue in queues:
            if (
                queue.size
                and queue.technicians <= free
                and (best is None or queue.heap[0] < best.heap[0])
                and now + queue.windows.trip <= hire.season_ends
                and (not hire.is_finishing or queue.first.stage == STARTED)
            ):
                best = queue
        return best

    def _send_vessel(self, now: Seconds, queue: TripQueue) -> None:
        if (tow := self._tows.get(queue)) and not tow.may_begin(queue.first):
            return
        vessel = self._in_port.pop()
        self.busy += 1
        vessel.sail(now, queue.site, self._last_drop(now, queue))
        if tow:
            vessel.timer.set(now + tow.trip)
            tow.begin(queue.first, vessel)
        else:
            seats, free = self._seats or math.inf, self.technicians.free
            self._give_jobs(now, vessel, seats if seats < free else free)
            vessel.board()

    def _last_drop(self, now: Seconds, queue: JobQueue) -> Seconds:
        """After it, a trip needs no dispatch. But a charter is reviewed at every change."""
        if self._charterer or self._tows:
            return math.inf
        margin = self._transit[queue.site] + 2 * self._transfer + self._least_work
        return queue.calendar.shift_closes(now) - margin

    def _give_jobs(self, now: Seconds, vessel: Vessel, boarding: float) -> None:
        """Drops teams on jobs by priority, while the vessel has the technicians and the time.

        Besides those who are idle aboard, it can take so many `boarding`.
        """
        people, queues = vessel.idle_technicians + boarding, self._for_teams[vessel.site]
        # With no transit time, a vessel can still be at the site when its hire ends.
        while people >= self._smallest_team and vessel.hire.is_on:
            best = None
            for queue in queues:
                if (
                    queue.size
                    and queue.technicians <= people
                    and (best is None or queue.heap[0] < best.heap[0])
                ):
                    best = queue
            if best is None or (vessel.pickups and not self._seats):
                break
            if vessel.drop_team(now, best):
                people -= best.technicians
            else:
                queues = [queue for queue in queues if queue is not best]
        if vessel.pickups and vessel.idle_technicians > 0:
            self._with_free_team[vessel] = None
        elif vessel.pickups:
            self._with_free_team.pop(vessel, None)
