"""`windsim fit`: a wear model or a monitor, estimated from records."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from windsim.cli import screen
from windsim.cli.options import (
    DayFirst,
    Sheet,
    Where,
    out_option,
)
from windsim.errors import InputError

if TYPE_CHECKING:
    from windsim.report.fit.summary import FitReport


app = typer.Typer(
    help="Estimate a wear model or a monitor from your records.\n\n"
    "Each fit prints a block to paste into a scenario, and writes a plot. A COLUMN is a heading, "
    "or a number from 1. Columns with plain headings are found by themselves.",
    no_args_is_help=True,
    rich_markup_mode=None,
)


def _column(help: str, *names: str) -> Any:
    return Option(*names, metavar="COLUMN", help=help)


File = Annotated[Path, Argument(metavar="FILE", help="A table of records.")]
Unit = Annotated[str | None, _column("Which unit each row is about.")]
Time = Annotated[str | None, _column("The unit's age, or the date.")]
Status = Annotated[str | None, _column("Tells failures from suspensions; `none` if all failed.")]
Failed = Annotated[
    list[str] | None, Option(metavar="VALUE", help="A value that marks a failure. Repeatable.")
]
TimeUnit = Annotated[
    str | None,
    Option(metavar="UNIT", help="What 1 means in the time column: h, days, '90 min' and so on."),
]
Out = Annotated[Path | None, out_option("reports/fit-<model>-<file>")]
JsonFit = Annotated[bool, Option("--json", help="Print the fit alone, as JSON.")]


@app.command()
def weibull(
    file: File,
    time: Annotated[str | None, _column("The age at failure or suspension.")] = None,
    status: Status = None,
    failed: Failed = None,
    count: Annotated[str | None, _column("How many parts each row stands for, or `none`.")] = None,
    entry: Annotated[str | None, _column("The age at which the part's record began.")] = None,
    installed: Annotated[str | None, _column("The date on which a life began.")] = None,
    removed: Annotated[str | None, _column("The date on which it ended, if it has.")] = None,
    until: Annotated[
        str | None, Option(metavar="DATE", help="When the records end, for parts that still run.")
    ] = None,
    where: Where = None,
    sheet: Sheet = None,
    time_unit: TimeUnit = None,
    day_first: DayFirst = None,
    out: Out = None,
    as_json: JsonFit = False,
) -> None:
    """A Weibull life, from failures and suspensions."""
    _fit("weibull", **locals())


@app.command()
def log(
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="A log, one for each turbine, or a zip.")
    ],
    unit: Annotated[str | None, _column("Which turbine each row is about.")] = None,
    start: Annotated[str | None, _column("When each event began.")] = None,
    end: Annotated[
        str | None,
        Option(metavar="COLUMN|next", help="When it ended; `next` is at its turbine's next row."),
    ] = None,
    duration: Annotated[str | None, _column("How long it lasted, in place of its end.")] = None,
    by: Annotated[str | None, _column("What to group by. Default: component or category.")] = None,
    category: Annotated[
        str | None, _column("Tells failures from warnings and the like; `none` if all are.")
    ] = None,
    failure: Annotated[
        list[str] | None,
        Option(metavar="VALUE", help="A category that is a failure; no other is. Repeatable."),
    ] = None,
    where: Where = None,
    since: Annotated[str | None, Option(metavar="DATE", help="When the window opens.")] = None,
    until: Annotated[str | None, Option(metavar="DATE", help="When it closes.")] = None,
    units: Annotated[
        int | None,
        Option(min=1, max=100_000, metavar="N", help="All turbines, with or without events."),
    ] = None,
    shortest: Annotated[
        str | None, Option(metavar="TIME", help="Shorter stops are automatic restarts: '10 min'.")
    ] = None,
    sheet: Sheet = None,
    time_unit: Annotated[
        str | None, Option(metavar="UNIT", help="Of lengths that are plain numbers: s, min or h.")
    ] = None,
    day_first: DayFirst = None,
    out: Out = None,
    as_json: JsonFit = False,
) -> None:
    """Failure rates, downtime and availability, from a status log, an alarm list or a logbook."""
    _fit("log", **locals())


@app.command()
def signal(
    file: File,
    unit: Unit = None,
    time: Time = None,
    value: Annotated[str | None, _column("The signal.")] = None,
    linear: Annotated[bool, Option("--linear", help="Fit the signal, and not its log.")] = False,
    wide: Annotated[
        bool, Option("--wide", help="Each column beside the time is one unit's signal.")
    ] = False,
    threshold: Annotated[
        float | None, Option(metavar="VALUE", help="The signal at failure, in the file's units.")
    ] = None,
    where: Where = None,
    sheet: Sheet = None,
    time_unit: TimeUnit = None,
    day_first: DayFirst = None,
    out: Out = None,
    as_json: JsonFit = False,
) -> None:
    """A signal's drift and noise, from each unit's readings."""
    _fit("signal", **locals())


@app.command()
def markov(
    file: File,
    unit: Unit = None,
    time: Time = None,
    state: Annotated[str | None, _column("The state that was found.")] = None,
    states: Annotated[
        str | None, Option(metavar="A,B,C", help="The working states, as new first.")
    ] = None,
    failed: Failed = None,
    period: Annotated[
        str | None, Option(metavar="TIME", help="The matrix's step, such as '1 week'.")
    ] = None,
    exact_failures: Annotated[
        bool, Option("--exact-failures", help="A failure's row has the time of the failure itself.")
    ] = False,
    recovery: Annotated[
        bool, Option("--recovery", help="Parts can get better without a repair.")
    ] = False,
    where: Where = None,
    sheet: Sheet = None,
    time_unit: TimeUnit = None,
    day_first: DayFirst = None,
    out: Out = None,
    as_json: JsonFit = False,
) -> None:
    """A transition matrix, from inspections at any intervals."""
    _fit("markov", **locals())


@app.command()
def life(
    file: File,
    unit: Unit = None,
    time: Time = None,
    value: Annotated[
        list[str] | None, _column("A reading to predict from. Repeatable. Default: all.")
    ] = None,
    status: Status = None,
    failed: Failed = None,
    train: Annotated[
        int | None,
        Option(min=1, metavar="N", help="Train on the first N units. Default: cross-validate."),
    ] = None,
    where: Where = None,
    sheet: Sheet = None,
    time_unit: TimeUnit = None,
    day_first: DayFirst = None,
    out: Out = None,
    as_json: JsonFit = False,
) -> None:
    """A neural life predictor's error, from sensor histories."""
    _fit("life", **locals())


def _fit(model: str, *, out: Path | None, as_json: bool, **options: Any) -> None:
    """`options` are a command's other arguments, whose names are those of `windsim.fit`."""
    from windsim.report.fit.models import fit_report

    files, notes = options.pop("files", None) or [options.pop("file")], list[str]()
    try:
        report = fit_report(model, files, options, notes)
    except InputError:
        screen.warn(notes)
        raise
    _save_and_show(report, files[0], out, as_json)


def _save_and_show(report: "FitReport", file: Path, out: Path | None, as_json: bool) -> None:
    from windsim.report.fit import page

    stem = re.sub(r"[^\w-]+", "_", file.stem)[:100]
    folder = out or Path("reports", f"fit-{report.model}-{stem}")
    page.save(report, folder)
    screen.warn(report.notes)
    if as_json:
        screen.warn(report.needs)
        print(report.as_json(), end="")
        return
    screen.say(report.title, bold=True)
    screen.say(report.scope)
    for table in report.tables:
        screen.table(table.header, table.rows, right=range(1, len(table.header)))
    screen.say(report.finding)
    if report.block.uncertain:
        screen.say("Its doubt, which a component can also take:\n", bold=True)
        print(report.block.uncertain)
    screen.say(f"Paste this under a {report.goes_under}:\n", bold=True)
    print(report.block.text)
    for need in report.needs:
        screen.say(need, bold=True)
    screen.say(f"Plot: {folder / page.PAGE}")
