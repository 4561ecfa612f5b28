"""The keys of crews and vessels, their charters, the technicians and the spares."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from windsim.scenario import limits
from windsim.scenario.fields import (
    NO_TIME,
    Block,
    Count,
    Interval,
    Money,
    Months,
    Name,
    Number,
    Shift,
    Switch,
    Whole,
    block_or_plain,
    positive,
    share,
    spelt_out,
)
from windsim.scenario.periods import Periods, of_months
from windsim.scenario.units import Duration, Length, Speed

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class AllYear(Block):
    """A charter for the whole run, as is usual for a crew transfer vessel (CTV)."""

    model: Literal["all_year"]


class Seasonal(Block):
    """A charter for fixed times, such as a summer campaign. Give `months` or `dates`."""

    model: Literal["seasonal"]
    months: Months | None = None
    """From 1 to 12."""
    dates: Periods = ()
    """Days of every year, as `05-01 to 05-20`, or of one, as `2004-05-01 to 2006-09-30`."""
    mobilisation_cost: Money = 0
    """Billed as each season begins."""

    @property
    def periods(self) -> tuple[str, ...]:
        return (*of_months(self.months or ()), *self.dates)

    @model_validator(mode="after")
    def _has_times(self) -> Self:
        if not self.periods:
            raise ValueError("give `months` or `dates`")
        return self


class OnDemand(Block):
    """A spot charter, as for a jack-up: hired when there is work, and kept until none is ready."""

    model: Literal["on_demand"]
    mobilisation: Duration = NO_TIME
    """From the call until the vessel is in port."""
    mobilisation_cost: Money = 0
    """Billed once for each charter, at the call."""
    length: Duration = NO_TIME
    """The shortest charter."""
    fixed: Switch = False
    """Whether it starts no further job once its `length` is over."""
    after_jobs: Count | None = None
    """Call once this many jobs wait. Default: 1, unless `after_downtime` is given."""
    after_downtime: Annotated[float, share(gt=0, le=1)] | None = None
    """Call once any job waits and this share of all turbines is down."""

    @property
    def jobs_to_call(self) -> float:
        """How many jobs call one vessel. It is infinite if only downtime does."""
        return self.after_jobs or (math.inf if self.after_downtime else 1)

    @model_validator(mode="after")
    def _has_length_if_fixed(self) -> Self:
        if self.fixed and self.length < Duration("1 day"):
            raise ValueError("a `fixed` charter needs a `length` of at least 1 day")
        return self


_AnyCharter = Annotated[AllYear | Seasonal | OnDemand, Field(discriminator="model")]
Charter = Annotated[_AnyCharter, BeforeValidator(spelt_out, _AnyCharter | str)]
_Travel = Annotated[
    Annotated[Duration, Tag("<plain>")]
    | Annotated[dict[Name, dict[Name, Duration]], Tag("<block>")],
    Discriminator(block_or_plain),
]


class Range(Block):
    """The values of a weather column in which work can be done, in the column's own unit."""

    min: Number | None = None
    max: Number | None = None


class SailingLimits(Block):
    """The worst weather in which a vessel sails, where that is not the worst in which it works."""

    max_wind: Speed | None = None
    """At hub height. Default: no limit."""
    max_wave: Length | None = None
    """Significant wave height. Default: no limit."""


class Port(Block):
    """A port to which turbines are towed. The crew that has it works on them at the quay."""

    tug: Name
    """The kind of vessel that tows. Its `speed` is for sailing alone."""
    tow_speed: Annotated[Speed, AfterValidator(positive)]
    """With a turbine."""
    distance: Length | None = None
    """From the sites. Default: the tug's own, or else each site's."""
    berths: Count = 1
    """How many turbines it takes at once."""
    unmooring: Duration = NO_TIME
    """To disconnect a turbine."""
    mooring: Duration = NO_TIME
    """To connect it again."""
    max_wind: Speed | None = None
    """A hub-height wind limit for a whole tow, on top of the tug's."""
    max_wave: Length | None = None
    """A wave limit likewise."""
    yearly_fee: Money = 0
    """Whether or not the port is used."""
    call_fee: Money = 0
    """For each turbine that comes in."""
    berth_fee: Money = 0
    """For each turbine and day at the quay."""


class Crew(Block):
    """A kind of crew, or of vessel such as a CTV or a jack-up.

    With `speed`, `seats` or `charter` it is a vessel, and works in trips.
    """

    count: Count = 1
    """How many."""
    shift: Shift | None = None
    """Working hours, such as "07:00-19:00". Default: round the clock."""
    working_days: Annotated[tuple[Weekday, ...], Field(min_length=1)] | None = None
    """Such as [mon, tue, wed, thu, fri]. Default: all."""
    closed: Periods = ()
    """When it does no work: days of every year, as `11-01 to 02-28`, or dates with their years."""
    max_wind: Speed | None = None
    """Work pauses in hours when the hub-height wind is above this."""
    max_wave: Length | None = None
    """Work pauses in hours when the significant wave height (Hs) is above this."""
    limits: dict[Name, Range] = Field(default_factory=dict)
    """Limits on other columns of the weather file, such as {visibility: {min: 1000}}."""
    day_rate: Money = 0
    """For each 24 hours on hire; with no charter, on a job or at sea. Pro rata."""
    travel: _Travel | None = None
    """The time between two sites: one for all pairs, or by pair as {north: {south: 2 days}}."""
    speed: Annotated[Speed, AfterValidator(positive)] | None = None
    """A vessel's speed over each site's `distance` from port."""
    distance: Length | None = None
    """A vessel's own distance from every site. It is 0 km for one that stays in the field."""
    sailing: SailingLimits | None = None
    """A vessel's limits on its way out and home. Default: those for its work."""
    transfer: Duration = NO_TIME
    """A vessel's time to put one team on a turbine, or to take it off."""
    seats: Count | None = None
    """Room for technicians, who may make several teams. Default: one team, of any size."""
    least_work: Interval = Duration("1 h")
    """A vessel sails only if a team could work this long, or finish a shorter task."""
    charter: Charter | None = None
    """When the vessel is on hire."""
    port: Port | None = None
    """With this, the crew works at a quay, and each turbine is towed there and back."""

    @property
    def is_vessel(self) -> bool:
        return any(key is not None for key in (self.speed, self.seats, self.charter))

    @model_validator(mode="after")
    def _one_way_to_move(self) -> Self:
        if self.is_vessel and self.travel is not None:
            raise ValueError("a vessel sails from port to each site, so `travel` does not apply")
        for key in ("transfer", "sailing", "distance"):
            if getattr(self, key) not in (None, NO_TIME) and not self.is_vessel:
                raise ValueError(f"`{key}` is for a vessel; give `speed`, `seats` or `charter`")
        if self.distance and not self.speed:
            raise ValueError("a vessel with a `distance` needs its `speed`")
        if self.port and (self.is_vessel or self.travel is not None):
            raise ValueError("a crew with a `port` stays at its quay; its `tug` is the vessel")
        return self

    def days(self, origin: str, destination: str) -> float:
        """The days of travel between two sites.

        A pair given one way holds both ways, and a pair not given takes no time.
        """
        if origin == destination:
            return 0.0
        if not isinstance(self.travel, dict):
            return float(self.travel or 0.0)
        back = self.travel.get(destination, {}).get(origin, 0.0)
        return float(self.travel.get(origin, {}).get(destination, back))


class Technicians(Block):
    """The people that tasks ask for with `technicians`. They keep the hours of their crew."""

    count: Count
    """How many can be at work or at sea at once."""
    yearly_cost: Money = 0
    """For each."""


class Spare(Block):
    """A stock of spare parts. Their price is in the cost of the tasks that use them."""

    stock: Annotated[Whole, Field(ge=0, le=limits.TURBINES)]
    """On the shelf at the outset, and what each reorder tops up to."""
    reorder_at: Annotated[Whole, Field(ge=-1)] | None = None
    """Reorder when the free units, counting those on order, fall to this. Default: `stock` − 1."""
    lead_time: Duration = NO_TIME
    """From a reorder to its delivery."""
    holding_cost: Money = 0
    """For each unit and year on the shelf."""

    @model_validator(mode="after")
    def _below_the_stock(self) -> Self:
        if self.reorder_at is not None and self.reorder_at >= self.stock:
            raise ValueError("`reorder_at` must be below `stock`")
        return self
