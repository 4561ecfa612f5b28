"""Whether net present value would name another winner than undiscounted profit does."""

from collections.abc import Mapping
from typing import Any, TypeVar

from windsim.arrays import Floats
from windsim.runs.statistics import Estimate, estimate

_Entry = TypeVar("_Entry")
# A difference below this share of the value is rounding.
_ROUNDING = 1e-9


def ahead_on_npv(npv: Mapping[_Entry, Floats], winner: _Entry) -> _Entry | None:
    """The entry with the highest mean, if that is above the winner's."""
    means = {entry: float(sample.mean()) for entry, sample in npv.items()}
    best = max(means, key=lambda entry: means[entry])
    return best if means[best] - means[winner] > _ROUNDING * abs(means[winner]) else None


def paired_lead(sample: Floats, other: Floats) -> Estimate:
    """Over the replications that both have."""
    pairs = min(len(sample), len(other))
    return estimate(sample[:pairs] - other[:pairs])


def npv_leader(lead: Estimate, **names: Any) -> dict[str, Any]:
    """The entry of a summary that says who is ahead of its winner, and by how much."""
    return {"npv_leader": {**names, "lead": lead._asdict()}}
