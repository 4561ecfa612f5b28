"""Roughly how much time and memory a command will take, for a warning before it starts.

The constants were measured on the machine that the manual's page on performance names. They are
good to a factor of about three, and know nothing of a user's policy or of hard MIPs.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from windsim.agent.policy import Untimed
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.world.case import Case
from windsim.errors import counted
from windsim.loading.load import LoadedScenario
from windsim.loading.run_to_failure import workloads
from windsim.scenario.units import DAY, DAYS_PER_YEAR, HOUR

_LONG_SECONDS, _MANY_BYTES = HOUR, 2e9
# Where the mean run is quicker than this, it is their number that takes the time.
_QUICK_SECONDS = 10

# Processor seconds for each run, maintenance job, part, and hour of weather.
_RUN_SECONDS, _JOB_SECONDS, _PART_SECONDS, _HOUR_SECONDS = 3e-3, 1.7e-4, 2.3e-5, 1e-7
# A decision's processor seconds, and its further seconds for each part: by a policy that follows
# a rule, and by one that solves for a plan.
_RULE_SECONDS, _PLAN_SECONDS = (1e-4, 2e-7), (1.5e-3, 5e-6)
_USUAL_DAYS_BETWEEN_PLANS = 14
_NEVER_PLAN = ("reactive", "scheduled")

_PYTHON_BYTES, _PART_BYTES, _RUN_BYTES = 2e8, 1500, 1500
# For each hour: of one site's weather, and of each further calendar of workable time.
_HOUR_BYTES, _CALENDAR_BYTES = 28, 5
# For each job in the event log: while its run is made, and as kept for each further policy.
_LOGGING_BYTES, _LOGGED_BYTES = 6000, 1500

_ADVICE = {
    "jobs": "Shorten `duration`, lower a site's `count`, or check the lives and intervals",
    "parts": "Lower a site's `count`",
    "weather": "Shorten `duration` or `warm_up`",
    "decisions": "Shorten `duration`, or lengthen the policies' `decide_every` or `step`",
    "runs": "Lower `replications`, or run fewer policies",
}
_CAUSES = {
    "jobs": "the failures and other jobs",
    "parts": "the number of parts",
    "weather": "the hourly weather",
    "decisions": "the policies' decisions",
    "runs": "the number of runs",
}


class RunSize(NamedTuple):
    """The processor time and memory that a scenario is likely to need, each split by its cause."""

    seconds: dict[str, float]
    """Of one core, for all the runs."""
    memory: dict[str, float]
    """In bytes, of one process at its peak."""


def size_notes(scenarios: Sequence[LoadedScenario], *, logged: bool = True) -> Iterator[str]:
    """Warnings, if the scenarios need much time or memory. Event logs count only if `logged`."""
    sizes = [run_size(loaded, logged=logged) for loaded in scenarios]
    seconds = {cause: sum(size.seconds[cause] for size in sizes) for cause in _CAUSES}
    if (total := sum(seconds.values())) > _LONG_SECONDS:
        runs = sum(len(s.configured_policies) * s.case.scenario.replications for s in scenarios)
        cause = _chief_cause({"runs": total} if total < runs * _QUICK_SECONDS else seconds)
        yield (
            f"This may take very long: roughly {_shown_time(total)} of one core, for "
            f"{counted(runs, 'run')}. {cause}"
        )
    memory = max((size.memory for size in sizes), key=lambda m: sum(m.values()), default={})
    if (total := _PYTHON_BYTES + sum(memory.values())) > _MANY_BYTES:
        yield (
            f"This may need roughly {_to_one_digit(total / 1e9):,g} GB of memory, and up to that "
            f"again for each further process of --jobs. {_chief_cause(memory)}"
        )


def run_size(loaded: LoadedScenario, *, logged: bool = True) -> RunSize:
    """A rule of thumb: the counts of jobs, parts, hours, decisions and runs, times their costs.

    The engine's work grows about linearly with each, and a warning needs only the right scale.
    """
    case, scenario = loaded.case, loaded.case.scenario
    days = case.span.end / DAY
    parts = sum(
        s.count * len(scenario.turbines[s.turbine].components) for s in scenario.sites.values()
    )
    unplanned = sum(load.per_year for load in workloads(case)) * days / DAYS_PER_YEAR
    jobs = [unplanned + _scheduled_jobs(case, c, days) for c in loaded.configured_policies]
    records = len({climate for climate in case.climates if climate.years}) + bool(case.prices)
    hours = case.span.hours * records
    one_replication = {
        "jobs": _JOB_SECONDS * sum(jobs),
        "parts": _PART_SECONDS * parts * len(jobs),
        "weather": _HOUR_SECONDS * hours,
        "decisions": sum(_deciding_seconds(c, days, parts) for c in loaded.configured_policies),
        "runs": _RUN_SECONDS * len(jobs),
    }
    memory = {
        "jobs": logged * (_LOGGING_BYTES * max(jobs) + _LOGGED_BYTES * (sum(jobs) - max(jobs))),
        "parts": _PART_BYTES * parts,
        "weather": _HOUR_BYTES * hours + _CALENDAR_BYTES * case.span.hours * _calendars(case),
        "runs": _RUN_BYTES * len(jobs) * scenario.replications,
    }
    return RunSize({c: time * scenario.replications for c, time in one_replication.items()}, memory)


def _calendars(case: Case) -> int:
    """How many calendars of workable hours the engine builds.

    Tasks with the same weather, limits and shift share one. A constant wind needs none.
    """
    hourly = ((site, task) for site, task in case.tasks() if case.climates[site].years)
    return len({(case.climates[s], case.limits(task), case.shift(s, task)) for s, task in hourly})


def _scheduled_jobs(case: Case, configured: ConfiguredPolicy, days: float) -> float:
    """The jobs of a `scheduled` policy: one for each part in each interval, if time allows."""
    interval = configured.entry.type == "scheduled" and getattr(configured.params, "interval", None)
    if not interval:
        return 0.0
    fleet = case.fleet(configured.entry)
    cycle = (fleet.preventive.lead_time + fleet.preventive.work).clip(float(interval))
    return float((fleet.maintainable * days / cycle).sum())


def _deciding_seconds(configured: ConfiguredPolicy, days: float, parts: int) -> float:
    params = configured.params
    if configured.entry.type in _NEVER_PLAN:
        return 0.0
    if isinstance(params, Untimed):
        given = (getattr(params, key, None) for key in ("step", "freeze"))
        every = next((v for v in given if v and isinstance(v, float)), _USUAL_DAYS_BETWEEN_PLANS)
        each, per_part = _PLAN_SECONDS
    else:
        every, (each, per_part) = params.decide_every, _RULE_SECONDS
    return days / every * (each + per_part * parts)


def _chief_cause(amounts: dict[str, float]) -> str:
    cause = max(amounts, key=lambda cause: amounts[cause])
    return f"Most is for {_CAUSES[cause]}. {_ADVICE[cause]}."


def _shown_time(seconds: float) -> str:
    unit, size = ("day", DAY) if seconds > 2 * DAY else ("hour", HOUR)
    return counted(_to_one_digit(seconds / size), unit)


def _to_one_digit(number: float) -> float:
    return float(f"{number:.1g}")
