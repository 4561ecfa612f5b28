"""`windsim tune`: a search for a policy's best parameters."""

import re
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
from windsim.cli.simulation import load, open_runner
from windsim.streams import stdout_to_stderr

if TYPE_CHECKING:
    from windsim.study.tune.tuner import Tuning


def tune(
    scenario: ScenarioName,
    policy: Annotated[
        str | None,
        Option(metavar="NAME", help="The policy to tune: its name in the scenario, or a type."),
    ] = None,
    ranges: Annotated[
        list[str] | None,
        Option(
            "--range",
            metavar="NAME=LOW..HIGH[:log]",
            help="Search a parameter over this range, or over the choices A,B,C. One value holds "
            "it fixed. Repeatable. `windsim list` shows the usual ranges.",
        ),
    ] = None,
    budget: Annotated[
        int | None,
        Option(
            metavar="N",
            help="The most replications for the search, over all candidates. Default: four times "
            "--replications, and at least 60.",
        ),
    ] = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Fresh replications, which judge the winner.")
    ] = None,
    seed: Seed = None,
    settings: Settings = None,
    state: StateFile = None,
    precision: PrecisionTarget = None,
    max_replications: MaxReplications = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[Path | None, out_option("reports/<scenario>_tune_<policy>")] = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Search a policy's parameters, and write the best as a preset."""
    from windsim.report.saving import save
    from windsim.runs.precision import Precision
    from windsim.study.tune.space import parse_ranges
    from windsim.study.tune.tuner import PRESET, Tuner, Tuning

    target = Precision.parse(precision, max_replications)
    loaded = load(scenario, overrides(settings, replications=replications, seed=seed, state=state))
    with stdout_to_stderr():
        tuner = Tuner(loaded, policy, parse_ranges(ranges or []), budget)
    name = re.sub(r"[^\w\-]+", "_", tuner.policy.name)[:40]
    folder = out or default_folder(scenario, f"_tune_{name}")
    output = CommandOutput(folder, as_json, with_report=not no_report)
    output.check_writable(Tuning.file_names())
    with open_runner(folder, jobs, scheduler) as runner:
        tuning = tuner.run(runner, target)
        save(tuning, folder, report=output.with_report)
    screen.warn(tuning.summary["notes"], already_shown=loaded.notes)
    output.print_answer(tuning.as_json(), partial(_show, tuning, folder / PRESET))


def _show(tuning: "Tuning", preset: Path) -> None:
    from windsim.report.tune import page

    tables = [page.tuned_values(tuning), page.on_fresh_seeds(tuning)]
    screen.answer(page.title(tuning), page.scope(tuning), tables, page.verdict(tuning))
    screen.say(f"Preset: {preset}")
