"""Joins weather files into one record, and makes that hourly and whole for a run."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windsim.arrays import Floats
from windsim.errors import InputError, shown
from windsim.inputs.choices import Choices
from windsim.inputs.files import file_error, label, short_label
from windsim.inputs.hourly.gaps import fill_gaps, trimmed_extent
from windsim.inputs.hourly.series import Readings, Series, notes_of
from windsim.inputs.weather.file import WeatherFile, read_weather_file


@dataclass(frozen=True)
class Record:
    """Hourly weather without gaps, from `start` on: wind in m/s, and wave height in m.

    `height` is where the wind was measured, if known. `wave_gap` says why there are no `waves`
    although the files have some.
    """

    start: np.datetime64
    wind: Floats
    waves: Floats | None
    height: float | None
    others: dict[str, Floats]
    notes: list[str]
    wave_gap: str | None = None
    usual_height: float | None = None
    has_zone: bool = True


class Observations:
    """The wind, waves and other columns of some weather files, joined but with their gaps."""

    def __init__(
        self,
        paths: Sequence[Path],
        choices: Choices,
        *,
        near: float | None = None,
        others: Collection[str] = (),
    ) -> None:
        self.files = files = [
            read_weather_file(path, choices, near=near, others=others, is_alone=len(paths) == 1)
            for path in paths
        ]
        windy = [file for file in files if file.wind]
        wind = _joined("wind", (file.wind for file in files), choices)
        if wind is None:
            cause = f"column {shown(windy[0].column)} has no value" if windy else "there is no wind"
            raise file_error((windy or files)[0].path, f"{cause} in any row")
        self.wind = wind
        self.height = _one_height(windy, choices)
        usual = {file.format.usual_height for file in windy}
        self.usual_height = usual.pop() if len(usual) == 1 else None
        self.waves = _joined("wave height", (file.waves for file in files), choices)
        if choices.wave_column is not None and not any(file.waves for file in files):
            cause = f"there is no column {shown(choices.wave_column)}"
            raise file_error(files[0].path, f"{cause}, which {choices.option('wave_column')} names")
        named = {n: _joined(shown(n), (f.others.get(n) for f in files), choices) for n in others}
        self.others = {name: series for name, series in named.items() if series}
        self.notes = notes_of([(file.path, file.notes) for file in files]) + wind.notes
        # Where these share the wind's rows, the wind's notes have spoken for them.
        for series in filter(None, (self.waves, *self.others.values())):
            self.notes += series.notes if len(windy) < len(files) or not wind.notes else []
        if 0 < len(unzoned := [file for file in files if not file.zone]) < len(files):
            self.notes.append(
                f"{short_label(unzoned[0].path)} states no time zone, so it is taken as UTC "
                f"beside the others; if it is not, give the {choices.option('time_zone')}."
            )

    def record(self) -> Record:
        """Fills the short gaps, and refuses a long one."""
        notes = list(self.notes)
        start, hours = trimmed_extent(self.wind, notes, strict=True)
        wind = fill_gaps(self.wind, start, hours, notes)
        others = {name: fill_gaps(one, start, hours, notes) for name, one in self.others.items()}
        waves = wave_gap = None
        try:
            waves = fill_gaps(self.waves, start, hours, notes) if self.waves else None
        except InputError as error:
            wave_gap = str(error)
        has_zone = all(file.zone for file in self.files)
        return Record(
            start, wind, waves, self.height, others, notes, wave_gap, self.usual_height, has_zone
        )


def _joined(subject: str, parts: Iterable[Readings | None], choices: Choices) -> Series | None:
    given = [part for part in parts if part]
    has_values = any(not np.isnan(part.values).all() for part in given)
    return Series(subject, given, choices) if has_values else None


def _one_height(files: list[WeatherFile], choices: Choices) -> float | None:
    def where(file: WeatherFile) -> str:
        return f"at {file.height:g} m" if file.height else "at no stated height"

    for file in files:
        if file.height != files[0].height:
            raise file_error(
                file.path,
                f"its wind is {where(file)}, and that of {label(files[0].path)} {where(files[0])}; "
                f"files can be joined at one height only: give {choices.option('wind_height')}",
            )
    return files[0].height
