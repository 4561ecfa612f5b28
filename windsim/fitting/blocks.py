"""Turns a fit, in its records' own units, into keys of a scenario's component."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import yaml
from pydantic import ValidationError

from windsim.fitting.estimate import FittedValue
from windsim.fitting.life import LifeFit
from windsim.fitting.markov import MarkovFit
from windsim.fitting.records import Records
from windsim.fitting.signal import SignalFit
from windsim.fitting.weibull import WeibullFit, log_correlation
from windsim.scenario.components import Component
from windsim.scenario.units import Duration
from windsim.scenario.yaml_file import dump_yaml

# The normal deviate of the 95th percentile, over that of the 97.5th.
_NARROWING = 1.645 / 1.96
_HOUR = Duration("1 h")
_ANY_WEAR = {"wear": {"model": "weibull", "rate": "1 / year"}}
_NEEDS_UNIT = (
    "the unit of time: give --time-unit, such as h or days, or '90 min' if one cycle takes so long"
)


@dataclass(frozen=True)
class ScenarioSnippet:
    """A fit as YAML `text`, to paste into a component of a scenario.

    `needs` says what the records left open. Unless it `loads`, the text has a gap for each.
    """

    text: str
    needs: list[str]
    loads: bool
    uncertain: str = ""
    """A further block for the same component, with the fit's doubt. Empty if that has no bounds."""


def weibull_block(fit: WeibullFit, records: Records) -> ScenarioSnippet:
    keys = {"scale": duration_text(fit.scale.value, records), "shape": _rounded(fit.shape.value)}
    block = _block({"wear": _wear("weibull", keys, records)}, _unit_needed(records))
    ranges = {
        "wear.scale": _range(fit.scale, lambda length: duration_text(length, records)),
        "wear.shape": _range(fit.shape, _rounded),
    }
    if all(ranges.values()):
        ranges["wear.shape"]["correlation"] = {"wear.scale": round(log_correlation(fit), 3)}
    return _with_ranges(block, ranges)


def signal_block(
    fit: SignalFit, records: Records, threshold: float | None, gap: float
) -> ScenarioSnippet:
    """`threshold` is on the fit's scale. A falling signal is turned over, so that it rises."""
    prior, sign = fit.prior, math.copysign(1, fit.prior.drift_mean)
    period = _an_hour_or_more(1, records)
    keys = {
        "period": duration_text(period, records),
        "threshold": "<threshold>" if threshold is None else _rounded(sign * threshold, 9),
        "start_mean": _rounded(sign * prior.start_mean, 9),
        "start_sd": _rounded(prior.start_sd),
        "drift_mean": _rounded(sign * prior.drift_mean * period),
        "drift_sd": _rounded(prior.drift_sd * period),
        "noise": _rounded(prior.noise * math.sqrt(period)),
    }
    needs = _unit_needed(records)
    if threshold is None:
        needs.append("the signal at failure: give --threshold, in the file's own units")
    monitor = {
        "model": "signal",
        "interval": duration_text(_an_hour_or_more(gap, records), records),
    }
    block = _block({"wear": _wear("signal", keys, records), "monitor": monitor}, needs)
    drift = FittedValue(*(sign * end * period for end in fit.estimates["drift_mean"]))
    return _with_ranges(block, {"wear.drift_mean": _range(drift, _rounded)})


def markov_block(fit: MarkovFit, records: Records, period: float) -> ScenarioSnippet:
    matrix = {}
    for state, chances in zip(fit.moves.states, fit.matrix, strict=True):
        # The rounding goes into the largest chance, so that the row sums to 1.
        row, largest = [_rounded(chance, 4) for chance in chances], int(chances.argmax())
        row[largest] = round(1 - math.fsum(row[:largest] + row[largest + 1 :]), 12)
        matrix[state] = row
    keys = {
        "period": duration_text(period, records),
        "modes": list(fit.moves.modes),
        "matrix": matrix,
    }
    block = {"wear": _wear("markov", keys, records), "monitor": {"model": "inspection"}}
    # A matrix has no range, but its period stretches every life alike.
    stretch = fit.mean_life.through(lambda life: period * life / fit.mean_life.value)
    ranges = {"wear.period": _range(stretch, lambda length: duration_text(length, records))}
    return _with_ranges(_block(block, _unit_needed(records)), ranges)


def life_block(fit: LifeFit, records: Records, gap: float) -> ScenarioSnippet:
    monitor: dict[str, Any] = {
        "model": "life_prediction",
        "error": _rounded(fit.error.value, 3),
        "persistence": round(fit.persistence.value, 3),
    }
    if records.unit is not None:
        monitor["interval"] = duration_text(_an_hour_or_more(gap, records), records)
        ranges = {"monitor.error": _range(fit.error, _rounded)}
        return _with_ranges(_block({"monitor": monitor}, []), ranges)
    need = f"an `interval`, or it predicts once a day. That takes {_NEEDS_UNIT}"
    return ScenarioSnippet(_block({"monitor": monitor}, []).text, [need], loads=True)


def _range(fitted: FittedValue, write: Callable[[float], Any]) -> dict[str, Any]:
    """A 95% interval narrowed to 90%, on a log scale. Empty if an end is open or not positive."""
    ends = sorted(fitted[1:])
    if not 0 < ends[0] <= fitted.value <= ends[1] < math.inf:
        return {}
    low, high = (write(fitted.value * (end / fitted.value) ** _NARROWING) for end in ends)
    return {"low": low, "high": high}


def _with_ranges(block: ScenarioSnippet, ranges: dict[str, dict[str, Any]]) -> ScenarioSnippet:
    if not (block.loads and all(ranges.values())):
        return block
    return replace(block, uncertain=dump_yaml({"uncertain": ranges}))


def duration_text(length: float, records: Records) -> str:
    """A length in the file's unit of time, as a scenario writes it."""
    if records.unit is None:
        return f"{length:.6g} <unit>"
    word = records.unit.text.lstrip("+.0123456789").lstrip("eE+-0123456789 ")
    number = _rounded(length * records.unit / Duration(f"1 {word}"), 7)
    return f"{number:.7g} {word.removesuffix('s') if number == 1 and len(word) > 2 else word}"


def _an_hour_or_more(length: float, records: Records) -> float:
    return length if records.unit is None else max(length, _HOUR / records.unit)


def _wear(model: str, keys: dict[str, Any], records: Records) -> dict[str, Any]:
    # Ages between dates include the time that the turbine stood still.
    return {"model": model, **keys} | ({"clock": "calendar"} if records.is_dated else {})


def _unit_needed(records: Records) -> list[str]:
    return [_NEEDS_UNIT] if records.unit is None else []


def _rounded(value: float, digits: int = 5) -> float:
    return float(f"{value:.{digits}g}") or 0


def _block(keys: dict[str, Any], needs: list[str]) -> ScenarioSnippet:
    try:
        if not needs:
            Component.model_validate(_ANY_WEAR | keys)
    except ValidationError as error:
        needs = [
            f"a change, since a scenario refuses its `{problem['loc'][-1]}`: "
            + problem["msg"].removeprefix("Value error, ")
            for problem in error.errors()
        ]
    text = dump_yaml(keys)
    if ",\n" in text and "matrix" not in keys.get("wear", ()):  # too long for one line
        text = yaml.safe_dump(keys, sort_keys=False)
    return ScenarioSnippet(text, needs, loads=not needs)
