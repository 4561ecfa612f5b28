"""The two failure-probability thresholds of Tian, Jin, Wu and Ding (2011)."""

import math
from collections.abc import Iterable
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from windsim.agent.orders import Maintain, Order, Repair
from windsim.agent.policy import Policy
from windsim.agent.tunable import Tunable
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats
from windsim.policies.timing import INSTANT, in_name_order
from windsim.scenario.fields import Interval, Number, Switch
from windsim.scenario.units import Duration

_CERTAIN_HAZARD = 1e3
_REASON = "its turbine's risk is above d1, and this brings it below d2"


class TianThresholds(Policy):
    """Maintain a turbine whose risk of failure is above one limit, until it is below a second.

    A turbine is a series system, so its risk is 1 − Π (1 − each part's chance of failing). The code
    adds cumulative hazards, H = −ln(survival), and compares their sum with −ln(1 − d), where d is
    the limit `d1` or `d2`.
    """

    class Params(Policy.Params):
        decide_every: Interval = Duration("10 days")
        """The time between decisions (T_I)."""
        d1: Annotated[Number, Field(gt=0, lt=1), Tunable(1e-4, 0.9, log=True)] = 0.1585
        """A turbine is maintained when its chance of failing within the lead time is above this."""
        d2: Annotated[Number, Field(ge=0, lt=1), Tunable(1e-9, 0.5, log=True)] = 3.4145e-6
        """Its riskiest parts are then replaced until that chance is below this."""
        share_visits: Switch = True
        """As in the paper, repairs wait for a decision, and none is taken while a visit is due."""
        horizon: Interval | None = None
        """How far ahead risk is read. Default: until the next decision's work could start."""

        @model_validator(mode="after")
        def _ordered(self) -> Self:
            if self.d2 > self.d1:
                raise ValueError(f"d2 ({self.d2:g}) must not be above d1 ({self.d1:g})")
            return self

    params: Params

    def start(self, farm: FarmView) -> None:
        params, lead = self.params, farm.preventive.lead_time
        longest = (np.maximum(lead, farm.corrective.lead_time) * farm.maintainable).max()
        wait = max(params.decide_every, longest if params.share_visits else 0.0)
        self._horizon = np.full(lead.shape, params.horizon) if params.horizon else lead + wait
        # The paper reads risk over the lead time alone, so a sharp monitor would always warn too
        # late. Risk read further ahead is scaled back, and the thresholds keep their meaning.
        self._scale = np.maximum(lead, params.decide_every) / self._horizon * farm.maintainable
        self._visit_due = np.full(len(farm.sites), -math.inf)
        if params.share_visits:
            ordered = farm.has_order & farm.maintainable
            ready = np.where(ordered, farm.ready_day, -math.inf).max(axis=1)
            np.maximum.at(self._visit_due, farm.site, ready)

    def holds_repairs(self, farm: FarmView) -> Flags:
        return farm.maintainable & self.params.share_visits

    def decide(self, farm: FarmView) -> Iterable[Order]:
        deciding = (self._visit_due < farm.day + INSTANT)[farm.site, None] & ~farm.has_order
        # Parts that are being replaced anyway add nothing to their turbine's risk.
        hazard = np.minimum(-farm.log_survival(self._horizon), _CERTAIN_HAZARD) * self._scale
        hazard *= deciding & ~farm.failed
        repair = farm.failed & deciding
        at_risk = hazard.sum(axis=1) > -math.log1p(-self.params.d1)
        if not (at_risk.any() or repair.any()):
            return ()
        replace = self._riskiest(hazard) & at_risk[:, None]
        days = self._visit_days(farm, repair, replace)
        orders = (
            order(part, days[farm.site[part.turbine]], reason=reason)
            for order, chosen, reason in ((Repair, repair, ""), (Maintain, replace, _REASON))
            for part in farm.parts(chosen)
        )
        return in_name_order(farm, orders)

    def next_decision(self, farm: FarmView) -> float:
        regular = farm.day + self.params.decide_every
        due = self._visit_due.tolist()
        return float(min(day if day > farm.day + INSTANT else regular for day in due))

    def _riskiest(self, hazard: Floats) -> Flags:
        """The fewest parts whose replacement brings each turbine under d2 (equation 4)."""
        order = np.argsort(hazard, axis=1)
        kept = np.cumsum(np.take_along_axis(hazard, order, axis=1), axis=1)
        replace = np.empty(hazard.shape, dtype=np.bool_)
        np.put_along_axis(replace, order, kept > -math.log1p(-self.params.d2), axis=1)
        return replace

    def _visit_days(self, farm: FarmView, repair: Flags, replace: Flags) -> list[float | None]:
        """For each site, the day on which all its new orders can be ready together."""
        if not self.params.share_visits:
            return [None] * len(farm.sites)
        lead = np.where(repair, farm.corrective.lead_time, farm.preventive.lead_time)
        ready = np.where(repair | replace, farm.day + lead, -math.inf).max(axis=1)
        np.maximum.at(self._visit_due, farm.site, ready)
        return list(self._visit_due.tolist())
