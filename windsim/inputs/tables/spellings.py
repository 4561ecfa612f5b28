"""The ways in which dates and times are written, as patterns in which 0 stands for any digit."""

import math
import re

_MONTHS = (
    "january januar januari janvier enero gennaio jänner",
    "february februar februari février febrero febbraio",
    "march märz mrz maart mrt marts mars marzo",
    "april avril abril aprile",
    "may mai mei maj mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august augustus augusti août agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember desember décembre diciembre dicembre",
)
# Hours ahead of UTC. EST, CST, MST and PST are those of North America.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1}
_ZONES |= {"cest": 2, "mesz": 2, "eet": 2, "eest": 3, "est": -5, "edt": -4, "cdt": -5}
_ZONES |= {"mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "cst": -6}

_ZONE = (
    rf"(?:\s*\(?(?P<zone>{'|'.join(_ZONES)})\)?)?"
    r"(?:\s*(?P<sign>[-+])(?P<ahead>00?)(?::?(?P<ahead_minutes>00))?)?"
)
_TIME = (
    r"(?P<hour>00?)(?:[:.h]?(?P<minute>00)(?:[:.]?(?P<seconds>00)(?:[.,](?P<fraction>0+))?)?)?"
    r"(?:\s*(?P<half>[ap])\.?m\.?|\s*uhr)?"
)
# Of a period such as 13:00 - 14:00, the start is read.
_UNTIL = r"(?:\s+(?:-|\xe2\x80\x93|to)\s+0.*)?"
_NAME = r"(?P<name>[a-z\x80-\xff]{3,})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_DATES = (
    r"(?P<year>0000)(?P<mark>[-/. ])(?P<month>00?)(?P=mark)(?P<day>00?)",
    # 20-01-31 is left out, since its year could be at either end.
    r"(?P<first>00?)(?P<mark>[-/. ]) ?(?P<second>00?)(?P=mark) ?(?P<year>0000|(?<![- ])00)(?!0)",
    rf"{_DAY}[-/ ]*{_NAME}[-/, ]*(?P<year>0000|00)(?!0)",
    rf"{_NAME}[-/ ]+{_DAY}[-/, ]+(?P<year>0000|00)(?!0)",
    rf"(?P<year>0000)[-/ ]{_NAME}[-/ ](?P<day>00?)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
)
_WEEKDAY = r"'?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_JOIN = r"(?:[-T_:]|,? +(?:at )?|)"
_PATTERNS = [
    re.compile(r"(?P<count>0{5}(?:[.,]0+)?|0{9,10}(?:\.0)?|0{13})"),
    *(
        re.compile(rf"{_WEEKDAY}{date}(?:{_JOIN}{_TIME})?{_ZONE}{_UNTIL}\s*", re.I)
        for date in _DATES
    ),
    *(re.compile(rf"(?=0+:){_TIME}{_ZONE},? +{date}", re.IGNORECASE) for date in _DATES),
    re.compile(rf"{_WEEKDAY}{_NAME} +{_DAY} {_TIME}{_ZONE} (?P<year>0000)", re.IGNORECASE),
]
CLOCK = re.compile(rf"(?!000$){_TIME}(?:-00?(?::00)?$|{_ZONE}{_UNTIL})", re.IGNORECASE)


def find_fields(shape: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(shape) for pattern in _PATTERNS)), None)


def shape_of(word: bytes) -> str:
    """Latin-1 keeps one letter for each byte, so a place in the shape is that in the word."""
    spaced = re.sub(rb"\xc2\xa0|\xe2\x80\xaf", lambda space: b" " * len(space[0]), word)
    return re.sub(rb"\d", b"0", spaced).decode("latin-1")


def is_date(word: bytes, *, counts: bool) -> bool:
    """`counts` admits those that could be plain numbers, such as 20200131 and Unix time."""
    shape = shape_of(word.removesuffix(b".0"))
    return bool(find_fields(shape)) and (counts or not re.fullmatch("0+([-.,]0*)?", shape))


def month_number(name: str) -> int:
    """From a month's name or its first letters, given as UTF-8 bytes; 0 if it is none."""
    name = name.encode("latin-1").decode(errors="replace").lower()
    fitting = [n for n, names in enumerate(_MONTHS, 1) if f" {name}" in f" {names}"]
    return fitting[0] if len(fitting) == 1 else 0


def named_offset(found: re.Match[str]) -> float:
    """The seconds by which a stamp's named zone is ahead of UTC; NaN if it names none."""
    return _ZONES.get((found.groupdict().get("zone") or "").lower(), math.nan) * 3600
