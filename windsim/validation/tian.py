"""Tian, Jin, Wu and Ding (2011): the long-run cost of two policies on five turbines."""

from collections.abc import Iterator

from windsim.report.words import interval
from windsim.validation.case_runner import CaseRunner
from windsim.validation.figure import ValidationFigure, within

# The figure, its scenario and policy, the published value, and the share by which ours may differ.
_CASES = (
    ("Two thresholds, $/day", "tian_2011", "thresholds", 577.08, 0.04),
    ("Block replacement, $/day", "tian_2011_block", "block", 833.41, 0.02),
)


def figures(runner: CaseRunner) -> Iterator[ValidationFigure]:
    for figure, scenario, policy, published, tolerance in _CASES:
        results = runner.run(scenario, policy)
        cost_per_day = results.estimate(policy, "om_cost").scaled(1 / results.scenario.duration)
        note = f"95% interval {interval(cost_per_day)}"
        yield within(figure, published, cost_per_day.mean, tolerance, note)
