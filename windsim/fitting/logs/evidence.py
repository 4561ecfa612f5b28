"""What a group's failures show: their rate, and whether they wear out or grow more frequent."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, gammaincinv, ndtr

from windsim.arrays import Flags, Floats, Ints
from windsim.errors import InputError
from windsim.fitting.estimate import TAIL, FittedValue
from windsim.fitting.weibull import Lifetimes, WeibullFit, fit_weibull, shape_evidence
from windsim.scenario.units import DAY

LEAST_LIVES = 10
# Lives are grouped in steps of this share, so that a million are as quick to fit as a few.
_STEP = 0.005


class Finding(NamedTuple):
    """A test's result. `sign` is 1 or −1 if it shows a rise or a fall, and otherwise 0."""

    sign: int = 0
    p_value: float | None = None
    """Two-sided. None if there were too few failures to test."""


def rate(counts: Floats, years: Floats) -> FittedValue:
    """Failures a unit-year, from each unit's count and years, with Garwood's exact interval.

    If units differ by more than chance (Pearson's χ² at 5%), the interval is that of a count
    which is smaller by their dispersion, χ² / (units − 1).
    """
    counts, years = counts[years > 0], years[years > 0]
    total, degrees = float(counts.sum()), len(years) - 1
    expected = total * years / years.sum()
    pearson = float(((counts - expected) ** 2 / expected).sum()) if total else 0.0
    dispersion = pearson / degrees if degrees and chdtrc(degrees, pearson) < 0.05 else 1.0
    count = total / dispersion
    ends = gammaincinv(count, TAIL) if count else 0.0, gammaincinv(count + 1, 1 - TAIL)
    return FittedValue(count, *map(float, ends)).through(
        lambda n: n * dispersion / float(years.sum())
    )


def trend(shares: Floats, gaps: Floats, tests: int) -> Finding:
    """Laplace's test. `shares` say how far through its unit's window each failure came.

    With no trend they are uniform, so U = Σ (share − ½) / √(n / 12) is standard normal. Where
    failures come in clusters, U is divided by the gaps' coefficient of variation, after Lewis and
    Robinson (1974).
    """
    if len(shares) < LEAST_LIVES:
        return Finding()
    spread = float(gaps.std() / gaps.mean()) if len(gaps) > 1 and gaps.any() else 1.0
    return _finding(
        float((shares - 0.5).sum()) / math.sqrt(len(shares) / 12) / max(spread, 1), tests
    )


def lives_between(unit: Ints, clock: Floats, closes: Floats) -> tuple[Floats, Flags]:
    """The running time from each failure to its unit's next, and whether there was a next.

    `clock` is the running time at each failure, in order, and `closes` that at each unit's last
    moment. The time before a unit's first failure is left out, since that part's age is unknown.
    """
    has_next = np.append(unit[1:] == unit[:-1], False)
    return np.where(has_next, np.roll(clock, -1), closes[unit]) - clock, has_next


def wear_out(seconds: Floats, failed: Flags, tests: int) -> tuple[Finding, WeibullFit | None]:
    """The likelihood ratio test of a Weibull shape of 1, and the fit in days if that is above 1."""
    if failed.sum() < LEAST_LIVES:
        return Finding(), None
    steps = np.rint(np.log(np.maximum(seconds, 1)) / _STEP).astype(np.int64)
    kinds, counts = np.unique(2 * steps + failed, return_counts=True)
    ages = np.exp(kinds // 2 * _STEP) / DAY
    lives = Lifetimes(ages, kinds % 2 == 1, counts.astype(np.float64), np.zeros(len(ages)))
    finding = _finding(shape_evidence(lives), tests)
    try:
        return finding, fit_weibull(lives) if finding.sign > 0 else None
    except InputError:  # the failures come like clockwork, so no Weibull fits
        return Finding(), None


def _finding(deviate: float, tests: int) -> Finding:
    """Each of the log's groups is tested, so each gets its share of a 5% risk (Bonferroni)."""
    p_value = 2 * float(ndtr(-abs(deviate)))
    return Finding(int(np.sign(deviate)) * (p_value < 2 * TAIL / tests), p_value)
