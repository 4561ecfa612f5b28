"""Makes the forecasts that a policy is shown, as the scenario's `forecast` asks."""

from datetime import timedelta
from functools import cached_property, partial

from windsim.arrays import Floats
from windsim.engine.world.case import Case
from windsim.engine.world.climatology import Climatology
from windsim.scenario.units import DAY
from windsim.weather.climate import Conditions
from windsim.weather.forecast import Forecast, foresight
from windsim.weather.forecast_errors import NoisyForecasts


class Forecaster:
    """Issues one forecast a day. Only perfect foresight hands the true weather on."""

    def __init__(
        self,
        case: Case,
        climatology: Climatology,
        conditions: list[Conditions],
        prices: list[Floats] | None,
        key: int,
    ) -> None:
        spec, span = case.scenario.forecast, case.span
        self._origin, self._normals = span.origin, climatology.normals
        self._truth = partial(climatology.anomaly, span, conditions, prices)
        self._days = int(span.end // DAY)
        self._standing = self.perfect if spec.model == "perfect" else Forecast(self._normals)
        self._noisy: NoisyForecasts | None = None
        if spec.model == "noisy" and self._days:
            self._noisy = NoisyForecasts(
                self._truth(), span.month_of_each_day(), climatology.variability, spec.horizon, key
            )

    @cached_property
    def perfect(self) -> Forecast:
        if not self._days:
            return Forecast(self._normals)
        return foresight(self._normals, self._origin, self._truth())

    def issue(self, now: float) -> Forecast:
        today = int(now // DAY)
        if self._noisy is None or today >= self._days:
            return self._standing
        issued = self._origin + timedelta(days=today)
        return foresight(self._normals, issued, self._noisy.anomaly(today))
