"""Preventive work by the calendar or by age, whatever the condition."""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import count
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from windsim.agent.orders import Maintain, Order, Part
from windsim.agent.policy import Policy, Untimed
from windsim.agent.tunable import Tunable
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.timing import SECOND, in_name_order
from windsim.scenario.fields import ComponentNames, DayOfYear, Interval, LevelName

# A decision falls on a whole second, which may be half a second before the day that was asked for.
_SLACK = 0.75 * SECOND
# A part at rest that is this close to its order is looked at whenever work ends, not by the clock.
_NEAR_DAYS = 5.0


class Scheduled(Policy):
    """Replace parts at a fixed interval, at a fixed age, or on dates of the year.

    These are the textbook block replacement and age replacement. Orders go out one lead time ahead.
    """

    class Params(Untimed):
        interval: Annotated[Interval | None, Tunable("30 days", "30 years", log=True)] = None
        """The time between rounds, or with `mode: age` the age for replacement."""
        mode: Literal["block", "age"] = "block"
        """`block` replaces all parts together, however young; `age` each in its own time."""
        dates: list[DayOfYear] | None = Field(None, min_length=1)
        """Days of the year for the rounds, such as [04-15, 10-15], in place of an interval."""
        components: ComponentNames | None = None
        """Which to replace. Default: all that have a preventive task."""

        level: LevelName | None = None
        """Which preventive task, where a component has it. Default: the most thorough."""

        @model_validator(mode="after")
        def _one_schedule(self) -> Self:
            if (self.interval is None) == (self.dates is None):
                raise ValueError("give either `interval` or `dates`")
            if self.dates and self.mode == "age":
                raise ValueError("`mode: age` needs an `interval`")
            return self

    params: Params

    def start(self, farm: FarmView) -> None:
        names = self.params.components or farm.components
        self._chosen = farm.maintainable & farm.named(*names)
        self._taken_over = farm.has_order.copy()
        """Parts whose order is from before the run, and so may be no replacement."""
        self._lead = farm.preventive.lead_time.copy()
        self._has_level = np.zeros_like(self._chosen)
        for group in farm.groups:
            if self.params.level and self.params.level in group.levels:
                self._lead[group.rows, group.column] = farm.notice(group.levels[self.params.level])
                self._has_level[group.rows, group.column] = True
        # Each lead time has its own place in the calendar, as its orders go out that far ahead.
        self._rounds = {
            lead: self._calendar(farm) for lead in set(self._lead[self._chosen].tolist())
        }
        self._due = {lead: self._first_round(farm, lead) for lead in self._rounds}

    def decide(self, farm: FarmView) -> Iterable[Order]:
        free = self._chosen & ~farm.has_order
        if self.params.mode == "age":
            due = farm.parts(free & (self._days_to_order(farm) < _SLACK))
            return in_name_order(farm, map(self._order, due))
        orders = []
        for lead, day in self._due.items():
            if day - lead < farm.day + _SLACK:
                orders += [self._order(p, day) for p in farm.parts(free & (self._lead == lead))]
                later = (d for d in self._rounds[lead] if d - lead >= farm.day + _SLACK)
                self._due[lead] = next(later)
        return in_name_order(farm, orders)

    def next_decision(self, farm: FarmView) -> float:
        if self.params.mode == "block":
            return min((day - lead for lead, day in self._due.items()), default=math.inf)
        # No part can be due sooner than if it ran from now on, as a new one if it has an order.
        wait = self._days_to_order(farm)
        is_ordered = farm.has_order | (wait < _SLACK)
        wait = np.where(is_ordered, (self.params.interval or 0.0) - self._lead, wait)
        self._taken_over &= farm.has_order
        is_near = self._taken_over | ((is_ordered | ~farm.wearing) & (wait < _NEAR_DAYS))
        self.wakes_on = ("finished",) if (self._chosen & is_near).any() else ()
        coming = self._chosen & ~is_near & (wait >= _SLACK)
        return farm.day + float(wait.min(where=coming, initial=math.inf))

    def _order(self, part: Part, day: float | None = None) -> Maintain:
        reason = "it comes of age" if day is None else "a round is due"
        level = self.params.level if self._has_level[part] else None
        return Maintain(part, day, level, reason=reason)

    def _first_round(self, farm: FarmView, lead: float) -> float:
        """In a fleet that is taken over, a round may have been ordered already."""
        ordered = farm.ready_day[self._chosen & (self._lead == lead) & ~farm.failed]
        coming = (day for day in self._rounds[lead] if day > farm.day - _SLACK)
        return next(day for day in coming if not (np.abs(ordered - day) < 2 * _SLACK).any())

    def _days_to_order(self, farm: FarmView) -> Floats:
        """Days until each part must be ordered, for its work to be ready when it comes of age."""
        return (self.params.interval or 0.0) - self._lead - farm.age

    def _calendar(self, farm: FarmView) -> Iterator[float]:
        """The day of each round."""
        if self.params.interval:
            return (farm.last_round + n * self.params.interval for n in count(1))
        dates = sorted(tuple(map(int, date.split("-"))) for date in set(self.params.dates or ()))
        moments = (datetime(y, month, day) for y in count(farm.date.year) for month, day in dates)
        return (farm.day + (m - farm.date) / timedelta(days=1) for m in moments if m >= farm.date)
