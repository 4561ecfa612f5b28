"""Reads inspection histories, with their states by name or by number."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from windsim.arrays import Flags, Floats, Ints
from windsim.errors import InputError, nearest, shown
from windsim.fitting.records import Records, duration
from windsim.fitting.status import FAILED_WORDS
from windsim.fitting.transitions import Moves
from windsim.fitting.units import UnitHistories
from windsim.inputs.tables.table import tidy
from windsim.scenario.units import Duration

_STATE_HEADINGS = (
    "(.*_)?state",
    "(.*_)?(condition|grade|rating|severity|health|status|result|finding|class|level)(_.*)?",
)
_WORKING = (
    "new|good|ok|normal|healthy|fair|minor|moderate|major|worn|degraded|damaged|poor|bad|severe"
    "|watch|alert|warning|alarm|critical"
)
_NOT_SEEN = ("", "na", "n/a", "#n/a", "nan", "null", "-", "?")
_RARE = 2
_MOST_STATES = 12
_MOST_PERIODS = 1e6


@dataclass(frozen=True)
class StateColumns:
    """The options that describe inspected states. `order` lists the working ones, as new first."""

    state: str | None = None
    order: Sequence[str] = ()
    failed: Sequence[str] = ()
    exact_failures: bool = False
    recovery: bool = False


def choose_period(records: Records, units: UnitHistories, given: str | None) -> float:
    """The matrix's step, in the file's unit of time."""
    if given is not None and re.fullmatch(r"\d*\.?\d+", given) and float(given):
        return float(given)
    if given is not None:
        length = duration(given, "--period")
        if records.unit is None:
            raise records.table.error("--period has a unit, so the file's needs one: --time-unit")
        return length / records.unit
    if records.unit is None:
        return float(min(1, 10 ** np.floor(np.log10(units.usual_gap))))
    # A step longer than the gaps could not show two moves in quick succession.
    longest = units.usual_gap * records.unit * (1 + 1e-9)
    steps = (max(records.unit, Duration("1 week")), Duration("1 week"), Duration("1 day"))
    return next((step for step in steps if step <= longest), Duration("1 h")) / records.unit


def read_moves(records: Records, units: UnitHistories, given: StateColumns, period: float) -> Moves:
    """Each unit's moves from the state at one inspection to that at the next."""
    column = records.choose_or_last_left(
        given.state, "--state", _STATE_HEADINGS, units.taken, "the state"
    )
    names, codes = _labels(records, column)
    if not given.order:
        _check_spelling(records, column, names, codes)
    paths = [rows[codes[rows] >= 0] for rows in units.rows.values()]
    order, working = _arrange(records, names, [codes[rows] for rows in paths], given)
    state = np.argsort(order)[codes]
    earlier = np.concatenate([rows[:-1] for rows in paths])
    later = np.concatenate([rows[1:] for rows in paths])
    gaps = units.time[later] - units.time[earlier]
    kept = _shows_wear(records, state[earlier], state[later], gaps, working, given.recovery)
    clash = np.isin(np.arange(len(state)), later[kept & (gaps == 0)])
    records.refuse(units.time_column, clash, "comes twice for one unit, with different states")
    if (gaps > _MOST_PERIODS * period).any():
        raise records.table.error("a gap is over a million periods long; give a longer --period")
    titles = tuple(f"state_{names[n]}" if names[n].isdigit() else names[n] for n in order)
    before, after = state[earlier][kept], state[later][kept]
    return Moves(
        titles[:working], titles[working:], before, after, gaps[kept] / period, given.exact_failures
    )


def _labels(records: Records, column: int) -> tuple[list[str], Ints]:
    """The states as first spelt, and each row's among them: −1 where none was recorded."""
    cells = records.words(column)
    folded = cells.str.casefold()
    folded = folded.mask(folded.isin(_NOT_SEEN))
    names = cells[folded.notna() & ~folded.duplicated()].tolist()
    if len(names) > _MOST_STATES:
        cause = f"has {len(names):,} different states, and at most {_MOST_STATES} can be fitted"
        raise records.table.error(f"{records.name(column)} {cause}")
    if unseen := folded.isna().sum():
        records.notes.append(f"Rows left out for having no state: {unseen:,}.")
    return names, folded.factorize()[0]


def _check_spelling(records: Records, column: int, names: list[str], codes: Ints) -> None:
    """A slip of the pen would become a state of its own, through which no part need pass."""
    counts = np.bincount(codes[codes >= 0], minlength=len(names))
    for rare in np.flatnonzero(counts <= _RARE):
        usual = [tidy(names[n]) for n in np.flatnonzero(counts > 5 * counts[rare])]
        if like := get_close_matches(tidy(names[rare]), usual, n=1, cutoff=0.7):
            cause = f"looks like a slip for {shown(like[0])}; correct it, or list it in --states"
            records.refuse(column, codes == rare, cause)
        records.notes.append(f"The state {shown(names[rare])} is rare. Check its spelling.")


def _arrange(
    records: Records, names: list[str], paths: list[Ints], given: StateColumns
) -> tuple[list[int], int]:
    """The states from new to failed, and how many of them are working states."""
    failed = _named(records, names, given.failed, "--failed")
    listed = _named(records, names, given.order, "--states")
    if not failed:
        failed = [n for n, name in enumerate(names) if _says_failed(name)]
    order = listed or _by_wear(names, paths, failed)
    unlisted = [n for n in range(len(names)) if n not in order + failed]
    if unlisted and (failed or given.failed):
        raise records.table.error(
            f"{shown(names[unlisted[0]])} is in neither --states nor --failed"
        )
    failed = failed or unlisted or _dead_ends(names, paths, order)
    working = [n for n in order if n not in failed]
    if not failed:
        raise InputError("too few failures to fit: no state is a failure. Name one with --failed")
    if not working:
        raise InputError("too few records to fit: no state is that of a working part")
    if not (given.order and given.failed):
        working_names, failed_names = (
            ", ".join(shown(names[n]) for n in each) for each in (working, failed)
        )
        records.notes.append(
            f"Working states, as new first: {working_names}. Failed: {failed_names}. "
            "If not so, give --states and --failed."
        )
    return working + failed, len(working)


def _says_failed(name: str) -> bool:
    return bool(
        re.fullmatch(f"(?!(no|not|near|pre|incipient)_)(.*_)?({FAILED_WORDS})(_.*)?", tidy(name))
    )


def _named(records: Records, names: list[str], words: Sequence[str], option: str) -> list[int]:
    folded = [name.casefold() for name in names]
    for word in words:
        if word.strip().casefold() not in folded:
            raise records.table.error(
                f"{option}: no state is {shown(word)}; {nearest(word, names)}"
            )
    return list(dict.fromkeys(folded.index(word.strip().casefold()) for word in words))


def _by_wear(names: list[str], paths: list[Ints], failed: list[int]) -> list[int]:
    """In the order in which units first reach them, which later repairs do not upset."""
    ahead = np.zeros((len(names), len(names)))
    for path in paths:
        for life in np.split(path, np.flatnonzero(np.isin(path, failed)) + 1):
            reached = list(dict.fromkeys(life.tolist()))
            ahead[np.ix_(reached, reached)] += np.triu(np.ones((len(reached),) * 2), 1)
    working = [n for n in range(len(names)) if n not in failed]
    if all(names[n].isdecimal() for n in working):
        working.sort(key=lambda n: int(names[n]))
        among = ahead[np.ix_(working, working)]
        return working if np.triu(among).sum() >= np.tril(among).sum() else working[::-1]
    leads = np.linalg.matrix_power((ahead > ahead.T) | np.eye(len(names), dtype=bool), len(names))
    return sorted(working, key=lambda n: (leads[:, n].sum(), ahead[:, n].sum() - ahead[n].sum()))


def _dead_ends(names: list[str], paths: list[Ints], order: list[int]) -> list[int]:
    """Where no state is called a failure: the worst grade, or the names that no unit leaves."""
    if all(name.isdecimal() for name in names):
        return order[-1:]
    left = {state for path in paths for state in path[:-1][np.diff(path) != 0].tolist()}
    return [n for n in order if n not in left and not re.fullmatch(_WORKING, tidy(names[n]))]


def _shows_wear(
    records: Records, before: Ints, after: Ints, gaps: Floats, working: int, recovery: bool
) -> Flags:
    """Which gaps show wear. After a failure or a repair, a history starts afresh."""
    better = (before < working) & (after < before)
    repaired = better & ((gaps == 0) | (not recovery))
    if repaired.any():
        records.notes.append(
            f"Gaps left out as repairs, since the state got better: {repaired.sum():,}. "
            "If parts recover by themselves, give --recovery."
        )
    return np.asarray((before < working) & ~repaired & ((gaps > 0) | (before != after)))
