"""Wear as a Markov chain: the form that Byon's policies need."""

from dataclasses import dataclass

from windsim.arrays import Floats


@dataclass(frozen=True, eq=False)
class Chain:
    """A wear model as a Markov chain: the chances of each move in one period.

    `stay[i, j]` is the chance of going from the working state i to the working state j, and
    `fail[i, m]` that of failing from i by the mode m. `new` is the chance of each state in a part
    that has just been replaced.
    """

    states: tuple[str, ...]
    stay: Floats
    fail: Floats
    new: Floats
