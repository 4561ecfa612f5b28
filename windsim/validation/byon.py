"""Byon (2013): its decision rules against the exact policy, and their savings in the engine."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from windsim.arrays import Floats
from windsim.health.chain import Chain
from windsim.loading.load import load_and_check
from windsim.report.words import interval
from windsim.runs.results import Results
from windsim.solvers.pomdp import rules
from windsim.solvers.pomdp.evaluation import expected_cost, path_beliefs
from windsim.solvers.pomdp.model import MAINTAIN, PartModel, WeatherTerms, belief_triangle
from windsim.solvers.pomdp.programme import Programme
from windsim.validation.case_runner import CaseRunner
from windsim.validation.figure import ValidationFigure, at_least, at_most
from windsim.weather.forecast import seasons

# Equations 21 and 22, and Table 3. Tasks are five repairs, then major and minor
# preventive work. Costs are in dollars, wind limits in m/s, and a matrix's step is a week.
MATRICES = {
    "P1": [
        [0.93, 0.04, 0.029, 0.001, 0, 0, 0, 0],
        [0, 0.95, 0.03, 0.002, 0.001, 0.008, 0.001, 0.008],
        [0, 0, 0.96, 0.004, 0.003, 0.016, 0.002, 0.015],
    ],
    "P2": [
        [0.95, 0.04, 0.005, 0.004, 0.001, 0, 0, 0],
        [0, 0.95, 0.03, 0.006, 0.001, 0.007, 0.002, 0.004],
        [0, 0, 0.96, 0.01, 0.002, 0.015, 0.003, 0.01],
    ],
}
COSTS = np.array([12279.0, 12279, 61394, 122787, 122787, 12820, 4273])
_WIND_LIMITS = (18, 18, 12, 10, 10, 12, 18)
# The paper does not state how long work takes, so this is assumed.
_WORK_WEEKS = np.array([0, 0, 1, 1, 1, 1, 0])
_LEAD_WEEKS = {"short": (0, 0, 1, 1, 2), "medium": (1, 2, 6, 6, 6), "long": (2, 5, 10, 10, 10)}
_CASES = tuple(product((313, 1923, 3846), _LEAD_WEEKS))
# Tables 4, 5 and 6 for Algorithm 1, by inspection cost and then lead time.
_MATCH_PERCENT = {
    "P1": (95, 96, 98, 92, 94, 96, 88, 92, 93),
    "P2": (94, 95, 98, 88, 94, 95, 85, 90, 93),
}
_EXCESS_COST_PERCENT = (0.1, 0.1, -0.3, -0.4, 0.2, 0.3, 0.3, -0.2, 0.1)
_WEEKS, _YEARS, _PRICE_PER_MWH = 52, 20, 50


def paper_model(matrix: str, lead_weeks: Sequence[int], inspection_cost: float) -> PartModel:
    """The paper's gearbox, with matrix P1 or P2 and a lead time for each failure mode."""
    rows, known = np.array(MATRICES[matrix]), np.eye(3)
    chain = Chain(("normal", "alert", "alarm"), rows[:, :3], rows[:, 3:], known[0])
    return PartModel(chain, np.array(lead_weeks), _WORK_WEEKS, known[:2], inspection_cost)


def west_texas_weeks() -> WeatherTerms:
    """The paper's W and τ for twenty years of weeks, each with its calendar week's mean weather.

    W is the share of hours with wind above a task's limit. τ, the revenue lost in a week of
    downtime, is mean power in MW × 168 h × $50/MWh.
    """
    case = load_and_check("byon_2013", {}).case
    record = case.climates[0].record
    week = seasons(case.span.start, len(record.wind)) // 7

    def weekly(hourly: Floats) -> Floats:
        return np.tile((np.bincount(week, hourly) / np.bincount(week))[:_WEEKS], _YEARS)

    blocked = np.array([weekly((record.wind > limit).astype(float)) for limit in _WIND_LIMITS]).T
    lost = weekly(record.power) * 168 * _PRICE_PER_MWH
    return WeatherTerms(lost, blocked, np.tile(COSTS, (len(lost), 1)))


def figures(runner: CaseRunner) -> Iterator[ValidationFigure]:
    yield from _weekly_model()
    tian = {"policies.thresholds": {"type": "tian_thresholds", "share_visits": False}}
    yield from _in_the_engine(runner.run("byon_2013", changes=tian))
    harsh = runner.run("byon_harsh", "static", "dynamic", "exact")
    for policy in ("dynamic", "exact"):
        yield _saving(harsh, policy, "static", None, "In harsh weather, ")


def _weekly_model() -> Iterator[ValidationFigure]:
    # The weekly means of one 20-year record jitter by some 10%, which is sampling noise that the
    # exact policy would time its work to. The limits are for the season; the jitter is reported.
    unsmoothed = west_texas_weeks()
    terms = unsmoothed._replace(lost_revenue=rules.five_week_mean(unsmoothed.lost_revenue))
    excesses = []
    for matrix, (n, (inspection_cost, lead)) in product(MATRICES, enumerate(_CASES)):
        model = paper_model(matrix, _LEAD_WEEKS[lead], inspection_cost)
        case = f"{matrix}, inspection {inspection_cost}, {lead} lead"
        published = _MATCH_PERCENT[matrix][n]
        weekly, exact = _weekly_rules(model, terms), Programme(model, terms)
        match = _match_percent(weekly, exact)
        raw = _match_percent(_weekly_rules(model, unsmoothed), Programme(model, unsmoothed))
        met, note = abs(match - published) <= 5, f"{raw:.1f} with lost revenue unsmoothed"
        yield ValidationFigure(f"Match, %: {case}", published, match, "within 5 points", met, note)
        if matrix == "P2":
            actions = [rule.actions(path_beliefs(model)) for rule in weekly]
            cost = expected_cost(model, terms, (actions * _YEARS).__getitem__)
            excess = 100 * (cost / exact.value[0, 0] - 1)
            excesses.append(
                at_most(f"Cost above exact, %: {case}", _EXCESS_COST_PERCENT[n], excess, 2.5)
            )
    yield from excesses


def _weekly_rules(model: PartModel, terms: WeatherTerms) -> list[rules.Rule]:
    return [
        rules.basic_rule(model, WeatherTerms(*(a[week:] for a in terms))) for week in range(_WEEKS)
    ]


def _match_percent(weekly: Sequence[rules.Rule], exact: Programme) -> float:
    """The share of beliefs and weeks in which the rules act as the exact policy does.

    As in the paper's Figure 1, the actions compared are waiting, inspecting and maintaining.
    """
    grid = belief_triangle()
    pairs = np.array(
        [(r.actions(grid), exact.actions(week, grid)) for week, r in enumerate(weekly)]
    )
    kinds = np.minimum(pairs, MAINTAIN)
    return 100 * float(np.mean(kinds[:, 0] == kinds[:, 1]))


def _in_the_engine(results: Results) -> Iterator[ValidationFigure]:
    saving = _saving(results, "dynamic", "scheduled", 23)
    yield at_least(saving.figure, saving.published, saving.measured, 20, saving.note)
    yield _saving(results, "adjusted", "scheduled", 24)
    yield _saving(results, "static", "scheduled", 12)
    excess = -_saving(results, "dynamic", "exact", None).measured
    yield at_most("dynamic's cost above exact, %", None, excess, 4)
    note = f"of {len(results.ranked)}; the paper's d1 is above any risk that this wear reaches"
    yield ValidationFigure(
        "Place of tian_thresholds", None, results.ranked.index("thresholds") + 1, note=note
    )
    turbine_years = results.years * sum(site.count for site in results.scenario.sites.values())
    for policy, published in {"scheduled": 0.77, "dynamic": 0.42}.items():
        failures = results.estimate(policy, "failures").mean / turbine_years
        note = "the paper's count does not follow from P2"
        yield ValidationFigure(f"Failures a turbine-year, {policy}", published, failures, note=note)


def _saving(
    results: Results, policy: str, rival: str, published: float | None, where: str = ""
) -> ValidationFigure:
    """The policy's gain in net profit, as a percentage of the rival's O&M cost and lost revenue."""
    cost = sum(results.estimate(rival, metric).mean for metric in ("om_cost", "lost_revenue"))
    saving = results.estimate(policy, "net_profit", minus=rival).scaled(100 / cost)
    figure = f"{where}{policy}'s saving on {rival}, %"
    return ValidationFigure(figure, published, saving.mean, note=f"95% interval {interval(saving)}")
