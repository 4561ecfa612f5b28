"""Whether net present value would name another winner than undiscounted profit does."""

from collections.abc import Mapping
from typing import Any, TypeVar

from windsim.arrays import Floats
from windsim.runs.statistics import Estimate

_Entry = TypeVar("_Entry")
# A difference below this share of the value is rounding.
_ROUNDING = 1e-9


def ahead_on_npv(npv: Mapping[_Entry, Floats], winner: _Entry) -> _Entry | None:
    """The policy, point or result with the highest mean NPV, or None if that is the `winner`."""
    means = {entry: float(sample.mean()) for entry, sample in npv.items()}
    best = max(means, key=lambda entry: means[entry])
    return best if means[best] - means[winner] > _ROUNDING * abs(means[winner]) else None


def npv_leader(lead: Estimate, **names: Any) -> dict[str, Any]:
    """The summary's `npv_leader` entry: the `names` of what leads on NPV, and by how much."""
    return {"npv_leader": {**names, "lead": lead._asdict()}}
