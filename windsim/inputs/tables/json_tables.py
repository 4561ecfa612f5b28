"""Turns a table in JSON into the lines that its CSV would have."""

import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from windsim.inputs.files import file_error

_SERIES = ("hourly", "minutely_15")


def of_json(path: Path, data: bytes) -> bytes:
    """Open-Meteo's answer for one place or several, or a list of rows. Other text is kept."""
    if not re.match(rb'\s*\[?\s*\{\s*"', data[:200]):
        return data
    try:
        found = json.loads(data)
    except (ValueError, RecursionError) as error:
        line, cause = (
            getattr(error, "lineno", None),
            getattr(error, "msg", "it is nested too deeply"),
        )
        raise file_error(path, f"cannot be read as JSON: {cause}", line) from None
    entries = found if isinstance(found, list) else [found]
    if all(isinstance(entry, dict) for entry in entries):
        if series := next((key for key in _SERIES if all(key in e for e in entries)), None):
            return _open_meteo(path, entries, series)
        if entries is found and all(map(_is_plain, (v for e in entries for v in e.values()))):
            header = list(dict.fromkeys(key for entry in entries for key in entry))
            return _lines([header, *([entry.get(key) for key in header] for entry in entries)])
    why = found.get("reason") if isinstance(found, dict) and found.get("error") else None
    cause = "this is JSON, but neither Open-Meteo's hourly data nor a list of rows"
    raise file_error(path, f"{cause}; {f'it says {why!r}' if why else 'download it as CSV'}")


def _open_meteo(path: Path, places: list[dict[str, Any]], series: str) -> bytes:
    facts = [["location_id", "utc_offset_seconds"]]
    facts += [[str(n), place.get("utc_offset_seconds", 0)] for n, place in enumerate(places)]
    rows: list[Iterable[Any]] = []
    for number, place in enumerate(places):
        columns, units = place[series], place.get(f"{series}_units")
        if not _are_columns(columns) or list(columns) != list(places[0][series]):
            raise file_error(path, f"the lists under `{series}` must all be of one length")
        named = {k: v for k, v in units.items() if k != "time"} if isinstance(units, dict) else {}
        header = (f"{name} ({named[name]})" if name in named else name for name in columns)
        rows += [["location_id", *header]] * (number == 0)
        rows += [(number, *cells) for cells in zip(*columns.values(), strict=True)]
    return _lines([*facts, [], *rows])


def _are_columns(columns: Any) -> bool:
    are_lists = isinstance(columns, Mapping) and all(isinstance(v, list) for v in columns.values())
    return are_lists and len(set(map(len, columns.values()))) == 1


def _is_plain(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _lines(rows: Iterable[Iterable[Any]]) -> bytes:
    cells = (("" if v is None else " ".join(str(v).split()) for v in row) for row in rows)
    return "".join("\t".join(row) + "\n" for row in cells).encode(errors="replace")
