"""Stops a farm at a decision, to show the orders or to write down what the operator knows."""

import math
from typing import NamedTuple

from windsim.agent.orders import Order, Part
from windsim.agent.view import FarmView
from windsim.engine.control.agent import ConfiguredPolicy, Decision
from windsim.engine.core.jobs import PartState
from windsim.engine.farm import Farm
from windsim.engine.world.fleet_state import FleetState, OpenOrder, PartRecord
from windsim.engine.world.world import World
from windsim.health.knowledge import Knowledge
from windsim.market.contract import ContractState
from windsim.scenario.units import DAY, seconds


class Moment(NamedTuple):
    """A decision: what the policy saw, what it ordered, and the state before those orders."""

    view: FarmView
    orders: list[Order]
    state: FleetState
    next_decision: float


def decision_from(world: World, configured: ConfiguredPolicy, day: float) -> Moment | None:
    """The first decision from `day` on, if the run has one."""
    farm, span = Farm(world, configured), world.case.span
    found: list[Moment] = []

    def watch(decision: Decision) -> None:
        if not found and seconds(decision[0].day) >= seconds(day):
            found.append(Moment(*decision, _state(farm, decision[0]), math.inf))

    farm.agent.decided.connect(watch)
    farm.start()
    while not found and farm.env.peek() < span.end:
        farm.env.step()
    if not found:
        return None
    return found[0]._replace(next_decision=(farm.agent.next_event - span.warm_up) / DAY)


def _state(farm: Farm, view: FarmView) -> FleetState:
    case, ages = farm.world.case, view.age.ravel()
    seen = {m: (ages[parts], m.read(ages[parts])) for parts, m in farm.plant.monitors}
    parts = {}
    for part in farm.plant.parts.values():
        known = part.monitor.knowledge(part.slot, *seen[part.monitor])
        place = Part(part.turbine, part.group.column)
        parts[place] = PartRecord(
            Knowledge(known.age) if part.failed else known,
            part.life.mode if part.failed else None,
            _order(part, float(view.ready_day[place]) - view.day),
        )
    labels = case.state.labels if case.state else {}
    return FleetState(view.date, parts, _standing(farm), case.last_round, case.span.close, labels)


def _order(part: PartState, ready: float) -> OpenOrder | None:
    return OpenOrder(part.job.task.kind, part.job.task.name or None, ready) if part.job else None


def _standing(farm: Farm) -> ContractState:
    contract, now = farm.world.case.contract, farm.env.now
    return (
        contract.standing_at(now, *farm.contract_tracker.delivery_and_availability(now, contract))
        if contract
        else ContractState()
    )
