"""`windsim.fit`: each model's way from records to its report, which the commands share."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from inspect import signature
from pathlib import Path
from typing import Any

import pandas as pd

from windsim.errors import InputError, nearest, shown
from windsim.fitting.failure_list import FailureColumns, read_lifetimes
from windsim.fitting.inspections import StateColumns, choose_period, read_moves
from windsim.fitting.life import fit_life
from windsim.fitting.logs.fit import fit_log
from windsim.fitting.logs.options import LogOptions
from windsim.fitting.markov import fit_markov
from windsim.fitting.readings import read_histories, read_tracks, threshold_level, value_column
from windsim.fitting.records import Records, open_records
from windsim.fitting.signal import fit_signal
from windsim.fitting.units import read_units, stack_units
from windsim.fitting.weibull import fit_weibull
from windsim.loading.python_values import file_of, plain
from windsim.report.fit import page
from windsim.report.fit.log_page import log_report
from windsim.report.fit.summary import FitReport
from windsim.scenario.yaml_file import parse_value

_OF_READING = ("time_unit", "day_first", "where", "sheet")
_TEXTS = ("time_unit", "sheet", "since", "until", "shortest", "period")
_REPEATABLE = ("failed", "failure", "where")


@dataclass(frozen=True)
class Fit:
    """The result of `fit`: a model's estimates, and its keys for a scenario."""

    model: str
    """As it was asked for."""
    finding: str
    """What the fit says, in words."""
    notes: list[str] = field(repr=False)
    """What was assumed of the records, and what the block still needs."""
    _report: FitReport = field(repr=False)

    @property
    def estimates(self) -> pd.DataFrame:
        """Each parameter's `value`, and the `low` and `high` ends of its 95% interval."""
        found = self._report.estimates
        return pd.DataFrame(list(found.values()), list(found), ["value", "low", "high"])

    @property
    def block(self) -> dict[str, Any] | None:
        """The keys that the command prints to paste. None if the records leave one open."""
        snippet = self._report.block
        return dict(parse_value(snippet.text, "the fit")) if snippet.loads else None

    def as_json(self) -> str:
        """What `windsim fit --json` prints.

        Returns:
            The text.
        """
        return self._report.as_json()


def fit(
    model: str, records: "str | os.PathLike[str] | pd.DataFrame | Sequence[Any]", **options: Any
) -> Fit:
    """Estimates a wear model or a monitor from records, as `windsim fit` does.

    Args:
        model: `"weibull"`, `"log"`, `"signal"`, `"markov"` or `"life"`.
        records: A file or a table. For `"log"`, it may be a list of them.
        **options: The command's flags, such as `time_unit="h"` for `--time-unit h`.

    Returns:
        The estimates, and a block for a scenario. `save` writes them with their plot.

    Raises:
        InputError: If the records or an option cannot be used.

    Example:
        import pandas as pd
        import windsim

        lives = pd.DataFrame({"age_days": [900, 1400, 1700, 2100, 2600], "failed": [1, 1, 1, 0, 1]})
        found = windsim.fit("weibull", lives)
        print(found.estimates, found.block)
    """
    if not isinstance(model, str):
        raise InputError("the model's name comes first, as in fit('weibull', records)")
    several = records if isinstance(records, list | tuple) and records else [records]
    files, notes = [Path(file_of(each, "records")) for each in several], list[str]()
    try:
        report = fit_report(model, files, plain(options), notes)
    except InputError as error:
        for note in notes:
            error.add_note(note)
        raise
    return Fit(model, report.finding, [*report.notes, *report.needs], report)


def report_of(found: Fit) -> FitReport:
    """A function and not a member, to keep it out of the public interface."""
    return found._report


def fit_report(
    model: str, files: list[Path], options: dict[str, Any], notes: list[str]
) -> FitReport:
    """If the fit fails, `notes` has how the file was read, which may say why."""
    if model not in (names := [*_MODELS, "log"]):
        raise InputError(f"unknown model {shown(model)}; {nearest(model, names)}")
    given = _checked(model, options)
    if model == "log":
        return log_report(fit_log(files, LogOptions(**given), notes))
    if len(files) != 1:
        raise InputError(f"a {model} fit takes one table")
    time_unit, day_first, where, sheet = (given.pop(key, None) for key in _OF_READING)
    records = open_records(files[0], time_unit, day_first, where or (), sheet)
    try:
        with records.naming_the_file():
            return _MODELS[model](records, **given)
    except InputError:
        notes += records.notes
        raise


def _checked(model: str, options: dict[str, Any]) -> dict[str, Any]:
    """Without those that are None, and with a list for each that a command may repeat."""
    if model in ("log", "weibull"):
        known = [f.name for f in fields(LogOptions if model == "log" else FailureColumns)]
    else:
        known = list(signature(_MODELS[model]).parameters)[1:]
    known += _OF_READING
    if unknown := next((key for key in options if key not in known), None):
        raise InputError(f"unknown option {shown(unknown)}; {nearest(unknown, known)}")
    given = {key: value for key, value in options.items() if value is not None}
    given |= {key: str(given[key]) for key in given.keys() & _TEXTS}
    repeatable = (*_REPEATABLE, "value") if model == "life" else _REPEATABLE
    for key in given.keys() & repeatable:
        given[key] = _as_flags(given[key])
    return given


def _as_flags(given: Any) -> list[str]:
    if isinstance(given, dict):
        return [f"{name}={value}" for name, value in given.items()]
    return list(map(str, given if isinstance(given, list) else [given]))


def _weibull(records: Records, **columns: Any) -> FitReport:
    return page.weibull(fit_weibull(read_lifetimes(records, FailureColumns(**columns))), records)


def _signal(
    records: Records,
    unit: str | None = None,
    time: str | None = None,
    value: str | None = None,
    linear: bool = False,
    wide: bool = False,
    threshold: float | None = None,
) -> FitReport:
    if wide or (unit is None and value is None):
        stack_units(records, time, is_wide=wide)
    units = read_units(records, unit, time)
    column = value_column(records, units, value)
    found = fit_signal(read_tracks(records, units, column, linear=linear))
    level = None if threshold is None else threshold_level(found, threshold, linear=linear)
    label = records.label(column) if linear else f"log({records.label(column)})"
    return page.signal(found, records, label, level, units.usual_gap)


def _markov(
    records: Records,
    unit: str | None = None,
    time: str | None = None,
    state: str | None = None,
    states: str | Sequence[str] = (),
    failed: Sequence[str] = (),
    period: str | None = None,
    exact_failures: bool = False,
    recovery: bool = False,
) -> FitReport:
    order = states.split(",") if isinstance(states, str) and states else list(map(str, states))
    columns = StateColumns(state, order, failed, exact_failures, recovery)
    units = read_units(records, unit, time)
    step = choose_period(records, units, period)
    return page.markov(fit_markov(read_moves(records, units, columns, step)), records, step)


def _life(
    records: Records,
    unit: str | None = None,
    time: str | None = None,
    value: Sequence[str] = (),
    status: str | None = None,
    failed: Sequence[str] = (),
    train: int | None = None,
) -> FitReport:
    units = read_units(records, unit, time)
    histories, columns = read_histories(records, units, value, status, failed)
    return page.life(fit_life(histories, train), records, columns, train, units.usual_gap)


_MODELS: dict[str, Callable[..., FitReport]] = {
    "weibull": _weibull,
    "signal": _signal,
    "markov": _markov,
    "life": _life,
}
