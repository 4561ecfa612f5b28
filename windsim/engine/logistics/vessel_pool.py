"""The vessels of one kind: which of them sail, when, and with whom."""

import math
from functools import cached_property
from typing import Protocol

from windsim.engine.core.downtime import CHARTER, CREW, SHIFT, TripDelay
from windsim.engine.core.jobs import STARTED, Job, JobQueue
from windsim.engine.logistics.charterer import Charterer
from windsim.engine.logistics.crew_pool import CrewPool, RunContext
from windsim.engine.logistics.demand import Demand
from windsim.engine.logistics.hire import VesselHire
from windsim.engine.logistics.vessel import Vessel
from windsim.engine.logistics.windows import SailingWindow, WeatherWindow
from windsim.engine.world.case import Case
from windsim.scenario.logistics import OnDemand
from windsim.scenario.units import Seconds, seconds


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
        self.tows: dict[JobQueue, Towage] = {}
        self._with_free_team: dict[Vessel, None] = {}
        """Vessels at a site that have idle technicians aboard, or no team left to collect."""
        self._in_port: list[Vessel] = []
        self._windows: dict[JobQueue, WeatherWindow] = {}
        self._has_hire_changed = False
        self._has_work_waiting = False
        """Whether a queue was left with jobs and an open window when it was last served."""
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

    def serve(self, now: Seconds) -> Seconds:
        """Sends vessels out and home, reviews the charters, and returns when to be called next."""
        self.lacks_technicians = self._has_work_waiting = False
        next_time = self._sail(now) if self.backlog.jobs else math.inf
        if self._with_free_team:
            for vessel in [vessel for vessel in self._with_free_team if not vessel.pickups]:
                vessel.head_home()
        if self._charterer:
            next_time = min(next_time, self._charterer.review(now))
        # After the review, since the jobs that a released vessel leaves wait for a charter.
        for queue in self.queues if self.backlog.jobs else ():
            if queue.size and (changes := self._set_delay_cause(now, queue)) < next_time:
                next_time = changes
        if self._has_hire_changed:
            self._abandon_if_off_hire()
        return next_time

    def could_start(self, now: Seconds, queue: JobQueue) -> Seconds:
        """The queue's next weather window, if a vessel is in port or at its site. Else infinite."""
        site = queue.site
        is_at_hand = self._in_port or any(v.is_out and v.site == site for v in self.vessels)
        if not is_at_hand or not self.technicians.suffice(queue):
            return math.inf
        return self._window(now, queue).opens

    def accrue(self, now: Seconds) -> None:
        for vessel in self.vessels:
            vessel.accrue(now)
            vessel.hire.accrue(now)

    def on_order(self, job: Job) -> None:
        if self._charterer:
            self._charterer.on_order(job)
            self.request_dispatch()

    def on_ready(self, job: Job) -> None:
        """Asks for dispatch only for a queue's first job, since a later one must wait anyway."""
        if job.task.queue.size == 1:
            self.request_dispatch()

    def on_close(self, job: Job) -> None:
        if self._charterer:
            self._charterer.on_close(job)
        if not isinstance(job.delay, TripDelay):  # a team that is out reports when it is collected
            self.request_dispatch()

    def on_demand_changed(self, _: object) -> None:
        """Something has happened that may meet the charter's threshold, or put it out of reach."""
        if self._charterer and self._charterer.has_jobs:
            self.request_dispatch()

    def _on_return(self, vessel: Vessel) -> None:
        self.busy -= 1
        if vessel.hire.is_on:
            self._in_port.insert(0 if vessel.hire.is_finishing else len(self._in_port), vessel)
        if self._has_work_waiting or self._charterer or self.tows or not vessel.hire.is_on:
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

    def _abandon_if_off_hire(self) -> None:
        self._has_hire_changed = False
        if not any(vessel.hire.is_on for vessel in self.vessels):
            for job in (job for queue in self.queues for job in queue.begun()):
                self.abandoned.send(job)

    def _sail(self, now: Seconds) -> Seconds:
        """Uses the teams that are out already, then sends vessels while there is work for them."""
        next_time, workable = math.inf, []
        for queue in self.queues:
            if queue.size:
                window = self._windows.get(queue)
                if window is None or now > window.last_departure:
                    window = self._window(now, queue)
                if window.opens <= now:
                    workable.append(queue)
                elif window.opens < next_time:
                    next_time = window.opens
        for vessel in list(self._with_free_team) if self._with_free_team else ():
            self._give_jobs(now, vessel, is_in_port=False)
        while (
            workable
            and self._in_port
            and (workable := [queue for queue in workable if self._can_sail(now, queue)])
        ):
            self._send_vessel(now, min(workable, key=JobQueue.first))
        return next_time

    def _send_vessel(self, now: Seconds, queue: JobQueue) -> None:
        if (tow := self.tows.get(queue)) and not tow.may_begin(queue.first()[1]):
            return
        vessel = self._in_port.pop()
        self.busy += 1
        vessel.sail(now, queue.site, self._last_drop(now, queue))
        if tow:
            vessel.set_timer(now + tow.trip)
            tow.begin(queue.first()[1], vessel)
        else:
            self._give_jobs(now, vessel, is_in_port=True)

    def _last_drop(self, now: Seconds, queue: JobQueue) -> Seconds:
        """After it, a trip needs no dispatch. But a charter is reviewed at every change."""
        if self._charterer or self.tows:
            return math.inf
        margin = self._transit[queue.site] + 2 * self._transfer + self._least_work
        return queue.calendar.shift.closes(now) - margin

    @cached_property
    def _least_work(self) -> Seconds:
        return min(queue.least_work for queue in self.queues)

    @cached_property
    def _smallest_team(self) -> int:
        return min(queue.technicians for queue in self.queues)

    def _new_window(self, queue: JobQueue) -> WeatherWindow:
        if tow := self.tows.get(queue):
            return WeatherWindow(queue.calendar, tow.trip)
        transit = self._transit[queue.site]
        trip = 2 * (transit + self._transfer) + queue.least_work
        if queue.sailing:
            return SailingWindow(queue.calendar, trip, queue.sailing, transit)
        return WeatherWindow(queue.calendar, trip)

    def _window(self, now: Seconds, queue: JobQueue) -> WeatherWindow:
        if (window := self._windows.get(queue)) is None:
            window = self._windows[queue] = self._new_window(queue)
        if now > window.last_departure:
            window.find_next(now)
        return window

    def _can_sail(self, now: Seconds, queue: JobQueue) -> bool:
        hire = self._in_port[-1].hire
        if not queue.size or (hire.is_finishing and queue.first()[1].stage != STARTED):
            return False
        in_season = now + self._windows[queue].trip <= hire.season_ends
        return queue.technicians <= self.technicians.free and in_season

    def _give_jobs(self, now: Seconds, vessel: Vessel, *, is_in_port: bool) -> None:
        """Drops teams on jobs by priority, while the vessel has the technicians and the time."""
        site, seats = vessel.site, self._seats or math.inf
        queues = [q for q in self.queues if q.size and q.site == site and q not in self.tows]
        # With no transit time, a vessel can still be at the site when its hire ends.
        while queues and vessel.hire.is_on and (self._seats or not vessel.pickups):
            people: float = vessel.idle_technicians
            if is_in_port:
                room, free = seats - vessel.aboard, self.technicians.free
                people += room if room < free else free
            if people < self._smallest_team:
                break
            queue = min(queues, key=JobQueue.first) if len(queues) > 1 else queues[0]
            took = queue.technicians <= people and vessel.drop_team(
                now, queue, self._windows[queue]
            )
            if not took or not queue.size:
                queues.remove(queue)
        if vessel.pickups and vessel.idle_technicians:
            self._with_free_team[vessel] = None
        elif vessel.pickups:
            self._with_free_team.pop(vessel, None)

    def _set_delay_cause(self, now: Seconds, queue: JobQueue) -> Seconds:
        """Notes why a queue waits, and returns when that could change with no other event."""
        window = self._windows[queue]
        if not self._in_port and not self.busy:
            queue.set_delay_cause(now, CHARTER)
        elif window.opens <= now:
            self._has_work_waiting = True
            self.lacks_technicians |= bool(self._in_port)
            # After the last departure, not even a free vessel could go.
            too_late = window.last_departure + 1
            queue.set_delay_cause(now, CREW, until=too_late)
            return too_late
        elif (closes := window.too_late_until(now)) > now:
            queue.set_delay_cause(now, SHIFT, closes)
        else:
            queue.set_delay_cause(now, None)
        return math.inf
