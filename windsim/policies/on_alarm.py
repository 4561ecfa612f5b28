"""What operators do today with a condition monitoring system."""

import math
from collections.abc import Iterable

import numpy as np

from windsim.agent.orders import Inspect, Maintain, Order
from windsim.agent.policy import Policy
from windsim.agent.view import FarmView
from windsim.health.catalogue import alarm_days
from windsim.scenario.fields import Interval, Switch
from windsim.scenario.units import Duration

NO_ALARMS_WARNING = (
    "no part with a preventive task has a monitor that raises alarms, so it only repairs "
    "failures. Give one `monitor: {model: alarm, ...}`."
)


class OnAlarm(Policy):
    """Check each alarm, if the monitor has a check, and replace the part at the first chance."""

    class Params(Policy.Params):
        decide_every: Interval = Duration("1 day")
        """How often `life_prediction` monitors are read. An `alarm` monitor is heard at once."""
        check: Switch = True
        """False replaces the part at every alarm, unchecked."""

    params: Params
    wakes_on = ("alarm", "inspected")

    def start(self, farm: FarmView) -> None:
        self._checks = np.zeros_like(farm.exists)
        self._predicts = np.zeros_like(farm.exists)
        for group in farm.groups:
            parts = group.rows, group.column
            self._checks[parts] = self.params.check and group.check is not None
            self._predicts[parts] = bool(group.levels and alarm_days(group.monitor, 1.0))
        has_alarms = any(group.monitor.model == "alarm" and group.levels for group in farm.groups)
        if not has_alarms and not self._predicts.any():
            self.warnings.append(NO_ALARMS_WARNING)

    def decide(self, farm: FarmView) -> Iterable[Order]:
        alarms = farm.alarms()
        is_alarmed = np.isfinite(alarms.days)
        if self._predicts.any():
            is_alarmed |= self._predicts & (farm.predictions().number > 0)
        for part in farm.parts(is_alarmed & ~farm.has_order & ~farm.failed):
            if self._checks[part] and not alarms.confirmed[part]:
                yield Inspect(part, reason="each alarm is checked")
            else:
                yield Maintain(part, reason="an alarm is acted on at once")

    def next_decision(self, farm: FarmView) -> float:
        return super().next_decision(farm) if self._predicts.any() else math.inf
