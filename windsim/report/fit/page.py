"""The page of a fit: a function for each model makes its `FitReport`, and `save` writes it."""

import base64
import math
from pathlib import Path

import numpy as np
from scipy.special import ndtr

from windsim.errors import counted, shown
from windsim.fitting import blocks
from windsim.fitting.estimate import FittedValue
from windsim.fitting.life import FOLDS, LifeFit
from windsim.fitting.markov import MarkovFit
from windsim.fitting.records import Records
from windsim.fitting.signal import SignalFit
from windsim.fitting.weibull import WeibullFit
from windsim.report.elements import TextTable
from windsim.report.fit import figures
from windsim.report.fit.summary import FitReport, FitSource
from windsim.report.html import fill
from windsim.runs.storage.folder import write_files

PAGE = "fit.html"
_FILES = (PAGE, "fit.svg", "fit.json")
_FEW_RECORDS = 10


def save(report: FitReport, folder: Path) -> None:
    page = fill(PAGE, fit=report, title=report.title)
    svg = base64.b64decode(report.picture.wide.partition(",")[2]).decode()
    write_files(folder, dict(zip(_FILES, (page, svg, report.as_json()), strict=True)))


def weibull(fit: WeibullFit, records: Records) -> FitReport:
    lives, unit = fit.lifetimes, _unit(records)
    estimates = {"shape": fit.shape, "scale": fit.scale, "b10": fit.age_by(0.1)}
    _note_few(records, lives.failures, "failures")
    if fit.shape.low < 1:
        records.notes.append(
            "The shape may be 1 or less. If so, parts do not wear out, and replacing them by age "
            "does not pay."
        )
    if fit.scale.value > 2 * lives.age.max():
        oldest = _number(lives.age.max()) + (f" {unit}" if records.unit else "")
        records.notes.append(
            f"No part was older than {oldest}, so the scale lies far beyond the records."
        )
    names = ("shape", f"scale, {unit}", f"age by which 10% fail, {unit}")
    return FitReport(
        "weibull",
        FitSource.of(records),
        _wear_out(fit)
        + f" One part in ten has failed by the age of {_amount(estimates['b10'], unit)}.",
        f"{counted(lives.failures, 'failure')} and {counted(lives.suspensions, 'suspension')}.",
        estimates,
        {"failures": lives.failures, "suspensions": lives.suspensions},
        [_table(dict(zip(names, estimates.values(), strict=True)))],
        blocks.weibull_block(fit, records),
        figures.weibull(fit, unit),
        "On these scales a Weibull is a straight line. The points allow for the suspensions.",
    )


def signal(
    fit: SignalFit, records: Records, label: str, threshold: float | None, usual_gap: float
) -> FitReport:
    _note_few(records, len(fit.tracks), "units")
    records.notes.extend(_signal_doubts(fit))
    two_stage, unit = fit.two_stage._asdict(), _unit(records)
    rows = [[key, _number(two_stage[key]), *_cells(each)] for key, each in fit.estimates.items()]
    return FitReport(
        "signal",
        FitSource.of(records),
        _drift(fit, records, label, threshold),
        f"{counted(len(fit.tracks), 'unit')} and {counted(fit.steps, 'step')} of {label}, with "
        f"time in {unit}. The block's spreads leave out the noise, which the simulator adds.",
        fit.estimates,
        two_stage | {"for_block": fit.prior._asdict(), "units": len(fit.tracks)},
        [TextTable(["", "Two-stage", "For the block", "95% interval"], rows)],
        blocks.signal_block(fit, records, threshold, usual_gap),
        figures.signal(fit, unit, label, threshold),
        "The model expects straight paths, with one in twenty outside the band at any age.",
    )


def _drift(fit: SignalFit, records: Records, label: str, threshold: float | None) -> str:
    drift = fit.estimates["drift_mean"]
    period = f"in {blocks.duration_text(1, records)}" if records.unit else "in each unit of time"
    moves = f"On average, {label} moves by {_amount(drift, period)}."
    if threshold is None or drift.low <= 0 <= drift.high:
        return moves
    age = (threshold - fit.prior.start_mean) / drift.value
    return f"{moves} That reaches the threshold at the age of {_in_unit(age, _unit(records))}."


def _signal_doubts(fit: SignalFit) -> list[str]:
    """Notes on where the records do not suit the signal model. The limits are rules of thumb.

    A correlation counts if it is over 0.2 and over three standard errors, 3/√steps. The share of
    drifts under a quarter of the mean is Φ(−0.75 |mean| / sd), as drifts are normal.
    """
    prior, drift, doubts = fit.prior, fit.estimates["drift_mean"], []
    if abs(fit.memory) > max(0.2, 3 / math.sqrt(fit.steps)):
        cause = "the paths bend" if fit.memory > 0 else "the readings carry measurement error"
        doubts.append(
            f"One step's noise has a correlation of {fit.memory:.2f} with the next, where the "
            f"model has none. Probably {cause}, so the noise, spreads and lives are in doubt."
        )
    if drift.low < 0 < drift.high:
        doubts.append("The signal has no clear trend, so it may say nothing of wear.")
    elif drift.value < 0:
        doubts.append("The signal falls, so the block describes its negative, which rises.")
    if prior.drift_sd and (slow := ndtr(-0.75 * abs(drift.value) / prior.drift_sd)) > 0.05:
        doubts.append(
            f"The simulator lifts the slowest {slow:.0%} of these drifts to a quarter of the mean. "
            "`least_drift` sets that floor."
        )
    if np.median([track.age[0] / track.age[-1] for track in fit.tracks]) > 0.5:
        doubts.append("Readings begin late in life, so the level at age zero is traced far back.")
    return doubts


def markov(fit: MarkovFit, records: Records, period: float) -> FitReport:
    moves, unit = fit.moves, _unit(records)
    names = (*moves.states, *moves.modes)
    _note_few(records, moves.failures, "failures")
    if not moves.exact_failures:
        records.notes.append(
            "A failure is taken to have come at some time since the row before it. If its row has "
            "the time of the failure itself, give --exact-failures."
        )
    if fit.matrix.diagonal().min() < 0.1:
        records.notes.append(
            f"Parts leave {shown(names[fit.matrix.diagonal().argmin()])} almost at once, so its "
            "chances are in doubt. A shorter --period may fit better."
        )
    life = fit.mean_life.through(lambda periods: periods * period)
    entries = np.stack((fit.matrix, fit.low, fit.high), axis=-1)
    chances = {
        f"{names[row]} to {names[column]}": FittedValue(*entries[row, column])
        for row, column in np.argwhere(fit.high > 0)
    }
    step = blocks.duration_text(period, records).replace("<unit>", f"in {unit}")
    return FitReport(
        "markov",
        FitSource.of(records),
        f"A new part lasts, on average, {_amount(life, unit)}.",
        f"{counted(len(moves.before), 'gap')} between inspections, of which {moves.failures:,} "
        f"ended in a failure. The matrix's step is {step}.",
        {"mean_life": life},
        {
            "period": period,
            "states": moves.states,
            "modes": moves.modes,
            "matrix": fit.matrix.tolist(),
            "failures": moves.failures,
            "intervals": {"matrix": {"low": fit.low.tolist(), "high": fit.high.tolist()}},
        },
        [_table(chances | {f"mean life, {unit}": life})],
        blocks.markov_block(fit, records, period),
        figures.markov(fit, unit, period),
        "Lines are the fitted chances of each state."
        + " Points are the shares found, among gaps of like length." * (not moves.exact_failures),
    )


def life(
    fit: LifeFit, records: Records, columns: list[int], train: int | None, usual_gap: float
) -> FitReport:
    tested = len(fit.network.true)
    _note_few(records, tested, "units to judge on")
    estimates = {
        "error": fit.error,
        "persistence": fit.persistence,
        "life_percentage_error": fit.network.percentage_error(),
        "age_alone_error": fit.age_alone.percentage_error(),
        "against_age_alone": fit.network.against(fit.age_alone),
    }
    if not (beats_age := estimates["against_age_alone"].high < 1):
        records.notes.append(
            "The readings do not clearly beat age alone. The block would credit the monitor with "
            "what age already tells, so prefer `monitor: none`."
        )
    names = (
        "error",
        "persistence",
        "life-percentage error",
        "the same from age alone",
        "their ratio",
    )
    thirds = [[trial.error_in(n) for n in range(3)] for trial in (fit.network, fit.age_alone)]
    tables = [
        _table(dict(zip(names, estimates.values(), strict=True))),
        TextTable(
            ["Error in the predicted life", "First third", "Second", "Last"],
            [
                [n, *map(_number, row)]
                for n, row in zip(("network", "age alone"), thirds, strict=True)
            ],
        ),
    ]
    if fit.predicted_lives:
        rows = [[name, _number(age)] for name, age in fit.predicted_lives.items()]
        tables.append(TextTable(["Not yet failed", f"Predicted life, {_unit(records)}"], rows))
    how = f"in {FOLDS} folds" if train is None else f"after training on the first {train:,}"
    sensors = [records.table.header[column] for column in columns]
    return FitReport(
        "life",
        FitSource.of(records),
        f"The readings {'clearly' if beats_age else 'do not clearly'} beat age alone. Late in "
        f"life, predictions are out by {fit.error.value:.0%} of it.",
        f"{counted(len(fit.histories), 'unit')}, with readings of {', '.join(sensors)}.\nJudged "
        f"on {tested:,} that the network had not seen, {how}. The error and its persistence are "
        "those of the last third of each life.",
        estimates,
        {
            "error_by_third": [None if math.isnan(each) else each for each in thirds[0]],
            "units": len(fit.histories),
            "units_judged": tested,
            "columns": sensors,
            "predicted_lives": fit.predicted_lives,
        },
        tables,
        blocks.life_block(fit, records, usual_gap),
        figures.life(fit),
        "A line for each unit that was left out of training. A perfect prediction would follow the "
        "diagonal. The last third is shaded.",
    )


def _wear_out(fit: WeibullFit) -> str:
    if fit.shape.low > 1:
        return f"These parts wear out: the Weibull shape is {fit.shape.value:.3g}."
    if fit.shape.high < 1:
        return f"These parts fail most when young: the Weibull shape is {fit.shape.value:.3g}."
    return "The records do not show whether these parts wear out."


def _amount(estimate: FittedValue, unit: str) -> str:
    return f"{_in_unit(estimate.value, unit)} (95% interval {_cells(estimate)[1]})"


def _in_unit(value: float, unit: str) -> str:
    return f"{_number(value)} {unit.replace('the file', 'in the file', 1)}"


def _unit(records: Records) -> str:
    if records.unit is None:
        return "the file's unit"
    number, _, word = records.unit.text.partition(" ")
    return word if number == "1" else f"units of {records.unit}"


def _note_few(records: Records, count: int, what: str) -> None:
    if count < _FEW_RECORDS:
        records.notes.append(f"With only {count} {what}, even the intervals are rough.")


def _table(estimates: dict[str, FittedValue]) -> TextTable:
    rows = [[name, *_cells(estimate)] for name, estimate in estimates.items()]
    return TextTable(["", "Estimate", "95% interval"], rows)


def _cells(estimate: FittedValue) -> list[str]:
    return [_number(estimate.value), f"{_number(estimate.low)} to {_number(estimate.high)}"]


def _number(value: float) -> str:
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "no limit"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
