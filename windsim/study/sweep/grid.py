"""The points of a sweep, each of them checked before any is run."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations, product
from os import PathLike
from typing import Any

from windsim.agent.tunable import written
from windsim.faults import Fault, Faults, InputError, Place, nearest, shown
from windsim.scenario.document import Document
from windsim.scenario.loader import override, split_key
from windsim.scenario.units import Quantity
from windsim.study.arguments import assignments, parse_values
from windsim.study.loading import Study, prepare
from windsim.study.runner import select
from windsim.study.storage.fingerprint import fingerprint
from windsim.weather.climate import Climate

MOST_POINTS = 2000
_VARY = Place("--vary")


@dataclass(frozen=True)
class Point:
    values: dict[str, Any]
    study: Study


def parse_vary(options: list[str]) -> dict[str, list[Any]]:
    texts = assignments(options, "--vary", "key.path=a,b,c")
    return {key: parse_values(text, f"--vary {key}") for key, text in texts.items()}


def checked(base: Document, vary: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    """Each key's values as plain data, once the keys and the grid's size are found sound."""
    if not vary:
        raise InputError("a sweep needs a key to vary, as in --vary market.price=30,50,70")
    faults, plain = [], {}
    for key, values in vary.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(Fault(f"expected a list of values, not {shown(values)}", _VARY, key))
        plain[key] = [_plain(value) for value in values]
        causes = [*_unknown_names(base, key), *_bad_values(plain[key])]
        if plain[key] == [None] and base.get(*split_key(base, key)) is None:
            causes.append("there is no such key to remove")
        faults += [Fault(cause, _VARY, key) for cause in causes]
    for early, late in combinations(vary, 2):
        if early.startswith(f"{late}."):
            faults.append(Fault(f"this would replace {early}; give it first", _VARY, late))
    if (size := math.prod(map(len, plain.values()))) > MOST_POINTS:
        faults.append(Fault(f"{size:,} points are past the limit of {MOST_POINTS:,}", _VARY))
    if faults:
        raise InputError(*faults)
    return plain


def points(
    base: Document, vary: Mapping[str, list[Any]], policies: Collection[str] | None
) -> list[Point]:
    """The last key changes fastest. A fault that only some points have says where it is first."""
    grid = [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]
    found: list[Point] = []
    faults: dict[Fault, list[dict[str, Any]]] = {}
    climates: dict[str, tuple[Climate, ...]] = {}
    for values in grid:
        try:
            found.append(Point(values, _sharing(select(_study(base, values), policies), climates)))
        except InputError as error:
            for fault in error.faults:
                faults.setdefault(fault, []).append(values)
    if faults:
        raise InputError(
            *(
                fault
                if len(where) == len(grid)
                else replace(fault, cause=f"{fault.cause} {at(where)}")
                for fault, where in faults.items()
            )
        )
    return found


def _study(base: Document, values: Mapping[str, Any]) -> Study:
    document = base.holding(base.data)
    faults = Faults()
    for key, value in values.items():
        # Null means "without it", which is so already if the scenario never had the key.
        if value is None and document.get(*(path := split_key(document, key))) is None:
            document.forget_dropped(path)
        else:
            override(document, key, value, faults.found, _VARY.source)
    return prepare(document, faults)


def _sharing(study: Study, climates: dict[str, tuple[Climate, ...]]) -> Study:
    """Points with the same wind and turbines hold one copy of the hourly records between them."""
    shared = climates.setdefault(fingerprint(study.case.climates), study.case.climates)
    return replace(study, case=replace(study.case, climates=shared))


def at(where: list[dict[str, Any]]) -> str:
    first = ", ".join(f"{key}={written(value)}" for key, value in where[0].items())
    return f"(at {first}{f', and {len(where) - 1} more' if len(where) > 1 else ''})"


def _unknown_names(base: Document, key: str) -> Iterator[str]:
    """`--set` may add a crew, but a sweep over a misspelt one would quietly vary nothing."""
    path = split_key(base, key)
    for length in range(1, len(path)):
        match path[:length]:
            case (
                ("sites" | "turbines" | "crews" | "spares" | "policies",)
                | ("turbines", _, "components" | "services")
                | ("sites", _, "grid")
            ) if path[length] not in (known := base.block(*path[:length])):
                block, name = path[length - 1 : length + 1]
                yield f"unknown key: there is no {shown(name)} in {block}; {nearest(name, known)}"
                return


def _bad_values(values: list[Any]) -> Iterator[str]:
    if not values:
        yield "there are no values"
    for text, count in Counter(map(written, values)).items():
        if count > 1:
            yield f"the value {text} is given more than once"


def _plain(value: Any) -> Any:
    """NumPy's numbers, tuples, paths and so on, as a scenario file would hold them."""
    if isinstance(value, Quantity | PathLike | date):
        return str(value)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value
