"""The keys of each wear model."""

import math
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from windsim.scenario.fields import Block, Chance, Interval, Name, Number, Positive, positive
from windsim.scenario.units import Duration, Rate, Speed


class _Wear(Block):
    """The keys that wear models share. A model's block adds `model`, its name, and its own keys."""

    clock: Literal["running", "calendar"] = "running"
    """Whether the part wears only while its turbine runs, or all the time."""


class WeibullWear(_Wear):
    """A Weibull lifetime. Give `scale` and `shape`, or `rate` for the memoryless case."""

    model: Literal["weibull"]
    scale: Interval | None = None
    """The characteristic life: the age by which 63% have failed."""
    shape: Annotated[Number, Field(ge=0.2, le=1e6)] | None = None
    """Above 1 for wear-out, 1 for random failures, and below 1 for infant mortality."""
    rate: Rate | None = None
    """A constant failure rate, whatever the age: one over the MTBF."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.rate is None and (self.scale is None or self.shape is None):
            raise ValueError("give both `scale` and `shape`, or `rate` alone")
        if self.rate is not None and (self.scale is not None or self.shape not in (None, 1)):
            raise ValueError("`rate` cannot be combined with `scale` or `shape`")
        return self


class LognormalWear(_Wear):
    """A lognormal lifetime: the log of the life is normal."""

    model: Literal["lognormal"]
    median: Interval
    """The median life: the age by which half have failed."""
    sigma: Annotated[Number, Field(ge=0.001, le=5)]
    """The standard deviation of the life's natural log. It has no unit."""


def _sums_to_one(row: list[float]) -> list[float]:
    if abs(math.fsum(row) - 1) > 1e-6:
        raise ValueError(f"this row sums to {math.fsum(row):.7g}, not to 1")
    return row


class MarkovWear(_Wear):
    """Hidden operating states, and one or more ways to fail."""

    model: Literal["markov"]
    period: Interval = Duration("1 week")
    """The time in which the matrix takes one step."""
    modes: list[Name] = Field(default=["failure"], min_length=1, max_length=50)
    """The failure modes."""
    matrix: Annotated[
        dict[Name, Annotated[list[Chance], AfterValidator(_sums_to_one)]],
        Field(min_length=1, max_length=20),
    ]
    """A row for each state, as new first. Its columns are the states and then the modes."""

    @model_validator(mode="after")
    def _is_a_chain(self) -> Self:
        names = [*self.matrix, *self.modes]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"{repeated[0]!r} names more than one state or mode")
        for state, row in self.matrix.items():
            if len(row) != len(names):
                raise ValueError(
                    f"row {state!r} has {len(row)} numbers, but needs one for each of "
                    + ", ".join(names)
                )
        can_fail = set(self.modes)
        for _ in self.matrix:
            for state, row in self.matrix.items():
                if any(p > 1e-12 for name, p in zip(names, row, strict=True) if name in can_fail):
                    can_fail.add(state)
        if never_failing := [state for state in self.matrix if state not in can_fail]:
            raise ValueError(f"from row {never_failing[0]!r} the part can never fail")
        return self


class SignalWear(_Wear):
    """The log of a degradation signal drifts upwards, with Brownian noise, to a threshold."""

    model: Literal["signal"]
    period: Interval = Duration("1 day")
    """The unit of time for the drift and the noise."""
    threshold: Number
    """The log signal at failure (Λ)."""
    start_mean: Number = 0
    """The mean log signal of a new part (μ0)."""
    start_sd: Annotated[Number, Field(ge=0)] = 0
    """The start's standard deviation between parts (σ0)."""
    drift_mean: Positive
    """The mean rise in one period (μ1′)."""
    drift_sd: Annotated[Number, Field(ge=0)] = 0
    """The drift's standard deviation between parts (σ1)."""
    least_drift: Positive | None = None
    """A floor under each part's drift, so that every part wears. Default: a quarter of the mean."""
    noise: Positive
    """The standard deviation of one period's noise (σ)."""

    @model_validator(mode="after")
    def _has_a_life(self) -> Self:
        distance = self.threshold - self.start_mean
        if distance <= 0:
            raise ValueError("`threshold` must be above `start_mean`")
        if not 1e-6 < self.noise / distance < 1e3 or max(self.drift_sd, self.start_sd) > 1e6:
            raise ValueError("`noise` or a standard deviation is out of all proportion")
        for drift in (self.drift_mean, self.least_drift or self.drift_mean):
            if not 1 / 24 <= distance / drift * self.period < 1e12:
                raise ValueError(f"a drift of {drift:g} gives a life under an hour, or without end")
        return self


class UsageWear(Block):
    """A Weibull life in rotor cycles, which the wind uses up."""

    model: Literal["usage"]
    cycles: Annotated[Number, Field(ge=1e3, le=1e18)]
    """The cycles by which 63% have failed."""
    shape: Annotated[Number, Field(ge=0.2, le=1e6)]
    """Above 1 for wear-out."""
    rated_rpm: Annotated[Number, Field(gt=0, le=1000)]
    """The rotor's top speed."""
    rated_wind: Annotated[Speed, AfterValidator(positive)]
    """The wind in which it is reached. In less, the rotor turns in proportion."""

    clock: ClassVar[str] = "running"


# Every wear model's block. `health/catalogue.py` builds the model from it.
Wear = Annotated[
    WeibullWear | LognormalWear | MarkovWear | SignalWear | UsageWear, Field(discriminator="model")
]
