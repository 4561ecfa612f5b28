"""Copies out what an operator knows. Nothing in a view refers back to the engine."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from types import MappingProxyType

import numpy as np

from windsim.agent.fleet import Fleet
from windsim.agent.logistics import CrewState, SpareState
from windsim.agent.view import FarmView, believing
from windsim.arrays import Floats, Ints, frozen
from windsim.engine.control.contract_tracker import ContractTracker
from windsim.engine.control.forecaster import Forecaster
from windsim.engine.core.parts import FleetArrays
from windsim.engine.logistics.logistics import Logistics
from windsim.engine.logistics.vessel_pool import VesselPool
from windsim.engine.plant.plant import Plant
from windsim.engine.world.world import World
from windsim.health.monitors import AgePrognosis, ExactPrognosis
from windsim.health.prognosis import FleetPrognosis, Patched, Prognosis
from windsim.scenario.units import DAY, Seconds
from windsim.weather.forecast import Forecast


@dataclass(frozen=True)
class ViewBuilder:
    """The maker of the `FarmView` that a policy is shown at each decision."""

    world: World
    fleet: Fleet
    believed_fleet: Fleet | None
    arrays: FleetArrays
    plant: Plant
    logistics: Logistics
    contract_tracker: ContractTracker
    forecaster: Forecaster

    def view(self, now: Seconds) -> FarmView:
        view = self._by_true_models(now)
        return believing(view, self.believed_fleet) if self.believed_fleet else view

    def _by_true_models(self, now: Seconds) -> FarmView:
        arrays, shape, span = self.arrays, self.fleet.shape, self.world.case.span
        age = frozen(arrays.age_in_days(now))
        pieces, forecast = self._prognoses(now, age), self._forecast(now)
        ready_day = frozen((arrays.of_fleet(arrays.ready) - span.warm_up) / DAY)
        climatology, contract = self.world.climatology, self.world.case.contract
        position, price = None, climatology.price
        if contract:
            position, price = self.contract_tracker.read(now, contract, forecast)
        return FarmView(
            day=(now - span.warm_up) / DAY,
            days_left=(span.end - now) / DAY,
            age=age,
            wearing=frozen(arrays.wearing()),
            failed=frozen(arrays.of_fleet(arrays.failed).copy()),
            failure_mode=frozen(arrays.of_fleet(arrays.mode).copy()),
            has_order=frozen(np.isfinite(ready_day)),
            ready_day=ready_day,
            under_way=frozen(arrays.of_fleet(arrays.under_way).copy()),
            running=frozen(arrays.running[: shape[0]].copy()),
            crews=MappingProxyType({name: self._crew(name, now) for name in self.fleet.crews}),
            free_technicians=self.logistics.technicians.free,
            spares=self._spares(),
            price=price,
            contract=position,
            last_round=self._last_round,
            _start=span.start,
            _fleet=self.fleet,
            _prognosis=FleetPrognosis(age.size, pieces),
            _forecast=forecast,
            _seasons=climatology.seasons,
        )

    @cached_property
    def _last_round(self) -> float:
        case = self.world.case
        return (case.last_round - case.span.start) / timedelta(days=1)

    def _prognoses(self, now: Seconds, age: Floats) -> list[tuple[Ints, Prognosis]]:
        pieces = self._read_monitors(age)
        if now == 0 and self.plant.initial_state.unread:
            return [(parts, self._by_age_if_unread(parts, p, age)) for parts, p in pieces]
        return pieces

    def _forecast(self, now: Seconds) -> Forecast:
        return self.forecaster.issue(now)

    def _read_monitors(self, age: Floats) -> list[tuple[Ints, Prognosis]]:
        return [(parts, m.read(age.ravel()[parts])) for parts, m in self.plant.monitors]

    def _by_age_if_unread(self, parts: Ints, prognosis: Prognosis, age: Floats) -> Prognosis:
        """A simulated monitor must not stand in for a reading that the state lacks."""
        patches = [
            (rows, AgePrognosis(group.wear, age.ravel()[parts[rows]]))
            for group, unread in self.plant.initial_state.unread.items()
            if (rows := np.flatnonzero(np.isin(parts, unread))).size
        ]
        return Patched(prognosis, patches) if patches else prognosis

    def _crew(self, name: str, now: Seconds) -> CrewState:
        pool, terms = self.logistics.pools[name], self.fleet.crews[name]
        if not isinstance(pool, VesselPool):
            return CrewState(pool.busy, pool.backlog.jobs, terms, terms.count, 0, math.inf)
        hires = [vessel.hire for vessel in pool.vessels]
        left = [
            0.0 if hire.has_served_length else hire.timer.time - now for hire in hires if hire.is_on
        ]
        mobilising = sum(hire.is_mobilising for hire in hires)
        return CrewState(
            pool.busy, pool.backlog.jobs, terms, len(left), mobilising, max(left, default=0) / DAY
        )

    def _spares(self) -> Mapping[str, SpareState]:
        stocks = self.logistics.stocks.items()
        return MappingProxyType(
            {n: SpareState(s.free, s.on_order, len(s.waiting)) for n, s in stocks}
        )


class YardstickViewBuilder(ViewBuilder):
    """A view builder that shows a yardstick the true failure times and the true weather."""

    def _prognoses(self, now: Seconds, age: Floats) -> list[tuple[Ints, Prognosis]]:
        pieces = self._read_monitors(age)
        # Wear by usage ends on a day that depends on the coming wind.
        for parts, _ in self.arrays.wear_clocks:
            states = (self.plant.parts[index] for index in parts.tolist())
            pieces.append(
                (parts, ExactPrognosis(np.array([p.fails_in(now) for p in states]) / DAY))
            )
        return pieces

    def _forecast(self, now: Seconds) -> Forecast:
        return self.forecaster.perfect
