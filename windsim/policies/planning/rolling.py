"""What the schedulers share: the horizon's periods, each part's costs, and the solver's log."""

import math
from collections.abc import Mapping
from dataclasses import replace
from importlib.util import find_spec
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from windsim.agent.policy import Policy, Untimed
from windsim.agent.tunable import Tunable
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats, Ints
from windsim.errors import InputError
from windsim.policies.planning.cost_rate import CostRate, cost_rate
from windsim.policies.timing import (
    SECOND,
    by_part,
    crew_costs,
    fair_weather_days,
    mean_weather_days,
    usual_period,
)
from windsim.scenario.fields import Chance, Interval, Positive, Whole, positive, share
from windsim.scenario.units import DAY, DAYS_PER_YEAR, Duration
from windsim.solvers.scheduling import Settings, SolveReport

REASON = "the cheapest plan has it then, too soon to leave to the next plan"
# Where plan after plan meets `work_limit`, more work buys little, so later solves get less.
_HARD_PLANS, _RATION = 10, 5
_MOST_PERIODS = 2000
_USUAL_FREEZE = 16
# Work may be ready this share of a period after the period's start.
_GRACE = 0.1
# Beyond the horizon, costs are read at this many points, out to this many mean lives.
_LATER_POINTS, _LATER_LIVES = 24, 3


class RollingParams(Untimed):
    """The parameters that `aomo` and `apmi` share."""

    period: Interval | None = None
    """The plan's step. Default: 1% of the shortest mean life, from 1 to 28 days."""
    horizon: Interval | None = None
    """How far each plan looks. Default: 100 periods or a year if shorter, and 4 lead times."""
    freeze: Annotated[Interval | None, Tunable("7 days", "90 days", log=True)] = None
    """How long a plan is followed before the next. Default: 16 days, or one period if longer."""
    reliability: Annotated[Chance, Tunable(0.05, 0.995)] = 0.5
    """A part is due by the period in which its chance of surviving falls below this (η)."""
    window: Annotated[list[Duration], Field(min_length=2, max_length=2)] | None = None
    """The periodic rival: maintain between these two ages, whatever the prognosis."""
    capacity: Annotated[Whole, Field(ge=0)] | None = None
    """The most jobs in one period. Default: what the crews can do."""
    solver: Literal["auto", "cbc", "highs"] = "auto"
    """`auto` uses the problem's structure and proves its gap; the others solve the plain MIP."""
    gap: Annotated[float, share(ge=0, lt=1)] = 0.005
    """A solve stops when proven this close, as a share of the cost that it controls."""
    node_limit: Annotated[Whole, Field(ge=1)] = 1000
    """A solve also stops after this many branches, with its best plan."""
    work_limit: Positive = 5
    """`auto` also stops once it has a plan, and has costed this many million options."""
    time_limit: Annotated[Duration, AfterValidator(positive)] | None = None
    """A limit by the clock. Where it cuts in, results depend on the machine, and say so."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.window and self.window[0] > self.window[1]:
            raise ValueError("`window` must give the younger age first")
        if self.freeze and self.horizon and self.freeze > self.horizon:
            raise ValueError("`freeze` must not be longer than `horizon`")
        if self.horizon and self.horizon > _MOST_PERIODS * (self.period or 1):
            raise ValueError(f"`horizon` is past the limit of {_MOST_PERIODS:,} periods")
        if self.solver == "highs" and not find_spec("highspy"):
            raise ValueError("`solver: highs` needs the package highspy; install it with pip")
        return self


class RollingPolicy(Policy):
    """The base of the rolling-horizon schedulers.

    Each plans over `periods` of `period` days, orders the work of the first `frozen_periods`, and
    plans again after them.
    """

    params: RollingParams

    def start(self, farm: FarmView) -> None:
        params = self.params
        self.wearing_out = farm.maintainable & np.isfinite(farm.mean_life)
        lives = farm.mean_life[self.wearing_out]
        self.period = float(params.period or min(usual_period(farm), params.freeze or math.inf))
        self.frozen_periods = max(round((params.freeze or _USUAL_FREEZE) / self.period), 1)
        lead = max(farm.preventive.lead_time.max(), farm.corrective.lead_time.max())
        horizon = params.horizon or max(min(100 * self.period, DAYS_PER_YEAR), 4 * lead)
        slowest = max(
            farm.notice(task) for group in farm.groups for task in group.spec.tasks().values()
        )
        least = self.frozen_periods + int(self.periods_until(np.array(slowest))) + 1
        self.periods = max(round(horizon / self.period), least)
        if self.periods > _MOST_PERIODS:
            raise InputError(
                f"lead times need over {_MOST_PERIODS:,} periods; give a longer `period`"
            )
        end = self.periods * self.period
        beyond = np.geomspace(end, end + _LATER_LIVES * lives.max(initial=end), _LATER_POINTS)
        self.horizons = np.concatenate((np.arange(self.periods) * self.period, beyond))
        clock = params.time_limit * DAY if params.time_limit else None
        work = params.work_limit * 1e6
        self.settings = Settings(params.solver, params.gap, params.node_limit, clock, work)
        self._hard_plans = 0
        self._cost_parts(farm)
        self.as_new = np.ones((*farm.age.shape, len(self.horizons)))
        for group in farm.groups:
            new = group.wear.log_survival(np.zeros(1), self.horizons)
            self.as_new[group.rows, group.column] = np.exp(new)

    def next_decision(self, farm: FarmView) -> float:
        return farm.day + self.frozen_periods * self.period

    def periods_until(self, days: Floats) -> Ints:
        """The first period that begins at least `days` from now."""
        return np.ceil((days - SECOND) / self.period).clip(0).astype(np.int64)

    def first_period(self, lead_time: Floats) -> Ints:
        """The first period for work with this lead time. A little over is not a period lost."""
        return self.periods_until(lead_time - _GRACE * self.period)

    def rates(self, parts: tuple[Ints, Ints], survival: Floats, age: Floats) -> CostRate:
        """The parts' `cost_rate` at each of `horizons`."""
        return cost_rate(
            self.horizons, survival, age, self.preventive_cost[parts], self.failure_cost[parts]
        )

    def is_worn(self, survival: Floats) -> Flags:
        """The parts that are likelier to fail than new ones. Only those are worth planning.

        The cost rate alone credits a part with its age, even if replacing it would gain nothing.
        """
        return np.asarray((survival < self.as_new - 1e-9).any(axis=2) | bool(self.params.window))

    def deadlines(self, survival: Floats, age: Floats) -> tuple[Ints, Ints]:
        """Each part's first and last period for preventive work (ζ). Either may be past the end."""
        if self.params.window:
            youngest, oldest = self.params.window
            opens = self.periods_until(youngest - age)
            last = (oldest - age + SECOND) // self.period
            return opens, np.maximum(opens, last).astype(np.int64)
        is_sound = survival[:, : self.periods] >= self.params.reliability
        return np.zeros(len(age), dtype=np.int64), is_sound.sum(axis=1)

    def note_solve(self, solve: SolveReport, missed: int) -> None:
        fields = ("method", "status", "objective", "gap", "seconds")
        if solve.status == "work_limit":
            self._hard_plans += 1
            if self._hard_plans == _HARD_PLANS:
                rationed = self.settings.work_limit / _RATION
                self.settings = replace(self.settings, work_limit=rationed)
        self.log.append({key: getattr(solve, key) for key in fields} | {"missed_deadlines": missed})
        if solve.status == "time_limit" and not self.warnings:
            self.warnings.append(
                "`time_limit` cut solves short, so these results depend on the machine's speed."
            )

    def records(self) -> Mapping[str, Any]:
        return {
            "schedule": {
                "period": self.period,
                "frozen": self.frozen_periods,
                "periods": self.periods,
            }
        }

    def _cost_parts(self, farm: FarmView) -> None:
        """Sets the papers' c_p and c_f for each part: the task's own cost and its crew's.

        A failure also bears the mean revenue of the downtime that preventive work would not have.
        """
        year = farm.forecast(1, DAYS_PER_YEAR, normals_from=farm.date)
        daily = self.daily_revenue = (year.lost_revenue[farm.site] / DAYS_PER_YEAR).clip(0)
        planned, repair = by_part(farm, lambda site, task: mean_weather_days(farm, site, task))
        planned_crew, repair_crew = crew_costs(farm)
        self.work_days, _ = by_part(farm, lambda _, task: fair_weather_days(farm, task))
        self.preventive_cost = farm.preventive.cost + planned_crew
        longer = (farm.corrective.lead_time + repair - planned).clip(0)
        self.failure_cost = farm.corrective.cost + repair_crew + longer * daily
