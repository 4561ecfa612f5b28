"""Reads the farm's position in its contract, and what one more MWh is therefore worth."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from windsim.agent.fleet import Fleet
from windsim.engine.core.ledger import Ledger
from windsim.engine.core.parts import FleetArrays
from windsim.engine.world.world import World
from windsim.market.contract import Contract, Position
from windsim.market.output import Output
from windsim.scenario.units import DAY, DAYS_PER_YEAR, Seconds
from windsim.weather.forecast import Forecast

# Early in a run, the availability before it has the weight of this much history.
_PRIOR_DAYS = 30


class ContractTracker:
    """The tally of MWh delivered against the yearly volume of the power purchase agreement."""

    def __init__(self, world: World, fleet: Fleet, arrays: FleetArrays, ledger: Ledger) -> None:
        self._world, self._fleet, self._arrays, self._ledger = world, fleet, arrays, ledger

    def read(self, now: Seconds, contract: Contract, forecast: Forecast) -> tuple[Position, float]:
        """The deliveries and terms of this contract year, and what one more MWh should earn.

        The year's MWh are modelled as Gaussian. Their mean is what was delivered, plus the forecast
        at the last twelve months' availability. Their standard deviation is `daily_spread` ×
        √(days left).
        """
        span, climatology = self._world.case.span, self._world.climatology
        year = contract.year_at(now)
        delivered, availability = self.delivery_and_availability(now, contract)
        days = (year.end - now) / DAY
        coming = forecast.amounts(span.origin + timedelta(seconds=now), np.array([0, days]))
        rest = availability * float(climatology.turbines @ coming[: len(self._fleet.rows), 0])
        worth = year.worth(delivered + rest, climatology.daily_spread * math.sqrt(days))
        return contract.position(year, delivered, days), worth

    def delivery_and_availability(self, now: Seconds, contract: Contract) -> tuple[float, float]:
        """The run's MWh in this contract year, and the last twelve months' availability.

        That is production-based: 1 − lost MWh / possible MWh. As a rule of thumb it is blended with
        30 days at the availability before the run, so that one early failure does not set it.
        """
        span, year = self._world.case.span, contract.year_at(now)
        opened = span.warm_up if now >= span.warm_up else 0.0
        edges = np.array([min(max(now - DAYS_PER_YEAR * DAY, opened), year.start), year.start, now])
        outputs = self._outputs(edges[0], now)
        possible = sum(o.turbines * np.diff(o.energy.at(edges)) for o in outputs)
        lost = sum(output.lost(edges, output.energy.at) for output in outputs)
        prior = self._world.climatology.daily_mwh * _PRIOR_DAYS + 1e-9
        missed = float(np.sum(lost)) + prior * (1 - contract.standing.availability)
        return float(np.subtract(possible, lost)[1]), 1 - missed / (float(np.sum(possible)) + prior)

    def _outputs(self, since: Seconds, now: Seconds) -> Sequence[Output]:
        outputs = []
        for site, rows in enumerate(self._fleet.rows):
            spells = self._ledger.spells[site]
            recent = spells[bisect_right(spells, since, key=lambda spell: spell[1]) :]
            output_loss = self._arrays.output_loss.items()
            recent += [
                (began, now, share)
                for t, (began, share) in output_loss
                if rows.start <= t < rows.stop
            ]
            outputs.append(Output.of(self._world.energy[site], rows.stop - rows.start, recent))
        return outputs
