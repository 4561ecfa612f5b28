"""Tests the life-percentage network on units that it was not trained on, against age alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windsim.arrays import Floats
from windsim.errors import InputError
from windsim.fitting.estimate import FittedValue, require
from windsim.fitting.network import History, LifePercentageNetwork
from windsim.fitting.prediction_error import error_and_persistence, ratio_of_means

FOLDS = 5
_LEAST_UNITS = 6
# The monitor has one error for a whole life, and a real predictor's shrinks as the end nears.
# It is taken from the last third of each life, where replacements are decided.
THIRDS = ((0, 1 / 3), (1 / 3, 2 / 3), (2 / 3, 1))


class _Split(NamedTuple):
    """The indices of the units that a network is trained on, and of those that it is tested on."""

    trained_on: list[int]
    held_out: list[int]


@dataclass(frozen=True)
class HeldOutPredictions:
    """A network's predictions for units that it was not trained on, beside the truth.

    Each unit has a life percentage (age / life, from 0 to 1) for each of its readings.
    """

    true: Sequence[Floats]
    predicted: Sequence[Floats]

    def misses(self, third: int = -1) -> list[Floats]:
        """Predicted life / true life − 1, in that third of each life, before the failure itself."""
        low, high = THIRDS[third]
        return [
            (true / predicted - 1)[(true >= low) & (true < high)]
            for true, predicted in zip(self.true, self.predicted, strict=True)
        ]

    def monitor(self) -> tuple[FittedValue, FittedValue]:
        """The `error` and `persistence` of a `life_prediction` monitor that errs like this."""
        late = [each for each in self.misses() if len(each) > 1]
        require(len(late), _LEAST_UNITS, "failures with two readings in the last third of life")
        return error_and_persistence(late)

    def error_in(self, third: int) -> float:
        """The root mean square of `misses` in a third of life, with each unit weighted alike."""
        squares = [np.mean(each**2) for each in self.misses(third) if len(each)]
        return math.sqrt(np.mean(squares)) if squares else math.nan

    def percentage_error(self) -> FittedValue:
        """σp of Tian et al. (2011): the standard deviation of the life percentage's error."""
        sizes = np.array([len(each) for each in self.true], dtype=np.float64)
        return ratio_of_means(self._squares(), sizes).through(math.sqrt)

    def against(self, other: "HeldOutPredictions") -> FittedValue:
        """This percentage error over the other's, paired unit by unit."""
        return ratio_of_means(self._squares(), other._squares()).through(math.sqrt)

    def _squares(self) -> Floats:
        errors = [p - t for t, p in zip(self.true, self.predicted, strict=True)]
        mean = np.concatenate(errors).mean()
        return np.array([np.sum((each - mean) ** 2) for each in errors])


@dataclass(frozen=True)
class LifeFit:
    """The result of `windsim fit life`: how well the readings predict life, and how well age does.

    `predicted_lives` are those of the units that have not failed, from their last readings.
    """

    histories: Sequence[History]
    network: HeldOutPredictions
    age_alone: HeldOutPredictions
    error: FittedValue
    persistence: FittedValue
    predicted_lives: dict[str, float]


def fit_life(histories: Sequence[History], train: int | None = None) -> LifeFit:
    """Trains on the first `train` units and tests on the rest, or else cross-validates."""
    require(sum(history.failed for history in histories), _LEAST_UNITS, "failures")
    splits = _folds(histories) if train is None else [_first(histories, train)]
    network = _predict_held_out(histories, splits)
    error, persistence = network.monitor()
    age_alone = _predict_held_out([history.age_alone() for history in histories], splits)
    return LifeFit(histories, network, age_alone, error, persistence, _predictions(histories))


def _folds(histories: Sequence[History]) -> list[_Split]:
    failed = [n for n, history in enumerate(histories) if history.failed]
    folds = [failed[fold::FOLDS] for fold in range(FOLDS)]
    return [_Split(sorted(set(range(len(histories))) - set(fold)), fold) for fold in folds]


def _first(histories: Sequence[History], train: int) -> _Split:
    if train >= len(histories):
        raise InputError(f"--train {train} leaves none of the {len(histories)} units to judge on")
    held_out = [n for n in range(train, len(histories)) if histories[n].failed]
    require(sum(each.failed for each in histories[:train]), _LEAST_UNITS, "failures within --train")
    require(len(held_out), _LEAST_UNITS, "failures beyond --train")
    return _Split(list(range(train)), held_out)


def _predict_held_out(histories: Sequence[History], splits: Sequence[_Split]) -> HeldOutPredictions:
    true, predicted = [], []
    for trained_on, held_out in splits:
        network = LifePercentageNetwork([histories[n] for n in trained_on])
        true += [histories[n].share for n in held_out]
        predicted += [network.share(histories[n]) for n in held_out]
    return HeldOutPredictions(true, predicted)


def _predictions(histories: Sequence[History]) -> dict[str, float]:
    if not (running := [history for history in histories if not history.failed]):
        return {}
    network = LifePercentageNetwork(histories)
    return {each.name: float(each.age[-1] / network.share(each)[-1]) for each in running}
