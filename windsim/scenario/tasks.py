"""A piece of work on a component."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from windsim.errors import shown
from windsim.scenario.fields import NO_TIME, Block, Money, Months, Name, Number, Switch, Whole
from windsim.scenario.units import Duration, Length, Speed


def _known_way_to_stop(value: Any) -> Any:
    if not isinstance(value, bool) and value != "while_working":
        raise ValueError(f"expected true, false or while_working, not {shown(value)}")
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
    crew: Name | None = None
    """Who does it. A task with no crew is never short of people or daylight."""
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


class Service(Task):
    """An annual service: work that each turbine has, whatever the policy. It renews nothing."""

    months: Months = Field(default_factory=lambda: list(range(1, 13)))
    """The turbines are spread evenly over these, from 1 to 12."""


class Level(Task):
    """Preventive work."""

    to: Name | None = None
    """With `markov` wear, the state that the work returns the part to. Default: as new."""
    stop_on_order: Switch = False
    """Whether the turbine stands still from the order on, and not only once work starts."""
