"""Reads what a monitor has shown under another wear model, or other claims for that monitor.

The evidence stays: ages, alarms, findings, readings and predictions. What it is taken to mean
changes. This is how a policy is told something other than the truth, and how it learns.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from windsim.arrays import Floats
from windsim.health.alarm_evidence import AlarmPosterior
from windsim.health.bands import Findings, InspectedPrognosis
from windsim.health.catalogue import MonitoredParts, alarm_days, alarm_model, misses_of
from windsim.health.late_predictions import AlarmPredictor, AlarmPrognosis
from windsim.health.markov import Markov
from windsim.health.monitors import AgePrognosis, ExactPrognosis
from windsim.health.predictions import PredictedLifePrognosis
from windsim.health.prognosis import Patched, Predictions, Prognosis
from windsim.health.signal import FirstAndLast, Signal, SignalPrognosis
from windsim.health.states import StateBelief
from windsim.scenario.monitors import AlarmMonitor, LifePrediction, SignalMonitor

_Entry = TypeVar("_Entry")


def reread(shown: Prognosis, rows: slice, age: Floats, told: MonitoredParts) -> Prognosis:
    """The prognosis of these `rows` of `shown`, whose parts have this `age`, by the `told` models.

    It keeps no reference to the models that `shown` rests on. A new monitor gets a case here.
    """
    wear, spec = told.wear, told.spec
    match shown:
        case Patched():
            return _patched(shown, rows, age, told)
        case StateBelief() if isinstance(wear, Markov):
            sound = _renumbered(shown.sound, rows)
            return StateBelief(wear, shown.state[rows], shown.since[rows], misses_of(spec), sound)
        case AgePrognosis() if isinstance(wear, Markov):
            return StateBelief(wear, np.zeros(len(age), dtype=np.int64), age, 0.0, {})
        case AgePrognosis() | StateBelief():
            return AgePrognosis(wear, age)
        case InspectedPrognosis():
            findings = Findings._make(array[rows] for array in shown.findings)
            return InspectedPrognosis(wear, misses_of(spec), age, findings)
        case AlarmPosterior() if isinstance(spec, AlarmMonitor):
            return AlarmPosterior(wear, alarm_model(spec), age, _renumbered(shown.standing, rows))
        case SignalPrognosis() if isinstance(wear, Signal) and isinstance(spec, SignalMonitor):
            readings = FirstAndLast._make(array[rows] for array in shown.readings)
            is_integrated = spec.prognosis == "integrated"
            return SignalPrognosis.of(wear, age, readings, integrated=is_integrated)
        case AlarmPrognosis() if isinstance(spec, LifePrediction):
            predictor = AlarmPredictor(wear, spec, alarm_days(spec, told.cycles_per_day) or 0, 0)
            predicted = np.where(shown.alarmed, shown.predictions.life, np.inf)[rows]
            return predictor.prognosis(age, predicted)
        case PredictedLifePrognosis() | ExactPrognosis():
            return _predicted(shown, rows, age, getattr(spec, "error", 0.0))
    raise TypeError(f"{type(shown).__name__} cannot be read by a `{spec.model}` monitor")


def _predicted(
    shown: PredictedLifePrognosis | ExactPrognosis, rows: slice, age: Floats, error: float
) -> Prognosis:
    remaining = shown.remaining[rows]
    if isinstance(shown, ExactPrognosis) and not error:
        return ExactPrognosis(remaining)
    remaining = np.minimum(remaining, 1e30)
    made = Predictions(age + remaining, np.ones(len(age)))
    if isinstance(shown, PredictedLifePrognosis):
        made = Predictions._make(array[rows] for array in shown.predictions)
    return PredictedLifePrognosis(remaining, max(error, 1e-6) * (age + remaining), made)


def _patched(shown: Patched, rows: slice, age: Floats, told: MonitoredParts) -> Patched:
    """The patches are for parts that are known by their age alone."""
    unread = np.concatenate([patched for patched, _ in shown.patches]) - rows.start
    unread = unread[(unread >= 0) & (unread < len(age))]
    patches = [(unread, AgePrognosis(told.wear, age[unread]))]
    return replace(shown, whole=reread(shown.whole, rows, age, told), patches=patches)


def _renumbered(by_row: Mapping[int, _Entry], rows: slice) -> dict[int, _Entry]:
    return {row - rows.start: own for row, own in by_row.items() if rows.start <= row < rows.stop}
