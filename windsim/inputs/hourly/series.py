"""Joins the readings of one quantity from several files, and takes each hour's mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from windsim.arrays import Flags, Floats, Ints, Times
from windsim.errors import InputError, counted
from windsim.inputs.choices import Choices
from windsim.inputs.files import label, short_label
from windsim.inputs.hourly.row_times import usual_step
from windsim.inputs.tables.places import RowPlaces

# More stamps than this with two values are two series, and not a logger's slips.
_MOST_CLASHES = 0.05


@dataclass(frozen=True)
class Readings:
    """One file's values of one quantity at their times in UTC, with NaN where one is missing."""

    times: Times
    values: Floats
    places: RowPlaces


def said(time: np.datetime64) -> str:
    """A time as messages write it: 2020-01-31 13:00."""
    return str(time.astype("datetime64[m]")).replace("T", " ")


def notes_of(files: Sequence[tuple[Path, list[str]]]) -> list[str]:
    """Each note once. One that is not true of all the files begins with its file's name."""
    notes = [
        note if all(note in own for _, own in files) else f"{short_label(path)}: {note}"
        for path, own in files
        for note in own
    ]
    return list(dict.fromkeys(notes))


class Series:
    """One quantity, such as wind or prices, joined from several files and averaged by the hour.

    `hourly` runs from the first row's hour, `start`, to the last's, with NaN in the gaps. `records`
    counts the rows that have a value, `mean` is their plain mean, and `step` is the usual seconds
    between them. `subject` names the quantity in messages.
    """

    def __init__(self, subject: str, parts: Sequence[Readings], choices: Choices) -> None:
        self.subject, self.choices, self._parts = subject, choices, parts
        self.notes: list[str] = []
        self._times = np.concatenate([part.times for part in parts])
        values = np.concatenate([part.values for part in parts])
        stamped = self._times[~np.isnat(self._times)]
        rows = np.flatnonzero(~np.isnan(values))
        self.records, self.mean = len(rows), float(values[rows].mean())
        self.start: np.datetime64 = stamped.min().astype("datetime64[h]")
        self._rows = rows[np.argsort(self._times.view(np.int64)[rows], kind="stable")]
        self.step = usual_step(self._times[self._rows])
        rows = self._without_copies(self._rows, values)
        hours = self._times.view(np.int64)[rows] // 3600 - self.start.astype(np.int64)
        length = int((stamped.max().astype("datetime64[h]") - self.start).astype(np.int64)) + 1
        counts = np.bincount(hours, minlength=length)
        sums = np.bincount(hours, values[rows], length)
        self.hourly: Floats = np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)

    def between(self, start: np.datetime64, hours: int) -> Floats:
        own = np.arange(hours) + (start - self.start).astype(np.int64)
        inside = (own >= 0) & (own < len(self.hourly))
        return np.where(inside, self.hourly[own * inside], np.nan)

    def error_near(self, time: np.datetime64, cause: str) -> InputError:
        """An error placed at the first row with a value from `time` on, or else at the last."""
        after = int(self._times[self._rows].searchsorted(time))
        places, row = self._place(int(self._rows[min(after, len(self._rows) - 1)]))
        return places.error(cause, row)

    def _place(self, row: int) -> tuple[RowPlaces, int]:
        for part in self._parts:
            if row < len(part.times):
                break
            row -= len(part.times)
        return part.places, row

    def _without_copies(self, rows: Ints, values: Floats) -> Ints:
        times = self._times[rows]
        repeats = np.flatnonzero(times[1:] == times[:-1]) + 1
        is_copy = values[rows[repeats]] == values[rows[repeats - 1]]
        if (copies := repeats[is_copy]).size:
            self.notes.append(
                f"{counted(copies.size, 'row')} of {self.subject} repeated an earlier one, the "
                f"first at {said(times[copies[0]])}; each counts once."
            )
        if (clashes := repeats[~is_copy]).size:
            self._note_or_refuse_clashes(
                times[clashes], int(rows[clashes[0] - 1]), int(rows[clashes[0]])
            )
        return np.delete(rows, copies)

    def _note_or_refuse_clashes(self, clashes: Times, first: int, again: int) -> None:
        """Deals with times that come twice with different values: a few are averaged."""
        is_clock_change = _could_be_clock_change(clashes).all()
        if len(clashes) > _MOST_CLASHES * self.records and not is_clock_change:
            (earlier, line), (places, row) = self._place(first), self._place(again)
            remedy = "sheet" if len(places.sheets) > 1 else "where"
            file = "" if earlier is places else f" of {label(earlier.path)}"
            raise places.error(
                f"the time {said(clashes[0])} was already given on line {earlier.line(line)}"
                f"{file}, with another value ({counted(len(clashes), 'such row')} in all)"
                f"; to keep some rows alone, give {self.choices.option(remedy)}",
                row,
            )
        hint = f" If clocks went back then, give the {self.choices.option('time_zone')}."
        self.notes.append(
            f"{counted(len(clashes), 'time')} came again with another {self.subject} value, the "
            f"first {said(clashes[0])}; the values are averaged.{hint if is_clock_change else ''}"
        )


def _could_be_clock_change(times: Times) -> Flags:
    local = pd.DatetimeIndex(times)
    is_sunday_night = (local.day_of_week == 6) & (local.hour >= 1) & (local.hour <= 3)
    return np.asarray(is_sunday_night & local.month.isin([4, 9, 10, 11]))
