"""What a tow to port takes: the times of its legs, and a policy's estimate of the whole."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from windsim.arrays import Flags
from windsim.scenario.logistics import Crew, OnDemand, Port
from windsim.scenario.schema import Site
from windsim.scenario.tasks import Task
from windsim.scenario.units import DAY, HOUR, Seconds, seconds


class TowTimes(NamedTuple):
    """The stages of a tow between one site and a port."""

    sailing: Seconds
    unmooring: Seconds
    towing: Seconds
    mooring: Seconds

    @classmethod
    def of(cls, port: Port, tug: Crew, site: Site) -> "TowTimes":
        distance = next(
            (d for d in (port.distance, tug.distance, site.distance) if d is not None), 0
        )
        sailing, towing = (round(distance / (v or math.inf)) for v in (tug.speed, port.tow_speed))
        return cls(float(sailing), seconds(port.unmooring), float(towing), seconds(port.mooring))

    @property
    def fetching(self) -> Seconds:
        """The tug's trip to bring a turbine in."""
        return self.sailing + self.unmooring + self.towing

    @property
    def returning(self) -> Seconds:
        """Its trip to take one back."""
        return self.towing + self.mooring + self.sailing


class TowEstimate(NamedTuple):
    """What a tow there and back adds to a job, on average: days out of service, and cost."""

    days: float = 0.0
    cost: float = 0.0


def tow_task(port: Port) -> Task:
    """A task with the crew and the weather limits of a tow."""
    return Task(crew=port.tug, max_wind=port.max_wind, max_wave=port.max_wave)


def estimate_tow(port: Port, crews: Mapping[str, Crew], site: Site, is_fair: Flags) -> TowEstimate:
    """`is_fair` says of each hour of the site's record whether it is within the tow's limits.

    The turbine is out for both tows and the wait for the second's weather window. Rule of thumb: a
    tug on demand is chartered once for both, for its `length` or until the second is done.
    """
    tug = crews[port.tug]
    times = TowTimes.of(port, tug, site)
    wait, at_sea = _mean_wait(is_fair, times.returning), (times.fetching + times.returning) / DAY
    cost = port.call_fee + port.berth_fee * wait
    if isinstance(tug.charter, OnDemand):
        days = max(tug.charter.length, at_sea + 2 * wait)
        cost += tug.charter.mobilisation_cost + days * tug.day_rate
    elif tug.charter is None:
        cost += at_sea * tug.day_rate
    return TowEstimate(at_sea - 2 * times.sailing / DAY + wait, cost)


def _mean_wait(is_fair: Flags, trip: Seconds) -> float:
    """In days, from a random hour until a window opens that is as long as the trip."""
    hours, blocked = math.ceil(trip / HOUR), np.append(0, np.cumsum(~is_fair))
    opens = np.flatnonzero(blocked[hours:] == blocked[: max(len(blocked) - hours, 0)])
    gaps = np.diff(opens)
    return float((gaps * (gaps - 1) / 2).sum() / max(gaps.sum(), 1) / 24)
