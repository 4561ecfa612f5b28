"""The dynamic programme that Byon's rules approximate."""

import math
from functools import partial

from windsim.agent.view import FarmView
from windsim.policies.byon.base import BeliefPolicy, Chooser
from windsim.policies.byon.group_model import GroupModel
from windsim.policies.table_cache import TableCache
from windsim.scenario.units import DAYS_PER_YEAR
from windsim.solvers.pomdp.programme import Programme

_programmes: TableCache[Programme] = TableCache(64)
# Under a contract the worth of energy moves, so the programme is solved afresh when it has moved
# this much, or yearly. It then need not reach the end of the run.
_PRICE_CHANGE = 0.15
_CONTRACT_HORIZON = 3 * DAYS_PER_YEAR


class ByonDp(BeliefPolicy):
    """Follow the exact dynamic programme for each part, solved to the end of the run."""

    def start(self, farm: FarmView) -> None:
        super().start(farm)
        self._plan(farm)
        self._first_programmes = self._programmes

    def choosers(self, farm: FarmView) -> list[Chooser]:
        if farm.contract and (
            farm.day - self._began > DAYS_PER_YEAR
            or not math.isclose(farm.price, self._price, rel_tol=_PRICE_CHANGE)
        ):
            self._plan(farm)
        period = round((farm.day - self._began) / self.period)
        return [partial(p.actions, min(period, p.periods - 1)) for p in self._programmes]

    def chooser_in(self, farm: FarmView, index: int, week: int) -> Chooser:
        programme = self._first_programmes[index]
        days = (7 * week + 1 - farm.date.timetuple().tm_yday) % 365
        return partial(programme.actions, min(round(days / self.period), programme.periods - 1))

    def _plan(self, farm: FarmView) -> None:
        self._began, self._price = farm.day, farm.price
        self._programmes = [self._solve(farm, group_model) for group_model in self.group_models]

    def _solve(self, farm: FarmView, group_model: GroupModel) -> Programme:
        days = min(farm.days_left, _CONTRACT_HORIZON) if farm.contract else farm.days_left
        periods = group_model.periods_for(math.ceil(days / self.period))
        weather = group_model.weather(farm.forecast(periods, self.period))
        key = (group_model, weather.tobytes())
        return _programmes.get(
            key, lambda: Programme(group_model.model, group_model.terms(weather))
        )
