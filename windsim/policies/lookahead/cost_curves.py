"""Each part's cost to go, as a curve over the day on which its next job is ready."""

from copy import copy
from functools import cached_property

import numpy as np

from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.lookahead.horizon import Horizon
from windsim.policies.lookahead.monitoring import Forewarning, PartOutlook, alarms_of, forewarning
from windsim.policies.lookahead.renewal_costs import RenewalCosts
from windsim.policies.lookahead.stocks import Stocks
from windsim.policies.timing import INSTANT
from windsim.scenario.tasks import Level, Task

# A belief this sure of one state is knowledge of it.
_KNOWN = 1 - 1e-9


class CostCurves:
    """The cost to go of each part of one group, for each task and each day of the horizon.

    Early work wastes life and late work risks a failure, so a curve's lowest point is the part's
    own best day. The job's stop and visit are left out, since the plan decides who shares those.

    In the equations, q(i) is the chance of failure in the horizon's interval i, F(i) is that
    failure's cost with all later lives, and V is the `cost_to_go` of `RenewalCosts`.
    """

    def __init__(
        self,
        farm: FarmView,
        renewals: RenewalCosts,
        horizon: Horizon,
        outlook: PartOutlook,
        stocks: Stocks,
    ) -> None:
        self.renewals, self._horizon, self._stocks = renewals, horizon, stocks
        # Only under a contract can today's position say what energy will be worth later.
        group, forecast = renewals.group, horizon.weather if farm.contract else None
        self._later_lives = renewals.cost_to_go(horizon.days_left_at_midpoints)
        failure = renewals.task_costs.failure(farm.date, horizon.midpoints, forecast)
        self._failure = failure + self._later_lives[:, None]
        # An `alarm` monitor's warnings are known well enough to count whatever else is planned.
        self._counts_on_alarms = alarms_of(group) is not None
        self.tasks: list[Task] = [*renewals.levels.values(), *filter(None, [group.inspection])]
        # Keyed by id, since tasks are slow to hash.
        self._by_day = {
            id(task): renewals.task_costs.planned(horizon.weather, task, horizon.days)
            for task in self.tasks
        }
        self._if_done: dict[int, tuple[Floats, Floats]] = {}
        self._weigh(farm, outlook)

    def given(self, farm: FarmView, outlook: PartOutlook) -> "CostCurves":
        """The curves of like parts of which something else is known, at the same decision."""
        other = copy(self)
        other._weigh(farm, outlook)
        return other

    def _weigh(self, farm: FarmView, outlook: PartOutlook) -> None:
        """Works out all that depends on the parts' chances."""
        self.outlook, renewals, failure = outlook, self.renewals, self._failure
        group = renewals.group
        if group.has_own_states:
            self._in_state, by_mode = self._project(farm.belief(group))
            self._survival, self.failure_chance = self._in_state.sum(axis=2), by_mode.sum(axis=2)
            self._risk = np.einsum("pdm,dm->pd", by_mode, failure)
        else:
            self._survival = outlook.survival
            self.failure_chance = self._survival[:, :-1] - self._survival[:, 1:]
            """(parts, intervals): q."""
            self._risk = self.failure_chance * (failure @ group.wear.mode_chances)
            """(parts, intervals): q F."""
        if self._counts_on_alarms:
            self._risk = self._risk - self._saved_by_warnings()
        self.costs = [self._curve(task) for task in self.tasks]
        """For each of `tasks`, (parts, days). It is infinite until the task could be ready."""
        self.unplanned = self._if_unplanned()
        """By part, the cost if no job is planned, and it is left to its monitor or to fail."""
        self.inspected_apart: Floats | None = None
        """(parts, days): the cost with an inspection that needs no share of the work's visit."""
        if group.inspection and (visits := renewals.inspection_visits):
            self.inspected_apart = self._curve(group.inspection, visits.cost_per_job)

    def work_cost(self, task: Task) -> Floats:
        """For each day, the part of a task's curve that is the work itself."""
        return self._by_day[id(task)].cost

    def _curve(self, task: Task, own_visit: float | None = None) -> Floats:
        horizon = self._horizon
        cost, wait_days = self._by_day[id(task)]
        if isinstance(task, Level):
            curve = self._if_maintained(task, cost, wait_days)
        else:
            cost = (cost + (own_visit or 0.0)) * self.renewals.looks_needed
            curve = self._if_inspected(cost, is_apart=own_visit is not None)
        curve[:, horizon.days < self._stocks.earliest(task) - INSTANT] = np.inf
        return curve

    def _if_maintained(self, level: Level, cost: Floats, wait_days: Floats) -> Floats:
        """For work that is ready on day t, with x(i, t) the chance that a failure in i precedes it:

        Σ q(i) x(i, t) F(i) + (1 − Σ q(i) x(i, t)) × (the work's cost + V(t))
        """
        renewals, group = self.renewals, self.renewals.group
        if id(level) not in self._if_done:
            state = group.spec.state_after(level) if group.has_own_states else 0
            self._if_done[id(level)] = (
                self._horizon.failure_comes_first(wait_days * (not level.stop_on_order)),
                cost + renewals.cost_to_go(self._horizon.days_left, state),
            )
        first, done = self._if_done[id(level)]
        # The plan charges every job its stop, but a part that fails first will not need one.
        not_spent = done + renewals.stop_share * bool(level.stops_turbine)
        return np.asarray(self._risk @ first + done - (self.failure_chance @ first) * not_spent)

    def _if_inspected(self, cost: Floats, *, is_apart: bool) -> Floats:
        """Failures before the day, the inspection if the part lasts, and what follows its finding.

        With Markov wear, what follows is Σ P(state) V(state). With bands, a failure that is further
        off than the notice is forestalled as `InspectionValue` has it, and a nearer one is not.
        """
        renewals, horizon = self.renewals, self._horizon
        curve = self._survival * cost
        curve[:, 1:] += np.cumsum(self._risk, axis=1)
        if renewals.group.has_own_states:
            states = range(self._in_state.shape[2])
            known = [renewals.cost_to_go(horizon.days_left, s, is_apart=is_apart) for s in states]
            # Inspecting a known state shows nothing, and would only put the work off for ever.
            curve[self._in_state.max(axis=2) >= self._survival * _KNOWN] = np.inf
            return np.asarray(curve + np.einsum("pds,sd->pd", self._in_state, known))
        remaining = horizon.midpoints[:, None] - horizon.days
        in_time = remaining > renewals.notice
        forestalled = renewals.planned_cost + renewals.inspection_value.cost_after_inspection(
            remaining,
            horizon.days_left,
            horizon.days_left_at_midpoints,
            renewals.cost_to_go,
            renewals.notice,
        )
        too_late = (remaining > 0) & ~in_time
        curve += self.failure_chance @ (forestalled * in_time) + self._risk @ too_late
        return np.asarray(curve + self._past_horizon(renewals.monitored_cost)[:, None])

    def _if_unplanned(self) -> Floats:
        """Σ q(i) F(i), less what a warning that is yet to come would save."""
        renewals = self.renewals
        is_warned = self._counts_on_alarms or self._forewarning.chance[-1:].any()
        last_life = renewals.monitored_cost if is_warned else renewals.failure_cost
        cost = self._risk.sum(axis=1) + self._past_horizon(last_life)
        if self._counts_on_alarms or not self._forewarning.chance.any():
            return np.asarray(cost)
        return np.asarray(cost - self._saved_by_warnings().sum(axis=1))

    def _saved_by_warnings(self) -> Floats:
        """(parts, intervals): the part of q F that a warning which is yet to come would save.

        With the chance that `forewarning` gives, a failure becomes a life that is ended in time.
        That bears the call-out surcharge × (1 − slack / usual interval), which is the chance that
        no usual visit falls within its slack. A part with a true alarm has had its warning.
        """
        saved = np.maximum(self._risk - self.failure_chance * self._if_forestalled, 0)
        return np.asarray(saved * self._forewarning.chance * self.outlook.unwarned)

    @cached_property
    def _if_forestalled(self) -> Floats:
        surcharge = self.renewals.visits.surcharge_within(self._forewarning.slack_days)
        return np.asarray(self.renewals.forestalled_cost + surcharge + self._later_lives)

    @cached_property
    def _forewarning(self) -> Forewarning:
        renewals = self.renewals
        return forewarning(renewals.group, self._horizon.midpoints, renewals.response_days)

    def _past_horizon(self, life_cost: float) -> Floats:
        """The expected cost of lives that outlast the horizon, taken to end on its last day."""
        then = life_cost + self.renewals.cost_to_go(self._horizon.days_left[-1])
        return np.asarray(self._survival[:, -1] * then * (not self._horizon.reaches_run_end))

    def _project(self, belief: Floats) -> tuple[Floats, Floats]:
        """Carries beliefs forward along the Markov chain, interpolating between its periods.

        It gives the chances of working, as (parts, days, states), and of failing, as (parts,
        intervals, modes).
        """
        problem, period_days = self.renewals.problem, self.renewals.period_days
        periods = np.minimum(self._horizon.days / period_days, len(problem.fails) - 1e-9)
        period = periods.astype(np.int64)
        share = (periods - period)[:, None, None]
        alive = problem.alive[period] * (1 - share) + problem.alive[period + 1] * share
        failing = np.diff(problem.failed[period] - problem.fails[period] * (1 - share), axis=0)
        return np.tensordot(belief, alive, (1, 1)), np.tensordot(belief, failing, (1, 1))
