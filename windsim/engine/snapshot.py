"""Runs a farm to a decision, for its orders and their schedule, or for what the operator knows."""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from windsim.agent.orders import Order, Part
from windsim.agent.view import FarmView
from windsim.engine.control.agent import ConfiguredPolicy, Decision
from windsim.engine.core.jobs import CLOSED, STARTED, PartState
from windsim.engine.core.ledger import Event
from windsim.engine.farm import Farm
from windsim.engine.world.fleet_state import (
    CharterRecord,
    FleetState,
    OpenOrder,
    PartRecord,
    StockRecord,
)
from windsim.engine.world.world import World
from windsim.health.knowledge import Knowledge
from windsim.market.contract import ContractState
from windsim.scenario.units import DAY, Seconds, seconds


class Moment(NamedTuple):
    """A decision: what the policy saw, what it ordered, and the state before those orders."""

    view: FarmView
    orders: list[Order]
    state: FleetState
    next_decision: float


def decision_from(world: World, configured: ConfiguredPolicy, day: float) -> Moment | None:
    """The first decision from `day` on. A policy that would take none is asked on that day."""
    span = world.case.span
    for asked_at in (math.inf, span.warm_up + seconds(day)):
        if found := _run_to_decision(Farm(world, configured), day, asked_at):
            return found
    return None


def first_orders(world: World, configured: ConfiguredPolicy, more_days: float) -> list[Order]:
    """The first decision's orders, if the policy is told that the run lasts so much longer."""
    farm = Farm(world, configured)
    observe = farm.agent.observe
    farm.agent.observe = lambda now: replace(
        view := observe(now), days_left=view.days_left + more_days
    )
    found = _run_to_decision(farm, 0.0, math.inf)
    return found.orders if found else []


def schedule_from(
    world: World, configured: ConfiguredPolicy, least_days: float, most_days: float
) -> tuple[Moment, list[Event]]:
    """The first decision, and the log of a run in which nothing more fails.

    The policy goes on deciding until the first failure would have come, so up to then this is an
    ordinary run. It ends once the first decision's jobs are done, within the days given.
    """
    farm, end = Farm(world, configured, logged=True), world.case.span.end
    for machine in farm.plant.machines:
        machine.instead_of_failing = farm.agent.stop
    first = _run_to_decision(farm, 0.0, math.inf)
    assert first is not None
    jobs = [part.job for part in farm.plant.parts.values() if part.job]
    while (time := farm.env.peek()) < min(end, seconds(most_days)):
        while jobs and jobs[-1].stage == CLOSED:
            jobs.pop()
        if not jobs and time > seconds(least_days):
            break
        farm.env.step()
    return first, farm.ledger.events


def _run_to_decision(farm: Farm, day: float, asked_at: Seconds) -> Moment | None:
    span, found = farm.world.case.span, list[Moment]()

    def watch(decision: Decision) -> None:
        if not found and seconds(decision[0].day) >= seconds(day):
            found.append(Moment(*decision, _state(farm, decision[0]), math.inf))

    farm.agent.decided.connect(watch)
    farm.start()
    while not found and min(farm.env.peek(), asked_at) < span.end:
        if farm.env.peek() >= asked_at:
            farm.agent.timer.set(asked_at)
        farm.env.step()
    if not found:
        return None
    return found[0]._replace(next_decision=(farm.agent.timer.time - span.warm_up) / DAY)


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
    dates, supplies = (case.last_round, case.span.close), (_stocks(farm), _charters(farm))
    return FleetState(view.date, parts, _standing(farm), *dates, labels, *supplies)


def _stocks(farm: Farm) -> dict[str, StockRecord]:
    jobs = (part.job for part in farm.plant.parts.values())
    in_use = Counter(job.task.spare for job in jobs if job and job.stage == STARTED)
    return {n: stock.record(farm.env.now, in_use[n]) for n, stock in farm.logistics.stocks.items()}


def _charters(farm: Farm) -> dict[str, list[CharterRecord]]:
    return {
        name: records
        for name, pool in farm.logistics.vessel_pools.items()
        if (records := list(filter(None, (v.hire.record(farm.env.now) for v in pool.vessels))))
    }


def _order(part: PartState, ready: float) -> OpenOrder | None:
    return OpenOrder(part.job.task.kind, part.job.task.name or None, ready) if part.job else None


def _standing(farm: Farm) -> ContractState:
    contract, now = farm.world.case.contract, farm.env.now
    return (
        contract.standing_at(now, *farm.contract_tracker.delivery_and_availability(now, contract))
        if contract
        else ContractState()
    )
