"""Learns from the farm's own record how long parts last, and how many failures have an alarm.

The stated models are trusted until the record says otherwise. Two numbers are in doubt for each
component: a factor θ on all its lives, and its monitor's `detects`. Each has a grid of values.

A life that ended in a failure has the likelihood f_θ(age). Any other is known only by its
prognosis q, which is f × the likelihood of what its monitor showed. So its likelihood ratio is

    Σ over intervals i of  q(i) × P_θ(failure in i) / P(failure in i)

where P is the model in use. That stays right although the worst parts are replaced before they
fail, which would make a plain count of failures and survivals far too hopeful. With hidden states
or a signal it is an approximation, since those monitors show more than the day of failure.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from windsim.agent.group import Group
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats
from windsim.health.wear import Wear
from windsim.policies.lookahead.cost_curves import CostCurves
from windsim.policies.lookahead.monitoring import alarms_of

_LOG_FACTORS = np.linspace(-1, 1, 33)
_STATED = len(_LOG_FACTORS) // 2
_SHARES = np.linspace(0.025, 0.975, 20)
# The prior: the stated lives are right, or all out by one factor, or each out by its own. The log
# of a factor has this deviation.
_CHANCES, _DOUBT = np.array([0.7, 0.15, 0.15]), 0.3
_CHANCE_OF_STATED_SHARE = 0.7
# A model is changed only for one that differs by this much, since plans must then be made afresh.
_LEAST_LOG_CHANGE, _LEAST_SHARE_CHANGE = 0.05, 0.06
_REVIEW_DAYS = 180
# Each mean life gets this much density besides the model's, so that no one life decides the matter.
_OUTLIERS = 1e-3


class _Seen(NamedTuple):
    """One group at one decision. Arrays have a row for each part."""

    day: float
    age: Floats
    failed: Flags
    alarmed: Flags
    days: Floats
    curves: CostCurves


class _Evidence(NamedTuple):
    """Log likelihoods: of `_LOG_FACTORS`, and of the stated `detects` and then `_SHARES`."""

    lives: Floats
    detection: Floats

    def plus(self, other: "_Evidence") -> "_Evidence":
        return _Evidence(self.lives + other.lives, self.detection + other.detection)


class _Record:
    """The evidence on one group's parts. `stated` is the group as the policy was told it."""

    def __init__(self, farm: FarmView, stated: Group) -> None:
        self.stated, self._parts = stated, (stated.rows, stated.column)
        self._entry_age = farm.age[self._parts].copy()
        self._counts = ~farm.failed[self._parts]
        """False for a life that is counted already, or that began in a partial repair."""
        tasks = (t for g in farm.groups if g.site == stated.site for t in g.spec.tasks().values())
        self._is_renewed_by_others = any(stated.name in task.renews for task in tasks)
        self._last: _Seen | None = None
        alarms = alarms_of(stated)
        self._shares = np.append(alarms.detects if alarms else 0.0, _SHARES)
        self._ended = _Evidence(np.zeros(len(_LOG_FACTORS)), np.zeros(len(self._shares)))

    def observe(self, seen: _Seen, is_ordered: Flags, is_partial: Flags) -> None:
        """Counts the lives that have ended. The flags are of the work ordered before now."""
        last, self._last = self._last, seen
        if last is None:
            return
        renewed = (seen.age < last.age) | (last.failed & ~seen.failed)
        broken = seen.failed & ~renewed & self._counts
        if not (renewed.any() or broken.any()):
            return
        ended = renewed & self._counts
        self._add_failures(last, broken, seen.age, seen.age)
        latest = last.age + np.maximum(seen.day - last.day - seen.age, 0)
        # A part that other work renews may have gone with it, and is not taken to have failed.
        is_ordered = is_ordered | self._is_renewed_by_others
        self._add_failures(last, ended & ~is_ordered, last.age, latest)
        self._ended = self._ended.plus(self._of_prognoses(last, ended & is_ordered))
        self._counts = np.where(renewed, ~(is_partial & ~last.failed), self._counts & ~broken)
        self._entry_age[renewed] = 0.0

    def evidence(self) -> _Evidence:
        assert self._last
        return self._ended.plus(self._of_prognoses(self._last, self._counts & ~self._last.failed))

    def _add_failures(self, last: _Seen, rows: Flags, earliest: Floats, latest: Floats) -> None:
        if rows.any():
            width = np.maximum(latest - earliest, self.stated.wear.mean_life / 100)
            ages = np.column_stack((earliest, earliest + width))[rows]
            chance = self._chances(rows, ages, np.exp(_LOG_FACTORS))[..., 0]
            alarmed = last.alarmed[rows, None]
            explained = np.where(alarmed, self._shares, 1 - self._shares) + _OUTLIERS
            found = _Evidence(np.log(chance).sum(axis=1), np.log(explained).sum(axis=0))
            self._ended = self._ended.plus(found)

    def _of_prognoses(self, seen: _Seen, rows: Flags) -> _Evidence:
        if not rows.any():
            return _Evidence(np.zeros(1), np.zeros(1))
        group, chance = seen.curves.renewals.group, seen.curves.failure_chance[rows]
        outlasts = np.maximum(1 - chance.sum(axis=1, keepdims=True), 0)
        in_use = group.wear.mean_life / self.stated.wear.mean_life
        ages = seen.age[rows, None] + seen.days
        by_model = self._chances(rows, ages, np.append(np.exp(_LOG_FACTORS), in_use))
        shown = _likelihood(np.hstack((chance, outlasts)), by_model[-1], self._outliers(ages))
        lives = np.log((shown * by_model[:-1]).sum(axis=2) + 1e-300).sum(axis=1)
        if not (alarms := alarms_of(group)):
            return _Evidence(lives, np.zeros(1))
        shares, unwarned = self._shares[:, None, None], seen.curves.outlook.unwarned[rows]
        due = alarms.exceeds((seen.days[1:] + seen.days[:-1]) / 2)
        if_silent = (1 - shares * due + _OUTLIERS) / (1 - alarms.detects * due + _OUTLIERS)
        if_true = (shares + _OUTLIERS) / (alarms.detects + _OUTLIERS)
        ratio = (chance * (unwarned * if_silent + (1 - unwarned) * if_true)).sum(axis=2)
        return _Evidence(lives, np.log(ratio + outlasts.T + 1e-300).sum(axis=1))

    def _chances(self, rows: Flags, ages: Floats, factors: Floats) -> Floats:
        """(factors, parts, ages): of failing between each age and the next, or after the last."""
        wear, entry = self.stated.wear, self._entry_age[rows, None]
        scale = factors[:, None, None]
        alive = np.exp(wear.log_survival(entry / scale, np.maximum(ages - entry, 0) / scale))
        return np.asarray(-np.diff(alive, append=0.0) + self._outliers(ages))

    def _outliers(self, ages: Floats) -> Floats:
        life = self.stated.wear.mean_life
        return np.asarray(_OUTLIERS * np.diff(ages, append=ages[:, -1:] + life) / life + 1e-300)


def _likelihood(prognosis: Floats, prior: Floats, outliers: Floats) -> Floats:
    """q / P for each part and interval. `prior` is P, with its `outliers` in it.

    Where the model in use allows no life so long, q tells nothing of what the monitor showed, so
    the last value that it does tell goes on. Zero there would count against any longer lives.
    """
    own = np.maximum(prior - outliers, outliers)
    last = own.shape[1] - 1 - (own > outliers)[:, ::-1].argmax(axis=1, keepdims=True)
    beyond = np.take_along_axis(prognosis / own, last, axis=1)
    return np.asarray((prognosis + beyond * outliers) / prior)


class Learner:
    """The keeper of the farm's record, which revises the models of the groups that are planned."""

    def __init__(self, farm: FarmView, groups: Sequence[Group]) -> None:
        self._records = [_Record(farm, group) for group in groups]
        self._stated, self._next_review = farm.groups, farm.day + _REVIEW_DAYS
        self.log_factors = dict.fromkeys((group.name for group in groups), 0.0)
        """By component, the log of the factor on its stated lives that is in use."""
        self.detects: dict[str, float] = {}
        """By component, the share that is in use, where that is not the stated one."""

    def observe(
        self, farm: FarmView, days: Floats, curves: Sequence[CostCurves], work: "OrderedWork"
    ) -> None:
        alarmed = np.isfinite(farm.alarms().days)
        for record, own in zip(self._records, curves, strict=True):
            parts = record.stated.rows, record.stated.column
            seen = _Seen(farm.day, farm.age[parts], farm.failed[parts], alarmed[parts], days, own)
            record.observe(seen, work.is_preventive[parts], work.is_partial[parts])

    def review(self, day: float) -> list[Group] | None:
        """All of the farm's groups with their new models, if it is time to change any."""
        if day < self._next_review or not self._records:
            return None
        self._next_review = day + _REVIEW_DAYS
        pooled: dict[str, _Evidence] = {}
        for record in self._records:
            name, found = record.stated.name, record.evidence()
            pooled[name] = pooled[name].plus(found) if name in pooled else found
        before = dict(self.log_factors), dict(self.detects)
        self._revise_lives({name: found.lives for name, found in pooled.items()})
        for record in self._records:
            self._revise_detection(record.stated, pooled[record.stated.name].detection)
        if (self.log_factors, self.detects) == before:
            return None
        return [self._as_learnt(group) for group in self._stated]

    def _revise_lives(self, log_likelihoods: dict[str, Floats]) -> None:
        """Takes the posterior mean of each log θ, once the stated lives are likelier wrong."""
        each, prior = np.array([*log_likelihoods.values()]), -((_LOG_FACTORS / _DOUBT) ** 2) / 2
        prior -= logsumexp(prior)
        common, own = each.sum(axis=0) + prior, each + prior
        fits = [each[:, _STATED].sum(), logsumexp(common), logsumexp(own, axis=1).sum()]
        if_stated, if_common, if_own = softmax(np.log(_CHANCES) + fits)
        means = (if_common * softmax(common) + if_own * softmax(own, axis=1)) @ _LOG_FACTORS
        for name, mean in zip(log_likelihoods, (means * (if_stated < 0.5)).tolist(), strict=True):
            if abs(mean - self.log_factors[name]) > _LEAST_LOG_CHANGE:
                self.log_factors[name] = float(_LOG_FACTORS[np.abs(_LOG_FACTORS - mean).argmin()])

    def _revise_detection(self, stated: Group, log_likelihood: Floats) -> None:
        if alarms := alarms_of(stated):
            others = np.full(len(_SHARES), (1 - _CHANCE_OF_STATED_SHARE) / len(_SHARES))
            chances = softmax(np.log(np.append(_CHANCE_OF_STATED_SHARE, others)) + log_likelihood)
            mean = float(chances @ np.append(alarms.detects, _SHARES))
            mean = alarms.detects if chances[0] > 0.5 else mean
            if abs(mean - self.detects.get(stated.name, alarms.detects)) > _LEAST_SHARE_CHANGE:
                self.detects[stated.name] = round(mean, 2)
                if mean == alarms.detects:
                    del self.detects[stated.name]

    def _as_learnt(self, group: Group) -> Group:
        wear, monitor = _stretched(group.wear, self.log_factors.get(group.name, 0.0)), group.monitor
        if group.name in self.detects and alarms_of(group):
            monitor = monitor.model_copy(update={"detects": self.detects[group.name]})
        return group.with_models(wear, monitor)


class OrderedWork(NamedTuple):
    """For each part, whether its last order was preventive, and whether that leaves it worn."""

    is_preventive: Flags
    is_partial: Flags


@lru_cache(maxsize=256)
def _stretched(wear: Wear, log_factor: float) -> Wear:
    """One object for each model, so that its tables are worked out once."""
    return wear.stretched(float(np.exp(log_factor))) if log_factor else wear
