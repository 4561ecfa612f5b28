"""Plain data that knows the file and line of each of its values."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import permutations
from pathlib import Path
from typing import Any

from windsim.errors import InputError, InputProblem, Place

KeyPath = tuple[str | int, ...]

_FILE_KEYS = (
    *("file", "column", "unit", "day_first", "time_zone", "max_gap"),
    *("sheet", "where", "time_column", "stamps"),
)
# By block, the ways of saying one thing. Giving the first key of one drops the other ways' keys.
_ALTERNATIVE_KEYS: dict[str, tuple[tuple[str, ...], ...]] = {
    "weather": (
        (*_FILE_KEYS, "wave_column", "station", "wind_height", "shear"),
        ("wind_speed", "wave_height"),
    ),
    "power_curve": (("file", "column", "unit", "sheet"), ("wind_speed", "power_kw")),
    "wear": (("scale", "shape"), ("rate",)),
    "market": (("price",), (*_FILE_KEYS, "zone"), ("ppa",)),
    "policy": (("interval", "mode"), ("dates",)),
    "monitor": (("alarm",), ("alarm_cycles",)),
    "capex": (("per_kw",), ("total",)),
    "forecast": (),
    "charter": (("months",), ("dates",)),
}
# Keys that choose which other keys a block has. Changing one starts the block afresh.
_SELECTOR_KEYS = ("model", "type")
# By block, the keys that say what a file's numbers mean. With another file they would be wrong in
# silence, whereas a wrong `column` or `zone` is refused.
_KEYS_DESCRIBING_FILE = {
    "weather": ("wind_height", "shear", "unit", "time_zone", "day_first", "stamps"),
    "market": ("unit", "time_zone", "day_first", "stamps"),
    "power_curve": ("unit",),
}


@dataclass
class Document:
    """A scenario as plain data before it is validated, with the file and line of each value."""

    data: dict[str, Any] = field(default_factory=dict)
    places: dict[KeyPath, Place] = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)
    overridden: set[KeyPath] = field(default_factory=set)
    """What `--set` and `--vary` gave. Nothing at or below these paths counts as inherited."""
    dropped: dict[KeyPath, Any] = field(default_factory=dict)
    """The inherited values that went when their block was given another `file`."""

    def holding(self, data: dict[str, Any]) -> "Document":
        """A new document with a copy of `data`, and this one's record of where values came from."""
        origin = dict(self.places), list(self.files), set(self.overridden), dict(self.dropped)
        return Document(deepcopy(data), *origin)

    def place(self, path: KeyPath) -> Place | None:
        """Where the value was written, or else the nearest block around it."""
        for length in range(len(path), -1, -1):
            if path[:length] in self.places:
                return self.places[path[:length]]
        return None

    def problem(self, path: KeyPath, cause: str) -> InputProblem:
        key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
        printable = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in key[1:300])
        return InputProblem(cause, self.place(path), printable)

    def error(self, path: KeyPath, cause: str) -> InputError:
        return InputError(self.problem(path, cause))

    def get(self, *path: str | int) -> Any:
        """The value at a path, or None if it or any block on the way is absent."""
        value: Any = self.data
        for step in path:
            value = value.get(step) if isinstance(value, dict) else None
        return value

    def block(self, *path: str | int) -> dict[str, Any]:
        """The mapping at a path; empty if there is anything else there."""
        value = self.get(*path)
        return value if isinstance(value, dict) else {}

    def overlay(self, other: "Document") -> None:
        """Lays `other` over this one. Mappings merge, other values replace, and null removes."""
        self._merge(self.data, other.data, ())
        self.places.update(other.places)
        self.files += other.files

    def notes(self) -> Iterator[str]:
        """For each block that was given another file: what it lost, and how to keep that."""
        lost: dict[KeyPath, list[str]] = {}
        for path, value in self.dropped.items():
            written = str(value).lower() if isinstance(value, bool) else value
            lost.setdefault((*path[:-1], "file"), []).append(f"`{path[-1]}: {written}`")
        for path, keys in lost.items():
            if self.get(*path) is not None:
                cause = (
                    f"this replaces another file, so what described that one is dropped: "
                    f"{', '.join(keys)}. To keep a key, give it again with the new `file`; to "
                    "drop it without this note, give it as null."
                )
                yield str(self.problem(path, cause))

    def _merge(self, under: dict[str, Any], over: dict[str, Any], path: KeyPath) -> None:
        if (block := _block_at(path)) in _ALTERNATIVE_KEYS:
            _drop_displaced(under, over, block)
        if block in _KEYS_DESCRIBING_FILE and _is_another_file(under.get("file"), over.get("file")):
            for key in _KEYS_DESCRIBING_FILE[block]:
                if under.get(key) is not None and key not in over and self._inherits((*path, key)):
                    self.dropped[*path, key] = under.pop(key)
        for key, value in over.items():
            if isinstance(value, dict) and isinstance(under.get(key), dict):
                self._merge(under[key], value, (*path, key))
                continue
            self.forget_dropped((*path, key))
            if value is None and key in under:
                del under[key]
            else:
                under[key] = value

    def forget_dropped(self, path: KeyPath) -> None:
        """Once a key or its block is given anew, even as null, its loss needs no note."""
        self.dropped = {p: old for p, old in self.dropped.items() if p[: len(path)] != path}

    def _inherits(self, path: KeyPath) -> bool:
        return not any(path[:length] in self.overridden for length in range(1, len(path) + 1))


def _is_another_file(old: Any, new: Any) -> bool:
    """A list that keeps one of the old files is the same series, made longer or shorter."""
    olds, news = (files if isinstance(files, list | tuple) else [files] for files in (old, new))
    return old is not None and new is not None and not any(file in olds for file in news)


def _block_at(path: KeyPath) -> str:
    """What kind of block a path leads to, whatever names the user gave on the way."""
    match path:
        case ("sites", _, "grid", _, block):
            return str(block)
        case ("policies", _):
            return "policy"
        case ("policies", _, "monitors", _):
            return "monitor"
        case (
            (block,)
            | ("sites" | "crews" | "turbines", _, block)
            | ("turbines", _, "components", _, block)
            | ("policies", _, "believes", _, block)
        ):
            return str(block)
    return ""


def _drop_displaced(under: dict[str, Any], over: dict[str, Any], block: str) -> None:
    if any(kind in over and over[kind] != under.get(kind) for kind in _SELECTOR_KEYS):
        for key in set(under) - set(over) - {"monitors", "believes"}:
            del under[key]
    for chosen, other in permutations(_ALTERNATIVE_KEYS[block], 2):
        if over.get(chosen[0]) is not None:
            for key in set(other) - set(over):
                under.pop(key, None)
