"""`windsim suite`: every policy on the benchmark's farms."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from windsim.cli import screen
from windsim.cli.options import (
    Jobs,
    Json,
    NoReport,
    Scheduler,
    Seed,
)
from windsim.cli.output import CommandOutput
from windsim.cli.simulation import open_runner
from windsim.streams import stdout_to_stderr

if TYPE_CHECKING:
    from windsim.study.suite.suite_runner import Suite


def suite(
    worlds: Annotated[
        list[str] | None,
        Argument(
            metavar="[WORLD]...", help="Worlds of the suite, or scenarios. Default: the suite."
        ),
    ] = None,
    policy: Annotated[
        list[str] | None,
        Option(metavar="FILE.py:CLASS", help="Add your own class, or a preset's file. Repeatable."),
    ] = None,
    drawn: Annotated[
        int, Option(min=0, max=1000, metavar="N", help="Run this many worlds drawn at random.")
    ] = 0,
    budget: Annotated[
        int | None,
        Option(
            min=8,
            max=10_000,
            metavar="N",
            help="Tune the published policies afresh, with this many replications each, and four "
            "times as many for the best. Worlds with no stored presets get 20.",
        ),
    ] = None,
    replications: Annotated[
        int | None,
        Option(metavar="N", help="Replications in each world. Default: the world's own."),
    ] = None,
    seed: Seed = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write.")] = Path("reports", "suite"),
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Run every policy in every world of the benchmark, and write one page."""
    from windsim.report.saving import save
    from windsim.study.suite.suite_runner import Suite, SuiteRunner

    changes = {"replications": replications, "seed": seed}
    with stdout_to_stderr():
        benchmark = SuiteRunner(worlds or [], drawn, policy or [], changes, budget)
    output = CommandOutput(out, as_json, with_report=not no_report)
    output.check_writable(Suite.file_names())
    screen.warn(
        f"Tuning for {name} comes first, and takes some minutes." for name in benchmark.untuned
    )
    with open_runner(out, jobs, scheduler) as runner:
        result = benchmark.run(runner)
        save(result, out, report=output.with_report)
    screen.warn(result.summary["notes"])
    output.print_answer(result.as_json(), partial(_show, result))


def _show(result: "Suite") -> None:
    from windsim.report.suite import page

    names = result.summary["overall"]["challengers"]
    tables = [page.shares(result), *(page.against_published(result, name) for name in names)]
    scope = f"{page.scope(result)}\nLeads are in {page.money_unit(result)}."
    screen.answer(page.TITLE, scope, tables, page.verdict(result))
