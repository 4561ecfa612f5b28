"""`windsim fit`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from windsim.cli import screen
from windsim.errors import InputError
from windsim.fitting.failure_list import FailureColumns, read_lifetimes
from windsim.fitting.inspections import StateColumns, choose_period, read_moves
from windsim.fitting.life import fit_life
from windsim.fitting.markov import fit_markov
from windsim.fitting.readings import read_histories, read_tracks, threshold_level, value_column
from windsim.fitting.records import Records, open_records
from windsim.fitting.signal import fit_signal
from windsim.fitting.units import read_units
from windsim.fitting.weibull import fit_weibull
from windsim.report.fit import fits
from windsim.report.fit import page as fit_page


@dataclass(frozen=True)
class Fitting:
    """The options that all four fits share."""

    file: Path
    where: Sequence[str] | None
    time_unit: str | None
    day_first: bool | None
    out: Path | None
    as_json: bool

    def weibull(self, columns: FailureColumns) -> None:
        with self._records() as records:
            self._show(fits.weibull(fit_weibull(read_lifetimes(records, columns)), records))

    def signal(
        self,
        unit: str | None,
        time: str | None,
        value: str | None,
        linear: bool,
        threshold: float | None,
    ) -> None:
        with self._records() as records:
            units = read_units(records, unit, time)
            column = value_column(records, units, value)
            fit = fit_signal(read_tracks(records, units, column, linear=linear))
            level = None if threshold is None else threshold_level(fit, threshold, linear=linear)
            label = records.label(column) if linear else f"log({records.label(column)})"
            self._show(fits.signal(fit, records, label, level, units.usual_gap))

    def markov(
        self, unit: str | None, time: str | None, states: StateColumns, period: str | None
    ) -> None:
        with self._records() as records:
            units = read_units(records, unit, time)
            step = choose_period(records, units, period)
            self._show(
                fits.markov(fit_markov(read_moves(records, units, states, step)), records, step)
            )

    def life(
        self,
        unit: str | None,
        time: str | None,
        values: Sequence[str],
        status: str | None,
        failed: Sequence[str],
        train: int | None,
    ) -> None:
        with self._records() as records:
            units = read_units(records, unit, time)
            histories, columns = read_histories(records, units, values, status, failed)
            self._show(
                fits.life(fit_life(histories, train), records, columns, train, units.usual_gap)
            )

    @contextmanager
    def _records(self) -> Iterator[Records]:
        """What was assumed in reading them is said even if the fit fails, as it may be why."""
        records = open_records(self.file, self.time_unit, self.day_first, self.where or ())
        try:
            with records.naming_the_file():
                yield records
        except InputError:
            screen.warn(records.notes)
            raise

    def _show(self, report: fit_page.FitReport) -> None:
        stem = re.sub(r"[^\w-]+", "_", self.file.stem)[:100]
        folder = self.out or Path("reports", f"fit-{report.model}-{stem}")
        fit_page.save(report, folder)
        screen.warn(report.notes)
        if self.as_json:
            screen.warn(report.needs)
            print(report.as_json(), end="")
            return
        screen.say(report.title, bold=True)
        screen.say(report.scope)
        for table in report.tables:
            screen.table(table.header, table.rows, right=range(1, len(table.header)))
        screen.say("Paste this under a component:\n", bold=True)
        print(report.block.text)
        for need in report.needs:
            screen.say(need, bold=True)
        screen.say(f"Plot: {folder / fit_page.PAGE}")
