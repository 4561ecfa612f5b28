"""Common random numbers: each draw is keyed by what it is for, never by the order of draws.

A key is a 64-bit number. `key` makes one from labels, `branch` makes the nth key under it, and
`uniform` turns a key into a draw. Nothing here has state, so two policies that ask for the third
life of the same gearbox get the same life, whatever else each has asked for.
"""

from hashlib import blake2b

import numpy as np
from scipy.special import ndtri

from windsim.arrays import Floats, Keys

# SplitMix64 (Steele, Lea and Flood, 2014). NumPy's keyed generators take some 20 µs each to set
# up, and every decision needs one number from each of hundreds of streams.
_MASK = (1 << 64) - 1
_STEP, _FIRST, _SECOND = 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB
_WORDS = tuple(np.uint64(word) for word in (_STEP, _FIRST, _SECOND, 1, 12, 27, 30, 31))
_GRAIN = 2.0**-52


def key(*labels: str | int) -> int:
    """The key for a purpose, such as `key(seed, replication, "weather")`."""
    return int.from_bytes(blake2b(ascii(labels).encode(), digest_size=8).digest(), "little")


def branch(parent: int, n: int) -> int:
    """The nth key under `parent`: the nth output of SplitMix64, with `parent` as its seed."""
    z = (parent + (n + 1) * _STEP) & _MASK
    z = ((z ^ (z >> 30)) * _FIRST) & _MASK
    z = ((z ^ (z >> 27)) * _SECOND) & _MASK
    return z ^ (z >> 31)


def branches(parents: Keys, n: Keys) -> Keys:
    """`branch` for whole arrays."""
    step, first, second, one, _, by_27, by_30, by_31 = _WORDS
    z = parents + (n + one) * step
    z = (z ^ (z >> by_30)) * first
    z = (z ^ (z >> by_27)) * second
    return z ^ (z >> by_31)


def uniform(key: int) -> float:
    """The key's draw, strictly between 0 and 1: (its top 52 bits + ½) / 2⁵²."""
    return ((key >> 12) + 0.5) * _GRAIN


def normal(key: int) -> float:
    """The key's standard normal draw, by inversion: Φ⁻¹(uniform)."""
    return float(ndtri(uniform(key)))


def normals(keys: Keys) -> Floats:
    """`normal` for whole arrays."""
    draws: Floats = ndtri(((keys >> _WORDS[4]) + 0.5) * _GRAIN)
    return draws
