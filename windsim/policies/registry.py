"""Finds the class that a policy's `type` names."""

import hashlib
import re
import sys
import traceback
from importlib import import_module, invalidate_caches
from importlib.metadata import entry_points
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any

from windsim.agent.policy import Policy
from windsim.errors import InputError, nearest, shown
from windsim.inputs.files import is_file, label, no_such_file
from windsim.policies.code import code_of, forget
from windsim.policies.sources import Source

BUILT_IN = {
    "reactive": "windsim.policies.reactive:Reactive",
    "scheduled": "windsim.policies.scheduled:Scheduled",
    "on_alarm": "windsim.policies.on_alarm:OnAlarm",
    "static_cbm": "windsim.policies.byon.rule_based:StaticCbm",
    "byon_cbm": "windsim.policies.byon.rule_based:ByonCbm",
    "byon_dp": "windsim.policies.byon.exact:ByonDp",
    "tian_thresholds": "windsim.policies.tian:TianThresholds",
    "aomo": "windsim.policies.planning.aomo:Aomo",
    "apmi": "windsim.policies.planning.apmi:Apmi",
    "ppa_roa": "windsim.policies.real_options.policy:PpaRoa",
    "lookahead": "windsim.policies.lookahead.policy:Lookahead",
    "clairvoyant": "windsim.policies.lookahead.policy:Clairvoyant",
}
_searched: set[str] = set()
_handed_over: dict[str, type] = {}


def types() -> dict[str, str]:
    """Each type's `module:Class`. An installed package cannot displace a built-in type."""
    points = entry_points(group="windsim.policies")
    return BUILT_IN | {point.name: point.value for point in points if point.name not in BUILT_IN}


def policy_file(kind: str) -> Path | None:
    """The file in `file.py:Class`."""
    source = kind.rpartition(":")[0]
    return Path(source) if source.endswith(".py") else None


def type_of(policy: type) -> str:
    """The `type` that stands for a class which was given in Python."""
    name = f"{policy.__module__}:{policy.__qualname__}"
    module = sys.modules.get(policy.__module__)
    if policy.__module__ != "__main__" and getattr(module, policy.__qualname__, None) is policy:
        return next((kind for kind, own in BUILT_IN.items() if own == name), name)
    # A notebook may define the name again, and the scenario must keep the class that it was given.
    numbered = (f"{name}#{number}" for number in count(1))
    return next(kind for kind in numbered if _handed_over.setdefault(kind, policy) is policy)


def find_policy(kind: str) -> type[Policy]:
    """The class that a built-in name, an entry point, `module:Class` or `file.py:Class` names."""
    if given := _handed_over.get(kind):
        code_of(policy := _checked(given, given.__name__))
        return policy
    if re.search(r"#\d+$", kind):
        cause = "was defined in a notebook or script, and is not stored with results"
        raise InputError(f"{shown(kind)} {cause}; put it in a file, and write `file.py:Class`")
    target = kind if ":" in kind else BUILT_IN.get(kind) or _installed(kind)
    source, _, name = target.rpartition(":")
    forget(lambda module: not module.is_on_disk())
    module = _load(source)
    found = getattr(module, name, None)
    if found is None:
        hint = nearest(name, (key for key, value in vars(module).items() if _is_policy(value)))
        raise InputError(f"{label(Path(source))} has no class {shown(name)}; {hint}")
    code_of(policy := _checked(found, name), module.__name__, name)
    return policy


def _checked(found: Any, name: str) -> type[Policy]:
    if not _is_policy(found):
        raise InputError(f"{name} is not a subclass of windsim.Policy")
    if found.__abstractmethods__:
        raise InputError(f"{name} has no decide() method")
    if not (isinstance(found.Params, type) and issubclass(found.Params, Policy.Params)):
        raise InputError(f"{name}.Params must be a subclass of Policy.Params")
    policy: type[Policy] = found
    return policy


def _installed(kind: str) -> str:
    known = types()
    if kind not in known:
        hint = f"name the class too, as {kind}:MyPolicy" if ".py" in kind else nearest(kind, known)
        raise InputError(f"unknown policy type {shown(kind)}; {hint}")
    return known[kind]


def _is_policy(value: object) -> bool:
    return isinstance(value, type) and issubclass(value, Policy) and value is not Policy


def _load(source: str) -> ModuleType:
    if source.endswith(".py") and not is_file(Path(source)):
        raise InputError(no_such_file(Path(source)))
    try:
        return _run_file(Path(source)) if source.endswith(".py") else _import(source)
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        frames = traceback.extract_tb(error.__traceback__)
        if own := [frame for frame in frames if frame.name == "<module>"]:
            cause = f"{label(Path(own[0].filename))}:{own[0].lineno}: {cause}"
        raise InputError(f"cannot load {label(Path(source))}: {cause}") from error


def _import(name: str) -> ModuleType:
    # Python puts the working folder on the path for `python -m`, but not for a command.
    _search(Path.cwd())
    return import_module(name)


def _run_file(path: Path) -> ModuleType:
    """Runs a file once for each version of its text, so that an edit is never missed."""
    code = path.read_bytes()
    name = "_windsim_policy_" + hashlib.sha256(bytes(path) + code).hexdigest()[:16]
    if name not in sys.modules:
        _search(path.parent)
        forget(lambda module: _is_hidden_by(path.parent, module))
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(code, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _search(folder: Path) -> None:
    """Lets a policy import its neighbours, without their hiding any installed package."""
    if str(folder) in sys.path and str(folder) not in _searched:
        return
    _searched.add(str(folder))
    others = [entry for entry in sys.path if entry in _searched and entry != str(folder)]
    sys.path[:] = [*(entry for entry in sys.path if entry not in _searched), str(folder), *others]
    invalidate_caches()


def _is_hidden_by(folder: Path, module: Source) -> bool:
    """Whether the module is another policy's neighbour, and this folder has one of that name."""
    homes = (Path(home) for home in _searched if Path(home) != folder)
    path = Path(module.path)
    return any(
        (folder / path.relative_to(home)).exists()
        and path.relative_to(home).parts[0].removesuffix(".py") == module.name.partition(".")[0]
        for home in homes
        if home in path.parents
    )
