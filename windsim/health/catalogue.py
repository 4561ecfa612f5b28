"""Builds wear models and monitors from a scenario's keys."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import assert_never

import numpy as np
from pydantic import TypeAdapter

from windsim.arrays import Ints
from windsim.health.alarm_evidence import AlarmModel
from windsim.health.alarms import AlarmRaiser
from windsim.health.bands import BandInspector, Bands
from windsim.health.late_predictions import AlarmPredictor
from windsim.health.lognormal import Lognormal
from windsim.health.markov import Markov
from windsim.health.monitors import AgeAlone, Monitor, PerfectForesight
from windsim.health.passage import Prior
from windsim.health.predictions import Predictor
from windsim.health.signal import Signal, SignalReader
from windsim.health.states import StateTracker
from windsim.health.wear import Wear
from windsim.health.weibull import Weibull
from windsim.scenario import monitors, wear

_WEAR: TypeAdapter[wear.Wear] = TypeAdapter(wear.Wear)


@dataclass(frozen=True)
class MonitoredParts:
    """Some parts of one kind, by their places in the fleet, and the monitor that they get."""

    parts: Ints
    wear: Wear
    spec: monitors.Monitor
    bands: Bands
    cycles_per_day: float


def build_wear(spec: wear.Wear, cycles_per_day: float = 0.0) -> Wear:
    """The wear model that a component's `wear` block describes.

    Equal keys give equal objects, so that their tables are worked out once. `cycles_per_day` is the
    site's mean of rotor revolutions, which turns a `usage` life into days.
    """
    if spec.model == "usage":
        return Weibull(spec.cycles / cycles_per_day if cycles_per_day else math.inf, spec.shape)
    return _build_wear(spec.model_dump_json())


@lru_cache(maxsize=1024)
def _build_wear(keys: str) -> Wear:
    """Builds a model from its block, as hashable JSON. A new model gets a branch here."""
    spec = _WEAR.validate_json(keys)
    assert spec.model != "usage"
    if spec.model == "lognormal":
        return Lognormal(float(spec.median), spec.sigma)
    if spec.model == "markov":
        return Markov(list(spec.matrix), np.array(list(spec.matrix.values())), float(spec.period))
    if spec.model == "signal":
        prior = Prior(spec.start_mean, spec.start_sd, spec.drift_mean, spec.drift_sd, spec.noise)
        least = spec.least_drift or spec.drift_mean / 4
        return Signal(prior, spec.threshold, least, float(spec.period))
    if spec.model == "weibull":
        if spec.rate is not None:
            return Weibull(1 / spec.rate if spec.rate else math.inf, 1.0)
        assert spec.scale is not None and spec.shape is not None
        return Weibull(float(spec.scale), spec.shape)
    assert_never(spec)


def tracks_states(model: Wear, spec: monitors.Monitor) -> bool:
    """Whether the prognosis is a belief in the wear's own states."""
    return isinstance(model, Markov) and spec.model in ("none", "inspection")


def build_monitors(all_monitored: Iterable[MonitoredParts]) -> list[tuple[Ints, Monitor]]:
    """The monitors of a fleet, each with the places of the parts that it covers.

    Parts share a monitor where they can, since a decision reads each with a handful of array calls.
    """
    alike: dict[Hashable, list[MonitoredParts]] = defaultdict(list)
    for monitored in all_monitored:
        alike[_sharing_key(monitored)].append(monitored)
    return [(np.concatenate([w.parts for w in group]), _monitor(group)) for group in alike.values()]


def signal_reader(model: Signal, spec: monitors.SignalMonitor, size: int) -> SignalReader:
    interval = float(spec.interval or model.period)
    return SignalReader(model, size, interval, integrated=spec.prognosis == "integrated")


@lru_cache(maxsize=256)
def alarm_model(spec: monitors.AlarmMonitor) -> AlarmModel:
    numbers = spec.detects, spec.warning, spec.warning_spread, spec.false_alarms or 0
    return AlarmModel(*map(float, numbers))


def misses_of(spec: monitors.Monitor) -> float:
    """The chance that an inspection misses a worn part; zero for any other monitor."""
    return spec.misses if isinstance(spec, monitors.Inspection) else 0.0


def alarm_days(spec: monitors.Monitor, cycles_per_day: float) -> float | None:
    """The P-F interval in days of a `life_prediction` monitor with an alarm; otherwise None."""
    if spec.model != "life_prediction" or not _has_alarm(spec):
        return None
    return float(spec.alarm or (spec.alarm_cycles or 0) / (cycles_per_day or 1))


def _has_alarm(spec: monitors.Monitor) -> bool:
    return spec.model == "life_prediction" and bool(spec.alarm or spec.alarm_cycles)


def _is_exact(spec: monitors.Monitor) -> bool:
    if spec.model == "life_prediction":
        return spec.error == 0 and not _has_alarm(spec)
    return spec.model == "perfect"


def _sharing_key(monitored: MonitoredParts) -> Hashable:
    """Equal for parts that one monitor object can cover together."""
    if _is_exact(monitored.spec):
        return "perfect"
    if monitored.spec.model == "life_prediction" and not _has_alarm(monitored.spec):
        return "predicted"
    return monitored.spec, monitored.wear, monitored.bands, monitored.cycles_per_day


def _monitor(all_monitored: list[MonitoredParts]) -> Monitor:
    """Builds the monitor for parts that share one. A new kind of monitor gets a branch here."""
    first = all_monitored[0]
    specs = [monitored.spec for monitored in all_monitored for _ in monitored.parts]
    if _is_exact(first.spec):
        return PerfectForesight(len(specs))
    if first.spec.model == "life_prediction":
        if (warning := alarm_days(first.spec, first.cycles_per_day)) is not None:
            return AlarmPredictor(first.wear, first.spec, warning, len(specs))
        return Predictor([spec for spec in specs if spec.model == "life_prediction"])
    if isinstance(spec := first.spec, monitors.AlarmMonitor):
        return AlarmRaiser(first.wear, alarm_model(spec))
    if first.spec.model == "signal" and isinstance(first.wear, Signal):
        return signal_reader(first.wear, first.spec, len(specs))
    if isinstance(first.wear, Markov):
        return StateTracker(first.wear, misses_of(spec), len(specs))
    if first.spec.model == "inspection":
        return BandInspector(first.wear, first.bands, misses_of(spec), len(specs))
    return AgeAlone(first.wear)
