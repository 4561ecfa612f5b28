"""The life-percentage network of Tian et al. (2011), section 2."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from windsim.arrays import Floats
from windsim.errors import InputError

_LAYERS = (8, 4)
_ROUNDS = 120
_DECAY = 0.1
_MOST_ROWS = 20_000
_LEAST_SHARE = 0.01


@dataclass(frozen=True)
class History:
    """One unit's readings, a row for each age. `life` is its age at failure, if it failed."""

    name: str
    age: Floats
    readings: Floats
    life: float | None

    @property
    def failed(self) -> bool:
        return self.life is not None

    @property
    def inputs(self) -> Floats:
        """The age and the readings at each inspection but the first, and at the one before."""
        now = np.column_stack((self.age, self.readings))
        return np.hstack((now[1:], now[:-1]))

    @property
    def share(self) -> Floats:
        """The life percentage at those inspections, from 0 to 1. If suspended, its upper bound."""
        return np.asarray(self.age[1:] / (self.life or self.age[-1]))

    def age_alone(self) -> Self:
        return replace(self, readings=self.readings[:, :0])


class LifePercentageNetwork:
    """The neural network of Tian et al. (2011), which predicts age / life from a unit's readings.

    A suspended unit has no known life. It is given the one that best agrees with a network trained
    on the failures, but no less than the age that it reached, and the network is trained again.
    """

    def __init__(self, histories: Sequence[History]) -> None:
        failed = [history for history in histories if history.failed]
        suspended = [history for history in histories if not history.failed]
        shares = [history.share for history in failed]
        self._train(failed, shares)
        if suspended:
            self._train(
                failed + suspended, shares + [self._imputed_share(each) for each in suspended]
            )

    def share(self, history: History) -> Floats:
        """The predicted life percentage less its mean error: P − μ of equation 1, at most 1."""
        return np.asarray(self._model.predict(history.inputs) - self._bias).clip(_LEAST_SHARE, 1)

    def _imputed_share(self, history: History) -> Floats:
        """A suspended unit's life percentages: its ages, scaled to the network by least squares."""
        reached = history.share
        return reached * min(float(self.share(history) @ reached / (reached @ reached)), 1.0)

    def _train(self, histories: Sequence[History], shares: Sequence[Floats]) -> None:
        inputs, targets = np.vstack([each.inputs for each in histories]), np.concatenate(shares)
        if len(targets) > _MOST_ROWS:
            kept = np.random.default_rng(0).choice(len(targets), _MOST_ROWS, replace=False)
            inputs, targets = inputs[kept], targets[kept]
        self._model = _untrained()
        with warnings.catch_warnings():
            # Training is cut short on purpose: more rounds only fit the noise.
            warnings.filterwarnings("ignore", "lbfgs failed to converge")
            self._model.fit(inputs, targets)
        self._bias = float(np.mean(self._model.predict(inputs) - targets))


def _untrained() -> Any:
    try:
        from sklearn.neural_network import MLPRegressor
        from sklearn.pipeline import make_pipeline
        from sklearn.preprocessing import StandardScaler
    except ImportError:
        raise InputError(
            "fit life needs scikit-learn, the extra `life`: pip install scikit-learn"
        ) from None
    network = MLPRegressor(
        hidden_layer_sizes=_LAYERS,
        activation="tanh",
        solver="lbfgs",
        alpha=_DECAY,
        max_iter=_ROUNDS,
        random_state=0,
    )
    return make_pipeline(StandardScaler(), network)
