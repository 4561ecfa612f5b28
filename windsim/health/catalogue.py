"""Builds wear models and monitors from a scenario's keys."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pydantic import TypeAdapter

from windsim.arrays import Ints
from windsim.health.alarms import AlarmPredictor
from windsim.health.bands import BandInspector, Bands
from windsim.health.markov import Markov, StateTracker
from windsim.health.monitors import AgeAlone, Monitor, Perfect
from windsim.health.passage import Prior
from windsim.health.predictions import Predictor
from windsim.health.signal import Signal, SignalReader
from windsim.health.wear import Wear
from windsim.health.weibull import Weibull
from windsim.scenario import monitors, wear

_WEAR: TypeAdapter[wear.Wear] = TypeAdapter(wear.Wear)


@dataclass(frozen=True)
class Watch:
    """Some parts of one kind, and the monitor that they are to have."""

    parts: Ints
    wear: Wear
    spec: monitors.Monitor
    bands: Bands
    cycles_per_day: float


def build_wear(spec: wear.Wear, cycles_per_day: float = 0.0) -> Wear:
    """Equal keys give equal objects, so that their tables are worked out once.

    `cycles_per_day` is the site's mean, which `usage` wear needs.
    """
    if spec.model == "usage":
        return Weibull(spec.cycles / cycles_per_day if cycles_per_day else math.inf, spec.shape)
    return _build_wear(spec.model_dump_json())


@lru_cache(maxsize=1024)
def _build_wear(keys: str) -> Wear:
    spec = _WEAR.validate_json(keys)
    if spec.model == "markov":
        return Markov(list(spec.matrix), np.array(list(spec.matrix.values())), float(spec.period))
    if spec.model == "signal":
        prior = Prior(spec.start_mean, spec.start_sd, spec.drift_mean, spec.drift_sd, spec.noise)
        least = spec.least_drift or spec.drift_mean / 4
        return Signal(prior, spec.threshold, least, float(spec.period))
    assert spec.model == "weibull"
    if spec.rate is not None:
        return Weibull(1 / spec.rate if spec.rate else math.inf, 1.0)
    assert spec.scale is not None and spec.shape is not None
    return Weibull(float(spec.scale), spec.shape)


def tracks_states(model: Wear, spec: monitors.Monitor) -> bool:
    """Whether the prognosis is a belief in the wear's own states."""
    return isinstance(model, Markov) and spec.model in ("none", "inspection")


def build_monitors(watches: Iterable[Watch]) -> list[tuple[Ints, Monitor]]:
    """As few monitors as will do, since a decision reads each with a handful of array calls."""
    alike: dict[Hashable, list[Watch]] = defaultdict(list)
    for watch in watches:
        alike[_likeness(watch)].append(watch)
    return [(np.concatenate([w.parts for w in group]), _monitor(group)) for group in alike.values()]


def signal_reader(model: Signal, spec: monitors.SignalMonitor, size: int) -> SignalReader:
    interval = float(spec.interval or model.period)
    return SignalReader(model, size, interval, integrated=spec.prognosis == "integrated")


def alarm_days(spec: monitors.Monitor, cycles_per_day: float) -> float | None:
    """The notice that an alarm gives, where the monitor has one."""
    if spec.model != "life_prediction" or not _has_alarm(spec):
        return None
    return float(spec.alarm or (spec.alarm_cycles or 0) / (cycles_per_day or 1))


def _has_alarm(spec: monitors.Monitor) -> bool:
    return spec.model == "life_prediction" and bool(spec.alarm or spec.alarm_cycles)


def _is_exact(spec: monitors.Monitor) -> bool:
    if spec.model == "life_prediction":
        return spec.error == 0 and not _has_alarm(spec)
    return spec.model == "perfect"


def _likeness(watch: Watch) -> Hashable:
    if _is_exact(watch.spec):
        return "perfect"
    if watch.spec.model == "life_prediction" and not _has_alarm(watch.spec):
        return "predicted"
    return watch.spec, watch.wear, watch.bands, watch.cycles_per_day


def _monitor(watches: list[Watch]) -> Monitor:
    first = watches[0]
    specs = [watch.spec for watch in watches for _ in watch.parts]
    if _is_exact(first.spec):
        return Perfect(len(specs))
    if first.spec.model == "life_prediction":
        if (warning := alarm_days(first.spec, first.cycles_per_day)) is not None:
            return AlarmPredictor(first.wear, first.spec, warning, len(specs))
        return Predictor([spec for spec in specs if spec.model == "life_prediction"])
    if first.spec.model == "signal" and isinstance(first.wear, Signal):
        return signal_reader(first.wear, first.spec, len(specs))
    if isinstance(first.wear, Markov):
        return StateTracker(first.wear, len(specs))
    if first.spec.model == "inspection":
        return BandInspector(first.wear, first.bands, len(specs))
    return AgeAlone(first.wear)
