"""The keys of each monitor."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from windsim.scenario.fields import Block, Chance, Interval, Money, Positive, share, spelt_out
from windsim.scenario.tasks import Task
from windsim.scenario.units import Duration, Rate


class _Monitor(Block):
    """The keys that monitors share."""

    yearly_cost: Money = 0
    """For each monitored part, such as a CMS subscription."""


class NoMonitor(_Monitor):
    """Only the part's age is known."""

    model: Literal["none"]


class PerfectMonitor(_Monitor):
    """The failure time is known exactly: a bound on what any monitor could be worth."""

    model: Literal["perfect"]


class LifePrediction(_Monitor):
    """A CMS that predicts the age at failure, and so the RUL, with a normal relative error."""

    model: Literal["life_prediction"]
    error: Annotated[float, share(ge=0, le=10)]
    """The error's standard deviation, as a share of the life."""
    persistence: Chance = 0
    """The correlation between two errors on one part: 0 is fresh noise, 1 a lasting bias."""
    interval: Interval = Duration("1 day")
    """The wear between one prediction and the next."""
    alarm: Interval | None = None
    """The P-F interval: predict only once about this much life is left.

    `error` is then a share of what is left.
    """
    alarm_cycles: Positive | None = None
    """The same in rotor cycles, for `usage` wear."""

    @model_validator(mode="after")
    def _one_alarm(self) -> Self:
        if self.alarm and self.alarm_cycles:
            raise ValueError("give `alarm` or `alarm_cycles`, not both")
        return self


class AlarmMonitor(_Monitor):
    """A CMS as its vendor describes it: it warns of some failures, and has some false alarms."""

    model: Literal["alarm"]
    detects: Chance
    """The share of failures that an alarm comes before."""
    warning: Interval
    """The mean wear from an alarm to its failure: the P-F interval."""
    warning_spread: Annotated[float, share(ge=0, le=2)] = 0.5
    """The warning's standard deviation over its mean. 0 is a fixed time."""
    false_alarms: Rate | None = None
    """For each part, such as `0.2 / year`. Default: none."""
    check: Task | None = None
    """An inspection that tells a true alarm from a false one."""

    @field_validator("false_alarms")
    @classmethod
    def _at_most_daily(cls, rate: Rate | None) -> Rate | None:
        if rate and rate > 1:
            raise ValueError("this is over one a day for each part; is its unit right?")
        return rate


class Inspection(_Monitor, Task):
    """A belief about the part's state, which an inspection makes exact unless it `misses`."""

    model: Literal["inspection"]
    misses: Chance = 0
    """The chance that it finds a worn part sound: in the normal band, or in the first state."""
    alert: Interval | None = None
    """Where wear has no states: an inspection shows whether less than this much life is left."""
    alarm: Interval | None = None
    """The same for a second, shorter band. Give both or neither."""

    @model_validator(mode="after")
    def _bands_in_order(self) -> Self:
        if (self.alert is None) != (self.alarm is None):
            raise ValueError("give both `alert` and `alarm`, or neither")
        if self.alert and self.alarm and self.alert <= self.alarm:
            raise ValueError("`alert` must be longer than `alarm`")
        return self


class SignalMonitor(_Monitor):
    """A CMS that reads the degradation signal of `signal` wear, and learns the part's drift."""

    model: Literal["signal"]
    interval: Interval | None = None
    """The wear between readings. Default: the signal's period."""
    prognosis: Literal["integrated", "inverse_gaussian"] = "integrated"
    """Whether to allow for the drift's uncertainty, or to take its mean as the papers do."""


_Any = Annotated[
    NoMonitor | PerfectMonitor | AlarmMonitor | LifePrediction | Inspection | SignalMonitor,
    Field(discriminator="model"),
]
Monitor = Annotated[_Any, BeforeValidator(spelt_out, _Any | str)]


def inspection_task(monitor: Monitor) -> Task | None:
    """The work that `Inspect` orders on a part with this monitor, if there is any."""
    if isinstance(monitor, AlarmMonitor):
        return monitor.check
    return monitor if isinstance(monitor, Inspection) else None
