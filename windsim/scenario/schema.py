"""The scenario's keys, from the top down to the turbine."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    PrivateAttr,
    StrictStr,
    Tag,
    field_serializer,
    model_validator,
)

from windsim.errors import shown
from windsim.scenario import limits
from windsim.scenario.beliefs import Belief
from windsim.scenario.components import Component
from windsim.scenario.document import Document
from windsim.scenario.fields import (
    NO_TIME,
    Block,
    Count,
    Height,
    Interval,
    Moment,
    Money,
    Name,
    Number,
    Whole,
    block_or_plain,
    list_or_one,
    spelt_out,
)
from windsim.scenario.finance import Capex, FixedCost
from windsim.scenario.grid import GridAsset, numbers_in
from windsim.scenario.logistics import Crew, Spare, Technicians
from windsim.scenario.market import Market
from windsim.scenario.monitors import Monitor, NoMonitor, PerfectMonitor
from windsim.scenario.power_curve import PowerCurveSource
from windsim.scenario.ranges import Uncertain
from windsim.scenario.series import StateTable
from windsim.scenario.tasks import Service
from windsim.scenario.units import Duration, Length, Offset, Speed
from windsim.scenario.weather import Weather

VERSION = 1


_Ages = Annotated[
    Annotated[Duration, Tag("<one>")] | Annotated[list[Duration], Tag("<list>")],
    Discriminator(list_or_one),
]


class Site(Block):
    """Turbines of one type that share their weather and their visits."""

    turbine: Name
    """One of the `turbines`."""
    count: Count
    """How many."""
    weather: Weather
    """The wind, and offshore the waves."""
    visit_cost: Money = 0
    """Billed once for each deployment to the site, however many jobs it does."""
    utc_offset: Offset = Offset("0 h")
    """How far the clock that shifts follow is ahead of the weather's time stamps."""
    age: Annotated[
        Annotated[_Ages, Tag("<plain>")] | Annotated[dict[Name, _Ages], Tag("<block>")],
        Discriminator(block_or_plain),
    ] = NO_TIME
    """Ages at the outset: one for all, a list by turbine, or either by component or grid asset."""
    distance: Length | None = None
    """From port, for vessels that have a speed."""
    grid: Annotated[dict[Name, GridAsset], Field(max_length=10_000)] = Field(default_factory=dict)
    """Cables and substations, by name."""

    def ages(self, name: str) -> list[float]:
        """A component's age in each turbine at the outset, in days."""
        ages = self.age.get(name, 0.0) if isinstance(self.age, dict) else self.age
        return list(ages) if isinstance(ages, list) else [ages] * self.count

    def assets(self) -> Iterator["SiteAsset"]:
        """Each cable and substation. An entry with `strings` gives one for each turbine."""
        for key, entry in self.grid.items():
            if entry.strings is None:
                yield SiteAsset(key, key, entry)
            else:
                cables = entry.cables(self.count).items()
                yield from (SiteAsset(key, f"{key} {n}", cable) for n, cable in cables)

    def behind(self, asset: GridAsset) -> Sequence[int]:
        """The numbers of the turbines that a grid asset carries, from 1."""
        return numbers_in(asset.turbines) if asset.turbines else range(1, self.count + 1)

    def grid_age(self, key: str, asset: GridAsset) -> float:
        """Where ages are by turbine, a grid asset is as old as the oldest that it carries."""
        ages = self.ages(key)
        return max(ages[number - 1] for number in self.behind(asset))

    @model_validator(mode="after")
    def _grid_fits(self) -> Self:
        for name, asset in self.grid.items():
            if asset.turbines and (last := numbers_in(asset.turbines)[-1]) > self.count:
                raise ValueError(f"grid.{name} names turbine {last}, but there are {self.count}")
            if isinstance(asset.strings, list) and (total := sum(asset.strings)) != self.count:
                raise ValueError(f"grid.{name}.strings hold {total} turbines, not {self.count}")
        return self


class SiteAsset(NamedTuple):
    """One cable or substation: its entry's `key` under `grid`, and its own `name`."""

    key: str
    name: str
    spec: GridAsset


class Turbine(Block):
    """A type of turbine."""

    power_curve: PowerCurveSource
    """A name from `windsim list curves`, a file, `{file, column, unit}`, or the curve itself."""
    rated_kw: Annotated[Number, Field(gt=0, le=1e9)] | None = None
    """Scales the curve, so that this is its highest power. A normalised curve needs it."""
    hub_height: Height | None = None
    """Needed when the wind was measured at a stated height."""
    cut_in: Speed | None = None
    """Default: the archive's, or else where the curve begins."""
    cut_out: Speed | None = None
    """Default: the archive's, or else where the curve ends."""
    stop_cost: Money = 0
    """Billed once for each stop made only for preventive work."""
    components: Annotated[dict[Name, Component], Field(min_length=1, max_length=limits.COMPONENTS)]
    """The parts that can fail, by name."""
    services: Annotated[dict[Name, Service], Field(max_length=limits.COMPONENTS)] = Field(
        default_factory=dict
    )
    """Recurring work that every policy gets, by name."""

    @model_validator(mode="after")
    def _cuts_in_order(self) -> Self:
        if self.cut_out is not None and self.cut_out <= (self.cut_in or 0):
            raise ValueError("`cut_out` must be above `cut_in`")
        return self


class FixedForecast(Block):
    """A forecast without noise: the record's seasonal means, or the true weather."""

    model: Literal["climatology", "perfect"]


class NoisyForecast(Block):
    """A forecast whose error grows with its horizon, until it is no better than the season's."""

    model: Literal["noisy"]
    horizon: Interval = Duration("7 days")
    """How far ahead its correlation with the true weather has fallen to 37%."""


_AnyForecast = Annotated[FixedForecast | NoisyForecast, Field(discriminator="model")]
Forecast = Annotated[_AnyForecast, BeforeValidator(spelt_out, _AnyForecast | str)]


class PolicyEntry(Block):
    """A policy to run. Keys other than these are the policy's own parameters."""

    model_config = ConfigDict(extra="allow")

    type: str
    """A built-in type, an installed one, `file.py:Class` or `module:Class`."""
    monitors: Annotated[
        Annotated[Literal["none", "perfect"], Tag("<plain>")]
        | Annotated[dict[Name, Monitor], Tag("<block>")],
        Discriminator(block_or_plain),
    ] = Field(default_factory=dict)
    """Monitors that this policy has in place of the components' own: by component, or for all."""
    believes: dict[Name, Belief] = Field(default_factory=dict)
    """By component, what this policy is told of its wear and its monitor, in place of the truth."""

    @field_serializer("monitors")
    def _each_by_itself(self, monitors: str | dict[str, Monitor]) -> Any:
        """Pydantic warns when it has to find these through two tagged unions."""
        return monitors

    @property
    def parameters(self) -> dict[str, Any]:
        return self.model_extra or {}

    def monitor(self, name: str, component: Component) -> Monitor:
        """The monitor that this policy has on a component."""
        if isinstance(self.monitors, dict):
            return self.monitors.get(name, component.monitor)
        return (
            NoMonitor(model="none") if self.monitors == "none" else PerfectMonitor(model="perfect")
        )


def _known_version(version: Any) -> Any:
    if version != VERSION or isinstance(version, bool):
        raise ValueError(f"this windsim reads format version {VERSION}, not {shown(version)}")
    return version


class Scenario(Block):
    """A wind farm, its weather and market, and the policies to compare on it."""

    version: Annotated[Literal[1], BeforeValidator(_known_version)] = 1
    """The version of the scenario format."""
    name: Name = "scenario"
    """The report's title. Default: the file's name."""
    description: str = ""
    """Shown in the report. The place to say which inputs are assumed."""
    start: Moment | None = None
    """Default: the weather's first hour, or 2000-01-01 in a constant wind."""
    duration: Interval
    """The time that results cover."""
    warm_up: Duration = NO_TIME
    """Time simulated before `start`, under each policy, and not counted."""
    state: StrictStr | None = None
    """A table of the fleet on one day. Runs begin from it, on its date and with no warm-up."""
    state_table: StateTable = StateTable()
    """How to read the `state`, where its own headings do not say."""
    replications: Annotated[Whole, Field(ge=1, le=limits.REPLICATIONS)] = 10
    """How many times each policy is run, each time with other weather and failures.

    Within a replication, all policies have common random numbers.
    """
    seed: Annotated[Whole, Field(ge=0, lt=2**64)] = 1
    """The same seed gives the same numbers."""
    currency: Name = "USD"
    """A label for all money."""
    sites: Annotated[dict[Name, Site], Field(min_length=1)]
    """Where the turbines stand, by name."""
    turbines: Annotated[dict[Name, Turbine], Field(min_length=1)]
    """Types of turbine, by name."""
    crews: dict[Name, Crew] = Field(default_factory=dict)
    """Kinds of crew and vessel, by name. They serve every site."""
    technicians: Technicians | None = None
    """A pool that can run short. Without it, tasks always have their technicians."""
    spares: dict[Name, Spare] = Field(default_factory=dict)
    """Stocks of parts, by name."""
    market: Market = Market()
    """What energy sells for."""
    fixed_costs: dict[Name, FixedCost] = Field(default_factory=dict)
    """Yearly costs that no policy changes, by name. They are a part of `om_cost`."""
    capex: Capex | None = None
    """With a `discount_rate`, it comes off the NPV, and the results also give the LCOE."""
    uncertain: Uncertain = Field(default_factory=dict)
    """Inputs of which each replication draws its own value, by dotted key: a range, or `20%`."""
    forecast: Forecast = FixedForecast(model="climatology")
    """What policies know of the coming weather."""
    policies: Annotated[dict[Name, PolicyEntry], Field(min_length=1, max_length=limits.POLICIES)]
    """The policies to compare, by name. The first is the baseline."""

    _document: Document = PrivateAttr(default_factory=Document)

    def as_document(self) -> Document:
        """The scenario's values, with the places where they were written if it came from a file."""
        return self._document.holding(self.model_dump(mode="json", exclude_none=True))

    def written_in(self, document: Document) -> Self:
        """Notes the document that the scenario came from, so that errors can name its lines."""
        self._document = document.holding({})
        return self
