"""A log's failures by group: their rates, their downtime, and the farm's availability."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from windsim.arrays import Flags, Floats, Ints
from windsim.errors import InputError, counted
from windsim.fitting.estimate import FittedValue
from windsim.fitting.logs import evidence
from windsim.fitting.logs.categories import EventKind
from windsim.fitting.logs.event_log import EventLog, read_log
from windsim.fitting.logs.options import LogOptions
from windsim.fitting.logs.spans import Spans, on_axis, seconds_at, unit_at
from windsim.fitting.logs.times import written
from windsim.fitting.records import duration
from windsim.fitting.weibull import WeibullFit
from windsim.scenario.units import DAY, DAYS_PER_YEAR, HOUR

YEAR = DAYS_PER_YEAR * DAY
_USUAL_RESTART = 600
# Stamps must be this many times finer than a mean life, or their rounding would look like wear-out.
_FINENESS = 20


@dataclass(frozen=True)
class GroupFit:
    """The failures of one component or category that began in the window.

    `rate` is for each turbine and calendar year. `weibull`, in running days, is given only where
    the log shows wear-out.
    """

    events: int
    rate: FittedValue
    downtime_hours: float
    trend: evidence.Finding
    wear: evidence.Finding
    weibull: WeibullFit | None


class StopTotals(NamedTuple):
    """Some stops: how many began in the window, and their hours inside it."""

    events: int
    hours: float


class LogFit:
    """The figures of a log. Stops shorter than `shortest` seconds are automatic restarts.

    Rows of one kind that overlap or touch on one turbine are one stop, which belongs to the group
    of its first row. Where a log has no ends, only rows that agree in all are one.
    """

    def __init__(self, log: EventLog, shortest: float = 0.0) -> None:
        self.log, watched = log, log.observed
        self._rows = log.rows.drop_duplicates(["unit", "start", "end", "kind", "group"])
        if shortest and not log.has_ends:
            raise InputError("--shortest: this log has no ends, so its events have no length")
        units = np.arange(len(log.units))
        self._opens, self._closes = (on_axis(units, end) for end in log.window)
        self._unit_years = watched.overlap(self._opens, self._closes) / YEAR
        self.stops = {kind: self._stops(self._rows["kind"] == kind) for kind in EventKind}
        self._outages = self._stops(self._rows["kind"].isin([EventKind.FAILURE, EventKind.PLANNED]))
        start, end, group = self._failures()
        begun, is_short = self._begin_in_window(start), end - start < shortest
        hours = watched.overlap(start, end) / HOUR
        self.carried_over_hours = float(hours[~begun].sum())
        self.restarts = StopTotals(
            int((begun & is_short).sum()), float(hours[begun & is_short].sum())
        )
        counts = begun & ~is_short
        self._check_and_note(start[counts], (end - start)[counts], shortest)
        self.groups = self._fit_groups(start[counts], hours[counts], group[counts])

    @cached_property
    def unit_years(self) -> float:
        return float(self._unit_years.sum())

    @property
    def events(self) -> int:
        return sum(group.events for group in self.groups.values())

    @property
    def rate(self) -> FittedValue:
        return evidence.rate(self._unit_counts, self._unit_years)

    @cached_property
    def availability(self) -> float | None:
        """By time. Failures and planned work count against it, and outside causes do not."""
        share = self._hours(self._outages) * HOUR / YEAR / self.unit_years
        return 1 - share if self.log.has_ends else None

    @cached_property
    def planned(self) -> StopTotals:
        """Its hours are those in which no failure held the turbine too."""
        hours = self._hours(self._outages) - self._hours(self.stops[EventKind.FAILURE])
        return StopTotals(self.totals(EventKind.PLANNED).events, max(hours, 0.0))

    def totals(self, kind: EventKind) -> StopTotals:
        stops = self.stops[kind]
        return StopTotals(int(self._begin_in_window(stops.start).sum()), self._hours(stops))

    def rows_by_category(self) -> list[tuple[str, EventKind, int]]:
        """Each category, how it was taken, and its rows, the failures first."""
        counts = self.log.rows.value_counts(["kind", "category"]).reset_index().to_numpy().tolist()
        found = [(self.log.categories[name], EventKind(kind), rows) for kind, name, rows in counts]
        return sorted(found, key=lambda each: each[1] or len(EventKind))

    def _places(self, rows: pd.DataFrame) -> tuple[Floats, Floats]:
        unit = rows["unit"].to_numpy()
        return on_axis(unit, rows["start"].to_numpy()), on_axis(unit, rows["end"].to_numpy())

    def _stops(self, chosen: "pd.Series[bool]") -> Spans:
        return Spans.merging(*self._places(self._rows[chosen]))

    def _hours(self, stops: Spans) -> float:
        return float(self.log.observed.overlap(stops.start, stops.end).sum()) / HOUR

    def _failures(self) -> tuple[Floats, Floats, Ints]:
        """Each one's start, end and group, in order."""
        rows, stops = (
            self._rows[self._rows["kind"] == EventKind.FAILURE],
            self.stops[EventKind.FAILURE],
        )
        if self.log.has_ends:
            return stops.start, stops.end, rows["group"].to_numpy()[stops.firsts]
        rows = rows.sort_values(["unit", "start"])
        return *self._places(rows), rows["group"].to_numpy()

    def _begin_in_window(self, start: Floats) -> Flags:
        """The window's last instant counts only where it is the log's own last."""
        watched, last = self.log.observed, self.log.rows["start"].max()
        around = watched.around(start)
        is_before_end = (start < watched.end[around]) | (seconds_at(start) == last)
        return np.asarray((around >= 0) & is_before_end)

    def _check_and_note(self, start: Floats, lengths: Floats, shortest: float) -> None:
        log, notes = self.log, self.log.notes
        if not len(start):
            raise InputError(f"{log.source}: {self._why_no_failures()}")
        if duplicates := len(log.rows) - len(self._rows):
            notes.append(f"Dropped as duplicates: {counted(duplicates, 'row')}.")
        failures = int((self._rows["kind"] == EventKind.FAILURE).sum())
        if log.has_ends and (merged := failures - len(self.stops[EventKind.FAILURE].start)):
            notes.append(
                f"Merged into a failure that they overlap or touch: {counted(merged, 'row')}."
            )
        if unknown := int((self._rows["kind"] == EventKind.UNKNOWN).sum()):
            notes.append(
                f"Not counted, as their category is no known failure: {counted(unknown, 'row')}. "
                "--failure names all the categories that are."
            )
        if log.has_ends and not shortest and (share := (lengths < _USUAL_RESTART).mean()) > 0.2:
            notes.append(
                f"{share:.0%} of the failures last under 10 minutes. If those are automatic "
                "restarts, set them apart with --shortest '10 min'."
            )

    def _why_no_failures(self) -> str:
        rows, (since, until) = self.log.rows, map(written, self.log.window)
        failures = rows["start"][rows["kind"] == EventKind.FAILURE]
        if self.restarts.events:
            return "every failure in the window is shorter than --shortest"
        if len(failures):
            return (
                f"no event begins in the window from {since} to {until}; the log's failures run "
                f"from {written(failures.min())} to {written(failures.max())}"
            )
        names = "; ".join(name for name, _, _ in self.rows_by_category()[:10]) or "none is left"
        return (
            f"no event is a failure by its category ({names}). Name those that are with --failure, "
            "or count every row with --category none"
        )

    def _running_time(self, place: Floats) -> Floats:
        """The seconds that were watched and had no outage, up to each place."""
        return self.log.observed.covered_by(place) - self._watched_outages.covered_by(place)

    @cached_property
    def _watched_outages(self) -> Spans:
        outages, watched = self._outages, self.log.observed
        edges = np.sort(np.concatenate((outages.start, outages.end, watched.start, watched.end)))
        start, end = edges[:-1], edges[1:]
        in_both = (outages.overlap(start, end) > 0) & (watched.overlap(start, end) > 0)
        return Spans.merging(start[in_both], end[in_both])

    def _fit_groups(self, start: Floats, hours: Floats, group: Ints) -> dict[str, GroupFit]:
        unit, clock = unit_at(start), self._running_time(start)
        opens, closes = self._running_time(self._opens), self._running_time(self._closes)
        shares = (clock - opens[unit]) / np.maximum(closes - opens, 1)[unit]
        self._unit_counts = np.bincount(unit, minlength=len(opens)).astype(np.float64)
        members = pd.Series(group).groupby(group).indices
        tests = max(sum(len(own) >= evidence.LEAST_LIVES for own in members.values()), 1)
        is_daily = not (seconds_at(start) % DAY).any()
        fits = {}
        for code, own in members.items():
            lives, failed = evidence.lives_between(unit[own], clock[own], closes)
            is_coarse = is_daily and lives.sum() < _FINENESS * DAY * failed.sum()
            counts = np.bincount(unit[own], minlength=len(opens)).astype(np.float64)
            fits[self.log.groups[int(str(code))]] = GroupFit(
                len(own),
                evidence.rate(counts, self._unit_years),
                float(hours[own].sum()),
                evidence.trend(shares[own], lives[failed], tests),
                *evidence.wear_out(lives, failed & (not is_coarse), tests),
            )
        return dict(sorted(fits.items(), key=lambda f: (-f[1].downtime_hours, -f[1].events, f[0])))


def fit_log(paths: Sequence[Path], options: LogOptions, notes: list[str]) -> LogFit:
    shortest = 0.0 if options.shortest is None else duration(options.shortest, "--shortest")
    return LogFit(read_log(paths, options, notes), round(shortest * DAY))
