"""`windsim validate`."""

import json
from dataclasses import asdict

from windsim.cli import screen
from windsim.errors import InputError, nearest, shown
from windsim.validation.cases import CASES
from windsim.validation.findings import Finding, Trial

_VERDICTS = {True: "met", False: "MISSED", None: ""}


def validate(names: list[str], seed: int, jobs: int, *, as_json: bool) -> bool:
    """Prints each case's figures, and says whether all met their limits."""
    if unknown := [name for name in names if name not in CASES]:
        raise InputError(*(f"unknown case {shown(n)}; {nearest(n, CASES)}" for n in unknown))
    found: dict[str, list[Finding]] = {}
    for name in names or CASES:
        found[name] = list(CASES[name](Trial(seed, jobs)))
        if not as_json:
            _show(name, found[name])
    verdicts = [f.met for findings in found.values() for f in findings if f.met is not None]
    if as_json:
        print(json.dumps({name: list(map(asdict, rows)) for name, rows in found.items()}, indent=2))
    else:
        screen.say(f"{sum(verdicts)} of {len(verdicts)} limits met, with seed {seed}.", bold=True)
    return all(verdicts)


def _show(name: str, findings: list[Finding]) -> None:
    screen.say(name, bold=True)
    rows = [
        (f.figure, _number(f.published), _number(f.measured), f.limit, _VERDICTS[f.met], f.note)
        for f in findings
    ]
    screen.table(("Figure", "Published", "windsim", "Limit", "", "Note"), rows, right=(1, 2))


def _number(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 2):g}"
