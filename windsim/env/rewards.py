"""A run's profit so far, cheaply enough to be read at every decision."""

import numpy as np

from windsim.engine.breakdowns import standing_costs
from windsim.engine.farm import Farm
from windsim.scenario.units import DAY, DAYS_PER_YEAR, HOUR, Seconds
from windsim.weather.series import RunningSum


class ProfitMeter:
    """Sales less costs, since the end of the warm-up. It only reads the run's books.

    A cost counts when it is billed, so a day rate may come some steps late. Under a contract, every
    MWh counts at the stated price. The run's last reward makes up the difference.
    """

    def __init__(self, farm: Farm) -> None:
        world, market = farm.world, farm.world.case.scenario.market
        self._farm, self._opens = farm, world.case.span.warm_up
        flat = np.array(market.ppa.price if market.ppa else market.price or 0.0)
        prices = world.prices or [flat] * len(world.energy)
        self._sales = [
            RunningSum(e.rates * p, HOUR) for e, p in zip(world.energy, prices, strict=True)
        ]
        self._turbines = [rows.stop - rows.start for rows in farm.fleet.rows]
        self._site = [site for site, count in enumerate(self._turbines) for _ in range(count)]
        self._standing = sum(standing_costs(farm).values()) / (DAYS_PER_YEAR * DAY)
        self._lost, self._spells_seen = 0.0, [0] * len(self._sales)

    def read(self, now: Seconds) -> float:
        if now < self._opens:
            return 0.0
        ledger, sold = self._farm.ledger, [sales.by(now) for sales in self._sales]
        profit = -sum(ledger.costs.values()) - self._standing * (now - self._opens)
        for site, sales in enumerate(self._sales):
            for begins, ends, share in ledger.spells[site][self._spells_seen[site] :]:
                self._lost += share * (sales.by(ends) - sales.by(begins))
            self._spells_seen[site] = len(ledger.spells[site])
            profit += self._turbines[site] * (sold[site] - sales.by(self._opens))
        for turbine, (since, share) in self._farm.arrays.output_loss.items():
            site = self._site[turbine]
            profit -= share * (sold[site] - self._sales[site].by(since))
        return profit - self._lost
