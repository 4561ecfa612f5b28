"""Reads one file of a log: which turbine each row is about, when, and of what kind."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windsim.arrays import Flags, Floats
from windsim.errors import InputError
from windsim.fitting.logs.categories import Categories, read_categories
from windsim.fitting.logs.options import LogOptions
from windsim.fitting.logs.times import holds_times, moment, read_lengths, read_times
from windsim.fitting.records import Records
from windsim.inputs.tables.selection import Labels, conditions, labels, meeting

_NAME = "(_?(id|identifier|n[or]|num|number|name))?"
_UNITS = (
    f"(wind_?)?turbine{_NAME}|wt[g]?{_NAME}|wec{_NAME}",
    f"(unit|station|machine|device|anlage){_NAME}",
    f"asset{_NAME}",
)
_STARTS = (
    "(.*_)?(start|started|begin|from|on|detected)_?(date|datum)(_.*)?|date_(start|from|on)",
    "(.*_)?(start|started|begin|from|detected|occurred)(_.*)?|(time|date)_?on|start_?time",
    "(event|failure|fault|alarm|stop)_?(date|time.*)",
    "time_?stamp(_.*)?|date_?time|date|datum",
    "time|zeit|t",
)
_ENDS = (
    "(.*_)?(end|ended|off)_?(date|datum)(_.*)?|date_(end|to|off)",
    "(.*_)?(end|ended|to|until|reset|cleared|restored|restart(ed)?|finish(ed)?)(_.*)?"
    "|(time|date)_?off|end_?time|stop_?(time|date)",
)
_LENGTHS = ("(.*_)?(duration|dauer)(_.*)?", "(.*_)?(down_?time|length)(_.*)?")
_GROUPS = ("component(_name)?", "(sub_?)?(system|assembly)(_name)?", "part|asset|equipment")
# A condition on one of these leaves whole turbines out of the farm.
_FARMS = "(wind_?)?(farm|park|plant|site|project)(_.*)?|(turbine_)?model|turbine_type"
_DATE = r"\d[\d./-]{7,9}(?:[ T]\d\d?:[\d:]+)?"


@dataclass(frozen=True)
class Preamble:
    """What the lines above a log's header say: its turbine, and the window that it covers."""

    turbine: str | None
    window: tuple[float, float] | None

    @classmethod
    def of(cls, lines: Sequence[str], day_first: bool | None) -> "Preamble":
        text = "\n".join(line.strip('#" \t;,|') for line in lines)
        turbine = re.search(
            r"(?im)^(?:wind )?(?:turbine|unit|wtg)(?: name| id)? *:[ \t;,]*(.+)$", text
        )
        span = re.search(
            rf"(?im)^(?:time )?(?:interval|period|range)\W+({_DATE}) (?:-|to) ({_DATE})", text
        )
        try:
            window = span and (moment(span[1], "", day_first), moment(span[2], "", day_first))
        except InputError:
            window = None
        return cls(
            turbine and turbine[1].strip(), window if window and window[0] < window[1] else None
        )


@dataclass(frozen=True)
class LogFile:
    """One file's rows. Times are seconds, and `end` is None if the file has no ends.

    `is_kept` flags the rows that meet `--where`, and `is_of_farm` those of the turbines that count.
    """

    records: Records
    preamble: Preamble
    units: Labels | None
    start: Floats
    end: Floats | None
    groups: Labels
    categories: Categories
    is_kept: Flags
    is_of_farm: Flags


def read_log_file(records: Records, options: LogOptions) -> LogFile:
    table = records.table
    unit = records.choose(options.unit, "--unit", _UNITS)
    taken = [] if unit is None else [unit]
    first, last, length = _time_columns(records, options, taken)
    taken += [column for column in (first, last, length) if column is not None]
    start = read_times(records, first, required=True)
    categories = read_categories(records, options, taken)
    by = records.choose(options.by, "--by", _GROUPS, () if options.by else taken)
    wanted = conditions(options.where)
    whole = [*records.columns_headed(_FARMS), unit]
    is_kept = meeting(table, wanted)
    is_of_farm = meeting(table, (each for each in wanted if table.column(each.column) in whole))
    units = None if unit is None else labels(table, unit)
    if units and unit is not None and "" in units.names:
        nameless = units.codes == units.names.index("")
        cause = f'names no turbine; to leave such rows out, give --where "{table.header[unit]}!="'
        records.refuse(unit, nameless & is_kept, cause)
        is_of_farm &= ~nameless
    uses = {"Turbines": unit, "Starts": first, "Ends": last, "Lengths": length, "Groups": by}
    said = [f"{use}: {records.name(n)}." for use, n in uses.items() if n is not None]
    records.notes.append(
        " ".join(said + [f"Categories: {records.name(n)}." for n in categories.columns])
    )
    return LogFile(
        records,
        Preamble.of(table.body.preamble, records.day_first),
        units,
        start,
        _ends(records, start, last, length, is_kept),
        _groups(records, by, categories),
        categories,
        is_kept,
        is_of_farm,
    )


def _time_columns(
    records: Records, options: LogOptions, taken: list[int]
) -> tuple[int, int | None, int | None]:
    """The columns of the starts, and of the ends or else the lengths."""
    columns = range(len(records.table.header))
    undated = [c for c in columns if c in taken or not holds_times(records, c)]
    named_end = (
        []
        if options.end is None or options.lasts_until_next
        else [records.table.column(options.end)]
    )
    first = records.choose(
        options.start, "--start", _STARTS, () if options.start else undated + named_end
    )
    dated = [c for c in columns if c not in undated + named_end]
    if first is None and len(dated) != 1:
        raise records.missing("the time at which each event began", "--start")
    first = dated[0] if first is None else first
    if options.lasts_until_next:
        return first, None, None
    if named_end and named_end[0] in undated:
        return first, None, named_end[0]
    last = None
    if options.duration is None:
        last = records.choose(options.end, "--end", _ENDS, [first, *undated])
    if last is not None:
        return first, last, None
    return first, None, records.choose(options.duration, "--duration", _LENGTHS, [*taken, first])


def _ends(
    records: Records, start: Floats, last: int | None, length: int | None, is_kept: Flags
) -> Floats | None:
    if last is None:
        return None if length is None else start + np.minimum(read_lengths(records, length), 3e10)
    end = read_times(records, last, required=False)
    cause = (
        "is before the event's start. Check --start and --end; if clocks went back then, read the "
        "lengths with --duration"
    )
    records.refuse(last, (end < start) & is_kept, cause)
    return end


def _groups(records: Records, by: int | None, categories: Categories) -> Labels:
    """With no column of components, the groups are the categories."""
    column = by if by is not None else categories.columns[-1] if categories.columns else None
    if column is None:
        return Labels(np.zeros(len(records.table), np.int64), ["all"])
    codes, names = labels(records.table, column)
    return Labels(codes, [name or "(blank)" for name in names])
