"""`windsim run`, and the loading and the lab that other commands share with it."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from windsim.cli import screen
from windsim.cli.commands.options import cores
from windsim.cli.output import Options, default_folder, show
from windsim.loading.load import LoadedScenario, load_and_check
from windsim.report import words
from windsim.report.run.standings import standings
from windsim.report.run.verdict import verdict
from windsim.report.section import Table
from windsim.runs.results import Results
from windsim.runs.run import select_policies
from windsim.runs.runner import ReplicationRunner
from windsim.runs.storage.result_files import FILES, summary_json
from windsim.scenario.loader import parse_settings


def overrides(settings: list[str] | None, **flags: int | Path | None) -> dict[str, object]:
    """What `--set` asks for, and over that the flags which stand for a top-level key."""
    given = {k: str(v) if isinstance(v, Path) else v for k, v in flags.items() if v is not None}
    return parse_settings(settings or []) | given


def load(
    source: str, changes: Mapping[str, object], policies: list[str] | None = None
) -> LoadedScenario:
    # Loading runs the user's policy files, which may print.
    with redirect_stdout(sys.stderr):
        loaded = select_policies(load_and_check(source, changes), policies)
    screen.warn(loaded.notes)
    return loaded


@contextmanager
def open_runner(folder: Path, options: Options) -> Iterator[ReplicationRunner]:
    """A command's lab, from its `--out`, `--jobs` and `--scheduler`, with a progress bar.

    Write the folder's files inside the block, and print the answer after it.
    """
    if options.jobs and options.scheduler is not None:
        screen.warn(["--jobs has no effect with --scheduler: the cluster's workers do the work."])
    with (
        screen.progress_bar() as bar,
        ReplicationRunner(
            jobs=options.jobs or cores(),
            scheduler=options.scheduler,
            folder=folder,
            progress=bar.count,
            on_slow=bar.name_slow if bar.is_shown else None,
            say=lambda sentence: screen.warn([sentence]),
        ) as runner,
    ):
        yield runner


def run(source: str, loaded: LoadedScenario, options: Options) -> None:
    from windsim.report.run.page import save

    folder = options.folder(default_folder(source), FILES)
    with open_runner(folder, options) as runner:
        (results,) = runner.run([loaded], options.precision)
        save(results, folder, report=options.report)
    screen.warn(note for note in results.provenance["notes"] if note not in loaded.notes)
    if options.as_json:
        print(summary_json(results), end="")
        return
    _show_ranking(results)
    options.say_where(folder)


def _show_ranking(results: Results) -> None:
    scenario = results.scenario
    scope = f"Money is in {scenario.currency}; money and failures are per year."
    if (asked := results.provenance.get("precision")) and asked["reached"]:
        scope += f"\nThe precision of ±{asked['within']} was reached."
    header = ["Policy", "Net profit", "Gain", "95% interval", "O&M/MWh", "Avail.", "Failures"]
    rows = [
        [s.policy, s.profit, s.gain, s.gain_interval, s.cost_per_mwh, s.availability, s.failures]
        for s in standings(results)
    ]
    title = f"{scenario.name}: {words.scope(scenario)}"
    show(title, scope, [Table(header, rows)], verdict(results))
