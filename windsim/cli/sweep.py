"""`windsim sweep`: a scenario over a grid of values."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from windsim.cli import screen
from windsim.cli.options import (
    Jobs,
    Json,
    MaxReplications,
    NoReport,
    Policies,
    PrecisionTarget,
    ScenarioName,
    Scheduler,
    Seed,
    Settings,
    StateFile,
    out_option,
    overrides,
)
from windsim.cli.output import CommandOutput, default_folder
from windsim.cli.simulation import open_runner
from windsim.errors import InputError, InputProblem
from windsim.streams import stdout_to_stderr

if TYPE_CHECKING:
    from windsim.study.sweep.sweeper import Sweep


def sweep(
    scenario: ScenarioName,
    vary: Annotated[
        list[str],
        Option(
            metavar="KEY.PATH=A,B,C", help="A scenario key and its values. Repeat it for a grid."
        ),
    ],
    policy: Policies = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Replications of each policy at each point.")
    ] = None,
    seed: Seed = None,
    settings: Settings = None,
    state: StateFile = None,
    precision: PrecisionTarget = None,
    max_replications: MaxReplications = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[Path | None, out_option("reports/<scenario>_sweep")] = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Run a scenario over a grid of values, and show where the answer changes."""
    from windsim.report.saving import save
    from windsim.runs.precision import Precision
    from windsim.scenario.loader import assemble
    from windsim.study.sweep.grid import parse_vary
    from windsim.study.sweep.sweeper import Sweep, Sweeper

    target = Precision.parse(precision, max_replications)
    changes = overrides(settings, replications=replications, seed=seed, state=state)
    problems: list[InputProblem] = []
    base = assemble(scenario, changes, problems)
    if problems:
        raise InputError(*problems)
    # Loading runs the user's policy files, which may print.
    with stdout_to_stderr():
        sweeper = Sweeper(base, parse_vary(vary), policy)
    screen.warn(sweeper.notes)
    output = CommandOutput(
        out or default_folder(scenario, "_sweep"), as_json, with_report=not no_report
    )
    output.check_writable(Sweep.file_names())
    with open_runner(output.folder, jobs, scheduler) as runner:
        result = sweeper.run(runner, target)
        save(result, output.folder, report=output.with_report)
    screen.warn(result.summary["notes"], already_shown=sweeper.notes)
    output.print_answer(result.as_json(), partial(_show, result))


def _show(result: "Sweep") -> None:
    from windsim.report.sweep import page

    scope = f"{page.scope(result)}\nMoney is in {result.summary['currency']} a year."
    screen.answer(page.title(result), scope, [page.points(result)], page.verdict(result))
