"""What a heading says about its column: the quantity, its height and its unit."""

import re
from dataclasses import dataclass

from windsim.errors import shown
from windsim.inputs.tables.layout import BRACKETS, tidy
from windsim.inputs.tables.table import InputTable

_FOOT = 0.3048
_HEIGHT = re.compile(
    r"(?<![\d.])(\d+(?:[.,]\d+)?)[ _]?(?:(ft|feet)|m(?:et(?:er|re)s?)?)"
    r"(?![/_ ]s(?:ec)?\b(?<!_s)|/|in|ph|ps|s-1|ax|ean)",
    re.IGNORECASE,
)
_PERIOD = re.compile(r"\d+[-_ ]?min[a-z]*", re.IGNORECASE)
# A column with one of these words holds some other statistic, or some other thing.
_OTHER_STATISTIC = re.compile(
    r"(?:^|_|\d)(?:std\w*|sd|sdev|dev|deviation|sigma|var|variance|max|min|maximum|minimum|gusts?"
    r"|dir|direction|ti|flag|qc|quality|status|count|rpm|rotor_speed|generator|vertical|period"
    r"|coef\w*|turb(?:ulence)?|intensity|reactive|factor|cut|source|uncert\w*|range)(?:_|\d|$)"
    r"|\dm?[nsew]{0,3}(?:std|sd|max|min)(?:_|$)"
)
# Words that may follow a quantity's name without being its unit.
_NOT_A_UNIT = re.compile(
    r"avg|ave|average|mean|hub|height|at|agl|sensor|mast|nacelle|top|output|curve|\d+|[a-z]"
    r"|[nsew]{2,3}|north|south|east|west|electrical|mittel"
)


def _spellings(sizes: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in sizes.items() for word in words.split()}


def _words(heading: str) -> str:
    """`Spd80mNStd` is `spd80m_n_std`."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", _PERIOD.sub("", heading))
    return tidy(apart)


@dataclass(frozen=True)
class ColumnKind:
    """A kind of column, such as wind speed: the headings that it goes by, and its units.

    `begins` and `within` are patterns for a tidied heading. `units` gives each spelling's size in
    `usual_unit`, which is windsim's own.
    """

    begins: str
    within: str
    units: dict[str, float]
    usual_unit: str

    def among(self, headings: list[str]) -> list[int]:
        """The columns whose heading begins with a name, or else those that have one within."""
        plain = [
            n for n, heading in enumerate(headings) if not _OTHER_STATISTIC.search(_words(heading))
        ]
        begun = [n for n in plain if self._rest(headings[n]) is not None]
        return begun or [n for n in plain if re.search(self.within, tidy(headings[n]))]

    def height(self, heading: str) -> float | None:
        """The height of measurement in metres, if the heading states one."""
        if said := _HEIGHT.search(re.sub(r"[(\[]0[.,]1 ?m/s", "", heading)):
            return float(said[1].replace(",", ".")) * (_FOOT if said[2] else 1) or None
        # A smaller number, as in ws_2, counts the sensors.
        number = re.match(
            r"(?:at_)?([1-9]\d\d?)(?:_|$)", self._rest(_PERIOD.sub("", heading)) or ""
        )
        return float(number[1]) if number else None

    def factor(self, table: InputTable, column: int, unit: str | None, option: str) -> float:
        """What to multiply the column by to get windsim's unit. `unit` is the user's word."""
        heading = table.header[column]
        said = self._unit_in(heading) if unit is None else tidy(unit)
        if said is None:
            table.notes.append(
                f"Column {shown(heading)} names no unit, and is read as {self.usual_unit}."
            )
            return 1.0
        if said not in self.units:
            raise table.error(f"cannot tell the unit of column {shown(heading)}; {option}")
        return self.units[said]

    def _rest(self, heading: str) -> str | None:
        match = re.fullmatch(rf"(?:{self.begins})(?:_|(?=\d)|$)(.*)", tidy(heading))
        return match[1] if match else None

    def _unit_in(self, heading: str) -> str | None:
        """A known unit, or else whatever stands where a unit would."""
        bracketed = [tidy(inside) for inside in BRACKETS.findall(heading)]
        padded = f"_{tidy(BRACKETS.sub('', heading))}_"
        known = [unit for unit in bracketed if unit in self.units]
        known = known or [unit for unit in self.units if padded.endswith(f"_{unit}_")]
        known = known or [u for u in self.units if len(u) > 2 and f"_{u}_" in padded]
        if known:
            return max(known, key=len)
        plain = _HEIGHT.sub("_", _PERIOD.sub("", heading))
        words = [*map(tidy, BRACKETS.findall(plain)), self._rest(BRACKETS.sub("", plain)) or ""]
        unknown = (w for w in "_".join(words).split("_") if w and not _NOT_A_UNIT.fullmatch(w))
        return next(unknown, None)


WIND = ColumnKind(
    r"wind_?(?:speed|spd|velocity|geschwindigkeit|snelheid)|wspd|ws|spd|speed|velocity|si(?=10)"
    r"|wind(?=$|_m_s|_km_h|_kn|_mph|_\d)",
    r"wind_?(?:speed|spd)|(?:^|_)(?:anem(?:ometer)?|ws|wspd)(?:_|\d|$)|^v(?:_?\d+_?m?)?_m_s$",
    _spellings(
        {
            "m_s ms mps m_s_1 ms_1 m_per_s m_sec meters_second meters_per_second": 1,
            "metres_per_second m_s¹ m_s1": 1,
            "km_h kmh kph km_hr kmph": 1 / 3.6,
            "kn kt kts knot knots": 1852 / 3600,
            "mph mp_h mi_h miles_per_hour": 0.44704,
            "0_1_m_s": 0.1,
            "cm_s": 0.01,
            "ft_s fps": _FOOT,
        }
    ),
    "m/s",
)
WAVES = ColumnKind(
    r"(?:sig(?:nificant)?_?)?wave_?height|waves?(?=$|_m$)|hs|hsig|wvht|swh|v?hm0",
    r"significant_(?:wave_)?height",
    _spellings({"m metres meters": 1, "cm": 0.01, "ft feet": _FOOT}),
    "m",
)
POWER = ColumnKind(
    r"power|leistung|p(?=$|_[kmw])|[km]w$",
    r"power|electricity|output|(?:^|_)[km]w$",
    _spellings({"kw": 1, "mw": 1000, "w": 0.001}),
    "kW",
)


def wind_unit(name: str) -> str:
    """Checks a unit that the user gave. Raises ValueError."""
    if tidy(name) not in WIND.units:
        known = "m/s, km/h, knots, mph, ft/s, cm/s, 0.1 m/s"
        raise ValueError(f"unknown unit {shown(name)}; choose from {known}")
    return name
