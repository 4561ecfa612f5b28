"""Yildirim, Gebraeel and Sun: AOMO's Tables I to V (2017), and APMI's Tables I and II (2016)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from windsim.runs.results import Results
from windsim.validation.case_runner import CaseRunner
from windsim.validation.figure import ValidationFigure, at_least, at_most, trend, within


class _AomoTable(NamedTuple):
    """A policy's published results, at each of `_VISIT_COST_RATIOS`."""

    profit_millions: tuple[float, ...]
    failures: tuple[float, ...]
    visits: tuple[float, ...]


# The paper's c_p, in dollars. It gives visit costs as multiples of this.
_PREVENTIVE_COST = 4000
_VISIT_COST_RATIOS = (0, 4, 8, 12, 16, 20, 24, 28)
_HEADLINE = _VISIT_COST_RATIOS.index(12)
_TABLES = {
    "aomo": _AomoTable(
        (10.83, 10.41, 10.15, 9.87, 9.62, 9.38, 9.15, 8.94),
        (15.2, 19.8, 21.8, 23.0, 22.5, 23.5, 24.3, 27.9),
        (95, 23.1, 18.9, 17.8, 16.8, 16.3, 15.8, 14.9),
    ),
    "periodic": _AomoTable(
        (9.61, 9.26, 8.95, 8.65, 8.34, 8.04, 7.75, 7.42),
        (78.3, 77.6, 77.6, 78.2, 77.5, 77.8, 77.8, 77.8),
        (47.1, 21.3, 19.5, 19.2, 19.5, 19.2, 19.1, 19.3),
    ),
    "reactive": _AomoTable(
        (8.58, 8.44, 8.40, 8.16, 7.87, 7.71, 7.47, 7.38),
        (158.1, 157.8, 157.0, 155.2, 152.5, 152.2, 149.2, 148.5),
        (38.0, 6.2, 5.2, 5.3, 5.4, 5.0, 3.8, 3.2),
    ),
}
_PRICES = (12.5, 25, 50, 100)
# Table IV at the lowest and the highest price.
_BY_PRICE = {"net_profit": (4.01e6, 45.24e6), "visits": (17.3, 19.0), "idle_days": (184.7, 152.8)}
# Table V at visit costs of 4 and 16 c_p.
_BY_SITE = {
    "farm": {"visit": (23.1, 14.7), "failure": (22.9, 28.2)},
    "second": {"visit": (16.9, 10.5), "failure": (12.5, 19.2)},
    "remote": {"visit": (5.4, 4.4), "failure": (41.1, 47.0)},
}
# Cost in $M, preventive jobs and failures.
_APMI = {"periodic": (15.66, 23.5, 13.7), "weibull": (14.36, 33.4, 9.6), "apmi": (6.52, 26.6, 1.5)}
# Cost in $M, by the weeks for which a plan is frozen.
_BY_FREEZE = {8: 6.52, 6: 6.32, 4: 5.94, 2: 5.36}


def aomo_figures(runner: CaseRunner) -> Iterator[ValidationFigure]:
    by_visit_cost = [
        runner.run("aomo_2017", changes={"sites.farm.visit_cost": r * _PREVENTIVE_COST})
        for r in _VISIT_COST_RATIOS
    ]
    yield from _tables_1_to_3(by_visit_cost)
    yield from _claims(by_visit_cost)
    priced = [runner.run("aomo_2017", "aomo", changes={"market.price": price}) for price in _PRICES]
    for metric, published in _BY_PRICE.items():
        measured = [_mean(results, "aomo", metric) for results in priced]
        yield trend(
            f"{metric}, price 12.5 to 100 (Table IV)",
            published,
            measured,
            is_firm=metric == "net_profit",
        )
    yield from _table_5(runner)


def _mean(results: Results, policy: str, metric: str = "net_profit") -> float:
    return results.estimate(policy, metric).mean


def _tables_1_to_3(by_visit_cost: Sequence[Results]) -> Iterator[ValidationFigure]:
    for policy, (profits, failures, visits) in _TABLES.items():
        for n, (ratio, results) in enumerate(zip(_VISIT_COST_RATIOS, by_visit_cost, strict=True)):
            figure = f"Profit, $M: {policy}, visits at {ratio} c_p"
            profit = _mean(results, policy) / 1e6
            note = (
                f"failures {_mean(results, policy, 'failures'):.1f} (paper {failures[n]}), "
                f"visits {_mean(results, policy, 'visits'):.1f} ({visits[n]})"
            )
            if n == _HEADLINE:
                yield within(figure, profits[n], profit, 0.07, note)
            else:
                yield ValidationFigure(figure, profits[n], profit, note=note)


def _claims(by_visit_cost: Sequence[Results]) -> Iterator[ValidationFigure]:
    """What the paper concludes from Tables I to III."""
    first = sum(
        _mean(results, "aomo") >= _mean(results, results.ranked[0]) for results in by_visit_cost
    )
    yield at_least(
        "Visit costs at which aomo is first", len(by_visit_cost), first, len(by_visit_cost)
    )
    visits = [_mean(results, "aomo", "visits") for results in by_visit_cost]
    yield trend("aomo's visits as they get dearer", _TABLES["aomo"].visits, visits)
    free, dear = by_visit_cost[0], by_visit_cost[_HEADLINE]
    gap = abs(_mean(free, "non_opportunistic") - _mean(free, "aomo"))
    yield at_most("non_opportunistic against aomo, free visits, $", 0, gap, 0)
    behind = (_mean(dear, "non_opportunistic") - _mean(dear, "periodic")) / 1e6
    yield at_most("non_opportunistic minus periodic at 12 c_p, $M", None, behind, 0)
    fewer = 100 * (1 - _mean(dear, "aomo", "failures") / _mean(dear, "periodic", "failures"))
    note = "here the prognosis model is exactly true"
    yield at_least("aomo's fewer failures than periodic, %", 70.6, fewer, 70, note)


def _table_5(runner: CaseRunner) -> Iterator[ValidationFigure]:
    """Counts by site need the event log, which only a first replication has: hence six seeds."""
    counts: dict[tuple[str, str, int], float] = defaultdict(float)
    repeats = 6
    for ratio in (4, 16):
        costs = {
            f"sites.{s}.visit_cost": ratio * _PREVENTIVE_COST * (10 if s == "remote" else 1)
            for s in _BY_SITE
        }
        for repeat in range(repeats):
            changes = costs | {"replications": 1, "seed": runner.seed * repeats + repeat}
            events = runner.run("aomo_2017_three_sites", "aomo", changes=changes).events
            for site, kinds in _BY_SITE.items():
                for kind in kinds:
                    seen = (events["site"] == site) & (events["event"] == kind)
                    counts[site, kind, ratio] += float(seen.sum()) / repeats
    for site, kinds in _BY_SITE.items():
        for kind, published in kinds.items():
            measured = [counts[site, kind, ratio] for ratio in (4, 16)]
            yield trend(
                f"{kind}s at {site}, 4 to 16 c_p (Table V)",
                published,
                measured,
                is_firm=kind == "visit" and site != "remote",
            )
    fewer = counts["second", "visit", 4] - counts["remote", "visit", 4]
    yield at_least("Fewer visits to remote than to second, 4 c_p", 11.5, fewer, 0)
    extra = counts["remote", "failure", 16] - counts["second", "failure", 16]
    note = "not reproduced: ours replaces parts early where the paper's lets them fail"
    yield ValidationFigure("More failures at remote than at second, 16 c_p", 27.8, extra, note=note)


def apmi_figures(runner: CaseRunner) -> Iterator[ValidationFigure]:
    results = runner.run("apmi_2016", changes={"replications": 30})
    cost = {policy: _mean(results, policy, "om_cost") / 1e6 for policy in _APMI}
    for policy, (published, preventive, failures) in _APMI.items():
        note = (
            f"preventive {_mean(results, policy, 'preventive_jobs'):.1f} (paper {preventive}), "
            f"failures {_mean(results, policy, 'failures'):.1f} ({failures})"
        )
        yield ValidationFigure(f"Cost, $M: {policy}", published, cost[policy], note=note)
    yield at_least("periodic minus weibull, $M", 1.3, cost["periodic"] - cost["weibull"], 0)
    yield at_least("weibull minus apmi, $M", 7.84, cost["weibull"] - cost["apmi"], 0)
    yield at_most("apmi as a share of periodic, %", 41.6, 100 * cost["apmi"] / cost["periodic"], 55)
    costs = []
    for weeks, published in _BY_FREEZE.items():
        changes = {"replications": 30, "policies.apmi.freeze": f"{weeks} weeks"}
        frozen = results if weeks == 8 else runner.run("apmi_2016", "apmi", changes=changes)
        unused = _mean(frozen, "apmi", "unused_life_days") / 7
        note = f"failures {_mean(frozen, 'apmi', 'failures'):.1f}, unused life {unused:.0f} weeks"
        measured = _mean(frozen, "apmi", "om_cost") / 1e6
        costs.append(measured)
        yield ValidationFigure(
            f"Cost, $M: apmi frozen for {weeks} weeks", published, measured, note=note
        )
    yield trend("apmi's cost as the freeze shortens", list(_BY_FREEZE.values()), costs)
