"""The manual's rules. Most are checked once all of an instant's events have passed.

The log does not show a crew's journeys or who is aboard a vessel. Where those could matter, a rule
allows either outcome.
"""

import math
from collections import Counter

from audit.inputs import DAY, seconds
from audit.replay import crews_of

AT_EACH_INSTANT, AT_THE_END = [], []
STANDBY = 14 * DAY


def at_each_instant(rule):
    AT_EACH_INSTANT.append(rule)
    return rule


@at_each_instant
def turbines_stand_only_while_something_stops_them(farm, rows, until):
    for kind in filter(farm.inputs.is_vessel, farm.inputs.crews):
        farm.hand_back(kind)
    wrong = farm.logged_down ^ {turbine for turbine in farm.turbines if farm.is_down(turbine)}
    assert not wrong, wrong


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
        for crew in job.crews if job.is_waiting else ():
            if _has_idle_crew(farm, job, crew):
                site, task = job.part.site, job.task_of(crew)
                trip = farm.inputs.shortest_trip(site, task)
                assert _cannot_leave(farm, site, task, trip, until), job


@at_each_instant
def no_turbine_waits_for_a_tow_that_could_be_made(farm, rows, until):
    inputs = farm.inputs
    for port in filter(inputs.port, inputs.crews):
        terms, jobs = inputs.port(port), farm.open_jobs(port)
        wanted = {_turbine(job) for job in jobs if job.ready is not None}
        legs = {key: "mooring" for key in farm.at_quay(port) if key not in wanted}
        has_room = len({*map(_turbine, jobs), *farm.at_quay(port)}) <= terms["berths"]
        for key in wanted - farm.tows.keys() if has_room else ():
            if all(job.crews in ([port], [None]) for job in _jobs_on(farm, key)):
                legs[key] = "unmooring"
        tugs = farm.fleet(terms["tug"])
        if any(tug.site for tug in tugs) or not any(
            _takes_work(farm, tug, farm.now) for tug in tugs
        ):
            continue
        for (site, _), handling in legs.items():
            sailing, towing, task = inputs.tow(site, port)
            trip = sailing + towing + seconds(terms[handling])
            assert _cannot_leave(farm, site, task, trip, until), "a tow was not made"


@at_each_instant
def work_renews_the_parts_that_it_names(farm, rows, until):
    for part in farm.renewals_due:
        is_its_own = any(row.event == "finish" for row in rows if row.component == part.account)
        job = part.job if part.job and part.job.kind != "inspection" else None
        is_begun = job and (job.started is not None or _may_be_on_way(farm, job))
        assert is_its_own or is_begun, "a part was not renewed"
    farm.renewals_due.clear()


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
            at_hand = (_may_be_at_hand(farm, job, kind) for job in near for kind in job.crews)
            assert any(at_hand), "a visit is held open"
        elif "visit_end" in events and all(row.site == site for row in rows):
            near = (job for job in jobs if job.is_waiting and _window_is_near(farm, job, False))
            is_free = (_has_idle_crew(farm, job, job.crew) for job in near)
            assert not any(is_free), "a visit was cut short"


@at_each_instant
def vessels_are_on_hire_as_their_charters_say(farm, rows, until):
    for vessel in farm.vessels.values():
        charter = farm.inputs.charter(vessel.kind)
        assert vessel.site is None or vessel.hired is not None
        if charter["model"] == "seasonal":
            assert (vessel.hired is not None) == farm.inputs.in_season(vessel.kind, farm.now)
        elif charter["model"] == "on_demand" and vessel.hired is not None and vessel.site is None:
            jobs = farm.open_jobs(vessel.kind)
            on_hire = sum(other.hired is not None for other in farm.fleet(vessel.kind))
            is_needed = any(job.is_waiting for job in jobs) and on_hire <= len(jobs)
            is_needed |= _may_tow(farm, vessel.kind)
            is_needed &= not farm.inputs.is_closed(vessel.kind, farm.now)
            assert is_needed or until <= vessel.hired + seconds(charter["length"]), "idle hire"


@at_each_instant
def a_job_waits_for_a_threshold_only_while_it_can_be_met(farm, rows, until):
    for kind in farm.inputs.crews:
        charter, jobs = farm.inputs.charter(kind), farm.open_jobs(kind)
        ready = sum(_surely_waits_for(farm, job, kind) for job in jobs)
        if charter["model"] != "on_demand" or not ready or _is_engaged(farm, kind):
            continue
        if farm.inputs.is_closed(kind, farm.now + seconds(charter["mobilisation"])):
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
            assert not farm.inputs.is_closed(kind, arrives), "a vessel came in its closed season"
            if farm.inputs.is_tug(kind):
                continue
            ends = (job.cancelled if job.ready is None else job.ready for job in jobs)
            assert any(t is not None and t <= arrives for t in ends), f"a needless call at {called}"


def _at_work(farm):
    return sum(job.task.get("technicians", 0) for job in farm.open_jobs() if job.worker)


def _turbine(job):
    return job.part.site, job.part.turbine


def _jobs_on(farm, turbine):
    return [job for job in farm.open_jobs() if _turbine(job) == turbine]


def _cannot_leave(farm, site, task, trip, until):
    """Whether the weather, the shift or the season's end keeps a free crew from setting out."""
    inputs = farm.inputs
    starts = inputs.next_window(site, task, farm.now, trip)
    if inputs.charter(task["crew"]).get("fixed"):
        return starts >= until or not any(
            _takes_work(farm, v, starts) for v in farm.fleet(task["crew"])
        )
    is_seasonal = inputs.charter(task["crew"])["model"] == "seasonal"
    return starts >= until or (is_seasonal and not inputs.in_season(task["crew"], starts + trip))


def _may_tow(farm, kind):
    ports = [
        name for name in farm.inputs.crews if (farm.inputs.port(name) or {}).get("tug") == kind
    ]
    return any(farm.open_jobs(port) or farm.at_quay(port) for port in ports)


def _is_within_reach(farm, job, crew):
    """Whether the turbine is surely where this crew works, and no tug has a claim on it."""
    if farm.inputs.port(crew):
        return _turbine(job) in farm.at_quay(crew)
    for_port = (farm.inputs.port(other.crew) for other in _jobs_on(farm, _turbine(job)))
    is_tug_out = any(v.site and farm.inputs.is_tug(v.kind) for v in farm.vessels.values())
    return not crew or not (_turbine(job) in farm.tows or any(for_port) or is_tug_out)


def _surely_waits_for(farm, job, kind):
    is_first = job.is_waiting and job.crews[0] == kind
    return is_first and _is_within_reach(farm, job, kind) and not _may_be_on_way(farm, job)


def _takes_work(farm, vessel, time):
    charter = farm.inputs.charter(vessel.kind)
    if vessel.hired is None or vessel.site:
        return False
    return not charter.get("fixed") or time < vessel.hired + seconds(charter["length"])


def _is_engaged(farm, kind):
    return any(v.hired is not None or v.called is not None for v in farm.fleet(kind))


def _has_threshold(farm, kind):
    return bool(farm.inputs.charter(kind).keys() & {"after_jobs", "after_downtime"})


def _window_is_near(farm, job, if_unsure):
    """The engine takes fair weather at the run's end to last, so a window there is unsure."""
    crews = job.crews if if_unsure else [job.crew]
    if if_unsure and any("sailing" in farm.inputs.crews.get(crew, ()) for crew in crews):
        return True
    window = min(farm.inputs.next_window(job.part.site, job.task_of(c), farm.now) for c in crews)
    if window == math.inf and farm.now + STANDBY + DAY > farm.inputs.end:
        return if_unsure
    return window <= farm.now + STANDBY


def _has_idle_crew(farm, job, kind):
    """Whether a crew of this kind and its technicians are surely free for the job."""
    if not _is_within_reach(farm, job, kind) or _may_be_on_way(farm, job):
        return False
    inputs, needs = farm.inputs, job.task.get("technicians", 0)
    is_any_at_sea = any(vessel.site for vessel in farm.vessels.values())
    if needs and inputs.technicians < math.inf:
        is_free = not is_any_at_sea and needs <= inputs.technicians - _at_work(farm)
        if not is_free:
            return False
    if inputs.is_vessel(kind):
        return any(_takes_work(farm, vessel, farm.now) for vessel in farm.fleet(kind))
    crew = inputs.crews.get(kind, {"count": math.inf})
    if crew.get("travel") and len(inputs.sites) > 1:
        return _has_had_time_to_travel(farm, job, kind, seconds(crew["travel"]))
    return sum(other.worker is not None for other in farm.open_jobs(kind)) < crew["count"]


def _has_had_time_to_travel(farm, job, kind, travel):
    """Whether the crews have had no other site to think of for two journeys' time."""
    since = farm.now - 2 * travel
    if any(other.worker or other.part.site != job.part.site for other in farm.open_jobs(kind)):
        return False
    ends = [time for name, (_, time) in farm.last_worked.items() if name.startswith(kind)]
    for other in (other for other in farm.jobs if kind in crews_of(other.task)):
        ends += [other.cancelled or 0, other.started or 0]
    return max([job.ready, *ends]) < since


def _may_be_on_way(farm, job):
    """A vessel that is at the site can put a team across with too little time for a new trip."""
    return any(v.site == job.part.site and v.kind in job.crews for v in farm.vessels.values())


def _may_be_at_hand(farm, job, kind):
    site = job.part.site
    if farm.inputs.is_vessel(kind):
        return any(v.hired is not None and v.site in (None, site) for v in farm.fleet(kind))
    elsewhere = sum(bool(j.worker) and j.part.site != site for j in farm.open_jobs(kind))
    return kind is None or elsewhere < farm.inputs.crews[kind]["count"]


def _could_bring_a_job(farm, part, kind):
    if part.job and part.job.crew == kind:
        return False
    if part.is_service:
        return crews_of(part.spec)[0] == kind
    repairs = part.spec["corrective"]
    repairs = [repairs] if "cost" in repairs else repairs.values()
    if all(crews_of(task)[0] != kind for task in repairs) or (part.failed and not part.job):
        return False
    return part.by_calendar or not _is_stranded(farm, (part.site, part.turbine))


def _is_stranded(farm, turbine):
    """Whether it stands for a job whose vessel has not been called."""
    jobs = [part.job for parts in farm.turbines[turbine] for part in parts if not part.output]
    waiting = (job for job in jobs if job and _surely_waits_for(farm, job, job.crew))
    uncalled = (j for j in waiting if len(j.crews) == 1 and not _is_engaged(farm, j.crew))
    return any(_has_threshold(farm, job.crew) for job in uncalled)
