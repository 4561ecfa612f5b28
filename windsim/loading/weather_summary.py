"""What `windsim weather` says of some files, as plain data."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from windsim.arrays import hours_after
from windsim.errors import InputError, InputProblem, Place
from windsim.inputs import bundled
from windsim.inputs.choices import Choices
from windsim.inputs.columns import wind_unit
from windsim.inputs.files import is_file, label
from windsim.inputs.hourly.gaps import gaps_in
from windsim.inputs.hourly.series import Series, said
from windsim.inputs.hourly.zones import known_zone
from windsim.inputs.weather.record import Observations
from windsim.loading.sites import weather_path
from windsim.scenario.units import Duration, Length

_GAPS_LISTED = 20
# Of a bundled series' heights, the one that a run would read for such a hub is shown.
_USUAL_HUB = 100.0


def observe(files: Sequence[str], options: dict[str, Any]) -> Observations:
    """Reads weather files. `options` are the command's, as typed, named as the scenario's keys."""
    checks = {"wind_height": _metres, "max_gap": _hours, "unit": wind_unit, "time_zone": known_zone}
    checks["stamps"] = _start_or_end
    given = {key: value for key, value in options.items() if value is not None}
    for key in given.keys() & checks.keys():
        try:
            given[key] = checks[key](given[key])
        except ValueError as error:
            raise InputError(
                InputProblem(str(error), Place(Choices(as_flags=True).option(key)))
            ) from None
    paths = [Path(file) if is_file(Path(file)) else weather_path(file) for file in files]
    near = _USUAL_HUB if set(paths) <= set(bundled.weather().values()) else None
    return Observations(list(dict.fromkeys(paths)), Choices(**given, as_flags=True), near=near)


def _metres(text: str) -> float:
    height = Length(text if text.strip()[-1:].isalpha() else f"{text} m")
    if height <= 0:
        raise ValueError("must be above zero")
    return float(height)


def _start_or_end(text: str) -> str:
    if text not in ("start", "end"):
        raise ValueError(f"expected start or end, not {text!r}")
    return text


def _hours(text: str) -> float:
    return round(Duration(text) * 24, 6)


def summarise(weather: Observations) -> dict[str, Any]:
    """The files' coverage, means and gaps. A gap that would stop a run is given as `refusal`."""
    wind, waves = weather.wind, weather.waves
    try:
        record = weather.record()
        notes, refusal, wave_refusal = record.notes, None, record.wave_gap
    except InputError as error:
        notes, refusal, wave_refusal = weather.notes, str(error), None
    files = [
        {
            "file": label(file.path),
            "format": file.format.name,
            "column": file.column,
            "time_zone": file.zone,
            "records": int((~np.isnan(file.wind.values)).sum()) if file.wind else 0,
        }
        for file in weather.files
    ]
    return {
        "format": 1,
        "records": wind.records,
        "mean_wind_speed": wind.mean,
        "height": weather.height,
        "start": said(wind.start),
        "end": said(hours_after(wind.start, len(wind.hourly))),
        "step_minutes": wind.step / 60,
        **_coverage(wind),
        "waves": waves and {"records": waves.records, "mean": waves.mean, **_coverage(waves)},
        "files": files,
        "notes": notes,
        "refusal": refusal,
        "wave_refusal": wave_refusal,
    }


def _coverage(series: Series) -> dict[str, Any]:
    gaps = sorted(gaps_in(series.hourly, series.start), key=lambda gap: -gap.hours)
    missing = sum(gap.hours for gap in gaps)
    return {
        "hours": len(series.hourly),
        "missing_hours": missing,
        "coverage": 1 - missing / len(series.hourly),
        "gaps": len(gaps),
        "longest_gaps": [
            {"start": said(gap.start), "end": said(gap.end), "hours": gap.hours}
            for gap in gaps[:_GAPS_LISTED]
        ],
    }
