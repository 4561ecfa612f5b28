"""`windsim fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from windsim.cli.commands.options import DayFirst, out_option

app = typer.Typer()
fit = typer.Typer(
    help="Estimate a wear model or a monitor from your records.\n\n"
    "Each fit prints a block to paste into a scenario, and writes a plot. A COLUMN is a heading, "
    "or a number from 1. Columns with plain headings are found by themselves.",
    no_args_is_help=True,
    rich_markup_mode=None,
)
app.add_typer(fit, name="fit")


def _column(help: str, *names: str) -> Any:
    return Option(*names, metavar="COLUMN", help=help)


File = Annotated[Path, Argument(metavar="FILE", help="A table of records.")]
Unit = Annotated[str | None, _column("Which unit each row is about.")]
Time = Annotated[str | None, _column("The unit's age, or the date.")]
Status = Annotated[str | None, _column("Tells failures from suspensions; `none` if all failed.")]
Failed = Annotated[
    list[str] | None, Option(metavar="VALUE", help="A value that marks a failure. Repeatable.")
]
Where = Annotated[
    list[str] | None, Option(metavar="COLUMN=VALUE", help="Use only these rows. Repeatable.")
]
TimeUnit = Annotated[
    str | None,
    Option(metavar="UNIT", help="What 1 means in the time column: h, days, '90 min' and so on."),
]
Out = Annotated[Path | None, out_option("reports/fit-<model>-<file>")]
Json = Annotated[bool, Option("--json", help="Print the fit alone, as JSON.")]


@fit.command()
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
    time_unit: TimeUnit = None,
    day_first: DayFirst = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """A Weibull life, from failures and suspensions."""
    from windsim.cli.fitting import Fitting
    from windsim.fitting.failure_list import FailureColumns

    columns = FailureColumns(time, status, failed or (), count, entry, installed, removed, until)
    Fitting(file, where, time_unit, day_first, out, as_json).weibull(columns)


@fit.command()
def signal(
    file: File,
    unit: Unit = None,
    time: Time = None,
    value: Annotated[str | None, _column("The signal.")] = None,
    linear: Annotated[bool, Option("--linear", help="Fit the signal, and not its log.")] = False,
    threshold: Annotated[
        float | None, Option(metavar="VALUE", help="The signal at failure, in the file's units.")
    ] = None,
    where: Where = None,
    time_unit: TimeUnit = None,
    day_first: DayFirst = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """A signal's drift and noise, from each unit's readings."""
    from windsim.cli.fitting import Fitting

    Fitting(file, where, time_unit, day_first, out, as_json).signal(
        unit, time, value, linear, threshold
    )


@fit.command()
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
    time_unit: TimeUnit = None,
    day_first: DayFirst = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """A transition matrix, from inspections at any intervals."""
    from windsim.cli.fitting import Fitting
    from windsim.fitting.inspections import StateColumns

    order = states.split(",") if states else ()
    columns = StateColumns(state, order, failed or (), exact_failures, recovery)
    Fitting(file, where, time_unit, day_first, out, as_json).markov(unit, time, columns, period)


@fit.command()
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
    time_unit: TimeUnit = None,
    day_first: DayFirst = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """A neural life predictor's error, from sensor histories."""
    from windsim.cli.fitting import Fitting

    fitting = Fitting(file, where, time_unit, day_first, out, as_json)
    fitting.life(unit, time, value or (), status, failed or (), train)
