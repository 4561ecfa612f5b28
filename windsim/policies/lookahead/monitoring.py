"""What condition monitoring and inspections tell of a part, and what that knowledge saves.

`PooledPrognosis` is what they have told so far. The rest estimates what they will tell later.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from windsim.agent.group import Group
from windsim.agent.view import FarmView
from windsim.arrays import Floats
from windsim.health.alarm_evidence import AlarmModel
from windsim.health.bands import Bands
from windsim.health.catalogue import alarm_days, alarm_model
from windsim.health.knowledge import Alarm
from windsim.health.predictions import pooled_error
from windsim.health.prognosis import Alarms
from windsim.health.signal import Signal
from windsim.scenario.monitors import AlarmMonitor, LifePrediction
from windsim.scenario.units import DAYS_PER_YEAR

# A part with a longer mean life is left to fail, since a plan's periods would outrun the calendar.
_LONGEST_LIFE_DAYS = 10_000 * DAYS_PER_YEAR
# Three more intervals, which end this many mean lives past the horizon, hold a posterior's tail.
_TAIL_LIVES = np.array([0.2, 1, 5])
# A failure this many mean lives away will be preceded by enough predictions to foresee it.
_FAR_LIVES = 0.4
# The share of a life in which a part is old enough to be inspected.
_INSPECTED_SHARE = 0.7


def is_preventable(group: Group) -> bool:
    """Whether preventive work could ever forestall a failure of these parts.

    It can if they are monitored, or if they wear out: that is, if a part at its mean life is less
    likely than a new one to last another tenth of a life.
    """
    life = group.wear.mean_life
    if not group.levels or life > _LONGEST_LIFE_DAYS:
        return False
    young, old = group.wear.log_survival(np.array([0.0, life]), np.array(life / 10))
    return group.monitor.model != "none" or group.has_own_states or old < young * 1.001


def warning_days(group: Group) -> float | None:
    """The days from an alarm to the failure (the P-F interval); None if there are no alarms."""
    if isinstance(spec := group.monitor, AlarmMonitor):
        return float(spec.warning) if spec.detects else None
    return alarm_days(spec, group.cycles_per_day)


def alarms_of(group: Group) -> AlarmModel | None:
    """How the group's monitor raises alarms, if it is an `alarm` monitor."""
    return alarm_model(group.monitor) if isinstance(group.monitor, AlarmMonitor) else None


def timely_share(alarms: AlarmModel, response_days: float) -> float:
    """The share of failures whose alarm comes at least `response_days` ahead."""
    return alarms.detects * float(alarms.exceeds(np.array(response_days)))


def _pools_predictions(group: Group) -> bool:
    """Whether the monitor predicts all through a life, with errors that averaging can lessen."""
    spec = group.monitor
    return isinstance(spec, LifePrediction) and spec.error > 0 and warning_days(group) is None


class PartOutlook(NamedTuple):
    """What is known of some like parts, over the days of a horizon."""

    survival: Floats
    """(parts, days): the chance of lasting to each."""
    unwarned: Floats
    """(parts, intervals): if it fails in that interval, the chance of no true alarm so far."""


class PooledPrognosis:
    """Each part's chance of surviving each of `days` from now, at one decision.

    It is the monitor's own prognosis, except where repeated predictions of life can be pooled.
    """

    def __init__(self, farm: FarmView, days: Floats) -> None:
        self._farm, self._days, self._predictions = farm, days, farm.predictions()

    def outlook(self, group: Group) -> PartOutlook:
        return PartOutlook(self._survival(group), self._unwarned(group))

    @cached_property
    def alarms(self) -> Alarms:
        return self._farm.alarms()

    def _survival(self, group: Group) -> Floats:
        parts, farm = (group.rows, group.column), self._farm
        if not _pools_predictions(group):
            return np.asarray(self._unpooled[parts])
        life, number = (values[parts] for values in self._predictions)
        return pooled_survival(group, farm.age[parts], life, number, self._days)

    def _unwarned(self, group: Group) -> Floats:
        parts, days = (group.rows, group.column), self._days
        unwarned = np.ones((len(group.parts), len(days) - 1))
        if not (model := alarms_of(group)):
            unwarned[(self._predictions.number[parts] > 0) & bool(warning_days(group))] = 0.0
            return unwarned
        since, is_confirmed = (values[parts] for values in self.alarms)
        if len(rows := np.flatnonzero(np.isfinite(since))):
            age = self._farm.age[parts][rows]
            alarms = map(Alarm, (age - since[rows]).tolist(), is_confirmed[rows].tolist())
            if_true, if_false = model.weighed(age, {n: [alarm] for n, alarm in enumerate(alarms)})
            # The days that each cell of the model and each interval have in common.
            shared = np.diff(
                days.clip(model.edges[:, None], np.append(model.edges[1:], np.inf)[:, None])
            )
            unwarned[rows] = (if_false @ shared) / ((if_true + if_false) @ shared)
        return unwarned

    @cached_property
    def _unpooled(self) -> Floats:
        return self._farm.survival(self._days)


def pooled_survival(
    group: Group, age: Floats, predicted_life: Floats, number: Floats, days: Floats
) -> Floats:
    """(parts, days): the chance of surviving, given the mean of a `number` of life predictions.

    The monitor's own prognosis takes its latest prediction at face value. Here the mean
    prediction m is normal about the true life L, with the relative error e of `pooled_error`. By
    Bayes' rule, with the wear model's density f as the prior, and all in days,

        p(L | m) ∝ f(L) φ((m / L − 1) / e) / L,  for L above the part's age

    A part with no prediction is judged by the prior alone.
    """
    assert isinstance(group.monitor, LifePrediction)
    edges = np.append(days, days[-1] + group.wear.mean_life * _TAIL_LIVES)
    prior = np.exp(group.wear.log_survival(age[:, None], edges))
    life = age[:, None] + (edges + 1e-6)
    error = pooled_error(group.monitor, np.maximum(number, 1))[:, None]
    # The upper tail, since it keeps its precision for a part that is long overdue.
    longer = ndtr((predicted_life[:, None] / life - 1) / error)
    # Each interval's mean likelihood, which holds even where the peak is narrower than it.
    likelihood = (longer[:, :-1] - longer[:, 1:]) * (life[:, 1:] + life[:, :-1]) / np.diff(edges)
    likelihood[number == 0] = 1.0
    mass = (prior[:, :-1] - prior[:, 1:] + 1e-12) * likelihood
    # Where prior and likelihood do not overlap at all, the part is overdue.
    mass[:, 0] += 1e-290
    beyond = np.cumsum(mass[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(beyond[:, : len(days)] / beyond[:, :1])


def final_error_days(group: Group, response_days: float, step_days: float) -> float:
    """The standard deviation of the day of failure, when work must be ordered to forestall it.

    That is `response_days` before the failure. These are rules of thumb, by the kind of monitor:

    - With an `alarm` monitor: the warning's own deviation, for the failures that it detects.
    - With predictions after an alarm: error × warning × √persistence, since only the lasting error
      survives repeated predictions. It is infinite if the warning is too short to act on.
    - With predictions all through life: mean life × the pooled error of half a life's predictions.
    - With a signal: noise / drift × √(2 × days ahead × period). That is the spread of a Brownian
      motion's first passage, with its variance doubled as a margin.
    - Zero for a perfect monitor, and infinite for any other.
    """
    spec, life = group.monitor, group.wear.mean_life
    if isinstance(spec, AlarmMonitor):
        return spec.warning * spec.warning_spread
    if (warning := warning_days(group)) is not None:
        assert isinstance(spec, LifePrediction)
        is_in_time = warning > response_days
        return spec.error * warning * math.sqrt(spec.persistence) if is_in_time else math.inf
    if isinstance(spec, LifePrediction):
        return life * float(pooled_error(spec, max(life / 2 / max(step_days, spec.interval), 1)))
    if spec.model == "signal" and isinstance(wear := group.wear, Signal):
        ahead = response_days + float(spec.interval or wear.period)
        return wear.prior.noise / wear.prior.drift_mean * math.sqrt(2 * ahead * wear.period)
    return 0.0 if spec.model == "perfect" else math.inf


def timing_loss(error_days: float, failure_penalty: float, life_per_day: float) -> float:
    """What one life costs in failures and in unused life, because its last day is uncertain.

    This is the newsvendor problem. The day of failure is normal with the standard deviation σ
    (`error_days`), and the part is replaced z σ after its mean. A failure costs p more than a
    replacement (`failure_penalty`), and a day of life is worth r (`life_per_day`). The loss is

        min over z of  p Φ(z) + r σ (φ(z) − z Φ(−z))
    """
    if error_days == math.inf:
        return math.inf
    z = np.linspace(-5, 3, 81)
    unused_days = error_days * (np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z))
    return float((max(failure_penalty, 0) * ndtr(z) + life_per_day * unused_days).min())


class Forewarning(NamedTuple):
    """The warning that a monitor has yet to give, for a failure on each of some coming days."""

    chance: Floats
    """That it comes in time to forestall the failure."""
    slack_days: Floats
    """How long the work could then wait for a shared visit."""


def forewarning(group: Group, days: Floats, response_days: float) -> Forewarning:
    """For a failure on each of `days`, if acting on a warning takes `response_days`.

    No failure sooner than that can be forestalled. For later ones, the chance is a rule of thumb:

    - With an `alarm` monitor it is exact. For a failure in r days of a part that is silent, it is
      d (G(response) − G(r)) / (1 − d G(r)), in the terms of `AlarmModel`.
    - With predictions after an alarm: Φ((warning − response) / (error × warning)).
    - With a signal: it rises evenly with the slack, to 1 at response + 3 `final_error_days`.
    - With pooled predictions: 1 beyond `_FAR_LIVES`, since many more will come first, and else 0.
    """
    spec, slack = group.monitor, days - response_days
    if alarms := alarms_of(group):
        too_early = alarms.detects * alarms.exceeds(days)
        coming = np.maximum(timely_share(alarms, response_days) - too_early, 0)
        # A warning that is uncertain must be acted on before its mean is up.
        usable = max(alarms.warning * (1 - alarms.spread) - response_days, 0)
        return Forewarning(coming / np.maximum(1 - too_early, 1e-9), np.clip(slack, 0, usable))
    if (warning := warning_days(group)) is not None:
        assert isinstance(spec, LifePrediction)
        in_time = ndtr((warning - response_days) / max(spec.error * warning, 1e-9))
        return Forewarning(in_time * (slack > 0), np.minimum(slack, warning - response_days))
    if spec.model == "signal":
        certain_at = response_days + 3 * final_error_days(group, response_days, 0.0)
        return Forewarning(np.clip(slack / certain_at, 0, 1), slack)
    is_far = _pools_predictions(group) & (slack > _FAR_LIVES * group.wear.mean_life)
    return Forewarning(is_far.astype(np.float64), slack)


@dataclass(frozen=True)
class InspectionValue:
    """The economics of inspections that show only a band of remaining life: normal, alert or alarm.

    It assumes a simple routine, as a rule of thumb for all inspections after the next. A part is
    inspected just often enough to catch its alert in time. It is then either replaced as its alarm
    band could begin, or watched closely until the alarm shows, whichever costs less.

    Below, A and B are the days of life left at which alert and alarm begin, and c, r and d are the
    three numbers that follow.
    """

    bands: Bands
    inspection_cost: float
    life_per_day: float
    """What one day of a part's life is worth."""
    response_days: float
    """The time needed to act on a finding."""

    def loss_per_life(self, mean_life: float) -> float:
        """All that one life costs in inspections and in unused life."""
        if self.bands.alert <= self.response_days:
            return np.inf
        routine = self._routine_per_day * mean_life * _INSPECTED_SHARE
        return min(self._loss_if_replaced, self._loss_if_watched) + routine

    def cost_after_inspection(
        self,
        remaining: Floats,
        days_left: Floats,
        days_left_at_failure: Floats,
        cost_to_go: Callable[[Floats], Floats],
        notice: float,
    ) -> Floats:
        """(failure days, inspection days): the cost of further inspections and of later lives.

        `remaining` is the life that the part has left when inspected, which decides the band that
        is found. `days_left` is what remains of the run on each inspection day, and `cost_to_go`
        is a new part's, as a function of that.
        """
        alert, alarm = self.bands
        at_failure = cost_to_go(days_left_at_failure)[:, None]
        if_alert = cost_to_go(days_left - max(alarm, notice))
        if self._loss_if_watched < self._loss_if_replaced:
            unused = self.life_per_day * (alarm + self.response_days) / 2
            if_alert = at_failure + unused + self._watching_per_day * (remaining - alarm / 2)
        routine = self._routine_per_day * (remaining - alert / 2)
        if_normal = at_failure + min(self._loss_if_replaced, self._loss_if_watched) + routine
        unless_alarm = np.where(remaining <= alert, if_alert, if_normal)
        return np.where(remaining <= alarm, cost_to_go(days_left - notice), unless_alarm)

    @property
    def _routine_per_day(self) -> float:
        """c / (A − d): inspections that never miss an alert."""
        return self.inspection_cost / max(self.bands.alert - self.response_days, 1.0)

    @property
    def _watching_per_day(self) -> float:
        """c / (B − d): inspections that never miss an alarm."""
        return self.inspection_cost / max(self.bands.alarm - self.response_days, 1e-9)

    @property
    def _loss_if_replaced(self) -> float:
        """r ((A − B) / 2 + min(B, d)): the life left unused by acting on the alert."""
        alert, alarm = self.bands
        return self.life_per_day * ((alert - alarm) / 2 + min(alarm, self.response_days))

    @property
    def _loss_if_watched(self) -> float:
        """r (B + d) / 2 of unused life, and close inspections through half of the alert band."""
        alert, alarm = self.bands
        unused = self.life_per_day * (alarm + self.response_days) / 2
        return unused + self._watching_per_day * (alert - alarm) / 2
