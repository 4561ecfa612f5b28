"""The text of a policy's module, and of the local modules that it imports."""

import ast
import os
import struct
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    """The text of one module. A folder with no `__init__.py` is a package with no text."""

    name: str
    path: str
    text: bytes
    is_package: bool

    def is_on_disk(self) -> bool:
        """Whether its file still has this text."""
        return _text(Path(self.path)) == self.text

    def was_edited_since_import(self) -> bool:
        """Judged by the time and size noted in its compiled file, where Python keeps that fresh."""
        compiled = getattr(sys.modules.get(self.name), "__cached__", None)
        if not compiled or sys.dont_write_bytecode or not os.access(compiled, os.W_OK):
            return False
        try:
            flags, *noted = struct.unpack_from("<4xIII", Path(compiled).read_bytes())
            now = Path(self.path).stat()
        except (OSError, struct.error):
            return False
        return not flags and noted != [int(now.st_mtime) & 0xFFFFFFFF, now.st_size]


class _ModuleLocation(NamedTuple):
    """A module's file, and if it is a package, the folders that hold its modules."""

    path: Path
    folders: list[str]


def gather_sources(modules: Iterable[str]) -> tuple[tuple[Source, ...], dict[str, int]]:
    """The sources of these modules and all that they import, and when each library was installed.

    Imports are read from the text, so that those inside functions count too. An installed package
    is a library unless one of `modules` is part of it.
    """
    waiting = list(modules)
    own = {name.partition(".")[0] for name in waiting}
    sources: dict[str, Source] = {}
    libraries: dict[str, int] = {}
    while waiting:
        name = waiting.pop()
        top, parent = name.partition(".")[0], name.rpartition(".")[0]
        if name in sources or _is_on_every_worker(top) or not (location := _locate(name)):
            continue
        is_installed = {"site-packages", "dist-packages"} & set(location.path.parts)
        if (is_installed and top not in own) or not _is_python(location.path):
            with suppress(OSError):
                libraries[name] = location.path.stat().st_mtime_ns
            continue
        sources[name] = Source(
            name, str(location.path), _text(location.path) or b"", bool(location.folders)
        )
        waiting += filter(None, (parent, *_imports(sources[name])))
    return tuple(sorted(sources.values())), dict(sorted(libraries.items()))


def _is_on_every_worker(package: str) -> bool:
    return package == "windsim" or (package != "__main__" and package in sys.stdlib_module_names)


def _is_python(path: Path) -> bool:
    return path.suffix == ".py" or path.is_dir()


def _text(path: Path) -> bytes | None:
    try:
        return b"" if path.is_dir() else path.read_bytes()
    except OSError:
        return None


def _locate(name: str) -> _ModuleLocation | None:
    """Where a module is, or would be imported from. It runs no module's code."""
    parent, _, last = name.rpartition(".")
    if name in sys.modules:
        members = getattr(sys.modules[name], "__dict__", {})
        return _location(members.get("__file__"), members.get("__path__"))
    if not parent:
        spec = find_spec(name)
        return _location(spec.origin, spec.submodule_search_locations) if spec else None
    package = _locate(parent)
    for place in (Path(folder, last) for folder in (package.folders if package else ())):
        if (place / "__init__.py").is_file():
            return _ModuleLocation(place / "__init__.py", [str(place)])
        for file in (place.with_name(last + suffix) for suffix in (*EXTENSION_SUFFIXES, ".py")):
            if file.is_file():
                return _ModuleLocation(file, [])
        if place.is_dir():
            return _ModuleLocation(place, [str(place)])
    return None


def _location(file: str | None, search: Iterable[str] | None) -> _ModuleLocation | None:
    folders = list(search or ())
    path = file or next(iter(folders), None)
    return _ModuleLocation(Path(path).absolute(), folders) if path else None


def _imports(source: Source) -> Iterator[str]:
    """Every name that might be a module which the source imports."""
    package = source.name if source.is_package else source.name.rpartition(".")[0]
    try:
        tree = ast.parse(source.text)
    except (SyntaxError, ValueError):
        return
    for name in (name for node in ast.walk(tree) for name in _imported_by(node)):
        with suppress(ImportError):
            whole = resolve_name(name, package)
            if all(part.isidentifier() for part in whole.split(".")):
                yield whole


def _imported_by(node: ast.AST) -> list[str]:
    match node:
        case ast.Import(names):
            return [alias.name for alias in names]
        case ast.ImportFrom(module, names, level):
            dots = "." * level
            inside = f"{dots}{module}." if module else dots
            return [dots + (module or ""), *(inside + alias.name for alias in names)]
        case ast.Call(
            ast.Name("import_module" | "__import__") | ast.Attribute(attr="import_module"),
            [ast.Constant(str(name)), *_],
        ):
            return [name]
    return []
