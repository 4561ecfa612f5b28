"""Hashes of inputs and of the software, which tell whether a stored run can be used again."""

import hashlib
import io
import pickle
import uuid
from dataclasses import fields, is_dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from types import FunctionType, MappingProxyType
from typing import Any

import numpy as np
from pydantic import BaseModel

from windsim._version import __version__

# A new version of one of these may change a replication's numbers, or how a case is sent.
_LIBRARIES = ("numpy", "scipy", "simpy", "pulp", "pydantic")


def fingerprint(*things: object) -> str:
    """A hash that is equal when the contents are, in any process and on any day.

    What cannot be pickled gets a random hash, so that nothing stored is ever used for it.
    """
    buffer = io.BytesIO()
    pickler = _CanonicalPickler(buffer, protocol=4)
    pickler.fast = True  # equal objects then look alike, whether or not they are one object
    try:
        pickler.dump(things)
    except (pickle.PicklingError, TypeError, ValueError, AttributeError, RecursionError):
        return uuid.uuid4().hex
    return hashlib.sha256(buffer.getvalue()).hexdigest()[:32]


class _CanonicalPickler(pickle.Pickler):
    """A pickler that omits what is no part of a value: set order, caches, array layout."""

    def persistent_id(self, thing: Any) -> Any:
        if isinstance(thing, type | FunctionType):
            return thing.__qualname__
        if isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
            return str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).digest()
        if isinstance(thing, set | frozenset):
            return sorted(map(fingerprint, thing))
        if isinstance(thing, MappingProxyType):
            return dict(thing)
        if isinstance(thing, BaseModel):
            values = {name: getattr(thing, name) for name in type(thing).model_fields}
            return type(thing), values, thing.model_extra
        if is_dataclass(thing):
            return type(thing), [getattr(thing, field.name) for field in fields(thing)]
        return None


@cache
def software_version() -> str:
    """The versions of windsim and of the libraries behind its numbers, and a hash of its source."""
    package, code = Path(__file__).parents[2], hashlib.sha256()
    for name in sorted(file.relative_to(package).as_posix() for file in package.rglob("*.py")):
        # Only a wheel has the bundled examples inside the package.
        if not name.startswith("bundled/") and (package / name).is_file():
            code.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    libraries = (f"{name} {_version(name)}" for name in _LIBRARIES)
    return ", ".join((f"windsim {__version__} (code {code.hexdigest()[:12]})", *libraries))


@cache
def solver_version() -> str:
    """The version of the optional HiGHS solver. Workers need to have it only if a policy does."""
    return f"highspy {_version('highspy')}"


def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "absent"


# Read now, while the files on disk are the code that was imported.
software_version()
