"""Turns a fit, in its records' own units, into keys of a scenario's component."""

import math
from dataclasses import dataclass
from typing import Any

import yaml
from pydantic import ValidationError

from windsim.fitting.life import LifeFit
from windsim.fitting.markov import MarkovFit
from windsim.fitting.records import Records
from windsim.fitting.signal import SignalFit
from windsim.fitting.weibull import WeibullFit
from windsim.scenario.components import Component
from windsim.scenario.units import Duration
from windsim.scenario.yaml_file import dump_yaml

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


def weibull_block(fit: WeibullFit, records: Records) -> ScenarioSnippet:
    keys = {"scale": duration_text(fit.scale.value, records), "shape": _rounded(fit.shape.value)}
    return _block({"wear": _wear("weibull", keys, records)}, _unit_needed(records))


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
    return _block({"wear": _wear("signal", keys, records), "monitor": monitor}, needs)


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
    return _block(block, _unit_needed(records))


def life_block(fit: LifeFit, records: Records, gap: float) -> ScenarioSnippet:
    monitor: dict[str, Any] = {
        "model": "life_prediction",
        "error": _rounded(fit.error.value, 3),
        "persistence": round(fit.persistence.value, 3),
    }
    if records.unit is not None:
        monitor["interval"] = duration_text(_an_hour_or_more(gap, records), records)
        return _block({"monitor": monitor}, [])
    need = f"an `interval`, or it predicts once a day. That takes {_NEEDS_UNIT}"
    return ScenarioSnippet(_block({"monitor": monitor}, []).text, [need], loads=True)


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
