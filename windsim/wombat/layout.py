"""A library's layout: its turbines in the order of their strings, and what each asset carries."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from windsim.errors import nearest, shown
from windsim.inputs.tables.table import InputTable, read_table
from windsim.wombat.library import Block, Library

_READ = ("id", "name", "type", "substation_id", "string", "order", "subassembly", "upstream_cable")
_KINDS = ("turbine", "substation", "electrolyzer")


@dataclass(frozen=True)
class Node:
    """A row of the layout: a turbine or a substation. `cable` leads from it towards shore."""

    id: str
    name: str
    substation: str
    string: float
    order: float
    system: str
    cable: str
    row: int


class Layout:
    """`turbines` are in the order of their substations, strings and places on them."""

    def __init__(self, library: Library) -> None:
        self._library, path = library, library.named_file("layout", "project/plant")
        self._table = table = read_table(path, lambda cells: "id" in cells, "a column `id`")
        library.notes.drop("the layout", *(h for h in table.header if h and h.strip() not in _READ))
        nodes, kinds = _nodes(table), _kinds(table)
        if "electrolyzer" in kinds:
            library.notes.drop("the layout", "electrolyzer")
        self.substations = {n.id: n for n in nodes if kinds[n.row] == "substation"}
        turbines = [node for node in nodes if kinds[node.row] == "turbine"]
        self._check(nodes, turbines)
        places = list(self.substations)
        self.turbines = sorted(
            turbines, key=lambda n: (places.index(n.substation), n.string, n.order)
        )

    def strings(self) -> list[list[Node]]:
        return [list(own) for _, own in groupby(self.turbines, lambda n: (n.substation, n.string))]

    def behind(self, substation: Node) -> list[Node]:
        """Its own turbines, and those of the substations that export through it."""
        return [t for t in self.turbines if substation.id in self._way_to_shore(t)]

    def block(self, kind: str, node: Node) -> Block:
        """The type of a row's `cables`, or of the row itself among `turbines` or `substations`."""
        column, name = (
            ("upstream_cable", node.cable) if kind == "cables" else ("subassembly", node.system)
        )
        try:
            return self._library.block(kind, name)
        except FileNotFoundError as error:
            raise self._table.error(f"column {column!r}: {error}", node.row) from None

    def _way_to_shore(self, node: Node) -> Iterator[str]:
        for _ in self.substations:
            yield (node := self.substations[node.substation]).id

    def _check(self, nodes: list[Node], turbines: list[Node]) -> None:
        table, seen = self._table, set()
        if not turbines:
            raise table.error("the layout has no turbine")
        for node in nodes:
            if node.id in seen:
                raise table.cell_error(table.column("id"), node.row, "is given twice")
            seen.add(node.id)
        for node in (*turbines, *self.substations.values()):
            if node.substation not in self.substations:
                cause = f"is no substation's id; {nearest(node.substation, self.substations)}"
                raise table.cell_error(table.column("substation_id"), node.row, cause)
        if lost := next((node for node in turbines if np.isnan(node.string + node.order)), None):
            raise table.error(f"turbine {shown(lost.id)} needs its `string` and `order`", lost.row)


def _words(table: InputTable, name: str) -> list[str]:
    return table.text(table.column(name)).str.strip().tolist()


def _nodes(table: InputTable) -> list[Node]:
    ids = _words(table, "id")
    names = ids if table.find("name") is None else _words(table, "name")
    places = (table.numbers(table.column(name)).tolist() for name in ("string", "order"))
    types = (_words(table, name) for name in ("subassembly", "upstream_cable"))
    rows = zip(
        ids, names, _words(table, "substation_id"), *places, *types, range(len(ids)), strict=True
    )
    return [Node(*row) for row in rows]


def _kinds(table: InputTable) -> list[str]:
    """Before 0.11 a layout needed no `type`: a substation was a row that named itself."""
    if (column := table.find("type")) is None:
        pairs = zip(_words(table, "id"), _words(table, "substation_id"), strict=True)
        return ["substation" if own == substation else "turbine" for own, substation in pairs]
    kinds = [kind.lower() for kind in _words(table, "type")]
    if wrong := [row for row, kind in enumerate(kinds) if kind not in _KINDS]:
        raise table.cell_error(column, wrong[0], f"is not one of {', '.join(_KINDS)}")
    return kinds
