"""Keeps uncertain inputs apart from luck: each policy's chance of being best, and its gain's range.

A replication's gain is f(its inputs) + its luck. The policy that wins a replication may only have
been lucky, so counting wins would understate how sure the ranking is. Instead f is estimated by
regression over the replications, as Strong, Oakley and Brennan (2014) do for the value of
information, and the policies are compared by f at thousands of fresh draws of the inputs.

The regression is Bayesian, with first and second-order terms that each have a normal prior. So it
works with any number of replications, and with few, what it cannot tell widens its answers.
"""

from collections.abc import Mapping
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from windsim import random_streams
from windsim.arrays import Floats
from windsim.scenario.uncertainty import Uncertainty

_DRAWS = 4000
# With more inputs than this, products of two are left out.
_MOST_PAIRED = 10
# The priors tried, as a term's deviation over that of luck: of first-order terms, and of the others
# as a share of that.
_FIRST_ORDER, _SECOND_ORDER = np.geomspace(0.01, 1e4, 19), (0.01, 0.1, 0.5)


class GainRange(NamedTuple):
    """The 5th and 95th percentiles of an expected gain, over the uncertain inputs."""

    low: float
    high: float


def enough_replications(inputs: int) -> int:
    """Rule of thumb: with fewer, the regression's doubt outweighs that of the inputs."""
    return 3 * inputs + 10


class InputEffects:
    """The expected results of policies as functions of the inputs that the replications `drew`."""

    def __init__(self, uncertainty: Uncertainty, drew: Floats) -> None:
        rng = np.random.default_rng(random_streams.key("input effects"))
        fresh = uncertainty.values(rng.standard_normal((_DRAWS, drew.shape[1])))
        terms = _terms(np.vstack((drew, fresh)))
        terms = terms - terms[: len(drew)].mean(axis=0)
        self._seen, self._fresh, self._inputs = (
            terms[: len(drew)],
            terms[len(drew) :],
            drew.shape[1],
        )
        # One set of random numbers for all, so that policies which tie go on tying.
        self._choices, self._noise = (
            rng.random(_DRAWS),
            rng.standard_normal((_DRAWS, terms.shape[1] + 1)),
        )
        degrees = max(len(drew) - 1, 1)
        self._widening = np.sqrt(degrees / rng.chisquare(degrees, _DRAWS))

    def chance_best(self, profits: Mapping[str, Floats]) -> dict[str, float]:
        """Of having the highest expected profit. Policies that tie share their chance."""
        leader = max(profits.values(), key=np.mean)
        expected = np.array([self._expected(profit - leader) for profit in profits.values()])
        is_best = expected == expected.max(axis=0)
        return dict(
            zip(profits, (is_best / is_best.sum(axis=0)).mean(axis=1).tolist(), strict=True)
        )

    def range_of(self, gain: Floats) -> GainRange:
        return GainRange(*np.quantile(self._expected(gain), [0.05, 0.95]).tolist())

    def _expected(self, sample: Floats) -> Floats:
        """f at each fresh draw of the inputs, each time with another f from its posterior."""
        mean, count = float(sample.mean()), len(sample)
        if not (spread := float(sample.std())):
            return np.full(_DRAWS, mean)
        fits = [
            self._fit((sample - mean) / spread, *p) for p in product(_FIRST_ORDER, _SECOND_ORDER)
        ]
        weights = np.cumsum(softmax([fit.log_evidence for fit in fits]))
        chosen, found = np.searchsorted(weights[:-1], self._choices), np.empty(_DRAWS)
        for number in np.unique(chosen).tolist():
            fit, rows = fits[number], chosen == number
            noise = self._noise[rows] * (fit.luck * self._widening[rows, None])
            slopes = fit.slopes + noise[:, 1:] @ fit.root.T
            found[rows] = (self._fresh[rows] * slopes).sum(axis=1) + noise[:, 0] / np.sqrt(count)
        return mean + spread * found

    def _fit(self, centred: Floats, first: float, second: float) -> "_Fit":
        """The conjugate normal regression, with Jeffreys' priors on the mean and on luck."""
        sizes = first * np.where(np.arange(self._seen.shape[1]) < self._inputs, 1.0, second)
        terms = self._seen * sizes
        scales, axes = np.linalg.eigh(terms.T @ terms)
        scales = 1 + scales.clip(0)
        weights = axes @ (axes.T @ (terms.T @ centred) / scales)
        unexplained = float(((centred - terms @ weights) ** 2).sum() + weights @ weights)
        degrees = max(len(centred) - 1, 1)
        evidence = -(float(np.log(scales).sum()) + degrees * np.log(unexplained)) / 2
        root = sizes[:, None] * (axes / np.sqrt(scales) @ axes.T)
        return _Fit(evidence, sizes * weights, root, float(np.sqrt(unexplained / degrees)))


class _Fit(NamedTuple):
    """A regression under one prior. The slopes' covariance is luck² × root × rootᵀ."""

    log_evidence: float
    slopes: Floats
    root: Floats
    luck: float


def _terms(values: Floats) -> Floats:
    """Each input, and then its log and the products, all scaled to a deviation of one."""
    first = _standardised(values)
    logs = _standardised(np.log(values[:, (values > 0).all(axis=0)]))
    pairs = combinations_with_replacement(range(values.shape[1]), 2)
    products = [
        first[:, a] * first[:, b] for a, b in pairs if a == b or len(first.T) <= _MOST_PAIRED
    ]
    return np.column_stack((first, logs, _standardised(np.column_stack(products))))


def _standardised(columns: Floats) -> Floats:
    spread = columns.std(axis=0)
    is_varied = spread > 1e-12 * np.abs(columns).max(axis=0, initial=0)
    return np.asarray((columns - columns.mean(axis=0)) * is_varied / np.where(is_varied, spread, 1))
