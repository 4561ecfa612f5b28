"""Joins a log's files into one list of events, with the turbines and the window that they cover."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from windsim.arrays import Floats, Ints
from windsim.errors import InputError, counted, shown
from windsim.fitting.logs.categories import EventKind, kind_of_rows
from windsim.fitting.logs.log_file import LogFile, Preamble, read_log_file
from windsim.fitting.logs.options import LogOptions
from windsim.fitting.logs.spans import Spans, on_axis
from windsim.fitting.logs.times import moment, written
from windsim.fitting.records import Records, duration
from windsim.inputs.hourly.series import notes_of
from windsim.inputs.packing import read_members
from windsim.inputs.tables.body import NoRowsError
from windsim.inputs.tables.selection import Labels, conditions, meeting, no_row_error
from windsim.inputs.tables.table import MAX_BYTES, read_records
from windsim.scenario.units import DAY

# In a zip that also holds measurements, these are the logs.
_LOG_NAMES = "status|alarm|event|log|fault|stop"
_LATE_START = 30 * DAY


@dataclass(frozen=True)
class EventLog:
    """A farm's events.

    `rows` has each one's `unit`, `group` and `category` as an index in those lists, its `kind`,
    and its `start` and `end` in seconds. `observed` is when each turbine was watched.
    """

    rows: pd.DataFrame
    units: list[str]
    groups: list[str]
    categories: list[str]
    observed: Spans
    window: tuple[float, float]
    has_ends: bool
    source: str
    notes: list[str]


def read_log(paths: Sequence[Path], options: LogOptions, notes: list[str]) -> EventLog:
    """What was assumed goes to `notes` as it is found, since it may explain an error."""
    files, empty = _read_files(paths, options, notes)
    units, groups, categories = _Names(), _Names(), _Names()
    is_alone = len(files) + len(empty) == 1
    own_units = [_units_of(file, notes, is_alone=is_alone) for file in files]
    frames = [
        _rows(file, units.coded(own, file), groups.coded(file.groups), categories)
        for file, own in zip(files, own_units, strict=True)
    ]
    rows = pd.concat(frames, ignore_index=True)
    # Each file's turbines were watched for the window in its preamble, or else for the whole log's.
    watched = [(np.unique(f["unit"]), own.preamble) for f, own in zip(frames, files, strict=True)]
    if not any(file.units for file in files):
        watched += [(units.coded(Labels(np.zeros(1, int), [n])), p) for n, p in empty]
    window = _window(rows, [preamble for _, preamble in watched], options, notes)
    names = _with_silent_units(list(units), options, notes)
    watched.append((np.arange(len(units), len(names)), Preamble(None, None)))
    has_ends = _settle_ends(rows, files, window[1], options, notes)
    source = paths[0].name if len(paths) == 1 else counted(len(paths), "file")
    kept = rows[rows.pop("is_kept")]
    observed = _observed(watched, window)
    return EventLog(
        kept, names, [*groups], [*categories], observed, window, has_ends, source, notes
    )


class _Names(dict[str, int]):
    """Numbers the names of all files in order of appearance. `PITCH` and `pitch.` are `Pitch`."""

    def __init__(self) -> None:
        self._spellings: dict[str, str] = {}

    def _number(self, name: str) -> int:
        first = self._spellings.setdefault(name.casefold().rstrip("."), name)
        return self.setdefault(first, len(self))

    def coded(self, own: Labels, file: LogFile | None = None) -> Ints:
        """With a `file`, only the names in its farm's rows are numbered."""
        used = np.bincount(
            own.codes[file.is_of_farm if file else slice(None)], None, len(own.names)
        )
        numbers = [self._number(n) if k else -1 for n, k in zip(own.names, used, strict=True)]
        return np.array(numbers, np.int64)[own.codes]


def _read_files(
    paths: Sequence[Path], options: LogOptions, notes: list[str]
) -> tuple[list[LogFile], list[tuple[str, Preamble]]]:
    """The files that have rows, and the turbine and preamble of each that has none."""
    unit = None if options.time_unit is None else duration(options.time_unit, "--time-unit")
    files, empty, skipped = list[LogFile](), list[tuple[str, Preamble]](), list[str]()
    for path, data in _members(paths):
        if data is None:
            skipped.append(path.name)
            continue
        try:
            records = Records(read_records(path, options.sheet, data), unit, options.day_first)
        except NoRowsError as error:
            preamble = Preamble.of(error.preamble, options.day_first)
            empty.append((preamble.turbine or path.stem, preamble))
            continue
        files.append(read_log_file(records, options))
    if not files:
        raise InputError(f"{paths[0]}: the log has no events, only a header")
    notes += notes_of(
        [(f.records.table.path, f.records.table.notes + f.records.notes) for f in files]
    )
    if skipped:
        notes.append(
            f"By their names, {counted(len(skipped), 'file')} in the zip are no logs, and are not "
            f"read, such as {shown(skipped[0])}."
        )
    for condition in (each for each in conditions(options.where) if not each.is_negated):
        if not any(meeting(file.records.table, [condition]).any() for file in files):
            raise no_row_error(files[0].records.table, condition)
    return files, empty


def _members(paths: Sequence[Path]) -> Iterator[tuple[Path, bytes | None]]:
    """A shell on Windows leaves `*.csv` to the program."""
    for path in dict.fromkeys(paths):
        matches = sorted(path.parent.glob(path.name)) if "*" in path.name else []
        for file in matches or [path]:
            yield from read_members(file, MAX_BYTES, _LOG_NAMES)


def _units_of(file: LogFile, notes: list[str], *, is_alone: bool) -> Labels:
    if file.units:
        return file.units
    name = file.preamble.turbine or file.records.table.path.stem
    source = "preamble" if file.preamble.turbine else "name"
    note = f"No column names turbines, so each file is taken for one turbine, by its {source}."
    if is_alone:
        note = f"No column names turbines, so all rows are taken for one, {shown(name)}."
    notes += [note] * (note not in notes)
    return Labels(np.zeros(len(file.start), np.int64), [name])


def _rows(file: LogFile, unit: Ints, group: Ints, categories: _Names) -> pd.DataFrame:
    columns = {
        "unit": unit,
        "start": file.start,
        "end": np.nan if file.end is None else file.end,
        "kind": kind_of_rows(file.categories),
        "group": group,
        "category": categories.coded(file.categories.labels),
        "is_kept": file.is_kept,
    }
    rows = pd.DataFrame(columns)[file.is_of_farm]
    return rows[::-1] if file.start[0] > file.start[-1] else rows


def _window(
    rows: pd.DataFrame, preambles: list[Preamble], options: LogOptions, notes: list[str]
) -> tuple[float, float]:
    if not len(rows):
        raise InputError(f"no row has all of {', '.join(map(shown, options.where))}")
    span = float(rows["start"].min()), float(rows[["start", "end"]].max().max())
    stated = [preamble.window or span for preamble in preambles]
    since, until = min(own[0] for own in stated), max(own[1] for own in stated)
    is_stated = all(preamble.window for preamble in preambles)
    if options.since is not None:
        since = moment(options.since, "--since", options.day_first)
    if options.until is not None:
        until = moment(options.until, "--until", options.day_first)
    said = f"{written(since)} to {written(until)}"
    if since >= until:
        raise InputError(
            f"the window from {said} is empty, and the log runs from {written(span[0])} to "
            f"{written(span[1])}; give a --since before --until"
        )
    if not (options.since and options.until):
        source = "its preamble" if is_stated else "its first and last events"
        notes.append(f"The window, {said}, is from {source}. --since and --until set another.")
    if is_stated and span[0] > since + _LATE_START and len(rows) > 100:
        notes.append(
            f"The log's first row is from {written(span[0])}. If the farm or its log began only "
            "then, give that as --since, or the rates are too low."
        )
    return since, until


def _with_silent_units(names: list[str], options: LogOptions, notes: list[str]) -> list[str]:
    if options.units is None:
        notes.append(
            f"The farm is taken to have the {counted(len(names), 'turbine')} in the log. If others "
            "had no event, give the whole number as --units."
        )
    elif options.units < len(names):
        raise InputError(f"--units is {options.units}, but the log names {len(names):,} turbines")
    return names + [""] * ((options.units or 0) - len(names))


def _settle_ends(
    rows: pd.DataFrame, files: list[LogFile], until: float, options: LogOptions, notes: list[str]
) -> bool:
    """Gives every row an end, and returns whether the log has any of its own."""
    places = on_axis(rows["unit"].to_numpy(), rows["start"].to_numpy())
    order = np.argsort(places, kind="stable")
    following: Floats = np.empty(len(rows))
    following[order] = rows.iloc[order].groupby("unit")["start"].shift(-1).to_numpy()
    is_last, has_ends = np.isnan(following), [file.end is not None for file in files]
    if options.lasts_until_next:
        if not (options.where or any(file.categories.columns for file in files)):
            raise InputError(
                "--end next: nothing tells the stops from the running between them; pick the stops "
                "with --where, or with --category and --failure"
            )
        rows["end"] = np.where(is_last, np.maximum(until, rows["start"]), following)
        return True
    if any(has_ends) and not all(has_ends):
        table = files[has_ends.index(False)].records.table
        raise table.error("this file has no ends, but others do; fit them apart")
    is_open = rows["end"].isna() & rows["is_kept"] & (rows["kind"] <= EventKind.PLANNED)
    is_open &= (rows["kind"] > EventKind.UNKNOWN) & any(has_ends)
    if is_open.any():
        notes.append(
            f"Stops with no end: {is_open.sum():,}. A turbine's last row lasts to the "
            "window's end, and any other counts with no downtime."
        )
    rows["end"] = rows["end"].fillna(rows["start"].where(~(is_open & is_last), until))
    rows["end"] = np.maximum(rows["end"], rows["start"])
    return any(has_ends)


def _observed(watched: list[tuple[Ints, Preamble]], window: tuple[float, float]) -> Spans:
    ends = [np.clip(preamble.window or window, *window) for _, preamble in watched]
    start, end = (
        np.concatenate(
            [on_axis(own, pair[side]) for (own, _), pair in zip(watched, ends, strict=True)]
        )
        for side in (0, 1)
    )
    return Spans.merging(start, end)
