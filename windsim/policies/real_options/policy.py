"""The policy: which parts are alarmed, and when to commit."""

import math
from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from windsim.agent.orders import Maintain, Order, Part, Repair
from windsim.agent.policy import Policy, Untimed
from windsim.agent.tunable import Tunable
from windsim.agent.view import FarmView
from windsim.arrays import Flags, Floats, Ints
from windsim.policies.real_options.site_valuation import PartCosts, SiteValuation, sales
from windsim.policies.timing import SECOND, in_name_order, usual_period
from windsim.scenario.fields import Chance, Interval, Switch, Whole
from windsim.solvers.options import OptionValues

# A part is alarmed by its risk over this many steps after its lead time.
_ALARM_STEPS = 4
# A windy path uses more life than the calendar would, so prognoses are read this much further.
_WINDIEST_WEAR = 2
_PATHS_SHOWN = 30


class _Option(NamedTuple):
    """Parts that one visit would maintain, and the committed value of doing so at each step."""

    parts: list[Part]
    lives: Floats
    steps: Ints
    committed: Floats


class PpaRoa(Policy):
    """On an alarm, value each coming chance to maintain, and commit when the best cannot wait.

    This is real options analysis (ROA) under a power purchase agreement (PPA). The paper's option
    value has hindsight on each path, so the choice here rests on `OptionValues.committed`.
    """

    class Params(Untimed):
        step: Annotated[Interval | None, Tunable("2 days", "60 days", log=True)] = None
        """The time between opportunities. Default: 1% of the shortest mean life, 1 to 28 days."""
        opportunities: Annotated[Whole, Field(ge=_ALARM_STEPS, le=2000)] = 24
        """How many are valued, after the longest lead time."""
        paths: Annotated[Whole, Field(ge=_PATHS_SHOWN, le=20_000)] = 100
        """Paths of wind and remaining life in each valuation."""
        alarm: Annotated[Chance, Tunable(0.002, 0.95, log=True)] = 0.1
        """A part is valued once its risk by the fourth opportunity is above this."""
        together: Annotated[Switch, Tunable(choices=[False, True])] = False
        """Whether a site's like alarmed parts are one option, for one visit, or each its own."""
        use_contract: Switch = True
        """False values energy as delivered, at the contract price, whatever the position."""
        repair_at_year_end: Switch = False
        """As in the paper, leave failures until the contract year, or the calendar's, ends."""

    params: Params

    def start(self, farm: FarmView) -> None:
        self._step = float(self.params.step or usual_period(farm))
        self._lead = np.ceil((farm.preventive.lead_time - SECOND) / self._step).astype(np.int64)
        longest = int(self._lead.max())
        self._lengths = range(longest + _ALARM_STEPS, longest + self.params.opportunities + 1)
        self._horizons: Floats = np.arange(_WINDIEST_WEAR * self._lengths[-1] + 1.0) * self._step
        self._window: Floats = (self._lead + _ALARM_STEPS).astype(np.float64) * self._step
        # Maintaining a part that is not twice as risky as a new one would avoid no failure.
        self._alarming = np.full(farm.age.shape, self.params.alarm)
        for group in farm.groups:
            parts = group.rows, group.column
            as_new = np.exp(2 * group.wear.log_survival(np.zeros(1), self._window[parts]))
            self._alarming[parts] = np.maximum(self.params.alarm, 1 - as_new)
        self._costs = PartCosts(farm)
        self._seed = int(self.rng.integers(2**63))
        self._example: dict[str, Any] = {}

    def holds_repairs(self, farm: FarmView) -> Flags:
        return farm.maintainable & self.params.repair_at_year_end

    def next_decision(self, farm: FarmView) -> float:
        return farm.day + self._step

    def decide(self, farm: FarmView) -> Iterable[Order]:
        return in_name_order(farm, self._orders(farm))

    def _orders(self, farm: FarmView) -> Iterator[Order]:
        free = farm.maintainable & ~farm.has_order
        for part in farm.parts(free & farm.failed):
            yield Repair(part, farm.day + _days_to_year_end(farm), reason="the year ends")
        alarmed = free & ~farm.failed & (1 - farm.survival(self._window) > self._alarming)
        if alarmed.any():
            # Keyed by the date, so that the same fleet on the same day gets the same orders.
            self.rng = np.random.default_rng((self._seed, farm.date.toordinal()))
            survival = farm.survival(self._horizons)
            sites = np.unique(farm.site[alarmed.any(axis=1)]).tolist()
            for site in sorted(sites, key=farm.sites.__getitem__):
                parts = farm.parts(alarmed & (farm.site == site)[:, None])
                yield from self._commit(self._valuation(farm, site), parts, survival)

    def records(self) -> Mapping[str, Any]:
        return {"options": self._example} if self._example else {}

    def _valuation(self, farm: FarmView, site: int) -> SiteValuation:
        params = self.params
        sold = sales(farm, site, self._lengths, self._step, use_contract=params.use_contract)
        wind = farm.wind_paths(site, params.paths, sold.steps, self._step, self.rng)
        repair_in = _days_to_year_end(farm) if params.repair_at_year_end else None
        return SiteValuation(farm, site, self._costs, sold, wind, self._step, repair_in)

    def _commit(
        self, valuation: SiteValuation, alarmed: list[Part], survival: Floats
    ) -> Iterator[Order]:
        """Orders the options whose best opportunity is the first that the lead time allows."""
        farm = valuation.farm
        alarmed = sorted(alarmed, key=lambda part: (part.turbine, farm.components[part.component]))
        booked = self._booked(farm, valuation.site, valuation.sales.steps)
        for parts, lives, steps, committed in self._options(valuation, alarmed, survival):
            turbines, components = np.array(parts).T
            # A visit or a stop that is ordered already comes free, if the parts last until then.
            saved = valuation.visit_cost(parts) * booked.any(axis=0)
            saved += farm.stop_cost[turbines] @ booked[turbines]
            lasting = survival[turbines, components].prod(axis=0)
            worth = committed + (lasting[: len(saved)] * saved)[steps]
            best = int(worth.argmax())
            if worth[best] > 0 and not self._example and farm.day >= 0:
                values = valuation.value(parts, lives, steps, _PATHS_SHOWN)
                self._example = self._as_record(farm, parts[0], values, best)
            if best == 0 and worth[0] > 0:
                booked[turbines, steps[0]] = True
                day = farm.day + int(steps[0]) * self._step
                reason = f"its option is worth {worth[0]:,.0f}, and waiting would lower that"
                yield from (Maintain(part, day, reason=reason) for part in parts)

    def _booked(self, farm: FarmView, site: int, steps: int) -> Flags:
        """For each turbine and step, whether work at the site is ordered for exactly then."""
        due = ((farm.ready_day - farm.day) / self._step)[..., None]
        is_due = np.abs(due - np.arange(steps + 1)) < 1e-4
        return np.asarray(is_due.any(axis=1) & (farm.site == site)[:, None])

    def _options(
        self, valuation: SiteValuation, alarmed: list[Part], survival: Floats
    ) -> list[_Option]:
        """Together, an option is one component: its parts share a clock but no turbine."""
        columns = np.array([part.component for part in alarmed])
        like = [np.flatnonzero(columns == column) for column in dict.fromkeys(columns.tolist())]
        drawn = np.concatenate(like) if self.params.together else np.arange(len(alarmed))
        lives = self._lives(survival[tuple(np.array(alarmed)[drawn].T)])[:, drawn.argsort()]
        options = {}
        for members in like:
            parts, life = [alarmed[n] for n in members], lives[:, members]
            steps = np.arange(self._lead[parts[0]], valuation.sales.steps + 1)
            if self.params.together:
                committed = valuation.committed_together(parts, life, steps)
                options[members[0]] = _Option(parts, life, steps, committed)
                continue
            for n, own in zip(
                members, valuation.committed_alone(parts[0], life, steps), strict=True
            ):
                options[n] = _Option([alarmed[n]], lives[:, [n]], steps, own)
        return [options[n] for n in sorted(options)]

    def _lives(self, survival: Floats) -> Floats:
        """Even quantiles of each part's remaining life, paired with the paths at random."""
        chances = (np.arange(self.params.paths) + 0.5) / self.params.paths
        lives = [np.interp(chances, 1 - s, self._horizons, right=math.inf) for s in survival]
        return np.asarray(self.rng.permuted(np.array(lives), axis=1).T)

    def _as_record(
        self, farm: FarmView, part: Part, values: OptionValues, best: int
    ) -> dict[str, Any]:
        return {
            "component": farm.components[part.component],
            "date": f"{farm.date:%Y-%m-%d}",
            "days": (values.opportunities * self._step).tolist(),
            "value": values.value.tolist(),
            "committed": values.committed.tolist(),
            "paths": [
                path[np.isfinite(path)].round(2).tolist() for path in values.maintenance_value
            ],
            "choice": best,
        }


def _days_to_year_end(farm: FarmView) -> float:
    if farm.contract:
        return farm.contract.days_left
    new_year = farm.date.replace(farm.date.year + 1, 1, 1, 0, 0, 0)
    return (new_year - farm.date) / timedelta(days=1)
