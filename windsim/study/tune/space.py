"""The values that a search may try: each parameter's range, laid along a line from 0 to 1."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from windsim.agent.tunable import Tunable, declared, parts_of, written
from windsim.errors import InputError, InputProblem, InputProblems, Place, nearest, shown
from windsim.scenario.units import DAYS_PER_YEAR, Duration, Quantity
from windsim.scenario.yaml_file import parse_value
from windsim.study.arguments import assignments, parse_values

# Values are rounded to about this share of their range, so that a preset reads well.
_GRAIN = 1 / 400


@dataclass(frozen=True)
class SearchAxis:
    """The values that one parameter may take in a search, each at a position from 0 to 1.

    They are its `choices`, or else a range from `low` to `high` in `unit`, which may be on a `log`
    scale or of `whole` numbers.
    """

    name: str
    low: float = 0.0
    high: float = 1.0
    log: bool = False
    whole: bool = False
    unit: str = ""
    choices: tuple[Any, ...] = ()

    def __str__(self) -> str:
        if self.choices:
            return str(Tunable(choices=self.choices))
        return str(Tunable(self._end(self.low), self._end(self.high), log=self.log))

    def at(self, position: float) -> Any:
        """The value at a position, rounded, and written as a scenario would give it."""
        if self.choices:
            return self.choices[min(int(position * len(self.choices)), len(self.choices) - 1)]
        low, high = self._ends()
        number = low + position * (high - low)
        number = math.exp(number) if self.log else number
        grain = (high - low) * _GRAIN * (number if self.log else 1)
        decimals = 0 if self.whole else -math.floor(math.log10(grain))
        if self.unit == "days" and number >= 4 and self.high - self.low >= 20:
            decimals = min(decimals, 0)  # so that decisions keep their hour of the day
        return self._value(min(max(round(number, decimals), self.low), self.high))

    def position(self, value: Any) -> float | None:
        """Where a value lies, which may be outside 0 to 1. None if it has no place on this axis."""
        if self.choices:
            known = [written(choice) for choice in self.choices]
            is_known = written(value) in known
            return (known.index(written(value)) + 0.5) / len(known) if is_known else None
        number = self.number(value)
        if number is None or (self.log and number <= 0):
            return None
        low, high = self._ends()
        return ((math.log(number) if self.log else number) - low) / (high - low)

    def number(self, value: Any) -> float | None:
        """A value in this axis's unit. None if it is no number, as when it is unset."""
        try:
            if self.unit:
                kind = next(kind for kind in Quantity.__subclasses__() if self.unit in kind.units)
                return float(kind(value)) / kind.units[self.unit]
            return float(value)
        except (TypeError, ValueError):
            return None

    def _ends(self) -> tuple[float, float]:
        """Widened for whole numbers, so that the first and last get their full share."""
        low, high = self.low - self.whole / 2, self.high + self.whole / 2
        return (math.log(low), math.log(high)) if self.log else (low, high)

    def _end(self, number: float) -> Any:
        years = number / DAYS_PER_YEAR
        is_long = self.unit == "days" and years >= 2 and years.is_integer()
        return f"{years:g} years" if is_long else self._value(number)

    def _value(self, number: float) -> Any:
        if self.unit:
            return f"{number:.10g} {self.unit}"
        return round(number) if self.whole else float(number)


def axes_of(params: type[BaseModel], ranges: Mapping[str, Tunable]) -> list[SearchAxis]:
    """The declared parameters, with `ranges` in place of theirs or beside them."""
    fields = {f.alias or name: f for name, f in params.model_fields.items() if not f.exclude}
    problems, axes = InputProblems(), []
    for name, tunable in (declared(params) | dict(ranges)).items():
        place = Place("--range" if name in ranges else params.__qualname__)
        try:
            if name not in fields:
                raise ValueError(f"unknown parameter; {nearest(name, fields)}")
            if not isinstance(tunable, Tunable):
                raise ValueError(f"expected a windsim.Tunable, not {shown(tunable)}")
            axes.append(_axis(name, tunable, list(parts_of(fields[name].annotation))))
        except ValueError as error:
            problems.found.append(InputProblem(str(error), place, name))
    if problems.found:
        raise InputError(*problems.found)
    return axes


def parse_ranges(options: Sequence[str]) -> dict[str, Tunable]:
    """Reads `--range`: NAME=LOW..HIGH, with `:log` for a log scale, or NAME=A,B,C."""
    ranges = {}
    for name, text in assignments(options, "--range", "NAME=LOW..HIGH or NAME=A,B,C").items():
        source = f"--range {name}"
        if ends := re.fullmatch(r"([^,]+?)\.\.([^,]+?)(:\s*log|:\s*linear)?", text.strip()):
            low, high = (parse_value(end, source) or 0 for end in ends.group(1, 2))
            ranges[name] = Tunable(low, high, log="log" in (ends[3] or ""))
        else:
            ranges[name] = Tunable(choices=parse_values(text, source))
    return ranges


def _axis(name: str, tunable: Tunable, kinds: list[Any]) -> SearchAxis:
    if tunable.choices:
        plain = (str(c) if isinstance(c, Quantity) else c for c in tunable.choices)
        return SearchAxis(
            name, choices=tuple({written(choice): choice for choice in plain}.values())
        )
    quantity = next((k for k in kinds if isinstance(k, type) and issubclass(k, Quantity)), None)
    if list in map(_origin, kinds) or not (quantity or int in kinds or float in kinds):
        raise ValueError("this is not a number, so give it choices and not a range")
    low, high = (_number(end, quantity) for end in (tunable.low, tunable.high))
    if low >= high:
        raise ValueError(f"the range must rise, but it is {tunable}")
    if tunable.log and low <= 0:
        raise ValueError(f"a log scale must begin above zero, not at {written(tunable.low)}")
    whole = not quantity and float not in kinds
    if whole and not (low.is_integer() and high.is_integer()):
        raise ValueError(f"the range needs whole numbers, but it is {tunable}")
    if quantity is None:
        return SearchAxis(name, low, high, tunable.log, whole)
    unit = _unit(quantity, high)
    size = quantity.units[unit]
    return SearchAxis(name, low / size, high / size, tunable.log, unit=unit)


def _origin(kind: Any) -> Any:
    return getattr(kind, "__origin__", kind)


def _number(end: Any, quantity: type[Quantity] | None) -> float:
    if quantity:
        return float(quantity(str(end)))
    if isinstance(end, bool) or not isinstance(end, int | float) or not math.isfinite(end):
        raise ValueError(f"expected a number at each end of the range, not {shown(end)}")
    return float(end)


def _unit(quantity: type[Quantity], high: float) -> str:
    if quantity is Duration and high <= 4:
        return "h"
    return quantity.example.split(" ", 1)[1].replace(" ", "")
