"""The points of a sweep, each of them checked before any is run."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Any

from windsim.agent.tunable import written
from windsim.errors import InputError, InputProblem, InputProblems, Place, nearest, shown
from windsim.loading import python_values
from windsim.loading.load import LoadedScenario, prepare
from windsim.runs.run import select_policies
from windsim.runs.storage.fingerprint import fingerprint
from windsim.scenario.document import Document
from windsim.scenario.loader import override, split_key
from windsim.study.arguments import assignments, parse_values
from windsim.weather.climate import Climate

MOST_POINTS = 2000
_VARY = Place("--vary")


@dataclass(frozen=True)
class SweepPoint:
    """One combination of the varied keys' values, and the scenario that has them."""

    values: dict[str, Any]
    loaded: LoadedScenario


def parse_vary(options: list[str]) -> dict[str, list[Any]]:
    texts = assignments(options, "--vary", "key.path=a,b,c")
    return {key: parse_values(text, f"--vary {key}") for key, text in texts.items()}


def checked_values(base: Document, vary: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    """Each key's values as plain data, once the keys and the grid's size are found sound."""
    if not vary:
        raise InputError("a sweep needs a key to vary, as in --vary market.price=30,50,70")
    problems, plain = [], {}
    for key, values in vary.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(
                InputProblem(f"expected a list of values, not {shown(values)}", _VARY, key)
            )
        plain[key] = [python_values.plain(value, key) for value in values]
        causes = [*_unknown_names(base, key), *_bad_values(plain[key])]
        if plain[key] == [None] and base.get(*split_key(base, key)) is None:
            causes.append("there is no such key to remove")
        problems += [InputProblem(cause, _VARY, key) for cause in causes]
    for early, late in combinations(vary, 2):
        if early.startswith(f"{late}."):
            problems.append(InputProblem(f"this would replace {early}; give it first", _VARY, late))
    if (size := math.prod(map(len, plain.values()))) > MOST_POINTS:
        problems.append(
            InputProblem(f"{size:,} points are past the limit of {MOST_POINTS:,}", _VARY)
        )
    if problems:
        raise InputError(*problems)
    return plain


def points(
    base: Document, vary: Mapping[str, list[Any]], policies: Collection[str] | None
) -> list[SweepPoint]:
    """Every point of the grid, with the last key changing fastest.

    An input problem that only some points have is reported once, with the first of them.
    """
    grid = [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]
    found: list[SweepPoint] = []
    problems: dict[InputProblem, list[dict[str, Any]]] = {}
    climates: dict[str, tuple[Climate, ...]] = {}
    for values in grid:
        try:
            found.append(
                SweepPoint(
                    values,
                    _with_shared_climates(
                        select_policies(_loaded(base, values), policies), climates
                    ),
                )
            )
        except InputError as error:
            for problem in error.problems:
                problems.setdefault(problem, []).append(values)
    if problems:
        raise InputError(
            *(
                problem
                if len(where) == len(grid)
                else replace(problem, cause=f"{problem.cause} {at_points(where)}")
                for problem, where in problems.items()
            )
        )
    return found


def _loaded(base: Document, values: Mapping[str, Any]) -> LoadedScenario:
    document = base.holding(base.data)
    problems = InputProblems()
    for key, value in values.items():
        # Null means "without it", which is so already if the scenario never had the key.
        if value is None and document.get(*(path := split_key(document, key))) is None:
            document.forget_dropped(path)
        else:
            override(document, key, value, problems.found, _VARY.source)
    return prepare(document, problems)


def _with_shared_climates(
    loaded: LoadedScenario, climates: dict[str, tuple[Climate, ...]]
) -> LoadedScenario:
    """Points with the same wind and turbines hold one copy of the hourly records between them."""
    shared = climates.setdefault(fingerprint(loaded.case.climates), loaded.case.climates)
    return replace(loaded, case=replace(loaded.case, climates=shared))


def at_points(where: list[dict[str, Any]]) -> str:
    """Names the first of these points for a message, and counts the rest."""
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
