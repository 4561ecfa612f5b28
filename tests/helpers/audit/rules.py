"""The manual's rules. Most are checked once all of an instant's events have passed.

The log does not show a crew's journeys or who is aboard a vessel. Where those could matter, a rule
allows either outcome.
"""

import math
from collections import Counter

from audit.inputs import DAY, seconds

AT_EACH_INSTANT, AT_THE_END = [], []
STANDBY = 14 * DAY


def at_each_instant(rule):
    AT_EACH_INSTANT.append(rule)
    return rule


@at_each_instant
def turbines_stand_only_while_something_stops_them(farm, rows, until):
    for job in farm.open_jobs():
        if job.started is not None and farm.inputs.is_vessel(job.crew):
            job.is_handed_back |= all(vessel.hired is None for vessel in farm.fleet(job.crew))
    assert farm.logged_down == {turbine for turbine in farm.turbines if farm.is_down(turbine)}


@at_each_instant
def no_crew_or_technician_is_in_two_places(farm, rows, until):
    jobs = [job for job in farm.open_jobs() if job.worker]
    assert _at_work(farm) <= farm.inputs.technicians
    for worker, teams in Counter(job.worker for job in jobs).items():
        kind, _, number = worker.rpartition(" ")
        crew = farm.inputs.crews[kind]
        aboard = sum(job.task.get("technicians", 0) for job in jobs if job.worker == worker)
        assert aboard <= crew["seats"] if crew.get("seats") else teams == 1
        assert int(number) <= crew["count"]


@at_each_instant
def no_job_waits_while_it_could_be_done(farm, rows, until):
    for job in farm.open_jobs():
        assert job.ready is not None or job.latest >= until, "a repair lost what was on its way"
        if job.is_waiting and _has_idle_crew(farm, job):
            starts = farm.inputs.next_window(job.part.site, job.task, farm.now)
            back = starts + farm.inputs.shortest_trip(job.part.site, job.task)
            is_seasonal = farm.inputs.charter(job.crew)["model"] == "seasonal"
            assert starts >= until or (is_seasonal and not _in_season(farm, job.crew, back)), job


@at_each_instant
def a_visit_lasts_while_a_crew_works_or_stands_by(farm, rows, until):
    for site in farm.inputs.sites:
        jobs = [j for j in farm.open_jobs() if j.part.site == site and j.task.get("visit", True)]
        events = {row.event for row in rows if row.site == site}
        assert "visit" not in events or events & {"start", "resume"}, "a visit with no work"
        if any(job.worker is not None for job in jobs):
            assert site in farm.visits
        elif site in farm.visits:
            waiting = (job for job in jobs if job.is_waiting)
            near = (j for j in waiting if _window_is_near(farm, j, True) or _may_be_on_way(farm, j))
            assert any(_may_be_at_hand(farm, job) for job in near), "a visit is held open"
        elif "visit_end" in events and all(row.site == site for row in rows):
            near = (job for job in jobs if job.is_waiting and _window_is_near(farm, job, False))
            assert not any(_has_idle_crew(farm, job) for job in near), "a visit was cut short"


@at_each_instant
def vessels_are_on_hire_as_their_charters_say(farm, rows, until):
    for vessel in farm.vessels.values():
        charter = farm.inputs.charter(vessel.kind)
        assert vessel.site is None or vessel.hired is not None
        if charter["model"] == "seasonal":
            assert (vessel.hired is not None) == _in_season(farm, vessel.kind, farm.now)
        elif charter["model"] == "on_demand" and vessel.hired is not None and vessel.site is None:
            jobs = farm.open_jobs(vessel.kind)
            on_hire = sum(other.hired is not None for other in farm.fleet(vessel.kind))
            is_needed = any(job.is_waiting for job in jobs) and on_hire <= len(jobs)
            assert is_needed or until <= vessel.hired + seconds(charter["length"]), "idle hire"


@at_each_instant
def a_job_waits_for_a_threshold_only_while_it_can_be_met(farm, rows, until):
    for kind in farm.inputs.crews:
        charter, jobs = farm.inputs.charter(kind), farm.open_jobs(kind)
        ready = sum(job.is_waiting for job in jobs)
        if charter["model"] != "on_demand" or not ready or _is_engaged(farm, kind):
            continue
        assert _has_threshold(farm, kind) and ready < charter.get("after_jobs", math.inf)
        down = sum(map(farm.is_down, farm.turbines)) / len(farm.turbines)
        assert down < charter.get("after_downtime", math.inf), "the downtime was overlooked"
        further = (_could_bring_a_job(farm, part, kind) for part in farm.parts.values())
        assert ready < len(jobs) or any(further), "a job waits for ever"


@at_each_instant
def stock_is_kept_for_jobs_and_not_hoarded(farm, rows, until):
    for name, shelf in farm.shelf.items():
        terms = farm.inputs.scenario["spares"][name]
        jobs = [j for j in farm.open_jobs() if j.task.get("spare") == name and j.started is None]
        assert sum(job.ready is not None for job in jobs) <= shelf <= terms["stock"] + len(jobs)


@AT_THE_END.append
def each_vessel_on_demand_was_called_for_a_job_that_would_be_ready(farm):
    for called, kind, jobs in farm.calls:
        charter = farm.inputs.charter(kind)
        arrives = called + seconds(charter.get("mobilisation"))
        if charter["model"] == "on_demand" and arrives < farm.inputs.end:
            ends = (job.cancelled if job.ready is None else job.ready for job in jobs)
            assert any(t is not None and t <= arrives for t in ends), f"a needless call at {called}"


def _at_work(farm):
    return sum(job.task.get("technicians", 0) for job in farm.open_jobs() if job.worker)


def _in_season(farm, kind, time):
    return farm.inputs.month(time) in farm.inputs.charter(kind)["months"]


def _is_engaged(farm, kind):
    return any(v.hired is not None or v.called is not None for v in farm.fleet(kind))


def _has_threshold(farm, kind):
    return bool(farm.inputs.charter(kind).keys() & {"after_jobs", "after_downtime"})


def _window_is_near(farm, job, if_unsure):
    """The engine takes fair weather at the run's end to last, so a window there is unsure."""
    window = farm.inputs.next_window(job.part.site, job.task, farm.now)
    if window == math.inf and farm.now + STANDBY + DAY > farm.inputs.end:
        return if_unsure
    return window <= farm.now + STANDBY


def _has_idle_crew(farm, job):
    """Whether a crew and its technicians are surely free for the job."""
    inputs, needs = farm.inputs, job.task.get("technicians", 0)
    is_any_at_sea = any(vessel.site for vessel in farm.vessels.values())
    if needs and inputs.technicians < math.inf:
        is_free = not is_any_at_sea and needs <= inputs.technicians - _at_work(farm)
        if not is_free:
            return False
    if inputs.is_vessel(job.crew):
        fleet = farm.fleet(job.crew)
        is_in_port = any(vessel.hired is not None and vessel.site is None for vessel in fleet)
        return is_in_port and all(vessel.site != job.part.site for vessel in fleet)
    crew = inputs.crews.get(job.crew, {"count": math.inf})
    if crew.get("travel") and len(inputs.sites) > 1:
        return _has_had_time_to_travel(farm, job, seconds(crew["travel"]))
    return sum(other.worker is not None for other in farm.open_jobs(job.crew)) < crew["count"]


def _has_had_time_to_travel(farm, job, travel):
    """Whether the crews have had no other site to think of for two journeys' time."""
    since = farm.now - 2 * travel
    if any(other.worker or other.part.site != job.part.site for other in farm.open_jobs(job.crew)):
        return False
    ends = [time for name, (_, time) in farm.last_worked.items() if name.startswith(job.crew)]
    ends += [other.cancelled or 0 for other in farm.jobs if other.crew == job.crew]
    return max([job.ready, *ends]) < since


def _may_be_on_way(farm, job):
    """A vessel that is at the site can put a team across with too little time for a new trip."""
    return any(vessel.site == job.part.site for vessel in farm.fleet(job.crew))


def _may_be_at_hand(farm, job):
    site = job.part.site
    if farm.inputs.is_vessel(job.crew):
        return any(v.hired is not None and v.site in (None, site) for v in farm.fleet(job.crew))
    elsewhere = sum(bool(j.worker) and j.part.site != site for j in farm.open_jobs(job.crew))
    return job.crew is None or elsewhere < farm.inputs.crews[job.crew]["count"]


def _could_bring_a_job(farm, part, kind):
    if part.job and part.job.crew == kind:
        return False
    if part.is_service:
        return part.spec.get("crew") == kind
    repairs = part.spec["corrective"]
    repairs = [repairs] if "cost" in repairs else repairs.values()
    if all(task.get("crew") != kind for task in repairs) or (part.failed and not part.job):
        return False
    return part.by_calendar or not _is_stranded(farm, (part.site, part.turbine))


def _is_stranded(farm, turbine):
    """Whether it stands for a job whose vessel has not been called."""
    jobs = [part.job for parts in farm.turbines[turbine] for part in parts if not part.output]
    uncalled = (j for j in jobs if j and j.is_waiting and not _is_engaged(farm, j.crew))
    return any(_has_threshold(farm, job.crew) for job in uncalled)
