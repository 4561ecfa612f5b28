"""Reads sensor histories: a row for each unit and time."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from windsim.arrays import Floats, Ints
from windsim.errors import InputError, shown
from windsim.fitting.network import History
from windsim.fitting.records import Records
from windsim.fitting.signal import LEAST_READINGS, SignalFit, Track
from windsim.fitting.status import find_status, read_failed
from windsim.fitting.units import UnitHistories

_VALUE_HEADINGS = ("value|signal|reading|level|measurement",)
# These are worked out from the failure time, so a predictor that saw them would be cheating.
_LEAKY_HEADINGS = "(.*_)?(rul|ttf|remaining|life|lifetime|fail.*|label|target|max_cycles?)(_.*)?"


def value_column(records: Records, units: UnitHistories, given: str | None) -> int:
    return records.choose_or_last_left(given, "--value", _VALUE_HEADINGS, units.taken, "the signal")


def read_tracks(
    records: Records, units: UnitHistories, column: int, *, linear: bool
) -> list[Track]:
    """Each unit's signal against its age: as logs, unless it is `linear`."""
    values = records.numbers(column, required=False, signed=True)
    if not linear:
        records.refuse(
            column, values <= 0, "has no log; for a signal that rises evenly, use --linear"
        )
    levels = values if linear else np.log(values)
    found = _usable(records, units, values[:, None])
    return [Track(units.time[rows], levels[rows]) for _, rows in found]


def threshold_level(fit: SignalFit, threshold: float, *, linear: bool) -> float:
    """A threshold in the file's own units, on the scale of the fit."""
    if not math.isfinite(threshold) or (threshold <= 0 and not linear):
        raise InputError(f"--threshold {threshold:g} is not a level that this signal can have")
    level, prior = threshold if linear else math.log(threshold), fit.prior
    if (level - prior.start_mean) * prior.drift_mean <= 0:
        way = "falls" if prior.drift_mean < 0 else "rises"
        raise InputError(
            f"the signal {way} away from --threshold {threshold:g}, and not towards it"
        )
    return level


def read_histories(
    records: Records,
    units: UnitHistories,
    values: Sequence[str],
    status: str | None,
    failed: Sequence[str],
) -> tuple[list[History], list[int]]:
    """Each unit's history, and the columns of its readings. Its last row says if it failed."""
    named = [records.table.column(name) for text in values for name in _listed(records, text)]
    if clash := set(named) & set(units.taken):
        raise records.table.error(f"--value: {records.name(clash.pop())} is already in use")
    marks = find_status(records, status, units.taken + named)
    columns = list(dict.fromkeys(named)) or _sensors(records, [*units.taken, marks])
    readings = np.column_stack([records.numbers(c, required=False, signed=True) for c in columns])
    ended = np.ones(len(readings), bool)
    if marks is not None:
        last = np.isin(np.arange(len(ended)), [rows[-1] for rows in units.rows.values()])
        ended[last] = read_failed(records.only(last), marks, failed)
    elif failed:
        raise records.missing("the values of --failed", "--status")
    else:
        records.notes.append(
            "Every unit is taken to have failed at its last row. If some had not, mark them in a "
            "column and name it with --status."
        )
    histories = []
    for name, rows in _usable(records, units, readings):
        end = units.rows[name][-1]
        life = float(units.time[end]) if ended[end] else None
        histories.append(History(name, units.time[rows], readings[rows], life))
    return histories, columns


def _listed(records: Records, text: str) -> list[str]:
    return [text] if records.table.find(text) is not None else text.split(",")


def _sensors(records: Records, taken: Sequence[int | None]) -> list[int]:
    """Every other column of numbers that vary."""
    columns, answers = [], records.columns_headed(_LEAKY_HEADINGS)
    for column in (c for c in range(len(records.table.header)) if c not in taken):
        numeric = records.words(column).head(200).str.match(r"[-+−]?[.,]?\d").mean() > 0.5
        if column in answers or not numeric or records.holds_dates(column):
            why = "may give the life away" if column in answers else "holds no readings"
            records.notes.append(f"Left out {records.name(column)}, which {why}.")
        elif len(np.unique(records.table.numbers(column))) > 1:
            columns.append(column)
    if not columns:
        raise records.missing("the readings", "--value")
    return columns


def _usable(records: Records, units: UnitHistories, values: Floats) -> Iterator[tuple[str, Ints]]:
    """Each unit with enough readings, and its rows that are whole and not mere repeats."""
    whole = np.isnan(values).sum(axis=1) == 0
    if not whole.all():
        records.notes.append(f"Rows left out for a missing reading: {(~whole).sum():,}.")
    if records.is_dated:
        records.notes.append("Times are dates, so each unit's age counts from its first row.")
    short = []
    for name, every in units.rows.items():
        rows = every[whole[every]]
        again = np.diff(units.time[rows], prepend=-np.inf) == 0
        differs = again[1:] & (np.abs(np.diff(values[rows], axis=0)).sum(axis=1) > 0)
        if differs.any():
            raise _twice(records, units, name, int(rows[1:][differs][0]))
        if (~again).sum() < LEAST_READINGS:
            short.append(name)
        else:
            yield name, rows[~again]
    if short:
        records.notes.append(
            f"Units left out for having under {LEAST_READINGS} readings: {len(short):,}, "
            f"such as {shown(short[0])}."
        )


def _twice(records: Records, units: UnitHistories, name: str, row: int) -> InputError:
    cause = f"comes twice for unit {shown(name)}; each life needs a unit name of its own"
    return records.table.cell_error(units.time_column, row, cause)
