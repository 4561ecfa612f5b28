"""A library's turbines and grid, as sites: one for each type of turbine."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import PurePath
from typing import Any

import pandas as pd

from windsim.errors import InputError
from windsim.inputs.curves.file import read_power_curve
from windsim.scenario.yaml_file import OneLine
from windsim.wombat.keys import System, plain_name, unused_name
from windsim.wombat.layout import Layout, Node
from windsim.wombat.library import YAML_ENDINGS, Block, Library
from windsim.wombat.tasks import Blocks, Tasks

_NEVER_FAILS = {"nothing": {"wear": OneLine(model="weibull", rate="0 / year")}}


class Sites:
    """The scenario's `sites` and `turbines`, and the `files` of their power curves."""

    def __init__(self, library: Library, tasks: Tasks, site_keys: dict[str, Any]) -> None:
        self._library, self._tasks, self._layout = library, tasks, Layout(library)
        self.sites, self.turbines = Blocks(), Blocks()
        self.files: dict[str, bytes] = {}
        self._places: dict[Node, tuple[str, int]] = {}
        """Each turbine's site, and its number there."""
        self._values: dict[str, float] = {}
        self._megawatts = 0.0
        types = dict.fromkeys(node.system for node in self._layout.turbines)
        for own in ([n for n in self._layout.turbines if n.system == kind] for kind in types):
            name = self._add_type(own)
            site = name if len(types) > 1 else "farm"
            self.sites[site] = {"turbine": name, "count": len(own), **site_keys}
            self._places |= {node: (site, number) for number, node in enumerate(own, 1)}
        self._add_array_cables()
        for substation in self._layout.substations.values():
            self._add_substation(substation)
        stated = library.configuration.project_capacity
        if stated is not None and abs(stated - self._megawatts) > 1e-3:
            cause = f"the layout's turbines add up to {self._megawatts:g} MW"
            raise library.configuration.error("project_capacity", cause)

    def numbers(self) -> pd.DataFrame:
        """Which of the layout's turbines each number stands for."""
        rows = [(*place, node.id, node.name) for node, place in self._places.items()]
        return pd.DataFrame(rows, columns=["site", "turbine", "id", "name"])

    def _add_type(self, nodes: list[Node]) -> str:
        block = self._layout.block("turbines", nodes[0])
        system, name = block.read(System), unused_name(_stem(nodes[0].system), self.turbines)
        self._values[nodes[0].system] = system.value
        self._megawatts += len(nodes) * system.capacity_kw / 1000
        components, services = self._tasks.of_system(block, is_turbine=True)
        self.turbines[name] = self._curve(name, system, block)
        self.turbines[name]["components"] = components or _NEVER_FAILS
        self.turbines[name] |= {"services": services} if services else {}
        return name

    def _curve(self, name: str, system: System, block: Block) -> dict[str, Any]:
        """WOMBAT gives no power outside the rows that have some."""
        if system.power_curve is None:
            raise system.error("power_curve", "a turbine needs a power curve")
        try:
            path = self._library.file("turbines", system.power_curve.file)
            curve = read_power_curve(path)
        except (FileNotFoundError, InputError) as error:
            raise block.document.error((*block.path, "power_curve", "file"), str(error)) from None
        self._library.notes.approximate(
            "The power curve is interpolated, where WOMBAT makes steps of `bin_width`. The "
            "capacity is the curve's highest power, not `capacity_kw`."
        )
        extras = system.power_curve.model_extra or ()
        self._library.notes.drop("turbines and substations", *(f"power_curve.{k}" for k in extras))
        self.files[file := f"{name}_power_curve.csv"] = path.read_bytes()
        speeds = curve.wind_speed[curve.power_kw > 0]
        return {
            "power_curve": file,
            "cut_in": f"{speeds[0]:g} m/s",
            "cut_out": f"{speeds[-1]:g} m/s",
        }

    def _add_array_cables(self) -> None:
        strings, turbines = self._layout.strings(), self._layout.turbines
        for kind in dict.fromkeys(node.cable for node in turbines):
            own = [node for node in turbines if node.cable == kind]
            block = self._layout.block("cables", own[0])
            found = self._tasks.of_cable(block, self._values[own[0].system])
            if len(self.sites) == 1:
                lengths = [len(string) for string in strings]
                is_even = len(set(lengths[:-1])) <= 1 and lengths[-1] <= lengths[0]
                self._add_asset(_stem(kind), found, own, strings=lengths[0] if is_even else lengths)
                continue
            for string in strings:
                for n in (n for n, node in enumerate(string) if node.cable == kind):
                    self._add_asset(f"cable_{plain_name(string[n].id)}", found, string[n:])

    def _add_substation(self, node: Node) -> None:
        block, behind = self._layout.block("substations", node), self._layout.behind(node)
        name = plain_name(node.id) or "substation"
        value, cable = block.read(System).value, self._layout.block("cables", node)
        if behind:
            self._add_asset(name, self._tasks.of_system(block, is_turbine=False), behind)
            self._add_asset(f"{name}_export", self._tasks.of_cable(cable, value), behind)

    def _add_asset(
        self, name: str, found: tuple[Blocks, Blocks], nodes: Sequence[Node], **keys: Any
    ) -> None:
        """One grid entry for each of its failures. The first has its services."""
        (failures, services), places = found, [self._places[node] for node in nodes]
        (site, _), *others = Counter(site for site, _ in places).most_common()
        if others and (failures or services):
            self._library.notes.approximate(
                "Each type of turbine is a site. A cable or substation that carries several types "
                "cuts off only those of the type that it has most of."
            )
        numbers = [number for own, number in places if own == site]
        if len(numbers) < self.sites[site]["count"]:
            keys["turbines"] = ", ".join(_ranges(numbers))
        entries = {_joined(name, label): keys | block for label, block in failures.items()}
        if services:
            entries.setdefault(next(iter(entries), name), dict(keys))["services"] = services
        for label, entry in entries.items():
            grid = self.sites[site].setdefault("grid", {})
            turbine = self.turbines[self.sites[site]["turbine"]]
            grid[unused_name(label, grid | turbine["components"] | turbine.get("services", {}))] = (
                entry
            )


def _stem(reference: str) -> str:
    is_file = reference.lower().endswith(YAML_ENDINGS)
    return plain_name(PurePath(reference).stem if is_file else reference) or "type"


def _joined(asset: str, failure: str) -> str:
    """`osw_array` and `array_cable_repair` give `osw_array_cable_repair`."""
    return f"{asset}_{failure.removeprefix(asset.rpartition('_')[2] + '_')}"


def _ranges(numbers: Sequence[int]) -> Iterator[str]:
    for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        yield f"{first}-{rest[-1]}" if rest else str(first)
