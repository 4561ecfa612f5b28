"""The bundled power curves, which are from NREL's archive."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import yaml

from windsim.inputs import bundled
from windsim.inputs.curves.curve import PowerCurve
from windsim.inputs.curves.file import read_power_curve


class ArchivedTurbine(NamedTuple):
    """What the archive says of a turbine. One with no rating has a normalised curve."""

    use: str
    rated_kw: float | None = None
    cut_in: float | None = None
    cut_out: float | None = None


@cache
def archive() -> dict[str, Path]:
    return bundled.power_curves()


@cache
def archived_turbines() -> dict[str, ArchivedTurbine]:
    index = (bundled.ROOT / "power_curves" / "index.yaml").read_text(encoding="utf-8")
    return {name: ArchivedTurbine(**facts) for name, facts in yaml.safe_load(index).items()}


def read_archived_curve(name: str) -> PowerCurve:
    turbine, curve = archived_turbines()[name], read_power_curve(archive()[name])
    return replace(curve, cut_in=turbine.cut_in, cut_out=turbine.cut_out, notes=())


def curves_like(text: str) -> list[str]:
    """The names that have all the words of a text such as `IEA 15 MW`, the shortest first."""
    wanted = _words(text)
    found = [name for name in archive() if wanted and wanted <= _words(name)]
    return sorted(found, key=len)


def _words(text: str) -> set[str]:
    """A rating is one word: `5.0 MW` is `5mw`."""
    joined = re.sub(r"(?<=\d)(?:\.0)?[ _-]*(?=[km]w)", "", text.casefold())
    return set(re.findall(r"\d+(?:\.\d+)?(?:[km]w)?|[a-z]+", joined))
