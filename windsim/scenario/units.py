"""Numbers that carry their unit, such as `30 days` or `18 m/s`."""

import math
import re
from typing import Any, ClassVar, Self

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from windsim.errors import nearest, shown
from windsim.scenario.commas import comma_advice

DAYS_PER_YEAR = 365.25
# The engine counts whole seconds, so that events meant for one instant are exactly equal.
HOUR = 3600.0
DAY = 24 * HOUR

Seconds = float
"""A time or a length of time in the engine. Its clock reads zero as the warm-up begins."""

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def seconds(days: float) -> float:
    """Days as the engine's time: whole seconds."""
    return float(round(days * DAY)) if math.isfinite(days) else days


def _spellings(sizes: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in sizes.items() for word in words.split()}


_DAYS = _spellings(
    {
        "s sec second seconds": 1 / DAY,
        "min minute minutes": 60 / DAY,
        "h hr hrs hour hours": 1 / 24,
        "d day days": 1,
        "wk week weeks": 7,
        "month months": DAYS_PER_YEAR / 12,
        "y yr yrs year years": DAYS_PER_YEAR,
    }
)


class Quantity(float):
    """A float in one fixed unit, which remembers how it was written."""

    units: ClassVar[dict[str, float]]
    example: ClassVar[str]
    most: ClassVar[float]
    signed: ClassVar[bool] = False
    text: str

    def __new__(cls, text: str) -> Self:
        self = super().__new__(cls, cls._parse(text))
        self.text = " ".join(text.split())
        return self

    def __getnewargs__(self) -> tuple[str]:  # type: ignore[override]
        return (self.text,)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.text!r})"

    @classmethod
    def _parse(cls, text: object) -> float:
        is_scalar = isinstance(text, str | int | float) and len(str(text)) < 100
        match = re.fullmatch(rf"({_NUMBER})\s*(\D*)", str(text).strip()) if is_scalar else None
        if not match:
            raise ValueError(
                comma_advice(text)
                or f"expected a number and unit such as '{cls.example}', not {shown(text)}"
            )
        unit = re.sub(r"\s+", "", re.sub(r"^per\b", "/", match[2].lower()))
        if not unit:
            usual = cls.example.split(" ", 1)[1]
            raise ValueError(f"{match[1]} needs a unit, as in '{match[1]} {usual}'")
        if unit not in cls.units:
            raise ValueError(f"unknown unit {shown(match[2])}; {nearest(unit, cls.units)}")
        value = float(match[1]) * cls.units[unit]
        if value < 0 and not cls.signed:
            raise ValueError(f"must not be negative, not {shown(text)}")
        if abs(value) > cls.most:
            raise ValueError(f"{shown(text)} is past the limit for a {cls.__name__.lower()}")
        return value

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            lambda value: value if isinstance(value, cls) else cls(value),
            serialization=core_schema.plain_serializer_function_ser_schema(str),
        )

    @classmethod
    def __get_pydantic_json_schema__(
        cls, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        return {"type": "string", "pattern": rf"^{_NUMBER}\s*[^\d\s.]", "examples": [cls.example]}


class Duration(Quantity):
    """A length of time, written with its unit. It is a float, whose value is in days.

    Args:
        text: A number and a unit: s, min, h, days, weeks, months or years. A year is 365.25 days,
            and a month a twelfth of that.

    Raises:
        ValueError: If the unit is missing or unknown, or the number is negative.

    Example:
        import windsim

        lead_time = windsim.Duration("36 h")
        print(float(lead_time), lead_time)  # 1.5 36 h
    """

    units = _DAYS
    example = "30 days"
    most = 1e12 * DAYS_PER_YEAR


class Offset(Quantity):
    """A clock's lead on another, in days."""

    units = _DAYS
    example = "-6 h"
    most = 1
    signed = True


class Rate(Quantity):
    """A rate of events, such as `2 / year`. Its value is per day."""

    units: ClassVar = {f"/{word}": 1 / days for word, days in _DAYS.items()}
    example = "2 / year"
    most = 24


class Speed(Quantity):
    """A speed, such as `20 knots`. Its value is in metres per second."""

    units = _spellings(
        {"m/s": 1, "km/h kph": 1 / 3.6, "kn kt knot knots": 1852 / 3600, "mph": 0.44704}
    )
    example = "10 m/s"
    most = 1000


class Length(Quantity):
    """A length, such as `45 km`. Its value is in metres."""

    units = _spellings(
        {"m metre metres meter meters": 1, "cm": 0.01, "km": 1000, "ft feet": 0.3048, "nmi": 1852}
    )
    example = "80 m"
    most = 1e7
