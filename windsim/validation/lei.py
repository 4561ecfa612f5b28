"""Lei and Sandborn (2018): when to maintain two alarmed turbines of five under a PPA.

The paper leaves out its costs, heights, rotor speed and power curve, so its figures cannot be
recomputed. Inputs marked as assumed stand in for those. The limits are on check values, which a
separate implementation of the equations gave for the same inputs.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from windsim.arrays import Floats
from windsim.solvers.options import OptionValues, value_options
from windsim.validation.case_runner import CaseRunner
from windsim.validation.figure import ValidationFigure, within

# Stated in the paper.
PATHS, HOURS = 10_000, 760
WIND_SCALE, WIND_SHAPE = 7.1470, 1.9733
LIFE_MEANS, LIFE_SPREADS = (120_000, 150_000), (40_000, 50_000)
AS_DELIVERED = {"price": 20, "other_turbines": 3}
PPA = AS_DELIVERED | {
    "target": 40_000,
    "delivered": 36_000,
    "excess_price": 10,
    "replacement_price": 40,
}
ALONE = PPA | {"target": 8_000, "delivered": 7_200, "other_turbines": 0}

# Assumed.
COSTS = {"preventive_cost": 9_000, "corrective_cost": 10_000}
BUOY_TO_HUB = (100 / 5) ** 0.11
CUT_IN, RATED, CUT_OUT = 3, 12, 25
RATED_RPM = 14
POWER_MW = (0, 0.13, 0.3, 0.55, 0.9, 1.37, 1.95, 2.55, 2.9, 3)  # at each m/s from cut-in to rated

_NOT_REPRODUCIBLE = (
    "not reproducible: the paper omits its costs, heights and rotor speed; ours are assumed"
)


class SamplePaths(NamedTuple):
    """Monte Carlo paths: MWh and rotor cycles by path and hour, and cycles left by turbine."""

    energy: Floats
    wear: Floats
    life: Floats


class _ValuationCase(NamedTuple):
    """One of the paper's valuations, with its results there and in the independent check.

    Values are in dollars, and `paper_exercised` is a percentage of paths.
    """

    name: str
    terms: Mapping[str, Any]
    check_value: float
    check_hours: str
    paper_hour: int
    paper_value: float | None = None
    paper_exercised: float | None = None
    every_hours: int = 48
    alarmed_turbines: int = 2


_CASES = (
    _ValuationCase("PPA, hourly", PPA, 15_088, "95 to 110", 321, 8_821, 93.5, every_hours=1),
    _ValuationCase("PPA, every 48 h", PPA, 15_065, "96", 336, 8_314),
    _ValuationCase("As delivered", AS_DELIVERED, 22_505, "96", 288, 15_671),
    _ValuationCase("One other turbine down", PPA | {"others_down": 1}, 33_612, "48 or 96", 288),
    _ValuationCase("Two other turbines down", PPA | {"others_down": 2}, 53_219, "48", 288),
    _ValuationCase("Turbine 1 alone", ALONE, 17_752, "96", 288, alarmed_turbines=1),
)


def draw_paths(seed: int, paths: int = PATHS, hours: int = HOURS) -> SamplePaths:
    """Draws the wind, and each alarmed turbine's remaining life, which is normal.

    Each hour's wind is an independent Weibull draw at the buoy, raised to the hub by the power
    law. The rotor's speed is proportional to the wind up to rated, and zero while it is parked.
    """
    random = np.random.default_rng(seed)
    wind = random.weibull(WIND_SHAPE, (paths, hours))
    wind *= WIND_SCALE * BUOY_TO_HUB
    wind[(wind < CUT_IN) | (wind > CUT_OUT)] = 0.0
    energy = np.interp(wind, np.arange(CUT_IN, RATED + 1), POWER_MW)
    cycles = np.interp(wind, (0, RATED), (0, 60 * RATED_RPM))
    life = np.maximum(random.normal(LIFE_MEANS, LIFE_SPREADS, (paths, len(LIFE_MEANS))), 0.0)
    return SamplePaths(energy, cycles, life)


def figures(runner: CaseRunner) -> Iterator[ValidationFigure]:
    paths = draw_paths(runner.seed)
    results = [(case, _value(case, paths)) for case in _CASES]
    for case, values in results:
        yield _beside_check(case, values)
    for case, values in results:
        yield from _beside_paper(case, values)


def _value(case: _ValuationCase, paths: SamplePaths) -> OptionValues:
    terms: dict[str, Any] = {**COSTS, **case.terms}
    hours = np.arange(case.every_hours, HOURS + 1, case.every_hours)
    life = paths.life[:, : case.alarmed_turbines]
    return value_options(paths.energy, paths.wear, life, opportunities=hours, **terms)


def _beside_check(case: _ValuationCase, values: OptionValues) -> ValidationFigure:
    peak = values.value.argmax()
    note = (
        f"independent check on assumed inputs, not the paper's figure; standard error "
        f"{values.error[peak]:.0f}; best at {values.best} h (check: {case.check_hours} h)"
    )
    figure = f"{case.name}: value, $ (check)"
    return within(figure, case.check_value, float(values.value[peak]), 0.03, note)


def _beside_paper(case: _ValuationCase, values: OptionValues) -> Iterator[ValidationFigure]:
    peak = values.value.argmax()
    for label, published, measured in (
        ("best hour", case.paper_hour, values.opportunities[peak]),
        ("value, $", case.paper_value, values.value[peak]),
        ("paths that exercise, %", case.paper_exercised, 100 * values.exercised[peak]),
    ):
        if published is not None:
            figure = f"{case.name}: {label} (paper)"
            yield ValidationFigure(figure, published, float(measured), note=_NOT_REPRODUCIBLE)
