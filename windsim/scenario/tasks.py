"""A piece of work on a component."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema

from windsim.errors import shown
from windsim.scenario.fields import (
    NO_TIME,
    Block,
    Moment,
    Money,
    Months,
    Name,
    Number,
    Switch,
    Whole,
)
from windsim.scenario.units import DAYS_PER_YEAR, Duration, Length, Speed


def _known_way_to_stop(value: Any) -> Any:
    if not isinstance(value, bool) and value != "while_working":
        raise ValueError(f"expected true, false or while_working, not {shown(value)}")
    return value


def _as_given(value: Any) -> Any:
    return value


def _a_day_or_more(value: Duration) -> Duration:
    if value < 1:
        raise ValueError("must be at least 1 day")
    return value


_Stopping = Annotated[bool | Literal["while_working"], BeforeValidator(_known_way_to_stop)]


class Task(Block):
    """One piece of work on a component."""

    cost: Money = 0
    """Parts and labour: the task's direct OpEx, billed when the work starts."""
    work: Duration = NO_TIME
    """Hands-on time. Pauses for night and weather come on top."""
    lead_time: Duration = NO_TIME
    """From the order until the work could start."""
    crew: Annotated[Name | None, BeforeValidator(_as_given, Name | list[Name] | None)] = None
    """Who does it, or a list of crews of which any may. With none, it never waits for people."""
    other_crews: SkipJsonSchema[tuple[Name, ...]] = Field((), exclude=True)
    """The rest of a list under `crew`."""
    max_wind: Speed | None = None
    """A hub-height wind limit for this task, on top of its crew's."""
    max_wave: Length | None = None
    """A limit on significant wave height (Hs) for this task, on top of its crew's."""
    technicians: Annotated[Whole, Field(ge=0, le=10_000)] = 0
    """How many it takes from the pool, and of its vessel's seats."""
    spare: Name | None = None
    """The stock of which it uses one unit."""
    priority: Number | None = None
    """Lower goes first. Default: 1 for repairs, 2 preventive work, 3 service, 4 inspections."""
    stops_turbine: _Stopping = True
    """False lets a working turbine run on. `while_working` restarts it for nights and storms."""
    visit: Switch = True
    """False needs no visit to the site: a remote reset, or staff who are there anyway."""
    renews: tuple[Name, ...] = ()
    """Other components of the turbine that are as new after it."""

    @property
    def crews(self) -> tuple[str, ...]:
        return (self.crew, *self.other_crews) if self.crew else ()

    def by_each_crew(self) -> list[Self]:
        """The task as each of its crews would have it alone."""
        alone = ({"crew": crew, "other_crews": ()} for crew in self.crews)
        return [self.model_copy(update=keys) for keys in alone] if self.other_crews else [self]

    @model_validator(mode="before")
    @classmethod
    def _split_crews(cls, keys: Any) -> Any:
        """`crew` stays one name, the first, which is the crew that policies plan for."""
        if not (isinstance(keys, dict) and isinstance(crews := keys.get("crew"), list | tuple)):
            return keys
        if not crews or len(set(map(str, crews))) < len(crews):
            raise ValueError("`crew` must list at least one crew, and each only once")
        return keys | {"crew": crews[0], "other_crews": crews[1:]}

    @model_serializer(mode="wrap")
    def _join_crews(self, dump: SerializerFunctionWrapHandler) -> Any:
        keys = dump(self)
        if not self.renews:
            keys.pop("renews", None)
        return keys | {"crew": list(self.crews)} if self.other_crews else keys


class Service(Task):
    """Recurring work that each turbine or grid asset has, whatever the policy."""

    months: Months = Field(default_factory=lambda: list(range(1, 13)))
    """The turbines are spread evenly over these, from 1 to 12."""
    every: Annotated[Duration, AfterValidator(_a_day_or_more)] = Duration("1 year")
    """The interval, by the calendar."""
    first: Moment | None = None
    """The date on which all are first due. Default: they are spread over the first interval."""

    @property
    def per_year(self) -> float:
        return DAYS_PER_YEAR / self.every


class Level(Task):
    """Preventive work."""

    to: Name | None = None
    """With `markov` wear, the state that the work returns the part to. Default: as new."""
    stop_on_order: Switch = False
    """Whether the turbine stands still from the order on, and not only once work starts."""
