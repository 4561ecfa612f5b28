"""Arguments and options that several commands share."""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

ScenarioName = Annotated[
    str, Argument(metavar="SCENARIO", help="A YAML file, or the name of a bundled scenario.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY.PATH=VALUE", help="Change or add a scenario key. Repeatable."),
]
Policies = Annotated[
    list[str] | None, Option(metavar="NAME", help="Run only this policy. Repeatable.")
]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of all random numbers.")]
Json = Annotated[bool, Option("--json", help="Print the summary alone, as JSON.")]
NoReport = Annotated[bool, Option("--no-report", help="Do not write report.html.")]
Xlsx = Annotated[bool, Option("--xlsx", help="Also write results.xlsx, a workbook for Excel.")]
DayFirst = Annotated[
    bool | None, Option("--day-first/--month-first", help="How to read 01/02/2020.")
]
Sheet = Annotated[str | None, Option(metavar="NAME", help="In a workbook, the one sheet to read.")]
Where = Annotated[
    list[str] | None,
    Option(metavar="COLUMN=VALUE", help="Use only these rows; `!=` leaves them out. Repeatable."),
]
Jobs = Annotated[
    int | None, Option(min=1, max=1024, metavar="N", help="Processes. Default: one for each core.")
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Run on the Dask cluster at this address, as tcp://host:8786."),
]
PrecisionTarget = Annotated[
    str | None,
    Option(
        metavar="AMOUNT|N%",
        help="Add replications until the 95% interval of each policy's gain on the baseline is "
        "within ± this: money a year (20000), or a share of that gain (5%).",
    ),
]
MaxReplications = Annotated[
    int | None, Option(metavar="N", help="The cap for --precision. Default: 1000.")
]
StateFile = Annotated[
    Path | None,
    Option("--state", metavar="FILE", help="Start every replication from this fleet."),
]


def out_option(default: str) -> Any:
    return Option(metavar="DIR", help=f"Where to write. Default: {default}.")


def cores() -> int:
    """The default of `--jobs`: the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def overrides(settings: list[str] | None, **flags: int | Path | None) -> dict[str, object]:
    """The scenario keys that `--set` changes. A flag for a top-level key, as `--seed`, wins."""
    from windsim.scenario.loader import parse_settings

    given = {k: str(v) if isinstance(v, Path) else v for k, v in flags.items() if v is not None}
    return parse_settings(settings or []) | given
