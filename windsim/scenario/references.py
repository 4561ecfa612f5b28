"""Checks that the names a scenario uses are names that it defines.

These read the plain document, so that they report beside the schema's problems and not after them.
"""

from collections.abc import Collection, Iterator
from typing import Any

from windsim.errors import InputProblem, nearest, shown
from windsim.scenario.document import Document, KeyPath


def broken_references(document: Document) -> Iterator[InputProblem]:
    turbines, components = document.block("turbines"), defined_names(document)["component"]
    for site in document.block("sites"):
        turbine = document.get("sites", site, "turbine")
        yield from _unknown(document, ("sites", site, "turbine"), turbine, "turbine", turbines)
        yield from _age_problems(
            document, site, document.block("turbines", str(turbine), "components")
        )
    for path in _tasks(document):
        crews = document.get(*path, "crew")
        for crew in crews if isinstance(crews, list | tuple) else [crews]:
            yield from _unknown(document, (*path, "crew"), crew, "crew", document.block("crews"))
        yield from _renewal_problems(document, path)
        spare = document.get(*path, "spare")
        yield from _unknown(document, (*path, "spare"), spare, "spare", document.block("spares"))
    yield from _travel_problems(document)
    for path in (("crews", crew, "port", "tug") for crew in document.block("crews")):
        yield from _unknown(document, path, document.get(*path), "crew", document.block("crews"))
    for policy in document.block("policies"):
        for path in (("policies", policy, key) for key in ("monitors", "believes")):
            for name in document.block(*path):
                yield from _unknown(document, (*path, name), name, "component", components)


def defined_names(document: Document) -> dict[str, list[str]]:
    """The names of all components and of all preventive levels, in every type of turbine."""
    components = list(_components(document))
    tasks = (document.block(*path, "preventive").items() for path in components)
    return {
        "component": [str(path[-1]) for path in components],
        "level": [name for named in tasks for name, task in named if isinstance(task, dict)],
    }


def _components(document: Document) -> Iterator[KeyPath]:
    for turbine in document.block("turbines"):
        for component in document.block("turbines", turbine, "components"):
            yield ("turbines", turbine, "components", component)


def _tasks(document: Document) -> Iterator[KeyPath]:
    for component in _components(document):
        for key in ("corrective", "preventive", "monitor"):
            yield (*component, key)
            yield from ((*component, key, name) for name in document.block(*component, key))
    for turbine in document.block("turbines"):
        services = ("turbines", turbine, "services")
        yield from ((*services, name) for name in document.block(*services))
    for site in document.block("sites"):
        grid = ("sites", site, "grid")
        for name in document.block(*grid):
            yield (*grid, name, "corrective")
            own = (*grid, name, "services")
            yield from ((*own, service) for service in document.block(*own))
    for policy in document.block("policies"):
        monitors = ("policies", policy, "monitors")
        for name in document.block(*monitors):
            yield from ((*monitors, name), (*monitors, name, "check"))


def _renewal_problems(document: Document, task: KeyPath) -> Iterator[InputProblem]:
    names, path = document.get(*task, "renews"), (*task, "renews")
    if not (names and isinstance(names, list | tuple)):
        return
    if task[0] != "turbines" or task[4:5] == ("monitor",):
        yield document.problem(path, "only a turbine's repair, preventive work or service renews")
        return
    others = [n for n in document.block(*task[:2], "components") if ("components", n) != task[2:4]]
    for name in names:
        yield from _unknown(document, path, name, "other component", others)


def _travel_problems(document: Document) -> Iterator[InputProblem]:
    sites = document.block("sites")
    for crew in document.block("crews"):
        path = ("crews", crew, "travel")
        for origin in document.block(*path):
            yield from _unknown(document, (*path, origin), origin, "site", sites)
            for site in document.block(*path, origin):
                yield from _unknown(document, (*path, origin, site), site, "site", sites)


def _age_problems(document: Document, site: str, names: Collection[str]) -> Iterator[InputProblem]:
    path: KeyPath = ("sites", site, "age")
    count = document.get("sites", site, "count")
    by_component = document.block(*path)
    known = [*names, *document.block("sites", site, "grid")]
    for name in by_component if names else ():
        yield from _unknown(document, (*path, name), name, "component", known)
    for where in (path, *((*path, name) for name in by_component)):
        ages = document.get(*where)
        if isinstance(ages, list) and isinstance(count, int | float) and len(ages) != count:
            yield document.problem(where, f"{len(ages)} ages for {count:g} turbines")


def _unknown(
    document: Document, path: KeyPath, name: Any, kind: str, defined: Collection[str]
) -> Iterator[InputProblem]:
    if isinstance(name, str | int | float) and str(name) not in defined:
        yield document.problem(path, f"unknown {kind} {shown(name)}; {nearest(name, defined)}")
