"""Uncertain inputs: each one's distribution, and the values that a replication draws."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError
from scipy.special import ndtri

from windsim import random_streams
from windsim.arrays import Floats
from windsim.errors import InputError, InputProblems, nearest, shown
from windsim.scenario.document import Document, KeyPath
from windsim.scenario.fields import from_percent
from windsim.scenario.loader import split_key
from windsim.scenario.messages import validate
from windsim.scenario.ranges import InputRange
from windsim.scenario.schema import Scenario
from windsim.scenario.units import Quantity

Z_95 = float(ndtri(0.95))
# No draw lies further out than this many standard deviations, as one in 370 would.
MOST_DEVIATIONS = 3.0
_NOT_OF_THE_FARM = ("version", "start", "duration", "warm_up", "replications", "seed", "uncertain")


@dataclass(frozen=True)
class UncertainInput:
    """One input's distribution, through its 5th, 50th and 95th percentiles.

    The median is the stated value, if that lies inside the range. Each half is lognormal, or normal
    if `low` is not above zero. Numbers are in the unit in which the stated value was written.
    """

    key: str
    path: KeyPath
    place: KeyPath
    """Where its range was written."""
    unit: str
    is_whole: bool
    stated: float
    low: float
    high: float
    least: float = -np.inf
    most: float = np.inf
    """A draw that would pass the key's own limits stops at these."""
    is_share: bool = False
    """Whether the range was given as a share of the stated value, and so moves with it."""

    def at(self, z: Floats) -> Floats:
        """Its value at each of these standard normal deviates."""
        ends = np.array([self.low, self.stated, self.high])
        is_inside, is_log = self.low < self.stated < self.high, self.low > 0
        low, middle, high = np.log(ends.clip(self.low, self.high)) if is_log else ends
        middle = middle if is_inside else (low + high) / 2
        slope = np.where(z < 0, middle - low, high - middle) / Z_95
        value = middle + slope * z.clip(-MOST_DEVIATIONS, MOST_DEVIATIONS)
        value = (np.exp(value) if is_log else value).clip(self.least, self.most)
        return np.asarray(np.rint(value) if self.is_whole else value)

    def written(self, value: float) -> int | float | str:
        """A value as a scenario would give it."""
        number = round(value) if self.is_whole else float(f"{value:.9g}")
        return f"{number:.9g} {self.unit}" if self.unit else number


@dataclass(frozen=True)
class Uncertainty:
    """All of a scenario's uncertain inputs, joined by a Gaussian copula."""

    inputs: tuple[UncertainInput, ...]
    correlation: Floats

    def values(self, normals: Floats) -> Floats:
        """(draws, inputs), from independent standard normals of that shape."""
        z = normals @ self._root
        return np.column_stack([each.at(z[:, n]) for n, each in enumerate(self.inputs)])

    def draw(self, seed: int, replication: int) -> dict[UncertainInput, float]:
        """Each input has a stream of its own, so its draws do not depend on which others exist."""
        keys = (random_streams.key(seed, replication, "uncertain", i.key) for i in self.inputs)
        values = self.values(np.array([[random_streams.normal(key) for key in keys]]))[0]
        return dict(zip(self.inputs, values.tolist(), strict=True))

    @cached_property
    def _root(self) -> Floats:
        """The symmetric square root, since that does not depend on the inputs' order."""
        sizes, axes = np.linalg.eigh(self.correlation)
        return np.asarray(axes * np.sqrt(sizes.clip(0)) @ axes.T)


def with_values(scenario: Scenario, values: Mapping[UncertainInput, float]) -> Document:
    """The scenario's keys with these values, and with nothing left uncertain."""
    document = scenario.as_document()
    for where in _blocks(scenario):
        document.block(*where[:-1]).pop("uncertain", None)
    for each, value in values.items():
        document.block(*each.path[:-1])[str(each.path[-1])] = each.written(value)
    return document


def uncertainty_of(scenario: Scenario) -> Uncertainty | None:
    """None if no input is uncertain. Raises `InputError` for every range that cannot be used."""
    if not (blocks := _blocks(scenario)):
        return None
    document, problems = scenario.as_document(), InputProblems()
    inputs: dict[KeyPath, UncertainInput] = {}
    for where, block in blocks.items():
        for key, given in block.items():
            with problems.gathering():
                found = uncertain_input(scenario, (*where, key), given)
                if inputs.setdefault(found.path, found) is not found:
                    raise document.error(found.place, "this input is given a range twice")
    if problems.found:
        raise problems.error()
    return Uncertainty(tuple(inputs.values()), _correlation(document, blocks, [*inputs.values()]))


def uncertain_input(
    scenario: Scenario, place: KeyPath, given: InputRange | float
) -> UncertainInput:
    """The input that the key at `place`, in an `uncertain` block, names."""
    document, (*block, _, key) = scenario.as_document(), place
    whole_key = ".".join(map(str, (*block, key)))
    path = split_key(document, whole_key)
    try:
        stated = _stated(scenario, path)
        unit = _unit(stated)
        value = _number(str(stated) if unit else stated, stated)
        low, high = _ends(given, value, stated)
    except ValueError as error:
        raise document.error(place, str(error)) from None
    found = UncertainInput(
        whole_key, path, place, unit, _is_whole(scenario, path), value, low, high
    )
    for end in (low, high):
        if cause := refusal(scenario, found, end):
            raise document.error(place, f"the range reaches {found.written(end)}, but it {cause}")
    least, most = found.at(np.array([-MOST_DEVIATIONS, MOST_DEVIATIONS])).tolist()
    limits = (_limit(scenario, found, *pair) for pair in ((low, least), (high, most)))
    is_share = not isinstance(given, InputRange)
    return replace(found, least=next(limits), most=next(limits), is_share=is_share)


def refusal(scenario: Scenario, of: UncertainInput, value: float) -> str:
    """Why the scenario could not have this value; empty if it could."""
    document = with_values(scenario, {of: value})
    try:
        Scenario.model_validate(document.data)
    except ValidationError:
        try:
            validate(Scenario, document.data, document)
        except InputError as error:
            cause = error.problems[0].cause
            return cause if cause.startswith("must") else f"is refused: {cause}"
    return ""


def _limit(scenario: Scenario, of: UncertainInput, allowed: float, wanted: float) -> float:
    """The value nearest to `wanted` that the key allows. Most limits are 0 or 1."""
    if not refusal(scenario, of, wanted):
        return wanted
    for edge in (0.0, 1.0):
        if min(allowed, wanted) <= edge <= max(allowed, wanted) and not refusal(scenario, of, edge):
            return edge
    for _ in range(8):
        middle = (allowed + wanted) / 2
        allowed, wanted = (allowed, middle) if refusal(scenario, of, middle) else (middle, wanted)
    return allowed


def _blocks(scenario: Scenario) -> dict[KeyPath, Mapping[str, InputRange | float]]:
    """Each `uncertain` block that has any key, by where it is."""
    blocks: dict[KeyPath, Mapping[str, InputRange | float]] = {("uncertain",): scenario.uncertain}
    for kind, turbine in scenario.turbines.items():
        for name, component in turbine.components.items():
            blocks["turbines", kind, "components", name, "uncertain"] = component.uncertain
    return {where: block for where, block in blocks.items() if block}


def _walk(scenario: Scenario, path: KeyPath) -> Iterator[Any]:
    """The scenario, and then each value along the path."""
    value: Any = scenario
    yield value
    for step in path:
        keys = dict(value) if isinstance(value, BaseModel | dict) else {}
        if step not in keys:
            raise ValueError(f"unknown key {shown(step)}; {nearest(step, keys)}")
        yield (value := keys[step])


def _stated(scenario: Scenario, path: KeyPath) -> float:
    *_, value = _walk(scenario, path)
    is_of_policy = path[0] == "policies" and path[2:3] != ("monitors",)
    if path[0] in _NOT_OF_THE_FARM or is_of_policy or "uncertain" in path[4:5]:
        raise ValueError("this is a choice, and no fact about the farm; use `windsim sweep`")
    if value is None:
        raise ValueError("the scenario states no value for this key, so give it one")
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError("only a number, a duration, a rate, a speed or a length can be uncertain")
    return value


def _is_whole(scenario: Scenario, path: KeyPath) -> bool:
    """A default of 0 is an `int` even where the key takes any number, so the key is asked."""
    *_, block, _ = _walk(scenario, path)
    field = type(block).model_fields[str(path[-1])] if isinstance(block, BaseModel) else None
    return bool(field and re.search(r"\bint\b", str(field.annotation)))


def _unit(stated: float) -> str:
    return (
        re.sub(r"^[-+.\d]+(?:[eE][-+]?\d+)?\s*", "", str(stated))
        if isinstance(stated, Quantity)
        else ""
    )


def _number(given: int | float | str, stated: float) -> float:
    """A value of the same kind as `stated`, in the unit that that was written in."""
    if isinstance(stated, Quantity):
        kind = type(stated)
        return kind(str(given)) / kind(f"1 {_unit(stated)}")
    if isinstance(number := from_percent(given), str):
        raise ValueError(f"expected a number, not {shown(given)}")
    return float(number)


def _ends(given: InputRange | float, value: float, stated: float) -> tuple[float, float]:
    if not isinstance(given, InputRange):
        if not value:
            raise ValueError("a share of zero is zero; give `low` and `high`")
        return value - given * abs(value), value + given * abs(value)
    low, high = _number(given.low, stated), _number(given.high, stated)
    if low > high:
        raise ValueError(f"`low` ({given.low}) is above `high` ({given.high})")
    return low, high


def _correlation(
    document: Document,
    blocks: Mapping[KeyPath, Mapping[str, InputRange | float]],
    inputs: list[UncertainInput],
) -> Floats:
    numbers, matrix = {each.place: n for n, each in enumerate(inputs)}, np.eye(len(inputs))
    for own, each in enumerate(inputs):
        block = blocks[where := each.place[:-1]]
        for key, value in getattr(block[str(each.place[-1])], "correlation", {}).items():
            place, other = (*each.place, "correlation", key), numbers.get((*where, key), own)
            if other == own:
                hint = nearest(key, (name for name in block if name != each.place[-1]))
                raise document.error(place, f"this is no other key of the same block; {hint}")
            if matrix[own, other] not in (0, value):
                raise document.error(place, f"the other key gives {matrix[own, other]:g} for this")
            matrix[own, other] = matrix[other, own] = value
    if np.linalg.eigvalsh(matrix)[0] < -1e-9:
        raise document.error(next(iter(blocks)), "no inputs could have all these correlations")
    return matrix
