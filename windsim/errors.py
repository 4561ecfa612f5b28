"""Errors that are the user's to fix, each with its place and its cause."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Place:
    """Where a value was written: a file and a line, or an option such as `--set`."""

    source: str
    line: int | None = None

    def __str__(self) -> str:
        return self.source if self.line is None else f"{self.source}:{self.line}"


@dataclass(frozen=True)
class InputProblem:
    """One thing wrong with the input: its `cause`, and where known its `place` and its `key`."""

    cause: str
    place: Place | None = None
    key: str = ""

    def __str__(self) -> str:
        return ": ".join(str(piece) for piece in (self.place, self.key, self.cause) if piece)


class InputError(ValueError):
    """The error for input that cannot be used. `problems` lists all that was found wrong.

    Args:
        *problems: Each as a sentence, or with its `cause`, `place` and `key`.

    Example:
        import windsim

        try:
            windsim.load_scenario("starter", {"sites.farm.count": -1})
        except windsim.InputError as error:
            for problem in error.problems:
                print(problem.key, problem.cause)
    """

    def __init__(self, *problems: InputProblem | str) -> None:
        self.problems = tuple(InputProblem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    @property
    def faults(self) -> tuple[InputProblem, ...]:
        """Another name for `problems`."""
        return self.problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class PolicyError(Exception):
    """The error for a policy that raised an exception, or gave an order that cannot be done.

    Args:
        message: Which policy it was, and what went wrong.
        built_in: Whether the policy is one of windsim's own, and not the user's.

    Example:
        import windsim

        scenario = windsim.load_scenario("starter", {"duration": "1 year"})
        try:
            windsim.run(scenario, replications=1)
        except windsim.PolicyError as error:
            print("A policy went wrong:", error)
    """

    def __init__(self, message: str, built_in: bool = False) -> None:
        super().__init__(message, built_in)
        self.built_in = built_in

    def __str__(self) -> str:
        return str(self.args[0])


class InputProblems:
    """A collector of the problems from independent checks, so that the user sees all at once."""

    def __init__(self) -> None:
        self.found: list[InputProblem] = []

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Ends the block at an `InputError`, and keeps its problems in place of raising it."""
        try:
            yield
        except InputError as error:
            self.found.extend(error.problems)

    def error(self) -> InputError:
        """All that was found, once each, in the order of the lines."""

        def position(problem: InputProblem) -> tuple[str, int]:
            return (problem.place.source, problem.place.line or 0) if problem.place else ("", 0)

        return InputError(*sorted(dict.fromkeys(self.found), key=position))


def nearest(name: object, valid: Iterable[str]) -> str:
    """A clause that names the valid word closest to `name`, or else lists the choices."""
    by_folded = {word.casefold(): word for word in valid}
    if close := get_close_matches(str(name).casefold(), by_folded, n=1):
        return f"did you mean {by_folded[close[0]]!r}?"
    words = list(by_folded.values())
    if not words:
        return "none is defined"
    return "choose from " + ", ".join(words[:20]) + (", ..." if len(words) > 20 else "")


def shown(value: object) -> str:
    """A value as a message quotes it: short, and with control characters escaped."""
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    if value is None or isinstance(value, bool):
        return {None: "nothing", True: "true", False: "false"}[value]
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def counted(number: float, noun: str) -> str:
    """A number with its noun, as in "1 run" and "1,200 runs"."""
    digits = ",.4g" if number < 1e4 else ",.0f"
    return f"{number:{digits}} {noun}{'' if number == 1 else 's'}"
