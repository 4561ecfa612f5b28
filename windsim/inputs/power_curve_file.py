"""Reads power curves: a plain table, or a turbine in NREL's archive."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import yaml

from windsim.arrays import Floats
from windsim.errors import shown
from windsim.inputs.columns import POWER, WIND
from windsim.inputs.tables.guessing import any_layout
from windsim.inputs.tables.layout import TableLayout, named_layout
from windsim.inputs.tables.table import InputTable, open_table

_AS_BLOCK = "say so with `power_curve: {{file: FILE, {}}}`"


@dataclass(frozen=True)
class PowerCurve:
    """A power curve: kW against hub-height wind in m/s.

    It is straight between points, and zero below cut-in and above cut-out.
    """

    wind_speed: Floats
    power_kw: Floats
    cut_in: float | None = None
    cut_out: float | None = None
    notes: tuple[str, ...] = ()

    def megawatts(self, wind: Floats) -> Floats:
        # Measured curves dip below zero in calm air, and some stop short of cut-out.
        power = np.interp(wind, self.wind_speed, np.maximum(self.power_kw, 0), left=0) / 1000
        cut_out = self.wind_speed[-1] if self.cut_out is None else self.cut_out
        return np.where((wind >= (self.cut_in or 0)) & (wind <= cut_out), power, 0.0)


def read_power_curve(path: Path, column: str | None = None, unit: str | None = None) -> PowerCurve:
    """Reads a table of wind speed and power. `column` and `unit` are those of the power."""
    table = open_table(path, _layout, "wind speed and power")
    speeds, powers = _columns(table, column)
    if "[-]" in table.header[powers]:
        raise table.error("this curve is normalised; give power in kW")
    # Other columns may run on below the curve.
    table = table.only((table.words(speeds) != b"") | (table.words(powers) != b""))
    factors = (
        WIND.factor(table, speeds, None, "name it as 'wind_speed (m/s)'"),
        POWER.factor(table, powers, unit, _AS_BLOCK.format("unit: kW")),
    )
    values = [table.numbers(n, required=True) for n in (speeds, powers)]
    for n, numbers, bounds in zip((speeds, powers), values, ((0, 1000), (-1e8, 1e9)), strict=True):
        if (absurd := (numbers < bounds[0]) | (numbers > bounds[1])).any():
            cause = f"is outside {bounds[0]:g} to {bounds[1]:g}"
            raise table.cell_error(n, int(absurd.argmax()), cause)
    if (coded := np.isin(values[1], (-999, -9999))).any():
        raise table.cell_error(powers, int(coded.argmax()), "marks a missing value")
    values = [numbers * factor for numbers, factor in zip(values, factors, strict=True)]
    order = np.argsort(values[0], kind="stable")
    wind, power = values[0][order], values[1][order]
    if (repeats := np.flatnonzero(np.diff(wind) == 0)).size:
        raise table.error("this wind speed is given twice", int(order[repeats[0] + 1]))
    if len(wind) < 2 or power.max() <= 0:
        raise table.error("a power curve needs at least two rows, and some power above zero")
    return PowerCurve(wind, power, notes=tuple(table.notes))


def _layout(lines: list[str]) -> TableLayout | None:
    named = named_layout(lines, lambda cells: bool(WIND.among(cells) and POWER.among(cells)))
    # Curves for several air densities have numbers for headings.
    return named or named_layout(lines, lambda cells: bool(WIND.among(cells))) or any_layout(lines)


def _columns(table: InputTable, name: str | None) -> tuple[int, int]:
    if not table.has_header and len(table.header) == 2:
        return 0, 1
    speeds = WIND.among(table.header) or [n for n in [table.find("v", "u")] if n is not None]
    powers = POWER.among(table.header) if name is None else [table.column(name)]
    names = ", ".join(shown(heading) for heading in table.header[:20] if heading)
    if len(speeds) != 1:
        raise table.error(f"a power curve needs one column of wind speed; found {names}")
    if len(powers) != 1:
        cause = f"cannot tell which column is the power ({names})"
        raise table.error(f"{cause}; {_AS_BLOCK.format('column: NAME')}")
    return speeds[0], powers[0]


@cache
def archive() -> dict[str, Path]:
    """The curves in the `turbine-models` package, found without its slow import."""
    package = find_spec("turbine_models")
    assert package is not None and package.origin is not None
    return {file.stem: file for file in sorted(Path(package.origin).parent.glob("data/*/*.csv"))}


def read_archived_curve(name: str) -> PowerCurve:
    path = archive()[name]
    curve = read_power_curve(path)
    sheet = path.parents[2] / "specs" / path.parent.name / f"{name}.yaml"
    facts = yaml.safe_load(sheet.read_text(encoding="utf-8")) if sheet.is_file() else {}
    cuts = (facts.get("cut_in_wind_speed"), facts.get("cut_out_wind_speed"))
    return PowerCurve(curve.wind_speed, curve.power_kw, *cuts)
