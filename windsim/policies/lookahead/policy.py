"""The policy: what it works out once, and when it decides."""

import math
from collections.abc import Iterable, Sequence
from datetime import timedelta

import numpy as np

from windsim.agent.group import Group
from windsim.agent.orders import Inspect, Order
from windsim.agent.policy import Policy, Untimed
from windsim.agent.view import FarmView
from windsim.arrays import Flags
from windsim.policies.lookahead import news
from windsim.policies.lookahead.bookings import Bookings
from windsim.policies.lookahead.coming import Coming, usual_days
from windsim.policies.lookahead.curves import Curves
from windsim.policies.lookahead.decision import Decision
from windsim.policies.lookahead.prices import Prices
from windsim.policies.lookahead.rhythm import Rhythm, groups_by_name, wears_out
from windsim.policies.lookahead.weather import Seasons
from windsim.policies.lookahead.worth import Ending, Worth
from windsim.policies.timing import INSTANT, NEW_YEAR, in_name_order
from windsim.scenario.fields import Interval, Switch
from windsim.scenario.units import DAYS_PER_YEAR

# The run's end matters over this many of the longest mean life, and never over more years.
_LIVES_TO_END, _YEARS_TO_END = 5, 200
# A decision weighs days this many of the longest mean life ahead.
_LIVES_WEIGHED = 2.5
_STEPS_IN_A_LIFE, _STEPS_IN_A_WARNING, _LONGEST_STEP = 60, 6, 21


class Lookahead(Policy):
    """Price each part's now or later, gather work into visits, and commit what cannot wait."""

    class Params(Untimed):
        step: Interval | None = None
        """The time between decisions. Default: about 1/60 of the shortest life, 1 to 21 days."""
        to_the_end: Switch = True
        """False plans as if the farm went on after the run, and so does not run the fleet down."""

    params: Params

    def start(self, farm: FarmView) -> None:
        self._rhythm = rhythm = Rhythm(farm)
        groups = groups_by_name(farm)
        tended = [group for group in groups if wears_out(group)]
        self._step = step = float(self.params.step or _usual_step(tended, rhythm))
        normal = Seasons(farm, step, rhythm.least_loss, NEW_YEAR)
        prices = {group: Prices(farm, rhythm, group, normal) for group in farm.groups}
        self._held = {g: prices[g] for g in groups if self._is_worth_holding(g)}
        life = max([DAYS_PER_YEAR, *(group.wear.mean_life for group in tended)])
        span = min(_LIVES_TO_END * life, _YEARS_TO_END * DAYS_PER_YEAR)
        self._put_off = 0 if self.params.to_the_end else math.ceil(2 * span / DAYS_PER_YEAR)
        left = self._days_left(farm)
        ending = Ending(farm.date + timedelta(days=left), min(left, span))
        self._worths = [Worth(farm, rhythm, g, prices[g], step, ending) for g in tended]
        reach = min(_LIVES_WEIGHED * life, span / 2)
        self._days = usual_days(self._leads(farm), step, reach)
        inspects = any(group.inspection for group in tended)
        self.wakes_on = ("failure",) * bool(self._held) + ("inspected",) * inspects
        self._next = farm.day
        self._inspecting, self._failed = np.zeros((2, *farm.age.shape), dtype=np.bool_)
        self._may_inspect = np.full(farm.age.shape, -math.inf)

    def holds_repairs(self, farm: FarmView) -> Flags:
        held = np.zeros(farm.age.shape, dtype=np.bool_)
        for group in self._held:
            held[group.rows, group.column] = True
        return held

    def next_decision(self, farm: FarmView) -> float:
        return self._next if self._worths or self._held else math.inf

    def decide(self, farm: FarmView) -> Iterable[Order]:
        inspected = self._just_inspected(farm)
        has_failed = (farm.failed & ~self._failed & ~farm.has_order).any()
        self._failed = farm.failed
        if not (has_failed or inspected.any() or farm.day > self._next - INSTANT):
            return []
        bookings = Bookings(farm, inspected)
        seasons = Seasons(farm, self._step, self._rhythm.least_loss)
        coming = Coming.of(np.append(self._days, bookings.days), self._days_left(farm), seasons)
        seen = news.Seen(farm, coming.days)
        curves = [Curves(farm, worth, coming, seen) for worth in self._worths]
        decision = Decision(farm, self._rhythm, bookings, coming, self._step, self._may_inspect)
        orders = in_name_order(farm, decision.orders(curves, self._held))
        for order in orders:
            self._inspecting[order.part] |= isinstance(order, Inspect)
        self._next = farm.day + decision.again_in
        return orders

    def _is_worth_holding(self, group: Group) -> bool:
        """A repair may wait for a shared visit if that costs more than a day's revenue."""
        dearest = max(self._rhythm.of(group.site, task).cost for task in group.repairs)
        return bool(
            dearest > self._rhythm.daily_loss[group.site] and group.wear.mean_life < math.inf
        )

    def _leads(self, farm: FarmView) -> set[float]:
        tasks = [task for group in self._held for task in group.repairs]
        for worth in self._worths:
            tasks += filter(None, (*worth.levels.values(), worth.group.inspection))
        return {float(days) for task in tasks for days in (task.lead_time, farm.notice(task))}

    def _days_left(self, farm: FarmView) -> float:
        return farm.days_left + self._put_off * DAYS_PER_YEAR

    def _just_inspected(self, farm: FarmView) -> Flags:
        """The sites whose last due inspection has just been done. Their visits are still open."""
        sites = np.zeros(len(farm.sites), dtype=np.bool_)
        if self._inspecting.any():
            done = self._inspecting & ~farm.has_order & ~farm.failed
            self._may_inspect[done] = farm.day + self._step / 2
            self._inspecting &= farm.has_order & ~farm.failed
            due = self._inspecting & (farm.ready_day < farm.day + INSTANT)
            sites[farm.site[done.any(axis=1)]] = True
            sites[farm.site[due.any(axis=1)]] = False
        return sites


def _usual_step(groups: Sequence[Group], rhythm: Rhythm) -> float:
    """Short beside every life, and beside every alarm's warning.

    Where visits are too cheap to wait for, timing is all there is to win, and the step is halved.
    """
    lives = []
    for group in groups:
        step = group.wear.mean_life / _STEPS_IN_A_LIFE
        is_cheap = group.preventive and rhythm.of(group.site, group.preventive).interval < step
        lives.append(step / 2 if is_cheap else step)
    warnings = [
        days / _STEPS_IN_A_WARNING for group in groups if (days := news.warning_days(group))
    ]
    return max(round(min([*lives, *warnings, _LONGEST_STEP])), 1)
