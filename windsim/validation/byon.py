"""Byon (2013): the rules against the exact policy, and savings in the engine."""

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
from windsim.solvers.pomdp.model import MAINTAIN, Model, Terms, belief_triangle
from windsim.solvers.pomdp.programme import Programme
from windsim.validation.findings import Finding, Trial, at_least, at_most
from windsim.weather.forecast import seasons

# Equations 21 and 22, and Table 3. Tasks are five repairs, major work and minor work.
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
_WORK = np.array([0, 0, 1, 1, 1, 1, 0])
_LEAD_TIMES = {"short": (0, 0, 1, 1, 2), "medium": (1, 2, 6, 6, 6), "long": (2, 5, 10, 10, 10)}
_CASES = tuple(product((313, 1923, 3846), _LEAD_TIMES))
# Tables 4, 5 and 6 for Algorithm 1, by inspection cost and then lead time.
_MATCHES = {"P1": (95, 96, 98, 92, 94, 96, 88, 92, 93), "P2": (94, 95, 98, 88, 94, 95, 85, 90, 93)}
_EXCESS = (0.1, 0.1, -0.3, -0.4, 0.2, 0.3, 0.3, -0.2, 0.1)
_WEEKS, _YEARS, _PRICE = 52, 20, 50


def paper_model(matrix: str, lead_times: Sequence[int], inspection: float) -> Model:
    rows, known = np.array(MATRICES[matrix]), np.eye(3)
    chain = Chain(("normal", "alert", "alarm"), rows[:, :3], rows[:, 3:], known[0])
    return Model(chain, np.array(lead_times), _WORK, known[:2], inspection)


def west_texas_weeks() -> Terms:
    """Twenty years of weeks, each with its calendar week's mean weather."""
    case = load_and_check("byon_2013", {}).case
    record = case.climates[0].record
    week = seasons(case.span.start, len(record.wind)) // 7

    def weekly(hourly: Floats) -> Floats:
        return np.tile((np.bincount(week, hourly) / np.bincount(week))[:_WEEKS], _YEARS)

    blocked = np.array([weekly((record.wind > limit).astype(float)) for limit in _WIND_LIMITS]).T
    lost = weekly(record.power) * 168 * _PRICE
    return Terms(lost, blocked, np.tile(COSTS, (len(lost), 1)))


def findings(trial: Trial) -> Iterator[Finding]:
    yield from _weekly_model()
    tian = {"policies.thresholds": {"type": "tian_thresholds", "share_visits": False}}
    yield from _in_the_engine(trial.run("byon_2013", changes=tian))
    harsh = trial.run("byon_harsh", "static", "dynamic", "exact")
    for policy in ("dynamic", "exact"):
        yield _saving(harsh, policy, "static", None, "In harsh weather, ")


def _weekly_model() -> Iterator[Finding]:
    # The weekly means of one 20-year record jitter by some 10%, which is sampling noise that the
    # exact policy would time its work to. The limits are for the season; the jitter is reported.
    jittery = west_texas_weeks()
    terms = jittery._replace(lost_revenue=rules.five_week_mean(jittery.lost_revenue))
    excesses = []
    for matrix, (n, (inspection, lead)) in product(MATRICES, enumerate(_CASES)):
        model = paper_model(matrix, _LEAD_TIMES[lead], inspection)
        case, published = f"{matrix}, inspection {inspection}, {lead} lead", _MATCHES[matrix][n]
        weekly, exact = _weekly_rules(model, terms), Programme(model, terms)
        match = _match(weekly, exact)
        raw = _match(_weekly_rules(model, jittery), Programme(model, jittery))
        met, note = abs(match - published) <= 5, f"{raw:.1f} with lost revenue unsmoothed"
        yield Finding(f"Match, %: {case}", published, match, "within 5 points", met, note)
        if matrix == "P2":
            actions = [rule.actions(path_beliefs(model)) for rule in weekly]
            cost = expected_cost(model, terms, (actions * _YEARS).__getitem__)
            excess = 100 * (cost / exact.value[0, 0] - 1)
            excesses.append(at_most(f"Cost above exact, %: {case}", _EXCESS[n], excess, 2.5))
    yield from excesses


def _weekly_rules(model: Model, terms: Terms) -> list[rules.Rule]:
    return [rules.basic_rule(model, Terms(*(a[week:] for a in terms))) for week in range(_WEEKS)]


def _match(weekly: Sequence[rules.Rule], exact: Programme) -> float:
    """As in the paper's Figure 1, the actions compared are waiting, inspecting and maintaining."""
    grid = belief_triangle()
    pairs = np.array(
        [(r.actions(grid), exact.actions(week, grid)) for week, r in enumerate(weekly)]
    )
    kinds = np.minimum(pairs, MAINTAIN)
    return 100 * float(np.mean(kinds[:, 0] == kinds[:, 1]))


def _in_the_engine(results: Results) -> Iterator[Finding]:
    saving = _saving(results, "dynamic", "scheduled", 23)
    yield at_least(saving.figure, saving.published, saving.measured, 20, saving.note)
    yield _saving(results, "adjusted", "scheduled", 24)
    yield _saving(results, "static", "scheduled", 12)
    excess = -_saving(results, "dynamic", "exact", None).measured
    yield at_most("dynamic's cost above exact, %", None, excess, 4)
    note = f"of {len(results.ranked)}; the paper's d1 is above any risk that this wear reaches"
    yield Finding(
        "Place of tian_thresholds", None, results.ranked.index("thresholds") + 1, note=note
    )
    turbine_years = results.years * sum(site.count for site in results.scenario.sites.values())
    for policy, published in {"scheduled": 0.77, "dynamic": 0.42}.items():
        failures = results.estimate(policy, "failures").mean / turbine_years
        note = "the paper's count does not follow from P2"
        yield Finding(f"Failures a turbine-year, {policy}", published, failures, note=note)


def _saving(
    results: Results, policy: str, rival: str, published: float | None, where: str = ""
) -> Finding:
    """On O&M cost and lost revenue together."""
    cost = sum(results.estimate(rival, metric).mean for metric in ("om_cost", "lost_revenue"))
    saving = results.estimate(policy, "net_profit", minus=rival).scaled(100 / cost)
    figure = f"{where}{policy}'s saving on {rival}, %"
    return Finding(figure, published, saving.mean, note=f"95% interval {interval(saving)}")
