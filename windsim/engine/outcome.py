"""Simulates one run, and turns its accounts into metrics."""

import gc
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import timedelta
from operator import itemgetter
from typing import Any

import numpy as np

from windsim.arrays import Floats
from windsim.engine import breakdowns
from windsim.engine.control.agent import ConfiguredPolicy
from windsim.engine.core.downtime import CAUSES, WORK
from windsim.engine.core.jobs import STARTED, WorkKind
from windsim.engine.core.ledger import Event, LongWait
from windsim.engine.farm import Farm
from windsim.engine.world.case import Case
from windsim.engine.world.world import World
from windsim.market.output import Output, delivered
from windsim.scenario.units import DAY

# How many new objects the garbage collector lets pass between two searches.
_SELDOM = 200_000


@dataclass(frozen=True)
class Outcome:
    """One policy's results in one replication.

    `monthly` is the share of time down, by calendar month and by cause.
    """

    metrics: dict[str, float]
    monthly: Floats
    events: dict[str, Sequence[Any]]
    """A column for each field of `Event`."""
    records: dict[str, Any]
    decisions: list[dict[str, float | str]]
    warnings: list[str]
    contract_years: list[dict[str, Any]]
    vessels: list[dict[str, Any]]
    long_waits: list[LongWait]
    yearly: dict[str, list[float]]
    components: list[dict[str, Any]]


def simulate(world: World, configured: ConfiguredPolicy, *, logged: bool = False) -> Outcome:
    farm = Farm(world, configured, logged=logged)
    with _seldom_collecting():
        farm.run()
    return outcome_of(farm, logged=logged)


def outcome_of(farm: Farm, *, logged: bool = False) -> Outcome:
    """Of a farm that has run to its end."""
    world = farm.world
    sites = zip(world.energy, farm.fleet.rows, farm.ledger.spells, strict=True)
    outputs = [Output.of(energy, rows.stop - rows.start, spells) for energy, rows, spells in sites]
    metrics = breakdowns.money(farm, outputs) | _operations(farm, outputs) | _life_left(farm)
    metrics |= {"alarms": farm.ledger.alarms, "false_alarms": farm.ledger.false_alarms}
    metrics |= breakdowns.by_capacity(farm, outputs, metrics["om_cost"])
    monthly = _monthly(farm)
    agent = farm.agent
    records, warnings = agent.records() if logged else {}, list(map(str, agent.policy.warnings))
    return Outcome(
        metrics,
        monthly,
        _columns(farm.ledger.events),
        records,
        agent.log,
        warnings,
        _contract_years(world.case, outputs),
        _vessels(farm),
        farm.ledger.long_waits,
        breakdowns.yearly(farm, outputs),
        breakdowns.components(farm, metrics["om_cost"]),
    )


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Events die young and in no cycles, so Python's frequent searches for cycles are wasted."""
    thresholds = gc.get_threshold()
    if thresholds[0] != _SELDOM:
        gc.set_threshold(_SELDOM, *thresholds[1:])
    try:
        yield
    finally:
        # If another thread had raised it already, that thread puts it back.
        if thresholds[0] != _SELDOM:
            gc.set_threshold(*thresholds)


def _columns(events: list[Event]) -> dict[str, Sequence[Any]]:
    return {name: list(map(itemgetter(n), events)) for n, name in enumerate(Event._fields)}


def _contract_years(case: Case, outputs: list[Output]) -> list[dict[str, Any]]:
    if case.contract is None:
        return []
    years = case.contract.counted(case.span.warm_up)
    edges = np.array([*(year.start for year in years), case.span.end])
    energy, cash = delivered(outputs, edges).tolist(), case.contract.cash(outputs, edges).tolist()
    return [
        {
            "starts": f"{case.span.origin + timedelta(seconds=year.start):%Y-%m-%d}",
            "target_mwh": year.target,
            "delivered_mwh": mwh,
            "revenue": revenue,
        }
        for year, mwh, revenue in zip(years, energy, cash, strict=True)
    ]


def _operations(farm: Farm, outputs: list[Output]) -> dict[str, float]:
    span, ledger = farm.world.case.span, farm.ledger
    whole = np.array([span.warm_up, span.end])
    possible = float(delivered([output.never_down() for output in outputs], whole)[0])
    energy = float(delivered(outputs, whole)[0])
    seconds = ledger.downtime.settle().sum(axis=0)
    downtime, by_cause, failed = float(seconds.sum()), seconds.sum(axis=0).tolist(), seconds[1]
    return {
        "energy_mwh": energy,
        "time_availability": 1 - downtime / (farm.fleet.shape[0] * (span.end - span.warm_up)),
        "energy_availability": min(max(energy / possible, 0.0), 1.0) if possible else 1.0,
        "failures": ledger.failures,
        "corrective_jobs": ledger.jobs[WorkKind.CORRECTIVE],
        "preventive_jobs": ledger.jobs[WorkKind.PREVENTIVE],
        "services": ledger.jobs[WorkKind.SERVICE],
        "inspections": ledger.jobs[WorkKind.INSPECTION],
        "visits": ledger.visits,
        "idle_days": float(failed.sum() - failed[WORK]) / DAY,
        "unused_life_days": ledger.unused_life / DAY,
        "downtime_days": downtime / DAY,
        **{f"downtime_{c}_days": t / DAY for c, t in zip(CAUSES, by_cause, strict=True)},
    }


def _life_left(farm: Farm) -> dict[str, float]:
    """True remaining life as a share of a new part's, and that share of a replacement's cost."""
    shares, value, fleet = [], 0.0, farm.fleet
    replacement = np.where(fleet.maintainable, fleet.preventive.cost, fleet.corrective.cost).ravel()
    for part in farm.plant.parts.values():
        group = part.group
        if group.wear.mean_life < math.inf:
            # Work under way has been paid for, so its new part counts.
            job = part.job
            if job and job.stage == STARTED and job.task.kind is not WorkKind.INSPECTION:
                shares.append(1.0)
            else:
                shares.append(part.remaining(farm.world.case.span.end) / DAY / group.wear.mean_life)
            value += shares[-1] * float(replacement[part.index])
    value *= float(farm.world.case.years.cost_index[-1])
    return {"life_left": float(np.mean(shares)) if shares else 1.0, "life_left_value": value}


def _monthly(farm: Farm) -> Floats:
    months, edges = farm.world.case.span.months()
    whole = np.bincount(months, np.diff(edges), 12)[:, None] * farm.fleet.shape[0]
    seconds = farm.ledger.downtime.settle().sum(axis=1)
    return np.asarray(seconds / np.where(whole > 0, whole, np.nan))


def _vessels(farm: Farm) -> list[dict[str, Any]]:
    kinds = (name for name, crew in farm.fleet.crews.items() if crew.is_vessel)
    return [{"vessel": kind, **asdict(farm.ledger.vessels[kind])} for kind in kinds]
