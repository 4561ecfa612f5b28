"""One figure of a published case beside windsim's, and the limits that it may be held to."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class ValidationFigure:
    """A row of `windsim validate`: a published number, windsim's, and whether it meets its limit.

    `figure` says what is measured. `met` is None if there is no limit. The fields' names are the
    keys of `--json`.
    """

    figure: str
    published: float | None
    measured: float
    limit: str = ""
    met: bool | None = None
    note: str = ""


def within(
    figure: str, published: float, measured: float, share: float, note: str = ""
) -> ValidationFigure:
    met = abs(measured - published) <= share * abs(published)
    return ValidationFigure(figure, published, measured, f"within {share:.0%}", met, note)


def at_most(
    figure: str, published: float | None, measured: float, most: float, note: str = ""
) -> ValidationFigure:
    return ValidationFigure(
        figure, published, measured, f"at most {most:g}", bool(measured <= most), note
    )


def at_least(
    figure: str, published: float | None, measured: float, least: float, note: str = ""
) -> ValidationFigure:
    return ValidationFigure(
        figure, published, measured, f"at least {least:g}", bool(measured >= least), note
    )


def trend(
    figure: str, published: Sequence[float], measured: Sequence[float], *, is_firm: bool = True
) -> ValidationFigure:
    """Compares the change from the first value to the last.

    It must go the published way. Without `is_firm` it is only reported, for a change that is too
    small to stand clear of the simulation's noise.
    """
    theirs, ours = published[-1] - published[0], measured[-1] - measured[0]
    note = "from " + ", ".join(f"{value:.4g}" for value in measured)
    if not is_firm:
        return ValidationFigure(f"Change in {figure}", theirs, ours, note=f"{note}; near the noise")
    limit = "rises" if theirs > 0 else "falls"
    return ValidationFigure(
        f"Change in {figure}", theirs, ours, limit, bool(theirs * ours > 0), note
    )
