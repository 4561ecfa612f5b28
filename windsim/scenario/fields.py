"""The base of every block in a scenario, and the kinds of value that blocks share."""

import re
import unicodedata
from datetime import UTC, date, datetime
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    ValidationInfo,
)

from windsim.errors import nearest, shown
from windsim.scenario import limits
from windsim.scenario.units import DAY, HOUR, Duration, Length

_PERCENT = r"([-+]?(?:\d+\.?\d*|\.\d+)) ?%"


class Block(BaseModel):
    """A frozen group of keys that refuses any key it does not know."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def from_percent(value: Any) -> Any:
    """Reads `7%` as 0.07, and passes anything else on."""
    match = isinstance(value, str) and re.fullmatch(_PERCENT, value.strip())
    return float(f"{match[1]}e-2") if match else value


def share(**bounds: float) -> Any:
    """What marks a number within these bounds as a share, which may also be written as `7%`."""
    number = Annotated[float, Field(strict=True, **bounds)]
    percent = Annotated[str, Field(pattern=f"^{_PERCENT}$", examples=["7%"])]
    return GetPydanticSchema(
        lambda _, handler: handler(
            Annotated[number, BeforeValidator(from_percent, number | percent)]
        )
    )


def positive(value: float) -> float:
    if value <= 0:
        raise ValueError("must be above zero")
    return value


def _an_hour_or_more(value: Duration) -> Duration:
    if value * DAY < HOUR - 0.5:
        raise ValueError(f"must be at least 1 h, not {value}")
    return value


def _printable(name: str) -> str:
    if not name.strip() or len(name) > 200:
        raise ValueError("a name must have 1 to 200 characters")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise ValueError(f"a name cannot hold control characters, as {shown(name)} does")
    return name


def _moment(value: Any) -> datetime:
    try:
        moment = datetime.fromisoformat(str(value) if isinstance(value, date) else value)
    except (TypeError, ValueError):
        raise ValueError(f"expected a date such as 2004-01-31, not {shown(value)}") from None
    if not 1800 <= moment.year <= 3000:
        raise ValueError(f"the year must be from 1800 to 3000, not {moment.year}")
    if moment.tzinfo:
        moment = moment.astimezone(UTC).replace(tzinfo=None)
    if moment.minute or moment.second or moment.microsecond:
        raise ValueError(f"must be on the hour, not {shown(value)}")
    return moment


def shift_seconds(shift: str) -> tuple[float, float]:
    """When a shift such as `07:00-19:00` opens, and how long it lasts."""
    match = re.fullmatch(r"(\d\d?):([0-5]\d)\s*[-–]\s*(\d\d?):([0-5]\d)", shift.strip())
    if not match:
        raise ValueError(f"expected hours such as '07:00-19:00', not {shown(shift)}")
    opens, closes = (int(match[n]) * HOUR + int(match[n + 1]) * 60 for n in (1, 3))
    if opens >= DAY or closes > DAY:
        raise ValueError(f"{shown(shift)} has an hour past 24:00")
    if opens == closes:
        raise ValueError(f"{shown(shift)} has no length; leave `shift` out to work all day")
    return opens, (closes - opens) % DAY or DAY


def _shift(shift: str) -> str:
    shift_seconds(shift)
    return shift


def _day_of_year(text: str) -> str:
    try:
        datetime.strptime(f"2001-{text}", "%Y-%m-%d")
    except ValueError:
        cause = f"expected a month and day that every year has, such as 04-15, not {shown(text)}"
        raise ValueError(cause) from None
    return text


def block_or_plain(value: Any) -> str:
    """Picks one branch of a union by the value's shape, so that errors speak of that one alone."""
    return "<block>" if isinstance(value, dict | Block) else "<plain>"


def list_or_one(value: Any) -> str:
    """The same, for a key that takes one value or several."""
    return "<list>" if isinstance(value, list | tuple) else "<one>"


def spelt_out(block: Any) -> Any:
    """Lets a block with no other keys be written as its model's name."""
    return {"model": block} if isinstance(block, str) else block


def _known(kind: str) -> AfterValidator:
    """Holds a policy's parameter to the names that its scenario defines."""

    def check(name: str, info: ValidationInfo) -> str:
        if info.context and name not in info.context[kind]:
            raise ValueError(f"unknown {kind} {shown(name)}; {nearest(name, info.context[kind])}")
        return name

    return AfterValidator(check)


Switch = Annotated[bool, Field(strict=True)]
Number = Annotated[float, Field(strict=True)]
Positive = Annotated[float, Field(strict=True, gt=0)]
Chance = Annotated[float, share(ge=0, le=1)]
Money = Annotated[float, Field(strict=True, ge=0, le=limits.MONEY)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Count = Annotated[Whole, Field(ge=1, le=limits.TURBINES)]
Months = Annotated[list[Annotated[Whole, Field(ge=1, le=12)]], Field(min_length=1)]
Name = Annotated[str, AfterValidator(_printable)]
Moment = Annotated[datetime, BeforeValidator(_moment)]
DayOfYear = Annotated[str, AfterValidator(_day_of_year)]
Shift = Annotated[str, AfterValidator(_shift)]
Interval = Annotated[Duration, AfterValidator(_an_hour_or_more)]
Height = Annotated[Length, AfterValidator(positive)]
ComponentNames = Annotated[list[Annotated[str, _known("component")]], Field(min_length=1)]
LevelName = Annotated[str, _known("level")]

NO_TIME = Duration("0 h")
