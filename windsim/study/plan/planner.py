"""A policy's first decision in a run that begins from a fleet's state, and when that work falls."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from windsim.agent.orders import Cancel, Inspect, Maintain, Order, Part, Repair
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.snapshot import first_orders, schedule_from
from windsim.engine.world.world import World
from windsim.errors import InputError, counted
from windsim.loading.load import LoadedScenario
from windsim.scenario.schema import FixedForecast
from windsim.scenario.units import DAYS_PER_YEAR, HOUR, Seconds
from windsim.study.plan.orders import add_shared_visits, date_of, evidence, order_row
from windsim.study.plan.schedule import ScheduledJob, scheduled_jobs
from windsim.study.plan.weather import expected_weather
from windsim.study.simulated_state import turbine_name
from windsim.weather.climate import Conditions

_PLACE, _TIMES = ("site", "turbine", "component"), ("expected_start", "expected_end", "crew")
COLUMNS = ("policy", "date", *_PLACE, "work", "cost", "risk", "reason", *_TIMES)
RISK_DAYS, LEAST_RISK, DAYS_SHOWN = 90, 0.02, 14
_LONGER_RUN = 30 * DAYS_PER_YEAR
_AT_ONCE = "failures are repaired at once"


@dataclass(frozen=True)
class WorkPlan:
    """The work orders that one policy would give today, and when they would be done."""

    policy: str
    """Its name in the scenario."""
    orders: pd.DataFrame
    """A row for each new order, with the columns of `orders.csv`."""
    jobs: pd.DataFrame
    """Every job of the coming days, with its crew and times: open orders and services too."""
    at_risk: pd.DataFrame
    """The parts with no order that have at least a 2% chance of failing within 90 days."""
    next_decision: datetime | None
    """When to plan again, at the latest."""
    notes: list[str]
    """What a planner should know beside the orders."""


def planning_world(loaded: LoadedScenario, forecasts: Sequence[Conditions | None]) -> World:
    case = loaded.case
    if case.state is None:
        raise InputError("a plan needs today's fleet; give --state FILE")
    # A simulated forecast is of simulated weather, which says nothing of the real coming days.
    seasonal = case.scenario.model_copy(update={"forecast": FixedForecast(model="climatology")})
    return World(replace(case, scenario=seasonal), 0, expected_weather(case, forecasts))


def plans(loaded: LoadedScenario, world: World) -> list[WorkPlan]:
    """A plan from each of the scenario's policies, other than yardsticks."""
    policies = [each for each in loaded.configured_policies if not each.is_yardstick]
    if not policies:
        raise InputError("a yardstick cannot plan, as nobody knows a real fleet's failure times")
    return [_Planner(world, configured).plan() for configured in policies]


class _Planner:
    """One policy's decision and the run that follows it, which it turns into a `WorkPlan`."""

    def __init__(self, world: World, configured: ConfiguredPolicy) -> None:
        assert world.case.state
        self._world, self._configured, self._state = world, configured, world.case.state
        self._decision, events = schedule_from(world, configured, DAYS_SHOWN, 2 * DAYS_PER_YEAR)
        self._farm, self._fleet = self._decision.view, world.case.fleet(configured.entry)
        self._jobs = scheduled_jobs(events)
        self._risk = -np.expm1(self._farm.log_survival(RISK_DAYS))
        self._orders = self._todays_orders()
        self._is_left = ~self._farm.has_order
        for order in self._orders:
            self._is_left[tuple(order.part)] = isinstance(order, Cancel)

    def plan(self) -> WorkPlan:
        today = {
            (j.order.turbine, j.order.component): j for j in self._jobs[::-1] if not j.order.time
        }
        rows = [self._order_row(order, today) for order in self._orders]
        add_shared_visits(rows)
        orders = pd.DataFrame(rows, columns=list(COLUMNS)).sort_values("date", kind="stable")
        # Later orders answer simulated alarms and readings, which the real fleet has not shown.
        known = (job for job in self._jobs if not job.order.time or job.order.task == "service")
        begun = [self._job_row(job) for job in known if job.start is not None]
        jobs = pd.DataFrame(begun, columns=[*_PLACE, "work", "is_todays", *_TIMES])
        day = self._decision.next_decision
        return WorkPlan(
            self._configured.name,
            orders.reset_index(drop=True),
            jobs.sort_values("expected_start", kind="stable", ignore_index=True),
            pd.DataFrame(map(self._risk_row, self._at_risk()), columns=[*_PLACE, "risk", "reason"]),
            date_of(self._farm, day) if day < 1e5 else None,
            [*self._notes(rows), *self._notes_on_the_end()],
        )

    def _todays_orders(self) -> list[Order]:
        """The policy's own, and the repairs that the state's failures order for themselves."""
        farm, kinds = self._farm, Maintain | Inspect | Repair | Cancel
        orders: list[Order] = [each for each in self._decision.orders if isinstance(each, kinds)]
        given = {tuple(order.part) for order in orders}
        return orders + [
            Repair(part, reason=_AT_ONCE)
            for part in farm.parts(farm.failed & farm.has_order)
            if part not in given and not self._state.parts[part].order
        ]

    def _order_row(self, order: Order, jobs: dict[Any, ScheduledJob]) -> dict[str, Any]:
        part = Part(*order.part)
        job = jobs.get((part.turbine, self._fleet.components[part.component]))
        return (
            {"policy": self._configured.name, **self._risk_row(part)}
            | order_row(order, self._farm, self._fleet)
            | self._times(None if isinstance(order, Cancel) else job)
        )

    def _job_row(self, job: ScheduledJob) -> dict[str, Any]:
        order, fleet = job.order, self._fleet
        assert order.site is not None and order.turbine is not None
        is_turbine = order.turbine < fleet.shape[0]
        return self._times(job) | {
            "site": fleet.sites[order.site],
            "turbine": turbine_name(self._state, fleet, order.turbine) if is_turbine else "",
            "component": order.component,
            "work": "repair" if order.task == "corrective" else order.task,
            "is_todays": not order.time,
        }

    def _times(self, job: ScheduledJob | None) -> dict[str, Any]:
        def date(time: Seconds | None) -> datetime | None:
            return None if time is None else self._state.date + timedelta(seconds=time)

        values = (date(job.start), date(job.end), job.crew) if job else (None, None, "")
        return dict(zip(_TIMES, values, strict=True))

    def _risk_row(self, part: Part) -> dict[str, Any]:
        fleet, facts = (
            self._fleet,
            (f"{self._farm.age[part]:,.0f} days old", evidence(part, self._farm)),
        )
        return {
            "site": fleet.sites[fleet.site[part.turbine]],
            "turbine": turbine_name(self._state, fleet, part.turbine),
            "component": fleet.components[part.component],
            "risk": round(float(self._risk[part]), 4),
            "reason": "; ".join(filter(None, facts)),
        }

    def _at_risk(self) -> list[Part]:
        """The riskiest first."""
        parts = self._farm.parts(self._is_left & ~self._farm.failed & (self._risk >= LEAST_RISK))
        return sorted(parts, key=lambda part: -self._risk[part])

    def _notes(self, rows: list[dict[str, Any]]) -> Iterator[str]:
        if deferred := int((self._is_left & self._farm.failed).sum()):
            yield f"The repair of {deferred} failed parts is left to a later decision."
        ends = [row["expected_end"] for row in rows if row["work"] != "cancel"]
        if unfinished := ends.count(None):
            yield (
                f"With no expected end: {counted(unfinished, 'order')}. Such work is not done "
                "within two years or the scenario's `duration`, unless failures call its vessel."
            )
        known = self._state.date + timedelta(seconds=max(self._world.forecast_hours) * HOUR)
        if any(end and end > known for end in ends):
            since = (
                f"after {known:%Y-%m-%d %H:%M}" if known > self._state.date else "with no forecast"
            )
            yield f"Times {since} rest on a usual year's weather, and are only a guide."

    def _notes_on_the_end(self) -> Iterator[str]:
        """Asks the policy again, as if the farm ran on, to learn what the end makes it leave."""
        if not (self._at_risk() or (self._is_left & self._farm.failed).any()):
            return
        orders = first_orders(self._world, self._configured, _LONGER_RUN)
        parts = [Part(*each.part) for each in orders if isinstance(each, Maintain | Repair)]
        spared = [p for p in parts if self._is_left[p] and self._risk[p] >= LEAST_RISK]
        if spared:
            first = self._risk_row(max(spared, key=lambda part: self._risk[part]))
            yield (
                f"The scenario's `duration` ends on {self._world.case.span.close:%Y-%m-%d}. If the "
                f"farm ran on, {counted(len(spared), 'more part')} would get an order, such as the "
                f"{first['component']} of turbine {first['turbine']}. If it does, "
                "lengthen `duration`."
            )
