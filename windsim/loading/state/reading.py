"""Reads a fleet state, and checks it against the scenario."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from windsim.agent.fleet import Fleet
from windsim.agent.group import Group
from windsim.agent.orders import Part
from windsim.engine.plant.initial_state import possible_monitors
from windsim.engine.world.fleet_state import FleetState, PartRecord
from windsim.errors import InputProblems, nearest
from windsim.inputs.files import short_label
from windsim.inputs.tables.table import tidy
from windsim.loading.state.columns import FleetStateColumns
from windsim.loading.state.parts import PartRows
from windsim.loading.state.supplies import is_supply, read_charters, read_stocks
from windsim.market.contract import ContractState
from windsim.scenario.fields import NO_TIME
from windsim.scenario.schema import Scenario
from windsim.scenario.units import Duration
from windsim.weather.climate import Conditions

_MOST_PROBLEMS = 20


def read_state(
    scenario: Scenario, records: Sequence[Conditions], start: datetime
) -> tuple[FleetState, list[str]]:
    """The state, and notes on what was assumed. A table with no date is as of `start`."""
    columns = FleetStateColumns(Path(scenario.state or ""), scenario.state_table)
    fleet = Fleet(scenario, next(iter(scenario.policies.values())), records)
    rows = range(len(columns.table))
    date, last_round, end = (columns.only(name, rows)[0] for name in ("date", "last_round", "end"))
    today = (date or start).replace(minute=0, second=0, microsecond=0)
    if end and end < today + timedelta(hours=1):
        raise columns.error(
            "end", columns.only("end", rows)[1], "is not an hour past the state's date"
        )
    turbines, labels = _turbines(columns, fleet)
    parts = _parts(columns, fleet, turbines, today)
    supplies = read_stocks(columns, scenario, today), read_charters(columns, scenario, today)
    state = FleetState(
        today, parts, _contract_standing(columns), last_round, end, labels, *supplies
    )
    notes = [] if date else [f"it has no `date`, so it is taken as of {today:%Y-%m-%d}."]
    if columns.has_only_ages() and len(fleet.components) > 1:
        notes.append("it has no `component`, so all of a turbine's parts are as old as it is.")
    notes += [
        *_missing_data_notes(state, scenario, fleet),
        *_unused_data_notes(state, scenario, fleet),
    ]
    file = short_label(columns.table.path)
    return state, [*columns.notes(), *(f"{file}: {note}" for note in notes)]


def starting_from(scenario: Scenario, state: FleetState) -> Scenario:
    """The scenario from the state's date on, and no further than the farm's end."""
    duration = scenario.duration
    if state.end and (left := (state.end - state.date) / timedelta(days=1)) < duration:
        duration = Duration(f"{left:.12g} days")
    return scenario.model_copy(
        update={"start": state.date, "warm_up": NO_TIME, "duration": duration}
    )


def _choice(columns: FleetStateColumns, name: str, row: int, choices: Sequence[str]) -> int:
    """The index in `choices` of a cell's word. The cell may be blank if there is only one."""
    word = columns.cell(name, row)
    if word is None and len(choices) == 1:
        return 0
    if word is None:
        raise columns.table.error(f"this row needs a `{name}`: {nearest('', choices)}", row)
    for spelt in (list(choices), [tidy(choice) for choice in choices]):
        for form in (word, tidy(word)):
            if form and form in spelt:
                return spelt.index(form)
    raise columns.error(name, row, f"is not in the scenario; {nearest(word, choices)}")


def _turbines(columns: FleetStateColumns, fleet: Fleet) -> tuple[dict[int, int], dict[int, str]]:
    """Each row's turbine as its index in the fleet, and the names of those that are not numbered.

    Names that are not numbers from 1 take their places in natural order, as T2 before T10.
    """
    keys = {}
    spellings: dict[tuple[int, str], str] = {}
    for row in range(len(columns.table)):
        if (name := columns.cell("turbine", row)) is None:
            if is_supply(columns, row):
                continue
            raise columns.table.error("this row names no turbine", row)
        site = _choice(columns, "site", row, fleet.sites)
        folded = unicodedata.normalize("NFKC", name).casefold()
        keys[row] = (site, spellings.setdefault((site, folded), name))
    index: dict[tuple[int, str], int] = {}
    labels: dict[int, str] = {}
    for site, span in enumerate(fleet.rows):
        names = sorted({name for at, name in keys.values() if at == site}, key=_natural_sort_key)
        count = span.stop - span.start
        numbers = {name: _number(name) for name in names}
        if all(1 <= number <= count for number in numbers.values()):
            index |= {(site, name): span.start + number - 1 for name, number in numbers.items()}
            continue
        if len(names) > count:
            cause = f"names {len(names)} turbines at {fleet.sites[site]}, which has {count}"
            raise columns.table.error(f"the table {cause}; change the site's `count`")
        index |= {(site, name): span.start + n for n, name in enumerate(names)}
        labels |= {span.start + n: name for n, name in enumerate(names)}
    return {row: index[key] for row, key in keys.items()}, labels


def _number(name: str) -> int:
    """Zero if the name is no whole number. A spreadsheet may have written 12 as 12.0."""
    match = re.fullmatch("([0-9]{1,9})([.,]0+)?", name)
    return int(match[1]) if match else 0


def _natural_sort_key(name: str) -> list[str]:
    return [piece.zfill(20) if piece.isdigit() else piece for piece in re.split(r"(\d+)", name)]


def _parts(
    columns: FleetStateColumns, fleet: Fleet, turbines: dict[int, int], today: datetime
) -> dict[Part, PartRecord]:
    by_site = [[g for g in fleet.groups if g.site == site] for site in range(len(fleet.sites))]
    rows: dict[tuple[int, Group], list[int]] = defaultdict(list)
    for row, turbine in turbines.items():
        groups = by_site[fleet.site[turbine]]
        if not columns.has_only_ages():
            groups = [groups[_choice(columns, "component", row, [g.name for g in groups])]]
        for group in groups:
            rows[turbine, group] += [row]
    parts, problems = {}, InputProblems()
    for (turbine, group), own in rows.items():
        with problems.gathering():
            parts[Part(turbine, group.column)] = PartRows(columns, own, group, today).record()
        if len(problems.found) >= _MOST_PROBLEMS:
            break
    if problems.found:
        raise problems.error()
    return parts


def _contract_standing(columns: FleetStateColumns) -> ContractState:
    def within(name: str, least: float, most: float) -> float | None:
        value, row = columns.only(name, range(len(columns.table)))
        if value is not None and not least <= value <= most:
            raise columns.error(name, row, f"is not from {least:g} to {most:g}")
        return None if value is None else float(value)

    availability = within("availability", 0, 1)
    year = round(within("contract_year", 1, 1000) or 1)
    return ContractState(
        within("delivered_mwh", 0, 1e15), year, 1.0 if availability is None else availability
    )


def _missing_data_notes(state: FleetState, scenario: Scenario, fleet: Fleet) -> Iterator[str]:
    if unlisted := int(fleet.exists.sum()) - len(state.parts):
        yield f"it leaves out {unlisted:,} parts, which have their site's `age` (by default, new)."
    if scenario.market.ppa and state.standing.delivered is None:
        yield "it has no `delivered_mwh`, so the contract is taken to be exactly on course."
    if scenario.warm_up:
        yield "runs begin from it, so there is no warm-up."


def _unused_data_notes(state: FleetState, scenario: Scenario, fleet: Fleet) -> Iterator[str]:
    """Evidence that no monitor reads, and monitors that have no evidence to read."""
    counts: Counter[str] = Counter()
    for group in fleet.groups:
        monitors = possible_monitors(scenario, group)
        for turbine in range(group.rows.start, group.rows.stop):
            record = state.parts.get(Part(turbine, group.column))
            if record is None or record.mode is not None:
                continue
            known, name = record.known, f"{group.name!r} parts"
            if any(monitor.can_show(known) for monitor in monitors):
                continue
            if known.remaining < math.inf or known.inspections or known.readings:
                counts[f"{name} have a check or prediction that no monitor of theirs reads."] += 1
            elif known.alarms:
                counts[f"{name} have an alarm, but no `alarm` monitor to read it."] += 1
            elif monitors[0].is_continuous and group.wear.mean_life < math.inf:
                counts[f"{name} lack what their monitor shows, so are first judged by age."] += 1
    yield from (f"{count:,} {cause}" for cause, count in counts.items())
