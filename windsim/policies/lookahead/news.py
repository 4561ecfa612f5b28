"""What a monitor says of a part now, and how much more it will say before the part fails."""

import math
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from windsim.agent.group import Group
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats
from windsim.health.catalogue import alarm_days
from windsim.health.predictions import pooled_error
from windsim.health.signal import Signal
from windsim.scenario.monitors import LifePrediction

# In mean lives: the intervals past the last day weighed, and how far off a failure is "far".
_TAIL, _FAR = np.array([0.2, 1, 5]), 0.4


def warning_days(group: Group) -> float | None:
    """The notice that an alarm gives, where the monitor has one."""
    return alarm_days(group.monitor, group.cycles_per_day)


def is_pooled(group: Group) -> bool:
    spec = group.monitor
    return isinstance(spec, LifePrediction) and spec.error > 0 and warning_days(group) is None


class Seen:
    """The monitors' word at one decision, for these coming `days`."""

    def __init__(self, farm: FarmView, days: Floats) -> None:
        self._farm, self._days, self._predicted = farm, days, farm.predictions()

    def survival(self, group: Group) -> Floats:
        parts, farm = (group.rows, group.column), self._farm
        if not is_pooled(group):
            return np.asarray(self._as_shown[parts])
        life, number = (values[parts] for values in self._predicted)
        return pooled_survival(group, farm.age[parts], life, number, self._days)

    def has_alarmed(self, group: Group) -> Flags:
        is_predicted = self._predicted.number[group.rows, group.column] > 0
        return np.asarray(is_predicted & (warning_days(group) is not None))

    @cached_property
    def _as_shown(self) -> Floats:
        return self._farm.survival(self._days)


def pooled_survival(
    group: Group, age: Floats, life: Floats, number: Floats, days: Floats
) -> Floats:
    """Bayes' rule, from the wear's own chances and the mean of each part's predictions so far.

    The monitor's own prognosis takes its latest prediction at face value. A part with none is
    judged by age.
    """
    assert isinstance(group.monitor, LifePrediction)
    edges = np.append(days, days[-1] + group.wear.mean_life * _TAIL)
    prior = np.exp(group.wear.log_survival(age[:, None], edges))
    span = age[:, None] + (edges + 1e-6)
    error = pooled_error(group.monitor, np.maximum(number, 1))[:, None]
    # The upper tail, since it keeps its precision for a part that is long overdue.
    longer = ndtr((life[:, None] / span - 1) / error)
    # Each interval's mean likelihood, which holds even where the peak is narrower than it.
    likely = (longer[:, :-1] - longer[:, 1:]) * (span[:, 1:] + span[:, :-1]) / np.diff(edges)
    likely[number == 0] = 1.0
    mass = (prior[:, :-1] - prior[:, 1:] + 1e-12) * likely
    # Where the two leave no overlap at all, the part is overdue.
    mass[:, 0] += 1e-290
    left = np.cumsum(mass[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(left[:, : len(days)] / left[:, :1])


def last_spread(group: Group, notice: float, step: float) -> float:
    """How unsure the day of failure still is, when work must be ordered `notice` days ahead."""
    spec, life = group.monitor, group.wear.mean_life
    if (warning := warning_days(group)) is not None:
        assert isinstance(spec, LifePrediction)
        return spec.error * warning * math.sqrt(spec.persistence) if warning > notice else math.inf
    if isinstance(spec, LifePrediction):
        return life * float(pooled_error(spec, max(life / 2 / max(step, spec.interval), 1)))
    if spec.model == "signal" and isinstance(wear := group.wear, Signal):
        ahead = notice + float(spec.interval or wear.period)
        return wear.prior.noise / wear.prior.drift_mean * math.sqrt(2 * ahead * wear.period)
    return 0.0 if spec.model == "perfect" else math.inf


def to_come(group: Group, days: Floats, needed: float) -> tuple[Floats, Floats]:
    """For a failure on each coming day: the chance of news in time, and the days then to spare.

    Acting takes `needed` days.
    """
    spec, spare = group.monitor, days - needed
    if (warning := warning_days(group)) is not None:
        assert isinstance(spec, LifePrediction)
        in_time = ndtr((warning - needed) / max(spec.error * warning, 1e-9))
        return in_time * (spare > 0), np.minimum(spare, warning - needed)
    if spec.model == "signal":
        return np.clip(spare / (needed + 3 * last_spread(group, needed, 0.0)), 0, 1), spare
    # A young part has had few predictions, and will have had many before it is due.
    is_far = is_pooled(group) & (spare > _FAR * group.wear.mean_life)
    return is_far.astype(np.float64), spare


def timing_loss(spread: float, penalty: float, rate: float) -> float:
    """The least cost of failures and of life given up, if the day of failure is normal."""
    if spread == math.inf:
        return math.inf
    z = np.linspace(-5, 3, 81)
    unused = spread * (np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z))
    return float((max(penalty, 0) * ndtr(z) + rate * unused).min())
