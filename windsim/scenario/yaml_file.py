"""Reads YAML with lines attached, and without YAML 1.1's surprises.

PyYAML would read `1e-6` as text, `7:00` as 420 and `no` as false, and let a repeated key win. So
it only parses here, and values are typed by the rules of YAML 1.2.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from windsim.errors import InputError, InputProblem, Place, shown
from windsim.inputs.decoding import read_text
from windsim.inputs.files import BACKSLASH_HINT, label
from windsim.scenario import limits
from windsim.scenario.commas import is_cut_number
from windsim.scenario.document import Document, KeyPath

_INTEGER = re.compile(r"[-+]?[0-9]+(_[0-9]{3})*")
_FLOAT = re.compile(r"[-+]?([0-9]+(_[0-9]{3})*\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_UNTAGGED = "tag:yaml.org,2002:"


def read_yaml(path: Path, problems: list[InputProblem]) -> Document:
    """Reads a file that holds one mapping. Errors that reading can get past go to `problems`."""
    reader = _YamlReader(label(path), problems, numbered=True)
    data = reader.parse(read_text(path, limits.SCENARIO_BYTES), ())
    if not isinstance(data, dict):
        cause = f"expected keys and values, but the file holds {shown(data)}"
        raise InputError(InputProblem(cause, Place(label(path), 1)))
    return Document(data, {(): Place(label(path), 1), **reader.places}, [path])


def parse_value(text: str, source: str) -> Any:
    """Reads one value, as given on the command line."""
    problems: list[InputProblem] = []
    value = _YamlReader(source, problems, numbered=False).parse(text, ())
    if problems:
        raise InputError(*problems)
    return value


class OneLine(dict[str, Any]):
    """A mapping that `dump_yaml` always writes in braces."""


def dump_yaml(data: Any, *, one_key_a_line: bool = False) -> str:
    """YAML that `read_yaml` reads back as the same data."""
    flow = False if one_key_a_line else None
    return yaml.dump(
        data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=flow, width=96
    )


def _typed(text: str) -> Any:
    if len(text) < 100 and _INTEGER.fullmatch(text):
        return int(text)
    if len(text) < 100 and _FLOAT.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)


class _Dumper(yaml.SafeDumper):
    """A YAML writer that quotes any text which would be read back as a number or a switch."""

    def represent_text(self, text: str) -> yaml.ScalarNode:
        style = None if isinstance(_typed(text), str) else '"'
        return self.represent_scalar(_UNTAGGED + "str", text, style)

    def represent_in_braces(self, keys: OneLine) -> yaml.MappingNode:
        return self.represent_mapping(_UNTAGGED + "map", keys, flow_style=True)

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_representer(OneLine, _Dumper.represent_in_braces)


class _YamlReader:
    """A reader of one YAML text, which notes the place of each value and holds it to limits."""

    def __init__(self, source: str, problems: list[InputProblem], *, numbered: bool) -> None:
        self.source = source
        self.problems = problems
        self.numbered = numbered
        self.places: dict[KeyPath, Place] = {}
        self.values = 0

    def parse(self, text: str, path: KeyPath) -> Any:
        try:
            self._check_events(text)
            node = yaml.compose(text, Loader=yaml.BaseLoader)
        except yaml.MarkedYAMLError as error:
            raise self._error(error.problem_mark, _syntax_cause(error, text)) from None
        except (yaml.YAMLError, ValueError, OverflowError) as error:
            cause = f"this is not valid YAML: {str(error).splitlines()[0]}"
            raise InputError(InputProblem(cause, Place(self.source))) from None
        return None if node is None else self._value(node, path, depth=0)

    def _check_events(self, text: str) -> None:
        """Refuses deep nesting before PyYAML's composer recurses into it."""
        depth = 0
        for count, event in enumerate(yaml.parse(text, Loader=yaml.BaseLoader)):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            self._check_size(event.start_mark, depth, count)
            if tag := getattr(event, "tag", None):
                raise self._error(event.start_mark, f"tags such as {shown(tag)} are not allowed")

    def _check_size(self, mark: Any, depth: int, values: int) -> None:
        if depth > limits.YAML_DEPTH:
            raise self._error(mark, f"nested deeper than the limit of {limits.YAML_DEPTH} levels")
        if values > limits.YAML_VALUES:
            cause = f"more than the limit of {limits.YAML_VALUES:,} values, with aliases expanded"
            raise self._error(mark, cause)

    def _value(self, node: yaml.Node, path: KeyPath, depth: int) -> Any:
        self.values += 1
        self._check_size(node.start_mark, depth, self.values)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            items = _whole_items(node)
            self.places |= {(*path, n): self._place(v.start_mark) for n, v in enumerate(items)}
            return [self._value(item, (*path, n), depth + 1) for n, item in enumerate(items)]
        assert isinstance(node, yaml.ScalarNode)
        return node.value if node.style else _typed(node.value.strip())

    def _mapping(self, node: yaml.MappingNode, path: KeyPath, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        first_seen: dict[str, Place] = {}
        for key_node, value in sorted(_whole_pairs(node), key=lambda pair: pair[0].value != "<<"):
            key, place = key_node.value, self._place(key_node.start_mark)
            if not isinstance(key, str):
                raise self._error(key_node.start_mark, "a key must be plain text")
            if key in first_seen:
                cause = f"this key is repeated; it was first given at {first_seen[key]}"
                self.problems.append(Document({}, {(): place}).problem((*path, key), cause))
            elif key == "<<":
                merged = self._merged(value, path, depth)
            else:
                self.places[(*path, key)] = place
                own[key] = self._value(value, (*path, key), depth)
            first_seen.setdefault(key, place)
        return merged | own

    def _merged(self, node: yaml.Node, path: KeyPath, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for source in reversed(node.value) if isinstance(node, yaml.SequenceNode) else [node]:
            if not isinstance(source, yaml.MappingNode):
                raise self._error(node.start_mark, "`<<` can merge only mappings")
            merged |= self._value(source, path, depth)
        return merged

    def _place(self, mark: Any) -> Place:
        return Place(self.source, mark.line + 1 if mark and self.numbered else None)

    def _error(self, mark: Any, cause: str) -> InputError:
        return InputError(InputProblem(cause, self._place(mark)))


def _whole_pairs(node: yaml.MappingNode) -> list[tuple[yaml.Node, yaml.Node]]:
    """YAML reads `{cost: 152,000}` as 152 and a key `000`. This gives the value as written."""
    pairs: list[tuple[yaml.Node, yaml.Node]] = []
    for key, value in node.value:
        is_stray = node.flow_style and _bare(value) == "" and (_bare(key) or "")[:1].isdigit()
        if is_stray and pairs and (_bare(pairs[-1][1]) or "")[-1:].isdigit():
            pairs[-1] = pairs[-1][0], _joined(pairs[-1][1], key)
        else:
            pairs.append((key, value))
    return pairs


def _whole_items(node: yaml.SequenceNode) -> list[yaml.Node]:
    """YAML reads `[1,000]` as 1 and 0. This gives the value as written."""
    items: list[yaml.Node] = []
    for item in node.value:
        touches = items and item.start_mark.index == items[-1].end_mark.index + 1
        if touches and is_cut_number(_bare(items[-1]) or "", _bare(item) or ""):
            items[-1] = _joined(items[-1], item)
        else:
            items.append(item)
    return items


def _bare(node: yaml.Node) -> str | None:
    """The text of a value that is neither quoted nor a collection."""
    return str(node.value) if isinstance(node, yaml.ScalarNode) and not node.style else None


def _joined(first: yaml.Node, second: yaml.Node) -> yaml.ScalarNode:
    text = f"{first.value},{second.value}"
    return yaml.ScalarNode(first.tag, text, first.start_mark, second.end_mark)


def _syntax_cause(error: yaml.MarkedYAMLError, text: str) -> str:
    if stray := re.search(r"^[^#\n]*:\xa0|^ *\xa0", text, re.MULTILINE):
        line = text.count("\n", 0, stray.end()) + 1
        return f"line {line} has a no-break space where YAML needs a plain one"
    if "'\\t'" in (error.problem or ""):
        return "YAML does not allow a tab here; use spaces"
    if "double-quoted" in (error.context or "") and "escape" in (error.problem or ""):
        return BACKSLASH_HINT
    begun = error.context_mark
    context = f" ({error.context}, from line {begun.line + 1})" if error.context and begun else ""
    return f"this is not valid YAML: {error.problem}{context}"
