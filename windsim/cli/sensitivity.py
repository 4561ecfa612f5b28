"""`windsim sensitivity`: the inputs, ranked by how much they matter."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from windsim.cli import screen
from windsim.cli.options import (
    Jobs,
    Json,
    NoReport,
    Policies,
    ScenarioName,
    Scheduler,
    Seed,
    Settings,
    StateFile,
    out_option,
    overrides,
)
from windsim.cli.output import CommandOutput, default_folder
from windsim.cli.simulation import load, open_runner
from windsim.streams import stdout_to_stderr

if TYPE_CHECKING:
    from windsim.study.sensitivity.tornado import Sensitivity


def sensitivity(
    scenario: ScenarioName,
    policy: Policies = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Replications of each policy at each value.")
    ] = None,
    seed: Seed = None,
    settings: Settings = None,
    state: StateFile = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[Path | None, out_option("reports/<scenario>_sensitivity")] = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Rank the inputs by their effect on profit and on the winner."""
    from windsim.report.saving import save
    from windsim.study.sensitivity.tornado import Sensitivity, SensitivityStudy

    changes = overrides(settings, replications=replications, seed=seed, state=state)
    loaded = load(scenario, changes, policy)
    # Loading a variant may run the user's policy files again, which may print.
    with stdout_to_stderr():
        study = SensitivityStudy(loaded)
    screen.warn(study.notes, already_shown=loaded.notes)
    folder = out or default_folder(scenario, "_sensitivity")
    output = CommandOutput(folder, as_json, with_report=not no_report)
    output.check_writable(Sensitivity.file_names())
    with open_runner(output.folder, jobs, scheduler) as runner:
        result = study.run(runner)
        save(result, output.folder, report=output.with_report)
    screen.warn(result.summary["notes"], already_shown=study.notes)
    output.print_answer(result.as_json(), partial(_show, result))


def _show(result: "Sensitivity") -> None:
    from windsim.report.sensitivity import page

    screen.answer(
        page.title(result), page.scope(result), [page.table(result)], page.verdict(result)
    )
