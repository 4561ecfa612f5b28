"""A fleet as its operator knows it on one day. A run can start from one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from windsim.agent.orders import Part
from windsim.engine.core.jobs import WorkKind
from windsim.health.knowledge import Knowledge
from windsim.market.contract import ContractState


@dataclass(frozen=True)
class OpenOrder:
    """Work that was ordered before the state's date, and is not finished."""

    kind: WorkKind
    level: str | None
    ready: float | None
    """In days from the state's date. With none, the whole lead time is still to come."""


@dataclass(frozen=True)
class PartRecord:
    """What a state says of one part."""

    known: Knowledge
    mode: int | None = None
    """How it has failed, if it has."""
    order: OpenOrder | None = None


class Delivery(NamedTuple):
    """Spares that will arrive so many days after the state's date."""

    days: float
    units: int


class StockRecord(NamedTuple):
    """One spare: the units on the shelf, those kept for open orders included, and those to come."""

    in_stock: int
    deliveries: tuple[Delivery, ...]


class CharterRecord(NamedTuple):
    """A vessel that has been called: the days until its hire begins, and until it may end."""

    begins: float
    ends: float


@dataclass(frozen=True)
class FleetState:
    """A fleet on one date: its parts, spares and charters, and how its contract stands."""

    date: datetime
    parts: Mapping[Part, PartRecord]
    standing: ContractState = field(default_factory=ContractState)
    last_round: datetime | None = None
    """When fixed intervals are counted from."""
    end: datetime | None = None
    """When the farm closes."""
    labels: Mapping[int, str] = field(default_factory=dict)
    """The operator's own names for turbines."""
    stocks: Mapping[str, StockRecord] = field(default_factory=dict)
    charters: Mapping[str, Sequence[CharterRecord]] = field(default_factory=dict)
