"""Reads each site's weather and power curve, and joins them into its climate."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from windsim.errors import InputError, InputProblems
from windsim.inputs import bundled
from windsim.inputs.choices import Choices
from windsim.inputs.curves.archive import archive, curves_like, read_archived_curve
from windsim.inputs.curves.curve import PowerCurve
from windsim.inputs.curves.file import read_power_curve
from windsim.inputs.files import is_file, no_such_file, versions
from windsim.inputs.weather.record import Observations, Record
from windsim.loading.record_padding import pad_record
from windsim.scenario.document import Document, KeyPath
from windsim.scenario.power_curve import CurveFile
from windsim.scenario.schema import Scenario, Turbine
from windsim.scenario.units import Length
from windsim.scenario.weather import Weather
from windsim.weather.climate import Climate, Conditions, RunPeriod, at_hub
from windsim.weather.years import Years

OPEN_COUNTRY_SHEAR = 0.14
_USUAL_CUT_OUT = 25


def weather_path(file: str) -> Path:
    return bundled.weather().get(file, Path(file))


def curve_path(name: str) -> Path:
    return archive().get(name, Path(name))


class SiteFiles:
    """The weather records and power curves that a scenario names, and `notes` on reading them.

    It reads every file that it can, even if the scenario has errors elsewhere, so that the user
    sees all the problems at once.
    """

    def __init__(self, document: Document, problems: InputProblems) -> None:
        self._document = document
        self._curves: dict[str, PowerCurve] = {}
        self._records: dict[str, Record] = {}
        self.notes: list[str] = []
        for turbine in document.block("turbines"):
            with problems.gathering(), suppress(ValidationError):
                self._read_curve(turbine)
        for site in document.block("sites"):
            with problems.gathering(), suppress(ValidationError):
                self._read_record(site)

    def climates(self, scenario: Scenario, problems: InputProblems) -> dict[str, Climate]:
        """Each site whose files could be read. Sites that are alike share one climate."""
        shared: dict[tuple[Weather, str], Climate] = {}
        for name, site in scenario.sites.items():
            turbine = scenario.turbines.get(site.turbine)
            curve = turbine and self.curve(site.turbine, turbine)
            readable = site.weather.file is None or name in self._records
            if turbine and curve and readable and (site.weather, site.turbine) not in shared:
                with problems.gathering():
                    climate = self._climate(name, site.weather, turbine.hub_height, curve)
                    shared[site.weather, site.turbine] = climate
        keys = {name: (site.weather, site.turbine) for name, site in scenario.sites.items()}
        return {name: shared[key] for name, key in keys.items() if key in shared}

    def capacities(self, scenario: Scenario) -> dict[str, float]:
        """Each site's megawatts, with every turbine at the top of its power curve."""
        curves = {name: self.curve(name, turbine) for name, turbine in scenario.turbines.items()}
        return {
            name: site.count * float(curve.power_kw.max()) / 1000
            for name, site in scenario.sites.items()
            if (curve := curves.get(site.turbine))
        }

    def described(
        self, scenario: Scenario, climates: dict[str, Climate]
    ) -> dict[str, dict[str, Any]]:
        """Each site's turbine, capacity, mean wind at the hub, and kW at each half m/s."""
        capacities, winds, found = self.capacities(scenario), np.arange(61) / 2, {}
        for name, site in scenario.sites.items():
            curve = self.curve(site.turbine, scenario.turbines[site.turbine])
            assert curve
            found[name] = {
                "turbine": site.turbine,
                "count": site.count,
                "capacity_mw": capacities[name],
                "mean_wind": round(float(climates[name].record.wind.mean()), 3),
                "power_kw": (1000 * curve.megawatts(winds)).round(1).tolist(),
            }
        return found

    def padded(self, climates: dict[str, Climate], span: RunPeriod) -> dict[str, Climate]:
        """The climates, with days repeated in each record that only just fails to cover the run."""
        longer: dict[Climate, Climate] = {}
        for site, climate in climates.items():
            if not climate.years or climate.years.whole or climate in longer:
                continue
            if padded := pad_record(climate.years, span, "weather record", is_replayed=True):
                record = climate.record.take(padded.hours)
                longer[climate] = replace(climate, record=record, years=padded.years)
                self.notes.append(f"{site}: {padded.note}")
        return {site: longer.get(climate, climate) for site, climate in climates.items()}

    def _read_curve(self, turbine: str) -> None:
        where: KeyPath = ("turbines", turbine, "power_curve")
        given = self._document.get(*where)
        if not (isinstance(given, str) or self._document.get(*where, "file")):
            return
        source = CurveFile.model_validate({"file": given} if isinstance(given, str) else given)
        name = source.file
        if not is_file(curve_path(name)):
            raise self._document.error(where, _no_such_curve(Path(name)))
        try:
            curve = (
                read_archived_curve(name)
                if name in archive()
                else read_power_curve(Path(name), source.column, source.unit, source.sheet)
            )
        except InputError as error:
            raise self._document.error(where, str(error)) from None
        if curve.is_normalised and self._document.get("turbines", turbine, "rated_kw") is None:
            cause = "this curve is normalised; give the turbine's `rated_kw`, such as 4200"
            raise self._document.error(where, cause)
        self._curves[turbine] = curve
        self.notes += [f"{turbine}: {note}" for note in curve.notes]
        last = curve.wind_speed[-1]
        is_cut_short = last < _USUAL_CUT_OUT and curve.power_kw[-1] > 0
        is_cut_short &= name not in archive() and curve.cut_out is None
        if is_cut_short and self._document.get("turbines", turbine, "cut_out") is None:
            self.notes.append(
                f"{turbine}: with no `cut_out`, it stops above {last:g} m/s, where its curve ends."
            )

    def _read_record(self, site: str) -> None:
        where: KeyPath = ("sites", site, "weather", "file")
        weather = Weather.model_validate(self._document.get(*where[:-1]))
        paths = tuple(dict.fromkeys(map(weather_path, weather.files)))
        if missing := [path for path in paths if not is_file(path)]:
            raise self._document.error(where, no_such_file(missing[0], tuple(bundled.weather())))
        if not paths:
            return
        turbine = str(self._document.get("sites", site, "turbine"))
        hub = None
        with suppress(ValueError):
            hub = Length(self._document.get("turbines", turbine, "hub_height"))
        try:
            record = _read(paths, versions(paths), weather.choices(), hub, self._other_columns())
        except InputError as error:
            raise self._document.error(where, str(error)) from None
        if record.wave_gap and any(
            _has_key(self._document.get(*block), "max_wave")
            for block in (("crews",), ("sites", site), ("turbines", turbine), ("policies",))
        ):
            raise self._document.error(where, record.wave_gap)
        self._records[site] = record
        if not set(weather.files) <= bundled.weather().keys():
            self.notes += [f"{site}: {note}" for note in self._assumptions(site, record)]

    def _assumptions(self, site: str, record: Record) -> Iterator[str]:
        document = self._document
        yield from record.notes
        if record.usual_height and (record.height or 0) > 3 * record.usual_height:
            yield (
                f"`wind_height` is {record.height:g} m, but this provider usually measures at "
                f"{record.usual_height:g} m."
            )
        if record.wave_gap:
            yield "The wave heights have a long gap. With no wave limit, they are not used."
        if not record.has_zone and document.get("market", "file"):
            yield "With no `time_zone`, the weather's stamps are taken as UTC beside the prices."
        has_shifts = _has_key(document.get("crews"), "shift")
        if record.has_zone and has_shifts and document.get("sites", site, "utc_offset") is None:
            yield "The weather is in UTC, and with no `utc_offset` so are the shifts."

    def _other_columns(self) -> tuple[str, ...]:
        crews = self._document.block("crews")
        return tuple(
            name for crew in crews for name in self._document.block("crews", crew, "limits")
        )

    def curve(self, name: str, turbine: Turbine) -> PowerCurve | None:
        if isinstance(turbine.power_curve, str | CurveFile):
            curve = self._curves.get(name)
        else:
            points = turbine.power_curve
            curve = PowerCurve(np.array(points.wind_speed), np.array(points.power_kw))
        if curve is None:
            return None
        curve = curve.rated(turbine.rated_kw) if turbine.rated_kw else curve
        cut_in = curve.cut_in if turbine.cut_in is None else turbine.cut_in
        return replace(curve, cut_in=cut_in, cut_out=turbine.cut_out or curve.cut_out)

    def _climate(
        self, site: str, weather: Weather, hub: float | None, curve: PowerCurve
    ) -> Climate:
        """A site's hourly wind at hub height in m/s, its waves, and one turbine's power in MW.

        The wind is lifted by the power law, v(hub) = v(height) · (hub / height) ^ shear.
        """
        if weather.wind_speed is not None:
            wind = np.array([float(weather.wind_speed)])
            waves = None if weather.wave_height is None else np.array([float(weather.wave_height)])
            return Climate(Conditions(wind, waves, curve.megawatts(wind)))
        record = self._records[site]
        wind = record.wind
        if record.height is None and record.usual_height and hub is not None:
            record = replace(record, height=record.usual_height)
            self.notes.append(
                f"{site}: with no `wind_height`, the wind is taken to be at {record.height:g} m, "
                "as is usual for this provider. Check the station's own height."
            )
        if record.height is None and weather.shear:
            cause = "`shear` needs the `wind_height` at which the wind was measured"
            raise self._document.error(("sites", site, "weather", "shear"), cause)
        if record.height is None:
            self.notes.append(f"{site}: with no `wind_height`, the wind is taken to be the hub's.")
        elif hub is None:
            where = ("turbines", str(self._document.get("sites", site, "turbine")), "hub_height")
            raise self._document.error(where, f"needed to lift the wind from {record.height:g} m")
        elif record.height != hub:
            wind = at_hub(wind, record.height, hub, self._shear(site, weather, record))
        years = Years(record.start.astype("datetime64[s]").item(), len(wind))
        conditions = Conditions(wind, record.waves, curve.megawatts(wind), others=record.others)
        return Climate(conditions, years, weather.years == "historical")

    def _shear(self, site: str, weather: Weather, record: Record) -> float:
        """The given exponent, or else the usual one for open country: the one-seventh power law."""
        if weather.shear is not None:
            return weather.shear
        self.notes.append(
            f"{site}: with no `shear`, the wind is lifted from {record.height:g} m to the hub "
            f"with the exponent {OPEN_COUNTRY_SHEAR}."
        )
        return OPEN_COUNTRY_SHEAR


def _no_such_curve(path: Path) -> str:
    like = curves_like(path.name)[:3]
    cause = f"there is no curve {path.name!r}; did you mean {' or '.join(map(repr, like))}?"
    cause = cause if like else no_such_file(path, tuple(archive()))
    return f"{cause} (`windsim list curves` shows the bundled ones)"


def _has_key(block: object, key: str) -> bool:
    return isinstance(block, dict) and (
        block.get(key) is not None or any(_has_key(inner, key) for inner in block.values())
    )


@lru_cache(maxsize=8)
def _read(
    paths: tuple[Path, ...],
    version: object,
    choices: Choices,
    hub: float | None,
    others: tuple[str, ...],
) -> Record:
    """Cached, as loading and running both check a scenario. `version` changes with the files."""
    return Observations(paths, choices, near=hub, others=others).record()
