"""`windsim validate`: windsim's figures beside the published ones."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from windsim.cli import screen
from windsim.cli.options import (
    Jobs,
    cores,
)
from windsim.errors import InputError, nearest, shown

if TYPE_CHECKING:
    from windsim.validation.figure import ValidationFigure


_VERDICTS = {True: "met", False: "MISSED", None: ""}


def validate(
    cases: Annotated[
        list[str] | None, Argument(metavar="[CASE]...", help="Which papers. Default: all.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of all random numbers.")] = 1,
    jobs: Jobs = None,
    as_json: Annotated[bool, Option("--json", help="Print the figures as JSON.")] = False,
) -> None:
    """Recompute the published cases beside the published figures."""
    from windsim.validation.case_runner import CaseRunner
    from windsim.validation.cases import CASES

    if unknown := [name for name in cases or () if name not in CASES]:
        raise InputError(*(f"unknown case {shown(n)}; {nearest(n, CASES)}" for n in unknown))
    runner = CaseRunner(seed, jobs or cores())
    by_case: dict[str, list[ValidationFigure]] = {}
    for name in cases or CASES:
        by_case[name] = list(CASES[name](runner))
        if not as_json:
            _show(name, by_case[name])
    met = [row.met for rows in by_case.values() for row in rows if row.met is not None]
    if as_json:
        print(
            json.dumps({name: list(map(asdict, rows)) for name, rows in by_case.items()}, indent=2)
        )
    else:
        screen.say(f"{sum(met)} of {len(met)} limits met, with seed {seed}.", bold=True)
    if not all(met):
        raise typer.Exit(1)


def _show(name: str, figures: list["ValidationFigure"]) -> None:
    screen.say(name, bold=True)
    rows = [
        (f.figure, _number(f.published), _number(f.measured), f.limit, _VERDICTS[f.met], f.note)
        for f in figures
    ]
    screen.table(("Figure", "Published", "windsim", "Limit", "", "Note"), rows, right=(1, 2))


def _number(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 2):g}"
