"""What alarms, and silence, say of a part's remaining life: Bayes' rule for the `alarm` monitor."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaincc, gammainccinv

from windsim.arrays import Floats
from windsim.health.knowledge import Alarm
from windsim.health.prognosis import Alarms
from windsim.health.wear import Wear

_CELLS = 48
# Warnings longer than all but this share are taken to be no longer than that.
_LONGEST_SHARE = 1e-4
# Added to every likelihood, so that evidence which the wear model rules out leaves that model.
_LEAST_LIKELIHOOD = 1e-30


@dataclass(frozen=True)
class AlarmModel:
    """How a CMS raises alarms. Times are in days of wear.

    A share d (`detects`) of failures has an alarm first. Its warning W is gamma distributed, with
    the density g and the survival function G. If W is longer than the part's whole life T, the
    alarm falls evenly within that life. False alarms are a Poisson process with the rate λ, and
    each stands for a time that is drawn as W is. It is a delay-time model (Christer and
    Waller, 1984), with imperfect detection.
    """

    detects: float
    warning: float
    spread: float
    false_per_day: float

    def draw_warning(self, chance: float) -> float:
        """The warning that is exceeded with this chance."""
        if self._is_fixed:
            return self.warning
        return float(gammainccinv(self.spread**-2, chance)) * self.warning * self.spread**2

    def exceeds(self, days: Floats) -> Floats:
        """G: the chance that a warning is longer than `days`."""
        if self._is_fixed:
            return np.asarray(days < self.warning, dtype=np.float64)
        return np.asarray(gammaincc(self.spread**-2, days / (self.warning * self.spread**2)))

    @cached_property
    def edges(self) -> Floats:
        """Where each cell of remaining life begins. The last has no end, and outlasts any warning.

        Likelihoods are constant within a cell. Cells are narrowest near today.
        """
        return self.draw_warning(_LONGEST_SHARE) * np.linspace(0, 1, _CELLS + 1) ** 1.5

    def if_silent(self, age: Floats) -> Floats:
        """(parts, cells): the chance of no true alarm so far, for a part with r days left.

        With T = age + r, it is q(r) = 1 − d + d · (1 − G(r) + G(T) · r / T).
        """
        chance = np.empty((len(age), _CELLS + 1))
        chance[:] = self._if_silent_and_old
        if (is_young := age < self.edges[-1]).any():
            life = age[is_young, None] + self._middles
            chance[is_young, :-1] += self._before_installation(life) * self._middles
        return chance

    def if_true(self, age: Floats, raised: Floats) -> Floats:
        """(alarms, cells): the density of a true alarm, over the chance that a false one stands.

        For an alarm that was `raised` at the age s, it is d · (g(T − s) + G(T) / T) / G(age − s).
        """
        longer = self.exceeds(np.maximum(age - raised, 0.0)[:, None] + self.edges)
        density = np.zeros(longer.shape)
        density[:, :-1] = self.detects * (longer[:, :-1] - longer[:, 1:]) / self._widths
        if (is_young := age < self.edges[-1]).any():
            density[is_young, :-1] += self._before_installation(age[is_young, None] + self._middles)
        density /= np.maximum(longer[:, :1], 1e-12)
        # An alarm that has outlasted any warning is of a failure that is overdue.
        density[longer[:, 0] < 1e-12] = np.append(self.detects / self.edges[1], np.zeros(_CELLS))
        return density

    def explanations(self, age: float, alarms: Sequence[Alarm]) -> Floats:
        """(alarms + 1, cells): the likelihood if each standing alarm is the true one, or none is.

        The last row is λ · q(r). Alarms that have cleared were false, and say nothing.
        """
        return np.vstack(self.weighed(np.array([age]), {0: alarms} if alarms else {}))

    def weighed(
        self, age: Floats, standing: Mapping[int, Sequence[Alarm]]
    ) -> tuple[Floats, Floats]:
        """The rows of `explanations` for many parts: one for each alarm, and one for each part."""
        if_none = self.if_silent(age)
        if not standing:
            return np.empty((0, _CELLS + 1)), if_none + _LEAST_LIKELIHOOD
        rows = np.array([row for row, alarms in standing.items() for _ in alarms])
        raised, is_confirmed = np.array([a for alarms in standing.values() for a in alarms]).T
        has_confirmed = np.bincount(rows, is_confirmed, len(age)) > 0
        if_none[list(standing)] *= self.false_per_day
        is_possible = (is_confirmed > 0) | ~has_confirmed[rows]
        return (
            (self.if_true(age[rows], raised) + _LEAST_LIKELIHOOD) * is_possible[:, None],
            (if_none + _LEAST_LIKELIHOOD) * ~has_confirmed[:, None],
        )

    def _before_installation(self, life: Floats) -> Floats:
        """d · G(T) / T: the density of alarms whose warning is longer than the whole life T."""
        return np.asarray(self.detects * self.exceeds(life) / life)

    @cached_property
    def _if_silent_and_old(self) -> Floats:
        return np.append(1 - self.detects * self.exceeds(self._middles), 1.0)

    @cached_property
    def _widths(self) -> Floats:
        return np.diff(self.edges)

    @property
    def _is_fixed(self) -> bool:
        return self.spread < 1e-3

    @cached_property
    def _middles(self) -> Floats:
        return np.asarray((self.edges[1:] + self.edges[:-1]) / 2)


@dataclass(frozen=True)
class AlarmPosterior:
    """A prognosis from each part's age, and from its standing alarms or its silence.

    With f the wear model's density of lives and L the likelihood of what the monitor has shown,

        p(r days left) ∝ f(age + r) · L(r)
    """

    wear: Wear
    model: AlarmModel
    age: Floats
    standing: Mapping[int, tuple[Alarm, ...]]
    """The alarms of each part that has any, by its row, the oldest first."""

    @property
    def alarms(self) -> Alarms:
        found = Alarms.none(len(self.age))
        for row, alarms in self.standing.items():
            found.days[row] = max(self.age[row] - alarms[0].age, 0.0)
            found.confirmed[row] = any(alarm.is_confirmed for alarm in alarms)
        return found

    def log_survival(self, days: Floats) -> Floats:
        """It keeps its precision where the risk is tiny, but not below a survival of 1e-15."""
        cell = np.searchsorted(self.model.edges, days, side="right") - 1
        if len(days) == 1:  # which is much quicker
            at_edge, weight, before = (table.take(cell[0], axis=1) for table in self._cells)
        else:
            cell += np.arange(len(self.age))[:, None] * (_CELLS + 1)
            at_edge, weight, before = (table.take(cell) for table in self._cells)
        change = np.expm1(self.wear.log_survival(self.age[:, None], days))
        change = (change - at_edge) * weight + before
        with np.errstate(divide="ignore"):
            return np.asarray(np.log1p(change.clip(-1.0, 0.0)))

    @cached_property
    def _cells(self) -> tuple[Floats, Floats, Floats]:
        """By part and cell: the prior's survival at its start, L, and the posterior's at its start.

        Each survival is less 1, and L is scaled so that the posterior's chances add up to 1.
        """
        prior = np.expm1(self.wear.log_survival(self.age[:, None], self.model.edges))
        if_true, likelihood = self.model.weighed(self.age, self.standing)
        owners = [row for row, alarms in self.standing.items() for _ in alarms]
        for row, own in zip(owners, if_true, strict=True):
            likelihood[row] += own
        posterior = np.zeros(prior.shape)
        np.cumsum((prior[:, 1:] - prior[:, :-1]) * likelihood[:, :-1], 1, out=posterior[:, 1:])
        total = likelihood[:, -1:] * (1 + prior[:, -1:]) - posterior[:, -1:]
        return prior, likelihood / total, posterior / total
