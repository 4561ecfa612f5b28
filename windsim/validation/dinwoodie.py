"""Dinwoodie et al. (2015): the offshore reference case, beside the four published simulators.

The published figures are second-hand, read off NREL's code-comparison charts to about 0.3 points.
"""

from collections.abc import Iterator, Sequence
from statistics import mean

from windsim.runs.results import Results
from windsim.validation.case_runner import CaseRunner
from windsim.validation.figure import ValidationFigure

# Time availability in %, and direct cost in £M a year: Strathclyde, NOWIcob, UiS and ECUME.
PUBLISHED = {
    "base": ((83.7, 83.7, 84.4, 80.8), (22.4, 25.2, 17.9, 14.5)),
    "more_ctvs": ((89.6, 89.4, 87.5, 85.5), (26.0, 28.9, 21.1, 18.8)),
    "fewer_ctvs": ((58.2, 75.8, 77.6, 67.8), (20.9, 23.1, 16.0, 11.7)),
    "more_techs": ((88.3, 88.6, 84.1, 84.4), (23.2, 27.7, 18.5, 15.8)),
    "fewer_techs": ((34.8, 67.0, 79.2, 59.8), (20.3, 23.3, 18.2, 11.1)),
    "failures_down": ((94.2, 93.8, 92.2, 87.8), (15.9, 18.2, 11.6, 10.6)),
    "failures_up": ((37.0, 54.8, 62.4, 69.6), (28.2, 29.8, 22.7, 19.9)),
    "no_hlvs": ((85.9, 88.6, 86.3, 81.5), (3.9, 5.6, 5.3, 5.2)),
    "no_weather": ((95.9, 95.1, 95.3, 95.3), (20.2, 22.1, 10.6, 12.4)),
    "historical_weather": ((81.8, 83.3, 82.6, 81.0), (21.7, 25.1, 13.2, 12.5)),
    "manual_resets_only": ((95.5, 95.9, 96.1, 93.2), (3.2, 3.3, 2.7, 3.4)),
    "minor_repairs_only": ((97.9, 98.2, 97.7, 96.8), (3.4, 3.4, 2.4, 3.7)),
    "medium_repairs_only": ((99.7, 99.8, 99.5, 99.4), (3.6, 3.6, 2.1, 3.9)),
    "major_repairs_only": ((99.8, 99.7, 99.7, 99.5), (4.0, 4.1, 2.0, 3.8)),
    "major_replacements_only": ((98.1, 97.6, 96.9, 98.7), (21.1, 21.9, 12.2, 14.2)),
    "annual_service_only": ((98.7, 99.4, 99.0, 95.1), (3.2, 4.8, 4.0, 4.8)),
}
_MEASURES = ("Availability, %", "Cost, £M a year")
# The stand-in weather plays no part in this case alone, so only it is held to a range.
_REQUIRED_RANGES = {"no_weather": ((94.6, 96.4), (10.6, 22.1))}
# The paper's variant swaps one weather series for another, which ours cannot mirror.
_NO_DIRECTION = "historical_weather"
_REPLICATIONS = 8


def figures(runner: CaseRunner) -> Iterator[ValidationFigure]:
    ours = {}
    for case, published in PUBLISHED.items():
        scenario = "dinwoodie_2015" + ("" if case == "base" else f"_{case}")
        results = runner.run(scenario, changes={"replications": _REPLICATIONS})
        ours[case] = _availability_and_cost(results)
        for measure, theirs in enumerate(published):
            value = ours[case][measure]
            yield _beside_published(case, measure, theirs, value, value - ours["base"][measure])


def _availability_and_cost(results: Results) -> tuple[float, float]:
    means = results.ranking().iloc[0]
    return 100 * means["time_availability"], means["om_cost"] / results.years / 1e6


def _beside_published(
    case: str, measure: int, theirs: Sequence[float], value: float, change: float
) -> ValidationFigure:
    """One of `_MEASURES` beside the mean of the four simulators.

    `change` is ours from the base case. Where all four move one way from theirs, ours must too.
    """
    figure, published = f"{_MEASURES[measure]}: {case}", mean(theirs)
    side = "below" if value < min(theirs) else "above" if value > max(theirs) else "inside"
    note = f"{side} the range of {', '.join(map(str, theirs))}"
    if case in _REQUIRED_RANGES:
        low, high = _REQUIRED_RANGES[case][measure]
        return ValidationFigure(
            figure, published, value, f"{low} to {high}", bool(low <= value <= high), note
        )
    changes = [
        variant - base for variant, base in zip(theirs, PUBLISHED["base"][measure], strict=True)
    ]
    rises, falls = min(changes) >= 0 < max(changes), max(changes) <= 0 > min(changes)
    if case == _NO_DIRECTION or not (rises or falls):
        return ValidationFigure(figure, published, value, note=note)
    met = bool(change > 0 if rises else change < 0)
    return ValidationFigure(
        figure, published, value, "above base" if rises else "below base", met, note
    )
