"""Where the winner changes, in a sweep over one number."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from windsim.scenario.fields import from_percent
from windsim.scenario.units import Quantity


def as_numbers(values: Sequence[Any]) -> tuple[list[float] | None, str]:
    """The values in one unit, and that unit. None unless all are numbers or like quantities."""
    if all(type(from_percent(value)) in (int, float) for value in values):
        return list(map(from_percent, values)), ""
    for kind in Quantity.__subclasses__():
        with suppress(ValueError):
            amounts = [kind(value) for value in values]
            # In the unit that the largest was written in.
            unit = "".join(max(amounts).text.lstrip("+-0123456789. ").lower().split())
            unit = unit if unit in kind.units else kind.example.split(" ", 1)[1].replace(" ", "")
            return [amount / kind.units[unit] for amount in amounts], unit
    return None, ""


def crossings(
    vary: Mapping[str, list[Any]], points: Sequence[Mapping[str, Any]]
) -> list[dict[str, Any]]:
    """Each change of leader between neighbouring values, if one number alone is varied.

    The `value` is where the straight line between the two leaders' differences in net profit
    crosses zero. It `is_clear` if both are clear winners at their own points.
    """
    varied = [key for key, values in vary.items() if len(values) > 1]
    numbers, unit = as_numbers(vary[varied[0]]) if len(varied) == 1 else (None, "")
    found = []
    for (x0, below), (x1, above) in pairwise(
        sorted(zip(numbers or (), points, strict=False), key=lambda p: p[0])
    ):
        old, new = below["ranking"][0], above["ranking"][0]
        if old == new or not all(p in at["ranking"] for p in (old, new) for at in (below, above)):
            continue
        before, after = (_yearly(at, old) - _yearly(at, new) for at in (below, above))
        if before > 0 > after:
            value = x0 + (x1 - x0) * before / (before - after)
            where = {"key": varied[0], "value": value, "unit": unit, "between": [x0, x1]}
            is_clear = bool(below["winner"] and above["winner"])
            found.append(where | {"below": old, "above": new, "is_clear": is_clear})
    return found


def _yearly(point: Mapping[str, Any], policy: str) -> float:
    return float(point["policies"][policy]["net_profit"]["mean"] / point["years"])
