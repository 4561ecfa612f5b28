"""Validates a block of a document, and words pydantic's findings for the person who wrote it."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from windsim.errors import InputError, InputProblem, nearest, shown
from windsim.scenario.commas import comma_advice
from windsim.scenario.document import Document, KeyPath
from windsim.scenario.references import defined_names

_Model = TypeVar("_Model", bound=BaseModel)

_EXPECTED = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "string": "text",
    "bool": "true or false",
    "list": "a list",
    "tuple": "a list",
    "dict": "keys and values",
    "model": "keys and values",
}
_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}
# Keys that the loader consumes before the schema sees them.
_LOADER_KEYS = {0: ["extends"], 2: ["type", "preset", "monitors", "believes"]}


def validate(model: type[_Model], data: Any, document: Document, at: KeyPath = ()) -> _Model:
    """Builds the model from `data`, which stands at `at` in the document.

    With an empty document, as on a worker, the names of components and levels are taken on trust.
    """
    try:
        return model.model_validate(data, context=document.data and defined_names(document))
    except ValidationError as error:
        raise InputError(*_problems(error, model, data, document, at)) from None


def _problems(
    error: ValidationError, model: type[BaseModel], data: Any, document: Document, at: KeyPath
) -> list[InputProblem]:
    findings = [(_written_path(f["loc"], data, f["type"]), f) for f in error.errors()]
    problems, misspelt = [], set()
    for path, finding in sorted(findings, key=lambda pair: pair[1]["type"] == "missing"):
        if finding["type"] == "extra_forbidden":
            keys = _keys_at(model, finding["loc"][:-1])
            keys += _LOADER_KEYS.get(len(at), []) if len(path) == 1 else []
            hint = nearest(path[-1], keys)
            misspelt |= {(*path[:-1], key) for key in keys if hint.endswith(f"{key!r}?")}
            problems.append(document.problem(at + path, f"unknown key; {hint}"))
        elif path not in misspelt and not _follows_from_an_item(finding, path, findings):
            step, cause = _cause(finding)
            problems.append(document.problem(at + path + step, cause))
    return problems


def _follows_from_an_item(
    finding: Mapping[str, Any], path: KeyPath, findings: Iterable[tuple[KeyPath, Any]]
) -> bool:
    """Pydantic drops a list's bad items, and then finds the list too short as well."""
    return finding["type"] == "too_short" and any(other[:-1] == path for other, _ in findings)


def _written_path(location: KeyPath, data: Any, kind: str) -> KeyPath:
    """Pydantic's location, less the labels that it adds for branches of unions."""
    path: list[str | int] = []
    for n, step in enumerate(location):
        is_last = n == len(location) - 1
        is_tag = isinstance(data, dict) and step == data.get("model") and not is_last
        if _holds(data, step) and not is_tag:
            data = data[step]
        elif not (is_last and kind == "missing"):
            continue
        path.append(step)
    return tuple(path)


def _holds(data: Any, step: str | int) -> bool:
    return step in (range(len(data)) if isinstance(data, list) else _keys(data))


def _keys(data: Any) -> Collection[str]:
    return data if isinstance(data, dict) else ()


def _cause(finding: Mapping[str, Any]) -> tuple[KeyPath, str]:
    kind, given, context = finding["type"], finding["input"], finding.get("ctx", {})
    if kind.startswith("union_tag"):
        return _unknown_model(kind, given, context)
    if kind == "missing":
        return (), "this key is required" + _typo_among(given, finding["loc"][-1])
    if kind in ("value_error", "assertion_error"):
        return (), str(context["error"])
    if kind == "literal_error":
        return (), f"{shown(given)} is not allowed; {nearest(given, _quoted(context['expected']))}"
    if kind in _BOUNDS:
        key, words = _BOUNDS[kind]
        return (), f"must be {words} {context[key]:,g}, not {shown(given)}"
    if kind == "too_short":
        return (), f"needs at least {context['min_length']}, but has {context['actual_length']}"
    if kind == "too_long":
        return (), f"has {context['actual_length']}, past the limit of {context['max_length']}"
    return (), _wrong_type(kind.split("_")[0], given, finding["msg"])


def _wrong_type(wanted: str, given: Any, message: str) -> str:
    if wanted in ("int", "float") and (advice := comma_advice(given)):
        return advice
    expected = f"expected {_EXPECTED[wanted]}" if wanted in _EXPECTED else message
    return f"{expected}, not {shown(given)}"


def _unknown_model(kind: str, given: Any, context: Mapping[str, Any]) -> tuple[KeyPath, str]:
    if kind == "union_tag_invalid":
        hint = nearest(context["tag"], _quoted(context["expected_tags"]))
        return ("model",), f"unknown model {shown(context['tag'])}; {hint}"
    return ("model",), "this key is required" + _typo_among(given, "model")


def _typo_among(block: Any, key: object) -> str:
    hint = nearest(key, _keys(block))
    return f"; is {hint.removeprefix('did you mean ')[:-1]} a misspelling?" if "?" in hint else ""


def _quoted(text: str) -> list[str]:
    return text.split("'")[1::2]


def _keys_at(model: type[BaseModel], location: KeyPath) -> list[str]:
    """The keys that the block at a location may have."""
    kinds: list[Any] = [model]
    for step in location:
        if not str(step).startswith("<"):
            kinds = [inner for kind in kinds for inner in _inside(kind, step)]
    return [key for kind in kinds if _is_model(kind) for key in kind.model_fields]


def _inside(kind: Any, step: str | int) -> Iterator[Any]:
    if _is_model(kind):
        fields = kind.model_fields
        if "model" in fields and step in get_args(fields["model"].annotation):
            yield kind
        elif step in fields:
            yield from _branches(fields[step].annotation)
    elif get_origin(kind) in (dict, list):
        yield from _branches(get_args(kind)[-1])


def _branches(kind: Any) -> Iterator[Any]:
    if get_origin(kind) is Annotated:
        yield from _branches(get_args(kind)[0])
    elif get_origin(kind) in (None, dict, list):
        yield kind
    else:
        for branch in get_args(kind):
            yield from _branches(branch)


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)
