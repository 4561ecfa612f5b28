"""Static CBM, and Algorithms 1 and 2."""

from typing import Annotated, Literal, get_args

import numpy as np

from windsim.agent.tunable import Tunable
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.policies.byon.base import WEEKS, BeliefPolicy, Chooser
from windsim.policies.table_cache import TableCache
from windsim.policies.timing import NEW_YEAR
from windsim.scenario.units import DAYS_PER_YEAR
from windsim.solvers.pomdp import rules
from windsim.solvers.pomdp.rules import Rule
from windsim.solvers.pomdp.steady import GainAndBias, solve

_ValuesFrom = Literal["weekly", "yearly"]
_values: TableCache[GainAndBias] = TableCache(10_000)
_rules: TableCache[Rule] = TableCache(50_000)


class _RulePolicy(BeliefPolicy):
    """The base of the policies that follow the paper's closed-form rules.

    The rules rest on g, the long-run cost per period, and b, each state's cost above a new part's.
    """

    def rule(self, index: int, normal: Floats, coming: Floats) -> Rule:
        """Algorithm 1, with g and b from the `normal` weather and costs from the `coming`."""
        group_model = self.group_models[index]
        model, key = group_model.model, (group_model, normal.tobytes())

        def build() -> Rule:
            values = _values.get(
                key, lambda: solve(model, rules.as_ordered_now(model, group_model.terms(normal)))
            )
            terms = rules.as_ordered_now(model, group_model.terms(coming))
            return rules.steady_rule(model, terms, values)

        return _rules.get((key, coming.tobytes()), build)

    def yearly_mean(self, farm: FarmView, index: int) -> Floats:
        """A group's weather if every period were the year's average."""
        group_model = self.group_models[index]
        mean = group_model.weather(farm.forecast(1, DAYS_PER_YEAR, normals_from=NEW_YEAR))
        mean[:, 0] *= self.period / DAYS_PER_YEAR
        return np.repeat(mean, group_model.periods_for(), axis=0)


class StaticCbm(_RulePolicy):
    """Inspect and maintain by the belief in each state, as if the weather never mattered."""

    def start(self, farm: FarmView) -> None:
        super().start(farm)
        self._normal = [self.yearly_mean(farm, index) for index in range(len(self.groups))]
        for weather in self._normal:
            weather[:, 1:] = 0
        year = farm.forecast(1, DAYS_PER_YEAR, normals_from=NEW_YEAR)
        self._energy = year.energy[:, 0] * self.period / DAYS_PER_YEAR

    def choosers(self, farm: FarmView) -> list[Chooser]:
        choosers: list[Chooser] = []
        for index, normal in enumerate(self._normal):
            coming = normal.copy()
            if farm.contract:
                coming[:, 0] = self._energy[self.groups[index].site] * farm.price
            choosers.append(self.rule(index, normal, coming).actions)
        return choosers

    def chooser_in(self, farm: FarmView, index: int, week: int) -> Chooser:
        return self.rule(index, self._normal[index], self._normal[index]).actions


class ByonCbm(_RulePolicy):
    """Inspect and maintain by the belief in each state, and by the coming weather."""

    class Params(BeliefPolicy.Params):
        algorithm: Annotated[Literal[1, 2], Tunable(choices=[1, 2])] = 1
        """2 holds back while the weather is easing fast, as the paper's Algorithm 2 does."""
        values: Annotated[_ValuesFrom, Tunable(choices=get_args(_ValuesFrom))] = "weekly"
        """Whether g and b are solved for each week's normal weather, or for the year's mean."""

    params: Params

    def start(self, farm: FarmView) -> None:
        super().start(farm)
        indices = range(len(self.groups))
        self._periods = max((t.periods_for() for t in self.group_models), default=1)
        self._normal = [
            [self.normal_weather(farm, index, week, self._periods) for week in range(WEEKS)]
            for index in indices
        ]
        self._for_values = self._normal
        if self.params.values == "yearly":
            self._for_values = [[self.yearly_mean(farm, index)] * WEEKS for index in indices]
        self._adjusted = [self._algorithm_2(index) for index in indices]

    def choosers(self, farm: FarmView) -> list[Chooser]:
        week = min((farm.date.timetuple().tm_yday - 1) // 7, WEEKS - 1)
        outlook = farm.forecast(self._periods, self.period)
        return [self._chooser(n, week, t.weather(outlook)) for n, t in enumerate(self.group_models)]

    def chooser_in(self, farm: FarmView, index: int, week: int) -> Chooser:
        return self._chooser(index, week, self._normal[index][week])

    def _chooser(self, index: int, week: int, coming: Floats) -> Chooser:
        adjusted = self._adjusted[index].get(week)
        return (adjusted or self.rule(index, self._for_values[index][week], coming)).actions

    def _algorithm_2(self, index: int) -> dict[int, Rule]:
        """The adjusted rule, for each week in which it applies."""
        if self.params.algorithm == 1:
            return {}
        group_model = self.group_models[index]
        year = np.array([weather[0] for weather in self._normal[index]])
        weeks = np.flatnonzero(rules.easing(year[:, 1 + group_model.model.modes]))
        terms = group_model.terms(np.resize(year, (group_model.periods_for(WEEKS), year.shape[1])))
        return dict.fromkeys(weeks.tolist(), rules.adjusted_rule(group_model.model, terms))
