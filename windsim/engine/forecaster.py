"""Makes the forecasts that a policy is shown, as the scenario's `forecast` asks."""

import math
from datetime import timedelta
from functools import cached_property, partial

import numpy as np

from windsim import luck
from windsim.arrays import Floats
from windsim.engine.case import Case
from windsim.engine.climatology import Climatology
from windsim.scenario.units import DAY
from windsim.weather.climate import Conditions
from windsim.weather.forecast import Forecast, blurred, foresight

# At this many times its horizon a forecast's skill is under 1%, and the normals take over.
_HORIZONS = 5


class Forecaster:
    """Issues one forecast a day. Only perfect foresight hands the true weather on."""

    def __init__(
        self,
        case: Case,
        climatology: Climatology,
        conditions: list[Conditions],
        prices: Floats | None,
        key: int,
    ) -> None:
        self._spec, self._origin = case.scenario.forecast, case.span.origin
        self._normals, self._key = climatology.normals, key
        self._standing = Forecast(self._normals)
        self._decoy: Floats | None = None
        self._anomaly = partial(climatology.anomaly, conditions, prices)
        self._has_days = case.span.end >= DAY
        if self._spec.model != "climatology" and self._has_days:
            if self._spec.model == "perfect":
                self._standing = self.perfect
            else:
                climates = case.any_years()
                other = case.prices.draw(climates[0], case.span, key) if case.prices else None
                self._decoy = climatology.anomaly([c.draw(case.span, key) for c in climates], other)

    @cached_property
    def perfect(self) -> Forecast:
        if not self._has_days:
            return Forecast(self._normals)
        return foresight(self._normals, self._origin, self._truth)

    @cached_property
    def _truth(self) -> Floats:
        return self._anomaly()

    def issue(self, now: float) -> Forecast:
        if self._spec.model != "noisy" or self._decoy is None:
            return self._standing
        today, days = int(now // DAY), self._truth.shape[1]
        truth = self._truth[:, today : today + math.ceil(_HORIZONS * self._spec.horizon)]
        if not truth.size:
            return self._standing
        # Another year each day, at the same season, so that errors do not repeat.
        shifted = today + round(luck.branch(self._key, today) % max(days // 365, 1) * 365.25)
        decoy = self._decoy[:, (shifted + np.arange(truth.shape[1])) % days]
        issued = self._origin + timedelta(days=today)
        return foresight(self._normals, issued, blurred(truth, decoy, self._spec.horizon))
