"""Adaptive predictive maintenance: Yildirim, Sun and Gebraeel (2016, part I)."""

from collections.abc import Iterable

import numpy as np

from windsim.agent.orders import Maintain, Order, Part
from windsim.agent.view import FarmView
from windsim.arrays import Floats, Ints
from windsim.policies.planning.labour import jobs_per_period
from windsim.policies.planning.rolling import REASON, RollingParams, RollingPolicy
from windsim.policies.timing import in_name_order
from windsim.solvers.scheduling import RenewalProblem, solve_renewals


class Apmi(RollingPolicy):
    """Plan each part's coming maintenances under a labour limit, by a rolling-horizon MIP."""

    class Params(RollingParams):
        """The paper's Weibull-based rival is this policy with `monitors: none`."""

    params: Params

    def start(self, farm: FarmView) -> None:
        super().start(farm)
        turbine, component = np.nonzero(self.wearing_out)
        # The plan is blind to sites, so their names settle its ties, and not their order.
        by_site = np.argsort(np.array(farm.sites)[farm.site[turbine]], kind="stable")
        self._parts = turbine[by_site], component[by_site]
        self._lives = farm.mean_life[self._parts]
        self._duration = np.maximum(self.periods_until(self.work_days[self._parts]), 1)
        self._lead = self.first_period(farm.preventive.lead_time[self._parts])
        self._as_new, self._new_later, _ = self._costs(
            self.as_new[self._parts], np.zeros(len(turbine))
        )

    def decide(self, farm: FarmView) -> Iterable[Order]:
        parts, is_free = self._parts, ~farm.has_order[self._parts]
        survival = farm.survival(self.horizons)
        first, later, deadline = self._costs(survival[parts], farm.age[parts])
        is_sound = ~self.is_worn(survival)[parts]
        first[is_sound], later[is_sound], deadline[is_sound] = np.inf, 0.0, self.periods
        # A part with an open order will be new when that is done (R_i in equation 6).
        ready = self.periods_until(np.nan_to_num(farm.ready_day[parts] - farm.day))
        renewed = ready + self._duration
        first = np.where(is_free[:, None], first, self._cost_if_renewed(renewed))
        first[np.arange(self.periods) < self._lead[:, None]] = np.inf
        later = np.where(is_free, later[:, -1], self._cost_if_last(renewed[:, None])[:, 0])
        last = self._cost_if_last(np.arange(self.periods) + self._duration[:, None])
        labour = self._labour(farm, ready[~is_free], renewed[~is_free])
        again, extra = self._cost_if_renewed(self._duration), np.zeros_like(first)
        problem = RenewalProblem(first, later, again, last, extra, self._duration, labour)
        plan = solve_renewals(problem, self.settings)
        period = np.array([starts[0] if starts else self.periods for starts in plan.periods])
        reach = self.frozen_periods + self._lead
        missed = is_free & (deadline < reach) & (period > np.maximum(deadline, self._lead))
        self.note_solve(plan.solve, int(missed.sum()))
        orders = []
        for unit in np.flatnonzero(is_free & (period < reach)):
            part = Part(int(parts[0][unit]), int(parts[1][unit]))
            orders.append(
                Maintain(part, farm.day + float(period[unit]) * self.period, reason=REASON)
            )
        return in_name_order(farm, orders)

    def _costs(self, survival: Floats, age: Floats) -> tuple[Floats, Floats, Ints]:
        """The cost of maintaining in each period, the least after each period, and the deadline.

        Costs are rates above the part's own best. The paper's plain rates would favour any plan
        that pushed one maintenance over the horizon's edge, and rely on deadlines to prevent it.
        """
        rate = self.rates(self._parts, survival, age).rate
        excess = (rate - rate.min(axis=1, keepdims=True)) * (not self.params.window)
        opens, deadline = self.deadlines(survival, age)
        step = np.minimum(np.arange(len(self.horizons)), self.periods)
        late = (step - deadline[:, None]).clip(0)
        # A missed deadline costs as much as a failure in each cycle, and more the longer it lasts.
        penalty = (1 + self.failure_cost[self._parts]) / np.maximum(self._lives, self.period)
        excess += penalty[:, None] * ((late > 0) + late / self.periods)
        after = np.minimum.accumulate(excess[:, ::-1], axis=1)[:, ::-1][:, : self.periods + 1]
        is_open = np.arange(self.periods) >= opens[:, None]
        return np.where(is_open, excess[:, : self.periods], np.inf), after, deadline

    def _cost_if_renewed(self, renewed: Ints) -> Floats:
        """The cost of maintaining in each period, for parts that are new in `renewed`."""
        age = np.arange(self.periods) - renewed[:, None]
        return np.where(age > 0, np.take_along_axis(self._as_new, age.clip(0), axis=1), np.inf)

    def _cost_if_last(self, renewed: Ints) -> Floats:
        """The cost of no more maintenance in the horizon, for parts that are new in `renewed`."""
        return np.take_along_axis(self._new_later, (self.periods - renewed).clip(0), axis=1)

    def _labour(self, farm: FarmView, starts: Ints, ends: Ints) -> Floats:
        """Constraint 18, less the labour of open orders. Crews are shared by all sites."""
        periods = np.arange(self.periods)
        labour = np.full(self.periods, float(self.params.capacity or 0))
        if self.params.capacity is None:
            span = self.period * self._duration.max(initial=1)
            labour = jobs_per_period(farm, farm.forecast(self.periods, self.period), span).max(
                axis=0
            )
        booked = ((starts[:, None] <= periods) & (periods < ends[:, None])).sum(axis=0)
        return np.asarray((labour - booked).clip(0))
