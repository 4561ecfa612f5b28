"""Joins a library's parts into a scenario, checks it, and writes it with its files."""

import os
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from windsim.errors import InputError
from windsim.inputs.files import file_error
from windsim.loading.load import load_and_check
from windsim.runs.storage.folder import write_files
from windsim.runs.storage.formats import csv_text
from windsim.scenario.yaml_file import OneLine, dump_yaml
from windsim.streams import csv_bytes
from windsim.wombat.crews import Crews
from windsim.wombat.fixed_costs import fixed_costs
from windsim.wombat.library import Library, Notes
from windsim.wombat.sites import Sites
from windsim.wombat.tasks import Tasks
from windsim.wombat.weather import read_weather, weather_file

SCENARIO = "scenario.yaml"
_WOMBATS_PRICE = 80
_COMMENTS = {
    "sites": "Turbines are numbered along their strings. turbines.csv has the layout's id of each.",
    "turbines": (
        "Each failure is a component. For other policies to have a choice, give a major one a "
        "`shape` above 1, a `preventive` task and a `monitor`."
    ),
    "crews": "With no `seats`, a vessel does one job at a time, as in WOMBAT.",
    "fixed_costs": "The same under every policy.",
    "policies": "WOMBAT repairs on failure. `windsim list policies` shows the others.",
}


def import_library(folder: str, configuration: str, out: Path, price: float | None) -> Notes:
    """Writes the scenario and its files into `out`. Nothing is written unless it would run."""
    library = Library(folder, configuration)
    weather = read_weather(library)
    scenario, files = _convert(library, weather, price)
    text, file = _text(scenario, library.notes).encode(), out / SCENARIO
    _check(files | {SCENARIO: text})
    if os.path.lexists(file) and not (file.is_file() and file.read_bytes() == text):
        raise file_error(file, "this file exists already; move it, or choose another --out")
    write_files(out, files)
    # From now on it is the user's, so it is not among the files that windsim may replace.
    file.write_bytes(text)
    return library.notes


def _convert(
    library: Library, weather: pd.DataFrame, price: float | None
) -> tuple[dict[str, Any], dict[str, bytes]]:
    keys, (start, last) = library.configuration, weather.index[[0, -1]]
    crews = Crews(library, (start.date(), last.date()), has_waves="wave_height" in weather)
    tasks = Tasks(library, crews.by_code, start)
    record = OneLine(file="weather.csv.gz", years="historical")
    sites = Sites(library, tasks, {"weather": record, "distance": f"{keys.port_distance:g} km"})
    costs = fixed_costs(library)
    scenario = {
        "version": 1,
        "name": " ".join(keys.name.split()),
        "start": f"{start:%Y-%m-%d %H:%M}".removesuffix(" 00:00"),
        "duration": f"{len(weather) // 24} days" if len(weather) % 24 == 0 else f"{len(weather)} h",
        "replications": 10,
        "seed": keys.random_seed or 1,
        "sites": sites.sites,
        "turbines": sites.turbines,
        "crews": _crews_in_use(library, crews, tasks.crews_used, costs),
        "fixed_costs": costs,
        "market": _market(library, price),
        "policies": {"reactive": OneLine(type="reactive")},
    }
    files = {"weather.csv.gz": weather_file(weather), **sites.files}
    return scenario, files | {"turbines.csv": csv_bytes(csv_text(sites.numbers()))}


def _crews_in_use(
    library: Library, crews: Crews, used: set[str], costs: dict[str, OneLine]
) -> dict[str, Any]:
    """A port to which nothing is towed leaves only its fee, which is added to `costs`."""
    notes, blocks = library.notes, dict(crews.blocks)
    notes.approximate(
        "Vessels take no time from one turbine to the next. They sail only for a trip that the "
        "weather allows from end to end, where WOMBAT's set out and wait."
    )
    port = next(iter(crews.by_code.get("TOW", ())), None)
    if port in used:
        used = used | {blocks[port]["port"]["tug"]}
        notes.approximate(
            "In port, only the work for `TOW` is done. WOMBAT does a turbine's other work too."
        )
        if "berth_fee" in blocks[port]["port"]:
            notes.approximate("`daily_use_fee` is billed for each turbine and day at the quay.")
    elif crews.yearly_fee:
        costs["port"] = OneLine(per_year=crews.yearly_fee)
    for name in [name for name in blocks if name not in used]:
        if name == port or "on_demand" in str(blocks[name].get("charter")):
            notes.drop("the equipment, since no task needs them", name)
            del blocks[name]
    return blocks


def _market(library: Library, price: float | None) -> OneLine:
    if price is None:
        library.notes.surprise(
            f"A library has no energy price. WOMBAT's default of {_WOMBATS_PRICE} a MWh stands in: "
            "give yours with --price, or under `market`."
        )
    market = OneLine(price=_WOMBATS_PRICE if price is None else price)
    if inflation := library.configuration.inflation_rate:
        library.notes.approximate("`inflation_rate` raises all costs, and not only the fixed ones.")
        market["cost_inflation"] = inflation
    return market


def _text(scenario: dict[str, Any], notes: Notes) -> str:
    lines = ["# Imported from a WOMBAT library by `windsim import wombat`."]
    for heading, own in notes.by_heading().items():
        lines += ["#", f"# {heading}:", *(line for note in own for line in _comment(note, "- "))]
    text = "\n".join(lines) + "\n\n"
    for key, block in scenario.items():
        if isinstance(block, dict) and block:
            text += "\n".join(["", *_comment(_COMMENTS.get(key, "")), ""])
        if block != {}:
            text += dump_yaml({key: _tidied(block)}, one_key_a_line=True)
    return text


def _tidied(value: Any) -> Any:
    """Whole numbers lose their decimal point."""
    if isinstance(value, dict):
        return type(value)({key: _tidied(own) for key, own in value.items()})
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _comment(text: str, bullet: str = "") -> Iterator[str]:
    """A library's own words may be in the text, and none of them may end the comment."""
    plain = "".join(character if character.isprintable() else " " for character in text)
    for n, line in enumerate(textwrap.wrap(plain, 96 - len(bullet), break_on_hyphens=False)):
        yield f"# {' ' * len(bullet) if n else bullet}{line}"


def _check(files: dict[str, bytes]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, data in files.items():
            Path(scratch, name).write_bytes(data)
        try:
            load_and_check(Path(scratch, SCENARIO), {})
        except InputError as error:
            causes = (f"{p.key}: {p.cause}".replace(scratch, "") for p in error.problems)
            lead = "the library gives a scenario that cannot run"
            raise InputError(*(f"{lead}: {cause}" for cause in causes)) from None
