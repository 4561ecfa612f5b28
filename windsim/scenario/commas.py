"""Numbers that were written with a comma, such as `152,000` or `0,12`."""

import re

from windsim.errors import shown

_WITH_COMMA = re.compile(r"([-+]?)(\d[\d.]*(?:, ?\d[\d.]*)+)(\D*)")


def comma_advice(value: object) -> str | None:
    """What to write in its place, if the value is a number or a quantity with a comma."""
    match = _WITH_COMMA.fullmatch(value) if isinstance(value, str) and len(value) < 100 else None
    if not match:
        return None
    sign, digits, unit = match.groups()
    first, *others = (
        f"{sign}{number}{unit}" for number in _interpretations(digits.replace(" ", ""))
    )
    otherwise = "".join(f", or {other} if the comma is a decimal mark" for other in others)
    return f"a number cannot hold a comma, as {shown(value)} does; write {first}{otherwise}"


def is_cut_number(before: str, after: str) -> bool:
    """Whether two items of a list can only be one number, cut at its thousands comma.

    `1,050` and `2,400 days` are. `1,500` is not, as it may well be two numbers.
    """
    return bool(
        re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})*", before)
        and re.fullmatch(r"0\d\d(\.\d*)?|\d{3}(\.\d*)?\s*[a-zA-Z/]\D*", after)
    )


def _interpretations(digits: str) -> list[str]:
    """The number with commas that part thousands, or with a decimal comma: the likelier first."""
    grouped, decimal = digits.replace(",", ""), digits.replace(".", "").replace(",", ".")
    if digits.count(",") > 1 or digits.rfind(".") > digits.rfind(","):
        return [grouped]
    if not re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        return [decimal]
    return [grouped] if digits.endswith("00") else [grouped, decimal]
