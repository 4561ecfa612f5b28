"""Finds and reads a library's files, and keeps the notes on what the import changes."""

import sys
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from windsim.errors import InputError, nearest, shown
from windsim.inputs.files import is_file
from windsim.scenario.document import Document, KeyPath
from windsim.scenario.messages import validate
from windsim.scenario.yaml_file import read_yaml
from windsim.wombat.keys import Configuration, Keys

_Keys = TypeVar("_Keys", bound=Keys)
_PACKAGED = {
    "DEFAULT": "default",
    "COREWIND": "corewind",
    "DINWOODIE": "code_comparison/dinwoodie",
    "IEA_26": "code_comparison/iea26",
    "IEA26": "code_comparison/iea26",
    "AVANESSOVA_DISS": "code_comparison/avanessova_diss",
}
YAML_ENDINGS = (".yaml", ".yml")
_OTHER_ENDING = {"csv": "pqt", "pqt": "csv"}


class Notes:
    """Where the scenario departs from the library. Each note is made once."""

    def __init__(self) -> None:
        self.surprises: dict[str, None] = {}
        self.approximations: dict[str, None] = {}
        self._dropped: dict[str, dict[str, None]] = defaultdict(dict)

    def surprise(self, text: str) -> None:
        self.surprises[text] = None

    def approximate(self, text: str) -> None:
        self.approximations[text] = None

    def drop(self, kind: str, *keys: str) -> None:
        """These keys of a kind of file have no counterpart."""
        self._dropped[kind] |= dict.fromkeys(keys)

    def by_heading(self) -> dict[str, list[str]]:
        dropped = [
            f"Of {kind}: {', '.join(f'`{key}`' for key in keys)}."
            for kind, keys in self._dropped.items()
            if keys
        ]
        found = {
            "WOMBAT's meaning is kept here, and may surprise": list(self.surprises),
            "Approximated": list(self.approximations),
            "Dropped": dropped,
        }
        return {heading: notes for heading, notes in found.items() if notes}


class Block(NamedTuple):
    """The keys at one path of a file."""

    document: Document
    path: KeyPath

    @property
    def data(self) -> Any:
        return self.document.get(*self.path)

    def within(self, key: str) -> "Block":
        return Block(self.document, (*self.path, key))

    def read(self, model: type[_Keys]) -> _Keys:
        return validate(model, self.data, self.document, self.path).found_at(*self)


class Library:
    """A library's folder, with one of its configurations."""

    def __init__(self, library: str, configuration: str) -> None:
        self.root, self.notes = _root(library), Notes()
        self._documents: dict[Path, Document] = {}
        self._own = Block(self._document(self._configuration_file(configuration)), ())
        self.configuration = self._own.read(Configuration)
        self.notes.drop("the configuration", *self.configuration.model_extra or ())

    def file(self, folder: str, name: str) -> Path:
        """Raises FileNotFoundError with a cause that lacks only the place of the reference."""
        if is_file(path := self.root / folder / name):
            return path
        names = [file.name for file in (self.root / folder).glob("[!_.]*.*")]
        raise FileNotFoundError(f"{folder} has no file {shown(name)}; {nearest(name, names)}")

    def block(self, kind: str, reference: str) -> Block:
        """A type of vessel, turbine, substation or cable: its file, or else its inline block."""
        if reference.lower().endswith(YAML_ENDINGS):
            return Block(self._document(self.file(kind, reference)), ())
        if reference not in (inline := self._own.document.block(kind)):
            cause = f"the configuration's `{kind}` has no {shown(reference)}"
            raise FileNotFoundError(f"{cause}; {nearest(reference, inline)}")
        return self._own.within(kind).within(reference)

    def optional(self, key: str, folder: str) -> Block | None:
        """The configuration's `port` or `fixed_costs`."""
        if not isinstance(given := getattr(self.configuration, key), str):
            return self._own.within(key) if given else None
        return Block(self._document(self.named_file(key, folder)), ())

    def named_file(self, key: str, folder: str) -> Path:
        """The file that a key of the configuration names.

        0.13 turned some of its CSV files into Parquet, and left configurations that mix them up.
        """
        name = getattr(self.configuration, key)
        stem, _, ending = name.rpartition(".")
        other = f"{stem}.{_OTHER_ENDING.get(ending, ending)}"
        if not is_file(self.root / folder / name) and is_file(self.root / folder / other):
            self.notes.surprise(f"`{key}` names {name}, which is missing, so {other} was read.")
            name = other
        try:
            return self.file(folder, name)
        except FileNotFoundError as error:
            raise self.configuration.error(key, str(error)) from None

    def _configuration_file(self, name: str) -> Path:
        folder = self.root / "project/config"
        for path in (*(folder / f"{name}{end}" for end in ("", *YAML_ENDINGS)), Path(name)):
            if is_file(path):
                return path
        names = sorted(
            file.stem for file in folder.glob("*.y*ml") if "fixed_costs" not in file.stem
        )
        raise InputError(f"{folder} has no configuration {shown(name)}; {nearest(name, names)}")

    def _document(self, path: Path) -> Document:
        if path not in self._documents:
            repeated: list[Any] = []
            self._documents[path] = read_yaml(path, repeated)
            for problem in repeated:
                self.notes.surprise(f"{problem}. The last holds.")
        return self._documents[path]


def _root(library: str) -> Path:
    if (Path(library) / "project/config").is_dir():
        return Path(library)
    if (packaged := _PACKAGED.get(library.upper())) is None:
        raise InputError(
            f"{library}: this is no WOMBAT library, as it has no folder project/config"
        )
    for folder in (Path(entry, "library", packaged) for entry in sys.path):
        if (folder / "project/config").is_dir():
            return folder
    raise InputError(
        f"{library} comes with the `wombat` package, which is not installed here; give the "
        f"library's folder, which is site-packages/library/{packaged} where it is"
    )
