"""Reads the power curve out of a file that describes a whole turbine: WAsP's, or windIO's."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import yaml

from windsim.arrays import Floats
from windsim.errors import InputError
from windsim.inputs.curves.curve import PowerCurve
from windsim.inputs.decoding import as_utf8
from windsim.inputs.files import file_error
from windsim.inputs.tables.workbooks import parse_xml

_AIR_DENSITY = 1.225
_LARGEST_BYTES = 5_000_000


def read_turbine_file(path: Path, data: bytes, column: str | None) -> PowerCurve | None:
    """None if the file is neither."""
    if len(data) > _LARGEST_BYTES or (b"\0" in data and data[:2] not in (b"\xff\xfe", b"\xfe\xff")):
        return None
    text = as_utf8(path, data)
    try:
        if b"<WindTurbineGenerator" in text[:2000]:
            return _wasp(path, parse_xml(path, text), column)
        if re.search(rb"(?m)^\s*(performance|power_curve|Cp_curve) *:", text):
            return _windio(path, yaml.safe_load(text))
    except InputError:
        raise
    except KeyError as error:
        raise file_error(path, f"the turbine's file lacks {error}") from None
    except (yaml.YAMLError, ValueError, TypeError, OverflowError, RecursionError) as error:
        raise file_error(path, f"cannot be read as a turbine's file: {error}") from None
    return None


def _wasp(path: Path, turbine: Element, density: str | None) -> PowerCurve:
    """A .wtg file has a table in watts for each air density or mode. `density` picks one."""
    tables = list(turbine.iter("PerformanceTable"))
    densities = [float(table.get("AirDensity", _AIR_DENSITY)) for table in tables]
    wanted = _AIR_DENSITY if density is None else float(density)
    if not tables or (density and wanted not in densities):
        found = ", ".join(f"{own:g}" for own in densities) or "none"
        raise file_error(path, f"has no table for the air density {wanted:g}; it has {found}")
    chosen = int(np.abs(np.array(densities) - wanted).argmin())
    points = [point.attrib for point in tables[chosen].iter("DataPoint")]
    wind, watts = ([float(p[key]) for p in points] for key in ("WindSpeed", "PowerOutput"))
    strategy = next((each.attrib for each in tables[chosen].iter("StartStopStrategy")), {})
    cuts = (_speed(strategy.get(key)) for key in ("LowSpeedCutIn", "HighSpeedCutOut"))
    note = (
        f"Of the file's {len(tables)} tables, number {chosen + 1} is read, for an air density of "
        f"{densities[chosen]:g}. `column` names another density."
    )
    return _checked(path, wind, np.array(watts) / 1000, *cuts, notes=(note,) * (len(tables) > 1))


def _windio(path: Path, document: Any) -> PowerCurve:
    """Its powers are in watts. From a power coefficient, P = ½ ρ · π D² / 4 · Cp · v³."""
    keys = dict(_keys_within(document, 0))
    cuts = [_speed(keys.get(key)) for key in ("cutin_wind_speed", "cutout_wind_speed")]
    if "power_values" in keys:
        kilowatts = np.array(keys["power_values"], np.float64) / 1000
        return _checked(path, keys["power_wind_speeds"], kilowatts, *cuts)
    wind, area = np.array(keys["Cp_wind_speeds"], float), math.pi * keys["rotor_diameter"] ** 2 / 4
    watts = _AIR_DENSITY / 2 * area * np.array(keys["Cp_values"], float) * wind**3
    watts = np.minimum(watts * keys.get("generator_efficiency", 1), keys.get("rated_power", np.inf))
    note = f"The power is worked out from Cp and the rotor, in air of {_AIR_DENSITY} kg/m³."
    return _checked(path, wind, watts / 1000, *cuts, notes=(note,))


def _keys_within(block: Any, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in block.items() if isinstance(block, Mapping) and depth < 4 else ():
        yield key, value
        yield from _keys_within(value, depth + 1)


def _speed(value: Any) -> float | None:
    return None if value is None else float(value)


def _checked(
    path: Path, speeds: Any, power: Floats, *cuts: float | None, notes: tuple[str, ...] = ()
) -> PowerCurve:
    wind = np.array(speeds, np.float64)
    is_curve = wind.ndim == 1 and wind.shape == power.shape and len(wind) > 1
    if not (is_curve and (np.diff(wind) > 0).all() and 0 < power.max() < 1e9):
        raise file_error(path, "a power curve needs rising wind speeds, each with a power")
    return PowerCurve(wind, power, cuts[0], cuts[1], notes)
