"""Gathers the commands, and turns errors into messages and an exit status."""

import os
import signal
import sys
from concurrent.futures import BrokenExecutor
from typing import Annotated

import typer
from typer import Option

from windsim._version import __version__
from windsim.cli import (
    check,
    compare,
    fit,
    import_,
    init,
    plan,
    report,
    run,
    schema,
    sensitivity,
    state,
    suite,
    sweep,
    tune,
    validate,
    weather,
)
from windsim.cli.list import list_bundled
from windsim.errors import InputError, PolicyError
from windsim.streams import spell_out_what_cannot_be_encoded

app = typer.Typer(
    help="Simulate a wind farm, and find which maintenance policy earns most.\n\n"
    "Start with: windsim run typical_onshore",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

# In the order of the help.
app.command()(run.run)
app.command()(sweep.sweep)
app.command()(sensitivity.sensitivity)
app.command()(tune.tune)
app.command()(compare.compare)
app.command()(report.report)
app.command()(suite.suite)
app.command()(check.check)
app.command()(init.init)
app.command("list")(list_bundled)
app.command()(schema.schema)
app.command()(validate.validate)
app.command()(weather.weather)
app.add_typer(fit.app, name="fit")
# Typer lists an app's own commands before any group, so these follow `fit` in a nameless one.
_fleet = typer.Typer()
_fleet.command()(plan.plan)
_fleet.command("state")(state.print_state)
app.add_typer(_fleet)
app.add_typer(import_.app, name="import")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"windsim {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Exits with 0 when done, 2 for an error in the user's input, and 1 otherwise."""
    # Replications are the unit of parallel work; threads inside NumPy would only fight them.
    for library in ("OPENBLAS", "MKL", "OMP"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    spell_out_what_cannot_be_encoded()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        app(prog_name="windsim")
    except InputError as error:
        _fail(2, *map(str, error.problems))
    except PolicyError as error:
        _fail(1 if error.built_in else 2, str(error))
    except (OSError, MemoryError, BrokenExecutor) as error:
        _fail(1, str(error) or "out of memory")


def _fail(status: int, *messages: str) -> None:
    for message in messages:
        print(f"error: {message}", file=sys.stderr)
    if len(messages) > 1:
        print(f"{len(messages)} problems.", file=sys.stderr)
    sys.exit(status)
