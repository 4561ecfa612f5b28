"""A fitted number with its interval, and what every estimator shares."""

from collections.abc import Callable
from typing import NamedTuple

from scipy.special import chdtri

from windsim.errors import InputError

TAIL = 0.025
# A profile interval holds every value whose best log likelihood is within this of the maximum.
PROFILE_DROP = float(chdtri(1, 2 * TAIL)) / 2
LEAST_FAILURES = 3


class FittedValue(NamedTuple):
    """A fitted parameter, with the ends of its 95% confidence interval.

    An end that the records leave open is infinite.
    """

    value: float
    low: float
    high: float

    def through(self, rising: Callable[[float], float]) -> "FittedValue":
        """The estimate of a rising function of the parameter."""
        return FittedValue(*(float(rising(end)) for end in self))


def require(found: float, least: int, what: str) -> None:
    """Refuses to fit with fewer than `least` of `what`, such as failures."""
    if found < least:
        raise InputError(f"too few {what} to fit: found {found:.0f}, and need at least {least}")
