"""Short names for the array types that every layer uses, and what they share."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Keys = NDArray[np.uint64]
Times = NDArray[np.datetime64]

NAT = np.datetime64("NaT", "s")

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """Make the array read-only, and return it."""
    array.setflags(write=False)
    return array


def hours_after(start: np.datetime64, hours: int) -> np.datetime64:
    return start + np.timedelta64(hours, "h")


def each_hour(start: np.datetime64, hours: int) -> Times:
    return np.arange(start, hours_after(start, hours), dtype="datetime64[h]")
