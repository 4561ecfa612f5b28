"""The keys of WOMBAT's YAML files, under WOMBAT's names. Any others are kept as extras."""

import re
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from dateutil import parser
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr, model_validator

from windsim.errors import InputError, shown
from windsim.scenario.document import Document, KeyPath

_CODES = Literal["RMT", "DRN", "CTV", "SCN", "MCN", "LCN", "CAB", "DSV", "TOW", "AHV", "VSG", "OFS"]
_LEAP_NEW_YEAR = datetime(2000, 1, 1)


def _date(given: Any) -> Any:
    """Month first, as WOMBAT reads it. A day of the year is put in a leap year."""
    try:
        return parser.parse(given, default=_LEAP_NEW_YEAR, ignoretz=True)
    except (ValueError, TypeError, OverflowError):
        raise ValueError(f"expected a date such as 10/31, not {shown(given)}") from None


def _codes(given: Any) -> Any:
    codes = given if isinstance(given, list) else [given]
    return [code.strip().upper() if isinstance(code, str) else code for code in codes]


def _counted(given: Any) -> Any:
    """`name`, `[name, 3]` and `[3, name]` all become a name and a number."""
    entries = given if isinstance(given, list) else [given]
    pairs = (entry if isinstance(entry, list) else [entry, 1] for entry in entries)
    return [sorted(pair, key=lambda item: not isinstance(item, str)) for pair in pairs]


def _listed(given: Any) -> Any:
    """Before 0.10, failures were a mapping by level."""
    return list(given.values()) if isinstance(given, dict) else given or []


def _lower(given: Any) -> Any:
    return given.strip().lower() if isinstance(given, str) else given


Amount = Annotated[float, Field(ge=0, le=1e12)]
Share = Annotated[float, Field(ge=0, le=1)]
Hour = Annotated[int, Field(ge=-1, le=24)]
Year = Annotated[int, Field(ge=1900, le=2200)]
Date = Annotated[datetime, BeforeValidator(_date)]
Codes = Annotated[list[_CODES], BeforeValidator(_codes), Field(min_length=1)]
Fleet = Annotated[list[tuple[str, Annotated[int, Field(ge=1, le=1000)]]], BeforeValidator(_counted)]


class Keys(BaseModel):
    """One block of a WOMBAT file, which knows where it stands."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False, coerce_numbers_to_str=True)
    _document: Document = PrivateAttr(default_factory=Document)
    _path: KeyPath = PrivateAttr(())

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, keys: Any) -> Any:
        return {k: v for k, v in keys.items() if v is not None} if isinstance(keys, dict) else keys

    def found_at(self, document: Document, path: KeyPath) -> Self:
        self._document, self._path = document, path
        return self

    def error(self, key: str, cause: str) -> InputError:
        return self._document.error((*self._path, key), cause)


class Labour(Keys):
    """A vessel's or a port's `crew`."""

    day_rate: Amount = 0
    n_day_rate: Amount = 0
    hourly_rate: Amount = 0
    n_hourly_rate: Amount = 0


class WorkingTimes(Keys):
    """What a configuration, a vessel and a port may each say of when they work."""

    workday_start: Hour = -1
    workday_end: Hour = -1
    non_operational_start: Date | None = None
    non_operational_end: Date | None = None


class Configuration(WorkingTimes):
    """A file of `project/config`."""

    name: str
    layout: str
    weather: str
    service_equipment: Fleet
    workday_start: Hour = Field()
    workday_end: Hour = Field()
    start_year: Year | None = None
    end_year: Year | None = None
    project_capacity: Amount | None = None
    port_distance: Amount = 0
    inflation_rate: Annotated[float, Field(ge=0, lt=1)] = 0
    fixed_costs: str | dict[str, Any] | None = None
    port: str | dict[str, Any] | None = None
    maintenance_start: Date | None = None
    random_seed: Annotated[int, Field(ge=0)] | None = None
    vessels: dict[str, Any] = Field(default_factory=dict)
    turbines: dict[str, Any] = Field(default_factory=dict)
    substations: dict[str, Any] = Field(default_factory=dict)
    cables: dict[str, Any] = Field(default_factory=dict)


class Vessel(WorkingTimes):
    """A vessel, a truck or a crane."""

    name: str
    capability: Codes
    equipment_rate: Amount
    speed: Annotated[Amount, Field(gt=0)]
    strategy: Annotated[Literal["scheduled", "requests", "downtime"], BeforeValidator(_lower)]
    crew: Labour = Labour()
    n_crews: int = 1
    max_windspeed_transport: Amount
    max_windspeed_repair: Amount
    max_waveheight_transport: Amount = 1000
    max_waveheight_repair: Amount = 1000
    crew_transfer_time: Amount = 0
    port_distance: Amount = 0
    mobilization_days: Amount = 0
    mobilization_cost: Amount = 0
    onsite: bool = False
    start_month: Annotated[int, Field(ge=1, le=12)] = 1
    start_day: Annotated[int, Field(ge=1, le=31)] = 1
    end_month: Annotated[int, Field(ge=1, le=12)] = 12
    end_day: Annotated[int, Field(ge=1, le=31)] = 31
    start_year: Year = 1900
    end_year: Year = 2200
    strategy_threshold: Amount = 1
    charter_days: Amount = 0
    tow_speed: Amount = 0
    unmoor_hours: Amount = 0
    reconnection_hours: Amount = 0


class Port(WorkingTimes):
    """A file of `project/port`."""

    name: str
    tugboats: Fleet
    crew: Labour = Labour()
    n_crews: Annotated[int, Field(ge=1)] = 1
    max_operations: Annotated[int, Field(ge=1)] = 1
    site_distance: Amount = 0
    annual_fee: Amount = 0
    monthly_fee: Amount = 0
    daily_use_fee: Amount = 0


class Work(Keys):
    """What a failure and a maintenance task share."""

    time: Amount
    materials: Amount
    service_equipment: Codes
    description: str = ""
    level: int = 0
    operation_reduction: Share = 0


class Failure(Work):
    """A Weibull life in years, and its repair. A scale of 0 marks a placeholder."""

    scale: Amount
    shape: Amount
    replacement: bool = False

    @model_validator(mode="after")
    def _has_both_or_neither(self) -> Self:
        if self.scale and not self.shape:
            raise ValueError("`shape` must be above 0, unless `scale` is 0 too")
        return self


class Maintenance(Work):
    """A recurring task. A frequency of 0 marks a placeholder."""

    frequency: Amount
    frequency_basis: Annotated[
        Literal["days", "months", "years", "date-days", "date-months", "date-years"],
        BeforeValidator(_lower),
    ] = "days"
    start_date: Date | None = None


class Subassembly(Keys):
    """One part of a turbine or a substation, or a whole cable."""

    name: str = ""
    failures: Annotated[list[Failure], BeforeValidator(_listed)] = Field(default_factory=list)
    maintenance: Annotated[list[Maintenance], BeforeValidator(_listed)] = Field(
        default_factory=list
    )


class Curve(Keys):
    """A turbine's `power_curve`."""

    file: str
    bin_width: Amount = 0.5


class System(Keys):
    """A type of turbine or substation. Each of its extra keys is a subassembly."""

    capacity_kw: Amount
    capex_kw: Amount = 0
    power_curve: Curve | None = None

    @property
    def value(self) -> float:
        return self.capacity_kw * self.capex_kw


def plain_name(text: str) -> str:
    """A label as a scenario's key: `Blades, major repair` becomes `blades_major_repair`."""
    return re.sub(r"[\W_]+", "_", text).strip("_").lower()[:60]


def unused_name(name: str, taken: Any) -> str:
    """The name, with a number after it if it is `in` those taken."""
    numbered = (f"{name}_{n}" for n in range(2, 2 + len(taken) + 1))
    return next(own for own in (name, *numbered) if own not in taken)
