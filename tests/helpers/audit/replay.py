"""The farm's state, followed row by row through the event log."""

import math
from collections import namedtuple
from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from audit.inputs import DAY, YEAR, seconds

Row = namedtuple("Row", "time event site turbine component task detail crew cost")


def crews_of(task):
    return task["crew"] if isinstance(task.get("crew"), list) else [task.get("crew")]


@dataclass(eq=False)
class Job:
    part: "Part"
    kind: str
    task: dict
    ordered: float
    earliest: float
    latest: float = math.inf
    """The bounds on when it can be ready."""
    ready: float | None = None
    started: float | None = None
    cancelled: float | None = None
    worker: str | None = None
    """The crew or vessel that is on the turbine for it."""
    working_since: float | None = None
    worked: float = 0.0
    is_handed_back: bool = False

    crew: str | None = None
    """The kind that last worked on it, or else the first that may."""

    def __post_init__(self):
        self.crew = self.crews[0]

    @property
    def crews(self):
        """The kinds that may work on it now."""
        if self.started is not None and not self.is_handed_back:
            return [self.crew]
        return crews_of(self.task)

    def task_of(self, crew):
        return self.task | {"crew": crew}

    @property
    def is_waiting(self):
        return self.ready is not None and self.worker is None

    @property
    def stops_turbine(self):
        how = self.task.get("stops_turbine", True)
        if self.task.get("stop_on_order"):
            return True
        if how == "while_working":
            return self.working_since is not None
        return how and self.started is not None and not self.is_handed_back


@dataclass(eq=False)
class Part:
    """A component, a service or a grid asset. The last has no `turbine`."""

    site: str
    turbine: int | None
    spec: dict
    account: str
    """Its row among the components."""
    age: float = 0.0
    failed: bool = False
    job: Job | None = None
    is_firm: bool = True
    has_warned: bool | None = None
    """Whether its true alarm has come. None if that could have been before the run."""
    replaced: Job | None = None
    failed_at: float = 0.0

    @property
    def is_service(self):
        return "wear" not in self.spec

    @property
    def by_calendar(self):
        return self.turbine is None or self.spec["wear"].get("clock") == "calendar"

    @property
    def output(self):
        """The share of its turbine's output that it allows."""
        if self.job and self.job.stops_turbine:
            return 0.0
        return self.spec.get("output_when_failed", 0) if self.failed else 1.0

    def task(self, kind, detail):
        task = self.spec if self.is_service else self.spec[kind.replace("inspection", "monitor")]
        return task[detail] if detail else task.get("check", task)


@dataclass(eq=False)
class Vessel:
    kind: str
    hired: float | None = None
    called: float | None = None
    site: str | None = None
    sailed: float = 0.0
    trip: dict | None = None
    """The task that stands for its tow, on a trip with a turbine."""


@dataclass(eq=False)
class Tow:
    """A turbine that is off its moorings, and its last event."""

    port: str
    event: str
    since: float


class Replay:
    def __init__(self, inputs, has_monitors):
        self.inputs, self.has_monitors, self.now = inputs, has_monitors, 0.0
        self.parts, self.turbines, self.jobs, self.calls = {}, {}, [], []
        self.logged_down, self.visits, self.last_worked = set(), set(), {}
        self.tows, self.renewals_due = {}, set()
        self.shelf = {n: spare["stock"] for n, spare in inputs.scenario.get("spares", {}).items()}
        self.vessels = {
            f"{kind} {n + 1}": Vessel(kind, 0.0 if self._is_owned(kind) else None)
            for kind, crew in inputs.crews.items()
            for n in range(crew["count"] * inputs.is_vessel(kind))
        }
        for site in inputs.sites:
            self._build(site)
        if state := inputs.scenario.get("state"):
            for row in pd.read_csv(state, dtype=str, keep_default_na=False).to_dict("records"):
                self._take_over(row)

    def instants(self, events):
        """Each instant's rows, and the time of the next. Seasons' and years' ends count too."""
        inputs = self.inputs
        time = (events["time"] - inputs.origin).dt.total_seconds()
        turbine = events["turbine"].astype(object).where(events["turbine"].notna(), None)
        rows = events.assign(time=time, turbine=turbine)[list(Row._fields)].to_numpy().tolist()
        assert time.is_monotonic_increasing and time.between(0, inputs.end, "left").all()
        by_time = {t: list(own) for t, own in groupby(map(Row._make, rows), lambda row: row.time)}
        is_dated = "dates" in str(inputs.crews) or "closed" in str(inputs.crews)
        step = {"periods": 500, "freq": "D"} if is_dated else {"periods": 30, "freq": "MS"}
        months = pd.date_range(inputs.origin.date(), **step) - inputs.origin
        years = inputs.warm_up, inputs.warm_up + YEAR
        marks = [t for t in (0.0, *years, *months.total_seconds()) if 0 <= t < inputs.end]
        times = sorted({*by_time, *marks})
        for self.now, until in zip(times, [*times[1:], inputs.end], strict=True):
            yield by_time.get(self.now, []), until

    def follow(self, row):
        part = self.parts.get((row.site, row.turbine, row.component))
        getattr(self, f"_on_{row.event}")(row, part or self.vessels.get(row.crew))

    def output(self, turbine):
        own, grid = self.turbines[turbine]
        return math.prod(part.output for part in (*own, *grid)) * (turbine not in self.tows)

    def is_down(self, turbine):
        return not self.output(turbine)

    def open_jobs(self, crew=...):
        jobs = (part.job for part in self.parts.values() if part.job)
        return [job for job in jobs if crew is ... or crew in job.crews]

    def hand_back(self, kind):
        """With no vessel left on hire, work that has begun no longer holds its turbine."""
        for job in self.open_jobs(kind):
            if job.started is not None and job.crew == kind:
                job.is_handed_back |= all(vessel.hired is None for vessel in self.fleet(kind))

    def at_quay(self, port):
        return [key for key, tow in self.tows.items() if (tow.port, tow.event) == (port, "berth")]

    def fleet(self, kind):
        return [vessel for vessel in self.vessels.values() if vessel.kind == kind]

    def wear(self, until):
        """A part wears while its turbine runs, or by the calendar until it is being replaced."""
        down = {turbine for turbine in self.turbines if self.is_down(turbine)}
        for part in self.parts.values():
            if part.is_service or part.failed:
                continue
            job = part.job
            is_out = (
                job and job.kind == "preventive" and job.started is not None and not part.output
            )
            if (part.site, part.turbine) not in down or (part.by_calendar and not is_out):
                part.age += until - self.now
            assert part.age <= _fixed_life(part, math.inf) * (1 + 1e-4), "a part outlived its life"

    def _take_over(self, row):
        if row.get("spare"):
            self.shelf[row["spare"]] = int(float(row["in_stock"]))
        elif kind := row.get("vessel"):
            arrives = (pd.Timestamp(row["hired_from"]) - self.inputs.origin).total_seconds()
            mobilisation = seconds(self.inputs.charter(kind)["mobilisation"])
            self.vessels[f"{kind} 1"].called = arrives - mobilisation
        else:
            part = self.parts[row["site"], int(row["turbine"]), row["component"]]
            part.age, part.failed = int(row["age_days"]) * DAY, bool(row["failed"])

    def _is_owned(self, kind):
        return self.inputs.charter(kind)["model"] in (None, "all_year")

    def _build(self, site):
        spec, turbine = self.inputs.sites[site], self.inputs.turbine(site)
        numbers = range(1, spec["count"] + 1)

        def age(name, number):
            ages = spec.get("age")
            ages = ages.get(name) if isinstance(ages, dict) else ages
            return seconds(ages[number - 1] if isinstance(ages, list) else ages)

        for n in numbers:
            self.turbines[site, n] = [], []
            for name, keys in (turbine["components"] | turbine.get("services", {})).items():
                self.parts[site, n, name] = Part(site, n, keys, name, age(name, n))
                self.turbines[site, n][0].append(self.parts[site, n, name])
        for name, key, keys, behind in self.inputs.grid(site):
            parts = {name: Part(site, None, keys, key, max(age(key, n) for n in behind))}
            for label, service in keys.get("services", {}).items():
                parts[f"{name}: {label}"] = Part(site, None, service, key)
            self.parts |= {(site, None, label): part for label, part in parts.items()}
            for n in behind:
                self.turbines[site, n][1].extend(parts.values())

    def _on_failure(self, row, part):
        assert not part.failed
        assert part.age >= _fixed_life(part, 0) * (1 - 1e-4), "a part failed before its time"
        monitor = part.spec.get("monitor", {})
        if monitor.get("detects") == 1 and not monitor["warning_spread"] and self.has_monitors:
            assert part.has_warned is not False, "a monitor that never misses gave no alarm"
        part.failed, part.failed_at = True, row.time

    def _on_alarm(self, row, part):
        monitor, life = part.spec["monitor"], _fixed_life(part, 0)
        assert monitor["model"] == "alarm" and self.has_monitors and not part.failed
        if row.detail == "false_alarm":
            assert monitor["false_alarms"]
            return
        if part.has_warned is False:
            assert monitor["detects"]
            if not monitor["warning_spread"] and life > (warning := seconds(monitor["warning"])):
                assert abs(life - warning - part.age) < life * 1e-4, "a warning of the wrong length"
        assert not part.has_warned, "one failure had two alarms"
        part.has_warned = True

    def _on_order(self, row, part):
        assert part.job is None and part.failed == (row.task == "corrective")
        task, old = part.task(row.task, row.detail), part.replaced
        job = part.job = Job(part, row.task, task, row.time, row.time + seconds(task["lead_time"]))
        self.jobs.append(job)
        if old and old.cancelled == row.time and part.is_firm:
            excess = max(seconds(task["lead_time"]) - seconds(old.task["lead_time"]), 0)
            job.earliest = min(max(old.earliest, row.time) + excess, job.earliest)
            has_spare = old.started is None and old.task.get("spare") == task.get("spare")
            if old.ready is not None and (has_spare or not task.get("spare")):
                job.latest = job.earliest
        part.replaced = None

    def _on_ready(self, row, part):
        job = part.job
        assert job.ready is None and job.earliest <= row.time <= job.latest
        job.ready = row.time

    def _on_cancel(self, row, part):
        job, is_by_failure = part.job, part.failed and row.task != "corrective"
        is_renewed = job.kind == "inspection" and part in self.renewals_due
        assert is_by_failure or is_renewed or job.started is None
        if job.kind == "preventive" and part not in self.renewals_due:
            part.replaced = job if is_by_failure else None
            part.is_firm &= is_by_failure
        self._leave(job)
        job.cancelled, part.job = row.time, None

    def _on_start(self, row, part):
        job = part.job
        is_instant = job.kind == "inspection" and not job.crew and job.earliest == row.time
        assert job.started is None and (job.ready is not None or is_instant)
        assert row.cost == self.inputs.inflated(job.task["cost"], row.time)
        part.is_firm |= job.kind == "preventive"
        if spare := job.task.get("spare"):
            self.shelf[spare] -= 1
            assert self.shelf[spare] >= 0
        self._on_resume(row, part)
        job.started = row.time

    def _on_resume(self, row, part):
        job = part.job
        kind, tow = row.crew.rpartition(" ")[0] or None, self.tows.get((part.site, part.turbine))
        assert job.working_since is None and kind in job.crews
        job.crew = kind
        if self.inputs.port(kind):
            assert (tow.port, tow.event) == (kind, "berth"), "quay work with no turbine there"
        else:
            assert not (kind and tow), "work at the site on a turbine that has left it"
        assert part.site in self.visits or not job.task.get("visit", True), "work without a visit"
        job.worker, job.working_since, job.is_handed_back = row.crew, row.time, False
        if vessel := self.vessels.get(row.crew):
            assert vessel.site == part.site
            if (charter := self.inputs.charter(kind)).get("fixed") and job.started is None:
                # A team that was given the job in time may reach it a few hours later.
                ends = vessel.hired + seconds(charter["length"])
                assert vessel.sailed < ends > row.time - DAY / 4, "new work after a fixed charter"
            assert row.time >= vessel.sailed + self.inputs.transit(part.site, job.crew)
        elif travel := self.inputs.crews.get(job.crew, {}).get("travel"):
            site, left = self.last_worked.get(row.crew, (part.site, 0))
            assert site == part.site or row.time >= left + seconds(travel), "a crew flew"

    def _on_pause(self, row, part):
        job, worker = part.job, part.job.worker
        self._leave(job)
        job.worker = None if worker in self.vessels else worker

    def _on_finish(self, row, part):
        job = part.job
        self._leave(job)
        assert job.worked == seconds(job.task["work"]), "a job did not get exactly its work"
        if job.kind != "inspection":
            part.age, part.failed, part.has_warned = 0.0, False, False
        part.job = None
        for name in job.task.get("renews", ()):
            self.renewals_due.add(self.parts[part.site, part.turbine, name])

    def _on_renew(self, row, part):
        assert part.job is None
        self.renewals_due.remove(part)
        part.age, part.failed, part.has_warned = 0.0, False, False

    def _on_unmoor(self, row, _):
        turbine, tug = (row.site, row.turbine), self.vessels[row.crew]
        sailing, _, trip = self.inputs.tow(row.site, row.detail)
        assert turbine not in self.tows and tug.kind == trip["crew"]
        assert tug.sailed + sailing == row.time and tug.site in (row.site, None)
        tug.trip = tug.site and trip  # after a trip of no length, it is back already
        assert not any(p.job and p.job.worker for p in self.turbines[turbine][0]), "a team adrift"
        self.tows[turbine] = Tow(row.detail, "unmoor", row.time)

    def _on_berth(self, row, _):
        self._towed(row, "unmoor", "unmooring")
        port = self.inputs.port(row.detail)
        assert row.cost == self.inputs.inflated(port["call_fee"], row.time)
        assert len(self.at_quay(row.detail)) <= port["berths"]

    def _on_unberth(self, row, _):
        turbine, tug = (row.site, row.turbine), self.vessels[row.crew]
        assert self.tows[turbine].event == "berth" and tug.sailed == row.time
        assert not any(p.job and p.job.worker for p in self.turbines[turbine][0]), "a crew adrift"
        self.tows[turbine] = Tow(row.detail, "unberth", row.time)
        tug.trip = self.inputs.tow(row.site, row.detail)[2]

    def _on_moor(self, row, _):
        self._towed(row, "unberth", "mooring")
        del self.tows[row.site, row.turbine]

    def _towed(self, row, after, handling):
        tow, port = self.tows[row.site, row.turbine], self.inputs.port(row.detail)
        takes = self.inputs.tow(row.site, row.detail)[1] + seconds(port[handling])
        assert (tow.port, tow.event, tow.since + takes) == (row.detail, after, row.time)
        tow.event, tow.since = row.event, row.time

    def _leave(self, job):
        if job.working_since is not None:
            site, since = job.part.site, job.working_since
            worked = self.inputs.workable_seconds(site, job.task_of(job.crew), since, self.now)
            if job.worker in self.vessels or job.task.get("stops_turbine") == "while_working":
                assert worked == self.now - since, "work outside its shift or its limits"
            job.worked += worked
        if job.worker:
            self.last_worked[job.worker] = job.part.site, self.now
        job.worker = job.working_since = None

    def _on_stop(self, row, _):
        self.logged_down.add((row.site, row.turbine))

    def _on_restart(self, row, _):
        self.logged_down.remove((row.site, row.turbine))

    def _on_stop_cost(self, row, _):
        assert row.cost == self.inputs.inflated(
            self.inputs.turbine(row.site)["stop_cost"], row.time
        )

    def _on_visit(self, row, _):
        cost = self.inputs.inflated(self.inputs.sites[row.site]["visit_cost"], row.time)
        assert row.site not in self.visits and row.cost == cost
        self.visits.add(row.site)

    def _on_visit_end(self, row, _):
        self.visits.remove(row.site)

    def _on_mobilise(self, row, vessel):
        assert vessel.hired is None and vessel.called is None
        vessel.called = row.time
        is_fixed = self.inputs.charter(vessel.kind).get("fixed")
        jobs = self.open_jobs(vessel.kind)
        may_be_left = is_fixed or self.inputs.crews[vessel.kind].get("closed")
        unbegun = [j for j in jobs if j.started is None or j.is_handed_back or may_be_left]
        self.calls.append((row.time, vessel.kind, unbegun))

    def _on_on_hire(self, row, vessel):
        mobilisation = seconds(self.inputs.charter(vessel.kind).get("mobilisation"))
        assert row.time == vessel.called + mobilisation
        vessel.hired, vessel.called = row.time, None

    def _on_off_hire(self, row, vessel):
        assert row.time >= vessel.hired + seconds(self.inputs.charter(vessel.kind).get("length"))
        vessel.hired = None
        self.hand_back(vessel.kind)  # now, since another may come within the instant

    def _on_sail(self, row, vessel):
        assert vessel.hired is not None and vessel.site is None
        vessel.site, vessel.sailed = row.site, row.time

    def _on_return(self, row, vessel):
        assert all(job.worker != row.crew for job in self.open_jobs()), "a team was left behind"
        trip = vessel.trip or {"crew": vessel.kind, "stage": "sailing"}
        fair = self.inputs.workable_seconds(row.site, trip, vessel.sailed, row.time)
        assert fair == row.time - vessel.sailed, "at sea outside its shift or its limits"
        vessel.site = vessel.trip = None

    def _on_delivery(self, row, _):
        self.shelf[row.component] += int(row.detail)

    def _on_spare_return(self, row, _):
        self.shelf[row.component] -= int(row.detail)


def _fixed_life(part, otherwise):
    wear = part.spec["wear"]
    return seconds(wear["scale"]) if wear.get("shape") == 1e6 else otherwise
