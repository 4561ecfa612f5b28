"""How a policy declares the parameters that `windsim tune` may search."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel


@dataclass(frozen=True, init=False, eq=False)
class Tunable:
    """A mark on a policy's parameter, with the range or the choices that `windsim tune` searches.

    The parameter's type says whether values are whole or carry a unit. The range binds the search
    alone: a scenario may give any value that the type allows.

    Args:
        low: The low end of the range: a number, or text with a unit.
        high: The high end.
        log: Whether to search the range on a logarithmic scale.
        choices: The values to try, in place of a range.

    Raises:
        ValueError: Unless it is given either both ends or `choices`.

    Example:
        from typing import Annotated

        from windsim import Duration, Policy, Tunable

        class Params(Policy.Params):
            limit: Annotated[float, Tunable(0.5, 0.999)] = 0.9
            notice: Annotated[Duration, Tunable("7 days", "1 year", log=True)] = Duration("60 days")
            eager: Annotated[bool, Tunable(choices=[False, True])] = False
    """

    low: float | str | None
    high: float | str | None
    log: bool
    choices: tuple[Any, ...]

    def __init__(
        self,
        low: float | str | None = None,
        high: float | str | None = None,
        *,
        log: bool = False,
        choices: Iterable[Any] = (),
    ) -> None:
        if isinstance(choices, str):
            raise ValueError("Tunable's `choices` must be a list")
        options = tuple(choices)
        is_range = low is not None and high is not None and not options
        if not (is_range or (options and low is None and high is None and not log)):
            raise ValueError("Tunable takes either a low and a high end, or `choices`")
        vars(self).update(low=low, high=high, log=log, choices=options)

    def __str__(self) -> str:
        if self.choices:
            return ", ".join(map(written, self.choices))
        return f"{written(self.low)} to {written(self.high)}{', log' if self.log else ''}"


def written(value: Any) -> str:
    """A value as a scenario would give it."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(written, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {written(item)}" for key, item in value.items()) + "}"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"{value:.12g}" if type(value) is float else str(value)


def declared(params: type[BaseModel]) -> dict[str, Tunable]:
    """The searchable parameters, by the key that a scenario gives them."""
    return {
        field.alias or name: mark
        for name, field in params.model_fields.items()
        for mark in (*parts_of(field.annotation), *field.metadata)
        if isinstance(mark, Tunable)
    }


def parts_of(annotation: Any) -> Iterator[Any]:
    """A type, and all that is nested in it."""
    yield annotation
    for inner in get_args(annotation):
        yield from parts_of(inner)
