"""Checks a policy's orders, and passes the possible ones to the dispatcher."""

import math
from collections.abc import Mapping
from numbers import Real
from operator import index

from windsim.agent.fleet import Fleet
from windsim.agent.orders import Cancel, Inspect, Maintain, Order, Prioritise, Repair
from windsim.engine.core.jobs import ASSIGNED, PartState, SiteTask
from windsim.engine.logistics.dispatcher import Dispatcher
from windsim.errors import nearest, shown
from windsim.scenario.units import Seconds, seconds

_ORDERS = (Inspect, Maintain, Repair, Cancel, Prioritise)


class ImpossibleOrderError(Exception):
    """An order that cannot be carried out. The message says why."""


class OrderChecker:
    """The gate between a policy and the dispatcher. `day_zero` is when the counted run starts."""

    def __init__(
        self,
        fleet: Fleet,
        parts: Mapping[int, PartState],
        dispatcher: Dispatcher,
        day_zero: Seconds,
    ) -> None:
        self._fleet = fleet
        self._parts = parts
        self._dispatcher = dispatcher
        self._day_zero = day_zero

    def place(self, now: Seconds, order: object) -> None:
        if not isinstance(order, _ORDERS):
            raise ImpossibleOrderError(f"{shown(order)} is not an order")
        part = self._part(order)
        if isinstance(order, Cancel):
            self._cancel(part)
        elif isinstance(order, Prioritise):
            self._prioritise(part, order.priority)
        else:
            self._dispatcher.order(part, self._task(order, part), self._time(now, order.day))

    def _part(self, order: Order) -> PartState:
        turbines, components = self._fleet.shape
        try:
            turbine, component = map(index, order.part)
        except (TypeError, ValueError):
            cause = f"{shown(order.part)} is not a part; take one from farm.parts()"
            raise ImpossibleOrderError(cause) from None
        part = self._parts.get(turbine * components + component)
        if part is None or part.turbine != turbine:
            cause = f"the farm of {turbines} turbines has no part {(turbine, component)}"
            raise ImpossibleOrderError(cause)
        return part

    def _task(self, order: Order, part: PartState) -> SiteTask:
        if part.job is not None:
            raise self._impossible(part, "already has an open order; see farm.has_order")
        if isinstance(order, Repair):
            if not part.failed:
                raise self._impossible(part, "has not failed, so it cannot be repaired")
            return part.repair
        if part.failed:
            raise self._impossible(part, "has failed, so it needs Repair")
        if isinstance(order, Maintain):
            return self._level(order.level, part)
        if part.tasks.inspection is None:
            if part.group.monitor.model == "alarm":
                raise self._impossible(part, "has an `alarm` monitor with no `check`")
            raise self._impossible(part, "has no `inspection` monitor; see farm.inspectable")
        return part.tasks.inspection

    def _level(self, name: str | None, part: PartState) -> SiteTask:
        levels = part.tasks.levels
        if not levels:
            raise self._impossible(part, "has no preventive task; see farm.maintainable")
        if name is None:
            return next(iter(levels.values()))
        if not isinstance(name, str) or name not in levels:
            hint = nearest(name, filter(None, levels))
            raise self._impossible(part, f"has no level {shown(name)}; {hint}")
        return levels[name]

    def _cancel(self, part: PartState) -> None:
        if part.job is None:
            raise self._impossible(part, "has no order to cancel")
        if part.job.stage >= ASSIGNED:
            raise self._impossible(part, "has a crew on it, so it is too late to cancel")
        self._dispatcher.cancel(part.job)

    def _prioritise(self, part: PartState, priority: object) -> None:
        if part.job is None:
            raise self._impossible(part, "has no order to prioritise")
        if not isinstance(priority, Real) or not math.isfinite(priority):
            raise ImpossibleOrderError(f"a priority must be a number, not {shown(priority)}")
        self._dispatcher.prioritise(part.job, float(priority))

    def _time(self, now: Seconds, day: object) -> float:
        if day is None:
            return now
        if not isinstance(day, Real) or not math.isfinite(day) or abs(float(day)) > 1e9:
            raise ImpossibleOrderError(f"an order's day must be like farm.day, not {shown(day)}")
        time = self._day_zero + seconds(float(day))
        if time < now:
            raise ImpossibleOrderError(f"day {float(day):g} is in the past")
        return time

    def _impossible(self, part: PartState, cause: str) -> ImpossibleOrderError:
        return ImpossibleOrderError(
            f"{self._fleet.describe(part.turbine, part.group.column)} {cause}"
        )
