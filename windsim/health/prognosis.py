"""The one form that all knowledge of health takes: the chance of surviving each horizon."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from windsim.arrays import Flags, Floats, Ints


class Prognosis(Protocol):
    """What is known of some parts at one moment: each one's remaining useful life (RUL).

    It takes the form of a survival curve, and holds no truth beyond that.
    """

    def log_survival(self, days: Floats) -> Floats:
        """The log of the chance of lasting `days` more, by part (row) and horizon (column).

        `days` has either one row, for all parts, or a row for each.
        """


class Predictions(NamedTuple):
    """Each part's mean predicted age at failure in days, and the number of predictions in it."""

    life: Floats
    number: Floats


class Alarms(NamedTuple):
    """Each part's days of wear since its standing alarm, or NaN, and whether it is confirmed."""

    days: Floats
    confirmed: Flags

    @classmethod
    def none(cls, size: int) -> "Alarms":
        return cls(np.full(size, np.nan), np.zeros(size, dtype=np.bool_))


@dataclass(frozen=True)
class FleetPrognosis:
    """Every monitor's prognosis, put together in the fleet's order of parts."""

    size: int
    pieces: Sequence[tuple[Ints, Prognosis]]

    def log_survival(self, days: Floats) -> Floats:
        return _overwritten(np.zeros((self.size, days.shape[1])), self.pieces, days)

    @property
    def predictions(self) -> Predictions:
        whole = Predictions(np.full(self.size, np.nan), np.zeros(self.size))
        for parts, prognosis in self.pieces:
            if made := getattr(prognosis, "predictions", None):
                whole.life[parts], whole.number[parts] = made
        return whole

    @cached_property
    def alarms(self) -> Alarms:
        whole = Alarms.none(self.size)
        for parts, prognosis in self.pieces:
            if raised := getattr(prognosis, "alarms", None):
                whole.days[parts], whole.confirmed[parts] = raised
        return whole

    def piece_with(self, parts: Ints) -> tuple[Prognosis, slice]:
        """The one prognosis that covers these adjacent parts of one kind, and their rows in it."""
        for covered, prognosis in self.pieces:
            if (rows := np.flatnonzero(covered == parts[0])).size:
                return prognosis, slice(rows[0], rows[0] + len(parts))
        raise KeyError(parts[0])


@dataclass(frozen=True)
class Patched:
    """The prognosis `whole`, with the rows that `patches` name taken from other prognoses."""

    whole: Prognosis
    patches: Sequence[tuple[Ints, Prognosis]]

    def log_survival(self, days: Floats) -> Floats:
        return _overwritten(self.whole.log_survival(days), self.patches, days)

    @property
    def predictions(self) -> Predictions | None:
        if (made := getattr(self.whole, "predictions", None)) is None:
            return None
        life, number = made.life.copy(), made.number.copy()
        for rows, _ in self.patches:
            life[rows], number[rows] = np.nan, 0
        return Predictions(life, number)

    @property
    def alarms(self) -> Alarms | None:
        raised: Alarms | None = getattr(self.whole, "alarms", None)
        if raised:
            for rows, _ in self.patches:
                raised.days[rows], raised.confirmed[rows] = np.nan, False
        return raised


def _overwritten(whole: Floats, pieces: Sequence[tuple[Ints, Prognosis]], days: Floats) -> Floats:
    for rows, prognosis in pieces:
        whole[rows] = prognosis.log_survival(days if len(days) == 1 else days[rows])
    return whole
