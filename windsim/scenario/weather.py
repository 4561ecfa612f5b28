"""The keys of a site's weather."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from windsim.inputs.columns import wind_unit
from windsim.scenario.fields import Height, Number
from windsim.scenario.series import Files, SeriesFiles
from windsim.scenario.units import Length, Speed


class Weather(SeriesFiles):
    """A site's weather: a `file`, or a constant `wind_speed`."""

    file: Files | None = None
    """A bundled series, a weather file, or a list of files to join."""
    column: str | None = None
    """The file's wind column, where it has several."""
    unit: Annotated[str, AfterValidator(wind_unit)] | None = None
    """Of the wind: m/s, km/h, knots or mph. Default: the file's, or else m/s."""
    wave_column: str | None = None
    """The file's wave height column, where it has several."""
    station: str | None = None
    """The station or turbine to read, where the file has rows for several."""
    wind_height: Height | None = None
    """Where the wind was measured. Default: the height in the column's name, or else the hub."""
    shear: Annotated[Number, Field(ge=-0.5, le=1)] | None = None
    """The exponent of the power law that lifts the wind to the hub."""
    years: Literal["sampled", "historical"] = "sampled"
    """Whether each replication draws whole years, or replays the record in order."""
    wind_speed: Speed | None = None
    """A constant wind at the hub."""
    wave_height: Length | None = None
    """A constant wave height, beside a constant wind."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.wind_speed is None):
            raise ValueError("give either `file` or a constant `wind_speed`")
        misplaced = ("wave_height",) if self.file else (*self.needing_a_file(), "shear")
        for key in misplaced:
            if getattr(self, key) is not None:
                raise ValueError(
                    f"`{key}` does not go with `{'file' if self.file else 'wind_speed'}`"
                )
        return self
