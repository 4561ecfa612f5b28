"""Reads a real weather forecast for each site, from the date of a fleet's state on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from windsim.arrays import Floats, Ints
from windsim.engine.world.case import Case
from windsim.errors import InputError, InputProblem, InputProblems, Place, nearest, shown
from windsim.inputs.files import file_error, is_file
from windsim.inputs.weather.record import Observations, Record
from windsim.loading.sites import OPEN_COUNTRY_SHEAR, SiteFiles, weather_path
from windsim.scenario.document import Document
from windsim.scenario.messages import validate
from windsim.scenario.schema import Site
from windsim.scenario.weather import Weather
from windsim.weather.climate import Conditions, at_hub

_HOUR = timedelta(hours=1)
# A forecast that opens at a local midnight may do so this many hours after the state's date does.
_ZONES_APART = 14


def read_forecasts(
    case: Case, files: Sequence[str], keys: Mapping[str, Any], notes: list[str]
) -> list[Conditions | None]:
    """For each site, its forecast at hub height, or None. Assumptions go to `notes`.

    A file is for every site, unless it is given as `SITE=FILE`. `keys` are those of `weather`.
    """
    scenario, found = case.scenario, list[Conditions | None]()
    curves = SiteFiles(scenario.as_document(), InputProblems()) if files else None
    for index, (name, paths) in enumerate(_paths_by_site(files, list(scenario.sites)).items()):
        if not (paths and curves):
            found.append(None)
            notes += [f"{name} has no forecast, and expects its usual weather."] * bool(files)
            continue
        site, own = scenario.sites[name], list[str]()
        turbine = scenario.turbines[site.turbine]
        record, shear = _record(
            paths, site, keys, turbine.hub_height, [*case.climates[index].record.others]
        )
        own += [*record.notes, *_missing_columns(case, index, record)]
        wind = _at_hub(record, turbine.hub_height, shear, own)
        curve = curves.curve(site.turbine, turbine)
        assert curve
        whole = Conditions(wind, record.waves, curve.megawatts(wind), others=record.others)
        found.append(whole.take(_hours_from(case.span.start, record, paths[0], own)))
        notes += [note for text in own if (note := f"forecast: {text}") not in notes]
    return found


def _paths_by_site(files: Sequence[str], sites: list[str]) -> dict[str, list[Path]]:
    shared, own = list[Path](), {site: list[Path]() for site in sites}
    for given in files:
        site, equals, file = given.partition("=")
        if not equals or is_file(Path(given)):
            shared.append(Path(given) if is_file(Path(given)) else weather_path(given))
        elif site in own:
            own[site].append(Path(file))
        else:
            raise InputError(f"--forecast: unknown site {shown(site)}; {nearest(site, sites)}")
    return {site: paths or shared for site, paths in own.items()}


def _record(
    paths: list[Path], site: Site, keys: Mapping[str, Any], hub: float | None, others: list[str]
) -> tuple[Record, float | None]:
    """The forecast, and its shear. A height or a time zone that it does not state is the site's."""
    usual = site.weather
    is_sites_own = {path.resolve() for path in paths} <= {
        weather_path(f).resolve() for f in usual.files
    }
    given = usual.model_dump(mode="json", exclude_none=True) if is_sites_own else {}
    given |= {**keys, "file": list(map(str, paths))}
    document = Document(given, {(): Place("--forecast-set")})
    weather = validate(Weather, given, document)

    def read(**more: Any) -> Record:
        return Observations(
            paths, replace(weather.choices(), **more), near=hub, others=others
        ).record()

    try:
        record = read()
        if not record.has_zone and usual.time_zone:
            record = read(time_zone=usual.time_zone)
            record.notes.append(
                f"It states no time zone, so it gets the site's, {usual.time_zone}."
            )
    except InputError as error:
        hint = " (give a forecast's key as --forecast-set KEY=VALUE)"
        problems = (
            InputProblem(p.cause + hint * ("`" in p.cause), p.place) for p in error.problems
        )
        raise InputError(*problems) from None
    if record.height is None and (height := record.usual_height or usual.wind_height):
        record = replace(record, height=float(height))
        record.notes.append(f"It states no height, so its wind is taken to be at {height:g} m.")
    return record, usual.shear if weather.shear is None else weather.shear


def _at_hub(record: Record, hub: float | None, shear: float | None, notes: list[str]) -> Floats:
    if record.height is None or hub is None:
        why = "It states no height" if record.height is None else "The turbine has no `hub_height`"
        notes.append(f"{why}, so the wind is taken to be the hub's.")
        return record.wind
    if shear is None and record.height != hub:
        notes.append(f"The wind is lifted to the hub with the exponent {OPEN_COUNTRY_SHEAR}.")
    return at_hub(record.wind, record.height, hub, OPEN_COUNTRY_SHEAR if shear is None else shear)


def _missing_columns(case: Case, site: int, record: Record) -> Iterator[str]:
    limits = [case.limits(task) for index, task in case.tasks() if index == site]
    lacking = [
        shown(name) for name in case.climates[site].record.others if name not in record.others
    ]
    if record.waves is None and any(each.waves < np.inf for each in limits):
        lacking.insert(0, "wave heights")
    for what in lacking:
        yield (
            f"It has no {what}, which limit the work, so a usual year's are taken. Give them in a "
            "second --forecast file."
        )
    if not record.has_zone:
        yield "It states no time zone, so it is taken to be on the state's clock."


def _hours_from(start: datetime, record: Record, path: Path, notes: list[str]) -> Ints:
    """The forecast's hour for each hour from `start` on."""
    opens: datetime = record.start.astype("datetime64[s]").item()
    closes, first = opens + len(record.wind) * _HOUR, (start - opens) // _HOUR
    span = f"the forecast runs from {opens:%Y-%m-%d %H:%M} to {closes:%Y-%m-%d %H:%M}"
    date = f"the state's date, {start:%Y-%m-%d %H:%M}"
    if closes <= start:
        raise file_error(path, f"{span}, and so ends before {date}; get a newer forecast")
    if first < -_ZONES_APART:
        remedy = "give the state a later `date`, or get a forecast that covers it"
        raise file_error(path, f"{span}, and so starts after {date}; {remedy}")
    if first < 0:
        notes.append(f"It starts {-first} h after {date}. Its first hour stands for those.")
    return np.arange(first, len(record.wind)).clip(0)
