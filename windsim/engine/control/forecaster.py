"""Makes the forecasts that a policy is shown, as the scenario's `forecast` asks."""

from datetime import timedelta
from functools import cached_property, partial

from windsim.engine.world.world import World
from windsim.scenario.units import DAY, Seconds
from windsim.weather.forecast import Forecast, foresight
from windsim.weather.forecast_errors import NoisyForecasts


class Forecaster:
    """The source of a run's daily weather forecasts. Only perfect foresight hands on the truth."""

    def __init__(self, world: World) -> None:
        spec, span, climatology = world.case.scenario.forecast, world.case.span, world.climatology
        self._origin, self._normals, key = span.origin, climatology.normals, world.key("forecast")
        self._truth = partial(climatology.anomaly, span, world.conditions, world.prices)
        self._days = int(span.end // DAY)
        self._standing = self.perfect if spec.model == "perfect" else Forecast(self._normals)
        if any(world.forecast_hours):
            self._standing = climatology.hourly_forecast(world.conditions, world.forecast_hours)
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

    def issue(self, now: Seconds) -> Forecast:
        today = int(now // DAY)
        if self._noisy is None or today >= self._days:
            return self._standing
        issued = self._origin + timedelta(days=today)
        return foresight(self._normals, issued, self._noisy.anomaly(today))
