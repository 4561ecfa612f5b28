"""Assembles a scenario's document from its file, what that extends, presets and overrides."""

import os
from collections.abc import Collection, Iterator, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from windsim.errors import InputError, InputProblem, Place, shown
from windsim.inputs import bundled
from windsim.inputs.curves.archive import archive
from windsim.inputs.files import is_file, no_such_file
from windsim.scenario import limits
from windsim.scenario.document import Document, KeyPath
from windsim.scenario.yaml_file import parse_value, read_yaml

Source = str | os.PathLike[str] | Mapping[str, Any]


def assemble(
    source: Source, overrides: Mapping[str, Any], problems: list[InputProblem]
) -> Document:
    """The whole scenario as plain data, with every path made absolute."""
    if isinstance(source, Mapping):
        # A file must say its version, since it may be read years later. A program need not.
        path, document = Path.cwd() / "scenario", Document({"version": 1, **source})
    else:
        document = read_yaml(path := find_scenario(source), problems)
    document = _extended(document, path, (), problems)
    document.data.setdefault("name", path.stem)
    for key, value in overrides.items():
        override(document, key, value, problems)
    return document


def find_scenario(source: str | os.PathLike[str], folder: Path | None = None) -> Path:
    """The file that a path or the name of a bundled scenario stands for."""
    path = _absolute(folder or Path.cwd(), os.fspath(source))
    if is_file(path):
        return path
    if os.fspath(source) in bundled.scenarios():
        return bundled.scenarios()[os.fspath(source)]
    if is_file(path / "scenario.yaml"):
        return path / "scenario.yaml"
    raise InputError(no_such_file(path, tuple(bundled.scenarios())))


def parse_settings(settings: list[str]) -> dict[str, Any]:
    """Turns `--set key.path=value` arguments into overrides."""
    overrides: dict[str, Any] = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals or not key.strip():
            cause = f"expected key.path=value, not {shown(setting)}"
            raise InputError(InputProblem(cause, Place("--set")))
        overrides.pop(key.strip(), None)
        overrides[key.strip()] = parse_value(value, f"--set {key}")
    return overrides


def _absolute(folder: Path, name: str) -> Path:
    return Path(os.path.normpath(folder / os.path.expanduser(name)))  # noqa: PTH111


def _extended(
    document: Document, path: Path, children: tuple[Path, ...], problems: list[InputProblem]
) -> Document:
    _resolve_paths_and_presets(document, path.parent, problems)
    if "extends" not in document.data:
        return document
    name = document.data.pop("extends")
    if not isinstance(name, str):
        raise document.error(("extends",), f"expected a scenario's name or path, not {shown(name)}")
    try:
        parent = find_scenario(name, path.parent)
    except InputError as error:
        raise document.error(("extends",), str(error)) from None
    if parent in (path, *children):
        raise document.error(("extends",), "these scenarios extend each other in a circle")
    if len(children) >= limits.EXTENDS_DEPTH:
        raise document.error(("extends",), f"past the limit of {limits.EXTENDS_DEPTH} files")
    base = _extended(read_yaml(parent, problems), parent, (path, *children), problems)
    base.data.pop("name", None)
    base.overlay(document)
    return base


def _resolve_paths_and_presets(
    document: Document, folder: Path, problems: list[InputProblem]
) -> None:
    """Resolves all that depends on the folder in which a document was written."""
    _anchor_paths(document, folder)
    for name, entry in list(document.block("policies").items()):
        if isinstance(entry, str):
            entry = document.data["policies"][name] = {"preset": entry}
        if isinstance(entry, dict) and "preset" in entry:
            try:
                _apply_preset(document, name, folder, problems)
            except InputError as error:
                problems.extend(error.problems)
                document.data["policies"][name] = {"type": "reactive"}


def _anchor_paths(document: Document, folder: Path) -> None:
    for block, key, names in _path_keys(document):
        if isinstance(given := block.get(key), list | tuple):
            block[key] = [_anchored(name, folder, names) for name in given]
        elif key in block:
            block[key] = _anchored(given, folder, names)
    for name in document.block("policies"):
        entry = document.block("policies", name)
        file, _, class_name = str(entry.get("type")).rpartition(":")
        if file.endswith(".py"):
            entry["type"] = f"{_absolute(folder, file)}:{class_name}"


def _anchored(name: Any, folder: Path, bundled_names: Collection[str]) -> Any:
    is_path = isinstance(name, str) and (name not in bundled_names or is_file(folder / name))
    return str(_absolute(folder, name)) if is_path else name


def _path_keys(document: Document) -> Iterator[tuple[dict[str, Any], str, Collection[str]]]:
    """Each key that may hold a path, with the bundled names that it may hold instead."""
    for site in document.block("sites"):
        yield document.block("sites", site, "weather"), "file", bundled.weather()
    yield document.data, "state", ()
    yield document.block("market"), "file", ()
    for turbine in document.block("turbines"):
        yield document.block("turbines", turbine), "power_curve", archive()
        yield document.block("turbines", turbine, "power_curve"), "file", ()


def _apply_preset(
    document: Document, name: str, folder: Path, problems: list[InputProblem]
) -> None:
    where: KeyPath = ("policies", name)
    entry = document.block(*where)
    wanted = str(entry.pop("preset"))
    nearby = (wanted, f"policies/{wanted}.yaml", f"../policies/{wanted}.yaml")
    files = [file for file in (_absolute(folder, n) for n in nearby) if is_file(file)]
    file = files[0] if files else bundled.presets().get(wanted)
    if file is None:
        cause = no_such_file(_absolute(folder, wanted), tuple(bundled.presets()))
        raise document.error((*where, "preset"), f"unknown preset: {cause}")
    preset = read_yaml(file, problems)
    merged = Document({"policies": {name: preset.data}})
    _anchor_paths(merged, file.parent)
    merged.overlay(Document({"policies": {name: entry}}))
    document.data["policies"][name] = merged.block(*where)
    document.places = {(*where, *p): place for p, place in preset.places.items()} | document.places
    document.files.append(file)


def override(
    document: Document, key: str, value: Any, problems: list[InputProblem], source: str = "--set"
) -> None:
    path = split_key(document, key)
    place = Place(source)
    if path == ("extends",):
        raise InputError(InputProblem("can be given only in a file", place, key))
    if value is None and document.get(*path) is None:
        if path not in document.dropped:
            problems.append(InputProblem("there is no such key to remove", place, key))
        document.forget_dropped(path)
        return
    parent = document.block(*path[:-1])
    if isinstance(value, dict) and path[-1] in parent:
        parent[path[-1]] = None  # a whole block replaces the old one, and keeps its position
    data = deepcopy(value)
    for step in reversed(path):
        data = {step: data}
    document.places = {p: at for p, at in document.places.items() if p[: len(path)] != path}
    new = [path[:n] for n in range(1, len(path) + 1) if path[:n] not in document.places]
    change = Document(data, dict.fromkeys(new, place))
    _resolve_paths_and_presets(change, Path.cwd(), problems)
    document.overlay(change)
    document.overridden.add(path)


def split_key(document: Document, key: str) -> tuple[str, ...]:
    """Splits at dots, except inside a name that the scenario has, such as `v1.5`."""
    path: list[str] = []
    words = key.split(".")
    if len(words) > limits.YAML_DEPTH:
        raise InputError(InputProblem("the key is nested too deeply", Place("--set")))
    while words:
        block = document.block(*path)
        joined = (n for n in range(len(words), 1, -1) if ".".join(words[:n]) in block)
        length = next(joined, 1)
        path.append(".".join(words[:length]))
        words = words[length:]
    return tuple(path)
