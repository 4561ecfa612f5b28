"""A policy's code as data: to tell when it has changed, and to run it where its files are not."""

import hashlib
import linecache
import pickle
import sys
import threading
import uuid
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module, invalidate_caches
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import cache_from_source, decode_source
from operator import attrgetter
from pathlib import Path
from types import ModuleType

from windsim.agent.policy import Policy
from windsim.policies.sources import Source, gather_sources


@dataclass(frozen=True)
class PolicyCode:
    """A policy class in a form that can be sent to a worker: the class `name` in `module`.

    `key` changes whenever any of the code does.
    """

    key: str
    module: str
    name: str
    sources: tuple[Source, ...]
    by_value: bytes | None
    """The class itself, if a script, a notebook or a function defines it: none can be imported."""


_codes: dict[type[Policy], PolicyCode] = {}
_classes: dict[str, type[Policy]] = {}
_current: dict[str, PolicyCode] = {}
_lock = threading.RLock()


def code_of(policy: type[Policy], module: str = "", name: str = "") -> PolicyCode:
    """The code as it was when first asked for, which should be as soon as the class is loaded."""
    if policy not in _codes:
        module, name = module or policy.__module__, name or policy.__qualname__
        modules = {module, *(base.__module__ for base in policy.__mro__)}
        sources, libraries = gather_sources(sorted(modules))
        # Code whose text is not on disk, as in a notebook, is like no other.
        has_no_text = "__main__" in modules - {source.name for source in sources}
        # Two classes from one function have one text, and may yet differ.
        is_local = "<locals>" in name
        has_no_text |= is_local or any(source.was_edited_since_import() for source in sources)
        texts = [(source.name, source.text) for source in sources]
        marks = (module, name, texts, libraries, has_no_text and uuid.uuid4())
        key = hashlib.sha256(ascii(marks).encode()).hexdigest()
        by_value = _by_value(policy) if module == "__main__" or is_local else None
        _codes[policy] = _current[key] = PolicyCode(key, module, name, sources, by_value)
        _classes[key] = policy
    return _codes[policy]


def _by_value(policy: type[Policy]) -> bytes | None:
    import cloudpickle

    with suppress(Exception):  # it uses something such as an open file
        return bytes(cloudpickle.dumps(policy))
    return None


def needs_main_script() -> bool:
    """Whether a policy of the user's script can reach a worker only if that runs the script."""
    return any(code.module == "__main__" and not code.by_value for code in _codes.values())


def forget(is_outdated: Callable[[Source], bool]) -> None:
    """Has outdated modules, and the policies that use them, imported afresh next time."""
    for key, code in list(_current.items()):
        if outdated := list(filter(is_outdated, code.sources)):
            del _current[key]
            _unload(code.sources)
            for source in outdated:
                # Python trusts compiled code if its source has the same size and second.
                with suppress(OSError):
                    Path(cache_from_source(source.path)).unlink()


def _unload(sources: Iterable[Source]) -> None:
    for source in sources:
        if source.name != "__main__":
            sys.modules.pop(source.name, None)
    invalidate_caches()


def rebuild(code: PolicyCode) -> type[Policy]:
    """The class, in a worker. One that shares or inherits the user's memory has it already."""
    with _lock:
        if code.key not in _classes:
            _importer.take(code)
            if not code.by_value:
                policy: type[Policy] = attrgetter(code.name)(import_module(code.module))
                return policy
            _classes[code.key] = pickle.loads(code.by_value)
        return _classes[code.key]


class _MemoryImporter(MetaPathFinder, Loader):
    """An import hook that serves the modules that a worker was sent, from memory."""

    def __init__(self) -> None:
        self._sources: dict[str, Source] = {}
        self._keys: dict[str, str] = {}

    def take(self, code: PolicyCode) -> None:
        """A cluster outlives a run, so it may hold other versions of the same modules."""
        is_held = all(self._sources.get(source.name) == source for source in code.sources)
        if is_held and self._keys.get(code.module) == code.key:
            return
        if code.sources and self not in sys.meta_path:
            sys.meta_path.insert(0, self)
        _unload(code.sources)
        self._sources |= {source.name: source for source in code.sources}
        self._keys[code.module] = code.key

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not (source := self._sources.get(name)):
            return None
        # An installed copy of a package has its data files and compiled parts beside it.
        own = PathFinder.find_spec(name, path)
        if own and own.origin and source._replace(path=own.origin).is_on_disk():
            source = source._replace(path=own.origin)
        spec = ModuleSpec(name, self, origin=source.path)
        spec.has_location = True
        if source.is_package:
            folder = Path(source.path)
            spec.submodule_search_locations = [str(folder.parent if folder.suffix else folder)]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        text, path = self._sources[module.__name__].text, str(module.__file__)
        # So that an error can quote its line.
        linecache.cache[path] = (len(text), None, decode_source(text).splitlines(True), path)
        exec(compile(text, path, "exec"), vars(module))


_importer = _MemoryImporter()
